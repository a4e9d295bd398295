//! Reads the statement that may open a file of the dialect: `openscad "2025.07.18";`.
//!
//! It has the form of a call, so `openscad` is no keyword, and a program may still define that name.

use super::ast::{Arg, Expr, ExprKind, Stmt, StmtKind};
use super::errors::Error;
use crate::version::Version;

const EXAMPLE: &str = "write `openscad \"2025.07.18\";` or `openscad(\"2025.07.18\", enable = [\"textmetrics\"]);`";

/// Turns the first statement into a [`StmtKind::Version`] if it is one. Anywhere else, one is an error.
pub fn recognize(statements: &mut [Stmt]) -> Result<(), Error> {
    let defines_name = |statement: &Stmt| match &statement.kind {
        StmtKind::Define(definition) => definition.name.name == "openscad" && !definition.name.quoted,
        _ => false,
    };
    if statements.iter().any(defines_name) {
        return Ok(());
    }
    for position in 0..statements.len() {
        let Stmt { span, kind: StmtKind::Expr(expression) } = &statements[position] else { continue };
        let Some((date, rest)) = arguments(expression).filter(|(date, _)| is_meant_as_date(date)) else { continue };
        if position > 0 {
            return Err(match statements[0].kind {
                StmtKind::Version(version) => {
                    Error::titled(*span, format!("this file already says that it is for OpenSCAD {version}"))
                        .hint("a file has one version; remove one of the two")
                }
                _ => Error::titled(*span, "the version must be the first statement of its file")
                    .hint("move it to the top; only comments may come before it"),
            });
        }
        statements[0].kind = StmtKind::Version(rest.iter().try_fold(version(date)?, enable)?);
    }
    Ok(())
}

/// The first argument and the others, if the expression calls `openscad`.
fn arguments(expression: &Expr) -> Option<(&Expr, &[Arg])> {
    let (callee, first, rest) = match &expression.kind {
        ExprKind::Apply(callee, _, argument) => (callee, &**argument, &[][..]),
        ExprKind::Call(callee, args) => (callee, &args.items.first()?.value, &args.items[1..]),
        _ => return None,
    };
    matches!(&callee.kind, ExprKind::Name(name) if name.name == "openscad" && !name.quoted).then_some((first, rest))
}

/// Any other argument may be for a module `openscad` that an included file defines.
fn is_meant_as_date(argument: &Expr) -> bool {
    match &argument.kind {
        ExprKind::String(text) => &**text == "snapshot" || text.starts_with("20"),
        ExprKind::Number(number) => (2015.0..2100.0).contains(number) && number.fract() != 0.0,
        _ => false,
    }
}

fn version(date: &Expr) -> Result<Version, Error> {
    let ExprKind::String(written) = &date.kind else {
        return Err(Error::titled(date.span, "a version is written in quotes").hint(EXAMPLE));
    };
    if &**written == "snapshot" {
        let newest = Version::SNAPSHOT.statement();
        return Err(Error::titled(date.span, "a file names its snapshot by date, so that its meaning never changes")
            .hint(format!("the newest that scad2 knows is `{newest}`")));
    }
    written.parse().map_err(|_: String| {
        Error::titled(date.span, format!("\"{written}\" is not \"2021.01\" or the date of a later snapshot"))
            .hint(EXAMPLE)
    })
}

fn enable(version: Version, argument: &Arg) -> Result<Version, Error> {
    if argument.name.is_none_or(|name| name.name != "enable") {
        let span = argument.name.map_or(argument.value.span, |name| name.span);
        return Err(Error::titled(span, "only `enable = […]` may follow the version").hint(EXAMPLE));
    }
    let features = match &argument.value.kind {
        ExprKind::List(features) => features,
        _ => std::slice::from_ref(&argument.value),
    };
    features.iter().try_fold(version, |version, feature| {
        let ExprKind::String(name) = &feature.kind else {
            return Err(Error::titled(feature.span, "a feature is written as its name in quotes").hint(EXAMPLE));
        };
        name.parse().and_then(|feature| version.enable(feature)).map_err(|cause| Error::titled(feature.span, cause))
    })
}
