//! Works out the types of one file's expressions from literals, operators, built-ins and local variables.
//!
//! Parameters and top-level variables can be set from outside, so nothing is known about them. An undeclared
//! named argument can hide any variable from outside a function, so nothing is known about those either.
//! [`Types::in_codebase`] fills these gaps with what the codebase itself passes.

use rustc_hash::FxHashMap;

use super::codebase_types::{CodebaseTypes, ObservedTypes};
use super::link::DefinitionId;
use super::{Block, Holds, NameKind, Names, Routine, Type, arguments};
use crate::source::Span;
use crate::syntax::ast::{Args, BinaryOp, Expr, ExprKind, Ident, OldRange, Params, Stmt, StmtKind, UnaryOp};
use crate::syntax::walk::Part;

/// More children than this are not written by hand, or by any generator that OpenSCAD could run.
const MOST_CHILDREN: f64 = 9_000.0;

pub struct Types<'a> {
    names: Names<'a>,
    variables: Vec<Type>,
    expressions: FxHashMap<Span, Type>,
    codebase: Option<&'a CodebaseTypes>,
    observed: ObservedTypes,
}

impl<'a> Types<'a> {
    /// The types that hold whoever calls or includes the file.
    pub fn new(names: Names<'a>, statements: &[Stmt]) -> Self {
        Self::infer_file(names, statements, vec![Type::ANY; names.index.variables.len()], None)
    }

    /// The types that hold as long as only the codebase calls and includes the file.
    pub fn in_codebase(names: Names<'a>, statements: &[Stmt], codebase: &'a CodebaseTypes) -> Self {
        Self::infer_file(names, statements, codebase.variables[names.at].clone(), Some(codebase))
    }

    fn infer_file(
        names: Names<'a>,
        statements: &[Stmt],
        variables: Vec<Type>,
        codebase: Option<&'a CodebaseTypes>,
    ) -> Self {
        let mut types =
            Self { names, variables, expressions: FxHashMap::default(), codebase, observed: ObservedTypes::default() };
        types.block(&Block::new(statements));
        types
    }

    /// The type of each variable, and what the file gives to others.
    pub(super) fn into_observed(self) -> (Vec<Type>, ObservedTypes) {
        (self.variables, self.observed)
    }

    pub fn of(&self, expr: &Expr) -> Type {
        let expr = expr.bare();
        literal(expr).or_else(|| self.expressions.get(&expr.span).copied()).unwrap_or(Type::ANY)
    }

    /// The type of the variable that a name reads or calls.
    pub fn of_variable(&self, name: &Ident) -> Type {
        let reference = self.names.reference(name);
        match reference.variable {
            None if name.name == "PI" && self.names.foreign_variables(name).next().is_none() => Type::NUMBER,
            None if name.name == "$children" => Type::SCALAR.within(Some((0.0, MOST_CHILDREN))),
            _ if name.is_special() => Type::ANY,
            own => match self.codebase {
                None => own.filter(|_| !reference.is_captured).map_or(Type::ANY, |id| self.variables[id]),
                Some(codebase) if reference.is_captured && codebase.undeclared.contains(&name.name) => Type::ANY,
                Some(codebase) => {
                    let foreign =
                        self.names.foreign_variable_ids(name).map(|id| codebase.variables[id.member][id.item]);
                    own.map(|id| self.variables[id]).into_iter().chain(foreign).reduce(Type::or).unwrap_or(Type::ANY)
                }
            },
        }
    }

    /// Notes what a call gives to the parameters of each routine that it may mean.
    fn note_call(&mut self, callee: &Ident, args: &Args) {
        for id in self.names.routine_ids(callee).filter(|_| self.codebase.is_some()) {
            let Routine { params, first_parameter, .. } = self.names.routine(id);
            self.observed.called.insert(id);
            for (arg, name) in args.items.iter().zip(arguments::parameter_names(params, args, self.names.version())) {
                if let Some(at) = params.items.iter().rposition(|param| Some(param.name.name) == name) {
                    self.observed.give(DefinitionId { item: first_parameter + at, ..id }, self.of(&arg.value));
                }
            }
        }
    }

    /// Notes the types of a routine's defaults, and of a function's result.
    fn note_definition(&mut self, name: &Ident, params: &Params, body: Option<&Expr>) {
        let index = self.names.index;
        let Some(&routine) = index.defined.get(&name.span.start).filter(|_| self.codebase.is_some()) else { return };
        for (item, param) in (index.routines[routine].first_parameter..).zip(&params.items) {
            if let Some(default) = &param.default {
                self.observed.give(DefinitionId { member: self.names.at, item }, self.of(default));
            }
        }
        if let Some(body) = body {
            self.observed.results.push((routine, self.of(body)));
        }
    }

    /// The result of a call of a user's function.
    fn result(&self, callee: &Ident) -> Option<Type> {
        let is_builtin_name = self.names.builtins().in_openscad(&callee.name, NameKind::Function);
        let codebase = self.codebase.filter(|_| !is_builtin_name)?;
        self.names.routine_ids(callee).map(|id| codebase.results[id.member][id.item]).reduce(Type::or)
    }

    fn bind(&mut self, name: Option<Ident>, value: Type) {
        let index = self.names.index;
        if let Some(&id) = name.and_then(|name| index.defined.get(&name.span.start))
            && (self.codebase.is_some() || !index.is_exposed(index.variables[id].scope))
        {
            self.variables[id] = value;
        }
    }

    fn block(&mut self, block: &Block<'_>) {
        for assignment in &block.assignments {
            let value = self.infer(&assignment.definition.value);
            self.bind(Some(assignment.definition.name), value);
        }
        block.statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Define(_) => {}
            StmtKind::Braces(inner) => self.block(&Block::new(inner)),
            StmtKind::Call(call) if self.names.is_builtin(&call.name) => {
                match call.name.name.as_str() {
                    "for" | "intersection_for" => self.bindings(&call.args, Type::iterated),
                    _ => self.bindings(&call.args, |value| value),
                }
                self.statement(&call.child);
            }
            kind => {
                self.parts(Part::Stmt(statement));
                match kind {
                    StmtKind::Call(call) => self.note_call(&call.name, &call.args),
                    StmtKind::Function(name, function) => {
                        self.note_definition(name, &function.params, Some(&function.body));
                    }
                    StmtKind::Module(name, module) => self.note_definition(name, &module.params, None),
                    _ => {}
                }
            }
        }
    }

    fn parts(&mut self, whole: Part<'_>) {
        whole.children(&mut |part| match part {
            Part::Stmt(statement) => self.statement(statement),
            Part::Expr(expr) => _ = self.infer(expr),
        });
    }

    fn bindings(&mut self, args: &Args, bound: fn(Type) -> Type) {
        for arg in &args.items {
            let value = self.infer(&arg.value);
            self.bind(arg.name, bound(value));
        }
    }

    /// For a generator, the type of the items that it adds.
    fn infer(&mut self, expr: &Expr) -> Type {
        if let Some(known) = literal(expr) {
            return known;
        }
        let found = match &expr.kind {
            ExprKind::Paren(inner) => return self.infer(inner),
            ExprKind::Name(name) => self.of_variable(name),
            ExprKind::List(items) => {
                let item = items.iter().fold(Type::NEVER, |all, item| all.or(self.infer(item)));
                Type::list(item, (!items.iter().any(is_generator)).then_some(items.len() as u32))
            }
            ExprKind::OldRange(range) => self.range(range),
            ExprKind::Unary(op, operand) => unary(*op, self.infer(operand)),
            ExprKind::Binary(op, left, right) => binary(*op, self.infer(left), self.infer(right)),
            ExprKind::Ternary(condition, then, otherwise) => self.choice(condition, then, Some(otherwise)),
            ExprKind::If(condition, then, otherwise) => self.choice(condition, then, otherwise.as_deref()),
            ExprKind::Let(bindings, body) => {
                self.bindings(bindings, |value| value);
                self.infer(body)
            }
            ExprKind::For(bindings, body) => {
                self.bindings(bindings, Type::iterated);
                self.infer(body)
            }
            ExprKind::Each(inner) => self.infer(inner).iterated(),
            _ => {
                self.parts(Part::Expr(expr));
                if let ExprKind::Call(callee, args) = &expr.kind
                    && let ExprKind::Name(name) = &callee.kind
                {
                    self.note_call(name, args);
                }
                self.of_parts(expr)
            }
        };
        if found != Type::ANY {
            self.expressions.insert(expr.span, found);
        }
        found
    }

    fn choice(&mut self, condition: &Expr, then: &Expr, otherwise: Option<&Expr>) -> Type {
        self.infer(condition);
        self.infer(then).or(otherwise.map_or(Type::NEVER, |otherwise| self.infer(otherwise)))
    }

    fn range(&mut self, range: &OldRange) -> Type {
        let ends = self.infer(&range.begin).or(self.infer(&range.end));
        let step = range.step.as_ref().map(|step| self.infer(step));
        let kinds =
            if ends.or(step.unwrap_or(ends)).is(Type::NUMBER) { Type::RANGE } else { Type::RANGE.or(Type::UNDEF) };
        // Rounding can take the last item of a stepped range just past its end.
        kinds.within(ends.bounds.filter(|_| step.is_none() && ends.is_single()))
    }

    fn of_parts(&self, expr: &Expr) -> Type {
        match &expr.kind {
            ExprKind::Function(_) => Type::FUNCTION,
            ExprKind::Index(target, _) => self.of(target).indexed(),
            // Any other member may be a swizzle, which gives a list.
            ExprKind::Member(target, member) if matches!(&*member.name, "x" | "y" | "z") => self.of(target).indexed(),
            ExprKind::Echo(_, body) | ExprKind::Assert(_, body) => {
                body.as_ref().map_or(Type::UNDEF, |body| self.of(body))
            }
            ExprKind::Call(callee, args) => match &callee.kind {
                ExprKind::Name(name) if self.names.holds(name) != Holds::Data => Type::ANY,
                ExprKind::Name(name) if self.names.outer_holds(name) != Holds::Data => Type::ANY,
                ExprKind::Name(name) if self.names.is_builtin(name) => self.builtin(&name.name, args),
                ExprKind::Name(name) => self.result(name).unwrap_or(Type::ANY),
                _ => Type::ANY,
            },
            _ => Type::ANY,
        }
    }

    fn builtin(&self, name: &str, args: &Args) -> Type {
        let types = args.items.iter().map(|arg| self.of(&arg.value));
        match name {
            "abs" | "sign" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "atan2" | "floor" | "round"
            | "ceil" | "ln" | "log" | "pow" | "sqrt" | "exp" | "len" | "norm" | "min" | "max" | "ord" | "lookup"
            | "version_num" => Type::SCALAR,
            "is_undef" | "is_list" | "is_num" | "is_bool" | "is_string" | "is_function" => Type::BOOL.or(Type::UNDEF),
            "str" | "chr" => Type::STRING,
            "concat" => {
                let item = |arg: Type| if arg.is(Type::LIST) { arg.item() } else { arg.or(arg.item()) };
                Type::list(types.map(item).fold(Type::NEVER, Type::or), None)
            }
            "rands" => Type::list(Type::NUMBER, None).or(Type::UNDEF),
            "search" | "cross" => Type::LIST.or(Type::SCALAR),
            _ => Type::ANY,
        }
    }
}

fn literal(expr: &Expr) -> Option<Type> {
    match &expr.kind {
        ExprKind::Undef => Some(Type::UNDEF),
        ExprKind::Bool(_) => Some(Type::BOOL),
        ExprKind::Number(value) => Some(Type::between(*value, *value)),
        ExprKind::String(_) => Some(Type::STRING),
        ExprKind::Unary(UnaryOp::Negate, operand) => match operand.kind {
            ExprKind::Number(value) => Some(Type::between(-value, -value)),
            _ => None,
        },
        _ => None,
    }
}

fn is_generator(item: &Expr) -> bool {
    match &item.bare().kind {
        ExprKind::For(..) | ExprKind::CFor(_) | ExprKind::If(..) | ExprKind::Each(_) | ExprKind::Include(_) => true,
        ExprKind::Let(_, body) => is_generator(body),
        _ => false,
    }
}

fn unary(op: UnaryOp, operand: Type) -> Type {
    match op {
        UnaryOp::Plus => operand,
        UnaryOp::Not => Type::BOOL,
        UnaryOp::Negate => binary(BinaryOp::Multiply, Type::between(-1.0, -1.0), operand),
        _ => Type::SCALAR,
    }
}

fn binary(op: BinaryOp, left: Type, right: Type) -> Type {
    use BinaryOp::*;
    let gives_list = match op {
        Equal | NotEqual | And | Or => return Type::BOOL,
        Less | LessEqual | Greater | GreaterEqual => return Type::BOOL.or(Type::UNDEF),
        Add | Subtract => left.may_be(Type::LIST) && right.may_be(Type::LIST),
        Multiply | Divide => left.may_be(Type::LIST) || right.may_be(Type::LIST),
        Remainder | Power => false,
        _ => return Type::SCALAR,
    };
    if gives_list {
        let is_vector = |side: Type| side.length.is_some() && side.item().is(Type::SCALAR);
        let vector = match (is_vector(left), is_vector(right)) {
            (true, true) if matches!(op, Add | Subtract) => left.length.min(right.length),
            (true, false) if right.is(Type::NUMBER) => left.length,
            (false, true) if left.is(Type::NUMBER) => right.length,
            _ => None,
        };
        return if vector.is_some() { Type::list(Type::SCALAR, vector) } else { Type::LIST.or(Type::SCALAR) };
    }
    let bounds = left.bounds.zip(right.bounds).and_then(|((a, b), (c, d))| match op {
        Add => Some((a + c, b + d)),
        Subtract => Some((a - d, b - c)),
        Multiply => Some(((a * c).min(a * d).min(b * c).min(b * d), (a * c).max(a * d).max(b * c).max(b * d))),
        Divide if c == d && c > 0.0 => Some((a / c, b / c)),
        _ => None,
    });
    if left.or(right).is(Type::NUMBER) { Type::NUMBER } else { Type::SCALAR }.within(bounds)
}
