//! What each name of either language refers to, without running anything. It serves `build`, `lint` and the editor.
//!
//! A file's names depend on who includes it, so the work has two steps. [`TopLevel::new`] makes the table of a root
//! file, its includes and what they use, and decodes no function's body. [`TopLevel::resolve`] then walks one of those
//! files against that table.
//!
//! The evaluator has a lookup of its own in `compile`, so that a mistake here shows when a result is checked.

mod binding;
mod lookup;
mod reference;
mod spelling;
mod table;
mod top_level;
mod visible;
mod walk;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use binding::{Binding, BindingKind, Value};
pub use reference::{Reference, Role, Target};
pub use top_level::TopLevel;
pub use visible::VisibleName;

use crate::project::File;
use crate::source::{Location, Span};
use crate::syntax::ast::Import;

/// The names that one file binds and uses.
#[derive(Debug)]
pub struct Bindings {
    pub file: Arc<File>,
    /// Every name that the file binds, in the order of the text.
    pub definitions: Vec<Arc<Binding>>,
    /// Every use of a name, in the order of the text. After them come those in files that its blocks and lists include.
    pub references: Vec<Reference>,
    /// The includes in its blocks and lists whose files were not found.
    pub missing: Vec<(Import, Location)>,
    reference_indices: FxHashMap<Location, usize>,
}

impl Bindings {
    fn new(
        file: Arc<File>,
        mut definitions: Vec<Arc<Binding>>,
        mut references: Vec<Reference>,
        missing: Vec<(Import, Location)>,
    ) -> Self {
        definitions.retain(|binding| binding.file.id == file.id);
        definitions.sort_by_key(|binding| binding.span);
        definitions.dedup_by_key(|binding| binding.span);
        references.sort_by_key(|reference| (reference.location.file != file.id, reference.location.span));
        let indexed = references.iter().enumerate().rev();
        let reference_indices = indexed.map(|(index, reference)| (reference.location, index)).collect();
        Self { file, definitions, references, missing, reference_indices }
    }

    /// The use of a name that has exactly this location.
    pub fn reference(&self, location: Location) -> Option<&Reference> {
        self.reference_indices.get(&location).map(|&index| &self.references[index])
    }

    /// The binding whose name has exactly this location.
    pub fn definition(&self, location: Location) -> Option<&Arc<Binding>> {
        let index = self.definitions.binary_search_by_key(&location.span, |binding| binding.span).ok()?;
        (location.file == self.file.id).then(|| &self.definitions[index])
    }

    /// The uses of names that are written in the file itself.
    pub fn own_references(&self) -> &[Reference] {
        &self.references[..self.references.partition_point(|reference| reference.location.file == self.file.id)]
    }

    /// The use of a name that a cursor at `offset` is in or just after.
    pub fn reference_at(&self, offset: u32) -> Option<&Reference> {
        touching(self.own_references(), |reference| reference.location.span, offset)
    }

    /// The binding whose name a cursor at `offset` is in or just after.
    pub fn definition_at(&self, offset: u32) -> Option<&Arc<Binding>> {
        touching(&self.definitions, |binding| binding.span, offset)
    }
}

fn touching<T>(sorted: &[T], span: impl Fn(&T) -> Span, offset: u32) -> Option<&T> {
    let started = sorted.partition_point(|item| span(item).start <= offset);
    sorted[..started].last().filter(|item| offset <= span(item).end)
}
