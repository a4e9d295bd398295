//! Marks the code in which a slip of the keyboard is likely, so that it warns if it runs.

use super::code::{Callee, Code, Definition, EarlyShape, Form};
use super::gather::{CallableKind, Variable};
use super::routine::is_module;
use super::scope::{Compiler, is_special};
use super::warning::Warning;
use crate::builtins::Semantics;
use crate::syntax::ast::{Name, Suffix};

/// The variables that decide how fine a curve is.
const RESOLUTION: [&str; 3] = ["$fn", "$fa", "$fs"];

impl Compiler<'_> {
    /// For code where a number or points are wanted: adds a warning if it calls the module `x` and there is an `x_fn`.
    pub fn warn_if_module_call(&mut self, code: Code) -> Code {
        let Code::Call(call) = &code else { return code };
        let name: Option<Name> = match call.callee {
            _ if !self.origin.is_dialect() || call.then.is_some() || call.form != Form::Parentheses => None,
            Callee::Routine(id) => Some(self.program.routine(id))
                .filter(|routine| is_module(&routine.text))
                .and_then(|routine| routine.name),
            Callee::Shape(shape) => Some(shape.name.into()),
            _ => None,
        };
        let Some((module, function)) = name.map(|name| (name, name.with_suffix(Suffix::Function))) else { return code };
        if self.user_callable(function, CallableKind::Literal).is_none() {
            return code;
        }
        let warning = Warning::new(format!("`{module}` is the module here, so this is a shape"), call.location);
        self.warning(warning.hint(format!("for the function of that name, write `{function}`")), code)
    }

    /// Whether a callee's arguments are data: it is built in, or comes from a library, which was written for OpenSCAD.
    pub fn expects_data(&self, callee: &Callee) -> bool {
        match callee {
            Callee::Shape(_) => true,
            Callee::Routine(id) => self.program.routine(*id).location.file != self.origin.file,
            _ => false,
        }
    }

    /// Marks the definitions that run before `$fn`, `$fa` or `$fs` is set in their block.
    pub fn mark_early_shapes(&self, variables: &[Variable], definitions: &mut [Definition]) {
        let mut later: Vec<u32> = Vec::new();
        for (variable, definition) in variables.iter().zip(definitions).rev() {
            let name = definition.name;
            if RESOLUTION.contains(&&*name) && !variable.is_override_only {
                later.push(self.program.special(name));
            } else if !later.is_empty()
                && !is_special(name)
                && variable.origin.semantics == Semantics::Dialect
                && !matches!(definition.value, Code::Const(_))
            {
                let value = std::mem::replace(&mut definition.value, Code::UNDEF);
                let early = EarlyShape { value, name, later: later.as_slice().into(), location: definition.location };
                definition.value = Code::EarlyShape(Box::new(early));
            }
        }
    }
}
