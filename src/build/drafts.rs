//! The outputs before they are written. They are compiled again when the check shows that they need more helpers.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::analysis::Program;
use super::header::{self, Compatibility, WrittenAs};
use super::output::{Compiler, Output};
use super::{Options, plan};
use crate::check::{Side, Survey};
use crate::diagnostic::Diagnostic;
use crate::evidence::Assumption;
use crate::migrate::{FilePair, Layout, PlannedFiles, Untranslated};
use crate::project::{File, Project};
use crate::source::{FileId, Language, Location};
use crate::version::Version;
use crate::{eval, workers};

/// One file to be built.
pub struct Target {
    /// The source's index in the program.
    pub file: usize,
    pub entry: FilePair,
    pub version: Version,
}

pub struct Drafts<'a> {
    program: &'a Program,
    options: &'a Options,
    pub layout: Layout,
    pub targets: Vec<Target>,
    /// One for each target.
    pub outputs: Vec<Output>,
    /// Where a run of the sources relied on the dialect's rules.
    sites_needing_helpers: FxHashSet<Location>,
}

impl<'a> Drafts<'a> {
    /// The targets that cannot be built go to `left`.
    pub fn new(
        program: &'a Program,
        layout: Layout,
        options: &'a Options,
        targets: Vec<Target>,
        left: &mut Vec<Untranslated>,
    ) -> Self {
        let mut drafts = Self {
            program,
            options,
            layout,
            targets,
            outputs: Vec::new(),
            sites_needing_helpers: FxHashSet::default(),
        };
        let outputs = drafts.compiled(&[]);
        for (target, output) in std::mem::take(&mut drafts.targets).into_iter().zip(outputs) {
            match output {
                Ok(output) => {
                    drafts.targets.push(target);
                    drafts.outputs.push(output);
                }
                Err(errors) => left.push(Untranslated { path: target.entry.from, errors }),
            }
        }
        drafts
    }

    /// Every output, with nothing assumed in the targets that `strict` lists.
    fn compiled(&self, strict: &[usize]) -> Vec<Result<Output, Vec<Diagnostic>>> {
        let (graph, options) = (&self.program.graph, self.options);
        let held = strict.iter().flat_map(|&at| graph.reached([self.targets[at].file], |_| options.bundle));
        let strict: FxHashSet<FileId> = held.map(|file| graph.files[file].id).collect();
        let is_strict = |file| options.strict || strict.contains(&file);
        let compiler = Compiler::new(self.program, &self.layout, &is_strict, &self.sites_needing_helpers);
        self.targets.iter().map(|target| compiler.output(target.file, &target.entry, target.version, options)).collect()
    }

    /// Those of them that differ from the present texts.
    fn changed(&self, strict: &[usize]) -> Vec<(usize, Output)> {
        let outputs = self.compiled(strict).into_iter().enumerate();
        outputs
            .filter_map(|(at, output)| Some((at, output.ok().filter(|it| it.text != self.outputs[at].text)?)))
            .collect()
    }

    /// Writes helpers where the runs needed them, and has the data files that they read copied.
    pub fn learn_from(&mut self, survey: &Survey) {
        // Parameter sets are among the copies already, under the name of their output.
        let is_sets = |path: &PathBuf| self.targets.iter().any(|it| it.entry.from.with_extension("json") == *path);
        let is_data = |path: &&PathBuf| Language::of(path).is_none() && path.is_file() && !is_sets(path);
        for path in survey.dependencies.iter().filter(is_data) {
            plan::add_copy(&mut self.layout, path.clone());
        }
        let broken = survey.evidence.broken.keys().filter(|(_, assumption)| *assumption == Assumption::SameResult);
        self.sites_needing_helpers =
            broken.map(|&(site, _)| site).filter(|site| self.program.is_built(site.file)).collect();
        if !self.sites_needing_helpers.is_empty() {
            self.changed(&[]).into_iter().for_each(|(at, output)| self.outputs[at] = output);
        }
    }

    /// The outputs that change if nothing is assumed in some of them.
    pub fn made_strict(&self, strict: &[usize], planned: &Project) -> BTreeMap<usize, Arc<File>> {
        self.changed(strict).into_iter().map(|(at, output)| (at, self.parsed(at, &output.text, planned))).collect()
    }

    pub fn with_header(&self, at: usize, compatibility: Compatibility, text: &str) -> String {
        let origin = if self.options.bundle { WrittenAs::Bundled } else { WrittenAs::Built };
        let bytes = header::with_header(origin, &self.targets[at].entry.from, Some(compatibility), text.as_bytes());
        String::from_utf8_lossy(&bytes).into_owned()
    }

    fn parsed(&self, at: usize, text: &str, planned: &Project) -> Arc<File> {
        let Target { entry, version, .. } = &self.targets[at];
        planned.parse(&entry.to, Language::OpenScad, self.with_header(at, Compatibility::Untested(*version), text))
    }

    fn side(&self, project: Project, files: Vec<Arc<File>>, options: &eval::Options) -> Side {
        let mut side = Side::new(project, files, options).read_as(self.targets.iter().map(|it| it.version).collect());
        side.sets_root_only = self.options.bundle;
        side
    }

    pub fn source_side(&self) -> Side {
        let files = self.targets.iter().map(|target| self.program.graph.files[target.file].clone()).collect();
        self.side(
            self.program.project.clone(),
            files,
            &eval::Options { echoes_as_text: true, ..self.options.eval.clone() },
        )
    }

    /// The outputs, among the files as they will be once the build is written.
    pub fn output_side(&self) -> Side {
        let (entries, copies) =
            (Vec::from_iter(self.targets.iter().map(|it| &it.entry)), Vec::from_iter(&self.layout.data));
        let planned = PlannedFiles::project(&self.program.project, &self.layout, &entries, &copies);
        let texts: Vec<(usize, &String)> = self.outputs.iter().map(|output| &output.text).enumerate().collect();
        let files = workers::map(&texts, |&(at, text)| self.parsed(at, text, &planned));
        self.side(planned.with_files(files.clone()), files, &self.options.eval)
    }

    /// The files that the bundles are joined from, each at the path of its source. `None` unless bundles are built.
    pub fn unbundled(&self) -> Option<Side> {
        let (project, graph) = (&self.program.project, &self.options.bundle.then_some(&self.program.graph)?);
        let compiler = Compiler::new(self.program, &self.layout, &|_| self.options.strict, &self.sites_needing_helpers);
        let lowered = |(index, file): (usize, &Arc<File>)| match compiler.with_helpers(index) {
            Ok(text) if file.language == Language::Dialect => project.parse(file.path(), Language::OpenScad, text),
            _ => file.clone(),
        };
        let files: Vec<Arc<File>> = graph.files.iter().enumerate().map(lowered).collect();
        let roots = self.targets.iter().map(|target| files[target.file].clone()).collect();
        Some(self.side(project.with_files(files), roots, &self.options.eval))
    }
}
