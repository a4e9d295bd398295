//! Finds the reads after which a variable is dead, and lets them move its value.
//!
//! A list that is moved into `concat` has one owner and grows in place, which makes recursion with
//! an accumulator linear.

use super::code::{Argument, Call, Code, Items, Rank, Slot, Target};
use super::parts::{Part, callee_parts};

/// One bit for each slot from the floor up. Slots outside that span are never moved.
type Live = u128;

/// Marks the last reads of the slots from `floor` up.
pub fn mark(code: &Code, floor: Slot) {
    Liveness { floor }.before(Part::Code(code), 0);
}

pub fn mark_items(items: &Items, floor: Slot) {
    Liveness { floor }.before(Part::Items(items), 0);
}

struct Liveness {
    floor: Slot,
}

impl Liveness {
    fn bit(&self, slot: Slot) -> Live {
        u32::try_from(slot - self.floor).ok().and_then(|offset| Live::checked_shl(1, offset)).unwrap_or(0)
    }

    /// The slots below `limit` that a part reads.
    fn reads(&self, part: Part<'_>, limit: Slot) -> Live {
        let mut live = 0;
        part.reads(&mut |slot| live |= if slot < limit { self.bit(slot) } else { 0 });
        live
    }

    /// The slots that are live before a part runs, given those that are live `after`.
    fn before(&self, part: Part<'_>, after: Live) -> Live {
        match part {
            Part::Read(slot) | Part::Code(&Code::Local(slot)) => after | self.bit(slot),
            Part::Code(Code::Const(_)) => after,
            Part::Write(Target::Local(slot)) => after & !self.bit(slot),
            Part::Code(Code::Move(slot, last)) => {
                last.set(self.bit(*slot) & !after != 0);
                after | self.bit(*slot)
            }
            Part::Code(Code::If(parts)) => {
                self.branches(&parts[0], [Part::Code(&parts[1]), Part::Code(&parts[2])], after)
            }
            Part::Items(Items::If(parts)) => {
                self.branches(&parts.0, [Part::Items(&parts.1), Part::Items(&parts.2)], after)
            }
            // A block's definitions run in any order, and were marked as they were compiled.
            Part::Code(Code::Scoped(_)) | Part::Items(Items::Scoped(_)) => after | self.reads(part, Slot::MAX),
            Part::Items(Items::For(each)) => {
                let around = after | self.reads(Part::Items(&each.body), each.floor);
                self.before(Part::Items(&each.body), around);
                self.before(Part::Code(&each.source), around)
            }
            Part::Items(Items::While(rounds)) => {
                let around = after | self.reads(part, rounds.floor);
                let mut parts = Vec::new();
                part.parts(&mut |inner| parts.push(inner));
                // The loop may end after its condition, so what is live around it is live there too.
                let round = parts[1..].iter().rev().fold(around, |live, &inner| self.before(inner, live));
                self.before(parts[0], round | around)
            }
            Part::Call(call) => self.call(call, after),
            _ => self.in_order(after, |visit| part.parts(visit)),
        }
    }

    fn in_order<'c>(&self, after: Live, parts: impl FnOnce(&mut dyn FnMut(Part<'c>))) -> Live {
        let mut all = Vec::new();
        parts(&mut |part| all.push(part));
        all.into_iter().rev().fold(after, |live, part| self.before(part, live))
    }

    fn branches(&self, condition: &Code, [then, otherwise]: [Part<'_>; 2], after: Live) -> Live {
        self.before(Part::Code(condition), self.before(then, after) | self.before(otherwise, after))
    }

    fn call(&self, call: &Call, after: Live) -> Live {
        let mut live = call.then.as_ref().map_or(after, |then| self.call(then, after));
        for rank in [Rank::Variable, Rank::Appends, Rank::Effects, Rank::Plain] {
            let group = || call.args.iter().filter(|argument| argument.rank == rank);
            // Arguments of one rank run in an order that depends on the callee.
            if group().nth(1).is_some() {
                let mut seen = 0;
                for reads in group().map(|argument| self.argument_reads(argument)) {
                    live |= seen & reads;
                    seen |= reads;
                }
            }
            live = group().fold(live, |live, argument| self.before(Part::Code(&argument.value), live));
        }
        self.in_order(live, |visit| callee_parts(&call.callee, visit))
    }

    fn argument_reads(&self, argument: &Argument) -> Live {
        match argument.value {
            Code::Call(_) => argument.reads().iter().fold(0, |live, &slot| live | self.bit(slot)),
            ref value => self.reads(Part::Code(value), argument.footprint.floor),
        }
    }
}
