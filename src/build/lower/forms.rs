//! Which of OpenSCAD's three kinds of definition a definition of the dialect becomes.
//!
//! A function that makes shapes is a `module` where it is called as a statement, and a `function` where its result is
//! kept. Both can be needed. A function that is passed around is a variable.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use super::operands::ChildUse;
use crate::bindings::{Binding, BindingKind, Value};
use crate::build::analysis::{Kinds, Meaning, Program, Strictness};
use crate::source::{FileId, Language, Location};
use crate::syntax::ast::{Expr, ExprKind, Function, Param};
use crate::syntax::tokens::tokens;
use crate::syntax::walk::Part;

/// A way in which a definition is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Use {
    /// Its name is read.
    Read,
    /// It is called for its result.
    Called,
    /// It is called from a file that loads it with `use`, and so does not see its variables.
    CalledFromClient,
    /// It is called where a variable of its name may hold a function, which OpenSCAD would call instead.
    CalledWhileShadowed,
    /// It is called as a statement.
    Instantiated,
    /// Its children are kept as values, which those of a `module` cannot be.
    ChildrenAsValues,
}

pub struct Forms {
    uses: FxHashSet<(Location, Use)>,
    pub(super) child_use: RefCell<FxHashMap<Location, ChildUse>>,
    /// The variables of each file that nothing but loops read.
    pub(super) only_iterated: FxHashMap<FileId, FxHashSet<Location>>,
    may_be_module: RefCell<FxHashMap<Location, bool>>,
    sets_specials_locally: OnceCell<bool>,
}

impl Forms {
    pub fn new(program: &Program) -> Self {
        let iterated =
            |source: &crate::bindings::Bindings| (source.file.id, super::ranges::only_iterated(program, source));
        let (uses, child_use, may_be_module, sets_specials_locally) = Default::default();
        let only_iterated = program.sources.iter().map(iterated).collect();
        Self { uses, child_use, only_iterated, may_be_module, sets_specials_locally }
    }

    /// Grows whenever a new use is found.
    pub fn use_count(&self) -> usize {
        self.uses.len()
    }

    pub fn note(&mut self, definition: Location, used: Use) {
        self.uses.insert((definition, used));
    }

    pub fn has(&self, definition: &Binding, used: Use) -> bool {
        self.uses.contains(&(definition.location(), used))
    }
}

/// How a function reads as a `module`.
#[derive(Clone, Copy)]
pub struct ModuleForm<'p> {
    pub body: &'p Expr,
    pub children: ModuleChildren<'p>,
}

#[derive(Clone, Copy)]
pub enum ModuleChildren<'p> {
    /// It gives shapes, and so drops any children.
    Ignored,
    /// `(args) -> (children) -> body`
    Curried(&'p Param),
    /// `(children) -> body`
    OnlyParameter(&'p Param),
    /// Its body is a call that waits for them: `z -> translate([0, 0, z])`.
    Forwarded,
    /// The same, but that call tells its children apart, and `children()` would pass them as one.
    NotForwardable,
}

impl<'p> Lowerer<'p> {
    /// `None` if it has to be a function.
    pub(super) fn module_form(&self, binding: &Binding, function: &'p Arc<Function>) -> Option<ModuleForm<'p>> {
        let is_variable = self.function_variables.contains(&binding.location());
        self.shape_making_form(binding, function)
            .filter(|_| !is_variable && !self.forms.has(binding, Use::ChildrenAsValues))
    }

    pub(super) fn shape_making_form(&self, binding: &Binding, function: &'p Arc<Function>) -> Option<ModuleForm<'p>> {
        let (body, params) = (function.body.bare(), &function.params.items);
        let form = |body, children| Some(ModuleForm { body, children });
        let result = self.types.of(body);
        let gives_shapes = result.contains(Kinds::SHAPES)
            && result.is(Kinds::SHAPES | Kinds::OBJECT | Kinds::LIST | Kinds::UNDEF)
            && !result.item().is(Kinds::RECORD);
        let is_block = matches!(body.kind, ExprKind::Block(_));
        if function.takes_only_children() {
            return form(body, ModuleChildren::OnlyParameter(&params[0])).filter(|_| is_block || gives_shapes);
        } else if params.iter().any(|param| param.name.is_children()) {
            return None;
        }
        match &body.kind {
            ExprKind::Function(inner) if inner.takes_only_children() => {
                form(inner.body.bare(), ModuleChildren::Curried(&inner.params.items[0]))
            }
            _ if is_block => form(body, ModuleChildren::Ignored),
            _ if !self.spelling.is_free_for_module(binding.name) => None,
            _ if gives_shapes => form(body, ModuleChildren::Ignored),
            ExprKind::Call(callee, _) if result.is(Kinds::CALL_WITHOUT_CHILDREN) => {
                let child_use = match self.program.named(binding.file.id, callee)?.1 {
                    Meaning::Shape(shape) => ChildUse::of_builtin(shape),
                    Meaning::OldModule(module) => self.child_use(module),
                    _ => return None,
                };
                form(
                    body,
                    if child_use == ChildUse::Union {
                        ModuleChildren::Forwarded
                    } else {
                        ModuleChildren::NotForwardable
                    },
                )
            }
            _ => None,
        }
    }

    /// Whether a function that makes shapes can be written a second time, to give them as a value.
    ///
    /// A module of a migrated library is not: it is called when the value is drawn, as an OpenSCAD module is.
    pub(super) fn has_value_form(&self, binding: &Binding) -> bool {
        let is_local = binding.file.id == self.file.id || binding.scope.is_some();
        let is_written_for_dialect = self.strictness_map.at(binding.location()) > Strictness::MigratedLibrary;
        binding.kind == BindingKind::Literal
            && (is_local || (self.program.is_built(binding.file.id) && is_written_for_dialect))
    }

    /// Whether a variable that holds shapes is written as a module without parameters.
    pub(super) fn is_shape_module(&self, binding: &Binding) -> bool {
        let is_candidate = || {
            let known = self.forms.may_be_module.borrow().get(&binding.location()).copied();
            let found = known.unwrap_or_else(|| self.may_be_shape_module(binding));
            self.forms.may_be_module.borrow_mut().insert(binding.location(), found);
            found
        };
        binding.kind == BindingKind::Variable
            && binding.scope.is_none()
            && !self.forms.has(binding, Use::Read)
            && is_candidate()
    }

    /// A module is evaluated at each use and a variable once, so the value must have no side effects and see no other `$` variables.
    fn may_be_shape_module(&self, binding: &Binding) -> bool {
        let Value::Definition(definition) = &binding.value else { return false };
        let (program, file, value) = (self.program, &binding.file, self.types.of(&definition.value));
        let Some(source) = program.source(file.id) else { return false };
        let precedes_special = source.definitions.iter().any(|it| it.name.starts_with('$') && it.span > binding.span);
        value.is(Kinds::SHAPES | Kinds::OBJECT | Kinds::LIST | Kinds::UNDEF)
            && value.contains(Kinds::SHAPES)
            && program.is_model(file)
            && !definition.name.is_special()
            && !precedes_special
            && !program.redefinitions.contains_key(&binding.location())
            && self.spelling.is_free_for_module(binding.name)
            && !*self.forms.sets_specials_locally.get_or_init(|| sets_specials_locally(program))
            && !has_effects(program, binding, &mut FxHashSet::default())
    }
}

/// Whether a shape may be placed under other `$` variables than those of the top level.
fn sets_specials_locally(program: &Program) -> bool {
    let has_special_argument = |file: FileId, part: Part<'_>| {
        let Part::Expr(Expr { kind: ExprKind::Call(callee, args), .. }) = part else { return false };
        let is_primitive =
            matches!(program.named(file, callee), Some((_, Meaning::Shape(shape))) if !shape.takes_children);
        !is_primitive && args.items.iter().any(|arg| arg.name.is_some_and(|name| name.is_special()))
    };
    program.graph.files.len() > 1
        || program.sources.iter().any(|source| {
            let in_call = |statement| Part::Stmt(statement).any(&mut |part| has_special_argument(source.file.id, part));
            source.definitions.iter().any(|binding| binding.name.starts_with('$') && binding.scope.is_some())
                || source.file.statements.iter().any(in_call)
        })
}

/// Whether a definition, or a function that it reaches, echoes, asserts or draws random numbers.
fn has_effects(program: &Program, binding: &Binding, seen: &mut FxHashSet<Location>) -> bool {
    let text = binding.file.source.slice(binding.statement);
    let is_effect =
        |word: &str| matches!(word, "echo" | "assert" | "rands" | "parent_module" | "$parent_modules" | "file");
    seen.insert(binding.location())
        && (tokens(text, Language::Dialect).any(|token| is_effect(&text[token.span.range()]))
            || program.uses_in(binding.file.id, binding.statement).any(|location| match program.meaning_at(location) {
                Meaning::Literal(other, _) | Meaning::Variable(other) => has_effects(program, other, seen),
                _ => false,
            }))
}
