//! The calls to try for one function or module, the likeliest first.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::guess::{self, FUNCTION, Usage};
use super::samples::{self, Arguments, Samples};
use crate::check::probe::Probe;
use crate::resolve::Callable;
use crate::rewrite::spell;
use crate::syntax::ast::{ExprKind, Name, Param, StmtKind};
use crate::syntax::walk::Part;

const EXAMPLES: usize = 4;
const GUESSES: usize = 20;
const VARIATIONS: usize = 6;

/// Where the arguments of a probe come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallSource {
    /// The author wrote it, or its defaults.
    Written,
    Guessed,
}

pub struct Calls<'a> {
    pub callable: &'a Callable,
    body: Part<'a>,
    usages: FxHashMap<Name, Usage>,
}

/// A default of `undef` only says that the parameter may be left out.
fn has_default(param: &Param) -> bool {
    param.default.as_ref().is_some_and(|default| !matches!(default.kind, ExprKind::Undef))
}

impl<'a> Calls<'a> {
    pub fn new(callable: &'a Callable, body: Part<'a>) -> Self {
        Self { callable, body, usages: guess::usages(body) }
    }

    /// `commented` are the argument lists that follow its name in comments.
    pub fn attempts(&self, samples: &Samples, commented: &[&str]) -> Vec<(CallSource, Arguments)> {
        let Callable { name, kind, params, .. } = self.callable;
        let examples = commented.iter().take(3 * EXAMPLES).filter_map(|text| samples::parse_arguments(text));
        let mut written: Vec<Arguments> = samples.calls(*kind, *name).to_vec();
        written.extend(examples.take(EXAMPLES));
        if params.items.iter().all(|param| param.default.is_some()) {
            written.push(Vec::new());
        }
        let open = params.items.iter().enumerate().filter(|(_, param)| !has_default(param));
        let likely = |(position, param): (usize, &Param)| {
            let name = param.name.name;
            (name, guess::likely(name, position, self.usages.get(&name), samples))
        };
        let open: Vec<(Name, Vec<String>)> = open.map(likely).collect();
        let mut random = fastrand::Rng::with_seed(xxh3_64(name.as_bytes()));
        let guesses = (0..GUESSES).map(|round| {
            // Parameters without a default are often alternatives, of which the first few are enough.
            let given = match round {
                0 => open.len(),
                1..=3 => round.min(open.len()),
                _ => random.usize(open.len().min(1)..=open.len()),
            };
            let mut value = |values: &Vec<String>| match round {
                0..=3 => values[0].clone(),
                4 => values[1 % values.len()].clone(),
                _ if round > GUESSES / 2 && random.bool() => guess::anything(&mut random),
                _ => values[random.usize(..values.len())].clone(),
            };
            open[..given].iter().map(|(name, values)| (Some(*name), value(values))).collect()
        });
        let mut attempts: Vec<(CallSource, Arguments)> = Vec::new();
        let written = written.into_iter().map(|call| (CallSource::Written, call));
        for attempt in written.chain(guesses.chain([Vec::new()]).map(|call| (CallSource::Guessed, call))) {
            if attempts.iter().all(|known| known.1 != attempt.1) {
                attempts.push(attempt);
            }
        }
        attempts
    }

    /// A call that works, again with each flag flipped and each option that the body tests for.
    pub fn variations(&self, working: &Arguments) -> Vec<Arguments> {
        let positional = working.iter().filter(|(name, _)| name.is_none()).count();
        let vary = |param: &Param| {
            let values = match param.default.as_ref().map(|default| &default.kind) {
                Some(ExprKind::Bool(flag)) => vec![(!flag).to_string()],
                _ => self.usages.get(&param.name.name).map_or(Vec::new(), |usage| usage.options.clone()),
            };
            let name = Some(param.name.name);
            let others = working.iter().filter(move |(other, _)| *other != name).cloned();
            values.into_iter().map(move |value| others.clone().chain([(name, value)]).collect())
        };
        let varied = self.callable.params.items.iter().skip(positional).flat_map(vary);
        varied.filter(|call| call != working).take(VARIATIONS).collect()
    }

    /// `shapes`, and an echo of the special variables that the module sets for its children.
    pub fn children(&self, shapes: &[String]) -> Vec<String> {
        if !self.callable.takes_children {
            return Vec::new();
        }
        let mut specials = Vec::new();
        self.body.walk(&mut |part| {
            let Part::Stmt(statement) = part else { return false };
            if let StmtKind::Define(definition) = &statement.kind
                && definition.name.is_special()
            {
                specials.push(format!("is_undef({0}) ? undef : {0}", definition.name.name));
            }
            true
        });
        let echo = (!specials.is_empty()).then(|| format!("echo({})", specials.join(", ")));
        shapes.iter().cloned().chain(echo).collect()
    }

    pub fn probe(&self, arguments: &Arguments, children: &[String]) -> Probe {
        let old = arguments.iter().map(|(name, value)| name.map_or(value.clone(), |name| format!("{name} = {value}")));
        let new = arguments.iter().map(|(name, value)| {
            let value = if value == FUNCTION { value.replace(") ", ") -> ") } else { value.clone() };
            name.map_or(value.clone(), |name| format!("{} = {value}", spell(&name)))
        });
        let Callable { name, new_name, kind, .. } = *self.callable;
        let arguments = [old.collect::<Vec<_>>().join(", "), new.collect::<Vec<_>>().join(", ")];
        Probe { name, new_name, kind, arguments: Some(arguments), children: children.to_vec() }
    }
}
