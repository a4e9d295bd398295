//! The rules of the dialect that a grammar cannot state. They are checked for a whole file, before any of it runs.

use rustc_hash::FxHashSet;

use super::ast::{Arg, Expr, ExprKind, Ident, Name, Stmt, StmtKind};
use super::walk::Part;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// A broken rule, not yet tied to its source.
pub type Violation = (Diagnostic, Span);

/// Where a phrase stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// One value is wanted.
    Value,
    /// In a list or a block, or as children.
    Item,
    Field,
    /// A statement of `do`.
    Step,
}

/// What stands between an assignment and the variables outside.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fence {
    Function,
    Operand,
}

#[derive(Clone, Copy)]
enum ScopeItem {
    Assignable(Name),
    /// With what it is.
    Fixed(Name, &'static str),
    Fence(Fence),
}

#[derive(Default)]
struct Checker {
    scope: Vec<ScopeItem>,
    /// The first broken rule of each statement.
    broken: Vec<Violation>,
}

/// The rules that a file breaks, in the order of the text.
pub fn check_file(statements: &[Stmt]) -> Vec<Violation> {
    let mut checker = Checker::default();
    checker.block(statements);
    checker.broken.sort_by_key(|(_, span)| *span);
    checker.broken
}

pub fn check_expression(expression: &Expr) -> Result<(), Violation> {
    let mut checker = Checker::default();
    checker.phrase(expression, Position::Value)?;
    checker.broken.into_iter().next().map_or(Ok(()), Err)
}

fn broken(title: impl Into<String>, hint: &str, span: Span) -> Result<(), Violation> {
    Err((Diagnostic::error(title).hint(hint), span))
}

impl Checker {
    fn block(&mut self, statements: &[Stmt]) {
        let outer = self.scope.len();
        let mut defined = FxHashSet::default();
        for statement in statements {
            let StmtKind::Define(definition) = &statement.kind else { continue };
            let Ident { name, span, .. } = definition.name;
            if !defined.insert(name) {
                let hint = "a block defines each name once; to change a value, use `let` and `:=`";
                self.broken.extend(broken(format!("`{name}` is defined twice in this block"), hint, span).err());
            }
            self.scope.push(ScopeItem::Fixed(name, "a definition of a block"));
        }
        let inner = self.scope.len();
        for statement in statements {
            let checked = match &statement.kind {
                StmtKind::Define(definition) => self.operand(&definition.value),
                StmtKind::Expr(expression) => self.phrase(expression, Position::Item),
                StmtKind::Items(items) => items.iter().try_for_each(|item| self.phrase(item, Position::Item)),
                _ => Ok(()),
            };
            self.broken.extend(checked.err());
            self.scope.truncate(inner);
        }
        self.scope.truncate(outer);
    }

    fn fenced(&mut self, expression: &Expr, position: Position) -> Result<(), Violation> {
        self.scope.push(ScopeItem::Fence(Fence::Operand));
        self.phrase(expression, position)?;
        self.scope.pop();
        Ok(())
    }

    fn operand(&mut self, expression: &Expr) -> Result<(), Violation> {
        match expression.kind {
            ExprKind::Number(_) | ExprKind::String(_) => Ok(()),
            _ => self.fenced(expression, Position::Value),
        }
    }

    fn bindings(&mut self, args: &[Arg]) -> Result<(), Violation> {
        for arg in args {
            self.operand(&arg.value)?;
            self.scope.extend(arg.name.map(|ident| ScopeItem::Assignable(ident.name)));
        }
        Ok(())
    }

    fn phrase(&mut self, phrase: &Expr, position: Position) -> Result<(), Violation> {
        misplaced(phrase, position)?;
        let outer = self.scope.len();
        match &phrase.kind {
            ExprKind::Name(ident) if ident.name == "$children" && !ident.quoted => {
                return broken("`$children` is not part of the dialect", "write `len(children)`", phrase.span);
            }
            ExprKind::Paren(inner) => self.phrase(inner, position)?,
            ExprKind::List(items) => items.iter().try_for_each(|item| self.phrase(item, Position::Item))?,
            ExprKind::Record(fields) => fields.iter().try_for_each(|field| self.phrase(field, Position::Field))?,
            ExprKind::Compound(parts) => parts.iter().try_for_each(|part| self.phrase(part, position))?,
            ExprKind::Block(statements) => self.block(statements),
            ExprKind::Each(inner) | ExprKind::Modified(_, inner) => self.phrase(inner, Position::Item)?,
            ExprKind::If(condition, then, otherwise) => {
                self.operand(condition)?;
                [then].into_iter().chain(otherwise).try_for_each(|branch| self.phrase(branch, position))?;
            }
            ExprKind::While(condition, body) => {
                self.operand(condition)?;
                self.phrase(body, position)?;
            }
            ExprKind::Let(args, body) | ExprKind::For(args, body) => {
                self.bindings(&args.items)?;
                self.phrase(body, position)?;
            }
            ExprKind::CFor(written) => {
                self.bindings(&written.init.items)?;
                self.operand(&written.condition)?;
                self.phrase(&written.body, position)?;
                self.bindings(&written.update.items)?;
            }
            ExprKind::Do(steps, body) => {
                steps.iter().try_for_each(|step| self.phrase(step, Position::Step))?;
                self.phrase(body, position)?;
            }
            ExprKind::Echo(args, body) | ExprKind::Assert(args, body) => {
                args.items.iter().try_for_each(|arg| self.operand(&arg.value))?;
                body.iter().try_for_each(|body| self.phrase(body, Position::Item))?;
            }
            ExprKind::Assign(target, value) => {
                self.assigned(target)?;
                self.operand(value)?;
            }
            ExprKind::Function(function) => {
                self.scope.push(ScopeItem::Fence(Fence::Function));
                function
                    .params
                    .items
                    .iter()
                    .flat_map(|param| &param.default)
                    .try_for_each(|default| self.operand(default))?;
                self.scope
                    .extend(function.params.items.iter().map(|param| ScopeItem::Fixed(param.name.name, "a parameter")));
                self.phrase(&function.body, Position::Value)?;
            }
            ExprKind::Call(callee, args) => {
                if matches!(&callee.kind, ExprKind::Name(ident) if ident.is_children()) {
                    let hint =
                        "write `children` for all of them, `children[i]` for one and `children[i..j]` for several";
                    return broken("`children(…)` is not part of the dialect", hint, phrase.span);
                }
                self.operand(callee)?;
                for arg in &args.items {
                    self.operand(if let ExprKind::Spread(record) = &arg.value.kind { record } else { &arg.value })?;
                }
            }
            ExprKind::Apply(callee, _, argument) => {
                self.operand(callee)?;
                self.fenced(argument, Position::Item)?;
            }
            ExprKind::Unary(super::ast::UnaryOp::Not, shape) => self.fenced(shape, Position::Item)?,
            _ => {
                let mut result = Ok(());
                Part::Expr(phrase).children(&mut |part| match part {
                    Part::Expr(operand) if result.is_ok() => result = self.operand(operand),
                    _ => {}
                });
                result?;
            }
        }
        self.scope.truncate(outer);
        Ok(())
    }

    fn assigned(&mut self, target: &Expr) -> Result<(), Violation> {
        let ident = match &target.bare().kind {
            ExprKind::Name(ident) => ident,
            ExprKind::Member(outer, _) => return self.assigned(outer),
            ExprKind::Index(outer, axes) => {
                if let Some(slice) = axes.iter().find(|axis| matches!(axis.kind, ExprKind::Range(_))) {
                    return broken("cannot assign to a slice", "assign to one item at a time, in a `for`", slice.span);
                }
                axes.iter().try_for_each(|axis| self.operand(axis))?;
                return self.assigned(outer);
            }
            _ => {
                return broken(
                    "cannot assign to this",
                    "the left of `:=` is a variable, or an item or field of one",
                    target.span,
                );
            }
        };
        let name = ident.name;
        let refuse = |why: &str, hint: &str| broken(format!("cannot assign to `{name}`: {why}"), hint, ident.span);
        let copy = format!("only a variable of `let` or `for` can be assigned; `let {name} = {name} in …` makes one");
        if ident.is_special() {
            return refuse("it is a `$` variable", "bind it again with `let`");
        }
        let mut crossed = None;
        for entry in self.scope.iter().rev() {
            match (*entry, crossed) {
                (ScopeItem::Fence(fence), None | Some(Fence::Operand)) => crossed = Some(fence),
                (ScopeItem::Fixed(found, what), _) if found == name => return refuse(&format!("it is {what}"), &copy),
                (ScopeItem::Assignable(found), None) if found == name => return Ok(()),
                (ScopeItem::Assignable(found), Some(Fence::Function)) if found == name => {
                    let hint =
                        "a function captures values and changes nothing outside itself; return the new value instead";
                    return refuse("it is defined outside this function", hint);
                }
                (ScopeItem::Assignable(found), Some(Fence::Operand)) if found == name => {
                    let hint = "the result would depend on the order of evaluation; assign in a statement before this expression";
                    return refuse("this is inside an operand or argument, and it is defined outside", hint);
                }
                _ => {}
            }
        }
        refuse("no `let` or `for` around it defines it", &copy)
    }
}

/// Whether a phrase is of a kind that cannot stand where it does.
fn misplaced(phrase: &Expr, position: Position) -> Result<(), Violation> {
    use ExprKind::*;
    let span = phrase.span;
    match (&phrase.kind, position) {
        (Paren(_) | Let(..) | Do(..) | If(_, _, Some(_)) | Echo(_, None) | Assert(_, None), _)
        | (Field(..), Position::Field) => Ok(()),
        (Field(..), _) => broken("a field belongs in a record", "put it between `{` and `}`", span),
        (If(..), Position::Value) => broken(
            "this `if` has no value when its condition is false",
            "add an `else`, or put it in a list or block",
            span,
        ),
        (Assign(..), Position::Value) => broken("an assignment has no value", "write `do x := … in value`", span),
        (For(..) | CFor(_) | While(..) | Each(_) | Spread(_) | Compound(_), Position::Value) => {
            broken("this gives any number of items, where one value is needed", "put it in a list or block", span)
        }
        (_, Position::Value | Position::Item)
        | (If(..) | For(..) | CFor(_) | While(..) | Compound(_) | Assign(..), _) => Ok(()),
        (Spread(_) | Each(_), Position::Field) => Ok(()),
        (_, Position::Field) => {
            broken("a record holds only fields", "write `name: value`, or `...` before another record", span)
        }
        (Block(_), Position::Step) => broken(
            "braces make a shape or an object, which `do` has no use for",
            "group statements with parentheses, and assign with `:=`: `(a := 1; b := 2)`",
            span,
        ),
        (_, Position::Step) => {
            broken("this value is not used", "a statement of `do` assigns, loops, echoes or asserts", span)
        }
    }
}
