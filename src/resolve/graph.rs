//! The files of a codebase, and how `include` and `use` join them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::Effects;
use super::index::{ImportSite, Index, TOP};
use super::link::Link;
use super::{migrated, scan};
use crate::project::{File, Project};
use crate::source::{FileId, Language};
use crate::syntax::ast::Name;
use crate::workers;

pub enum Role {
    /// It is being migrated, so its names are ours to choose.
    Migrating,
    /// It was migrated earlier, and its translation defines these names.
    Migrated(FxHashSet<Name>),
    /// It is in the dialect.
    Dialect,
    /// It stays in OpenSCAD.
    Library,
}

pub struct Member {
    pub file: Arc<File>,
    pub role: Role,
    pub index: Index,
    /// The member that each of the index's imports names, where it can be found and read.
    pub targets: Vec<Option<usize>>,
    /// What each shared name may mean.
    pub links: FxHashMap<Name, Link>,
    /// Of calling each routine.
    pub effects: Vec<Effects>,
    /// Of running its assignments, if it is used.
    pub library_effects: Effects,
    /// The same for all files that imports join.
    pub component: usize,
    pub is_included: bool,
    /// Some `include` of it stands inside a block.
    pub is_nested: bool,
    /// Some `include` of it stands among children that may be counted.
    pub is_among_children: bool,
    /// Some file of the codebase sets `$nchildren`.
    pub sees_nchildren: bool,
}

impl Member {
    fn new(project: &Project, file: &Arc<File>, is_migrating: bool) -> Self {
        let (role, index) = match file.language {
            Language::Dialect => (Role::Dialect, migrated::index(file)),
            Language::OpenScad if is_migrating && file.errors.is_empty() => (Role::Migrating, scan::index(file)),
            Language::OpenScad => (twin_of(project, file).map_or(Role::Library, Role::Migrated), scan::index(file)),
        };
        Self {
            file: file.clone(),
            role,
            index,
            targets: Vec::new(),
            links: FxHashMap::default(),
            effects: Vec::new(),
            library_effects: Effects::NONE,
            component: 0,
            is_included: false,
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

    /// The members that it includes, or else those that it uses.
    pub fn imported(&self, is_use: bool) -> impl Iterator<Item = usize> {
        let sites = self.index.imports.iter().zip(&self.targets);
        sites.filter(move |(site, _)| site.is_use == is_use).filter_map(|(_, target)| *target)
    }
}

fn twin_of(project: &Project, file: &File) -> Option<FxHashSet<Name>> {
    let path = file.path().with_extension(Language::Dialect.extension());
    if Language::of(file.path()).is_none() || !project.is_file(&path) {
        return None;
    }
    let twin = project.load(&path).ok().filter(|twin| twin.errors.is_empty())?;
    Some(migrated::defined_names(&twin))
}

/// `files`, then all that they reach, with the position of each.
pub fn members(project: &Project, files: &[Arc<File>]) -> (Vec<Member>, FxHashMap<FileId, usize>) {
    let mut members: Vec<Member> = Vec::new();
    let mut positions = FxHashMap::default();
    let mut number = |file: &Arc<File>, waiting: &mut Vec<Arc<File>>| {
        let next = positions.len();
        *positions.entry(file.id).or_insert_with(|| {
            waiting.push(file.clone());
            next
        })
    };
    let mut waiting = Vec::new();
    files.iter().for_each(|file| _ = number(file, &mut waiting));
    while !waiting.is_empty() {
        let is_migrating = members.is_empty();
        let indexed = workers::map(&std::mem::take(&mut waiting), |file| {
            let member = Member::new(project, file, is_migrating);
            let paths: Vec<_> = member.index.imports.iter().map(|site| project.find(file, &site.import.path)).collect();
            (member, paths)
        });
        let paths: Vec<_> = indexed.iter().flat_map(|(_, paths)| paths.clone()).collect();
        let mut loaded = workers::map(&paths, |path| project.load(path.as_ref()?).ok()).into_iter();
        for (mut member, paths) in indexed {
            let targets = loaded.by_ref().take(paths.len());
            member.targets = targets.map(|target| Some(number(&target?, &mut waiting))).collect();
            members.push(member);
        }
    }
    (members, positions)
}

/// `start` and all that they include, in any block.
pub fn included(members: &[Member], start: impl IntoIterator<Item = usize>) -> impl Iterator<Item = usize> {
    reached(members, start, |_| true)
}

/// `start` and all that they include at their top level.
pub fn spliced(members: &[Member], start: impl IntoIterator<Item = usize>) -> impl Iterator<Item = usize> {
    reached(members, start, |site| site.scope == TOP)
}

fn reached(
    members: &[Member],
    start: impl IntoIterator<Item = usize>,
    follows: fn(&ImportSite) -> bool,
) -> impl Iterator<Item = usize> {
    let mut seen = FxHashSet::default();
    let mut waiting: Vec<usize> = start.into_iter().filter(|&member| seen.insert(member)).collect();
    std::iter::from_fn(move || {
        let member = waiting.pop()?;
        waiting.extend(members[member].includes(follows).filter(|&next| seen.insert(next)));
        Some(member)
    })
}

/// All that a member includes at its top level before an offset.
pub fn included_before(members: &[Member], host: usize, offset: u32) -> impl Iterator<Item = usize> {
    spliced(members, members[host].includes(move |site| site.scope == TOP && site.import.span.start < offset))
}

/// The largest sets of files that share one top level. Any other file that is run is part of one of them.
pub fn units(members: &[Member]) -> Vec<Vec<usize>> {
    let mut is_covered = vec![false; members.len()];
    let mut units = Vec::new();
    // Files that include each other in a ring have no root.
    let (inner, roots): (Vec<usize>, Vec<usize>) = (0..members.len()).partition(|&member| members[member].is_included);
    for root in roots.into_iter().chain(inner) {
        if !is_covered[root] {
            let unit: Vec<usize> = included(members, [root]).collect();
            unit.iter().for_each(|&member| is_covered[member] = true);
            units.push(unit);
        }
    }
    units
}

/// Passes on, in both directions, what an `include` means for the files at its two ends.
pub fn mark_includes(members: &mut [Member]) {
    for host in 0..members.len() {
        for at in 0..members[host].targets.len() {
            let site = &members[host].index.imports[at];
            let Some(target) = members[host].targets[at].filter(|_| !site.is_use) else { continue };
            let (module, is_nested) = (site.module, site.scope != TOP);
            let may_count = site.parent.is_some_and(|parent| !super::builtin::unites_children(&parent));
            members[target].is_included = true;
            if !is_nested {
                continue;
            }
            for inner in included(members, [target]).collect::<Vec<_>>() {
                members[inner].is_nested = true;
                members[inner].is_among_children |= may_count;
                if let Some(module) = module.filter(|_| !members[inner].index.loose_children.is_empty()) {
                    let module = &mut members[host].index.routines[module];
                    (module.takes_children, module.counts_children) = (true, true);
                }
            }
        }
    }
}
