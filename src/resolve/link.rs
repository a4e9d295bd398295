//! Finds, for each name that a file shares, every definition that it may mean.
//!
//! A file has one translation however many roots include it, so what is found under each root is pooled.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Member, included, included_at_top, included_before, programs, programs_in_context};
use super::index::{Holds, Routine, TOP, Uses, Variable};
use super::rename::reason;
use super::{NameKind, Names};
use crate::syntax::ast::Name;

/// A variable or routine of some member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefinitionId {
    pub member: usize,
    /// Its index among that member's variables or routines.
    pub item: usize,
}

/// The definitions of one name that one file can see.
#[derive(Default)]
pub struct Candidates {
    pub variables: Vec<DefinitionId>,
    /// Functions and modules.
    pub routines: Vec<DefinitionId>,
    /// Routines of used files that the file's own come before, unless those are renamed.
    pub shadowed: Vec<DefinitionId>,
    /// The used files that supply some of `routines`.
    pub libraries: Vec<usize>,
}

type Table = FxHashMap<Name, Candidates>;

pub fn link(members: &mut [Member]) {
    let mut links: Vec<Table> = members.iter().map(|_| Table::default()).collect();
    let mut used_tables: FxHashMap<usize, Table> = FxHashMap::default();
    let mut unexported = Vec::new();
    for program in programs(members).into_iter().chain(programs_in_context(members)) {
        let own = exports(members, program.iter().copied());
        let mut used: Vec<usize> = program.iter().flat_map(|&member| members[member].uses()).collect();
        used.sort_unstable();
        used.dedup();
        for &library in &used {
            used_tables.entry(library).or_insert_with(|| exports(members, included(members, [library])));
        }
        let used: Vec<(usize, &Table)> = used.into_iter().map(|library| (library, &used_tables[&library])).collect();
        for &member in &program {
            for &name in members[member].index.shared.keys() {
                let near = own.get(&name);
                if let Some(near) = near {
                    let link = links[member].entry(name).or_default();
                    add(&mut link.variables, &near.variables);
                    add(&mut link.routines, &near.routines);
                }
                for (library, far) in used.iter().filter_map(|(library, table)| Some((library, table.get(&name)?))) {
                    let kind = |id: &DefinitionId| members[id.member].index.routines[id.item].kind;
                    let is_mine = |id: &&DefinitionId| {
                        id.member == member && members[member].index.routines[id.item].scope == TOP
                    };
                    let mine = || near.iter().flat_map(|near| &near.routines).filter(is_mine);
                    let link = links[member].entry(name).or_default();
                    for id in &far.routines {
                        if mine().any(|own| kind(own) == kind(id)) {
                            add(&mut link.shadowed, &[*id]);
                        } else {
                            add(&mut link.routines, &[*id]);
                            add(&mut link.libraries, &[*library]);
                        }
                    }
                    let calls = members[member].index.shared[&name].calls_function;
                    if calls || near.is_none_or(|near| near.variables.is_empty()) {
                        add(&mut unexported, &far.variables);
                    }
                }
            }
        }
    }
    // `use` would bring in a function literal, which OpenSCAD leaves behind with the other variables.
    unexported.iter().for_each(|id| members[id.member].index.variables[id.item].must_stay_variable = true);
    for (member, mut table) in links.into_iter().enumerate() {
        for (name, link) in &mut table {
            deduplicate(&mut link.variables);
            deduplicate(&mut link.routines);
            deduplicate(&mut link.libraries);
            let uses = members[member].index.shared[name];
            mark_variables(members, member, *name, uses, link);
        }
        members[member].links = table;
        mark_early_literals(members, member);
    }
    mark_undeclared_arguments(members);
    mark_replacing_literals(members);
}

/// A named argument that the callee does not declare is a variable in it. That has to come before a function literal
/// further out, and must not be hidden by a function that the callee defines.
fn mark_undeclared_arguments(members: &mut [Member]) {
    let is_local_function = |routine: &Routine| routine.scope != TOP && routine.kind == NameKind::Function;
    let mut undeclared: Vec<(DefinitionId, Name)> = Vec::new();
    for (at, member) in members.iter().enumerate() {
        for (name, callee) in member.index.named_arguments.iter().filter(|(name, _)| !name.starts_with('$')) {
            let lacks_it = |id: &DefinitionId| {
                let params = &members[id.member].index.routines[id.item].params;
                params.items.iter().all(|param| param.name.name != *name)
            };
            undeclared.extend(Names::new(members, at).routine_ids(callee).filter(lacks_it).map(|id| (id, *name)));
        }
    }
    deduplicate(&mut undeclared);
    let mut exposed = FxHashSet::default();
    for Member { index, .. } in &*members {
        exposed.extend(index.variables.iter().filter(|one| one.is_function_literal()).map(|one| one.name));
        exposed.extend(index.routines.iter().filter(|one| is_local_function(one)).map(|one| one.name.name));
    }
    let mut hidden = FxHashSet::default();
    for (id, name) in undeclared {
        members[id.member].index.routines[id.item].undeclared_arguments.push(name);
        members[id.member].index.undeclared_arguments.insert(name);
        hidden.extend(exposed.contains(&name).then_some((id.member, name)));
    }
    for (member, name) in hidden {
        let routines = members[member].index.routines.iter_mut();
        for routine in routines.filter(|routine| routine.name.name == name && is_local_function(routine)) {
            routine.clash.get_or_insert(reason::VARIABLE);
        }
        let own = (0..members[member].index.variables.len()).map(|item| DefinitionId { member, item });
        let foreign = members[member].links.get(&name).into_iter().flat_map(|link| &link.variables).copied();
        for id in own.chain(foreign).collect::<Vec<DefinitionId>>() {
            let variable = &mut members[id.member].index.variables[id.item];
            variable.must_stay_variable |= variable.name == name;
        }
    }
}

/// A literal that replaces one which stays a variable, or is replaced by it, has to stay a variable too.
fn mark_replacing_literals(members: &mut [Member]) {
    share_mark(members, |variable| &mut variable.must_stay_variable);
    // Being captured can make a literal stay a variable later on.
    share_mark(members, |variable| &mut variable.is_captured);
}

/// Sets `mark` on all the variables that one name may mean, if it is set on any.
fn share_mark(members: &mut [Member], mark: impl Fn(&mut Variable) -> &mut bool) {
    let has_literal = |link: &&Candidates| {
        link.variables.iter().any(|id| members[id.member].index.variables[id.item].is_function_literal())
    };
    let links = members.iter().flat_map(|member| member.links.values()).filter(|link| link.variables.len() > 1);
    let rivals: Vec<Vec<DefinitionId>> = links.filter(has_literal).map(|link| link.variables.clone()).collect();
    for ids in rivals {
        if ids.iter().any(|id| *mark(&mut members[id.member].index.variables[id.item])) {
            ids.iter().for_each(|id| *mark(&mut members[id.member].index.variables[id.item]) = true);
        }
    }
}

/// Finds the function literals that an assignment of one file may read before they are assigned. As functions
/// of the dialect, they would be there from the start.
fn mark_early_literals(members: &mut [Member], user: usize) {
    let Member { index, links, .. } = &members[user];
    let mut early = Vec::new();
    for reference in index.references.values().filter(|reference| index.is_shared(reference)) {
        let Some((reader, link)) = reference.reader.zip(links.get(&reference.name)) else { continue };
        let reader = &index.variables[reader];
        // An assignment that replaces another file's runs at that one's position.
        let is_moved = links.get(&reader.name).is_some_and(|own| own.variables.iter().any(|id| id.member != user));
        let is_before = |id: &DefinitionId| {
            let context = included_at_top(members, members[user].context.iter().copied());
            let mut earlier = included_before(members, user, reader.position).chain(context);
            id.member == user || earlier.any(|member| member == id.member)
        };
        let literals =
            link.variables.iter().filter(|id| members[id.member].index.variables[id.item].is_function_literal());
        early.extend(literals.filter(|id| is_moved || !is_before(id)).copied());
    }
    early.iter().for_each(|id| members[id.member].index.variables[id.item].must_stay_variable = true);
}

fn exports(members: &[Member], files: impl Iterator<Item = usize>) -> Table {
    let mut table = Table::default();
    for member in files {
        let index = &members[member].index;
        for &item in &index.exported_variables {
            table.entry(index.variables[item].name).or_default().variables.push(DefinitionId { member, item });
        }
        for (item, routine) in index.routines.iter().enumerate().filter(|(_, routine)| index.is_exposed(routine.scope))
        {
            table.entry(routine.name.name).or_default().routines.push(DefinitionId { member, item });
        }
    }
    table
}

/// Appends `found`, looking for repeats only among the first few items. Most roots find the same few definitions
/// again, and `deduplicate` removes the remaining repeats.
fn add<T: Copy + PartialEq>(pool: &mut Vec<T>, found: &[T]) {
    for item in found {
        if !pool.iter().take(8).any(|known| known == item) {
            pool.push(*item);
        }
    }
}

fn deduplicate<T: Ord>(pool: &mut Vec<T>) {
    pool.sort_unstable();
    pool.dedup();
}

/// Records on the definitions of a name how the file `user` uses it, and which routines clash as a result.
fn mark_variables(members: &mut [Member], user: usize, name: Name, uses: Uses, link: &Candidates) {
    let holds = |id: &DefinitionId| members[id.member].index.variables[id.item].holds;
    let literals = link.variables.iter().filter(|id| holds(id) == Holds::Function).count();
    // In the dialect a function replaces only a function, and a variable only a variable.
    let is_mixed = literals < link.variables.len() || !link.routines.is_empty();
    let calls_builtin = uses.calls_module
        || (uses.calls_function && members[user].index.builtins().in_openscad(&name, NameKind::Function));
    for id in &link.variables {
        let variable = &mut members[id.member].index.variables[id.item];
        variable.is_inspected |= uses.inspects;
        variable.is_iterated |= uses.reads;
        variable.is_captured |= uses.captures && id.member != user;
        variable.must_stay_variable |= is_mixed || (calls_builtin && id.member != user);
    }
    let may_be_function = |id: &DefinitionId| {
        let variable = &members[id.member].index.variables[id.item];
        variable.holds == Holds::Function || (variable.holds == Holds::Either && variable.has_literal)
    };
    // The test that tells a variable from another file's function would take such a variable for the function.
    let reads_function_variable = uses.reads_foreign && link.variables.iter().any(may_be_function);
    if uses.calls_function && link.variables.iter().any(may_be_function) {
        // The calls will read the variable, which the file's own routines would hide.
        let own = members[user].index.routines.iter_mut().filter(|routine| routine.name.name == name);
        own.for_each(|routine| _ = routine.clash.get_or_insert(reason::VARIABLE));
    }
    for id in &link.routines {
        // A block that includes a file comes between that file's routines and the variables further out.
        let is_between = members[id.member].is_nested && uses.reads && !link.variables.is_empty();
        if (uses.reads_foreign && id.member == user) || is_between || reads_function_variable {
            members[id.member].index.routines[id.item].clash.get_or_insert(reason::VARIABLE);
        }
    }
}
