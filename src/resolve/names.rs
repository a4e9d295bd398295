//! What the names of one file mean, with the whole codebase in view.
//!
//! A root is a file that OpenSCAD is run on. A name in an included file may mean something else under each root.

use super::graph::{FileRole, Member, included, included_at_top, included_before};
use super::index::{Declaration, Holds, Index, Reference, Routine, TOP, Variable};
use super::link::{Candidates, DefinitionId};
use super::{BuiltinNames, NameKind, arguments, rename};
use crate::syntax::ast::{Args, Ident, Import, Name};
use crate::version::{Behaviour, Version};

#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub(super) members: &'a [Member],
    pub(super) at: usize,
    member: &'a Member,
    pub(super) index: &'a Index,
}

impl<'a> Names<'a> {
    pub(super) fn new(members: &'a [Member], at: usize) -> Self {
        Self { members, at, member: &members[at], index: &members[at].index }
    }

    pub fn version(&self) -> Version {
        self.index.version
    }

    pub fn builtins(&self) -> BuiltinNames {
        self.index.builtins()
    }

    /// How the file itself resolves a name that is read or called.
    pub fn reference(&self, name: &Ident) -> Reference {
        self.index.references.get(&name.span.start).copied().unwrap_or(Reference::new(name.name, NameKind::Variable))
    }

    pub fn variable(&self, id: usize) -> &'a Variable {
        &self.index.variables[id]
    }

    /// The variable that an assignment, parameter or binding makes.
    pub fn defined_variable(&self, name: &Ident) -> Option<&'a Variable> {
        self.index.variables.get(*self.index.defined.get(&name.span.start)?)
    }

    /// Whether nothing can tell a range in the variable that `name` defines from a list. A library's top-level
    /// variables are there for others to read, so anything may.
    pub fn is_only_iterated(&self, name: &Ident) -> bool {
        let is_offered = |variable: &Variable| variable.scope == TOP && !self.is_model();
        self.defined_variable(name).is_some_and(|variable| variable.is_only_iterated() && !is_offered(variable))
    }

    /// Whether the file has statements of its own to run, so that it is not only a library.
    pub fn is_model(&self) -> bool {
        self.index.is_model
    }

    /// The routine that a definition makes; `None` if a later one replaces it.
    pub fn defined_routine(&self, name: &Ident) -> Option<&'a Routine> {
        self.index.routines.get(*self.index.defined.get(&name.span.start)?)
    }

    pub(super) fn link(&self, name: &Ident) -> Option<&'a Candidates> {
        self.member.links.get(&name.name).filter(|_| self.index.is_shared(&self.reference(name)))
    }

    pub(super) fn routine(&self, id: DefinitionId) -> &'a Routine {
        &self.members[id.member].index.routines[id.item]
    }

    pub(super) fn routine_ids(self, name: &Ident) -> impl Iterator<Item = DefinitionId> + use<'a> {
        let reference = self.reference(name);
        let own = reference.routine.map(|item| DefinitionId { member: self.at, item });
        let linked = self.link(name).into_iter().flat_map(|link| &link.routines).copied();
        own.into_iter().chain(linked.filter(move |&id| id.member != self.at && self.routine(id).kind == reference.kind))
    }

    /// Every routine that a call may mean, under any root.
    pub fn routines(self, name: &Ident) -> impl Iterator<Item = &'a Routine> + use<'a> {
        self.routine_ids(name).map(move |id| self.routine(id))
    }

    /// Whether a call means the built-in under every root.
    pub fn is_builtin(&self, name: &Ident) -> bool {
        self.builtins().in_openscad(&name.name, self.reference(name).kind) && self.routine_ids(name).next().is_none()
    }

    /// Whether a call means the built-in under some root.
    pub fn may_be_builtin(&self, name: &Ident) -> bool {
        self.builtins().in_openscad(&name.name, self.reference(name).kind) && !self.is_always_defined(name)
    }

    /// Whether a call finds a routine even when this file is the root.
    pub fn is_always_defined(&self, name: &Ident) -> bool {
        if self.reference(name).routine.is_some() {
            return true;
        }
        let definers: Vec<usize> =
            self.routine_ids(name).filter(|&id| self.routine(id).scope == TOP).map(|id| id.member).collect();
        let around = self.member.includes(|site| site.extent.contains(name.span));
        let used = || included(self.members, [self.at]).flat_map(|member| self.members[member].uses());
        !definers.is_empty()
            && (included_at_top(self.members, around).any(|member| definers.contains(&member))
                || included_at_top(self.members, used()).any(|member| definers.contains(&member)))
    }

    /// Whether the callee is defined by a file that includes this one, or by a file of this one's context.
    pub fn is_defined_by_includer(&self, name: &Ident) -> bool {
        let is_global = |id: DefinitionId| self.routine(id).scope == TOP && !self.members[id.member].is_nested;
        let is_part = self.member.is_included || !self.member.context.is_empty();
        is_part && self.routine_ids(name).any(|id| self.member.is_nested || is_global(id))
    }

    /// The name under which a call finds its routine or built-in; `None` if there is neither.
    pub fn callee_name(&self, name: &Ident) -> Option<Name> {
        let is_builtin = || self.builtins().in_openscad(&name.name, self.reference(name).kind);
        self.routine_ids(name).next().map(|id| self.call_name(id)).or_else(|| is_builtin().then_some(name.name))
    }

    /// Libraries that were migrated apart may have kept one name for a function and a module. A suffix says which.
    fn call_name(&self, id: DefinitionId) -> Name {
        let routine = self.routine(id);
        let name = routine.name.name;
        let is_rival = |other: &Routine| other.kind != routine.kind && other.new_name == name;
        let is_contested = id.member != self.at
            && routine.scope == TOP
            && routine.new_name == name
            && self.namesakes(name).any(is_rival);
        let suffixed = is_contested.then(|| rename::suffixed(name, routine.kind, |_| false));
        suffixed.filter(|&suffixed| !self.is_taken(suffixed)).unwrap_or(routine.new_name)
    }

    /// Whether a file that imports join to this one uses a name like `x_fn` already.
    fn is_taken(&self, name: Name) -> bool {
        self.connected_files().any(|other| other.index.suffixed.contains(&name))
    }

    /// The files that imports join to this one, and itself.
    fn connected_files(self) -> impl Iterator<Item = &'a Member> {
        self.members.iter().filter(move |other| other.component == self.member.component)
    }

    /// Whether a name has the suffix of its kind, and the rest of it may mean something too.
    pub fn looks_renamed(&self, name: Name, kind: NameKind) -> bool {
        kind.suffix().stem(&name).is_some_and(|stem| {
            self.builtins().in_dialect(stem) || self.connected_files().any(|other| other.index.defines(stem.into()))
        })
    }

    /// Whether a file that is migrated with this one calls `parent_module`.
    pub fn sees_parent_module(&self) -> bool {
        let name = Name::from("parent_module");
        self.connected_files()
            .any(|other| matches!(other.role, FileRole::Migrating) && other.index.shared.contains_key(&name))
    }

    /// A name for an unknown routine that stays unknown.
    pub fn unknown_name(&self, name: &Ident) -> Name {
        rename::suffixed(name.name, self.reference(name).kind, |candidate| self.is_taken(candidate))
    }

    /// The routines of either kind that the dialect may find under an unchanged name.
    pub fn namesakes(self, name: Name) -> impl Iterator<Item = &'a Routine> {
        let ids = self.member.links.get(&name).into_iter().flat_map(|link| link.routines.iter().chain(&link.shadowed));
        let is_library = move |id: DefinitionId| matches!(self.members[id.member].role, FileRole::Library);
        ids.filter(move |&&id| self.routine(id).new_name == name || is_library(id)).map(move |&id| self.routine(id))
    }

    /// Whether this file has a routine of either kind, in any scope, that keeps a name.
    pub fn has_own_namesake(&self, name: Name) -> bool {
        self.index.routines.iter().any(|routine| routine.new_name == name)
    }

    /// Whether a name may be a function-valued variable of a library that is in the dialect already.
    pub fn may_be_migrated_literal(&self, name: Name) -> bool {
        let mut ids = self.member.links.get(&name).into_iter().flat_map(|link| &link.routines);
        ids.any(|&id| {
            matches!(self.members[id.member].role, FileRole::Dialect) && self.routine(id).kind == NameKind::Function
        })
    }

    fn foreign_ids(self, name: Name) -> impl Iterator<Item = DefinitionId> {
        let ids = self.member.links.get(&name).into_iter().flat_map(|link| &link.variables);
        // Only a file that is included in a block or an expression sees another file's local variables.
        let is_visible = move |id: DefinitionId| self.member.is_nested || self.any_variable(id).scope == TOP;
        ids.copied().filter(move |&id| id.member != self.at && is_visible(id))
    }

    /// The variables of other files that a reference may mean.
    pub fn foreign_variables(self, name: &Ident) -> impl Iterator<Item = &'a Variable> + use<'a> {
        self.foreign_variable_ids(name).map(move |id| self.any_variable(id))
    }

    pub(super) fn foreign_variable_ids(self, name: &Ident) -> impl Iterator<Item = DefinitionId> + use<'a> {
        let is_reached = self.reference(name).variable.is_none_or(|id| self.index.is_exposed(self.variable(id).scope));
        self.foreign_ids(name.name).filter(move |_| is_reached)
    }

    fn any_variable(&self, id: DefinitionId) -> &'a Variable {
        &self.members[id.member].index.variables[id.item]
    }

    /// Whether another file assigns the same variable.
    pub fn is_assigned_elsewhere(&self, variable: &Variable) -> bool {
        self.is_shared(variable) && self.foreign_ids(variable.name).next().is_some()
    }

    /// Whether a file that this one includes at its top level, before an offset, assigns a variable.
    pub fn is_included_before(&self, name: Name, offset: u32) -> bool {
        let at_top = self.foreign_ids(name).filter(|&id| self.any_variable(id).scope == TOP);
        let definers: Vec<usize> = at_top.map(|id| id.member).collect();
        !definers.is_empty() && included_before(self.members, self.at, offset).any(|member| definers.contains(&member))
    }

    /// Whether a reference finds a variable even when this file is the root.
    pub fn is_always_assigned(&self, name: &Ident) -> bool {
        let reference = self.reference(name);
        let by = if reference.precedes_assignment {
            reference.later_variable.map_or(0, |_| name.span.start)
        } else {
            u32::MAX
        };
        reference.variable.is_some() || self.is_included_before(name.name, by)
    }

    /// What the nearest variable that a call looks at holds. With no variable, it is [`Holds::Data`].
    pub fn holds(&self, name: &Ident) -> Holds {
        if name.is_special() {
            return if self.routine_ids(name).next().is_some() { Holds::Data } else { Holds::Either };
        }
        let own = self.reference(name).variable.map(|item| DefinitionId { member: self.at, item });
        let tried = own.into_iter().chain(self.foreign_variable_ids(name)).filter(|&id| self.call_considers(id, name));
        Holds::any_of(tried.map(|id| self.any_variable(id).holds))
    }

    /// What the variables hold that a snapshot goes on to if the nearest holds no function. With none that may hold
    /// one, it is [`Holds::Data`].
    pub fn outer_holds(&self, name: &Ident) -> Holds {
        let reference = self.reference(name);
        let is_local = reference.variable.is_some_and(|id| self.variable(id).scope != TOP);
        if !is_local || name.is_special() || self.version().has(Behaviour::VariableBeatsFunction) {
            return Holds::Data;
        }
        let own = reference.outer_variable.map(|item| DefinitionId { member: self.at, item });
        let tried = own.into_iter().chain(self.foreign_ids(name.name)).filter(|&id| self.call_considers(id, name));
        Holds::any_of(tried.map(|id| self.any_variable(id).holds).filter(|&holds| holds != Holds::Data))
    }

    /// Whether a snapshot calls a variable under one root, and under another a named function that comes before it.
    pub fn depends_on_root(&self, name: &Ident) -> bool {
        let Reference { variable, outer_variable, .. } = self.reference(name);
        let own = variable.into_iter().chain(outer_variable).map(|item| DefinitionId { member: self.at, item });
        let mut beaten = own.chain(self.foreign_variable_ids(name)).filter(|&id| !self.call_considers(id, name));
        beaten.any(|id| self.any_variable(id).holds != Holds::Data) && !self.is_always_defined(name)
    }

    /// Whether a call looks at a variable before it settles for the named function. In 2021.01 it always does.
    fn call_considers(&self, variable: DefinitionId, callee: &Ident) -> bool {
        let reference = self.reference(callee);
        if reference.kind != NameKind::Function || self.version().has(Behaviour::VariableBeatsFunction) {
            return true;
        }
        if reference.routine_wins || !self.index.is_shared(&reference) && variable.member != self.at {
            return false;
        }
        let is_local = self.any_variable(variable).scope != TOP
            || (variable.member != self.at && self.members[variable.member].is_nested);
        // The functions of used files come after the top level's variables, and those of included files before.
        let is_included = || {
            self.routine_ids(callee).next().is_some() && self.link(callee).is_some_and(|link| link.libraries.is_empty())
        };
        is_local || (reference.routine.is_none() && !is_included())
    }

    /// Whether `name` is a variable of this file at an offset.
    pub fn has_variable(&self, name: &str, offset: u32) -> bool {
        Name::from_existing(name).is_some_and(|name| self.index.has_variable(name, offset))
    }

    /// Whether a file that includes this one in a block has a parameter, `let` or loop variable of this name around it.
    pub fn is_bound_by_includer(&self, name: Name) -> bool {
        let is_binding = |id| self.any_variable(id).declaration != Declaration::Assignment;
        self.member.is_nested && self.foreign_ids(name).any(is_binding)
    }

    /// Whether another file of the same program has a variable of this name.
    pub fn has_foreign_variable(&self, name: &str) -> bool {
        Name::from_existing(name).is_some_and(|name| self.foreign_ids(name).next().is_some())
    }

    /// Whether some call passes a name to one of this file's routines, which does not declare it.
    pub fn gets_undeclared(&self, name: &str) -> bool {
        self.index.undeclared_arguments.iter().any(|undeclared| *undeclared == name)
    }

    /// Whether the file uses a name anywhere, or may see it.
    pub fn mentions(&self, name: &str) -> bool {
        let is_known = |name| self.index.extents.contains_key(&name) || self.index.shared.contains_key(&name);
        Name::from_existing(name).is_some_and(is_known)
    }

    /// Whether a call's argument is, for every routine that it may reach, only ever gone through.
    pub fn is_iterated_argument(&self, callee: &Ident, args: &Args, at: usize) -> bool {
        let is_iterated = |id: DefinitionId| {
            let Routine { params, first_parameter, .. } = self.routine(id);
            let name = arguments::parameter_names(params, args, self.version())[at];
            // Of two parameters of one name, the body reads the last.
            let param = name.and_then(|name| params.items.iter().rposition(|param| param.name.name == name));
            let index = &self.members[id.member].index;
            param.is_some_and(|param| index.variables[first_parameter + param].is_only_iterated())
        };
        let is_named = self.holds(callee) == Holds::Data || self.reference(callee).kind == NameKind::Module;
        is_named && self.is_always_defined(callee) && self.routine_ids(callee).all(is_iterated)
    }

    /// Whether an `include` or `use` names a file that is in the dialect once the migration is done.
    pub fn is_translated(&self, import: &Import) -> bool {
        self.target(import).is_some_and(|target| !matches!(target.role, FileRole::Library))
    }

    /// Whether an `include` in an expression gives only literal values, or nothing.
    pub fn is_plain_data(&self, import: &Import) -> bool {
        self.target(import).is_none_or(|target| target.index.is_plain_data)
    }

    /// Whether the file of an `include` has several statements that make shapes.
    pub fn has_several_shapes(&self, import: &Import) -> bool {
        self.target(import).is_some_and(Member::has_several_shapes)
    }

    fn target(&self, import: &Import) -> Option<&'a Member> {
        let at = self.index.imports.binary_search_by_key(&import.span, |site| site.import.span).ok()?;
        Some(&self.members[self.member.targets[at]?])
    }

    pub fn is_at_top(&self, variable: &Variable) -> bool {
        variable.scope == TOP
    }

    /// Whether other files may assign variables in the same block.
    pub fn is_shared(&self, variable: &Variable) -> bool {
        self.index.is_exposed(variable.scope)
    }

    /// Whether the file shares its top level with another.
    pub fn shares_top_level(&self) -> bool {
        self.member.is_included || !self.member.context.is_empty() || self.member.includes(|_| true).next().is_some()
    }

    /// Whether a use of children stands in no module, in this file or one that includes it.
    pub fn is_outside_modules(&self, name: &Ident) -> bool {
        !self.member.is_nested && self.index.children_outside_modules.contains(&name.span.start)
    }

    /// Whether another file has a function literal of this name, which the dialect takes for a function.
    pub fn has_foreign_literal(&self, name: Name) -> bool {
        let mut variables = self.foreign_ids(name).map(|id| &self.members[id.member].index.variables[id.item]);
        variables.any(|variable| variable.is_function_literal() && !variable.must_stay_variable)
    }

    /// Whether `children` would mean a variable, as it does outside any module.
    pub fn is_children_variable(&self, name: &Ident) -> bool {
        let children = Name::from("children");
        let is_variable =
            self.index.has_variable(children, name.span.start) || self.foreign_ids(children).next().is_some();
        is_variable && self.is_outside_modules(name)
    }

    /// Whether an including file may assign more variables after this one, in the same block.
    pub fn is_followed_by_includer(&self, variable: &Variable) -> bool {
        self.member.is_included && self.is_at_top(variable)
    }

    /// Whether the file's statements may be the operands or counted children of a call in another file.
    pub fn is_among_children(&self) -> bool {
        self.member.is_among_children
    }

    pub fn is_included_in_block(&self) -> bool {
        self.member.is_nested
    }

    /// Whether some file includes this one in an expression.
    pub fn is_included_as_value(&self) -> bool {
        self.member.is_value
    }

    /// Whether any file gives `$nchildren` a value.
    pub fn sets_nchildren(&self) -> bool {
        self.member.sees_nchildren
    }
}
