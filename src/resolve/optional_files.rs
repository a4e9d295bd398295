//! Finds the context of each optional file: the files that its user has to include before it.
//!
//! A library often has files that rely on its main file without including it, and that nothing in the tree includes.
//! A file whose own `include` names a path that does not exist here is in the same position. The names that such a
//! file calls show which files it goes with. The translator resolves it in that context, and the check runs it there.

use std::cmp::Reverse;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::NameKind;
use super::graph::{FileRole, Member, included, included_at_top, programs};
use super::index::{Reference, TOP};
use crate::syntax::ast::Name;

type KindAndName = (NameKind, Name);

/// The members that define each name at their top level.
struct Definers(FxHashMap<KindAndName, Vec<usize>>);

impl Definers {
    fn new(members: &[Member]) -> Self {
        let mut definers: FxHashMap<KindAndName, Vec<usize>> = FxHashMap::default();
        for (at, Member { index, .. }) in members.iter().enumerate() {
            let variables = index.variables.iter().filter(|variable| variable.scope == TOP);
            let routines = index.routines.iter().filter(|routine| routine.scope == TOP);
            let names = variables.map(|variable| (NameKind::Variable, variable.name));
            for name in names.chain(routines.map(|routine| (routine.kind, routine.name.name))) {
                definers.entry(name).or_default().push(at);
            }
        }
        Self(definers)
    }

    fn any_within(&self, name: &KindAndName, files: &FxHashSet<usize>) -> bool {
        self.0.get(name).is_some_and(|definers| definers.iter().any(|definer| files.contains(definer)))
    }
}

/// Sets [`Member::context`] for every file that needs one.
pub fn find_contexts(members: &mut [Member]) {
    let definers = Definers::new(members);
    let used: FxHashSet<usize> = members.iter().flat_map(Member::uses).collect();
    // A used file is a program of its own, so nothing can be included before it.
    let may_be_optional = |at: usize| {
        let member = &members[at];
        let offers_definitions = !member.index.is_model || !member.index.routines.is_empty();
        is_migrating(member)
            && (missing_includes(member).next().is_some() || (offers_definitions && !used.contains(&at)))
    };
    let free: Vec<Vec<KindAndName>> = (0..members.len())
        .map(|at| if may_be_optional(at) { free_names(&members[at], &definers) } else { Vec::new() })
        .collect();

    let mut unsupplied = free.clone();
    for program in programs(members) {
        let visible = with_used_files(members, &program);
        program.iter().for_each(|&at| unsupplied[at].retain(|name| !definers.any_within(name, &visible)));
    }
    if unsupplied.iter().all(Vec::is_empty) {
        return;
    }

    let libraries = Libraries::new(members);
    let context_of = |at: usize| {
        if unsupplied[at].is_empty() {
            return Vec::new();
        }
        let own = with_used_files(members, &included(members, [at]).collect::<Vec<_>>());
        let mut borrowed: Vec<KindAndName> =
            free[at].iter().copied().filter(|name| !definers.any_within(name, &own)).collect();
        // A variable is weak evidence beside a call, since the user may be meant to set it.
        if borrowed.iter().any(|name| name.0 != NameKind::Variable) {
            borrowed.retain(|name| name.0 != NameKind::Variable);
        }
        let lacking = borrowed.iter().filter(|name| unsupplied[at].contains(name)).count();
        if lacking * 2 > borrowed.len() { libraries.suppliers(at, borrowed, &definers) } else { Vec::new() }
    };
    let direct: Vec<Vec<usize>> = (0..members.len()).map(context_of).collect();
    for (at, member) in members.iter_mut().enumerate() {
        // A supplier may be an optional file too, whose own context comes before it.
        let all = direct[at].iter().flat_map(|supplier| direct[*supplier].iter().chain([supplier]));
        let mut seen = FxHashSet::from_iter([at]);
        member.context = all.copied().filter(|&other| seen.insert(other)).collect();
    }
}

fn is_migrating(member: &Member) -> bool {
    matches!(member.role, FileRole::Migrating)
}

/// The paths of a file's top-level includes that name no file.
fn missing_includes(member: &Member) -> impl Iterator<Item = &Path> {
    let sites = member.index.imports.iter().zip(&member.targets);
    let missing = sites.filter(|(site, target)| !site.is_use && site.scope == TOP && target.is_none());
    missing.map(|(site, _)| Path::new(&site.import.path))
}

/// The names that a file mentions and does not define, and that another file does define.
fn free_names(member: &Member, definers: &Definers) -> Vec<KindAndName> {
    let is_free = |reference: &&Reference| {
        let finds_variable = reference.kind != NameKind::Module && reference.variable.is_some();
        !finds_variable && reference.routine.is_none() && !reference.name.starts_with('$')
    };
    let names: FxHashSet<KindAndName> =
        member.index.references.values().filter(is_free).map(|reference| (reference.kind, reference.name)).collect();
    let is_builtin = |name: &KindAndName| member.index.builtins().in_openscad(&name.1, name.0);
    names.into_iter().filter(|name| definers.0.contains_key(name) && !is_builtin(name)).collect()
}

/// The files whose top-level names a program can see.
fn with_used_files(members: &[Member], program: &[usize]) -> FxHashSet<usize> {
    let used = program.iter().flat_map(|&at| members[at].uses());
    program.iter().copied().chain(included(members, used)).collect()
}

/// The files that a user might include, and what each brings with it.
struct Libraries<'a> {
    members: &'a [Member],
    /// For each member: itself, and all that it includes at its top level.
    contents: Vec<FxHashSet<usize>>,
    /// How many models include or use each member directly.
    clients: Vec<usize>,
}

impl<'a> Libraries<'a> {
    fn new(members: &'a [Member]) -> Self {
        let mut clients = vec![0; members.len()];
        let models = members.iter().filter(|member| member.index.is_model);
        models.flat_map(|model| model.targets.iter().flatten()).for_each(|&target| clients[target] += 1);
        Self {
            members,
            contents: (0..members.len()).map(|at| included_at_top(members, [at]).collect()).collect(),
            clients,
        }
    }

    /// The library that defines most of `names`, then the one that defines most of the rest, and so on.
    fn suppliers(&self, file: usize, mut names: Vec<KindAndName>, definers: &Definers) -> Vec<usize> {
        let mut chosen = Vec::new();
        while let Some(library) = self.best_supplier(file, &names, definers, chosen.is_empty()) {
            names.retain(|name| !definers.any_within(name, &self.contents[library]));
            chosen.push(library);
        }
        chosen
    }

    fn best_supplier(&self, file: usize, names: &[KindAndName], definers: &Definers, is_first: bool) -> Option<usize> {
        let borrower = &self.members[file];
        let rank = |at: usize| {
            let candidate = &self.members[at];
            let is_named = missing_includes(borrower).any(|path| path.file_name() == candidate.file.path().file_name());
            let is_library = self.clients[at] > 0 || candidate.is_included || !candidate.index.is_model;
            // A main file may end in a demonstration, but one model is not written to follow another.
            let may_precede = is_named || is_library || (is_first && !borrower.index.is_model);
            if !may_precede || !is_migrating(candidate) || self.contents[at].contains(&file) {
                return None;
            }
            let supplied = names.iter().filter(|name| definers.any_within(name, &self.contents[at])).count();
            let is_enough = if is_named || !is_first { supplied > 0 } else { supplied * 2 >= names.len() };
            // Of two that supply the same, the main file is the one that most models import, or the larger.
            let prominence = (self.clients[at], self.contents[at].len(), Reverse(at));
            (is_enough && !names.is_empty()).then_some((is_named, is_library, supplied, prominence))
        };
        (0..self.members.len()).filter_map(|at| Some((rank(at)?, at))).max().map(|(_, at)| at)
    }
}
