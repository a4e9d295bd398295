//! Compares each model, at each stage, with OpenSCAD's answer for the original.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use scad2::openscad::Reference;
use scad2::version::Version;
use scad2::workers;

use crate::answers::{Answers, TIME};
use crate::codebase::{Codebase, Translated};
use crate::known::Known;
use crate::packages::{self, Fallible};
use crate::real::Real;
use crate::{features, scad2_process};

#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// scad2 runs the original.
    Run,
    /// scad2 runs the translation.
    Migrate,
    /// OpenSCAD runs what is built from the translation.
    RoundTrip,
}

impl Stage {
    pub const ALL: [Self; 3] = [Self::Run, Self::Migrate, Self::RoundTrip];

    pub fn name(self) -> &'static str {
        match self {
            Self::Run => "run",
            Self::Migrate => "migrate",
            Self::RoundTrip => "round trip",
        }
    }
}

struct Model<'a> {
    real: &'a Real,
    codebase: &'a Codebase,
    translated: &'a Translated,
    version: Version,
    /// Within the codebase.
    path: &'a Path,
}

impl Model<'_> {
    /// `None` if the stage has no file for this model.
    fn result(&self, stage: Stage) -> Option<Fallible<Reference>> {
        let folder = match stage {
            Stage::Run => self.codebase,
            Stage::Migrate => &self.translated.migrated,
            Stage::RoundTrip => self.translated.built.as_ref()?,
        };
        let file = folder.folder.join(self.path).with_extension(if stage == Stage::Migrate { "scad2" } else { "scad" });
        let libraries: Vec<PathBuf> = [folder.libraries(), self.codebase.libraries()].concat();
        file.exists().then(|| match stage {
            Stage::Run => scad2_process::run(&file, &libraries, &features::flags(self.version)),
            Stage::Migrate => scad2_process::run(&file, &libraries, &[]),
            Stage::RoundTrip => {
                let openscad = self.real.openscad.with_libraries(&libraries).enabling(self.version.features());
                openscad.evaluate(&file, &[], TIME).map_err(|error| error.title.into())
            }
        })
    }

    fn difference(&self, stage: Stage, answer: &Reference) -> Option<String> {
        match self.result(stage) {
            Some(Ok(result)) => answer.difference(&result),
            Some(Err(error)) => Some(error.to_string()),
            None => answer.failure.is_none().then(|| "no file was written".to_owned()),
        }
    }
}

/// The number of faults: differences that are not known, and known ones that have gone.
pub fn compare(
    real: &Real,
    codebase: &Codebase,
    translations: &HashMap<Version, Translated>,
    stages: &[Stage],
) -> Fallible<usize> {
    let (answers, known, models) = (Answers::open(real, codebase)?, Known::read()?, packages::models(&codebase.folder));
    let verdicts = workers::map(&models, |original| -> Fallible<Vec<(Stage, Option<String>)>> {
        let Some(answer) = answers.get(original)?.filter(|answer| !answer.is_empty()) else { return Ok(Vec::new()) };
        let (version, path) = (real.version_for(original), original.strip_prefix(&codebase.folder)?);
        let model = Model { real, codebase, translated: &translations[&version], version, path };
        // A file that OpenSCAD cannot parse has no meaning for a translation to keep.
        let parses = !answer.failure.as_ref().is_some_and(|cause| cause.contains("Parser error"));
        let stages = stages.iter().filter(|&&stage| parses || stage == Stage::Run);
        let differences: Vec<_> = stages.map(|&stage| (stage, model.difference(stage, &answer))).collect();
        let is_random =
            differences.iter().any(|(_, how)| how.is_some()) && !answers.is_repeatable(original, &answer)?;
        Ok(if is_random { Vec::new() } else { differences })
    });

    let (mut compared, mut agreed, mut faults, mut names) = ([0; 3], [0; 3], 0, Vec::new());
    for (model, verdict) in models.iter().zip(verdicts) {
        let relative = model.strip_prefix(&codebase.folder)?.to_string_lossy().replace('\\', "/");
        let name = format!("{}/{relative}", codebase.name);
        for (stage, difference) in verdict? {
            compared[stage as usize] += 1;
            agreed[stage as usize] += usize::from(difference.is_none());
            let stage = format!("{}{}", real.prefix(), stage.name());
            match (difference, known.lists(&name, &stage)) {
                (Some(difference), false) => println!("  {name} ({stage}): {difference}"),
                (None, true) => println!("  {name} ({stage}): is listed as a known difference, but agrees"),
                _ => continue,
            }
            faults += 1;
        }
        names.push(name);
    }
    for listed in known.models_of(&codebase.name).filter(|listed| !names.iter().any(|name| name == listed)) {
        println!("  {listed}: is listed as a known difference, but does not exist");
        faults += 1;
    }
    if compared[Stage::Run as usize] == 0 {
        return Err(format!("{} has no model that can be compared", codebase.name).into());
    }
    let score = |&stage: &Stage| format!("{} {}/{}", stage.name(), agreed[stage as usize], compared[stage as usize]);
    let (scores, rest) =
        (stages.iter().map(score).collect::<Vec<_>>().join(", "), models.len() - compared[Stage::Run as usize]);
    println!("{}: {}{scores} ({rest} more files are empty, random or too slow)", codebase.name, real.prefix());
    Ok(faults)
}
