//! Walks a block's statements with those of its included files spliced in.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::trailing_include;
use crate::project::{File, Project};
use crate::source::FileId;
use crate::syntax::ast::{Import, Stmt, StmtKind};

/// The most includes that one block may splice in. Each file that includes another twice doubles the count.
pub const MOST_INCLUDES: usize = 100_000;

/// Where a spliced statement is written.
#[derive(Clone, Copy)]
pub struct SplicedFrom<'a> {
    pub file: FileId,
    /// The file, if the statement is at its top level. `None` in the block that the walk began with.
    pub top_level_of: Option<&'a Arc<File>>,
    /// Its index in that list of statements, after the index of each pair of bare braces around it.
    pub path: &'a [u32],
}

/// Why an `include` adds nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skipped {
    /// [`Splice::open`] gave no file.
    NotOpened,
    /// Its file is already being included.
    Cycle,
    /// It is number [`MOST_INCLUDES`]. Those after it are skipped without a word.
    TooMany,
}

/// Receives a block's statements in the order in which OpenSCAD reads them.
pub trait Splice {
    /// The file that an `include` names.
    fn open(&mut self, import: &Import, from: FileId) -> Option<Arc<File>>;

    /// Any statement but `include` and bare braces, which the walk goes into.
    fn statement(&mut self, statement: &Stmt, place: SplicedFrom<'_>);

    /// The statements of this file come next.
    fn enter(&mut self, _file: &Arc<File>) {}

    fn skipped(&mut self, _import: &Import, _from: FileId, _cause: Skipped) {}
}

/// Walks a whole file. OpenSCAD does not count the file that it started with as open, so a cycle reads that one twice.
pub fn splice_file(file: &Arc<File>, receiver: &mut impl Splice) {
    receiver.enter(file);
    let mut splicer = Splicer { receiver, open: Vec::new(), includes: 0 };
    splicer.walk(&file.statements, Portion::All, file.id, Some(file), &mut Vec::new());
}

/// Walks a block that is written in `file`. `open` are the files around it, which it may not include again.
pub fn splice_block(block: &[Stmt], file: FileId, open: &[FileId], receiver: &mut impl Splice) {
    Splicer { receiver, open: open.to_vec(), includes: 0 }.walk(block, Portion::All, file, None, &mut Vec::new());
}

/// The same for a child or a body without braces. See [`trailing_include`] for what is left out.
pub fn splice_lone_body(body: &Stmt, file: FileId, open: &[FileId], receiver: &mut impl Splice) {
    let mut splicer = Splicer { receiver, open: open.to_vec(), includes: 0 };
    splicer.walk(std::slice::from_ref(body), Portion::First, file, None, &mut Vec::new());
}

/// Visits the top-level statements of these files and of all that they include, with the file of each. A file that is
/// included again is passed over.
pub fn splice_once(project: &Project, files: &[Arc<File>], visit: impl FnMut(&Stmt, &Arc<File>)) {
    struct Once<'a, Visit> {
        project: &'a Project,
        seen: FxHashMap<FileId, Arc<File>>,
        visit: Visit,
    }
    impl<Visit: FnMut(&Stmt, &Arc<File>)> Splice for Once<'_, Visit> {
        fn open(&mut self, import: &Import, from: FileId) -> Option<Arc<File>> {
            self.project.imported(self.seen.get(&from)?, import).filter(|file| !self.seen.contains_key(&file.id))
        }

        fn statement(&mut self, statement: &Stmt, place: SplicedFrom<'_>) {
            place.top_level_of.into_iter().for_each(|file| (self.visit)(statement, file));
        }

        fn enter(&mut self, file: &Arc<File>) {
            self.seen.insert(file.id, file.clone());
        }
    }
    let mut once = Once { project, seen: FxHashMap::default(), visit };
    for file in files {
        if !once.seen.contains_key(&file.id) {
            splice_file(file, &mut once);
        }
    }
}

/// Which statements of a text a walk takes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Portion {
    All,
    First,
    AfterFirst,
}

struct Splicer<'a, Receiver> {
    receiver: &'a mut Receiver,
    /// The files that are being included, outermost first.
    open: Vec<FileId>,
    includes: usize,
}

impl<Receiver: Splice> Splicer<'_, Receiver> {
    fn walk(
        &mut self,
        statements: &[Stmt],
        portion: Portion,
        file: FileId,
        top_level_of: Option<&Arc<File>>,
        path: &mut Vec<u32>,
    ) {
        let may_have_trailing_include = top_level_of.is_none_or(|file| file.has_nested_include());
        let count = if portion == Portion::First { 1 } else { statements.len() };
        for (index, statement) in statements.iter().enumerate().take(count) {
            let portion = if index == 0 { portion } else { Portion::All };
            path.push(index as u32);
            match &statement.kind {
                StmtKind::Include(import) => self.include(import, portion, file),
                _ if portion == Portion::AfterFirst => {}
                StmtKind::Braces(inner) => self.walk(inner, Portion::All, file, top_level_of, path),
                _ => self.receiver.statement(statement, SplicedFrom { file, top_level_of, path }),
            }
            path.pop();
            if portion != Portion::First
                && may_have_trailing_include
                && let Some(import) = trailing_include(statement)
            {
                self.include(import, Portion::AfterFirst, file);
            }
        }
    }

    fn include(&mut self, import: &Import, portion: Portion, from: FileId) {
        self.includes += 1;
        if self.includes >= MOST_INCLUDES {
            if self.includes == MOST_INCLUDES {
                self.receiver.skipped(import, from, Skipped::TooMany);
            }
            return;
        }
        let file = match self.receiver.open(import, from) {
            Some(file) if !self.open.contains(&file.id) => file,
            // The walk that takes the first statement reports it.
            _ if portion == Portion::AfterFirst => return,
            Some(_) => return self.receiver.skipped(import, from, Skipped::Cycle),
            None => return self.receiver.skipped(import, from, Skipped::NotOpened),
        };
        self.open.push(file.id);
        self.receiver.enter(&file);
        self.walk(&file.statements, portion, file.id, Some(&file), &mut Vec::new());
        self.open.pop();
    }
}
