//! `file "path"`: a script as an object, or a folder of them as a record.

use std::path::{Path, PathBuf};

use super::machine::Machine;
use super::outcome::FailureKind;
use super::watch::shown;
use crate::compile::code::Code;
use crate::compile::program::Fragment;
use crate::diagnostic::{Diagnostic, display_path};
use crate::project::normalize;
use crate::source::{Language, Location};
use crate::syntax;
use crate::value::{Eval, Record, Value};

impl<'p> Machine<'p> {
    #[inline(never)]
    pub fn file(&mut self, path: &'p Code, location: Location, base: usize) -> Eval<Value> {
        let path = self.eval(path, base)?;
        let Some(written) = path.as_str() else {
            return Err(self.error(Diagnostic::error(format!("`file` takes a path, not {}", shown(&path))), location));
        };
        let project = &self.program.project;
        let beside = normalize(&project.file(location.file).path().with_file_name(written));
        let is_folder = project.files().list(&beside).is_some();
        let found = project.find(&project.file(location.file), written).filter(|_| !is_folder);
        self.load(found.unwrap_or(beside), location)
    }

    fn load(&mut self, path: PathBuf, location: Location) -> Eval<Value> {
        let path = self.program.project.identify(&path);
        if self.open_scripts.contains(&path) {
            return Err(self.error(Diagnostic::error(format!("{} loads itself", display_path(&path))), location));
        }
        self.program.dependencies.borrow_mut().push(path.clone());
        self.open_scripts.push(path.clone());
        self.enter_call(&location)?;
        let value = match self.program.project.files().list(&path) {
            Some(entries) => self.folder(entries, location)?,
            None => {
                let script = self.script(&path, location)?;
                self.run_fragment(script)?
            }
        };
        self.budget.depth -= 1;
        self.open_scripts.pop();
        Ok(value)
    }

    /// A field for each script and each folder inside. A migrated script stands for its original.
    fn folder(&mut self, entries: Vec<PathBuf>, location: Location) -> Eval<Value> {
        let mut record = Record::default();
        for entry in &entries {
            let language = Language::of(entry).filter(|_| self.program.project.is_file(entry));
            let name = match language {
                Some(Language::OpenScad) if entries.contains(&entry.with_extension(Language::Dialect.extension())) => {
                    None
                }
                Some(_) => entry.file_stem(),
                None => entry.file_name().filter(|_| self.program.project.files().list(entry).is_some()),
            };
            if let Some(name) = name.map(|name| name.to_string_lossy()).filter(|name| !name.starts_with('.')) {
                record.set((*name).into(), self.load(entry.clone(), location)?);
            }
        }
        Ok(record.into())
    }

    /// A file that is one expression, with no `;` after it, is that expression. Any other is a block.
    fn script(&mut self, path: &Path, location: Location) -> Eval<&'p Fragment> {
        if let Some(&known) = self.scripts.get(path) {
            return Ok(known);
        }
        let program = self.program;
        let file = program.project.load(path).map_err(|error| self.stop(FailureKind::Runtime, error, location))?;
        let in_dialect = file.language == Language::Dialect;
        let expression = in_dialect.then(|| syntax::parse_expression(&file.source, program.project.limits()).ok());
        let script = match expression.flatten() {
            Some(expression) => program.expression_of(&file, &expression, true),
            None => program.block_of(&file, true),
        };
        self.report_compile_diagnostics()?;
        self.scripts.insert(path.to_owned(), script);
        Ok(script)
    }

    pub fn run_fragment(&mut self, fragment: &'p Fragment) -> Eval<Value> {
        let start = self.top;
        let base = self.push_frame(0, fragment.size);
        let value = self.eval(&fragment.code, base)?;
        self.pop_frames(start);
        Ok(value)
    }
}
