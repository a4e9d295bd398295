//! The definitions and references of one file, as far as that file alone can tell.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BuiltinNames, NameKind};
use crate::source::Span;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Function, Ident, Import, Name, Params};
use crate::version::Version;

#[derive(Default)]
pub struct Index {
    pub version: Version,
    pub scopes: Vec<Scope>,
    pub variables: Vec<Variable>,
    pub routines: Vec<Routine>,
    /// By the offset of the name.
    pub references: FxHashMap<u32, Reference>,
    /// The variable or routine that each defining name makes, by its offset. A replaced definition makes none.
    pub defined: FxHashMap<u32, usize>,
    /// In the order of the text.
    pub imports: Vec<ImportSite>,
    /// For each name, the stretches of text in which it is a variable, in order.
    pub extents: FxHashMap<Name, Vec<Span>>,
    /// The names that the file shares with others: those it exports, and those it may need from them.
    pub shared: FxHashMap<Name, Uses>,
    /// The variables of the scopes that other files can see.
    pub exported_variables: Vec<usize>,
    /// The names like `x_fn` that the file uses already, which a rename has to avoid.
    pub suffixed: FxHashSet<Name>,
    /// The built-ins that the translation will call, though the original does not.
    pub introduced: FxHashSet<Name>,
    /// The offsets at which it uses children outside any module, as it may when a module includes it.
    pub children_outside_modules: FxHashSet<u32>,
    /// The name of each named argument, with that of its callee.
    pub named_arguments: Vec<(Name, Ident)>,
    /// The [`Routine::undeclared_arguments`] of all its routines.
    pub undeclared_arguments: FxHashSet<Name>,
    pub sets_nchildren: bool,
    /// It has statements of its own to run.
    pub is_model: bool,
    /// It is the items of a list, and those mention no name, echo nothing and assert nothing.
    pub is_plain_data: bool,
}

pub struct Scope {
    pub parent: Option<usize>,
    /// Other files can see its names: it is the top level, or has an `include` in or beneath it.
    pub is_exposed: bool,
}

/// What declares a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declaration {
    Parameter,
    Assignment,
    Let,
    Loop,
}

/// Whether a variable holds a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    Function,
    Data,
    Either,
}

impl Holds {
    /// What one of several variables holds. With none, it is [`Holds::Data`].
    pub fn any_of(all: impl Iterator<Item = Self>) -> Self {
        all.reduce(|a, b| if a == b { a } else { Self::Either }).unwrap_or(Self::Data)
    }

    pub fn of(value: &Expr) -> Self {
        match &value.bare().kind {
            ExprKind::Function(_) => Self::Function,
            ExprKind::Undef | ExprKind::Bool(_) | ExprKind::Number(_) | ExprKind::String(_) => Self::Data,
            ExprKind::List(_) | ExprKind::OldRange(_) | ExprKind::Binary(..) => Self::Data,
            ExprKind::Unary(_, operand) if Self::of(operand) == Self::Data => Self::Data,
            ExprKind::Ternary(_, a, b) if Self::of(a) == Self::Data && Self::of(b) == Self::Data => Self::Data,
            _ => Self::Either,
        }
    }
}

pub struct Variable {
    pub name: Name,
    pub declaration: Declaration,
    pub scope: usize,
    /// The offset at which it gets its value.
    pub position: u32,
    pub holds: Holds,
    /// It is at the top level, and there is a function literal somewhere in its value.
    pub has_literal: bool,
    /// A loop, `each` or `children` goes through it.
    pub is_iterated: bool,
    /// It is read in some other way.
    pub is_inspected: bool,
    /// A function or module inside its scope reads it.
    pub is_captured: bool,
    /// A function literal inside its own value reads it.
    pub is_recursive: bool,
    /// If it is a function literal, it must not become a function definition of the dialect: some call or read of
    /// its name would then find it, and does not in OpenSCAD.
    pub must_stay_variable: bool,
}

impl Variable {
    /// Whether the dialect would take it for a function definition.
    pub fn is_function_literal(&self) -> bool {
        self.declaration == Declaration::Assignment && self.holds == Holds::Function
    }

    /// Whether nothing can tell a range in it from the list of that range's items.
    pub fn is_only_iterated(&self) -> bool {
        self.is_iterated && !self.is_inspected
    }
}

/// A named function or a module.
pub struct Routine {
    pub name: Ident,
    pub kind: NameKind,
    pub scope: usize,
    pub params: Params,
    /// The variable of the first parameter. The others follow it.
    pub first_parameter: usize,
    /// `None` for a module, and for a function of the dialect.
    pub function: Option<Arc<Function>>,
    pub takes_children: bool,
    /// It can tell one child from another, so they must reach it as they were written.
    pub counts_children: bool,
    /// The names that some call passes to it, and that it does not declare. Each is a variable in its body.
    pub undeclared_arguments: Vec<Name>,
    /// Why it cannot keep its name.
    pub clash: Option<&'static str>,
    pub new_name: Name,
}

/// A name that is read or called.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub name: Name,
    pub kind: NameKind,
    /// The file's nearest variable of the name that OpenSCAD has assigned by then.
    pub variable: Option<usize>,
    /// A nearer variable that OpenSCAD has not assigned yet, and that the dialect would compute on demand.
    pub later_variable: Option<usize>,
    /// A variable beyond `variable` that may hold a function, which a snapshot calls if `variable` holds none.
    pub outer_variable: Option<usize>,
    /// The file's nearest routine of the name and kind.
    pub routine: Option<usize>,
    /// A snapshot calls `routine` whatever `variable` holds, as that is no nearer.
    pub routine_wins: bool,
    /// It calls a parameter that hides one of the file's top-level function literals.
    pub hides_literal: bool,
    /// It is a call in tail position of the named function whose body it stands in.
    pub is_self_tail_call: bool,
    /// It stands in an assignment that runs no later than the name's own.
    pub precedes_assignment: bool,
    /// A variable of this file comes before the routine, once there is one namespace.
    pub is_hidden: bool,
    /// It stands in a function or module inside the scope of `variable`, or of the file.
    pub is_captured: bool,
    pub is_iterated: bool,
    /// The top-level variable in whose value it stands, unless it is inside a function there.
    pub reader: Option<usize>,
}

impl Reference {
    /// A reference that finds nothing.
    pub fn new(name: Name, kind: NameKind) -> Self {
        Self {
            name,
            kind,
            variable: None,
            later_variable: None,
            outer_variable: None,
            routine: None,
            routine_wins: false,
            hides_literal: false,
            is_self_tail_call: false,
            precedes_assignment: false,
            is_hidden: false,
            is_captured: false,
            is_iterated: false,
            reader: None,
        }
    }
}

/// How a file uses a name that it shares.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uses {
    pub reads: bool,
    /// Reads it other than to go through it.
    pub inspects: bool,
    pub captures: bool,
    /// Reads it where no variable of this file answers.
    pub reads_foreign: bool,
    pub calls_function: bool,
    pub calls_module: bool,
}

impl Uses {
    pub fn calls(self, kind: NameKind) -> bool {
        if kind == NameKind::Module { self.calls_module } else { self.calls_function }
    }
}

pub struct ImportSite {
    pub import: Import,
    pub is_use: bool,
    pub scope: usize,
    /// The text in which its names are visible.
    pub extent: Span,
    /// The module whose body holds it.
    pub module: Option<usize>,
    /// The call whose children it stands among.
    pub parent: Option<Name>,
    /// It is a body or a child by itself, without braces.
    pub is_lone_body: bool,
}

/// The scope of a file's top level.
pub const TOP: usize = 0;

impl Index {
    pub fn builtins(&self) -> BuiltinNames {
        BuiltinNames(self.version)
    }

    pub fn is_exposed(&self, scope: usize) -> bool {
        self.scopes[scope].is_exposed
    }

    /// Whether another file may supply or replace what a reference means.
    pub fn is_shared(&self, reference: &Reference) -> bool {
        let scope = match reference.kind {
            NameKind::Variable => reference.variable.map(|variable| self.variables[variable].scope),
            _ => reference.routine.map(|routine| self.routines[routine].scope),
        };
        scope.is_none_or(|scope| self.is_exposed(scope))
    }

    /// Whether the file has a variable or routine of this name, in any scope.
    pub fn defines(&self, name: Name) -> bool {
        self.extents.contains_key(&name) || self.routines.iter().any(|routine| routine.name.name == name)
    }

    /// Whether `name` is a variable of this file at an offset.
    pub fn has_variable(&self, name: Name, offset: u32) -> bool {
        let Some(extents) = self.extents.get(&name) else { return false };
        let after = extents.partition_point(|extent| extent.start <= offset);
        extents[..after].last().is_some_and(|extent| offset < extent.end)
    }

    /// Fills in [`Index::shared`], once all scopes are known.
    pub(super) fn collect_shared(&mut self) {
        // A block's assignments are scanned before its statements, so the extents are not in the order of the text.
        for extents in self.extents.values_mut() {
            extents.sort_unstable();
            extents.dedup_by(|later, earlier| {
                let overlaps = later.start < earlier.end;
                earlier.end = if overlaps { earlier.end.max(later.end) } else { earlier.end };
                overlaps
            });
        }
        self.imports.sort_by_key(|site| site.import.span);
        let mut shared = std::mem::take(&mut self.shared);
        // Even a call of a local function looks for a variable first.
        let seeks_variable =
            |reference: &Reference| reference.kind == NameKind::Function && reference.variable.is_none();
        for reference in
            self.references.values().filter(|reference| self.is_shared(reference) || seeks_variable(reference))
        {
            let uses = shared.entry(reference.name).or_default();
            uses.captures |= reference.is_captured && reference.kind != NameKind::Module;
            match reference.kind {
                NameKind::Function => uses.calls_function = true,
                NameKind::Module => uses.calls_module = true,
                NameKind::Variable => {
                    uses.reads = true;
                    uses.inspects |= !reference.is_iterated;
                    uses.reads_foreign |= reference.variable.is_none();
                }
            }
        }
        self.exported_variables =
            (0..self.variables.len()).filter(|&id| self.is_exposed(self.variables[id].scope)).collect();
        let variables = self.exported_variables.iter().map(|&id| self.variables[id].name);
        let routines = self.routines.iter().filter(|routine| self.is_exposed(routine.scope));
        for name in variables.chain(routines.map(|routine| routine.name.name)).chain(self.introduced.iter().copied()) {
            shared.entry(name).or_default();
        }
        self.shared = shared;
    }
}

/// The dialect's function for an operator that it lacks.
pub fn shift_function(op: BinaryOp) -> Option<&'static str> {
    match op {
        BinaryOp::ShiftLeft => Some("shl"),
        BinaryOp::ShiftRight => Some("shr"),
        _ => None,
    }
}
