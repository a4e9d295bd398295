//! The model, and the values that the command line gives it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Job;
use crate::diagnostic::{Diagnostic, display_path};
use crate::eval;
use crate::parameters::{self, AppliedSet, ParameterSet};
use crate::project::{File, Project};
use crate::source::Language;
use crate::version::Version;

pub struct Inputs {
    pub root: Arc<File>,
    defines: Vec<Arc<File>>,
    set: Option<ParameterSet>,
}

impl Inputs {
    pub fn load(job: &Job, project: &Project, read: &mut Vec<PathBuf>) -> Result<Self, Diagnostic> {
        let args = job.args;
        let root = if args.reads_input() {
            from_input(project, job.console.read_input_as(project)?)
        } else {
            read.push(project.identify(&args.file));
            project.load(&args.file)?
        };
        let defines = args.defines.iter().map(|text| parameters::parse_override(project, &root, text));
        let defines = defines.collect::<Result<Vec<_>, _>>()?;
        let set = args.set.as_ref().map(|name| {
            let path = args.parameter_file.clone().unwrap_or_else(|| args.file.with_extension("json"));
            read.push(project.identify(&path));
            find_set(project, &path, name)
        });
        Ok(Self { root, defines, set: set.transpose()? })
    }

    /// What the parameter set assigns, which differs between versions.
    pub fn set_values(&self, project: &Project, version: Version) -> AppliedSet {
        let version = self.root.version().unwrap_or(version);
        self.set.as_ref().map(|set| set.apply_to(project, &self.root, &self.defines, version)).unwrap_or_default()
    }

    /// `options` with `-D`, the parameter set and the camera. As in OpenSCAD, the set has the last word.
    pub fn add_to(&self, options: eval::Options, job: &Job, project: &Project) -> Result<eval::Options, Diagnostic> {
        let set = self.set.as_ref().map(|_| self.set_values(project, options.version).assignments());
        let mut texts: Vec<String> = set.into_iter().collect();
        if let Some(view) = job.args.picture.view_variables() {
            let files = [std::slice::from_ref(&self.root), &self.defines].concat();
            let defined = parameters::top_level_definitions(project, &files);
            let unset = view.iter().filter(|(name, _)| defined.iter().all(|known| known.name.name != *name));
            texts.extend(unset.map(|(name, value)| format!("{name} = {value}")));
        }
        let overrides = texts.iter().map(|text| parameters::parse_override(project, &self.root, text));
        Ok(eval::Options { defines: self.defines.clone(), overrides: overrides.collect::<Result<_, _>>()?, ..options })
    }

    pub fn warn_about_set(&self, job: &Job, project: &Project, version: Version) {
        if job.args.quiet || !self.root.errors.is_empty() {
            return;
        }
        let set = self.set_values(project, version);
        for (name, cause) in &set.ignored {
            job.console.eprint(format!("WARNING: Ignoring '{name}' of the parameter set: {cause}\n"));
        }
        let defined = parameters::top_level_definitions(project, &self.defines);
        for (name, value) in &set.values {
            if set.clamped.contains(name) {
                job.console
                    .eprint(format!("WARNING: '{name}' of the parameter set is out of bounds, and became {value}\n"));
            }
            if defined.iter().any(|definition| definition.name.name == name.as_str()) {
                job.console.eprint(format!("WARNING: The parameter set overrides the value that -D gives '{name}'\n"));
            }
        }
    }
}

/// Standard input is OpenSCAD if it can be, and otherwise the dialect.
fn from_input(project: &Project, text: String) -> Arc<File> {
    let path = project.identify(Path::new("(standard input)"));
    let old = project.parse(&path, Language::OpenScad, text.as_str());
    if old.errors.is_empty() {
        return old;
    }
    // Where it is neither, the parser that read further has the more useful error.
    let new = project.parse(&path, Language::Dialect, text);
    let reach =
        |file: &File| file.errors.first().map_or(u32::MAX, |error| error.place.as_ref().map_or(0, |at| at.1.start));
    if reach(&new) > reach(&old) { new } else { old }
}

fn find_set(project: &Project, path: &Path, name: &str) -> Result<ParameterSet, Diagnostic> {
    let sets = parameters::read_sets(project, path)?;
    sets.iter().find(|set| set.name == name).cloned().ok_or_else(|| {
        let names: Vec<String> = sets.iter().map(|set| format!("`{}`", set.name)).collect();
        let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        Diagnostic::error(format!("{} has no parameter set `{name}`", display_path(path)))
            .note(format!("it has {known}"))
    })
}
