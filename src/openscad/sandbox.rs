//! Temporary folders that OpenSCAD can see. One from Snap or Flatpak has a `/tmp` of its own, and a Snap cannot open
//! hidden folders of the home folder either.

use std::env;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::Finished;

/// New folders to try in turn, the likeliest first. Each is removed when dropped.
pub fn scratch_folders(program: &Path) -> impl Iterator<Item = TempDir> {
    let (system, home, working) = (Some(env::temp_dir()), dirs::home_dir(), env::current_dir().ok());
    let parents: [Option<PathBuf>; 3] =
        if is_confined(program) { [home, working, system] } else { [system, home, working] };
    parents.into_iter().flatten().filter_map(|parent| tempfile::Builder::new().prefix("scad2-").tempdir_in(parent).ok())
}

fn is_confined(program: &Path) -> bool {
    let paths = [Some(program.to_owned()), dunce::canonicalize(program).ok()];
    paths.iter().flatten().any(|path| path.iter().any(|part| part == "snap" || part == "flatpak"))
}

/// Whether a run that left no file in `folder` may have failed to reach it, as behind a script that starts a sandbox.
pub fn may_not_have_seen(finished: &Finished, folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let is_refusal = |line: &str| {
        line.contains(&*name)
            && ["Can't open", "is not a directory", "not exist"].iter().any(|words| line.contains(words))
    };
    finished.succeeded() || finished.log.lines().any(is_refusal)
}
