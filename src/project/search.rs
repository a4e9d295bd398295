//! Finds the file that an `include` or `use` names.

use std::env;
use std::path::{Component, Path, PathBuf};

use super::{File, Project};
use crate::source::Language;

impl Project {
    /// Looks beside `from`, then in each library folder.
    ///
    /// Where there is no such file at all, its twin in the other language serves, so that a library
    /// can be migrated, and its originals deleted, before its clients are.
    pub fn find(&self, from: &File, written: &str) -> Option<PathBuf> {
        let written = PathBuf::from(written.replace('\\', "/"));
        self.search(from, &written).or_else(|| {
            let twin = match Language::of(&written)? {
                Language::OpenScad => Language::Dialect,
                Language::Dialect => Language::OpenScad,
            };
            self.search(from, &written.with_extension(twin.extension()))
        })
    }

    fn search(&self, from: &File, written: &Path) -> Option<PathBuf> {
        let libraries = self.store.libraries.iter().map(PathBuf::as_path);
        let mut candidates = from.path().parent().into_iter().chain(libraries).map(|folder| folder.join(written));
        candidates.find(|candidate| self.is_file(candidate)).map(|found| self.identify(&found))
    }
}

/// `OPENSCADPATH`, then the user's library folder, then those of an installed OpenSCAD.
pub fn library_folders() -> Vec<PathBuf> {
    let listed = env::var_os("OPENSCADPATH").unwrap_or_default();
    let mut folders: Vec<PathBuf> = env::split_paths(&listed).filter(|path| !path.as_os_str().is_empty()).collect();
    let (user, installed): (Option<PathBuf>, Vec<PathBuf>) = if cfg!(windows) {
        let programs = env::var_os("ProgramFiles").map(PathBuf::from);
        (dirs::document_dir(), programs.map(|folder| folder.join("OpenSCAD")).into_iter().collect())
    } else if cfg!(target_os = "macos") {
        (dirs::document_dir(), vec!["/Applications/OpenSCAD.app/Contents/Resources".into()])
    } else {
        let user = dirs::home_dir().map(|home| home.join(".local/share"));
        (user, vec!["/usr/local/share/openscad".into(), "/usr/share/openscad".into()])
    };
    let homes = user.map(|folder| folder.join("OpenSCAD")).into_iter().chain(installed);
    folders.extend(homes.map(|home| home.join("libraries")));
    folders
}

/// Removes `.` and `..` from a path without looking at the disk.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => {
                normal.pop();
            }
            _ => normal.push(part),
        }
    }
    normal
}
