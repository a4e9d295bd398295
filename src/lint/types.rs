//! The type of an expression, where its form shows that.

use super::context::Context;
use crate::bindings::{Binding, BindingKind, Target};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Function, Modifier, UnaryOp};

/// How many expressions are looked at to answer one question. This ends cycles, and keeps the whole work linear.
const MOST_STEPS: u32 = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Number,
    /// A string, a boolean or a range.
    OtherData,
    /// A list whose items are lists, such as points.
    ListOfLists,
    /// A list whose items are numbers.
    Vector,
    /// A list of anything else.
    List,
    Record,
    /// The value of a block: a group of shapes, with the block's definitions as fields.
    Object,
    /// A finished shape, which has no fields and takes no children.
    Shape,
    /// A call that waits for its children.
    TakesChildren,
    Function,
}

impl Type {
    /// Whether it is a shape or makes one when it is placed.
    pub fn is_shape(self) -> bool {
        matches!(self, Self::Object | Self::Shape | Self::TakesChildren)
    }

    pub fn is_data(self) -> bool {
        matches!(self, Self::Number | Self::OtherData | Self::ListOfLists | Self::Vector | Self::List)
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::OtherData => "a plain value",
            Self::ListOfLists | Self::Vector | Self::List => "a list",
            Self::Record => "a record",
            Self::Object => "an object",
            Self::Shape | Self::TakesChildren => "a shape",
            Self::Function => "a function",
        }
    }
}

impl<'a> Context<'a> {
    /// `None` if only a run could tell.
    pub fn type_of(&self, expression: &'a Expr) -> Option<Type> {
        Inference { cx: self, steps: 0 }.type_of(expression)
    }

    /// The expression that gives this one its value, through any variables of this file.
    pub fn defining_expression(&self, expression: &'a Expr) -> &'a Expr {
        let next = |expression: &&'a Expr| self.value_of(self.binding(expression)?).map(Expr::bare);
        std::iter::successors(Some(expression.bare()), next).take(MOST_STEPS as usize).last().unwrap_or(expression)
    }

    /// Whether a module of OpenSCAD might look at its children. Its text tells, without decoding its body.
    pub fn may_use_children(module: &Binding) -> bool {
        let text = module.file.source.slice(module.statement);
        text.contains("child") || text.contains("include")
    }
}

struct Inference<'c, 'a> {
    cx: &'c Context<'a>,
    steps: u32,
}

impl<'a> Inference<'_, 'a> {
    fn type_of(&mut self, expression: &'a Expr) -> Option<Type> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return None;
        }
        match &expression.kind {
            ExprKind::Number(_) => Some(Type::Number),
            ExprKind::String(_) | ExprKind::Bool(_) | ExprKind::Range(_) => Some(Type::OtherData),
            ExprKind::List(items) => Some(items.first().and_then(|first| self.list(first)).unwrap_or(Type::List)),
            ExprKind::Record(_) => Some(Type::Record),
            ExprKind::Block(_) => Some(Type::Object),
            ExprKind::Function(function) => Some(self.of_function(function)),
            ExprKind::Paren(inner) | ExprKind::Let(_, inner) | ExprKind::Do(_, inner) => self.type_of(inner),
            ExprKind::Unary(UnaryOp::Negate | UnaryOp::Plus, operand) => {
                self.type_of(operand).filter(|it| it.is_data())
            }
            ExprKind::Modified(modifier, shape) if *modifier != Modifier::Disable => {
                self.type_of(shape).filter(|ty| matches!(ty, Type::Object | Type::Shape)).and(Some(Type::Shape))
            }
            ExprKind::Binary(op, left, right) => {
                use BinaryOp::*;
                let is_arithmetic = matches!(op, Add | Subtract | Multiply | Divide | Remainder | Power);
                (is_arithmetic && self.type_of(left)? == Type::Number && self.type_of(right)? == Type::Number)
                    .then_some(Type::Number)
            }
            ExprKind::Ternary(_, then, otherwise) | ExprKind::If(_, then, Some(otherwise)) => {
                self.type_of(then).filter(|&ty| self.type_of(otherwise) == Some(ty))
            }
            ExprKind::Name(_) | ExprKind::FunctionName(_) => self.of_name(expression),
            ExprKind::Call(callee, _) | ExprKind::Apply(callee, ..) => self.of_call(callee),
            _ => None,
        }
    }

    /// The type of a list, going by its first item.
    fn list(&mut self, mut first: &'a Expr) -> Option<Type> {
        while let ExprKind::For(_, body) = &first.kind {
            first = body;
        }
        match self.type_of(first)? {
            Type::Number => Some(Type::Vector),
            Type::Vector | Type::ListOfLists | Type::List => Some(Type::ListOfLists),
            _ => None,
        }
    }

    fn of_function(&self, function: &Function) -> Type {
        if self.cx.is_dialect() && function.takes_only_children() { Type::TakesChildren } else { Type::Function }
    }

    fn of_name(&mut self, name: &'a Expr) -> Option<Type> {
        let (_, reference) = self.cx.name(name).filter(|(_, reference)| !reference.is_early)?;
        match reference.meant() {
            Target::Constant => Some(Type::Number),
            Target::Function(_) | Target::Shape(_) => Some(Type::Function),
            Target::Binding(binding) => match binding.function() {
                Some(function) if binding.kind == BindingKind::Literal => Some(self.of_function(function)),
                _ if binding.kind.is_callable() => Some(Type::Function),
                _ => self.type_of(self.cx.value_of(binding)?),
            },
            _ => None,
        }
    }

    /// The type of what a call gives.
    fn of_call(&mut self, callee: &'a Expr) -> Option<Type> {
        let of_module = |takes_children| Some(if takes_children { Type::TakesChildren } else { Type::Shape });
        match self.cx.name(callee).map(|(_, reference)| reference.meant()) {
            // With `import-function`, this gives data as well.
            Some(Target::Shape(shape)) if shape.name == "import" => None,
            Some(Target::Shape(shape)) => of_module(shape.takes_children),
            Some(Target::Binding(binding)) if binding.kind == BindingKind::Module => {
                // Its variables are fields of its result, as they would be of its translation's.
                Some(if Context::may_use_children(binding) { Type::TakesChildren } else { Type::Object })
            }
            Some(Target::Binding(binding)) if binding.kind == BindingKind::Literal => {
                let body = binding.function()?.body.bare();
                match &body.kind {
                    ExprKind::Block(_) => Some(Type::Object),
                    ExprKind::Function(function) => Some(self.of_function(function)),
                    // The names of another file are not resolved here.
                    _ => self.type_of(Some(body).filter(|_| binding.file.id == self.cx.file.id)?),
                }
            }
            _ => match self.type_of(callee)? {
                Type::Object => Some(Type::Object),
                Type::TakesChildren if self.is_builtin_call(callee) => Some(Type::Shape),
                Type::TakesChildren => Some(Type::Object).filter(|_| self.returns_block(callee)),
                _ => None,
            },
        }
    }

    fn called(&self, call: &'a Expr) -> Option<&'a Target> {
        let (ExprKind::Call(callee, _) | ExprKind::Apply(callee, ..)) = &self.cx.defining_expression(call).kind else {
            return None;
        };
        Some(&self.cx.name(callee)?.1.target)
    }

    fn is_builtin_call(&self, call: &'a Expr) -> bool {
        matches!(self.called(call), Some(Target::Shape(_)))
    }

    /// Whether a call that waits is of a module whose body is a block.
    fn returns_block(&self, call: &'a Expr) -> bool {
        self.called(call).and_then(Target::binding).is_some_and(|module| {
            let body = module.function().and_then(|function| function.curried_body());
            module.kind == BindingKind::Module
                || body.is_some_and(|body| matches!(body.bare().kind, ExprKind::Block(_)))
        })
    }
}
