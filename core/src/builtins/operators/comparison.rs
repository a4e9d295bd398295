//! Equality and order.

use std::cmp::Ordering;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::undefined_operation;
use crate::builtins::convert::{is_array, length, to_unsigned};
use crate::builtins::{brief, type_name};
use crate::stack;
use crate::syntax::ast::BinaryOp;
use crate::value::{Node, Operation, Range, Steps, Value, View};

/// Containers compared before a comparison starts to remember them.
const VISITS_BEFORE_REMEMBERING: u32 = 100_000;

/// One comparison. It stops at the first difference, so a pair that it meets again was equal, and
/// remembering pairs keeps it quick on values that share their parts many times over.
#[derive(Default)]
struct Comparison {
    /// The check's sense of "same", rather than that of `==`.
    for_check: bool,
    visits: u32,
    seen: FxHashSet<(usize, usize)>,
}

/// `==`
#[inline]
pub fn equal(a: &Value, b: &Value) -> bool {
    match (a.as_number(), b.as_number()) {
        (Some(x), Some(y)) => x == y,
        _ if !a.is_on_heap() || !b.is_on_heap() => a.is_identical(b),
        _ => match (a.as_str(), b.as_str()) {
            (Some(a), Some(b)) => a == b,
            _ => Comparison::default().equal(a, b),
        },
    }
}

/// The same value, for the check: like `==`, but NaN is the same as NaN, and so are functions that print alike.
pub fn same(a: &Value, b: &Value) -> bool {
    Comparison::new(true).equal(a, b)
}

/// Whether `a < b` is true.
pub fn less(a: &Value, b: &Value) -> bool {
    matches!(ordered(BinaryOp::Less, a, b), Ok(true))
}

/// The order of `<`, with NaN after every other number; or the types of two values that have no order.
pub fn total_order(a: &Value, b: &Value) -> Result<Ordering, [&'static str; 2]> {
    match (a.as_number(), b.as_number()) {
        (Some(x), Some(y)) => Ok(x.partial_cmp(&y).unwrap_or_else(|| x.is_nan().cmp(&y.is_nan()))),
        _ => Comparison::default().order(a, b).map_err(|Unordered(a, b)| [a, b]),
    }
}

/// The types of two values that have no order.
pub struct Unordered(&'static str, &'static str);

impl Unordered {
    pub fn message(&self, op: BinaryOp) -> String {
        undefined_operation(self.0, op, self.1)
    }
}

/// `<`, `<=`, `>` and `>=`
#[inline]
pub fn ordered(op: BinaryOp, a: &Value, b: &Value) -> Result<bool, Unordered> {
    let order = match (a.as_number(), b.as_number()) {
        (Some(x), Some(y)) => x.partial_cmp(&y),
        _ => Some(Comparison::default().order(a, b)?),
    };
    Ok(order.is_some_and(|order| match op {
        BinaryOp::Less => order.is_lt(),
        BinaryOp::LessEqual => order.is_le(),
        BinaryOp::Greater => order.is_gt(),
        _ => order.is_ge(),
    }))
}

impl Comparison {
    fn new(for_check: bool) -> Self {
        Self { for_check, ..Self::default() }
    }

    #[inline]
    fn met_before<T>(&mut self, a: *const T, b: *const T) -> bool {
        self.visits = self.visits.saturating_add(1);
        self.visits > VISITS_BEFORE_REMEMBERING && !self.seen.insert((a.addr(), b.addr()))
    }

    #[inline]
    fn numbers(&self, x: f64, y: f64) -> bool {
        x == y || (self.for_check && x.is_nan() && y.is_nan())
    }

    #[inline]
    fn equal(&mut self, a: &Value, b: &Value) -> bool {
        match (a.as_number(), b.as_number()) {
            (Some(x), Some(y)) => self.numbers(x, y),
            _ if !a.is_on_heap() || !b.is_on_heap() => a.is_identical(b),
            _ => (self.for_check && a.is_identical(b)) || self.equal_contents(a, b),
        }
    }

    fn equal_contents(&mut self, a: &Value, b: &Value) -> bool {
        if let (Some(a), Some(b)) = (a.as_stored_list(), b.as_stored_list()) {
            return self.equal_items(a, b);
        }
        if a.as_steps().is_some() || b.as_steps().is_some() {
            return is_array(a) && is_array(b) && length(a) == length(b) && equal_to_steps(a, b);
        }
        match (a.view(), b.view()) {
            (View::Text(a), View::Text(b)) => a.as_str() == b.as_str(),
            (View::Symbol(a), View::Symbol(b)) => a == b,
            (View::Range(a), View::Range(b)) if self.for_check => {
                self.numbers(a.begin, b.begin) && self.numbers(a.step, b.step) && self.numbers(a.end, b.end)
            }
            (View::Range(a), View::Range(b)) => order_ranges(a, b).is_eq(),
            (View::Function(_), View::Function(_)) => a.is_identical(b) || (self.for_check && brief(a) == brief(b)),
            (View::Record(a), View::Record(b)) => {
                let fields = |this: &mut Self| {
                    a.fields().iter().zip(b.fields()).all(|(a, b)| a.0 == b.0 && this.equal(&a.1, &b.1))
                };
                // Two of OpenSCAD's objects are equal only if their keys are in the same order.
                let same_order = a.object.as_ref().zip(b.object.as_ref()).is_none_or(|(a, b)| a.order == b.order);
                let is_one_object = a.object.is_some() && std::ptr::eq(a, b);
                is_one_object
                    || same_order
                        && a.fields().len() == b.fields().len()
                        && (self.met_before(a, b) || stack::descend(|| fields(self)))
                        && self
                            .equal_items(a.items.as_deref().unwrap_or_default(), b.items.as_deref().unwrap_or_default())
            }
            (View::Shape(a), View::Shape(b)) => self.equal_shapes(a, b),
            _ => false,
        }
    }

    #[inline]
    fn equal_items(&mut self, a: &[Value], b: &[Value]) -> bool {
        if a.len() != b.len() {
            return false;
        }
        self.met_before(a.as_ptr(), b.as_ptr())
            || a.iter().zip(b).all(
                |(a, b)| {
                    if a.is_on_heap() { stack::descend(|| self.equal(a, b)) } else { self.equal(a, b) }
                },
            )
    }

    fn equal_shapes(&mut self, a: &Rc<Node>, b: &Rc<Node>) -> bool {
        if self.met_before(Rc::as_ptr(a), Rc::as_ptr(b)) {
            return true;
        }
        stack::descend(|| {
            let heads = match (&a.operation, &b.operation) {
                (Operation::Transform(a), Operation::Transform(b)) => {
                    a.as_flattened().iter().zip(b.as_flattened()).all(|(&x, &y)| self.numbers(x, y))
                }
                (a, b) => {
                    let (ours, theirs) = (a.arguments(), b.arguments());
                    (a.name(), ours.len()) == (b.name(), theirs.len())
                        && ours
                            .iter()
                            .zip(&theirs)
                            .all(|(a, b)| a.0 == b.0 && Comparison::new(self.for_check).equal(&a.1, &b.1))
                }
            };
            heads
                && (a.modifiers, a.children.len()) == (b.modifiers, b.children.len())
                && a.children.iter().zip(&b.children).all(|(a, b)| self.equal_shapes(a, b))
        })
    }

    /// Inside a list, NaN is neither before nor after anything, so the next item decides.
    fn order(&mut self, a: &Value, b: &Value) -> Result<Ordering, Unordered> {
        if is_array(a) && is_array(b) {
            return stack::descend(|| self.order_arrays(a, b));
        }
        match (a.view(), b.view()) {
            (View::Number(x), View::Number(y)) => Ok(order_numbers(x, y)),
            (View::Bool(a), View::Bool(b)) => Ok(a.cmp(&b)),
            (View::Text(a), View::Text(b)) => Ok(a.as_str().cmp(b.as_str())),
            (View::Symbol(a), View::Symbol(b)) => Ok(a.as_str().cmp(b.as_str())),
            (View::Range(a), View::Range(b)) => Ok(order_ranges(a, b)),
            _ => Err(Unordered(type_name(a), type_name(b))),
        }
    }

    fn order_arrays(&mut self, a: &Value, b: &Value) -> Result<Ordering, Unordered> {
        if let (Some(a), Some(b)) = (a.as_steps(), b.as_steps()) {
            return Ok(order_steps(a, b));
        }
        if let (Some(a), Some(b)) = (a.as_stored_list(), b.as_stored_list())
            && self.met_before(a.as_ptr(), b.as_ptr())
        {
            return Ok(Ordering::Equal);
        }
        for at in 0..length(a).min(length(b)).unwrap_or(0) {
            let order = self.order(&item(a, at), &item(b, at))?;
            if order.is_ne() {
                return Ok(order);
            }
        }
        Ok(length(a).cmp(&length(b)))
    }
}

fn item(array: &Value, at: u64) -> Value {
    match (array.as_stored_list(), array.as_steps()) {
        (Some(list), _) => list[at as usize].clone(),
        (_, steps) => steps.map_or(Value::UNDEF, |steps| steps.item(at).into()),
    }
}

/// For two arrays of one length, of which one at least is an `[a..b]`.
fn equal_to_steps(a: &Value, b: &Value) -> bool {
    match (a.as_steps(), b.as_steps()) {
        (Some(a), Some(b)) => order_steps(a, b).is_eq(),
        _ => (0..length(a).unwrap_or(0)).all(|at| equal(&item(a, at), &item(b, at))),
    }
}

/// Two long ranges that start alike and end alike are taken to agree in between.
fn order_steps(a: &Steps, b: &Steps) -> Ordering {
    let shared = a.count.min(b.count);
    let places = (0..shared.min(1 << 16)).chain(shared.checked_sub(1));
    places.map(|at| order_numbers(a.item(at), b.item(at))).find(|order| order.is_ne()).unwrap_or(a.count.cmp(&b.count))
}

fn order_numbers(x: f64, y: f64) -> Ordering {
    x.partial_cmp(&y).unwrap_or(Ordering::Equal)
}

/// Old ranges compare by begin, step and number of items. All empty ones are equal, and come first.
fn order_ranges(a: &Range, b: &Range) -> Ordering {
    match (old_count(a), old_count(b)) {
        (m, n) if m == 0 || n == 0 => m.cmp(&n),
        (m, n) => order_numbers(a.begin, b.begin).then(order_numbers(a.step, b.step)).then(m.cmp(&n)),
    }
}

/// The number of items as OpenSCAD counts them, in 32 bits. A zero step makes a range endless here.
pub fn old_count(&Range { begin, step, end, .. }: &Range) -> u32 {
    let forwards = if step < 0.0 { begin >= end } else { begin <= end };
    if !forwards || step.is_nan() {
        0
    } else if begin == end || step.is_infinite() {
        1
    } else if begin.is_infinite() || end.is_infinite() || step == 0.0 {
        u32::MAX
    } else {
        to_unsigned(((end - begin) / step).next_up()).saturating_add(1)
    }
}
