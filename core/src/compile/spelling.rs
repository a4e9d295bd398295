//! The names that renamed definitions had in OpenSCAD, which `parent_module` and an echoed function still show.

use std::rc::Rc;

use super::gather::{CallableKind, SourceContext};
use super::program::{Program, RoutineText, UnitId};
use super::routine::is_module;
use super::scope::{Compiler, Role};
use crate::builtins;
use crate::project::imports::ImportKind;
use crate::source::Language;
use crate::syntax::ast::{Expr, ExprKind, Function, Ident, Import, Name, Stmt, StmtKind, Suffix};
use crate::syntax::walk::Part;
use crate::syntax::{Printable, print_items};

/// The built-ins that a translation may call, so that a definition of either kind has to give way to them.
const INTRODUCED: [&str; 5] = ["len", "intersection", "shl", "shr", "legacy"];

/// Whether a name has a local binding that is not a module (if the flag is true) or not a function (if it is false).
type Locals<'a> = &'a dyn Fn(Name, bool) -> bool;

impl Program {
    /// `x` for `x_shape` or `x_fn`, if something else is called `x`. Otherwise, or in backticks, the ending is the
    /// author's own.
    fn old_name(&self, ident: &Ident, module: bool, unit: UnitId, locals: Locals<'_>) -> Name {
        let name = ident.name;
        let Some(stem) = Suffix::of(module).stem(&name).filter(|_| !ident.quoted).map(Name::from) else { return name };
        let is_builtin = match module {
            true => builtins::function_in(&stem, self.version).is_some_and(|function| !function.dialect_only),
            false => builtins::shape_in(&stem, self.version).is_some(),
        };
        let unit = self.unit(unit);
        let used = unit.uses.get().into_iter().flatten().map(|&id| self.unit(id));
        let is_defined = std::iter::once(unit).chain(used).filter_map(|unit| unit.names.get(&stem)).any(|defined| {
            let mut routines = defined.routines.iter().chain([&defined.displaced]).flatten();
            defined.variable.is_some() || routines.any(|&id| is_module(&self.routine(id).text) != module)
        });
        if is_builtin || is_defined || INTRODUCED.contains(&&*stem) || locals(stem, module) { stem } else { name }
    }

    /// What `echo` prints for a routine as a value.
    pub(super) fn printable(
        &self,
        text: &RoutineText,
        origin: SourceContext,
        unit: UnitId,
        locals: Locals<'_>,
    ) -> Option<Rc<Printable>> {
        let RoutineText::Function(function) = text else { return None };
        let renames = origin.is_dialect().then(|| {
            let mut renames = Vec::new();
            let defaults = function.params.items.iter().flat_map(|param| &param.default);
            for expression in defaults.chain([&*function.body]) {
                Part::Expr(expression).walk(&mut |part| {
                    if let Part::Expr(Expr { kind: ExprKind::Call(callee, _), .. }) = part
                        && let ExprKind::Name(ident) | ExprKind::FunctionName(ident) = &callee.kind
                    {
                        let old = self.old_name(ident, false, unit, locals);
                        renames.extend((old != ident.name).then_some((ident.name, old)));
                    }
                    true
                });
            }
            renames
        });
        let included = self.included_texts(function, origin);
        Some(Rc::new(Printable { function: function.clone(), renames, included }))
    }

    /// The path of each `include` that stands in `function`, with the text of its items.
    fn included_texts(&self, function: &Function, origin: SourceContext) -> Vec<(String, String)> {
        let from = self.project.file(origin.file);
        let is_inside = |import: &Import| function.params.span.to(function.body.span).contains(import.span);
        let imports =
            from.imports.iter().filter(|(import, kind)| *kind == ImportKind::ValueInclude && is_inside(import));
        let printed = |(import, _): &(Import, ImportKind)| {
            let file = self.project.imported(&from, import)?;
            let items: &[Expr] = match &file.statements[..] {
                [Stmt { kind: StmtKind::Items(items), .. }] => items,
                _ => &[],
            };
            Some((import.path.clone(), print_items(items, file.language == Language::Dialect)))
        };
        imports.filter_map(printed).collect()
    }
}

impl Compiler<'_> {
    fn has_other_local(&self, name: Name, module: bool) -> bool {
        self.bindings_of(name)
            .any(|index| !matches!(self.bindings[index].role, Role::Callable(_, is_module) if is_module == module))
    }

    /// The name that `parent_module` gives for a module that is defined here.
    pub(super) fn module_name(&self, ident: &Ident, kind: CallableKind) -> Name {
        let locals = |name, module| self.has_other_local(name, module);
        if kind == CallableKind::Literal { self.program.old_name(ident, true, self.unit, &locals) } else { ident.name }
    }

    pub(super) fn printable(&self, text: &RoutineText, origin: SourceContext) -> Option<Rc<Printable>> {
        self.program.printable(text, origin, self.unit, &|name, module| self.has_other_local(name, module))
    }
}
