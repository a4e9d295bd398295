//! `--watch`. It polls, which also sees files that editors replace, and files that do not exist yet.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use super::Job;
use crate::cli::{Ending, Status};

const POLL: Duration = Duration::from_millis(100);

type Stamp = Option<(SystemTime, u64)>;

fn stamps(paths: &[PathBuf]) -> Vec<Stamp> {
    let stamp = |path: &Path| fs::metadata(path).ok().and_then(|found| Some((found.modified().ok()?, found.len())));
    paths.iter().map(|path| stamp(path)).collect()
}

/// Runs until the user interrupts it. A run that fails leaves the last good outputs in place.
pub fn forever(job: &Job) -> Ending {
    let mut watched = Vec::new();
    loop {
        let (start, before) = (SystemTime::now(), stamps(&watched));
        let mut read = Vec::new();
        let status = job.once(&mut read).unwrap_or_else(|error| {
            job.console.report(&error);
            Status::Trouble
        });
        // A failed run may have stopped before it reached the files of the last one.
        if status != Status::Fine {
            read.extend(watched.iter().cloned());
            read.sort();
            read.dedup();
        }
        let mut seen = stamps(&read);
        let during_run = start..=SystemTime::now();
        let is_stale = stamps(&watched) != before || seen.iter().flatten().any(|(time, _)| during_run.contains(time));
        watched = read;
        if !job.args.quiet {
            let word = if status == Status::Fine { "Done" } else { "Failed" };
            let took = start.elapsed().unwrap_or_default().as_secs_f64();
            let files = if watched.len() == 1 { "1 file".to_owned() } else { format!("{} files", watched.len()) };
            job.console.eprint(format!("{word} in {took:.2} s. Watching {files}; Ctrl-C stops.\n"));
        }
        // Waits for a change, and then for a quiet moment, since an editor may save in several steps.
        let mut has_changed = is_stale;
        loop {
            thread::sleep(POLL);
            let now = stamps(&watched);
            if now == seen && has_changed {
                break;
            }
            has_changed |= now != seen;
            seen = now;
        }
    }
}
