//! `$` variables. Each has one current value, and a log remembers what every binding hid.

use crate::compile::program::FIXED_SPECIALS;
use crate::value::{Function, Special, Value};
use crate::version::{Behaviour, Feature, Version};

/// A set of `$` variables, with a bit for each number. The last bit stands for all further numbers.
pub type Reads = u128;

const LAST_BIT: u32 = Reads::BITS - 1;

pub struct Specials {
    values: Vec<Value>,
    /// The bindings in force, each with the value that it hid.
    log: Vec<Special>,
    serial: u32,
    /// No variable from this number up has been read.
    known: usize,
    /// Those that were read since [`Specials::begin_reads`].
    reads: Reads,
    /// While a library's variables are computed: where the caller's bindings end in `log`. Those variables are cached
    /// beyond the call, so they must not capture the bindings below this.
    pub floor: usize,
}

impl Specials {
    pub fn new(preview: bool, version: Version) -> Self {
        let has_camera = version.has(Behaviour::DefaultCamera);
        let (rotation, distance) = if has_camera { ([55.0, 0.0, 25.0], 140.0) } else { ([0.0; 3], 500.0) };
        let triple = |numbers: [f64; 3]| numbers.into_iter().collect::<Value>();
        let values: [Value; FIXED_SPECIALS.len()] = [
            0.0.into(),
            12.0.into(),
            2.0.into(),
            0.0.into(),
            preview.into(),
            triple([0.0; 3]),
            triple(rotation),
            distance.into(),
            22.5.into(),
            if version.enables(Feature::DiscretizationByError) { 0.0.into() } else { Value::UNSET },
        ];
        Self { values: values.into(), log: Vec::new(), serial: 0, known: 0, reads: 0, floor: 0 }
    }

    /// `UNSET` if nothing has bound it.
    #[inline]
    pub fn get(&mut self, index: u32) -> Value {
        self.note_read(index);
        self.peek(index)
    }

    #[inline]
    pub fn note_read(&mut self, index: u32) {
        self.reads |= 1 << index.min(LAST_BIT);
        self.known = self.known.max(index as usize + 1);
    }

    /// Starts to note which variables are read. [`Specials::end_reads`] must get the result.
    #[inline]
    pub fn begin_reads(&mut self) -> Reads {
        std::mem::take(&mut self.reads)
    }

    /// The variables that were read since the matching [`Specials::begin_reads`]. They count for the code around too.
    #[inline]
    pub fn end_reads(&mut self, outer: Reads) -> Reads {
        let inner = self.reads;
        self.reads |= outer;
        inner
    }

    /// The present values of some variables.
    pub fn values_of(&self, reads: Reads) -> Box<[(u32, Value)]> {
        if reads == 0 {
            return Box::default();
        }
        let all = 0..self.values.len().max(self.known) as u32;
        all.filter(|index| reads >> index.min(&LAST_BIT) & 1 == 1).map(|index| (index, self.peek(index))).collect()
    }

    /// Like [`Specials::get`], but not noted as a read.
    #[inline]
    pub fn peek(&self, index: u32) -> Value {
        self.values.get(index as usize).map_or(Value::UNSET, Value::clone)
    }

    /// Whether the program has set it.
    pub fn is_bound(&self, index: u32) -> bool {
        self.log.iter().any(|binding| binding.index == index)
    }

    /// The nearest binding that holds a function, even where another hides it.
    pub fn hidden_function(&self, index: u32) -> Option<Value> {
        let mut hidden = self.log.iter().rev().filter(|binding| binding.index == index).map(|binding| &binding.value);
        hidden.find(|value| value.as_function().is_some()).cloned()
    }

    pub fn bind(&mut self, index: u32, value: Value) {
        if self.values.len() <= index as usize {
            self.values.resize(index as usize + 1, Value::UNSET);
        }
        let hidden = std::mem::replace(&mut self.values[index as usize], value);
        self.serial = self.serial.wrapping_add(1);
        self.log.push(Special { index, serial: self.serial, value: hidden });
    }

    /// Binds again those of `bindings` that have ended.
    pub fn bind_all(&mut self, bindings: &[Special]) {
        let in_force = bindings.iter().zip(&self.log).take_while(|(then, now)| then.serial == now.serial).count();
        bindings[in_force..].iter().for_each(|binding| self.bind(binding.index, binding.value.clone()));
    }

    /// Undoes [`Specials::take_since`].
    pub fn restore(&mut self, bindings: Vec<Special>) {
        for mut binding in bindings {
            std::mem::swap(&mut self.values[binding.index as usize], &mut binding.value);
            self.log.push(binding);
        }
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
        for hidden in self.log.drain(mark..).rev() {
            self.values[hidden.index as usize] = hidden.value;
        }
    }

    /// Ends the bindings made since `mark`, and gives them for [`Specials::bind_all`].
    pub fn take_since(&mut self, mark: usize) -> Vec<Special> {
        let mut bindings = self.log.split_off(mark);
        for binding in bindings.iter_mut().rev() {
            std::mem::swap(&mut self.values[binding.index as usize], &mut binding.value);
        }
        bindings
    }

    /// Code that runs later, perhaps after the bindings around it have ended, together with those bindings.
    pub fn capture_for(&mut self, function: Function) -> Value {
        if self.log.len() <= self.floor {
            return function.into();
        }
        let bindings = self.take_since(self.floor);
        self.restore(bindings.clone());
        Function::WithSpecials { function: function.into(), specials: bindings.into() }.into()
    }
}
