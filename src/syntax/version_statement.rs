//! Reads the statement that may open a file of the dialect: `openscad "2025.07.18";`.
//!
//! It has the form of a call, so `openscad` is no keyword, and a program may still define that name.

use super::ast::{Arg, Expr, ExprKind, Stmt, StmtKind};
use super::errors::Error;
use crate::version::Version;

/// Turns the first statement into a [`StmtKind::Version`] if it is one. Anywhere else, one is an error.
pub fn recognize(statements: &mut [Stmt]) -> Result<(), Error> {
    let defines_name = |statement: &Stmt| match &statement.kind {
        StmtKind::Define(definition) => definition.name.name == "openscad",
        _ => false,
    };
    if statements.iter().any(defines_name) {
        return Ok(());
    }
    for (position, statement) in statements.iter_mut().enumerate() {
        let StmtKind::Expr(expression) = &statement.kind else { continue };
        let Some((written, rest)) = arguments(expression) else { continue };
        if position > 0 {
            return Err(Error::new(statement.span, "the version must be the first statement of its file"));
        }
        let mut version: Version = written.parse().map_err(|cause: String| Error::new(expression.span, cause))?;
        if written == "snapshot" {
            let cause = format!("a file must name its snapshot by date, so that its meaning stays: \"{version}\"");
            return Err(Error::new(expression.span, cause));
        }
        for argument in rest {
            version = enable(version, argument)?;
        }
        statement.kind = StmtKind::Version(version);
    }
    Ok(())
}

/// The version's text and the other arguments, if the expression calls `openscad` with what looks like a version.
fn arguments(expression: &Expr) -> Option<(&str, &[Arg])> {
    let (callee, first, rest) = match &expression.kind {
        ExprKind::Apply(callee, _, argument) => (callee, &**argument, &[][..]),
        ExprKind::Call(callee, args) => (callee, &args.items.first()?.value, &args.items[1..]),
        _ => return None,
    };
    let (ExprKind::Name(name), ExprKind::String(text)) = (&callee.kind, &first.kind) else { return None };
    let looks_like_version = &**text == "snapshot" || text.starts_with("20");
    (name.name == "openscad" && !name.quoted && looks_like_version).then_some((text, rest))
}

fn enable(version: Version, argument: &Arg) -> Result<Version, Error> {
    let misuse = |at: &Expr| Error::new(at.span, "expected features, as in `enable = [\"textmetrics\", \"roof\"]`");
    if argument.name.is_none_or(|name| name.name != "enable") {
        return Err(misuse(&argument.value));
    }
    let features = match &argument.value.kind {
        ExprKind::List(features) => features,
        _ => std::slice::from_ref(&argument.value),
    };
    features.iter().try_fold(version, |version, feature| {
        let ExprKind::String(name) = &feature.kind else { return Err(misuse(feature)) };
        name.parse().and_then(|feature| version.enable(feature)).map_err(|cause| Error::new(feature.span, cause))
    })
}
