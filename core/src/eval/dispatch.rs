//! Finds the function that evaluates each kind of code.
//!
//! The functions are called through a table, straight from the code around. With one `match` in
//! between, every expression would pay for a second call, and share one badly predicted jump.

use super::machine::Machine;
use crate::compile::code::{Code, FastBuiltin};
use crate::compile::warning::Missing;
use crate::value::{Eval, Value};

type Handler<'p> = fn(&mut Machine<'p>, &'p Code, usize) -> Eval<Value>;

/// By [`Code::kind`]. Each entry is looked up the first time that it is needed.
pub struct Handlers<'p>([Handler<'p>; 256]);

impl Default for Handlers<'_> {
    fn default() -> Self {
        Self(
            [|machine, code, base| {
                machine.handlers.0[usize::from(code.kind())] = handler(code);
                machine.dispatch(code, base)
            }; 256],
        )
    }
}

impl<'p> Machine<'p> {
    /// Evaluates code for its value, in the frame at `base`.
    #[inline(always)]
    pub fn eval(&mut self, code: &'p Code, base: usize) -> Eval<Value> {
        match code {
            Code::Local(slot) => Ok(self.slot(base, *slot).clone()),
            Code::Const(value) => Ok(value.clone()),
            _ => self.dispatch(code, base),
        }
    }

    /// The same, for code that is seldom a variable or a constant.
    #[inline(always)]
    pub fn dispatch(&mut self, code: &'p Code, base: usize) -> Eval<Value> {
        self.handlers.0[usize::from(code.kind())](self, code, base)
    }
}

/// Turns each arm of what looks like a `match` into a function of its own.
macro_rules! handler_of {
    ($code:ident, $machine:ident, $base:ident; $($pattern:pat => $action:expr,)*) => {
        match $code {$(
            $pattern => |$machine, code, $base| match code {
                $pattern => $action,
                _ => unreachable!("a handler gets only its own kind of code"),
            },
        )*}
    };
}

#[allow(unused_variables, reason = "each pattern is also used just to choose its handler")]
fn handler<'p>(code: &Code) -> Handler<'p> {
    handler_of! { code, machine, base;
        Code::Const(value) => Ok(value.clone()),
        Code::Local(slot) => Ok(machine.slot(base, *slot).clone()),
        Code::Move(slot, last) => {
            let slot = machine.slot_mut(base, *slot);
            Ok(if last.get() { slot.take() } else { slot.clone() })
        },
        Code::Shared(slot) => machine.shared(*slot, base),
        Code::EarlyRead(early_read) => machine.early_read(early_read, base),
        Code::Global(read) => match machine.globals.get(read.index as usize) {
            Some(value) if !value.is_unset() => Ok(value.clone()),
            _ => machine.unset_global(read),
        },
        Code::Special(read) => machine.special(read),
        Code::ModuleDepth(read) => machine.module_depth(read),
        Code::Unknown(call) => machine.unknown(Missing::Function, call),
        Code::Warn(warn) => machine.warned(warn, base),
        Code::Fail(error) => machine.failed(error),
        Code::Covered(region, inner) => machine.covered(*region, inner, base),
        Code::EarlyShape(early) => machine.early_shape(early, base),
        Code::Once(once) => machine.once(once, base),

        Code::Not(unary) => machine.not(unary, base),
        Code::Unary(unary) => machine.unary(unary, base),
        Code::Add(pair) => machine.arithmetic(pair, base, |a, b| (a + b).into()),
        Code::Subtract(pair) => machine.arithmetic(pair, base, |a, b| (a - b).into()),
        Code::Multiply(pair) => machine.arithmetic(pair, base, |a, b| (a * b).into()),
        Code::Divide(pair) => machine.arithmetic(pair, base, |a, b| (a / b).into()),
        Code::Less(pair) => machine.arithmetic(pair, base, |a, b| (a < b).into()),
        Code::LessEqual(pair) => machine.arithmetic(pair, base, |a, b| (a <= b).into()),
        Code::Greater(pair) => machine.arithmetic(pair, base, |a, b| (a > b).into()),
        Code::GreaterEqual(pair) => machine.arithmetic(pair, base, |a, b| (a >= b).into()),
        Code::Equal(pair) => machine.equality::<true>(pair, base),
        Code::NotEqual(pair) => machine.equality::<false>(pair, base),
        Code::Binary(pair) => machine.binary(pair, base),
        Code::And(pair) => machine.logic::<false>(pair, base),
        Code::Or(pair) => machine.logic::<true>(pair, base),
        Code::If(parts) => machine.choose(parts, base),

        Code::Index(index) => machine.index(index, base),
        Code::Select(select) => machine.select(select, base),
        Code::Member(member) => machine.member(member, base),
        Code::Defined(parts) => machine.defined(parts, base),
        Code::List(list) => machine.list(list, base),
        Code::Comprehension(list) => machine.comprehension(list, base),
        Code::Append(append) => machine.append(append, base),
        Code::Record(fields) => machine.record(fields, base),
        Code::Range(range) => machine.range(range, base),

        Code::Let(scope) => machine.let_value(scope, base),
        Code::Scoped(scoped) => machine.scoped_value(scoped, base),
        Code::Do(parts) => machine.do_value(parts, base),
        Code::Assert(assert) => machine.asserted(assert, base),
        Code::Echo(echo) => machine.echoed(echo, base),

        Code::Function(literal) => machine.closure(literal, base),
        Code::Call(call) => machine.call_value(call, base),
        Code::Builtin(call) => machine.builtin(call, base),
        Code::Len(call) => machine.fast_builtin(FastBuiltin::Len, call, base),
        Code::IsUndef(call) => machine.fast_builtin(FastBuiltin::IsUndef, call, base),
        Code::IsList(call) => machine.fast_builtin(FastBuiltin::IsList, call, base),
        Code::IsNum(call) => machine.fast_builtin(FastBuiltin::IsNum, call, base),
        Code::FastBuiltin(fast_builtin, call) => machine.fast_builtin(*fast_builtin, call, base),
        Code::ExtendingBuiltin(call) => machine.extending_builtin(call, base),
        Code::WhileNumbers(call) => machine.builtin_of_numbers(call, base),
        Code::File(path) => machine.file(&path.0, path.1, base),

        Code::Block(block) => machine.object(block, base, None),
        code @ Code::Modified(..) => machine.shape_value(code, base),
        Code::Children(children) => machine.children_value(children, base),
        Code::ChildCount(slot) => machine.child_count(*slot, base),
    }
}
