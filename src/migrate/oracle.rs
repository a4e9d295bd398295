//! Holds each translation against what real OpenSCAD makes of its original, and each source against what it makes of
//! the file that was built from it.

use std::path::Path;

use super::outcome::{Migration, OracleResult};
use crate::check::{Difference, ModelInput, Progress, Verdict, catch_panic, stage};
use crate::diagnostic::display_path;
use crate::eval::{self, FailureKind};
use crate::openscad::{OpenScad, Reference};
use crate::source::Language;

impl Migration {
    /// Runs the originals that `wanted` picks, as they are written. A disagreement makes the verdict `different`.
    pub fn compare_with_openscad(
        &mut self,
        openscad: &OpenScad,
        wanted: &dyn Fn(&Path) -> bool,
        progress: &dyn Progress,
    ) {
        let chosen: Vec<usize> = (0..self.files.len()).filter(|&at| wanted(&self.files[at].entry.from)).collect();
        let answers = stage(progress, "Running OpenSCAD", &chosen, |&at| catch_panic(|| self.ask(openscad, at)));
        for (at, answer) in chosen.into_iter().zip(answers) {
            let (file, answer) = (&mut self.files[at], answer.unwrap_or_else(OracleResult::Unknown));
            if let OracleResult::Disagrees(how) = &answer
                && !matches!(file.verdict, Verdict::Different(_))
            {
                let difference = Difference::plain("OpenSCAD gives another result", "as OpenSCAD runs it", how);
                file.verdict =
                    Verdict::Different(Box::new(Difference { input: display_path(&file.entry.from), ..difference }));
            }
            file.oracle = Some(answer);
        }
    }

    fn ask(&self, openscad: &OpenScad, at: usize) -> OracleResult {
        let file = &self.files[at];
        // OpenSCAD runs the output if it can, and else the source. We run the other.
        let mut sides = [(&self.old, file.old.path()), (&self.new, file.entry.to.as_path())];
        if Language::of(&file.entry.to) == Some(Language::OpenScad) {
            sides.reverse();
        }
        let [(their_side, their_path), (our_side, our_path)] = sides;
        let outcome = our_side.run_model(at, &ModelInput::default(), our_side.options_for(at));
        if outcome.failure.as_ref().is_some_and(|failure| failure.kind == FailureKind::Limit) {
            return OracleResult::Unknown("a limit stopped the translation".to_owned());
        }
        let written_for = their_side.version(at);
        let openscad = openscad.enabling(written_for.features());
        let installed = openscad.version().unwrap_or(written_for);
        let ours = Reference::as_written_by(installed, &outcome, our_path, their_path);
        let evaluate = || openscad.evaluate(their_path, &[], our_side.project.limits().time);
        let theirs = match evaluate() {
            Ok(theirs) => theirs,
            Err(error) => return OracleResult::Unknown(error.title),
        };
        let Some(how) = theirs.difference(&ours) else {
            return if theirs.is_empty() { OracleResult::NoOutput } else { OracleResult::Agrees };
        };
        // What the installed version makes of a file says nothing about what another version does.
        let is_due_to_version = || {
            let run_as = |version| {
                let options = eval::Options {
                    version,
                    rejects_later_syntax: version != written_for,
                    ..their_side.options_for(at)
                };
                let outcome = their_side.run_model(at, &ModelInput::default(), options);
                Reference::as_written_by(installed, &outcome, their_path, their_path)
            };
            installed != written_for && run_as(installed).difference(&run_as(written_for)).is_some()
        };
        let mut read = self
            .files
            .iter()
            .filter(|other| std::ptr::eq(*other, file) || outcome.dependencies.contains(&other.entry.to));
        if read.any(|other| other.intended().next().is_some()) {
            OracleResult::Unknown("it has an intended change".to_owned())
        } else if is_due_to_version() {
            OracleResult::Unknown(format!("the installed OpenSCAD {installed} reads it otherwise than {written_for}"))
        } else if evaluate().is_ok_and(|again| theirs.difference(&again).is_some()) {
            OracleResult::Unknown("OpenSCAD's result changes from run to run".to_owned())
        } else {
            OracleResult::Disagrees(how)
        }
    }
}
