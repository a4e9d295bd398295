//! Decides, from the inferred types, whether an operator or a built-in is written as it is or as a call of a helper.
//!
//! `a + b` means the same in both languages unless a list meets a number. Code that a translation wrote never relied on
//! that, and should come back as it was. Code that was written in the dialect may well rely on it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Meaning, Program};
use crate::project::File;
use crate::source::{FileId, Location, Span};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Stmt, StmtKind, UnaryOp};
use crate::syntax::walk::Part;

/// How sure the types are that the plain form would give another result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Risk {
    None,
    /// A value comes from code that cannot be seen.
    Unknown,
    /// Some of the values that flow here would give another result.
    Possible,
    Certain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strictness {
    /// Code of a library that uses only what `migrate` writes.
    MigratedLibrary,
    /// Code of a model that uses only that.
    MigratedModel,
    /// Code that uses more of the dialect.
    Dialect,
    /// Also keeps the dialect's errors and its very long loops.
    Strict,
}

impl Strictness {
    pub fn needs_helper(self, risk: Risk) -> bool {
        risk >= match self {
            Self::MigratedLibrary => Risk::Certain,
            Self::MigratedModel => Risk::Possible,
            Self::Dialect | Self::Strict => Risk::Unknown,
        }
    }
}

/// The strictness of each top-level statement.
pub struct StrictnessMap(FxHashMap<FileId, Vec<(Span, Strictness)>>);

impl StrictnessMap {
    pub fn new(program: &Program, is_strict: &dyn Fn(FileId) -> bool) -> Self {
        let of_file = |file: &File| {
            let uses = |statement| Part::Stmt(statement).any(&mut |part| only_in_dialect(part, file, program));
            let using: FxHashSet<Span> = file.statements.iter().filter(|it| uses(it)).map(|it| it.span).collect();
            let is_model = program.is_model(file);
            // A few edits to a migrated library leave the rest of it as it was.
            let is_whole = !using.is_empty() && (is_model || using.len() * 4 >= file.statements.len());
            let strictness = |span: Span| match () {
                () if is_strict(file.id) => Strictness::Strict,
                () if is_whole || using.contains(&span) => Strictness::Dialect,
                () if is_model => Strictness::MigratedModel,
                () => Strictness::MigratedLibrary,
            };
            (file.id, file.statements.iter().map(|statement| (statement.span, strictness(statement.span))).collect())
        };
        Self(program.sources.iter().map(|source| of_file(&source.file)).collect())
    }

    pub fn at(&self, location: Location) -> Strictness {
        let statements = self.0.get(&location.file).map_or(&[][..], Vec::as_slice);
        let started = statements.partition_point(|(span, _)| span.start <= location.span.start);
        statements[..started].last().map_or(Strictness::MigratedLibrary, |&(_, strictness)| strictness)
    }
}

/// Whether this is a form, or a spelling, that no translation writes.
fn only_in_dialect(part: Part<'_>, file: &File, program: &Program) -> bool {
    use BinaryOp::*;
    let is_shape = |part: Part<'_>| matches!(part, Part::Expr(it) if matches!(program.named(file.id, it), Some((_, Meaning::Shape(_)))));
    let expr = match part {
        Part::Expr(expr) => expr,
        Part::Stmt(Stmt { kind: StmtKind::Define(it), .. }) => {
            return !matches!(it.value.bare().kind, ExprKind::Function(_))
                && Part::Expr(&it.value).any(&mut { is_shape });
        }
        Part::Stmt(_) => return false,
    };
    let text = |span: Span| file.source.slice(span);
    let is_children = |target: &Expr| matches!(&target.kind, ExprKind::Name(ident) if ident.is_children());
    match &expr.kind {
        ExprKind::Record(_) | ExprKind::Symbol(_) | ExprKind::Spread(_) | ExprKind::While(..) | ExprKind::Do(..) => {
            true
        }
        ExprKind::Assign(..) | ExprKind::Unary(UnaryOp::EachNot, _) => true,
        ExprKind::Compound(parts) => !parts.is_empty(),
        ExprKind::Binary(op, ..) => {
            matches!(op, TensorProduct | EachMultiply | EachEqual | EachNotEqual | EachAnd | EachOr)
                || matches!(op, EachLess | EachLessEqual | EachGreater | EachGreaterEqual)
        }
        ExprKind::Index(target, axes) => {
            axes.len() > 1 || (!is_children(target) && axes.iter().any(|axis| matches!(axis.kind, ExprKind::Range(_))))
        }
        ExprKind::Function(function) => !text(expr.span).starts_with("function") && !function.takes_only_children(),
        ExprKind::Let(args, _) => !text(args.span).starts_with('('),
        ExprKind::For(args, _) => args.items.iter().any(|arg| {
            let between = arg.name.map(|name| text(Span { start: name.span.end, end: arg.value.span.start }));
            between.is_some_and(|between| between.trim() == "in")
        }),
        ExprKind::Name(ident) => match program.meaning(file.id, ident) {
            Meaning::Function(function) => function.dialect_only && !matches!(function.name, "shl" | "shr"),
            Meaning::Form => ident.name != "legacy",
            _ => false,
        },
        _ => false,
    }
}
