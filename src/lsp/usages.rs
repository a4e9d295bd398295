//! Every place in a set of programs where a name is written, and which of those mean the same thing.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::bindings::{Binding, Bindings, Reference, Target, TopLevel};
use crate::project::imports::reachable;
use crate::project::{File, Project};
use crate::source::{Location, Span};
use crate::syntax::ast::{Name, Suffix};
use crate::version::Version;

/// A name where it is written. It has one of these for each thing that it means, since a library's `size` is whichever
/// its includer defines, and a variable that is assigned again means both assignments.
#[derive(Clone)]
pub struct Usage {
    pub name: Name,
    pub file: Arc<File>,
    pub span: Span,
    pub is_definition: bool,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meaning {
    Definition(Location),
    /// A built-in or a `$` variable, which is known by its name alone.
    Global(Name),
    Unknown,
}

impl Meaning {
    pub fn of(name: Name, target: &Target) -> Self {
        match target {
            Target::Binding(binding) if !name.starts_with('$') => Self::Definition(binding.location()),
            Target::Unknown | Target::BuiltinParameter => Self::Unknown,
            _ => Self::Global(name),
        }
    }
}

impl Usage {
    pub fn location(&self) -> Location {
        Location { file: self.file.id, span: self.span }
    }
}

/// A name without the suffix by which the other language may know it.
pub fn base_name(name: &str) -> &str {
    Suffix::ALL.into_iter().find_map(|suffix| suffix.stem(name)).unwrap_or(name)
}

/// The usages of `names`, with or without a suffix, in the programs at `roots` and in all that they include.
pub fn find(project: &Project, roots: &[PathBuf], names: &[&str], version: Version) -> Vec<Usage> {
    let bases: Vec<&str> = names.iter().map(|name| base_name(name)).collect();
    let mut mentions = FxHashMap::default();
    let mut mentions = |file: &File| {
        *mentions.entry(file.id).or_insert_with(|| bases.iter().any(|base| file.source.text.contains(base)))
    };
    let (mut usages, mut resolved) = (Vec::new(), FxHashSet::default());
    for root in crate::workers::map(roots, |path| project.load(path).ok()).into_iter().flatten() {
        let top_level = TopLevel::new(project, &root, version);
        // A file means the same under any two roots that have the same definitions of these names.
        let visible = top_level.definitions().filter(|binding| is_among(&binding.name, names));
        let context: Vec<Location> = visible.map(|binding| binding.location()).collect();
        for file in top_level.files() {
            if mentions(file) && resolved.insert((file.id, context.clone())) {
                usages.extend(in_file(project, &top_level.resolve(file), names));
            }
        }
    }
    usages
}

pub fn in_file(project: &Project, bindings: &Bindings, names: &[&str]) -> Vec<Usage> {
    let definitions = bindings.definitions.iter().filter(|binding| is_among(&binding.name, names));
    let references = bindings.references.iter().filter(|reference| is_among(&reference.name, names));
    definitions.flat_map(of_definition).chain(references.map(|reference| of_reference(project, reference))).collect()
}

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|wanted| base_name(wanted) == base_name(name))
}

fn of_definition(binding: &Arc<Binding>) -> impl Iterator<Item = Usage> {
    let own = Meaning::of(binding.name, &Target::Binding(binding.clone()));
    let meanings = [own].into_iter().chain(binding.replaced.iter().copied().map(Meaning::Definition));
    let Binding { name, span, .. } = **binding;
    meanings.map(move |meaning| Usage { name, file: binding.file.clone(), span, is_definition: true, meaning })
}

fn of_reference(project: &Project, reference: &Reference) -> Usage {
    let Reference { name, location, .. } = *reference;
    let meaning = Meaning::of(name, reference.meant());
    Usage { name, file: project.file(location.file), span: location.span, is_definition: false, meaning }
}

/// The usages that have `meaning`, and those that share another meaning with one of them: each place once, in order.
pub fn group(usages: &[Usage], meaning: Meaning) -> Vec<Usage> {
    let mut by_meaning: FxHashMap<Meaning, Vec<usize>> = FxHashMap::default();
    let mut by_location: FxHashMap<Location, Vec<usize>> = FxHashMap::default();
    for (index, usage) in usages.iter().enumerate().filter(|(_, usage)| usage.meaning != Meaning::Unknown) {
        by_meaning.entry(usage.meaning).or_default().push(index);
        by_location.entry(usage.location()).or_default().push(index);
    }
    let start = by_meaning.remove(&meaning).unwrap_or_default();
    let linked = reachable(start, |index| {
        let usage = &usages[index];
        let is_defined = matches!(usage.meaning, Meaning::Definition(_));
        let alike = by_meaning.remove(&usage.meaning).filter(|_| is_defined);
        alike.into_iter().chain(by_location.remove(&usage.location()).filter(|_| is_defined)).flatten()
    });
    let mut group: Vec<Usage> = linked.map(|index| usages[index].clone()).collect();
    group.sort_by(|a, b| (a.file.path(), a.span).cmp(&(b.file.path(), b.span)));
    group.dedup_by_key(|usage| usage.location());
    group
}
