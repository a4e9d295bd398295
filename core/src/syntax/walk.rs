//! Visits the parts of a tree in the order in which they are written.

use super::ast::{Args, Expr, ExprKind, Params, Stmt, StmtKind};

/// A statement or an expression.
#[derive(Clone, Copy, Debug)]
pub enum Part<'a> {
    Stmt(&'a Stmt),
    Expr(&'a Expr),
}

type Visit<'a, 'v> = &'v mut dyn FnMut(Part<'a>);

impl<'a> Part<'a> {
    /// Visits the statements and expressions directly inside this one.
    pub fn children(self, visit: Visit<'a, '_>) {
        match self {
            Self::Stmt(stmt) => stmt_children(stmt, visit),
            Self::Expr(expr) => expr_children(expr, visit),
        }
    }

    /// Visits this part, and the parts inside each one for which `enter` returns true.
    pub fn walk(self, enter: &mut dyn FnMut(Part<'a>) -> bool) {
        if enter(self) {
            self.children(&mut |child| child.walk(enter));
        }
    }

    /// Whether this part or any inside it passes `test`.
    pub fn any(self, test: &mut dyn FnMut(Part<'a>) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| {
            found = found || test(part);
            !found
        });
        found
    }

    pub fn has_function_literal(self) -> bool {
        self.any(&mut |part| matches!(part, Part::Expr(Expr { kind: ExprKind::Function(_), .. })))
    }
}

fn exprs<'a>(items: impl IntoIterator<Item = &'a Expr>, visit: Visit<'a, '_>) {
    items.into_iter().for_each(|item| visit(Part::Expr(item)));
}

fn stmts<'a>(items: impl IntoIterator<Item = &'a Stmt>, visit: Visit<'a, '_>) {
    items.into_iter().for_each(|item| visit(Part::Stmt(item)));
}

fn values(args: &Args) -> impl Iterator<Item = &Expr> {
    args.items.iter().map(|arg| &arg.value)
}

fn defaults(params: &Params) -> impl Iterator<Item = &Expr> {
    params.items.iter().filter_map(|param| param.default.as_ref())
}

fn stmt_children<'a>(stmt: &'a Stmt, visit: Visit<'a, '_>) {
    match &stmt.kind {
        StmtKind::Empty | StmtKind::Include(_) | StmtKind::Use(_) | StmtKind::Legacy | StmtKind::Version(_) => {}
        StmtKind::Items(items) => exprs(items, visit),
        StmtKind::Define(definition) => exprs([&definition.value], visit),
        StmtKind::Braces(inner) => stmts(inner, visit),
        StmtKind::Function(_, function) => exprs(defaults(&function.params).chain([&*function.body]), visit),
        StmtKind::Module(_, module) => {
            exprs(defaults(&module.params), visit);
            stmts([&*module.body], visit);
        }
        StmtKind::Call(call) => {
            exprs(values(&call.args), visit);
            stmts([&call.child], visit);
        }
        StmtKind::If(branch) => {
            exprs([&branch.condition], visit);
            stmts([&branch.then].into_iter().chain(&branch.otherwise), visit);
        }
        StmtKind::Expr(expr) => exprs([expr], visit),
    }
}

fn expr_children<'a>(expr: &'a Expr, visit: Visit<'a, '_>) {
    use ExprKind::*;
    match &expr.kind {
        Undef | Bool(_) | Number(_) | String(_) | Name(_) | FunctionName(_) | Symbol(_) | Include(_) => {}
        Paren(a) | Unary(_, a) | Member(a, _) | Each(a) | Modified(_, a) | Spread(a) => exprs([&**a], visit),
        Binary(_, a, b) | Apply(a, _, b) | Field(a, b) | While(a, b) | Assign(a, b) => exprs([&**a, b], visit),
        Ternary(a, b, c) => exprs([&**a, b, c], visit),
        If(a, b, c) => exprs([&**a, b].into_iter().chain(c.as_deref()), visit),
        List(items) | Record(items) | Compound(items) => exprs(items, visit),
        OldRange(range) => exprs([&range.begin].into_iter().chain(&range.step).chain([&range.end]), visit),
        Range(range) => exprs([&range.first, &range.second, &range.last, &range.step].into_iter().flatten(), visit),
        Call(callee, args) => exprs([&**callee].into_iter().chain(values(args)), visit),
        Index(target, indices) => exprs([&**target].into_iter().chain(indices), visit),
        Function(function) => exprs(defaults(&function.params).chain([&*function.body]), visit),
        Let(args, body) | For(args, body) => exprs(values(args).chain([&**body]), visit),
        Assert(args, body) | Echo(args, body) => exprs(values(args).chain(body.as_deref()), visit),
        CFor(c) => exprs(values(&c.init).chain([&c.condition]).chain(values(&c.update)).chain([&c.body]), visit),
        Block(inner) => stmts(inner, visit),
        Do(steps, body) => exprs(steps.iter().chain([&**body]), visit),
    }
}
