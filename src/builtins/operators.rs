//! Operators on values.

use super::{Host, Rules};
use crate::syntax::ast::{BinaryOp, Name, UnaryOp};
use crate::value::{Eval, Value};

/// `==`
pub fn equal(_a: &Value, _b: &Value) -> bool {
    todo!()
}

/// The same value, for the check: like `==`, but NaN is the same as NaN.
pub fn same(_a: &Value, _b: &Value) -> bool {
    todo!()
}

/// The result where both rules agree and nothing is warned about, as for numbers in lists of one shape.
pub fn regular(_op: BinaryOp, _a: &Value, _b: &Value) -> Option<Value> {
    todo!()
}

/// Any operator but `&&` and `||`.
pub fn binary(_host: &mut dyn Host, _op: BinaryOp, _rules: Rules, _a: &Value, _b: &Value) -> Eval<Value> {
    todo!()
}

pub fn unary(_host: &mut dyn Host, _op: UnaryOp, _rules: Rules, _a: &Value) -> Eval<Value> {
    todo!()
}

/// One axis of an index.
#[derive(Clone, Debug)]
pub enum Selector {
    Value(Value),
    /// `first..last by step`; an end that is left out is `None`.
    Slice {
        first: Option<Value>,
        last: Option<Value>,
        step: Value,
    },
}

/// `target[index]`
pub fn index(_host: &mut dyn Host, _rules: Rules, _target: &Value, _index: &Value) -> Eval<Value> {
    todo!()
}

/// `target[i, a..b]`
pub fn select(_host: &mut dyn Host, _target: &Value, _axes: &[Selector]) -> Eval<Value> {
    todo!()
}

/// The indices that a slice takes from a sequence of `length` items; `None` if a part is not a number.
pub fn slice_indices(
    _first: Option<&Value>,
    _last: Option<&Value>,
    _step: &Value,
    _length: u64,
) -> Option<crate::value::Steps> {
    todo!()
}

/// `target.name`
pub fn member(_host: &mut dyn Host, _target: &Value, _name: Name) -> Eval<Value> {
    todo!()
}

/// `target[path[0]][path[1]]… := new`, in place where nothing is shared. A symbol or string names a field.
pub fn assign(_host: &mut dyn Host, _target: &mut Value, _path: &[Value], _new: Value) -> Eval<()> {
    todo!()
}
