//! `file "path"`. The script is read at build time, and its code is written in the place of the call.

use std::path::Path;
use std::sync::Arc;

use super::program::Program;
use crate::bindings::TopLevel;
use crate::diagnostic::{Diagnostic, display_path};
use crate::project::imports::imports_of;
use crate::project::{File, normalize};
use crate::source::{Language, Location};
use crate::syntax::ast::{ExprKind, Name, Stmt, StmtKind};
use crate::syntax::{self, walk::Part};
use crate::version::Version;

#[derive(Clone, Debug)]
pub enum Script {
    /// A file that is one expression, held as its only statement.
    Value(Arc<File>),
    Object(Arc<File>),
    Folder(Vec<(Name, Script)>),
}

pub(super) fn load(program: &mut Program) {
    let files: Vec<Arc<File>> = program.sources.iter().map(|source| source.file.clone()).collect();
    files.iter().for_each(|file| load_named_in(program, file, &mut Vec::new()));
}

/// `open` are the scripts that are being loaded.
fn load_named_in(program: &mut Program, file: &Arc<File>, open: &mut Vec<Arc<File>>) {
    if !file.source.text.contains("file") {
        return;
    }
    let mut paths = Vec::new();
    for statement in &file.statements {
        Part::Stmt(statement).walk(&mut |part| {
            if let Part::Expr(call) = part
                && let Some(path) = program.operand_of_form("file", file.id, call)
                && let ExprKind::String(written) = &path.bare().kind
            {
                paths.push((path.span, written));
            }
            true
        });
    }
    for (span, written) in paths {
        let beside = normalize(&file.path().with_file_name(&**written));
        let is_folder = program.project.files().list(&beside).is_some();
        let found = program.project.find(file, written).filter(|_| !is_folder).unwrap_or(beside);
        let script = read(program, &found, open).map_err(|error| match error.place {
            Some(_) => error,
            None => error.at(&file.source, span),
        });
        program.scripts.insert(Location { file: file.id, span }, script);
    }
}

fn read(program: &mut Program, path: &Path, open: &mut Vec<Arc<File>>) -> Result<Script, Diagnostic> {
    let project = program.project.clone();
    if let Some(entries) = project.files().list(path) {
        let is_read = |entry: &&std::path::PathBuf| match Language::of(entry) {
            Some(Language::OpenScad) => !entries.contains(&entry.with_extension(Language::Dialect.extension())),
            Some(Language::Dialect) => true,
            None => project.files().list(entry).is_some(),
        };
        let mut fields = Vec::new();
        for entry in entries.iter().filter(is_read) {
            let name = if Language::of(entry).is_some() { entry.file_stem() } else { entry.file_name() };
            if let Some(name) = name.map(|name| name.to_string_lossy()).filter(|name| !name.starts_with('.')) {
                fields.push((Name::from(&*name), read(program, entry, open)?));
            }
        }
        return Ok(Script::Folder(fields));
    }
    let (loaded, shown) = (project.load(path)?, display_path(path));
    if open.iter().any(|script| script.path() == loaded.path()) {
        return Err(Diagnostic::error(format!("{shown} loads itself")));
    } else if loaded.language == Language::OpenScad {
        let error = Diagnostic::error(format!("{shown} cannot be built as an object, since it is OpenSCAD"));
        return Err(error.hint(format!("`scad2 migrate {shown}` translates it")));
    } else if !imports_of(&loaded).is_empty() {
        return Err(Diagnostic::error(format!("{shown} cannot be built as an object, since it imports other files")));
    }
    // The script gets an identity of its own, as the same file may also be built or included.
    let as_statement = |value: syntax::ast::Expr| vec![Stmt { span: value.span, kind: StmtKind::Expr(value) }];
    let value = syntax::parse_expression(&loaded.source, project.limits()).ok().map(as_statement);
    let is_value = value.is_some();
    let parsed = value.map_or_else(|| syntax::parse(&loaded.source, Language::Dialect, project.limits()), Ok);
    let file = project.register(loaded.source.clone(), Language::Dialect, parsed);
    if let Some(error) = file.errors.first() {
        return Err(error.clone());
    }
    program.add_source(TopLevel::new(&project, &file, Version::STABLE).resolve(&file));
    open.push(file.clone());
    load_named_in(program, &file, open);
    open.pop();
    Ok(if is_value { Script::Value(file) } else { Script::Object(file) })
}
