//! Plans how a call fills its callee's frame, once for each pair of call and callee.

use std::cell::OnceCell;

use super::code::{Rank, Target};
use super::expression::is_inert;
use super::matching::{MatchedArguments, Problem};
use super::order::openscad_order;
use super::program::{BodyId, Parameter, Program, ROOT, RoutineId, UnitId};
use super::scope::is_special;
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::version::{Behaviour, Version};

/// How to fill a callee's frame.
#[derive(Default)]
pub struct CallPlan {
    /// A routine's number, or the address of a built-in's description.
    pub callee: usize,
    pub body: BodyId,
    /// The parameters whose defaults run.
    pub defaults: Box<[u32]>,
    pub steps: Box<[Step]>,
    /// The `use`d file that the call enters.
    pub library: Option<UnitId>,
    pub problems: Box<[Problem]>,
    /// A function calling itself in tail position, which binds its `$` parameters after all its arguments.
    pub is_self_tail_call: bool,
    /// As in a snapshot: the arguments run, then the defaults, and only then are `$` variables bound.
    pub in_callers_scope: bool,
    /// Nothing to do but evaluate defaults and arguments into slots.
    pub simple: bool,
    /// The plan for another routine called from the same place.
    pub next: OnceCell<Box<CallPlan>>,
}

/// The evaluation of one argument.
#[derive(Clone, Copy)]
pub struct Step {
    pub argument: u32,
    /// For a built-in, a local slot is the index of its parameter.
    pub target: Target,
    pub lazy: bool,
}

/// What planning needs to know of a call.
pub struct CallSite {
    pub names: Vec<Option<Name>>,
    pub ranks: Vec<Rank>,
    pub unit: UnitId,
    pub version: Version,
    pub location: Location,
    pub is_self_tail_call: bool,
    /// Some arguments come from the call in progress.
    pub inherits: bool,
}

impl CallSite {
    fn in_callers_scope(&self) -> bool {
        !self.version.has(Behaviour::ArgumentsInParameterOrder)
    }

    /// The arguments that run, in order, each with the name that it gives a value to.
    pub fn order(&self, matched: &MatchedArguments) -> Vec<(Option<Name>, usize)> {
        if self.in_callers_scope() {
            let mut all: Vec<_> = (0..self.names.len()).map(|index| (matched.parameter_for(index), index)).collect();
            all.sort_by_key(|&(_, index)| self.ranks[index]);
            return all;
        }
        let rank = |&(name, index): &(Name, usize)| {
            if is_special(name) { self.ranks[index].max(Rank::Effects) } else { self.ranks[index] }
        };
        let mut pairs = matched.pairs.clone();
        if pairs.iter().filter(|pair| rank(pair) == Rank::Effects).count() > 1 {
            pairs = openscad_order(&pairs);
        }
        pairs.sort_by_key(rank);
        pairs.into_iter().map(|(name, index)| (Some(name), index)).collect()
    }

    /// Whether the default of the last of `params` runs.
    fn runs_default(&self, params: &[Parameter], matched: &MatchedArguments) -> bool {
        let Some((param, earlier)) = params.split_last() else { return false };
        let hides_caller = matches!(param.target, Target::Special(_));
        let is_repeated = earlier.iter().any(|earlier| earlier.name == param.name);
        let is_given = matched.argument_for(param.name).is_some();
        if self.in_callers_scope() {
            !is_given && !is_repeated && (hides_caller || param.default.is_some())
        } else if is_given {
            // 2021.01 runs even an unused default, which matters only if it has effects or sets a `$` variable.
            !self.is_self_tail_call && (hides_caller || param.default.as_ref().is_some_and(|code| !is_inert(code)))
        } else {
            hides_caller || is_repeated || param.default.is_some()
        }
    }
}

impl Program {
    fn match_arguments(&self, site: &CallSite, params: &[Name], positional: usize) -> MatchedArguments {
        let matched = MatchedArguments::new(&site.names, params, positional, site.version);
        if self.settings.watch && site.names.windows(2).any(|pair| matches!(pair, [Some(_), None])) {
            let row = Behaviour::PositionalRestarts;
            let other =
                MatchedArguments::new(&site.names, params, positional, site.version.with(row, !site.version.has(row)));
            if other.pairs != matched.pairs {
                self.note_version_site(row, site.location);
            }
        }
        matched
    }

    pub fn plan(&self, id: RoutineId, site: &CallSite) -> CallPlan {
        let declared: Vec<Name> = self.body(self.compiled(id, &[])).params.iter().map(|param| param.name).collect();
        let mut matched = self.match_arguments(site, &declared, declared.len());
        if site.is_self_tail_call && site.version.has(Behaviour::TailCallReusesFrame) {
            matched.problems.retain(|problem| !matches!(problem, Problem::Undeclared(..)));
        }
        let is_extra = |name: &Name| !is_special(*name) && !declared.contains(name);
        let extras: Vec<Name> = matched.pairs.iter().map(|&(name, _)| name).filter(is_extra).collect();
        let body_id = self.compiled(id, &extras);
        let body = self.body(body_id);
        let params = &body.params;
        let step = |(name, index): (Option<Name>, usize)| {
            let param = params.iter().find(|param| Some(param.name) == name);
            let special = || name.map_or(Target::Nowhere, |name| Target::Special(self.special(name)));
            let target = param.map_or_else(special, |param| param.target);
            Step { argument: index as u32, target, lazy: param.is_some_and(|param| param.lazy) }
        };
        let steps: Box<[Step]> = site.order(&matched).into_iter().map(step).collect();
        let runs = |&index: &u32| site.runs_default(&params[..=index as usize], &matched);
        let defaults: Box<[u32]> = (0..params.len() as u32).filter(runs).collect();
        let defaulted = || defaults.iter().map(|&index| &params[index as usize]);
        let sets_given_special = |param: &Parameter| is_special(param.name) && site.names.contains(&Some(param.name));
        if params.iter().any(sets_given_special) {
            self.note_version_site(Behaviour::ArgumentsInParameterOrder, site.location);
        }
        let routine = self.routine(id);
        let library = (routine.top_level && routine.unit != site.unit && routine.unit != ROOT).then_some(routine.unit);
        let is_local = |target: Target| matches!(target, Target::Local(_));
        let defaults_must_wait = site.in_callers_scope()
            && site.ranks.contains(&Rank::Effects)
            && !defaulted().flat_map(|param| &param.default).all(is_inert);
        let simple = library.is_none()
            && matched.problems.is_empty()
            && !site.inherits
            && body.children.is_none()
            && body.module.is_none()
            && !defaults_must_wait
            && steps.iter().all(|step| is_local(step.target) && !step.lazy)
            && defaulted().all(|param| is_local(param.target));
        CallPlan {
            callee: 0,
            body: body_id,
            defaults,
            steps,
            library,
            problems: matched.problems.into(),
            is_self_tail_call: site.is_self_tail_call,
            in_callers_scope: site.in_callers_scope(),
            simple,
            next: OnceCell::new(),
        }
    }

    /// Plans a call of a built-in that takes arguments by name.
    pub fn plan_builtin_call(&self, params: &[&str], positional: usize, site: &CallSite) -> CallPlan {
        let params: Vec<Name> = params.iter().map(|&name| Name::from(name)).collect();
        let matched = self.match_arguments(site, &params, positional);
        let step = |(name, index): (Option<Name>, usize)| {
            let target = match (name, params.iter().position(|&param| Some(param) == name)) {
                (Some(name), _) if is_special(name) => Target::Special(self.special(name)),
                (_, Some(position)) => Target::Local(position as i32),
                (_, None) => Target::Nowhere,
            };
            Step { argument: index as u32, target, lazy: false }
        };
        let steps = site.order(&matched).into_iter().map(step).collect();
        CallPlan {
            steps,
            problems: matched.problems.into(),
            in_callers_scope: site.in_callers_scope(),
            ..CallPlan::default()
        }
    }
}
