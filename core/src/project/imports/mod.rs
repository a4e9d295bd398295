//! The walk over `include` and `use`: where a file has them, which files they join, and a block's statements with
//! the included files spliced in.
//!
//! Nothing here knows what a name means, so the evaluator and the translator can share it and still check each other.

mod graph;
mod splice;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::graph::{Edge, Graph, reachable};
pub use self::splice::{
    MOST_INCLUDES, Skipped, Splice, SplicedFrom, splice_block, splice_file, splice_lone_body, splice_once,
};
use super::{File, Project};
use crate::syntax::ast::{ExprKind, Import, Stmt, StmtKind};
use crate::syntax::walk::Part;

/// What an import does, by its keyword and where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ImportKind {
    Use,
    /// An `include` among the file's top-level statements.
    TopLevelInclude,
    /// An `include` among the statements of a body or of a call's children.
    NestedInclude,
    /// An `include` in a list or as a value.
    ValueInclude,
}

impl Import {
    /// Whether it names a font, which `use` also loads.
    pub fn is_font(&self) -> bool {
        super::is_font(self.path.as_ref())
    }
}

/// A block's statements. Bare braces make no scope in OpenSCAD, so their statements count as the block's.
pub fn top_level(statements: &[Stmt]) -> Vec<&Stmt> {
    let (mut found, mut waiting) = (Vec::new(), statements.iter().rev().collect::<Vec<_>>());
    while let Some(statement) = waiting.pop() {
        match &statement.kind {
            StmtKind::Braces(inner) => waiting.extend(inner.iter().rev()),
            _ => found.push(statement),
        }
    }
    found
}

/// The `include` that a statement ends in, where it stands without braces as a child or a body.
///
/// OpenSCAD pastes the file's text there. So its first statement is that child, and the others follow `statement`.
pub fn trailing_include(mut statement: &Stmt) -> Option<&Import> {
    loop {
        statement = match &statement.kind {
            StmtKind::Call(call) => &call.child,
            StmtKind::If(branch) => branch.otherwise.as_ref().unwrap_or(&branch.then),
            StmtKind::Module(_, module) => &module.body,
            _ => return None,
        };
        if let StmtKind::Include(import) = &statement.kind {
            return Some(import);
        }
    }
}

/// Every `include` and `use` of a file, in the order in which they are written.
pub fn imports_of(file: &File) -> Vec<(&Import, ImportKind)> {
    file.imports.iter().map(|(import, kind)| (import, *kind)).collect()
}

/// The imports among the statements that `text` parsed to.
pub(super) fn find_imports<'a>(text: &str, statements: &'a [Stmt]) -> Vec<(&'a Import, ImportKind)> {
    let mut found = Vec::new();
    for top in top_level(statements) {
        // Looking inside a definition decodes its body, and few have an import.
        let text = text.get(top.span.range()).unwrap_or_default();
        if !text.contains("include") && !matches!(top.kind, StmtKind::Use(_)) {
            continue;
        }
        Part::Stmt(top).walk(&mut |part| {
            match part {
                Part::Stmt(statement) => match &statement.kind {
                    StmtKind::Use(import) => found.push((import, ImportKind::Use)),
                    StmtKind::Include(import) if std::ptr::eq(statement, top) => {
                        found.push((import, ImportKind::TopLevelInclude));
                    }
                    StmtKind::Include(import) => found.push((import, ImportKind::NestedInclude)),
                    _ => {}
                },
                Part::Expr(expr) => {
                    if let ExprKind::Include(import) = &expr.kind {
                        found.push((&**import, ImportKind::ValueInclude));
                    }
                }
            }
            true
        });
    }
    found
}

impl Project {
    /// The file that an `include` or `use` names, if it can be found and read as text.
    pub fn imported(&self, from: &File, import: &Import) -> Option<Arc<File>> {
        self.load(&self.find(from, &import.path)?).ok()
    }
}
