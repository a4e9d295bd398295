//! Runs generators and statements.

use super::machine::Machine;
use super::outcome::FailureKind;
use super::sink::{Sink, TOO_MANY_IN_LIST};
use crate::builtins;
use crate::compile::code::{Code, For, Items, Target, While};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::stack;
use crate::value::{Eval, Record, Steps, Value, View};

/// What a loop goes through.
enum Sequence {
    Numbers(Steps),
    /// A value that has items.
    Items(Value),
}

/// A record's fields as `[#name, value]` pairs.
fn pairs(record: &Record) -> Value {
    record.in_order().map(|(name, value)| Value::from_iter([Value::symbol(name), value.clone()])).collect()
}

impl<'p> Machine<'p> {
    #[inline(always)]
    pub fn generate<S: Sink<'p> + ?Sized>(&mut self, items: &'p Items, base: usize, sink: &mut S) -> Eval<()> {
        match items {
            Items::One(code) => sink.item(self, code, base),
            _ => self.generate_any(items, base, sink),
        }
    }

    fn generate_any<S: Sink<'p> + ?Sized>(&mut self, items: &'p Items, base: usize, sink: &mut S) -> Eval<()> {
        match items {
            Items::One(code) => sink.item(self, code, base),
            Items::Many(all) => {
                for inner in all {
                    if sink.is_full() {
                        break;
                    }
                    self.generate(inner, base, sink)?;
                }
                Ok(())
            }
            Items::If(parts) => match if self.test(&parts.0, base)? { &parts.1 } else { &parts.2 } {
                Items::Many(none) if none.is_empty() => Ok(()),
                branch => self.generate(branch, base, sink),
            },
            Items::Let(scope) => {
                let mark = self.specials.mark();
                self.bind_let(scope, base)?;
                self.generate(&scope.body, base, sink)?;
                self.specials.unwind(mark);
                Ok(())
            }
            Items::For(each) => self.for_each(each, base, sink),
            Items::Assign(assign) => self.assign(assign, base),
            Items::Run(code) => self.eval(code, base).map(drop),
            Items::While(rounds) => self.rounds(rounds, base, sink),
            Items::Each(code, levels, location) => self.each(code, *levels, *location, base, sink),
            Items::Spread(code, in_record, location) => {
                let value = self.eval(code, base)?;
                self.spread(&value, *in_record, *location, sink)
            }
            Items::Scoped(scoped) => {
                let mark = self.specials.mark();
                self.define(&scoped.scope, base, None)?;
                self.generate_any(&scoped.body, base, sink)?;
                self.specials.unwind(mark);
                Ok(())
            }
        }
    }

    /// A list gives its items, a string its characters, `undef` nothing, and anything else itself.
    #[inline(always)]
    fn sequence(&mut self, value: Value, range_limit: u64) -> Sequence {
        if value.as_stored_list().is_some() { Sequence::Items(value) } else { self.other_sequence(value, range_limit) }
    }

    #[inline(never)]
    fn other_sequence(&mut self, value: Value, range_limit: u64) -> Sequence {
        if let Some(steps) = value.as_steps() {
            return Sequence::Numbers(Steps::counted(steps.first, steps.step, steps.count));
        }
        Sequence::Items(match value.view() {
            View::Range(range) => return Sequence::Numbers(self.old_items(range, range_limit)),
            View::Text(text) => text.as_str().chars().map(Value::letter).collect(),
            View::Record(record) if record.made_at().is_some() => {
                builtins::note_object_use(self, record, "`each` takes it as one item");
                Value::from_iter([value.clone()])
            }
            View::Record(record) if record.items.is_none() => pairs(record),
            View::List(_) | View::Record(_) | View::Undef => value,
            _ => Value::from_iter([value]),
        })
    }

    #[inline(never)]
    fn for_each<S: Sink<'p> + ?Sized>(&mut self, each: &'p For, base: usize, sink: &mut S) -> Eval<()> {
        let range_limit = if each.skips_long_ranges { sink.range_limit() } else { TOO_MANY_IN_LIST };
        let sequence = match &each.source {
            Code::Range(code) => match self.bounds(code, base)? {
                Some(range) if code.old => Sequence::Numbers(self.old_items(&range, range_limit)),
                Some(range) => Sequence::Numbers(range.steps()),
                None => return Ok(()),
            },
            source => {
                let mut value = self.eval(source, base)?;
                if value.as_stored_list().is_none() {
                    self.here = each.location;
                    value = builtins::object_keys(self, &value).or_else(|| value.group_items()).unwrap_or(value);
                }
                self.sequence(value, range_limit)
            }
        };
        let (steps, items) = match &sequence {
            Sequence::Numbers(steps) => (Some(steps), &[][..]),
            Sequence::Items(value) => (None, value.as_list().unwrap_or_default()),
        };
        let count = steps.map_or(items.len() as u64, |steps| steps.count);
        if gives_one(&each.body) {
            sink.expect(self, count)?;
        }
        if let Target::Shared(slot) = each.target {
            self.new_cells(&[slot], base);
        }
        let mark = self.specials.mark();
        for index in 0..count {
            let item = match steps {
                Some(steps) => steps.item(index).into(),
                None => items[index as usize].clone(),
            };
            self.step(&each.location)?;
            self.bind(each.target, base, item);
            self.generate(&each.body, base, sink)?;
            self.specials.unwind(mark);
            if sink.is_full() {
                break;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn rounds<S: Sink<'p> + ?Sized>(&mut self, rounds: &'p While, base: usize, sink: &mut S) -> Eval<()> {
        let limits = &self.budget.limits;
        let most = if rounds.updates.is_some() { limits.tail_calls } else { limits.rounds };
        let mut count = 0;
        while !sink.is_full() && self.test(&rounds.condition, base)? {
            self.step(&rounds.location)?;
            self.generate(&rounds.body, base, sink)?;
            if count == most {
                return Err(match rounds.updates {
                    Some(_) => {
                        let error = Diagnostic::error("for loop counter exceeded limit");
                        let error = error.hint("if it does end, `--limit tail-calls=N` raises the limit");
                        self.stop(FailureKind::Recursion, error, rounds.location)
                    }
                    None => {
                        self.exceeded(format!("a `while` loop ran more than {most} times"), "rounds=N", rounds.location)
                    }
                });
            }
            count += 1;
            for (target, code) in rounds.updates.as_deref().unwrap_or_default() {
                let value = self.eval(code, base)?;
                self.bind(*target, base, value);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn each<S: Sink<'p> + ?Sized>(
        &mut self,
        code: &'p Code,
        levels: u32,
        location: Location,
        base: usize,
        mut sink: &mut S,
    ) -> Eval<()> {
        if let (Code::Children(children), 1) = (code, levels) {
            return self.emit_children(children, base, &mut sink);
        }
        let value = self.eval(code, base)?;
        self.emit_nested_items(value, levels, location, sink)
    }

    /// Gives the items that are `levels` deep in a value.
    pub fn emit_nested_items<S: Sink<'p> + ?Sized>(
        &mut self,
        value: Value,
        levels: u32,
        location: Location,
        sink: &mut S,
    ) -> Eval<()> {
        match self.sequence(value, sink.range_limit()) {
            Sequence::Items(value) if levels == 1 => sink.values(self, value.as_list().unwrap_or_default()),
            Sequence::Items(value) => value.as_list().unwrap_or_default().iter().try_for_each(|item| {
                self.step(&location)?;
                stack::descend(|| self.emit_nested_items(item.clone(), levels - 1, location, sink))
            }),
            Sequence::Numbers(steps) => {
                sink.expect(self, steps.count)?;
                steps.iter().try_for_each(|number| {
                    self.step(&location)?;
                    sink.value(self, number.into())
                })
            }
        }
    }

    /// `...value`. An object gives its fields to a record, and to a list if it has no shapes.
    pub fn spread<S: Sink<'p> + ?Sized>(
        &mut self,
        value: &Value,
        in_record: bool,
        location: Location,
        sink: &mut S,
    ) -> Eval<()> {
        let fields =
            value.as_record().filter(|record| in_record || record.items.as_ref().is_none_or(|items| items.is_empty()));
        self.emit_nested_items(fields.map_or_else(|| value.clone(), pairs), 1, location, sink)
    }
}

/// Whether a loop's body gives exactly one item each round.
#[inline(always)]
fn gives_one(body: &Items) -> bool {
    match body {
        Items::Let(scope) => matches!(scope.body, Items::One(_)),
        _ => matches!(body, Items::One(_)),
    }
}
