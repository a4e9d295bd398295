//! `min` and `max`.

use super::math::each_two;
use super::{extended, wrong_count, wrong_type};
use crate::builtins::convert::{array, is_array};
use crate::builtins::operators::less;
use crate::builtins::{BuiltinFunction, Host};
use crate::value::{Eval, Value};
use crate::version::Behaviour;

pub const TABLE: &[BuiltinFunction] = &[
    extended("min", extreme::<false>, broadcasts, each_extreme::<false>),
    extended("max", extreme::<true>, broadcasts, each_extreme::<true>),
];

const fn name(greatest: bool) -> &'static str {
    if greatest { "max" } else { "min" }
}

/// The first of two stays unless the other beats it, so NaN wins only when it comes first.
#[inline(always)]
fn better<const GREATEST: bool>(best: f64, other: f64) -> f64 {
    let beaten = if GREATEST { other > best } else { other < best };
    if beaten { other } else { best }
}

fn extreme<const GREATEST: bool>(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let of_numbers = |items: &[Value]| {
        let (first, rest) = items.split_first()?;
        rest.iter().try_fold(first.as_number()?, |best, item| Some(better::<GREATEST>(best, item.as_number()?)))
    };
    let items = match &*args {
        [] => return wrong_count(host, name(GREATEST)),
        [only] => array(host, only)?,
        _ => None,
    };
    match (of_numbers(items.unwrap_or(args)), items) {
        (Some(best), _) => Ok(best.into()),
        (None, Some([first, rest @ ..])) if host.depends_on_behaviour(Behaviour::ExtremesOrderAnything) => {
            let beats = |item, best| if GREATEST { less(best, item) } else { less(item, best) };
            Ok(rest.iter().fold(first, |best, item| if beats(item, best) { item } else { best }).clone())
        }
        _ => wrong_type(host, name(GREATEST)),
    }
}

fn broadcasts(args: &[Value]) -> bool {
    match args {
        [only] => only.as_stored_list().is_some_and(|items| items.iter().any(is_array)),
        _ => args.iter().any(is_array),
    }
}

fn each_extreme<const GREATEST: bool>(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let operands = if let [only] = &*args { only.as_list().unwrap_or_default() } else { args };
    let Some((first, rest)) = operands.split_first() else { return wrong_type(host, name(GREATEST)) };
    rest.iter().try_fold(first.clone(), |best, item| each_two(host, name(GREATEST), &best, item, better::<GREATEST>))
}
