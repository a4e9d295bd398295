//! `$` variables. Each has one current value, and a log remembers what every binding hid.

use crate::compile::program::FIXED_SPECIALS;
use crate::value::Value;

pub struct Specials {
    values: Vec<Value>,
    log: Vec<(u32, Value)>,
    /// While a library's variables are computed: which of these they read.
    pub reads: Option<Vec<u32>>,
}

impl Specials {
    pub fn new(preview: bool) -> Self {
        let triple = |numbers: [f64; 3]| numbers.into_iter().collect::<Value>();
        let values: [Value; FIXED_SPECIALS.len()] = [
            0.0.into(),
            12.0.into(),
            2.0.into(),
            0.0.into(),
            preview.into(),
            triple([0.0; 3]),
            triple([0.0; 3]),
            500.0.into(),
            22.5.into(),
        ];
        Self { values: values.into(), log: Vec::new(), reads: None }
    }

    /// `UNSET` if nothing has bound it.
    #[inline]
    pub fn get(&mut self, index: u32) -> Value {
        if let Some(reads) = &mut self.reads
            && !reads.contains(&index)
        {
            reads.push(index);
        }
        self.values.get(index as usize).map_or(Value::UNSET, Value::clone)
    }

    pub fn bind(&mut self, index: u32, value: Value) {
        if self.values.len() <= index as usize {
            self.values.resize(index as usize + 1, Value::UNSET);
        }
        let hidden = std::mem::replace(&mut self.values[index as usize], value);
        self.log.push((index, hidden));
    }

    pub fn bind_all(&mut self, bindings: &[(u32, Value)]) {
        bindings.iter().for_each(|(index, value)| self.bind(*index, value.clone()));
    }

    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    /// Ends the bindings made since `mark`.
    #[inline(always)]
    pub fn unwind(&mut self, mark: usize) {
        if self.log.len() > mark {
            self.unwind_some(mark);
        }
    }

    #[inline(never)]
    fn unwind_some(&mut self, mark: usize) {
        for (index, hidden) in self.log.drain(mark..).rev() {
            self.values[index as usize] = hidden;
        }
    }

    /// Ends the bindings made since `mark`, and gives them for [`Specials::bind_all`].
    pub fn lift(&mut self, mark: usize) -> Vec<(u32, Value)> {
        let restore =
            |(index, hidden): (u32, Value)| (index, std::mem::replace(&mut self.values[index as usize], hidden));
        let mut bindings: Vec<(u32, Value)> = self.log.drain(mark..).rev().map(restore).collect();
        bindings.reverse();
        bindings
    }
}
