//! Finds the file that an `include` or `use` names.

use std::path::{Component, Path, PathBuf};

use super::{File, Project};
use crate::source::Language;

impl Project {
    /// Looks beside `from`, then in each library folder.
    ///
    /// Where there is no such file at all, its twin in the other language serves, so that a library
    /// can be migrated, and its originals deleted, before its clients are.
    pub fn find(&self, from: &File, written: &str) -> Option<PathBuf> {
        let slashed = written.contains('\\').then(|| written.replace('\\', "/"));
        let written = Path::new(slashed.as_deref().unwrap_or(written));
        self.search(from, written).or_else(|| {
            let twin = match Language::of(written)? {
                Language::OpenScad => Language::Dialect,
                Language::Dialect => Language::OpenScad,
            };
            self.search(from, &written.with_extension(twin.extension()))
        })
    }

    /// OpenSCAD follows a link that it finds beside the importing file, and keeps one in a library folder. That
    /// decides where the imported file's own imports are looked for.
    fn search(&self, from: &File, written: &Path) -> Option<PathBuf> {
        let file_in = |folder: &Path| Some(self.look_up(&folder.join(written))).filter(|found| self.has_file(found));
        match from.path().parent().and_then(file_in) {
            Some(beside) => Some(beside.link_target.as_ref().unwrap_or(&beside.identity).clone()),
            None => self.libraries().iter().find_map(|folder| file_in(folder)).map(|found| found.identity.clone()),
        }
    }

    /// For a path that [`Project::find`] does not find: the same path in other letter case, if that names a file.
    ///
    /// Windows and macOS ignore case, so code from there often has this fault.
    pub fn find_in_other_case(&self, from: &File, written: &str) -> Option<String> {
        let written = PathBuf::from(written.replace('\\', "/"));
        let mut folders = from.path().parent().into_iter().chain(self.libraries().iter().map(PathBuf::as_path));
        let found = folders.find_map(|folder| self.spell_as_on_disk(folder, PathBuf::new(), &written))?;
        (found != written).then(|| found.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"))
    }

    /// `spelled` followed by `rest`, with each part of `rest` in the case that leads to a file under `folder`.
    fn spell_as_on_disk(&self, folder: &Path, spelled: PathBuf, rest: &Path) -> Option<PathBuf> {
        let mut parts = rest.components();
        let names = match parts.next() {
            None => return self.files().is_file(&folder.join(&spelled)).then_some(spelled),
            Some(Component::Normal(name)) => {
                let wanted = name.to_string_lossy().to_lowercase();
                let entries = self.files().list(&folder.join(&spelled))?;
                let names = entries.iter().filter_map(|entry| entry.file_name());
                names.filter(|name| name.to_string_lossy().to_lowercase() == wanted).map(ToOwned::to_owned).collect()
            }
            Some(other) => vec![other.as_os_str().to_owned()],
        };
        names.into_iter().find_map(|name| self.spell_as_on_disk(folder, spelled.join(name), parts.as_path()))
    }
}
