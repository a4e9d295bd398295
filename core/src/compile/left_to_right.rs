//! Makes code run in the order in which it is written, as in a snapshot, where the evaluator would use another.
//!
//! Values wait in spare slots, so that code whose order cannot be seen pays nothing.

use super::code::{Code, Let, Slot, Target};
use super::matching::MatchedArguments;
use super::scope::{Compiler, is_special};
use crate::syntax::ast::{Arg, Expr, Name};
use crate::version::Behaviour;

/// The arguments of a call, each in a slot of its own.
pub struct EvaluatedArguments {
    pub matched: MatchedArguments,
    slots: Vec<Slot>,
}

impl EvaluatedArguments {
    pub fn read(&self, param: Name) -> Option<Code> {
        self.matched.argument_for(param).map(|index| Code::Local(self.slots[index]))
    }
}

impl Compiler<'_> {
    /// Compiles an operator, whose right side the evaluator runs first.
    pub fn operands<Right>(
        &mut self,
        left: &Expr,
        right: impl FnOnce(&mut Self) -> Right,
        combine: impl FnOnce(&mut Self, Code, Right) -> Code,
    ) -> Code {
        let before = self.effects;
        let left = self.expression(left);
        let is_in_order = self.effects == before || matches!(left, Code::Children(_));
        if is_in_order || self.origin.version.has(Behaviour::OperandsRightToLeft) {
            let right = right(self);
            return combine(self, left, right);
        }
        let (mark, between) = (self.mark(), self.effects);
        let slot = self.new_slot();
        let right = right(self);
        self.release(mark);
        if self.effects == between {
            return combine(self, left, right);
        }
        let body = combine(self, Code::Local(slot), right);
        Code::Let(Box::new(Let { shared: Box::default(), bindings: Box::new([(Target::Local(slot), left)]), body }))
    }

    /// Compiles `body` to run after all of `args`, and with those that are `$` variables bound if `binds_specials`.
    pub fn after_arguments(
        &mut self,
        args: &[Arg],
        params: &[Name],
        binds_specials: bool,
        body: impl FnOnce(&mut Self, &EvaluatedArguments) -> Code,
    ) -> Code {
        let mark = self.mark();
        let slots: Vec<Slot> = args.iter().map(|_| self.new_slot()).collect();
        let mut bindings: Vec<(Target, Code)> =
            args.iter().zip(&slots).map(|(arg, &slot)| (Target::Local(slot), self.expression(&arg.value))).collect();
        let names: Vec<Option<Name>> = args.iter().map(|arg| arg.name.map(|ident| ident.name)).collect();
        let matched = MatchedArguments::new(&names, params, params.len(), self.origin.version);
        for &(name, index) in matched.pairs.iter().filter(|(name, _)| binds_specials && is_special(*name)) {
            bindings.push((Target::Special(self.program.special(name)), Code::Local(slots[index])));
        }
        let body = body(self, &EvaluatedArguments { matched, slots });
        Code::Let(Box::new(Let { shared: self.release(mark), bindings: bindings.into(), body }))
    }
}
