//! `--watch`.

use std::time::Instant;

use super::{Job, Reads};
use crate::cli::{Ending, Status};
use crate::output::Watcher;
use crate::project::Project;
use crate::report::counted;
use crate::settings;

/// Runs until the user interrupts it. A run that fails leaves the last good outputs in place.
pub fn forever(job: &Job) -> Ending {
    let mut watcher = Watcher::start();
    loop {
        let (start, mut reads) = (Instant::now(), Reads::default());
        let status = job.once(&mut reads).unwrap_or_else(|error| {
            job.console.report(&error);
            Status::Trouble
        });
        let word = if status == Status::Fine { "Done" } else { "Failed" };
        let (took, files) = (start.elapsed().as_secs_f64(), counted(reads.files.len().max(1), "file"));
        let mut paths = [reads.files, settings::candidates(&job.args.file), vec![job.args.file.clone()]].concat();
        paths.extend(reads.project.iter().flat_map(Project::files_looked_for));
        watcher.wait(paths, status != Status::Fine, || {
            if !job.args.quiet {
                job.console.eprint(format!("{word} in {took:.2} s. Watching {files}; Ctrl-C stops.\n"));
            }
        });
    }
}
