//! Expressions as OpenSCAD prints them. A translation prints as its original would.

use std::sync::Arc;

use super::ast::{
    ApplyForm, Arg, Args, BinaryOp, Expr, ExprKind, Function, Modifier, Name, Range, Stmt, StmtKind, UnaryOp,
};
use super::idiom;
use crate::{number, stack};

/// A function literal that a program may echo.
#[derive(Debug)]
pub struct Printable {
    pub function: Arc<Function>,
    /// For the dialect, each renamed function that it calls, with the old name. `None` for OpenSCAD.
    pub renames: Option<Vec<(Name, Name)>>,
    /// For each `include` in it, by its path, the text of the file's items.
    pub included: Vec<(String, String)>,
}

impl Printable {
    pub fn print(&self) -> String {
        let mut printer = Printer { out: String::new(), renames: self.renames.as_deref(), included: &self.included };
        printer.function(&self.function);
        printer.out
    }
}

/// An expression as OpenSCAD quotes it in a failed `assert`.
pub fn print_expression(expression: &Expr) -> String {
    let mut printer = Printer { out: String::new(), renames: None, included: &[] };
    printer.expression(expression);
    printer.out
}

/// The items of a file that is included in a function, as they show in that function.
pub fn print_items(items: &[Expr], is_dialect: bool) -> String {
    let mut printer = Printer { out: String::new(), renames: is_dialect.then_some(&[]), included: &[] };
    printer.expressions(items, ", ");
    printer.out
}

struct Printer<'a> {
    out: String,
    /// `Some` for the dialect, where what the translator adds is left out.
    renames: Option<&'a [(Name, Name)]>,
    included: &'a [(String, String)],
}

fn is_generator(expression: &Expr) -> bool {
    match &expression.bare().kind {
        ExprKind::For(..) | ExprKind::CFor(_) | ExprKind::If(..) | ExprKind::Each(_) => true,
        ExprKind::Let(_, body) => is_generator(body),
        _ => false,
    }
}

impl Printer<'_> {
    /// The expression without what OpenSCAD's tree has no node for: parentheses, a plus sign, and a translation's idioms.
    fn unwrapped<'e>(&self, mut expression: &'e Expr) -> &'e Expr {
        loop {
            expression = match (&expression.kind, self.renames.and_then(|_| idiom::original(expression))) {
                (ExprKind::Paren(inner) | ExprKind::Unary(UnaryOp::Plus, inner), _) => inner,
                (_, Some(original)) => original,
                _ => return expression,
            };
        }
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    fn separated<T>(&mut self, items: &[T], separator: &str, print: impl Fn(&mut Self, &T)) -> &mut Self {
        for (position, item) in items.iter().enumerate() {
            print(self.text(if position > 0 { separator } else { "" }), item);
        }
        self
    }

    fn expressions(&mut self, items: &[Expr], separator: &str) -> &mut Self {
        self.separated(items, separator, |this, item| _ = this.expression(item))
    }

    fn function(&mut self, function: &Function) -> &mut Self {
        self.text("function(").separated(&function.params.items, ", ", |this, param| {
            this.text(&param.name.name).optional(" = ", param.default.as_ref());
        });
        self.text(") ").expression(&function.body)
    }

    fn argument(&mut self, arg: &Arg) -> &mut Self {
        if let Some(ident) = arg.name {
            self.text(&ident.name).text(" = ");
        }
        self.expression(&arg.value)
    }

    fn arguments(&mut self, args: &Args) -> &mut Self {
        self.separated(&args.items, ", ", |this, arg| _ = this.argument(arg))
    }

    fn optional(&mut self, before: &str, expression: Option<&Expr>) -> &mut Self {
        match expression {
            Some(expression) => self.text(before).expression(expression),
            None => self,
        }
    }

    fn enclosed(&mut self, before: &str, expression: &Expr) -> &mut Self {
        self.text(before).text("(").expression(expression).text(")")
    }

    fn infix(&mut self, left: &Expr, symbol: &str, right: &Expr) -> &mut Self {
        self.text("(").expression(left).text(" ").text(symbol).text(" ").expression(right).text(")")
    }

    fn expression(&mut self, expression: &Expr) -> &mut Self {
        let expression = self.unwrapped(expression);
        if self.renames.is_some() && idiom::is_child_count(expression) {
            return self.text("$children");
        }
        stack::descend(|| _ = self.kind(&expression.kind));
        self
    }

    fn kind(&mut self, kind: &ExprKind) -> &mut Self {
        use ExprKind::*;
        match kind {
            Undef => self.text("undef"),
            Bool(value) => self.text(if *value { "true" } else { "false" }),
            Number(value) => {
                number::push(&mut self.out, *value);
                self
            }
            String(text) => self.string(text),
            Name(ident) | FunctionName(ident) => self.text(&ident.name),
            Paren(inner) => self.expression(inner),
            List(items) => self.text("[").expressions(items, ", ").text("]"),
            OldRange(range) => {
                self.text("[").expression(&range.begin).optional(" : ", range.step.as_ref());
                self.text(" : ").expression(&range.end).text("]")
            }
            Range(range) => self.range(range),
            Unary(operator, operand) => self.text(operator.symbol()).expression(operand),
            Binary(BinaryOp::ShiftLeft, left, right) => self.enclosed_pair("shl", left, right),
            Binary(BinaryOp::ShiftRight, left, right) => self.enclosed_pair("shr", left, right),
            Binary(operator, left, right) => self.infix(left, operator.symbol(), right),
            Ternary(condition, then, otherwise) => {
                self.text("(").expression(condition).text(" ? ").expression(then);
                self.text(" : ").expression(otherwise).text(")")
            }
            Call(callee, args) => self.callee(callee).text("(").arguments(args).text(")"),
            Index(target, indices) => self.expression(target).text("[").expressions(indices, ", ").text("]"),
            Member(target, member) => self.expression(target).text(".").text(&member.name),
            Function(function) => self.function(function),
            Let(args, body) if is_generator(body) => self.text("let(").arguments(args).enclosed(") ", body),
            Let(args, body) => self.text("let(").arguments(args).text(") ").expression(body),
            Assert(args, body) => self.text("assert(").arguments(args).text(")").optional(" ", body.as_deref()),
            Echo(args, body) => self.text("echo(").arguments(args).text(")").optional(" ", body.as_deref()),
            If(condition, then, None) => self.enclosed("if", condition).enclosed(" ", then),
            If(condition, then, Some(otherwise)) => {
                self.enclosed("if", condition).enclosed(" ", then).enclosed(" else ", otherwise)
            }
            For(args, body) => {
                args.items.iter().for_each(|arg| _ = self.text("for(").argument(arg).text(") ("));
                self.expression(body).text(&")".repeat(args.items.len()))
            }
            CFor(c_for) => {
                self.text("for(").arguments(&c_for.init).text(";").expression(&c_for.condition).text(";");
                self.arguments(&c_for.update).text(") ").expression(&c_for.body)
            }
            Each(inner) => self.enclosed("each ", inner),
            Include(import) => match self.included.iter().find(|(path, _)| *path == import.path) {
                Some((_, items)) => self.text(items),
                None => self.text("include <").text(&import.path).text(">"),
            },
            Symbol(name) => self.text("#").text(name),
            Apply(callee, ApplyForm::Space, argument) => self.callee(callee).enclosed("", argument),
            Apply(callee, ApplyForm::Arrows, argument) => self.infix(callee, "<<", argument),
            Modified(modifier, inner) => self.text(modifier_symbol(*modifier)).expression(inner),
            Block(statements) => self.text("{").separated(statements, " ", Self::statement).text("}"),
            Record(items) => self.text("{").expressions(items, ", ").text("}"),
            Field(key, value) => match &key.kind {
                Symbol(name) => self.text(name).text(": ").expression(value),
                _ => self.text("[").expression(key).text("]: ").expression(value),
            },
            Spread(inner) => self.text("...").expression(inner),
            While(condition, body) => self.enclosed("while", condition).enclosed(" ", body),
            Do(steps, body) => self.text("do ").expressions(steps, "; ").text(" in ").expression(body),
            Compound(items) => self.text("(").expressions(items, "; ").text(")"),
            Assign(target, value) => self.expression(target).text(" := ").expression(value),
        }
    }

    fn enclosed_pair(&mut self, function: &str, left: &Expr, right: &Expr) -> &mut Self {
        self.text(function).text("(").expression(left).text(", ").expression(right).text(")")
    }

    fn callee(&mut self, callee: &Expr) -> &mut Self {
        let Some(written) = idiom::written_name(self.unwrapped(callee)) else { return self.enclosed("", callee) };
        let renamed = self.renames.into_iter().flatten().find(|(new, _)| *new == written);
        self.text(renamed.map_or(written, |(_, old)| old.as_str()))
    }

    fn string(&mut self, text: &str) -> &mut Self {
        self.out.push('"');
        for character in text.chars() {
            match character {
                '\t' => self.out.push_str("\\t"),
                '\n' => self.out.push_str("\\n"),
                '\r' => self.out.push_str("\\r"),
                '"' | '\\' => self.out.extend(['\\', character]),
                _ => self.out.push(character),
            }
        }
        self.text("\"")
    }

    /// In the old style, with the step worked out from a second item.
    fn range(&mut self, range: &Range) -> &mut Self {
        self.text("[").optional("", range.first.as_ref()).optional(" : ", range.step.as_ref());
        if let (Some(first), Some(second)) = (&range.first, &range.second) {
            self.text(" : ").step(first, second);
        }
        self.text(" : ").optional("", range.last.as_ref()).text("]")
    }

    fn step(&mut self, first: &Expr, second: &Expr) -> &mut Self {
        match (first.literal_number(), second.literal_number(), &self.unwrapped(second).kind) {
            (Some(first), Some(second), _) => self.kind(&ExprKind::Number(second - first)),
            (Some(0.0), ..) => self.expression(second),
            (.., ExprKind::Binary(BinaryOp::Add, base, step)) if print_expression(base) == print_expression(first) => {
                self.expression(step)
            }
            (.., ExprKind::Binary(BinaryOp::Subtract, base, step))
                if print_expression(base) == print_expression(first) =>
            {
                self.text("-").expression(step)
            }
            _ => self.infix(second, "-", first),
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Define(definition) => {
                self.text(&definition.name.name).optional(" = ", Some(&definition.value)).text(";")
            }
            StmtKind::Expr(expression) => self.expression(expression).text(";"),
            StmtKind::Include(import) => self.text("include <").text(&import.path).text(">"),
            _ => self.text(";"),
        };
    }
}

pub fn modifier_symbol(modifier: Modifier) -> &'static str {
    match modifier {
        Modifier::Root => "!",
        Modifier::Highlight => "#",
        Modifier::Background => "%",
        Modifier::Disable => "*",
    }
}
