//! Code for a name that means nothing, with a guess at what was meant.

use super::code::{Code, Unknown};
use super::gather::CallableKind;
use super::scope::{Compiler, Role};
use super::warning::{Missing, Warning};
use crate::builtins::{self, Semantics};
use crate::source::Location;
use crate::suggest::{MOST_EDITS, nearest};
use crate::syntax::ast::Name;

impl Compiler<'_> {
    pub fn unknown_call(&self, name: Name, location: Location) -> Code {
        let functions = builtins::functions_in(self.origin.version)
            .filter(|function| self.origin.is_dialect() || !function.dialect_only);
        let built_in = functions
            .map(|function| function.name)
            .chain(builtins::shapes_in(self.origin.version).map(|shape| shape.name));
        let needs = builtins::function_needs(&name).or_else(|| builtins::shape_needs(&name));
        let needs =
            needs.filter(|&needs| !self.origin.version.meets(needs)).map(|needs| format!("`{name}` needs {needs}"));
        let hint = needs.or_else(|| self.did_you_mean(name, self.defined_names(true).chain(built_in)));
        Code::Unknown(Box::new(Unknown { name, hint, location }))
    }

    pub fn unknown_variable(&mut self, name: Name, location: Location) -> Code {
        let is_builtin = self.origin.semantics == Semantics::Dialect && self.builtin_function(name).is_some();
        let hint = match is_builtin {
            true => Some(format!("for the built-in function, write `::{name}`")),
            false => self.did_you_mean(name, self.defined_names(self.origin.is_dialect())),
        };
        self.warning(Warning::of_missing(Missing::Variable(name), hint, location), Code::UNDEF)
    }

    fn did_you_mean(&self, name: Name, known: impl Iterator<Item = &'static str>) -> Option<String> {
        if self.program.settings.omits_hints {
            return None;
        }
        let similar = known.filter(|known| known.len().abs_diff(name.len()) <= MOST_EDITS);
        nearest(&name, similar).map(|meant| format!("did you mean `{meant}`?"))
    }

    /// The variables in scope, nearest first, and perhaps the functions and modules.
    fn defined_names(&self, with_routines: bool) -> impl Iterator<Item = &'static str> {
        let locals = self.bindings.iter().rev();
        let locals = locals.filter(move |binding| with_routines || !matches!(binding.role, Role::Callable(..)));
        let unit = self.program.unit(self.unit);
        let variables = unit.gathered.variables.iter().map(|variable| variable.definition.name.name);
        let used = unit.uses.get().into_iter().flatten().map(|&id| self.program.unit(id));
        let routines = std::iter::once(unit).chain(used).flat_map(|unit| &unit.gathered.callables);
        let routines = routines.filter(move |callable| with_routines || callable.kind == CallableKind::Literal);
        let top_level = variables.chain(routines.map(|callable| callable.name.name));
        locals.map(|binding| binding.name).chain(top_level).map(|name| name.as_str())
    }
}
