//! Operators, indices and fields. Each keeps its text unless the dialect's rules could give another result.

use super::Lowerer;
use super::text::{Code, Precedence, quoted};
use crate::bindings::BindingKind;
use crate::build::analysis::{Kinds, Meaning, Risk, Strictness, Type};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Ident, UnaryOp};
use crate::version::Behaviour;

/// The operator that one with a dot applies to each item.
fn of_items(op: BinaryOp) -> Option<&'static str> {
    use BinaryOp::*;
    matches!(
        op,
        EachEqual | EachNotEqual | EachLess | EachLessEqual | EachGreater | EachGreaterEqual | EachAnd | EachOr
    )
    .then(|| op.symbol().trim_end_matches('.'))
}

/// Whether it is a number, as far as the types can prove.
fn is_number(value: &Type) -> bool {
    value.is(Kinds::NUMBER | Kinds::UNDEF)
}

impl Lowerer<'_> {
    pub(super) fn unary(&mut self, whole: &Expr, op: UnaryOp, operand: &Expr) -> Code {
        let helper = match op {
            UnaryOp::Not if self.types.of(operand).contains(Kinds::SHAPES | Kinds::OBJECT | Kinds::TAKES_CHILDREN) => {
                "not"
            }
            UnaryOp::BitNot if !self.has(Behaviour::BitwiseOperators) => "bit_not",
            UnaryOp::EachNot => "each_not",
            _ => {
                let operand = self.operand(operand, Precedence::Prefix);
                return Code { text: self.spliced(whole.span, [operand]), precedence: Precedence::Prefix };
            }
        };
        Code::helper(helper, &[&self.value(operand).text])
    }

    pub(super) fn binary(&mut self, whole: &Expr, op: BinaryOp, left: &Expr, right: &Expr) -> Code {
        let (a, b) = (self.types.of(left), self.types.of(right));
        if let Some(symbol) = of_items(op) {
            let (left, right) = (self.value(left).text, self.value(right).text);
            return Code::helper("itemwise", &[&format!("function(x, y) x {symbol} y"), &left, &right]);
        } else if let Some(helper) = self.helper_for(whole, op, &a, &b) {
            let call = Code::helper(helper, &[&self.value(left).text, &self.value(right).text]);
            let is_negated = op == BinaryOp::NotEqual;
            return if is_negated {
                Code { text: format!("!{}", call.text), precedence: Precedence::Prefix }
            } else {
                call
            };
        }
        let [precedence, on_left, on_right] = Precedence::of(op);
        let (first, second) = (self.operand(left, on_left).1, self.operand(right, on_right).1);
        let symbol = match op {
            BinaryOp::EachMultiply | BinaryOp::TensorProduct => {
                self.with_tokens_replaced(left.span.end, right.span.start, &[(op.symbol(), "*")])
            }
            _ => self.between(left.span.end, right.span.start).to_owned(),
        };
        Code { text: first + &symbol + &second, precedence }
    }

    fn helper_for(&self, whole: &Expr, op: BinaryOp, a: &Type, b: &Type) -> Option<&'static str> {
        use BinaryOp::*;
        let both_lists = a.risk(Kinds::LIST).min(b.risk(Kinds::LIST));
        let numeric = |side: &Type| side.risk(Kinds::LIST | Kinds::NUMBER);
        let any_list = a.risk(Kinds::LIST).min(numeric(b)).max(b.risk(Kinds::LIST).min(numeric(a)));
        // Lists of different lengths are an error in the dialect, and OpenSCAD drops the extra items.
        let unequal = if self.strictness(whole.span) == Strictness::Strict { both_lists } else { Risk::None };
        let (name, risk) = match op {
            Add => ("add", a.broadcast_risk(b).max(unequal)),
            Subtract => ("subtract", a.broadcast_risk(b).max(unequal)),
            Divide => ("divide", both_lists),
            Remainder => ("remainder", any_list),
            Power => ("pow", any_list),
            EachMultiply => return (!is_number(a) && !is_number(b)).then_some("times"),
            TensorProduct => return (!is_number(a) || !is_number(b)).then_some("dot"),
            BitAnd | BitOr => {
                return (!self.has(Behaviour::BitwiseOperators)).then_some(if op == BitAnd {
                    "bit_and"
                } else {
                    "bit_or"
                });
            }
            Equal | NotEqual => {
                let records = Kinds::OBJECT | Kinds::RECORD;
                return (a.contains(records)
                    && b.contains(records)
                    && (a.contains(Kinds::OBJECT) || b.contains(Kinds::OBJECT)))
                .then_some("equal");
            }
            _ => return None,
        };
        self.needs_helper(whole, risk).then_some(name)
    }

    pub(super) fn index(&mut self, whole: &Expr, target: &Expr, axes: &[Expr]) -> Code {
        let is_children = self.children_index(whole).is_some();
        let sequence = match is_children {
            true => {
                self.require_children_as_values(target);
                Code::primary("children")
            }
            false => self.value(target),
        };
        let [axis] = axes else {
            let axes: Vec<String> = axes.iter().map(|axis| format!("[{}]", self.axis(axis, true))).collect();
            return Code::helper("select", &[&sequence.text, &format!("[{}]", axes.join(", "))]);
        };
        if matches!(&axis.kind, ExprKind::Range(range) if range.second.is_none()) {
            return Code::helper(
                if is_children { "child_slice" } else { "slice" },
                &[&sequence.text, &self.axis(axis, false)],
            );
        }
        let (of_target, of_index, index) = (self.types.of(target), self.types.of(axis), self.value(axis).text);
        let may_be_field = of_target.risk(Kinds::RECORD).min(of_index.risk(Kinds::STRING | Kinds::SYMBOL));
        // In migrated code, `a[b]` with two unknown operands is taken for an item of a list.
        let may_be_field = if self.strictness(whole.span) >= Strictness::Dialect { may_be_field } else { Risk::None };
        let is_one_index = of_index.is(Kinds::NUMBER | Kinds::STRING | Kinds::SYMBOL | Kinds::UNDEF);
        if is_children {
            Code::helper("child", &[&sequence.text, &index])
        } else if of_target.is(Kinds::RECORD) && of_index.is(Kinds::STRING) {
            Code::helper("field", &[&sequence.text, &index])
        } else if of_target.has(Kinds::TAGGED) && (self.is_legacy || is_one_index) {
            Code::helper("item", &[&sequence.text, &index])
        } else if of_target.has(Kinds::TAGGED) || self.needs_helper(whole, of_index.risk(Kinds::LIST).max(may_be_field))
        {
            Code::helper("index", &[&sequence.text, &index])
        } else {
            let opening = self.with_tokens_replaced(target.span.end, axis.span.start, &[(".", "")]);
            let has_own_brackets = !opening.contains('[');
            let closing = self.between(axis.span.end, whole.span.end);
            let target = sequence.into_operand(Precedence::Postfix);
            Code::primary(if has_own_brackets {
                format!("{target}[{index}]")
            } else {
                format!("{target}{opening}{index}{closing}")
            })
        }
    }

    /// An index, or the first, last and step of a slice. `[]` stands for an end that is left out.
    fn axis(&mut self, axis: &Expr, always_with_step: bool) -> String {
        match &axis.kind {
            ExprKind::Range(range) if range.second.is_none() => {
                let mut part = |part: &Option<Expr>| part.as_ref().map(|part| self.value(part).text);
                let ends = [&range.first, &range.last].map(|end| part(end).unwrap_or_else(|| "[]".to_owned()));
                let step = part(&range.step).or_else(|| always_with_step.then(|| "1".to_owned()));
                ends.into_iter().chain(step).collect::<Vec<_>>().join(", ")
            }
            _ => self.value(axis).text,
        }
    }

    pub(super) fn member(&mut self, whole: &Expr, target: &Expr, field: &Ident) -> Code {
        let of_target = self.types.of(target);
        let is_part = matches!(field.name.as_str(), "x" | "y" | "z" | "begin" | "step" | "end");
        // In 2021.01 nothing but a record has any other field, so a library that reads one of a parameter is given records.
        let is_parameter = matches!(self.program.named(self.file.id, target), Some((_, Meaning::Variable(it))) if it.kind == BindingKind::Parameter);
        let expects_record = is_parameter && !is_part && !self.version.is_snapshot();
        let is_swizzle =
            !is_part && self.has(Behaviour::Swizzles) && field.name.chars().all(|it| "xyzwrgba".contains(it));
        let may_be_record = expects_record || (self.strictness(whole.span) >= Strictness::Dialect && !is_swizzle);
        if of_target.has(Kinds::TAGGED) || (of_target.has(Kinds::UNKNOWN) && may_be_record) {
            return Code::helper("field", &[&self.value(target).text, &quoted(&field.name)]);
        }
        let target = self.operand(target, Precedence::Postfix);
        Code::primary(self.spliced(whole.span, [target, (field.span, field.name.to_string())]))
    }
}
