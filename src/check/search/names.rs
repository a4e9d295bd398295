//! The names that a file defines, and those that it needs from others.

use rustc_hash::FxHashSet;

use crate::builtins;
use crate::project::File;
use crate::project::imports::top_level;
use crate::resolve::{Callable, Codebase, NameKind};
use crate::source::{Language, Location};
use crate::syntax::ast::{Args, ExprKind, Ident, Name, Params, Stmt, StmtKind};
use crate::syntax::walk::Part;

pub fn defined(statement: &Stmt) -> Option<(NameKind, Name)> {
    match &statement.kind {
        StmtKind::Define(definition) => Some((NameKind::Variable, definition.name.name)),
        StmtKind::Function(name, _) => Some((NameKind::Function, name.name)),
        StmtKind::Module(name, _) => Some((NameKind::Module, name.name)),
        _ => None,
    }
}

/// The functions and modules at the top level of a file of either language, less those that a later one replaces.
pub fn callables(codebase: &Codebase, file: &File) -> Vec<Callable> {
    if file.language == Language::OpenScad {
        return codebase.definitions(file).into_iter().filter(|callable| callable.kind != NameKind::Variable).collect();
    }
    let mut seen = FxHashSet::default();
    let callable = |statement: &Stmt| {
        let StmtKind::Define(definition) = &statement.kind else { return None };
        let (name, is_last) = (definition.name, seen.insert(definition.name.name));
        let ExprKind::Function(function) = &definition.value.bare().kind else { return None };
        (is_last && !name.is_special()).then(|| Callable {
            name: name.name,
            new_name: name.name,
            kind: if function.is_module() { NameKind::Module } else { NameKind::Function },
            params: function.params.clone(),
            location: Location { file: file.id, span: name.span },
            takes_children: function.curried_body().is_some(),
        })
    };
    let mut found: Vec<Callable> = top_level(&file.statements).into_iter().rev().filter_map(callable).collect();
    found.reverse();
    found
}

/// The body of a statement that defines a function or a module, in either language.
pub fn body(statement: &Stmt) -> Option<(Ident, Part<'_>)> {
    match &statement.kind {
        StmtKind::Function(name, function) => Some((*name, Part::Expr(&function.body))),
        StmtKind::Module(name, module) => Some((*name, Part::Stmt(&module.body))),
        StmtKind::Define(definition) => match &definition.value.bare().kind {
            ExprKind::Function(function) => Some((definition.name, Part::Expr(&function.body))),
            _ => None,
        },
        _ => None,
    }
}

/// The names that a file mentions but binds nowhere, other than built-in and special ones.
pub fn free_names(file: &File) -> FxHashSet<(NameKind, Name)> {
    let (mut mentioned, mut bound) = (FxHashSet::default(), FxHashSet::default());
    let parameters = |params: &Params| params.items.iter().map(|param| param.name.name).collect::<Vec<_>>();
    let bindings = |args: &Args| args.items.iter().filter_map(|arg| Some(arg.name?.name)).collect::<Vec<_>>();
    let mut callees = FxHashSet::default();
    for statement in &file.statements {
        Part::Stmt(statement).walk(&mut |part| {
            match part {
                Part::Stmt(statement) => {
                    bound.extend(defined(statement).map(|(_, name)| name));
                    match &statement.kind {
                        StmtKind::Function(_, function) => bound.extend(parameters(&function.params)),
                        StmtKind::Module(_, module) => bound.extend(parameters(&module.params)),
                        StmtKind::Call(call) if binds_its_arguments(call.name.name) => {
                            bound.extend(bindings(&call.args));
                        }
                        StmtKind::Call(call) => drop(mentioned.insert((NameKind::Module, call.name.name))),
                        _ => {}
                    }
                }
                Part::Expr(expr) => match &expr.kind {
                    ExprKind::Call(callee, _) => drop(callees.insert(callee.span)),
                    ExprKind::Name(name) if !name.is_special() => {
                        let kind = if callees.contains(&expr.span) { NameKind::Function } else { NameKind::Variable };
                        mentioned.insert((kind, name.name));
                    }
                    ExprKind::Function(function) => bound.extend(parameters(&function.params)),
                    ExprKind::Let(args, _) | ExprKind::For(args, _) => bound.extend(bindings(args)),
                    ExprKind::CFor(header) => bound.extend(bindings(&header.init)),
                    _ => {}
                },
            }
            true
        });
    }
    mentioned.retain(|(kind, name)| !bound.contains(name) && !is_builtin(*kind, name));
    mentioned
}

fn is_builtin(kind: NameKind, name: &str) -> bool {
    match kind {
        NameKind::Variable => name == "PI",
        NameKind::Function => builtins::function(name).is_some_and(|function| !function.dialect_only),
        NameKind::Module => builtins::shape(name).is_some(),
    }
}

/// Whether the named arguments of a call of this module are variables for its children.
pub fn binds_its_arguments(module: Name) -> bool {
    matches!(&*module, "for" | "intersection_for" | "let" | "assign")
}
