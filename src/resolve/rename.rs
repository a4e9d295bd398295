//! Chooses the names that let functions, modules and variables live in one namespace.
//!
//! Routines that replace each other, or that one call may mean, form a class and get one name.

use rustc_hash::FxHashSet;

use super::graph::{FileRole, Member, included};
use super::index::{Routine, TOP};
use super::link::DefinitionId;
use super::{BuiltinNames, NameKind, Rename};
use crate::source::Location;
use crate::syntax::ast::Name;

/// Each completes "renamed because …".
pub mod reason {
    use super::NameKind;

    pub const MODULE: &str = "a module has the same name";
    pub const FUNCTION: &str = "a function has the same name";
    pub const VARIABLE: &str = "a variable has the same name";
    pub const BUILTIN: &str = "it would hide a built-in of the other kind";
    pub const INTRODUCED: &str = "it would hide a built-in that the translation needs";
    pub const SPECIAL: &str = "a name that starts with `$` is a special variable";
    pub const LIBRARY: &str = "it replaces a renamed definition of a library";

    pub fn other_kind(kind: NameKind) -> &'static str {
        if kind == NameKind::Module { FUNCTION } else { MODULE }
    }
}

/// `name_fn`, `name_fn2`, …: the first that is not taken.
pub fn suffixed(name: Name, kind: NameKind, is_taken: impl Fn(Name) -> bool) -> Name {
    kind.suffix()
        .candidates(&name)
        .map(|text| Name::from(&text))
        .find(|&candidate| !is_taken(candidate))
        .unwrap_or(name)
}

/// Disjoint sets of the numbers below a bound.
struct Sets(Vec<usize>);

impl Sets {
    fn new(size: usize) -> Self {
        Self((0..size).collect())
    }

    fn find(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}

/// Routines that have to get the same name.
#[derive(Clone, Default)]
struct Class {
    /// The name that an earlier migration gave it.
    settled: Option<Name>,
    clash: Option<&'static str>,
    /// One of them stays in OpenSCAD, where the dialect finds it as `x_fn` but never as `x_fn2`.
    is_in_library: bool,
}

struct Classes {
    /// The number of each member's first routine.
    starts: Vec<usize>,
    sets: Sets,
    classes: Vec<Class>,
}

impl Classes {
    fn number(&self, id: DefinitionId) -> usize {
        self.starts[id.member] + id.item
    }

    fn of(&mut self, id: DefinitionId) -> &mut Class {
        let root = self.sets.find(self.number(id));
        &mut self.classes[root]
    }
}

fn routine(members: &[Member], id: DefinitionId) -> &Routine {
    &members[id.member].index.routines[id.item]
}

fn all_routines(members: &[Member]) -> Vec<DefinitionId> {
    let of =
        |(member, one): (usize, &Member)| (0..one.index.routines.len()).map(move |item| DefinitionId { member, item });
    members.iter().enumerate().flat_map(of).collect()
}

/// Sets every routine's new name, and lists the changes in the files that are being migrated.
pub fn rename(members: &mut [Member]) -> Vec<Rename> {
    let ids = all_routines(members);
    let mut classes = classify(members, ids.len());
    for &id in &ids {
        let (member, routine) = (&members[id.member], routine(members, id));
        let class = classes.of(id);
        class.settled = class.settled.or_else(|| settled_name(member, routine));
        let builtins = member.index.builtins();
        class.clash = class.clash.or(own_clash(routine, builtins));
        // Outside the module that includes it, a call of it is unknown, and must not find the dialect's function.
        if member.is_nested && routine.kind == NameKind::Module && builtins.is_new_function(&routine.name.name) {
            class.clash.get_or_insert(reason::BUILTIN);
        }
        class.is_in_library |= matches!(member.role, FileRole::Library) && routine.scope == TOP;
    }
    separate_kinds(members, &mut classes);

    let taken = taken_names(members);
    let mut renames = Vec::new();
    for id in ids {
        let (component, class) = (members[id.member].component, classes.of(id));
        let Member { file, role, index, .. } = &mut members[id.member];
        let routine = &mut index.routines[id.item];
        let (old, kind) = (routine.name.name, routine.kind);
        let is_taken = |name| !class.is_in_library && taken.contains(&(component, name));
        // One block cannot define a name twice, so a replacement that shares its name with a variable gives way.
        let must_give_way = matches!(role, FileRole::Migrating) && routine.clash == Some(reason::VARIABLE);
        let settled = class.settled.filter(|&settled| settled != old || !must_give_way);
        routine.new_name = settled.or(class.clash.map(|_| suffixed(old, kind, is_taken))).unwrap_or(old);
        if routine.new_name != old && matches!(role, FileRole::Migrating) {
            let (reason, location) =
                (class.clash.unwrap_or(reason::LIBRARY), Location { file: file.id, span: routine.name.span });
            renames.push((id.member, Rename { old, new: routine.new_name, kind, reason, location }));
        }
    }
    renames.sort_by_key(|(member, rename)| (*member, rename.location.span));
    renames.into_iter().map(|(_, rename)| rename).collect()
}

fn classify(members: &[Member], size: usize) -> Classes {
    let counts = members.iter().map(|member| member.index.routines.len());
    let starts = counts.scan(0, |next, count| Some(std::mem::replace(next, *next + count))).collect();
    let mut classes = Classes { starts, sets: Sets::new(size), classes: vec![Class::default(); size] };
    for (at, member) in members.iter().enumerate() {
        for (name, link) in member.links.iter().filter(|(_, link)| link.routines.len() > 1) {
            for kind in [NameKind::Function, NameKind::Module] {
                let alike: Vec<DefinitionId> =
                    link.routines.iter().copied().filter(|&id| routine(members, id).kind == kind).collect();
                if member.index.shared[name].calls(kind) || alike.iter().any(|id| id.member == at) {
                    alike
                        .windows(2)
                        .for_each(|pair| classes.sets.join(classes.number(pair[0]), classes.number(pair[1])));
                }
            }
        }
    }
    classes
}

fn settled_name(member: &Member, routine: &Routine) -> Option<Name> {
    match &member.role {
        FileRole::Dialect => Some(routine.new_name),
        FileRole::Migrated(defined) if routine.scope == TOP => {
            let old = routine.name.name;
            let renamed = suffixed(old, routine.kind, |name| member.index.suffixed.contains(&name));
            // A name that another file had taken is numbered.
            let numbered =
                routine.kind.suffix().candidates(&old).skip(1).take(8).filter_map(|text| Name::from_existing(&text));
            let is_new = |name: &Name| defined.contains(name) && !member.index.suffixed.contains(name);
            Some([renamed].into_iter().chain(numbered).find(is_new).unwrap_or(old))
        }
        _ => None,
    }
}

fn own_clash(routine: &Routine, builtins: BuiltinNames) -> Option<&'static str> {
    let name = routine.name;
    let general = if name.is_special() {
        Some(reason::SPECIAL)
    } else if name.name == "legacy" {
        Some(reason::INTRODUCED)
    } else {
        builtins.is_other_kind(&name.name, routine.kind).then_some(reason::BUILTIN)
    };
    routine.clash.or(general)
}

/// Where one file sees a function and a module of one name, the function is renamed. If an earlier migration let it
/// keep its name, the module is.
fn separate_kinds(members: &[Member], classes: &mut Classes) {
    for (at, member) in members.iter().enumerate() {
        for (name, link) in &member.links {
            if member.index.introduced.contains(name) {
                link.routines.iter().for_each(|&id| _ = classes.of(id).clash.get_or_insert(reason::INTRODUCED));
            }
            let uses = member.index.shared[name];
            let is_concerned =
                uses.calls_function || uses.calls_module || link.routines.iter().any(|id| id.member == at);
            let (modules, functions): (Vec<DefinitionId>, Vec<DefinitionId>) =
                link.routines.iter().partition(|&&id| routine(members, id).kind == NameKind::Module);
            // A model that runs without its context or its includer knows no such module, and must not find the
            // dialect's function.
            if uses.calls_module && member.index.is_model && member.index.builtins().is_new_function(name) {
                let used = included(members, [at]).flat_map(|file| members[file].uses());
                let reached: FxHashSet<usize> = included(members, used.chain([at]).collect::<Vec<_>>()).collect();
                let foreign = modules.iter().filter(|id| !reached.contains(&id.member));
                foreign.for_each(|&id| _ = classes.of(id).clash.get_or_insert(reason::BUILTIN));
            }
            if !is_concerned || modules.is_empty() {
                continue;
            }
            for function in functions {
                if classes.of(function).settled == Some(*name) {
                    modules.iter().for_each(|&id| classes.of(id).clash = Some(reason::FUNCTION));
                } else {
                    classes.of(function).clash = Some(reason::MODULE);
                }
            }
        }
    }
}

/// Sets [`Member::component`], and gives the suffixed names that each component uses already.
fn taken_names(members: &mut [Member]) -> FxHashSet<(usize, Name)> {
    let mut components = Sets::new(members.len());
    for (at, member) in members.iter().enumerate() {
        member.targets.iter().flatten().chain(&member.context).for_each(|&target| components.join(at, target));
    }
    let mut taken = FxHashSet::default();
    for (at, member) in members.iter_mut().enumerate() {
        member.component = components.find(at);
        taken.extend(member.index.suffixed.iter().map(|&name| (member.component, name)));
    }
    taken
}
