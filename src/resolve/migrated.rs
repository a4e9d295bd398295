//! What a library that has been migrated already offers to a client that has not.

use rustc_hash::FxHashSet;

use super::NameKind;
use super::index::{Declaration, Holds, ImportSite, Index, Routine, TOP};
use super::scopes::Scopes;
use crate::project::File;
use crate::source::Span;
use crate::syntax::ast::{Definition, ExprKind, Function, Ident, Name, StmtKind};
use crate::version::Version;

fn definitions(file: &File) -> impl Iterator<Item = &Definition> {
    file.statements.iter().filter_map(|statement| match &statement.kind {
        StmtKind::Define(definition) => Some(&**definition),
        _ => None,
    })
}

/// The names that a file of the dialect defines at its top level.
pub fn defined_names(file: &File) -> FxHashSet<Name> {
    definitions(file).map(|definition| definition.name.name).collect()
}

/// The top level of a file of the dialect, under the names that OpenSCAD code knows it by.
pub fn index(file: &File, version: Version) -> Index {
    let mut scopes = Scopes::new(version);
    scopes.enter(Span::new(0, file.source.text.len()));
    let mut routines = Vec::new();
    for Definition { name, value } in definitions(file) {
        match &value.bare().kind {
            ExprKind::Function(function) => routines.extend(routines_of(*name, function)),
            _ => scopes.declare_variable(*name, Declaration::Assignment, name.span.start, Holds::Either),
        }
    }
    let mut index = scopes.index;
    index.routines = routines;
    index.suffixed.clear();
    for statement in &file.statements {
        if let StmtKind::Include(import) | StmtKind::Use(import) = &statement.kind {
            let (import, is_use) = (import.clone(), matches!(statement.kind, StmtKind::Use(_)));
            index.imports.push(ImportSite {
                is_lone_body: false,
                import,
                is_use,
                scope: TOP,
                extent: Span::new(0, file.source.text.len()),
                module: None,
                parent: None,
            });
        }
    }
    index.collect_shared();
    index
}

/// `gear_fn` answers to the function `gear`, and to `gear_fn` in case that was always its name.
fn routines_of(name: Ident, function: &Function) -> impl Iterator<Item = Routine> {
    let takes_children = function.curried_body().is_some();
    let kind = if function.is_module() { NameKind::Module } else { NameKind::Function };
    let stem = kind.suffix().stem(&name.name).map(Name::from);
    [name.name].into_iter().chain(stem).map(move |old| Routine {
        name: Ident { name: old, ..name },
        kind,
        scope: TOP,
        params: Default::default(),
        first_parameter: 0,
        function: None,
        takes_children,
        counts_children: takes_children,
        undeclared_arguments: Vec::new(),
        clash: None,
        new_name: name.name,
    })
}
