//! Which of its arguments a built-in function evaluates in 2021.01.
//!
//! That shows when one echoes, asserts or draws random numbers.

use crate::builtins::BuiltinFunction;

impl BuiltinFunction {
    /// How many of the `given` arguments run. OpenSCAD counts them before it evaluates any.
    pub fn evaluates(&self, given: usize) -> usize {
        let (least, most) = match self.name {
            _ if self.dialect_only || !self.params.is_empty() || self.needs.is_some() => return given,
            "min" | "max" | "str" | "chr" | "concat" => return given,
            "search" if given >= 2 => return given.min(4),
            "version_num" => return given.min(1),
            "search" | "version" => return 0,
            "rands" => (3, 4),
            "log" => (1, 2),
            "atan2" | "pow" | "lookup" | "cross" => (2, 2),
            _ => (1, 1),
        };
        if (least..=most).contains(&given) { given } else { 0 }
    }

    /// Whether the arguments after one that is not a number never run.
    pub fn stops_at_non_number(&self) -> bool {
        matches!(self.name, "min" | "max" | "log" | "rands" | "lookup")
    }
}
