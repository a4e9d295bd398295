//! Waits for files to change. It polls, which also sees files that editors replace, and files that do not exist yet.

use std::path::PathBuf;
use std::thread;
use std::time::{Duration, SystemTime};

use crate::project::{Disk, Files, Stamp};

const POLL: Duration = Duration::from_millis(100);

/// For `--watch`: call [`Watcher::wait`] after each round of work.
pub struct Watcher {
    paths: Vec<PathBuf>,
    /// What `paths` held when the latest round began.
    stamps: Vec<Option<Stamp>>,
    round_start: SystemTime,
}

impl Watcher {
    /// Call this before the first round.
    pub fn start() -> Self {
        Self { paths: Vec::new(), stamps: Vec::new(), round_start: SystemTime::now() }
    }

    /// Returns once one of `paths` has changed since the round began, and the files have been quiet for a moment,
    /// since an editor may save in several steps.
    ///
    /// A round that failed may have stopped before it reached the files of the last one, so those stay watched.
    /// `on_ready` is called when no later change can be missed.
    pub fn wait(&mut self, mut paths: Vec<PathBuf>, round_failed: bool, on_ready: impl FnOnce()) {
        if round_failed {
            paths.extend(self.paths.iter().cloned());
        }
        paths.sort();
        paths.dedup();
        let mut seen = stamps(&paths);
        let round = self.round_start..=SystemTime::now();
        let mut has_changed =
            stamps(&self.paths) != self.stamps || seen.iter().flatten().any(|stamp| round.contains(&stamp.modified));
        on_ready();
        loop {
            thread::sleep(POLL);
            let now = stamps(&paths);
            if now == seen && has_changed {
                break;
            }
            has_changed |= now != seen;
            seen = now;
        }
        *self = Self { paths, stamps: seen, round_start: SystemTime::now() };
    }
}

fn stamps(paths: &[PathBuf]) -> Vec<Option<Stamp>> {
    paths.iter().map(|path| Disk.stamp(path)).collect()
}
