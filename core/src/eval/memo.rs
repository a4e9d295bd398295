//! Remembers the results of calls that nothing but their arguments and some `$` variables decided.
//!
//! Whether a call is such is seen by running it: it printed nothing, drew no random number, and so on. Looking a call up
//! has a price, so each body counts what it saves, and one whose calls seldom repeat is skipped for longer and longer.
//! A remembered call is charged its steps and shapes again, so that limits do not depend on what was remembered.

use std::hash::Hasher;

use rustc_hash::{FxHashMap, FxHasher};

use super::machine::Machine;
use crate::compile::program::Body;
use crate::value::{Eval, Value, live_bytes};

/// About what it costs, in steps, to look a call up and store its result.
const PRICE: i64 = 5;
/// What a call that is found costs beyond the one step that it saves in any case.
const LOOKUP_PRICE: i64 = 1;
/// For a call of this many steps, most of that price is too small to count.
const COSTLY_STEPS: u64 = 60;
const FIRST_CREDIT: i64 = 160;
const MOST_NEW_CREDIT: i64 = 3000;
const MOST_CREDIT: i64 = 30_000;
const FIRST_PAUSE: u32 = 256;

/// Everything is forgotten at this many results, or when this many more bytes are in use.
const MOST_RESULTS: usize = 100_000;
const MOST_BYTES: usize = 12 << 20;

/// Short lists and strings are compared by content. Longer ones must be the very same value.
const SHORT_LIST: usize = 4;
const SHORT_TEXT: usize = 200;
const LIST_DEPTH: u32 = 2;

#[derive(Default)]
pub struct Memo {
    /// By a hash of the body and its arguments.
    results: FxHashMap<u64, Remembered>,
    /// The bytes in use at which `results` is emptied.
    ceiling: usize,
    /// Counts the events after which the calls in progress cannot be remembered.
    unrepeatable: u64,
    /// Counts the functions that were made. Each equals only itself, so none may be given out twice.
    pub functions_made: u64,
}

struct Remembered {
    body: *const Body,
    arguments: Box<[Value]>,
    /// The `$` variables that the call read, as they were when it began.
    specials: Box<[(u32, Value)]>,
    result: Value,
    steps: u64,
    shapes: usize,
}

impl Memo {
    #[inline]
    pub fn note_unrepeatable(&mut self) {
        self.unrepeatable += 1;
    }

    /// For when top-level variables change, or a new run begins.
    pub fn forget_all(&mut self) {
        self.note_unrepeatable();
        self.forget_results();
    }

    pub fn forget_results(&mut self) {
        if !self.results.is_empty() {
            self.results = FxHashMap::default();
        }
        self.ceiling = live_bytes().saturating_add(MOST_BYTES);
    }
}

/// Adds a value to a hash. False for a shared cell, whose content may change, so that the call cannot be remembered.
fn hash(value: &Value, depth: u32, hasher: &mut FxHasher) -> bool {
    if let Some(number) = value.as_number() {
        // The bits of small numbers differ only at the top, which a multiplication does not spread downwards.
        hasher.write_u64(number.to_bits() ^ number.to_bits() >> 32);
    } else if !value.is_on_heap() {
        hasher.write_u8(value.as_bool().map_or(2, u8::from));
    } else if let Some(items) = value.as_stored_list() {
        if items.len() <= SHORT_LIST && depth > 0 {
            hasher.write_usize(items.len());
            return items.iter().all(|item| hash(item, depth - 1, hasher));
        }
        hasher.write_usize(items.as_ptr().addr());
    } else if let Some(text) = value.as_str() {
        if text.len() <= SHORT_TEXT { hasher.write(text.as_bytes()) } else { hasher.write_usize(text.as_ptr().addr()) }
    }
    value.as_cell().is_none()
}

/// Whether no program could tell the two apart. It may say no of values that are large.
pub fn is_same(a: &Value, b: &Value) -> bool {
    fn within(a: &Value, b: &Value, depth: u32) -> bool {
        a.is_identical(b)
            || match (a.as_stored_list(), b.as_stored_list()) {
                (Some(a), Some(b)) if depth > 0 && a.len() == b.len() && a.len() <= SHORT_LIST => {
                    a.iter().zip(b.iter()).all(|(a, b)| within(a, b, depth - 1))
                }
                _ => a.as_str().is_some_and(|text| Some(text) == b.as_str()),
            }
    }
    within(a, b, LIST_DEPTH)
}

impl<'p> Machine<'p> {
    /// Whether this call of `body` should go through [`Machine::call_memoized`].
    #[inline(always)]
    pub fn is_worth_remembering(body: &Body) -> bool {
        let waiting = body.memo_stats.calls_to_skip.get();
        body.memo_stats.calls_to_skip.set(waiting.saturating_sub(1));
        waiting == 0
    }

    /// The result of `run`, which evaluates `body` in the filled frame at `start` and drops that frame.
    #[inline(never)]
    pub fn call_memoized(
        &mut self,
        body: &'p Body,
        start: usize,
        run: impl FnOnce(&mut Self) -> Eval<Value>,
    ) -> Eval<Value> {
        let arguments = start..start + body.captures + body.bound;
        let mut hasher = FxHasher::default();
        hasher.write_usize(std::ptr::from_ref(body).addr());
        let can_remember = self.stack[arguments.clone()].iter().all(|value| hash(value, LIST_DEPTH, &mut hasher));
        let key = hasher.finish();
        if let Some(known) = self.memo.results.get(&key)
            && std::ptr::eq(known.body, body)
            && known.arguments.iter().zip(&self.stack[arguments.clone()]).all(|(a, b)| is_same(a, b))
            && known.specials.iter().all(|(index, value)| is_same(value, &self.specials.peek(*index)))
        {
            known.specials.iter().for_each(|(index, _)| self.specials.note_read(*index));
            let (result, steps, shapes) = (known.result.clone(), known.steps, known.shapes);
            add_savings(body, steps.min(MOST_CREDIT as u64) as i64 - LOOKUP_PRICE);
            self.pop_frames(start);
            self.charge_memoized_call(steps, shapes, self.program.routine(body.routine).location)?;
            return Ok(result);
        }
        add_savings(body, -PRICE);
        if !can_remember {
            return run(self);
        }
        let arguments: Box<[Value]> = self.stack[arguments].into();
        let events = |this: &Self| this.effects + this.memo.unrepeatable;
        let before = (events(self), self.memo.functions_made, self.budget.steps(), self.budget.shapes());
        let outer_reads = self.specials.begin_reads();
        let result = run(self)?;
        let reads = self.specials.end_reads(outer_reads);
        let may_hold_function =
            self.memo.functions_made != before.1 && result.is_on_heap() && !is_shape_or_text(&result);
        if events(self) != before.0 || may_hold_function {
            return Ok(result);
        }
        let (steps, shapes) = (self.budget.steps() - before.2, self.budget.shapes() - before.3);
        if steps >= COSTLY_STEPS {
            add_savings(body, PRICE - 1);
        }
        if self.memo.results.len() >= MOST_RESULTS || live_bytes() > self.memo.ceiling {
            self.memo.forget_results();
        }
        let specials = self.specials.values_of(reads);
        self.memo.results.insert(key, Remembered { body, arguments, specials, result: result.clone(), steps, shapes });
        Ok(result)
    }
}

fn is_shape_or_text(value: &Value) -> bool {
    value.as_shape().is_some() || value.as_text().is_some()
}

fn add_savings(body: &Body, steps: i64) {
    let memo_stats = &body.memo_stats;
    let mut balance = (memo_stats.balance.get() + steps).min(MOST_CREDIT);
    if balance < -FIRST_CREDIT {
        let pause = memo_stats.last_pause.get().saturating_mul(2).max(FIRST_PAUSE);
        memo_stats.last_pause.set(pause);
        memo_stats.calls_to_skip.set(pause);
        balance = i64::from(pause / 16).min(MOST_NEW_CREDIT) - FIRST_CREDIT / 2;
    }
    memo_stats.balance.set(balance);
}
