//! What can be told of the version without running anything.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Choice, file_and_line, for_name};
use crate::eval::Missing;
use crate::project::imports::{Graph, top_level};
use crate::project::{File, Project};
use crate::source::Location;
use crate::syntax::ast::{Expr, ExprKind, Ident, Stmt, StmtKind};
use crate::syntax::walk::Part;
use crate::version::Version;

/// For syntax that 2021.01 rejects, in these files or any that they reach. This runs nothing.
pub fn by_syntax(project: &Project, files: &[Arc<File>]) -> Option<Choice> {
    first_snapshot_syntax(project, &Graph::new(project, files))
}

/// Like [`by_syntax`] for one model, unless it also has syntax that only 2021.01 accepts.
pub(super) fn by_syntax_of_model(project: &Project, graph: &Graph) -> Option<Choice> {
    let mut sites = graph.files.iter().flat_map(|file| &file.versioned_syntax);
    first_snapshot_syntax(project, graph).filter(|choice| sites.all(|(behaviour, _)| choice.version.has(*behaviour)))
}

fn first_snapshot_syntax(project: &Project, graph: &Graph) -> Option<Choice> {
    graph.files.iter().find_map(|file| {
        let &(behaviour, span) =
            file.versioned_syntax.iter().find(|(behaviour, _)| !Version::STABLE.has(*behaviour))?;
        let place = file_and_line(project, Location { file: file.id, span });
        Some(Choice::new(Version::SNAPSHOT, format!("{place} needs a version that {}", behaviour.summary())))
    })
}

/// The best guess for a file that is not to be run: its syntax, and the built-ins that its own top level calls, directly
/// or through its own functions and modules. A file that asks for the version may well guard those calls.
pub fn by_reading(project: &Project, file: &Arc<File>) -> Option<Choice> {
    let graph = Graph::new(project, std::slice::from_ref(file));
    let statements = graph.files.iter().flat_map(|file| top_level(&file.statements));
    let defined: FxHashSet<Missing> = statements.filter_map(defined_name).collect();
    let calls = reachable_calls(file);
    let asks_version = calls.iter().any(|(_, name)| name.name == "version" || name.name == "version_num");
    let lacks_file = graph.edges.iter().flatten().any(|edge| edge.target.is_none() && !edge.import.is_font());
    let is_evidence =
        |call: &Missing| !(asks_version || defined.contains(call) || lacks_file && matches!(call, Missing::Module(_)));
    let by_names = calls.iter().filter(|(call, _)| is_evidence(call));
    let by_names =
        by_names.filter_map(|(call, name)| for_name(project, call, Location { file: file.id, span: name.span }));
    by_syntax_of_model(project, &graph).into_iter().chain(by_names).reduce(|all, next| all.and(&next))
}

/// The call that a statement's definition answers. A variable may hold a function.
fn defined_name(statement: &Stmt) -> Option<Missing> {
    match &statement.kind {
        StmtKind::Define(definition) => Some(Missing::Function(definition.name.name)),
        StmtKind::Function(name, _) => Some(Missing::Function(name.name)),
        StmtKind::Module(name, _) => Some(Missing::Module(name.name)),
        _ => None,
    }
}

/// The calls that the top level of a file reaches and that the file itself does not define, in order, each name once.
fn reachable_calls(file: &File) -> Vec<(Missing, Ident)> {
    let is_callable = |statement: &&Stmt| matches!(statement.kind, StmtKind::Function(..) | StmtKind::Module(..));
    let (callables, mut waiting): (Vec<_>, Vec<_>) = top_level(&file.statements).into_iter().partition(is_callable);
    let mut unreached: FxHashMap<_, _> =
        callables.into_iter().filter_map(|one| Some((defined_name(one)?, one))).collect();
    let (mut calls, mut defined) = (FxHashMap::default(), FxHashSet::default());
    while let Some(statement) = waiting.pop() {
        Part::Stmt(statement).walk(&mut |part| {
            let call = match part {
                Part::Stmt(Stmt { kind: StmtKind::Call(call), .. }) => (Missing::Module(call.name.name), call.name),
                Part::Expr(Expr { kind: ExprKind::Call(callee, _), .. }) => match callee.kind {
                    ExprKind::Name(name) => (Missing::Function(name.name), name),
                    _ => return true,
                },
                Part::Stmt(inner) => {
                    defined.extend(defined_name(inner));
                    return true;
                }
                Part::Expr(_) => return true,
            };
            waiting.extend(unreached.remove(&call.0));
            calls.insert(call.0, call.1);
            true
        });
    }
    let mut calls: Vec<_> = calls.into_iter().filter(|(call, _)| !defined.contains(call)).collect();
    calls.sort_by_key(|(_, name)| name.span);
    calls
}
