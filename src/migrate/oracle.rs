//! Holds each translation against what real OpenSCAD makes of its original.

use std::path::Path;

use super::outcome::{Consulted, Migration};
use crate::check::{Difference, Progress, Setting, Verdict, guarded, stage};
use crate::diagnostic::display_path;
use crate::eval::FailureKind;
use crate::openscad::{OpenScad, Reference};

impl Migration {
    /// Runs the originals that `wanted` picks, as they are written. A disagreement makes the verdict `different`.
    pub fn consult(&mut self, openscad: &OpenScad, wanted: &dyn Fn(&Path) -> bool, progress: &dyn Progress) {
        let chosen: Vec<usize> = (0..self.files.len()).filter(|&at| wanted(&self.files[at].entry.from)).collect();
        let answers = stage(progress, "Running OpenSCAD", &chosen, |&at| guarded(|| self.ask(openscad, at)));
        for (at, answer) in chosen.into_iter().zip(answers) {
            let (file, answer) = (&mut self.files[at], answer.unwrap_or_else(Consulted::Unknown));
            if let Consulted::Disagrees(how) = &answer
                && !matches!(file.verdict, Verdict::Different(_))
            {
                let difference = Difference::plain("OpenSCAD gives another result", "as OpenSCAD runs it", how);
                file.verdict =
                    Verdict::Different(Box::new(Difference { input: display_path(&file.entry.from), ..difference }));
            }
            file.oracle = Some(answer);
        }
    }

    fn ask(&self, openscad: &OpenScad, at: usize) -> Consulted {
        let file = &self.files[at];
        let outcome = self.new.run_model(at, &Setting::default(), self.new.options.clone());
        if outcome.failure.as_ref().is_some_and(|failure| failure.kind == FailureKind::Limit) {
            return Consulted::Unknown("a limit stopped the translation".to_owned());
        }
        let ours = Reference::from_translation(&outcome, &file.entry.to, file.old.path());
        let evaluate = || openscad.evaluate(file.old.path(), &[], self.new.side.project.limits().time);
        let theirs = match evaluate() {
            Ok(theirs) => theirs,
            Err(error) => return Consulted::Unknown(error.title),
        };
        let Some(how) = theirs.difference(&ours) else {
            return if theirs.is_empty() { Consulted::NoOutput } else { Consulted::Agrees };
        };
        let mut read = self
            .files
            .iter()
            .filter(|other| std::ptr::eq(*other, file) || outcome.dependencies.contains(&other.entry.to));
        if read.any(|other| other.intended().next().is_some()) {
            Consulted::Unknown("it has an intended change".to_owned())
        } else if evaluate().is_ok_and(|again| theirs.difference(&again).is_some()) {
            Consulted::Unknown("OpenSCAD's result changes from run to run".to_owned())
        } else {
            Consulted::Disagrees(how)
        }
    }
}
