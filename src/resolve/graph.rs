//! The files of a codebase, and how `include` and `use` join them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::Effects;
use super::index::{ImportSite, Index, TOP};
use super::link::Candidates;
use super::{migrated, scan};
use crate::project::imports::{Graph, ImportKind, reachable};
use crate::project::{File, Project};
use crate::source::{FileId, Language};
use crate::syntax::ast::{Name, Stmt, StmtKind};
use crate::syntax::idiom;
use crate::version::Version;
use crate::workers;

pub enum FileRole {
    /// It is being migrated, so its names are ours to choose.
    Migrating,
    /// It was migrated earlier, and its translation defines these names.
    Migrated(FxHashSet<Name>),
    /// It is in the dialect.
    Dialect,
    /// It stays in OpenSCAD.
    Library,
}

/// A file of the codebase, with all that is known about it.
pub struct Member {
    pub file: Arc<File>,
    pub role: FileRole,
    pub index: Index,
    /// The member that each of the index's imports names, where it can be found and read.
    pub targets: Vec<Option<usize>>,
    /// The members that its user has to include before it, if it is an optional file.
    pub context: Vec<usize>,
    /// What each shared name may mean.
    pub links: FxHashMap<Name, Candidates>,
    /// The effects of calling each routine.
    pub effects: Vec<Effects>,
    /// The effects of running its assignments, if it is used.
    pub library_effects: Effects,
    /// A number that is the same for all files that imports or contexts connect.
    pub component: usize,
    pub is_included: bool,
    /// Some `include` of it stands in an expression.
    pub is_value: bool,
    /// Some `include` of it stands inside a block.
    pub is_nested: bool,
    /// Some `include` of it stands among children that may be counted.
    pub is_among_children: bool,
    /// Some file of the codebase sets `$nchildren`.
    pub sees_nchildren: bool,
}

impl Member {
    fn new(project: &Project, file: &Arc<File>, is_migrating: bool, version: Version) -> Self {
        let (role, index) = match file.language {
            Language::Dialect => (FileRole::Dialect, migrated::index(file, version)),
            Language::OpenScad if is_migrating && file.errors.is_empty() => {
                (FileRole::Migrating, scan::index(file, version))
            }
            Language::OpenScad => (
                translated_names(project, file).map_or(FileRole::Library, FileRole::Migrated),
                scan::index(file, version),
            ),
        };
        Self {
            file: file.clone(),
            role,
            index,
            targets: Vec::new(),
            context: Vec::new(),
            links: FxHashMap::default(),
            effects: Vec::new(),
            library_effects: Effects::NONE,
            component: 0,
            is_included: false,
            is_value: false,
            is_nested: false,
            is_among_children: false,
            sees_nchildren: false,
        }
    }

    /// The members that some of its `include`s name.
    pub fn includes(&self, wanted: impl Fn(&ImportSite) -> bool) -> impl Iterator<Item = usize> {
        let sites = self.index.imports.iter().zip(&self.targets);
        sites.filter(move |(site, _)| !site.is_use && wanted(site)).filter_map(|(_, target)| *target)
    }

    /// Whether more than one statement at its top level makes shapes.
    pub fn has_several_shapes(&self) -> bool {
        let is_shape = |statement: &&Stmt| matches!(statement.kind, StmtKind::Call(_) | StmtKind::If(_));
        self.file.statements.iter().filter(is_shape).nth(1).is_some()
    }

    /// The members that it uses.
    pub fn uses(&self) -> impl Iterator<Item = usize> {
        let sites = self.index.imports.iter().zip(&self.targets);
        sites.filter(|(site, _)| site.is_use).filter_map(|(_, target)| *target)
    }
}

/// The names that an earlier translation of a file defines, if there is one beside it.
fn translated_names(project: &Project, file: &File) -> Option<FxHashSet<Name>> {
    let path = file.path().with_extension(Language::Dialect.extension());
    if Language::of(file.path()).is_none() || !project.is_file(&path) {
        return None;
    }
    let twin = project.load(&path).ok().filter(|twin| twin.errors.is_empty())?;
    Some(migrated::defined_names(&twin))
}

/// `files`, then all that they reach, with the position of each.
pub fn members(project: &Project, files: &[Arc<File>], version: Version) -> (Vec<Member>, FxHashMap<FileId, usize>) {
    let mut seen = FxHashSet::default();
    let migrating: Vec<Arc<File>> = files.iter().filter(|file| seen.insert(file.id)).cloned().collect();
    let graph = Graph::new(project, &migrating);
    let mut members = workers::map(&(0..graph.files.len()).collect::<Vec<_>>(), |&at| {
        let mut member = Member::new(project, &graph.files[at], at < migrating.len(), version);
        let targets: FxHashMap<_, _> = graph.edges[at].iter().map(|edge| (edge.import.span, edge.target)).collect();
        member.targets = member.index.imports.iter().map(|site| *targets.get(&site.import.span)?).collect();
        member
    });
    let values = (0..members.len()).flat_map(|at| graph.targets(at, |kind| kind == ImportKind::ValueInclude));
    graph.reached(values, |kind| kind != ImportKind::Use).into_iter().for_each(|at| members[at].is_value = true);
    (members, graph.indices)
}

/// `start` and all that they include, in any block.
pub fn included(members: &[Member], start: impl IntoIterator<Item = usize>) -> impl Iterator<Item = usize> {
    reachable(start, |member| members[member].includes(|_| true))
}

/// `start` and all that they include at their top level.
pub fn included_at_top(members: &[Member], start: impl IntoIterator<Item = usize>) -> impl Iterator<Item = usize> {
    reachable(start, |member| members[member].includes(|site| site.scope == TOP))
}

/// All that a member includes at its top level before an offset.
pub fn included_before(members: &[Member], host: usize, offset: u32) -> impl Iterator<Item = usize> {
    included_at_top(members, members[host].includes(move |site| site.scope == TOP && site.import.span.start < offset))
}

/// The largest sets of files that share one top level. Any other file that is run is part of one of them.
pub fn programs(members: &[Member]) -> Vec<Vec<usize>> {
    let mut is_covered = vec![false; members.len()];
    let mut programs = Vec::new();
    // Files that include each other in a ring have no root.
    let (inner, roots): (Vec<usize>, Vec<usize>) = (0..members.len()).partition(|&member| members[member].is_included);
    for root in roots.into_iter().chain(inner) {
        if !is_covered[root] {
            let program: Vec<usize> = included(members, [root]).collect();
            program.iter().for_each(|&member| is_covered[member] = true);
            programs.push(program);
        }
    }
    programs
}

/// The [`programs`] that hold an optional file, each with the files that its user includes as well.
pub fn programs_in_context(members: &[Member]) -> Vec<Vec<usize>> {
    let completed = |program: Vec<usize>| {
        let context: Vec<usize> = program.iter().flat_map(|&member| &members[member].context).copied().collect();
        (!context.is_empty()).then(|| included(members, program.into_iter().chain(context)).collect())
    };
    programs(members).into_iter().filter_map(completed).collect()
}

/// Passes on, in both directions, what an `include` means for the files at its two ends.
pub fn mark_includes(members: &mut [Member]) {
    for host in 0..members.len() {
        for at in 0..members[host].targets.len() {
            let site = &members[host].index.imports[at];
            let Some(target) = members[host].targets[at].filter(|_| !site.is_use) else { continue };
            let (module, is_nested) = (site.module, site.scope != TOP);
            let may_count = site.parent.is_some_and(|parent| !members[host].index.builtins().unites_children(&parent));
            let is_split = site.is_lone_body && members[target].has_several_shapes();
            members[target].is_included = true;
            members[target].is_among_children |= is_split;
            if !is_nested {
                continue;
            }
            for inner in included(members, [target]).collect::<Vec<_>>() {
                members[inner].is_nested = true;
                members[inner].is_among_children |= may_count;
                // A variable around the `include` may hide a built-in that the translation adds.
                for name in [idiom::LEGACY, idiom::IS_FUNCTION] {
                    members[inner].index.shared.entry(name.into()).or_default();
                }
                if let Some(module) = module.filter(|_| !members[inner].index.children_outside_modules.is_empty()) {
                    let module = &mut members[host].index.routines[module];
                    (module.takes_children, module.counts_children) = (true, true);
                }
            }
        }
    }
}
