//! Children: code that is handed over unevaluated, with the variables it reads, and runs at each use.

use std::rc::Rc;

use super::machine::Machine;
use super::sink::{Count, Pick, Shapes, Sink, TOO_MANY_IN_STATEMENT, Values};
use super::watch::shown;
use crate::builtins::operators::{self, Selector};
use crate::compile::code::{Argument, Block, Children, Code, Footprint, Slot};
use crate::source::Location;
use crate::value::{Eval, Function, Node, Record, Steps, Value, View};
use crate::version::Behaviour;

#[derive(Clone, Copy)]
pub enum Deferrable<'p> {
    Children(&'p Argument),
    Block(&'p Block),
}

impl<'p> Deferrable<'p> {
    fn needs(self) -> (&'p Footprint, &'p [Slot]) {
        match self {
            Self::Children(argument) => (&argument.footprint, argument.reads()),
            Self::Block(block) => (&block.footprint, block.reads()),
        }
    }
}

/// Which of the children an index names.
enum Selection {
    All,
    One(f64),
    Several(Vec<f64>),
    Invalid,
}

/// How many children an argument is, if that is known without running anything.
fn fixed_count(argument: &Argument) -> Option<usize> {
    match &argument.value {
        _ if argument.one_child => Some(1),
        Code::List(list) => Some(list.items.len()),
        Code::Comprehension(list) => list.items.fixed_count(),
        Code::Block(block) => block.items.fixed_count(),
        _ => None,
    }
}

impl<'p> Machine<'p> {
    fn capture_slots(&mut self, code: Deferrable<'p>, base: usize) -> (u32, Box<[Value]>) {
        let (footprint, reads) = code.needs();
        let id = *footprint.id.get_or_init(|| {
            self.deferred.push(code);
            self.deferred.len() as u32 - 1
        });
        (id, reads.iter().map(|&slot| self.slot(base, slot).clone()).collect())
    }

    pub fn defer(&mut self, argument: &'p Argument, base: usize) -> Value {
        match &argument.value {
            Code::Children(all) if all.selector.is_none() && !argument.one_child => self.slot(base, all.slot).clone(),
            _ => {
                let (code, values) = self.capture_slots(Deferrable::Children(argument), base);
                self.memo.functions_made += 1;
                Function::Deferred { code, values, overrides: None }.into()
            }
        }
    }

    pub fn defer_block(&mut self, block: &'p Block, base: usize) -> (u32, Box<[Value]>) {
        self.capture_slots(Deferrable::Block(block), base)
    }

    /// Runs `work` in a copy of the frame that deferred code came from.
    fn run_deferred<T>(
        &mut self,
        code: Deferrable<'p>,
        values: &[Value],
        location: Location,
        work: impl FnOnce(&mut Self, usize) -> Eval<T>,
    ) -> Eval<T> {
        let (footprint, reads) = code.needs();
        let start = self.top;
        self.enter_call(&location)?;
        let below = reads.first().map_or(0, |&lowest| lowest.min(0).unsigned_abs() as usize);
        let base = self.push_frame(below, footprint.ceiling as usize);
        reads.iter().zip(values).for_each(|(&slot, value)| *self.slot_mut(base, slot) = value.clone());
        let result = work(self, base)?;
        self.pop_frames(start);
        self.budget.depth -= 1;
        Ok(result)
    }

    /// Evaluates an argument out of its turn, on a copy of the variables that it might otherwise empty.
    pub fn evaluate_out_of_turn(&mut self, argument: &'p Argument, base: usize, location: Location) -> Eval<Value> {
        let code = Deferrable::Children(argument);
        let (_, values) = self.capture_slots(code, base);
        self.run_deferred(code, &values, location, |this, base| this.eval(&argument.value, base))
    }

    /// Evaluates a block again, with some definitions replaced.
    pub fn reevaluate_block(
        &mut self,
        deferred_block: &Value,
        replacements: Record,
        location: Location,
    ) -> Eval<Value> {
        if let Some(Function::WithSpecials { function, specials }) = deferred_block.as_function() {
            let mark = self.specials.mark();
            self.specials.bind_all(specials);
            let object = self.reevaluate_block(function, replacements, location)?;
            self.specials.unwind(mark);
            return Ok(object);
        }
        let Some(Function::Deferred { code, values, overrides }) = deferred_block.as_function() else {
            return Ok(Value::UNDEF);
        };
        let code @ Deferrable::Block(block) = self.deferred[*code as usize] else { return Ok(Value::UNDEF) };
        let all = overrides.iter().flat_map(|earlier| earlier.fields()).chain(replacements.fields()).cloned().collect();
        self.run_deferred(code, values, location, |this, base| this.object(block, base, Some(all)))
    }

    fn deferred_children<'v>(&self, holder: &'v Value) -> Option<(&'p Argument, &'v [Value])> {
        let Some(Function::Deferred { code, values, .. }) = holder.as_function() else { return None };
        let Deferrable::Children(argument) = self.deferred[*code as usize] else { return None };
        Some((argument, values))
    }

    /// Gives each child that a `children` parameter holds to `sink`.
    pub fn all_children(&mut self, holder: &Value, location: Location, sink: &mut dyn Sink<'p>) -> Eval<()> {
        match self.deferred_children(holder) {
            Some((argument, values)) => {
                self.run_deferred(Deferrable::Children(argument), values, location, |this, base| {
                    this.emit_argument(argument, base, location, sink)
                })
            }
            None => self.emit_value(holder.clone(), location, sink),
        }
    }

    /// Gives each child that an argument stands for to `sink`.
    pub fn emit_argument(
        &mut self,
        argument: &'p Argument,
        base: usize,
        location: Location,
        sink: &mut dyn Sink<'p>,
    ) -> Eval<()> {
        let mut code = &argument.value;
        while let (Code::If(parts), false) = (code, argument.one_child) {
            code = &parts[if self.test(&parts[0], base)? { 1 } else { 2 }];
        }
        match code {
            _ if argument.one_child => sink.item(self, code, base),
            Code::Modified(..) | Code::Not(_) => sink.item(self, code, base),
            Code::List(list) => list.items.iter().try_for_each(|item| sink.item(self, item, base)),
            Code::Comprehension(list) => self.generate(&list.items, base, sink),
            Code::Block(block) => {
                let mark = self.specials.mark();
                self.define(&block.scope, base, None)?;
                self.generate(&block.items, base, sink)?;
                self.specials.unwind(mark);
                Ok(())
            }
            Code::Children(children) => self.emit_children(children, base, sink),
            code => {
                let value = self.eval(code, base)?;
                self.emit_value(value, location, sink)
            }
        }
    }

    fn emit_value(&mut self, value: Value, location: Location, sink: &mut dyn Sink<'p>) -> Eval<()> {
        let value = self.apply_to_no_children(value, location)?;
        match value.as_list() {
            Some(items) => sink.values(self, items),
            None if value.is_undef() => Ok(()),
            None => sink.value(self, value),
        }
    }

    /// `children` or a part of it, item by item.
    pub fn emit_children(&mut self, children: &'p Children, base: usize, sink: &mut dyn Sink<'p>) -> Eval<()> {
        let holder = self.slot(base, children.slot).clone();
        match self.selection(children, &holder, base)? {
            Selection::One(index) => {
                let child = self.collected(&holder, Selection::One(index), children.location)?;
                self.emit_value(child, children.location, sink)
            }
            selection => self.selected(&holder, selection, children.location, sink).map(drop),
        }
    }

    fn count(&mut self, holder: &Value, location: Location) -> Eval<u64> {
        if let Some(count) = self.deferred_children(holder).and_then(|(argument, _)| fixed_count(argument)) {
            return Ok(count as u64);
        }
        let mut count = Count(0);
        self.all_children(holder, location, &mut count)?;
        Ok(count.0)
    }

    #[inline(never)]
    pub fn child_count(&mut self, slot: Slot, base: usize) -> Eval<Value> {
        let holder = self.slot(base, slot).clone();
        Ok((self.count(&holder, self.here)? as f64).into())
    }

    fn selection(&mut self, children: &'p Children, holder: &Value, base: usize) -> Eval<Selection> {
        let Some(axis) = &children.selector else { return Ok(Selection::All) };
        let index = match self.selector(axis, base)? {
            Selector::Value(index) => index,
            Selector::Slice { first, last, step } => {
                let count = self.count(holder, children.location)?;
                let indices = match [first.as_ref(), Some(&step), last.as_ref()].map(|part| part?.as_number()) {
                    [Some(first), Some(0.0), Some(last)] if first >= last => Some(Steps::counted(0.0, 1.0, 0)),
                    [_, Some(0.0), _] => None,
                    // A child's index is truncated, so one just outside the children may still pick one.
                    [Some(first), Some(step), Some(last)] if first.fract() != 0.0 || step.fract() != 0.0 => {
                        Some(Steps::new(first, step, last)).filter(|steps| steps.count < TOO_MANY_IN_STATEMENT)
                    }
                    _ => operators::slice_indices(first.as_ref(), last.as_ref(), &step, count),
                };
                return Ok(indices.map_or(Selection::Invalid, |indices| Selection::Several(indices.iter().collect())));
            }
        };
        Ok(match index.view() {
            View::Number(index) => Selection::One(index),
            _ if children.is_old_child && children.version.has(Behaviour::ChildrenTakesAnyFirstArgument) => {
                Selection::One(0.0)
            }
            _ if children.is_old_child => {
                self.bad_selector(&index, children.location);
                Selection::Invalid
            }
            View::Range(range) => match self.old_items(range, TOO_MANY_IN_STATEMENT) {
                skipped if skipped.count < range.steps().count || (range.step == 0.0 && range.begin < range.end) => {
                    Selection::Invalid
                }
                steps => Selection::Several(steps.iter().collect()),
            },
            View::List(items) => {
                let numbers: Vec<f64> = items.iter().filter_map(Value::as_number).collect();
                if numbers.len() < items.len() {
                    self.bad_selector(&index, children.location);
                }
                Selection::Several(numbers)
            }
            _ => {
                self.bad_selector(&index, children.location);
                Selection::Invalid
            }
        })
    }

    fn bad_selector(&mut self, index: &Value, location: Location) {
        let text =
            format!("Bad parameter type ({}) for children, only accept: empty, number, vector, range", shown(index));
        self.warning(text, location);
    }

    /// Gives the selected children to `sink`. False if the selection is invalid, or is of one child that is not there.
    fn selected(
        &mut self,
        holder: &Value,
        selection: Selection,
        location: Location,
        sink: &mut dyn Sink<'p>,
    ) -> Eval<bool> {
        let indices = match selection {
            Selection::All => return self.all_children(holder, location, sink).map(|()| true),
            Selection::One(index) => return self.pick(holder, index, location, sink),
            Selection::Several(indices) => indices,
            Selection::Invalid => return Ok(false),
        };
        let Some((argument, values, block)) = self.block_with_definitions(holder) else {
            return indices
                .into_iter()
                .try_for_each(|index| self.pick(holder, index, location, sink).map(drop))
                .map(|()| true);
        };
        self.run_deferred(Deferrable::Children(argument), values, location, |this, base| {
            let mark = this.specials.mark();
            this.define(&block.scope, base, None)?;
            for index in indices {
                this.pick_from(index, location, sink, |this, pick| this.generate(&block.items, base, pick))?;
            }
            this.specials.unwind(mark);
            Ok(true)
        })
    }

    /// Children whose definitions run once for each selection, however many that takes, as in a snapshot.
    fn block_with_definitions<'v>(&self, holder: &'v Value) -> Option<(&'p Argument, &'v [Value], &'p Block)> {
        let (argument, values) = self.deferred_children(holder)?;
        let Code::Block(block) = &argument.value else { return None };
        let runs_at_each_use = || !self.program.version_at(block.location).has(Behaviour::ChildAssignmentsRunFirst);
        (!block.scope.definitions.is_empty() && runs_at_each_use()).then_some((argument, values, &**block))
    }

    /// Gives one child to `sink`, and says whether there is such a child.
    fn pick(&mut self, holder: &Value, index: f64, location: Location, sink: &mut dyn Sink<'p>) -> Eval<bool> {
        if let Some((argument, values)) = self.deferred_children(holder)
            && let (Code::List(list), false) = (&argument.value, argument.one_child)
            && let Some(child) = list.items.get(index as usize).filter(|_| index > -1.0)
        {
            let place = |this: &mut Self, base| sink.item(this, child, base).map(|()| true);
            return self.run_deferred(Deferrable::Children(argument), values, location, place);
        }
        let count = self.block_with_definitions(holder).and_then(|(argument, ..)| fixed_count(argument));
        self.pick_from(index, location, sink, |this, pick| match count {
            // No definition runs for a child that is not there.
            Some(count) if pick.index >= count as u64 => {
                pick.seen = count as u64;
                Ok(())
            }
            _ => this.all_children(holder, location, pick),
        })
    }

    /// The same, among the children that `all` gives.
    fn pick_from(
        &mut self,
        index: f64,
        location: Location,
        sink: &mut dyn Sink<'p>,
        all: impl FnOnce(&mut Self, &mut Pick<'_, 'p>) -> Eval<()>,
    ) -> Eval<bool> {
        let index = index.trunc();
        if index < 0.0 || index.is_nan() {
            self.warning(format!("Negative children index ({index}) not allowed"), location);
            return Ok(false);
        }
        let mut pick = Pick { index: index as u64, seen: 0, to: sink };
        all(self, &mut pick)?;
        if !pick.is_full() {
            self.warning(format!("Children index ({index}) out of bounds ({} children)", pick.seen), location);
        }
        Ok(pick.is_full())
    }

    fn collected(&mut self, holder: &Value, selection: Selection, location: Location) -> Eval<Value> {
        let single = matches!(selection, Selection::One(_) | Selection::Invalid);
        let mut values = Values::new(location);
        self.selected(holder, selection, location, &mut values)?;
        let list = values.finish();
        Ok(if single { list.first().cloned().unwrap_or_default() } else { list.into() })
    }

    #[inline(never)]
    pub fn children_value(&mut self, children: &'p Children, base: usize) -> Eval<Value> {
        let holder = self.slot(base, children.slot).clone();
        let selection = self.selection(children, &holder, base)?;
        match (&selection, self.deferred_children(&holder)) {
            // A parameter that was given one value is that value, whether or not it is a list.
            (Selection::All, Some((argument, values))) if !argument.one_child && is_plain_value(&argument.value) => {
                let code = Deferrable::Children(argument);
                self.run_deferred(code, values, children.location, |this, base| this.eval(&argument.value, base))
            }
            _ => self.collected(&holder, selection, children.location),
        }
    }

    /// The children as one shape, and whether that is a single child picked by number.
    pub fn children_shape(&mut self, children: &'p Children, base: usize) -> Eval<(Option<Rc<Node>>, bool)> {
        let holder = self.slot(base, children.slot).clone();
        let selection = self.selection(children, &holder, base)?;
        let single = matches!(selection, Selection::One(_) | Selection::Invalid);
        let mut shapes = Shapes::new(children.location);
        let exists = self.selected(&holder, selection, children.location, &mut shapes)?;
        if single && exists && shapes.nodes.first().is_none_or(|child| child.modifiers.background) {
            self.program.note_version_site(Behaviour::IndexedChildIsBare, children.location);
        }
        let is_bare = single && (!exists || children.version.has(Behaviour::IndexedChildIsBare));
        Ok((if is_bare { shapes.nodes.pop() } else { Some(self.group(shapes)?) }, single))
    }
}

/// Whether code is none of the forms whose items are handed over one by one.
fn is_plain_value(code: &Code) -> bool {
    !matches!(code, Code::List(_) | Code::Comprehension(_) | Code::Block(_) | Code::Children(_))
}
