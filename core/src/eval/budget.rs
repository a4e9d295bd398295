//! Holds a run to its limits, at the cost of one counter on the hot paths.

use std::sync::atomic::Ordering;
use std::time::Instant;

use super::machine::Machine;
use super::outcome::{FailureKind, OF_MEMORY, Options};
use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::source::Location;
use crate::value::{Eval, List, Stop, live_bytes};

/// Steps between two checks of the clock and of memory.
const INTERVAL: i64 = 2048;

/// Stack that is kept free for the deepest expression, and for compiling a function at its first call.
const STACK_RESERVE: usize = 24 << 20;

/// Handling this many items in a built-in counts as one step.
const ITEMS_PER_STEP: usize = 32;

/// About what one node of the tree takes.
const SHAPE_BYTES: usize = 200;

pub struct Budget {
    /// Steps until the limits are next checked.
    fuel: i64,
    /// What `fuel` was at the last check.
    fuel_at_last_check: i64,
    pub depth: usize,
    most_depth: usize,
    /// The lowest address that the call stack may reach.
    stack_floor: usize,
    pub limits: Limits,
    steps: u64,
    shapes: usize,
    started: Instant,
    bytes_before: usize,
    /// Bytes held in messages.
    pub logged: usize,
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

impl Budget {
    pub fn new(limits: &Limits, options: &Options) -> Self {
        let limits = Limits {
            steps: options.steps.unwrap_or(limits.steps),
            memory: options.memory.unwrap_or(limits.memory),
            list_size: limits.list_size.min(List::MOST),
            ..limits.clone()
        };
        let room = stacker::remaining_stack().unwrap_or(crate::stack::ROOM).min(crate::stack::ROOM);
        Self {
            fuel: INTERVAL,
            fuel_at_last_check: INTERVAL,
            depth: 0,
            most_depth: limits.recursion,
            stack_floor: stack_address().saturating_sub(room.saturating_sub(STACK_RESERVE)),
            limits,
            steps: 0,
            shapes: 0,
            started: Instant::now(),
            bytes_before: live_bytes(),
            logged: 0,
        }
    }

    /// Makes the next step check whether the run may go on.
    pub fn check_limits_soon(&mut self) {
        self.steps = self.steps();
        (self.fuel, self.fuel_at_last_check) = (0, 0);
    }

    pub fn shapes(&self) -> usize {
        self.shapes
    }

    pub fn steps(&self) -> u64 {
        self.steps.saturating_add_signed(self.fuel_at_last_check - self.fuel)
    }
}

impl Machine<'_> {
    /// Counts one call or one round of a loop.
    #[inline(always)]
    pub fn step(&mut self, location: &Location) -> Eval<()> {
        self.budget.fuel -= 1;
        if self.budget.fuel < 0 { self.check_limits(*location, 0) } else { Ok(()) }
    }

    /// Counts the work of a call whose result was remembered.
    #[inline]
    pub fn charge_memoized_call(&mut self, steps: u64, shapes: usize, location: Location) -> Eval<()> {
        self.budget.steps = self.budget.steps.saturating_add(steps);
        self.budget.shapes = self.budget.shapes.saturating_add(shapes);
        if self.budget.shapes > self.budget.limits.tree_size {
            return Err(self.too_many_shapes(location));
        }
        if self.budget.steps > self.budget.limits.steps { self.check_limits(location, 0) } else { Ok(()) }
    }

    /// Counts a call that is not a tail call. The caller lowers `depth` when it returns.
    #[inline(always)]
    pub fn enter_call(&mut self, location: &Location) -> Eval<()> {
        self.budget.depth += 1;
        if self.budget.depth > self.budget.most_depth || stack_address() < self.budget.stack_floor {
            return Err(self.too_deep(*location));
        }
        self.step(location)
    }

    #[cold]
    fn too_deep(&mut self, location: Location) -> Stop {
        let error = Diagnostic::error(format!("Recursion detected: {} calls are in progress", self.budget.depth - 1));
        let error = match self.budget.depth > self.budget.most_depth {
            true => error.hint("if it does end, `--limit recursion=N` raises the limit"),
            false => error,
        };
        self.stop(FailureKind::Recursion, error, location)
    }

    #[cold]
    fn check_limits(&mut self, location: Location, wanted_bytes: usize) -> Eval<()> {
        if self.log.fatal.is_some() {
            return Err(Stop);
        }
        let budget = &mut self.budget;
        budget.steps = budget.steps();
        (budget.fuel, budget.fuel_at_last_check) = (INTERVAL, INTERVAL);
        let bytes = live_bytes().saturating_sub(budget.bytes_before)
            + budget.logged
            + budget.shapes * SHAPE_BYTES
            + wanted_bytes;
        let Limits { steps, memory, time, .. } = budget.limits;
        if bytes > memory {
            Err(self.exceeded(format!("the model needs more than {memory} {OF_MEMORY}"), "memory=BYTES", location))
        } else if budget.steps > steps {
            Err(self.exceeded(format!("the model takes more than {steps} steps"), "steps=N", location))
        } else if budget.started.elapsed() > time {
            Err(self.exceeded(format!("the model takes more than {} s", time.as_secs_f64()), "time=SECONDS", location))
        } else if self.options.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
            Err(self.stop(FailureKind::Limit, Diagnostic::error("the run was cancelled"), location))
        } else {
            Ok(())
        }
    }

    #[cold]
    pub fn exceeded(&mut self, title: String, limit: &str, location: Location) -> Stop {
        self.stop(
            FailureKind::Limit,
            Diagnostic::error(title).hint(format!("`--limit {limit}` raises the limit")),
            location,
        )
    }

    /// Allows a list of `size` items or a string of `size` bytes, and counts the work of making it.
    /// Even a small one is a step, or a built-in could make millions without a look at memory.
    #[inline]
    pub fn allow_size(&mut self, size: usize, location: &Location) -> Eval<()> {
        if size > self.budget.limits.list_size {
            return Err(self.too_long(*location));
        }
        self.budget.fuel -= (size / ITEMS_PER_STEP + 1) as i64;
        if self.budget.fuel < 0 { self.check_limits(*location, size) } else { Ok(()) }
    }

    #[cold]
    pub fn too_long(&mut self, location: Location) -> Stop {
        let title = format!("a list or string would have more than {} items", self.budget.limits.list_size);
        self.exceeded(title, "list-size=N", location)
    }

    pub fn allow_shape(&mut self, location: Location) -> Eval<()> {
        self.budget.shapes += 1;
        if self.budget.shapes > self.budget.limits.tree_size {
            Err(self.too_many_shapes(location))
        } else {
            self.step(&location)
        }
    }

    #[cold]
    pub fn too_many_shapes(&mut self, location: Location) -> Stop {
        self.exceeded(
            format!("the model has more than {} shapes", self.budget.limits.tree_size),
            "tree-size=N",
            location,
        )
    }
}
