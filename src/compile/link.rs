//! Matches a call's arguments to a callee's parameters, once for each pair of call and callee.

use std::cell::OnceCell;

use super::code::{Rank, Target};
use super::expression::is_inert;
use super::order::openscad_order;
use super::program::{BodyId, Program, ROOT, RoutineId, UnitId};
use super::scope::is_special;
use crate::syntax::ast::Name;

/// Which argument each name gets.
pub struct Matched {
    /// In the order in which each name was first given.
    pub pairs: Vec<(Name, usize)>,
    pub warnings: Vec<String>,
}

impl Matched {
    pub fn argument_for(&self, param: Name) -> Option<usize> {
        self.pairs.iter().find(|(name, _)| *name == param).map(|&(_, index)| index)
    }

    /// Sorts the pairs into the order of evaluation.
    fn ordered(&self, ranks: &[Rank]) -> Vec<(Name, usize)> {
        let rank = |&(name, index): &(Name, usize)| {
            if is_special(name) { ranks[index].max(Rank::Effects) } else { ranks[index] }
        };
        let mut pairs = self.pairs.clone();
        if pairs.iter().filter(|pair| rank(pair) == Rank::Effects).count() > 1 {
            pairs = openscad_order(&pairs);
        }
        pairs.sort_by_key(rank);
        pairs
    }
}

/// OpenSCAD counts positional arguments from the first parameter, whatever was named before them,
/// and of two arguments for one parameter it evaluates only the later.
pub fn match_names(given: &[Option<Name>], params: &[Name], positional: usize) -> Matched {
    let mut matched = Matched { pairs: Vec::with_capacity(given.len()), warnings: Vec::new() };
    let mut by_position = params[..positional].iter().copied();
    let mut surplus = false;
    for (index, &written) in given.iter().enumerate() {
        let Some(name) = written.or_else(|| by_position.next()) else {
            if !std::mem::replace(&mut surplus, true) {
                matched.warnings.push("Too many unnamed arguments supplied".to_owned());
            }
            continue;
        };
        if written.is_some() && !name.starts_with('$') && !params.contains(&name) {
            matched.warnings.push(format!("variable {name} not specified as parameter"));
        }
        match matched.pairs.iter_mut().find(|(earlier, _)| *earlier == name) {
            Some(pair) => {
                pair.1 = index;
                matched.warnings.extend(written.map(|name| format!("argument {name} supplied more than once")));
            }
            None => matched.pairs.push((name, index)),
        }
    }
    matched
}

/// How to fill a callee's frame.
#[derive(Default)]
pub struct Link {
    /// A routine's number, or the address of a built-in's description.
    pub callee: usize,
    pub body: BodyId,
    /// The parameters whose defaults run, before any argument.
    pub defaults: Box<[u32]>,
    pub steps: Box<[Step]>,
    /// The `use`d file that the call enters.
    pub library: Option<UnitId>,
    pub warnings: Box<[String]>,
    /// A function calling itself in tail position, which binds its `$` parameters after all its arguments.
    pub repeats: bool,
    /// Nothing to do but evaluate arguments into slots.
    pub simple: bool,
    /// The link for another routine called from the same place.
    pub next: OnceCell<Box<Link>>,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub argument: u32,
    /// For a built-in, a local slot is the index of its parameter.
    pub target: Target,
    pub lazy: bool,
}

/// What linking needs to know of a call.
pub struct Site {
    pub names: Vec<Option<Name>>,
    pub ranks: Vec<Rank>,
    pub unit: UnitId,
    pub repeats: bool,
}

impl Program {
    pub fn link(&self, id: RoutineId, site: &Site) -> Link {
        let declared: Vec<Name> = self.body(self.compiled(id, &[])).params.iter().map(|param| param.name).collect();
        let matched = match_names(&site.names, &declared, declared.len());
        let is_extra = |name: &Name| !is_special(*name) && !declared.contains(name);
        let extras: Vec<Name> = matched.pairs.iter().map(|&(name, _)| name).filter(is_extra).collect();
        let body = self.compiled(id, &extras);
        let params = &self.body(body).params;
        let step = |(name, index): (Name, usize)| {
            let param = params.iter().find(|param| param.name == name);
            let target = param.map_or_else(|| Target::Special(self.special(name)), |param| param.target);
            Step { argument: index as u32, target, lazy: param.is_some_and(|param| param.lazy) }
        };
        let steps: Box<[Step]> = matched.ordered(&site.ranks).into_iter().map(step).collect();
        // OpenSCAD runs a default even when the argument is given. That shows if it has effects or sets a `$` variable.
        let runs = |&index: &u32| {
            let param = &params[index as usize];
            let hides_caller = matches!(param.target, Target::Special(_));
            let repeated = params[..index as usize].iter().any(|earlier| earlier.name == param.name);
            match matched.argument_for(param.name) {
                Some(_) => {
                    !site.repeats && (hides_caller || param.default.as_ref().is_some_and(|code| !is_inert(code)))
                }
                None => hides_caller || repeated || param.default.is_some(),
            }
        };
        let defaults: Box<[u32]> = (0..params.len() as u32).filter(runs).collect();
        let routine = self.routine(id);
        let library = (routine.top_level && routine.unit != site.unit && routine.unit != ROOT).then_some(routine.unit);
        let is_local = |target: Target| matches!(target, Target::Local(_));
        let simple = library.is_none()
            && matched.warnings.is_empty()
            && self.body(body).children.is_none()
            && self.body(body).module.is_none()
            && steps.iter().all(|step| is_local(step.target) && !step.lazy)
            && defaults.iter().all(|&index| is_local(params[index as usize].target));
        let warnings = matched.warnings.into();
        Link {
            callee: 0,
            body,
            defaults,
            steps,
            library,
            warnings,
            repeats: site.repeats,
            simple,
            next: OnceCell::new(),
        }
    }

    /// Links a call of a built-in that takes arguments by name.
    pub fn link_builtin(&self, params: &[&str], positional: usize, site: &Site) -> Link {
        let params: Vec<Name> = params.iter().map(|&name| Name::from(name)).collect();
        let matched = match_names(&site.names, &params, positional);
        let step = |(name, index): (Name, usize)| {
            let target = match params.iter().position(|&param| param == name) {
                _ if is_special(name) => Target::Special(self.special(name)),
                Some(position) => Target::Local(position as i32),
                None => Target::Nowhere,
            };
            Step { argument: index as u32, target, lazy: false }
        };
        let steps = matched.ordered(&site.ranks).into_iter().map(step).collect();
        Link { steps, warnings: matched.warnings.into(), ..Link::default() }
    }
}
