//! The model, and the values that the command line gives it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Job;
use crate::diagnostic::{Diagnostic, display_path};
use crate::parameters::{self, Applied};
use crate::project::{File, Project};
use crate::source::Language;

pub struct Inputs {
    pub root: Arc<File>,
    pub overrides: Vec<Arc<File>>,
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
        let parse = |text: &str| parameters::parse_override(project, &root, text);
        let mut overrides = args.defines.iter().map(|text| parse(text)).collect::<Result<Vec<_>, _>>()?;
        let definitions = |files: &[Arc<File>]| parameters::top_level_definitions(project, files);
        let with_root = |overrides: &[Arc<File>]| definitions(&[std::slice::from_ref(&root), overrides].concat());

        // As in OpenSCAD, a parameter set has the last word.
        if let Some(name) = &args.set {
            let path = args.parameter_file.clone().unwrap_or_else(|| args.file.with_extension("json"));
            read.push(project.identify(&path));
            let applied = find_set(project, &path, name)?.apply(&with_root(&overrides));
            let defined: Vec<_> =
                definitions(&overrides).iter().map(|definition| definition.name.name.as_str()).collect();
            if !args.quiet && root.errors.is_empty() {
                warn_about_set(job, &applied, &defined);
            }
            overrides.push(parse(&applied.assignments())?);
        }
        if let Some(view) = args.picture.view_variables() {
            let defined = with_root(&overrides);
            for (name, value) in view.iter().filter(|(name, _)| defined.iter().all(|known| known.name.name != *name)) {
                overrides.push(parse(&format!("{name} = {value}"))?);
            }
        }
        Ok(Self { root, overrides })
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

fn find_set(project: &Project, path: &Path, name: &str) -> Result<parameters::ParameterSet, Diagnostic> {
    let sets = parameters::read_sets(project, path)?;
    sets.iter().find(|set| set.name == name).cloned().ok_or_else(|| {
        let names: Vec<String> = sets.iter().map(|set| format!("`{}`", set.name)).collect();
        let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        Diagnostic::error(format!("{} has no parameter set `{name}`", display_path(path)))
            .note(format!("it has {known}"))
    })
}

fn warn_about_set(job: &Job, applied: &Applied, defined: &[&str]) {
    for name in &applied.ignored {
        let cause = "the model has no such variable with a constant default of that type";
        job.console.eprint(format!("WARNING: Ignoring '{name}' of the parameter set: {cause}\n"));
    }
    for (name, _) in applied.values.iter().filter(|(name, _)| defined.contains(&name.as_str())) {
        job.console.eprint(format!("WARNING: The parameter set overrides the value that -D gives '{name}'\n"));
    }
}
