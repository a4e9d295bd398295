//! Writes a file of the dialect as OpenSCAD.
//!
//! The output is the source with parts replaced, so comments and layout survive. Code is written in one of two ways. As
//! a *statement*, it makes its shapes with OpenSCAD's own modules. As a *value*, it gives a description of them, which
//! `s2_draw` draws. A statement falls back to a value wherever OpenSCAD has no form with the same meaning.

mod arguments;
mod blocks;
mod builtins;
mod calls;
mod definitions;
mod forms;
mod imperative;
mod items;
mod modules;
mod objects;
mod operands;
mod operators;
mod order;
mod ranges;
mod shape_values;
mod spreads;
mod statements;
mod text;
mod values;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::blocks::Scope;
use self::forms::Forms;
use self::operands::ChildUse;
use super::analysis::{Program, Risk, Spelling, Strictness, StrictnessMap, Types};
use super::runtime::{self, DrawnCall};
use crate::diagnostic::Diagnostic;
use crate::project::File;
use crate::source::{FileId, Location, Span};
use crate::syntax::ast::{Definition, Expr, Name, StmtKind};
use crate::version::{Behaviour, Version};

/// One file as OpenSCAD, without the helpers that it calls.
#[derive(Default)]
pub struct Lowered {
    pub text: String,
    /// The calls that its shape values hold.
    pub calls: BTreeSet<DrawnCall>,
    /// The operators and calls of a library that stay plain, though a client may pass values that need a helper.
    pub assumed: RefCell<Vec<Location>>,
    /// What could not be built.
    pub errors: Vec<Diagnostic>,
}

/// What, besides the types, decides between a plain form and a helper.
pub struct HelperPolicy<'a> {
    pub is_strict: &'a dyn Fn(FileId) -> bool,
    /// The operators, indices and calls at which a run relied on the dialect's rules.
    pub sites_needing_helpers: &'a FxHashSet<Location>,
}

/// Lowers every file of the dialect in reach. Those that were built earlier are needed too, for the forms that they got.
pub fn lower(program: &Program, policy: &HelperPolicy<'_>) -> FxHashMap<FileId, Lowered> {
    let strictness_map = StrictnessMap::new(program, policy.is_strict);
    let types = Types::infer(program, &strictness_map);
    let (mut spelling, mut forms) = (Spelling::new(program), Forms::new(program));
    // The form of a definition depends on how it is used, which shows only as the uses are written.
    loop {
        let before = (forms.use_count(), spelling.has_helpers);
        let sources = program
            .sources
            .iter()
            .map(|source| &source.file)
            .filter(|file| program.graph.indices.contains_key(&file.id));
        let lower = |file| {
            let (sites_needing_helpers, forms) = (policy.sites_needing_helpers, &mut forms);
            Lowerer::new(
                Analysis {
                    program,
                    strictness_map: &strictness_map,
                    types: &types,
                    spelling: &spelling,
                    sites_needing_helpers,
                },
                forms,
                file,
            )
            .file()
        };
        let lowered: FxHashMap<FileId, Lowered> = sources.clone().map(|file| file.id).zip(sources.map(lower)).collect();
        spelling.has_helpers |= lowered.values().any(|file| file.text.contains(runtime::PREFIX));
        if before == (forms.use_count(), spelling.has_helpers) {
            return lowered;
        }
    }
}

#[derive(Clone, Copy)]
struct Analysis<'p> {
    program: &'p Program,
    strictness_map: &'p StrictnessMap,
    types: &'p Types,
    spelling: &'p Spelling,
    sites_needing_helpers: &'p FxHashSet<Location>,
}

/// A definition that is being written as a `module`.
struct OpenModule {
    definition: Location,
    /// Its parameter `children`, which OpenSCAD's own `children()` stands for.
    children: Option<Location>,
}

struct Lowerer<'p> {
    program: &'p Program,
    strictness_map: &'p StrictnessMap,
    types: &'p Types,
    spelling: &'p Spelling,
    sites_needing_helpers: &'p FxHashSet<Location>,
    forms: &'p mut Forms,
    file: &'p File,
    version: Version,
    /// Inside `legacy(…)`, or in a file that starts with `legacy;`.
    is_legacy: bool,
    has_assignments: bool,
    /// Innermost last.
    modules: Vec<OpenModule>,
    /// The definitions around this place that are written as variables, since OpenSCAD allows no others there.
    function_variables: FxHashSet<Location>,
    /// The calls, by their span, that OpenSCAD 2021.01 must not take for a tail call of the function around them.
    not_tail_calls: FxHashSet<Span>,
    /// The `$` variables that the generators around a delayed child have set.
    delayed_specials: Vec<Name>,
    /// The `$` definitions that each definition, by the span of its name, was hoisted above.
    hoisted_past: FxHashMap<Span, Vec<Arc<Definition>>>,
    /// The records that the calls around this place spread, each with the variable that holds it.
    bound_records: Vec<(Location, String)>,
    temporaries: u32,
    /// How many loops and branches with assignments are around this place.
    step_depth: usize,
    out: Lowered,
}

impl<'p> Lowerer<'p> {
    fn new(analysis: Analysis<'p>, forms: &'p mut Forms, file: &'p Arc<File>) -> Self {
        let Analysis { program, strictness_map, types, spelling, sites_needing_helpers } = analysis;
        Self {
            program,
            strictness_map,
            types,
            spelling,
            sites_needing_helpers,
            forms,
            file,
            version: file.version().unwrap_or_default(),
            is_legacy: is_legacy(file),
            has_assignments: file.source.text.contains(":="),
            modules: Vec::new(),
            function_variables: FxHashSet::default(),
            not_tail_calls: FxHashSet::default(),
            delayed_specials: Vec::new(),
            hoisted_past: FxHashMap::default(),
            bound_records: Vec::new(),
            temporaries: 0,
            step_depth: 0,
            out: Lowered::default(),
        }
    }

    fn file(mut self) -> Lowered {
        let whole = Span::new(0, self.file.source.text.len());
        let text = self.statements(&self.file.statements, whole, Scope::File, ChildUse::Union);
        Lowered { text, ..self.out }
    }

    /// Writes code of another file here.
    fn in_file<T>(&mut self, file: &'p File, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.file, self.is_legacy, self.has_assignments);
        (self.file, self.is_legacy, self.has_assignments) = (file, is_legacy(file), true);
        let written = write(self);
        (self.file, self.is_legacy, self.has_assignments) = outer;
        written
    }

    fn at(&self, span: Span) -> Location {
        Location { file: self.file.id, span }
    }

    fn strictness(&self, span: Span) -> Strictness {
        self.strictness_map.at(self.at(span))
    }

    /// Whether an operator, index or built-in call has to follow the dialect's rules to the letter.
    fn needs_helper(&self, site: &Expr, risk: Risk) -> bool {
        let (strictness, site) = (self.strictness(site.span), self.at(site.span));
        let is_needed = strictness.needs_helper(risk) || self.sites_needing_helpers.contains(&site);
        if !self.is_legacy && !is_needed && risk > Risk::None && strictness == Strictness::MigratedLibrary {
            self.out.assumed.borrow_mut().push(site);
        }
        !self.is_legacy && is_needed
    }

    fn has(&self, behaviour: Behaviour) -> bool {
        self.version.has(behaviour)
    }

    /// Whether to write around a quirk of OpenSCAD 2021.01. That is always done for code written in the dialect, so that
    /// its output runs alike in every version.
    fn works_around(&self, quirk: Behaviour, site: Span) -> bool {
        self.has(quirk) || self.strictness(site) >= Strictness::Dialect
    }

    /// A fresh name for a variable.
    fn temporary(&mut self, purpose: &str) -> String {
        self.temporaries += 1;
        format!("_{purpose}{}", self.temporaries)
    }

    /// Records what cannot be built, and gives text to stand in for it.
    fn unsupported(&mut self, span: Span, what: &str, hint: &str) -> String {
        let error = Diagnostic::error(format!("cannot build {what}")).at(&self.file.source, span).hint(hint);
        let is_known = |other: &Diagnostic| other.title == error.title && other.position() == error.position();
        if !self.out.errors.iter().any(is_known) {
            self.out.errors.push(error);
        }
        "undef".to_owned()
    }
}

fn is_legacy(file: &File) -> bool {
    file.statements.iter().any(|statement| matches!(statement.kind, StmtKind::Legacy))
}
