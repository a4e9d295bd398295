//! What running an expression may do or depend on, through every function that it may call.

use std::ops::{BitOr, BitOrAssign};

use rustc_hash::FxHashMap;

use super::graph::{Member, included};
use super::index::Holds;
use super::link::DefinitionId;
use super::{Block, Names};
use crate::syntax::ast::{Expr, ExprKind, Ident};
use crate::syntax::walk::Part;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects(u8);

impl Effects {
    pub const NONE: Self = Self(0);
    /// It echoes, asserts or draws random numbers, so it matters when and how often it runs.
    pub const SIDE_EFFECTS: Self = Self(1);
    /// It reads a `$` variable or the stack of modules, so it matters where it runs.
    pub const READS_SPECIAL: Self = Self(2);
    /// A function that it calls reads a variable from outside itself.
    pub const CALLEE_READS: Self = Self(4);
    const ALL: Self = Self(7);

    /// Whether it has any of `others`.
    pub fn has(self, others: Self) -> bool {
        self.0 & others.0 != 0
    }
}

impl BitOr for Effects {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Effects {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// The code that a call runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Callee {
    Function(usize, usize),
    /// A used file's assignments, which run again at each call into it.
    Library(usize),
}

impl Names<'_> {
    pub fn effects(&self, expr: &Expr) -> Effects {
        let mut called = Effects::NONE;
        let own = self.own_effects(expr, false, &mut |code| {
            called |= match code {
                Callee::Function(member, item) => self.members[member].effects[item],
                Callee::Library(member) => self.members[member].library_effects,
            }
        });
        own | called
    }

    fn own_effects(&self, expr: &Expr, is_callee: bool, calls: &mut dyn FnMut(Callee)) -> Effects {
        let mut effects = Effects::NONE;
        Part::Expr(expr).walk(&mut |part| {
            let Part::Expr(expr) = part else { return true };
            match &expr.kind {
                ExprKind::Echo(..) | ExprKind::Assert(..) => effects |= Effects::SIDE_EFFECTS,
                // `$children` is lexical.
                ExprKind::Name(name) if name.is_special() && name.name != "$children" => {
                    effects |= Effects::READS_SPECIAL
                }
                ExprKind::Name(name) if is_callee && self.reads_outer_variable(name) => {
                    effects |= Effects::CALLEE_READS
                }
                ExprKind::Include(import) if !self.is_plain_data(import) => effects |= Effects::ALL,
                ExprKind::Call(callee, _) => {
                    effects |= match &callee.kind {
                        ExprKind::Name(name) => self.call_effects(name, calls),
                        _ => Effects::ALL,
                    }
                }
                _ => {}
            }
            true
        });
        effects
    }

    fn reads_outer_variable(&self, name: &Ident) -> bool {
        let reference = self.reference(name);
        reference.is_captured && (reference.variable.is_some() || self.foreign_variables(name).next().is_some())
    }

    fn call_effects(&self, name: &Ident, calls: &mut dyn FnMut(Callee)) -> Effects {
        self.routine_ids(name).for_each(|DefinitionId { member, item }| calls(Callee::Function(member, item)));
        self.link(name).into_iter().flat_map(|link| &link.libraries).for_each(|&member| calls(Callee::Library(member)));
        match name.name.as_str() {
            _ if self.holds(name) != Holds::Data || self.outer_holds(name) != Holds::Data => Effects::ALL,
            "rands" => Effects::SIDE_EFFECTS,
            "parent_module" => Effects::READS_SPECIAL,
            _ => Effects::NONE,
        }
    }
}

/// Finds the effects of calling each function, and of calling into each used file.
pub fn summarize(members: &mut [Member]) {
    let mut effects: FxHashMap<Callee, Effects> = FxHashMap::default();
    let mut callers: FxHashMap<Callee, Vec<Callee>> = FxHashMap::default();
    let mut note = |code: Callee, names: &Names<'_>, expr: &Expr| {
        let own = names.own_effects(expr, true, &mut |callee| callers.entry(callee).or_default().push(code));
        *effects.entry(code).or_default() |= own;
    };
    let mut used: Vec<usize> = members.iter().flat_map(Member::uses).collect();
    used.sort_unstable();
    used.dedup();
    for library in used {
        for at in included(members, [library]) {
            for assignment in Block::new(&members[at].file.statements).assignments {
                note(Callee::Library(library), &Names::new(members, at), &assignment.definition.value);
            }
        }
    }
    let mut unseen = Vec::new();
    for (at, member) in members.iter().enumerate() {
        for (item, routine) in member.index.routines.iter().enumerate() {
            let Some(function) = &routine.function else {
                unseen.push((Callee::Function(at, item), Effects::ALL));
                continue;
            };
            for expr in function.params.items.iter().flat_map(|param| &param.default).chain([&*function.body]) {
                note(Callee::Function(at, item), &Names::new(members, at), expr);
            }
        }
    }
    effects.extend(unseen);

    let mut changed: Vec<(Callee, Effects)> = effects.iter().map(|(code, effects)| (*code, *effects)).collect();
    while let Some((callee, gained)) = changed.pop() {
        for &caller in callers.get(&callee).into_iter().flatten() {
            let known = effects.entry(caller).or_default();
            if *known | gained != *known {
                *known |= gained;
                changed.push((caller, *known));
            }
        }
    }
    let of = |code| effects.get(&code).copied().unwrap_or_default();
    for (at, member) in members.iter_mut().enumerate() {
        member.effects = (0..member.index.routines.len()).map(|item| of(Callee::Function(at, item))).collect();
        member.library_effects = of(Callee::Library(at));
    }
}
