//! What a name means where it is read or called, in each language and across the two.

use std::sync::Arc;

use super::spelling::{CalleePattern, without_suffix};
use super::table::Table;
use super::{Binding, BindingKind, Target, TopLevel};
use crate::builtins;
use crate::project::File;
use crate::source::Language;
use crate::syntax::ast::{Ident, Name, Stmt, StmtKind};
use crate::version::{Behaviour, Version};

/// The statements of OpenSCAD that are written as calls of modules.
pub const CONTROL_MODULES: [&str; 8] =
    ["for", "intersection_for", "let", "assign", "echo", "assert", "children", "child"];

/// The forms of the dialect that are written as calls of functions. Only the first is known under the old rules.
const DIALECT_FORMS: [&str; 3] = ["legacy", "file", "defined"];

/// OpenSCAD looks `$children` up lexically, unlike every other `$` variable.
pub fn is_special(name: Name) -> bool {
    name.starts_with('$') && name != "$children"
}

/// The definition of a block or `let` whose value is being resolved.
#[derive(Clone, Copy)]
pub struct CurrentDefinition {
    /// Its place in the order of evaluation.
    pub order: usize,
    /// True under the old rules and in a `let`. In a block of the dialect, a definition sees those after it.
    pub hides_later_definitions: bool,
}

pub struct Scope {
    pub table: Table,
    /// How many functions and modules are around it.
    pub routine_depth: usize,
    pub current_definition: Option<CurrentDefinition>,
}

/// The file that code is written in, and whose rules it follows.
#[derive(Clone)]
pub struct FileContext {
    pub file: Arc<File>,
    pub old_rules: bool,
}

impl FileContext {
    pub fn of(file: &Arc<File>) -> Self {
        let is_legacy = |statement: &Stmt| matches!(statement.kind, StmtKind::Legacy);
        let old_rules = file.language == Language::OpenScad || file.statements.iter().any(is_legacy);
        Self { file: file.clone(), old_rules }
    }
}

/// All that is in scope at one place.
pub struct Lookup<'a> {
    pub top: &'a TopLevel,
    pub context: FileContext,
    /// The local scopes, outermost first.
    pub scopes: Vec<Scope>,
    /// How many functions and modules are around this place.
    pub routine_depth: usize,
    /// The top-level definition that this place is in.
    pub current_definition: Option<CurrentDefinition>,
}

/// A binding, and the index of its scope. `None` is the top level, which is further out than any other.
type ScopedBinding = (Arc<Binding>, Option<usize>);

/// What a name refers to. See [`super::Reference`].
pub struct Resolution {
    pub target: Target,
    pub fallback: Option<Target>,
    pub is_early: bool,
}

impl From<Target> for Resolution {
    fn from(target: Target) -> Self {
        Self { target, fallback: None, is_early: false }
    }
}

impl<'a> Lookup<'a> {
    pub fn at_top_level(top: &'a TopLevel, file: &Arc<File>) -> Self {
        Self { top, context: FileContext::of(file), scopes: Vec::new(), routine_depth: 0, current_definition: None }
    }

    pub fn is_dialect(&self) -> bool {
        self.context.file.language == Language::Dialect
    }

    pub fn version(&self) -> Version {
        self.top.version_of(&self.context.file)
    }

    /// The nearest variable that has a value here. If there is none, the error has the nearest that is assigned later.
    fn variable(&self, name: Name) -> Result<ScopedBinding, Option<Arc<Binding>>> {
        let locals = self.scopes.iter().enumerate().rev();
        let locals =
            locals.map(|(depth, scope)| (&scope.table, scope.routine_depth, scope.current_definition, Some(depth)));
        let mut too_late = None;
        for (table, routine_depth, current_definition, depth) in
            locals.chain([(&self.top.own.table, 0, self.current_definition, None)])
        {
            let Some((binding, order)) = table.variable(name) else { continue };
            // A function may be called when all the definitions around it have run.
            match current_definition.filter(|_| routine_depth == self.routine_depth) {
                Some(current_definition) if order == current_definition.order => {}
                Some(current_definition)
                    if order > current_definition.order && current_definition.hides_later_definitions =>
                {
                    _ = too_late.get_or_insert(binding)
                }
                _ => return Ok((binding.clone(), depth)),
            }
        }
        Err(too_late.cloned())
    }

    fn local_callable(&self, patterns: &[CalleePattern]) -> Option<ScopedBinding> {
        let mut scopes = self.scopes.iter().enumerate().rev();
        scopes.find_map(|(depth, scope)| {
            Some((scope.table.callable(patterns, self.context.file.id)?.clone(), Some(depth)))
        })
    }

    fn top_level_callable(&self, patterns: &[CalleePattern]) -> Option<&'a Arc<Binding>> {
        self.top.callable(patterns, self.context.file.id)
    }

    fn callable(&self, patterns: &[CalleePattern]) -> Option<ScopedBinding> {
        self.local_callable(patterns).or_else(|| Some((self.top_level_callable(patterns)?.clone(), None)))
    }

    /// The definitions that a call of this name in the dialect may mean.
    fn dialect_patterns(&self, name: Name) -> Vec<CalleePattern> {
        let mut patterns = vec![CalleePattern::any(name, BindingKind::Literal)];
        let old = |(stem, is_module)| {
            CalleePattern::any(stem, if is_module { BindingKind::Module } else { BindingKind::Function })
        };
        patterns.extend(without_suffix(name).map(old));
        // What follows decodes bodies, and matters only where OpenSCAD code has the name.
        if self.callable(&[old((name, true)), old((name, false))]).is_none() {
            return patterns;
        }
        let defines = |pattern: CalleePattern| self.top_level_callable(&[pattern]).is_some();
        // A name that the dialect already defines keeps its kind. Otherwise a module keeps the name that it shares
        // with a function.
        let is_function = builtins::function_in(&name, self.version()).is_some_and(|builtin| !builtin.dialect_only)
            || defines(CalleePattern::literal(name, false));
        let is_module = builtins::shape_in(&name, self.version()).is_some()
            || defines(CalleePattern::literal(name, true))
            || (!is_function && defines(CalleePattern::any(name, BindingKind::Module)));
        patterns.extend((!is_function).then(|| CalleePattern::any(name, BindingKind::Module)));
        patterns.extend((!is_module).then(|| CalleePattern::any(name, BindingKind::Function)));
        patterns
    }

    /// The `x` that `x_fn` or `x_shape` means, where two libraries that were migrated apart have each kept the name `x`:
    /// one for a function and the other for a module.
    fn chosen_by_suffix(&self, name: Name) -> Option<&'a Arc<Binding>> {
        let (stem, is_module) = without_suffix(name)?;
        let old_rival = CalleePattern::any(stem, if is_module { BindingKind::Function } else { BindingKind::Module });
        self.top_level_callable(&[CalleePattern::literal(stem, !is_module), old_rival])?;
        self.top_level_callable(&[CalleePattern::literal(stem, is_module)])
    }

    fn builtin_function(&self, name: Name) -> Option<Target> {
        // A translation writes newer OpenSCAD's shifts as these, also under `legacy`.
        let is_shift = self.is_dialect() && matches!(name.as_str(), "shl" | "shr");
        let function = builtins::function_in(&name, self.version())?;
        (!function.dialect_only || !self.context.old_rules || is_shift).then_some(Target::Function(function))
    }

    fn builtin_shape(&self, name: Name) -> Option<Target> {
        builtins::shape_in(&name, self.version()).map(Target::Shape)
    }

    /// The forms that look like calls. Under the old rules there is only `legacy`.
    pub fn dialect_forms(&self) -> &'static [&'static str] {
        if self.context.old_rules { &DIALECT_FORMS[..1] } else { &DIALECT_FORMS }
    }

    /// The dialect's `::name`.
    pub fn function_named(&self, name: Name) -> Target {
        let defined = self.callable(&self.dialect_patterns(name)).map(|(binding, _)| binding);
        let forms = self.dialect_forms();
        (defined.or_else(|| self.chosen_by_suffix(name).cloned()).map(Target::Binding))
            .or_else(|| self.builtin_shape(name))
            .or_else(|| self.builtin_function(name))
            .unwrap_or(if forms.contains(&name.as_str()) { Target::Form } else { Target::Unknown })
    }

    fn children(&self, ident: &Ident) -> Option<Target> {
        let mut scopes = self.scopes.iter().rev().take_while(|_| self.is_dialect() && ident.is_children());
        scopes.find_map(|scope| scope.table.children(ident.name)).cloned().map(Target::Binding)
    }

    /// A name that is read as a value. `is_test` is for the operand of `is_undef`.
    pub fn read(&self, ident: &Ident, is_test: bool) -> Resolution {
        let name = ident.name;
        if let Some(target) = self.children(ident).or(is_special(name).then_some(Target::Special)) {
            return target.into();
        }
        // OpenSCAD code that reads a function of the dialect means the variable that it was translated from.
        // Code that only tests the name is more likely looking for a setting, which a function never was.
        let patterns = match self.is_dialect() {
            true => self.dialect_patterns(name),
            false => Vec::from_iter((!is_test).then(|| CalleePattern::literal(name, false))),
        };
        let file = self.context.file.id;
        let function = match self.is_dialect() {
            true => self.callable(&patterns),
            false => self
                .local_callable(&patterns)
                .or_else(|| Some((self.top.own.table.callable(&patterns, file)?.clone(), None))),
        };
        let binding = match (self.variable(name), function) {
            (Ok((variable, None)), Some((function, None))) => {
                if function.file.id == file && !variable.is_defined_in(file) { function } else { variable }
            }
            (Ok((variable, depth)), Some((function, function_depth))) => {
                if function_depth >= depth {
                    function
                } else {
                    variable
                }
            }
            (Ok((binding, _)), None) | (Err(_), Some((binding, _))) => binding,
            (Err(too_late), None) => return self.read_builtin(name, is_test, too_late),
        };
        Target::Binding(binding).into()
    }

    fn read_builtin(&self, name: Name, is_test: bool, too_late: Option<Arc<Binding>>) -> Resolution {
        // A program that was written before the dialect gained a function may use that name for a setting.
        let is_hidden = |target: &Target| {
            matches!(target, Target::Function(function) if function.is_added_later)
                && (is_test || !self.version().is_snapshot())
        };
        let builtin = match name.as_str() {
            "PI" => Some(Target::Constant),
            "$children" => Some(Target::Form),
            _ if self.context.old_rules => None,
            _ => self.builtin_shape(name).or_else(|| self.builtin_function(name)).filter(|it| !is_hidden(it)),
        };
        match (builtin, too_late) {
            (None, Some(binding)) => Resolution { target: Target::Binding(binding), fallback: None, is_early: true },
            (builtin, _) => builtin.unwrap_or(Target::Unknown).into(),
        }
    }

    /// The left side of `:=`.
    pub fn assigned(&self, name: Name) -> Target {
        match self.variable(name) {
            _ if is_special(name) => Target::Special,
            Ok((binding, _)) => Target::Binding(binding),
            Err(_) => Target::Unknown,
        }
    }

    /// The name that begins a statement of OpenSCAD.
    pub fn module(&self, name: Name) -> Target {
        (self.callable(&CalleePattern::of_openscad_call(name, true)).map(|(binding, _)| Target::Binding(binding)))
            .or_else(|| CONTROL_MODULES.contains(&name.as_str()).then_some(Target::Form))
            .or_else(|| self.builtin_shape(name))
            .unwrap_or(Target::Unknown)
    }

    /// A name that is called in an expression.
    pub fn callee(&self, ident: &Ident) -> Resolution {
        if self.is_dialect() { self.dialect_callee(ident) } else { self.openscad_callee(ident.name) }
    }

    fn openscad_callee(&self, name: Name) -> Resolution {
        let defined = self.callable(&CalleePattern::of_openscad_call(name, false));
        let function_depth = defined.as_ref().and_then(|(_, depth)| *depth);
        let fallback = defined.map(|(binding, _)| Target::Binding(binding)).or_else(|| self.builtin_function(name));
        let comes_first = |depth| depth >= function_depth || self.version().has(Behaviour::VariableBeatsFunction);
        let target = match self.variable(name) {
            _ if is_special(name) => Target::Special,
            Ok((variable, depth)) if comes_first(depth) => Target::Binding(variable),
            _ => return fallback.unwrap_or(Target::Unknown).into(),
        };
        Resolution { target, fallback, is_early: false }
    }

    fn dialect_callee(&self, ident: &Ident) -> Resolution {
        let name = ident.name;
        if let Some(children) = self.children(ident) {
            return children.into();
        }
        let function = self.function_named(name);
        let is_own = match self.variable(name) {
            _ if is_special(name) => false,
            Ok((variable, depth)) => {
                let local_function = self.local_callable(&self.dialect_patterns(name));
                if local_function.is_some_and(|(_, function_depth)| function_depth >= depth) {
                    return function.into();
                }
                variable.is_defined_in(self.context.file.id)
            }
            Err(_) => return function.into(),
        };
        match function {
            Target::Unknown => self.read(ident, false),
            Target::Form if is_own || name != "legacy" => self.read(ident, false),
            // A variable never captures a call that another file makes.
            _ if !is_own => function.into(),
            _ => Resolution { fallback: Some(function), ..self.read(ident, false) },
        }
    }
}
