//! Makes ranges.

use super::machine::Machine;
use super::outcome::ReversedRanges;
use crate::compile::code::{self, Code};
use crate::evidence::Assumption;
use crate::number;
use crate::value::{Eval, Range, Steps, Value};
use crate::version::Behaviour;

/// A shorter `[a..b]` is made as an ordinary list, which every fast path knows.
const LAZY_FROM: u64 = 32;

fn written(numbers: &[f64]) -> String {
    let mut text = String::new();
    for &part in numbers {
        text.push(if text.is_empty() { '[' } else { ':' });
        number::push(&mut text, part);
    }
    text + "]"
}

impl<'p> Machine<'p> {
    #[inline(never)]
    pub fn range(&mut self, code: &'p code::Range, base: usize) -> Eval<Value> {
        Ok(match self.bounds(code, base)? {
            None => Value::UNDEF,
            Some(range) if code.old => range.into(),
            Some(range) => match range.steps() {
                steps if steps.count < LAZY_FROM => steps.iter().collect(),
                steps => steps.into(),
            },
        })
    }

    /// `None` as soon as a part is not a number: OpenSCAD does not evaluate the rest.
    #[inline]
    pub fn bounds(&mut self, code: &'p code::Range, base: usize) -> Eval<Option<Range>> {
        let Some(begin) = self.eval(&code.first, base)?.as_number() else {
            return self.invalid_range(code, Some(base));
        };
        let (mut step, mut later) = (1.0, code.step.as_ref());
        if let Some(second) = later.take_if(|_| code.by_second) {
            let Some(second) = self.eval(second, base)?.as_number() else { return Ok(None) };
            step = second - begin;
        }
        let Some(end) = self.eval(&code.last, base)?.as_number() else { return self.invalid_range(code, None) };
        if let Some(later) = later {
            let Some(number) = self.eval(later, base)?.as_number() else { return self.invalid_range(code, None) };
            step = number;
        }
        let range = Range { begin, step, end, origin: code.location };
        Ok(Some(if code.old && (end < begin || step < 0.0) { self.reversed_range(code, range) } else { range }))
    }

    /// `before_end` is the frame, if the range's end has not been evaluated.
    #[cold]
    fn invalid_range(&mut self, code: &'p code::Range, before_end: Option<usize>) -> Eval<Option<Range>> {
        if code.version.has(Behaviour::WarnsOfBadRanges) {
            before_end.map(|base| self.eval(&code.last, base)).transpose()?;
            self.warning("Unable to convert this to a range: a part is not a number".to_owned(), code.location);
        }
        Ok(None)
    }

    #[inline(never)]
    fn reversed_range(&mut self, code: &code::Range, range: Range) -> Range {
        let Range { begin, step, end, origin } = range;
        let is_literal =
            [&code.first, &code.last].into_iter().chain(&code.step).all(|part| matches!(part, Code::Const(_)));
        if code.step.is_none() {
            self.program.note_version_site(Behaviour::SwapsBackwardRanges, origin);
        }
        let swaps =
            code.version.has(Behaviour::SwapsBackwardRanges) && self.options.reversed_ranges == ReversedRanges::Swap;
        if code.step.is_none() && swaps {
            let text = "Using ranges of the form [begin:end] with begin value greater than the end value is deprecated";
            self.deprecation(text, origin);
            let values =
                || format!("{} runs backwards, so OpenSCAD counts {}", written(&[begin, end]), written(&[end, begin]));
            self.note_broken_assumption(Assumption::PlainRange, origin, values);
            return Range { begin: end, end: begin, ..range };
        }
        if is_literal && step > 0.0 {
            self.warning("begin is greater than the end, but step is positive".to_owned(), origin);
        } else if is_literal && step < 0.0 && begin < end {
            self.warning("begin is smaller than the end, but step is negative".to_owned(), origin);
        }
        range
    }

    /// The items of an old range, or none where OpenSCAD finds too many to loop over.
    #[inline]
    pub fn old_items(&mut self, range: &Range, range_limit: u64) -> Steps {
        let steps = range.steps();
        if steps.count < range_limit && range.step != 0.0 { steps } else { self.skip_long_range(range, steps.count) }
    }

    #[cold]
    fn skip_long_range(&mut self, range: &Range, count: u64) -> Steps {
        if count > 0 || range.begin < range.end {
            let shown = if count == 0 { u32::MAX } else { u32::try_from(count).unwrap_or(u32::MAX) };
            self.warning(format!("Bad range parameter in for statement: too many elements ({shown})"), range.origin);
        }
        if count > 0 {
            self.program.note_version_site(Behaviour::SkipsLongLoops, range.origin);
            let values = || {
                format!("{} has so many items that OpenSCAD skips it", written(&[range.begin, range.step, range.end]))
            };
            self.note_broken_assumption(Assumption::PlainRange, range.origin, values);
        }
        Steps::counted(0.0, 1.0, 0)
    }
}
