//! A block as OpenSCAD sees it: bare braces open no scope, and a name assigned twice is one variable.

use std::collections::hash_map::Entry;
use std::slice;

use rustc_hash::FxHashMap;

use crate::syntax::ast::{Definition, Stmt, StmtKind};

/// The statements of a file, a module's body, or the children of a call or `if`.
pub struct Block<'a> {
    /// In the order written, with bare braces opened.
    pub statements: Vec<&'a Stmt>,
    /// In the order in which they run.
    pub assignments: Vec<Assignment<'a>>,
}

/// All assignments of one name. The last one's value is computed at the first one's position.
pub struct Assignment<'a> {
    pub statement: &'a Stmt,
    pub definition: &'a Definition,
    /// The earlier ones, which never run.
    pub replaced: Vec<&'a Stmt>,
}

impl Assignment<'_> {
    /// The offset at which it runs.
    pub fn position(&self) -> u32 {
        self.replaced.first().unwrap_or(&self.statement).span.start
    }
}

impl<'a> Block<'a> {
    pub fn new(written: &'a [Stmt]) -> Self {
        let mut statements = Vec::new();
        open_braces(written, &mut statements);
        let mut assignments: Vec<Assignment<'a>> = Vec::new();
        let mut seen = FxHashMap::default();
        for &statement in &statements {
            let StmtKind::Define(definition) = &statement.kind else { continue };
            match seen.entry(definition.name.name) {
                Entry::Vacant(entry) => {
                    entry.insert(assignments.len());
                    assignments.push(Assignment { statement, definition, replaced: Vec::new() });
                }
                Entry::Occupied(entry) => {
                    let assignment = &mut assignments[*entry.get()];
                    assignment.replaced.push(assignment.statement);
                    (assignment.statement, assignment.definition) = (statement, definition);
                }
            }
        }
        Self { statements, assignments }
    }

    /// The block that a module's body or a call's child makes, with or without braces.
    pub fn of(body: &'a Stmt) -> Self {
        Self::new(slice::from_ref(body))
    }

    pub fn has_imports(&self) -> bool {
        self.statements.iter().any(|statement| matches!(statement.kind, StmtKind::Include(_) | StmtKind::Use(_)))
    }
}

fn open_braces<'a>(written: &'a [Stmt], statements: &mut Vec<&'a Stmt>) {
    for statement in written {
        match &statement.kind {
            StmtKind::Braces(inner) => open_braces(inner, statements),
            _ => statements.push(statement),
        }
    }
}
