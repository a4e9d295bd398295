//! What the disk has at each path. Every run asks again for each of its imports, so the answers are kept.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::{Files, Loaded, Project, normalize, read_locked, write_locked};

pub(super) struct Lookup {
    /// See [`Project::identify`].
    pub identity: PathBuf,
    /// Where the path leads, if it is a link to a file.
    pub link_target: Option<PathBuf>,
    pub is_file: bool,
    /// Shared by all the paths that have this identity.
    pub loaded: OnceLock<Arc<OnceLock<Loaded>>>,
}

impl Lookup {
    fn new(files: &dyn Files, path: &Path) -> Self {
        let is_file = files.is_file(path);
        let real = files.real_path(path);
        let (real, link_target) = if is_file && files.is_link(path) { (None, real) } else { (real, None) };
        let in_real_folder = || Some(files.real_path(path.parent()?)?.join(path.file_name()?));
        // Identities are compared as bytes, so `a//b` has to be spelled `a/b`.
        let identity = normalize(real.or_else(in_real_folder).as_deref().unwrap_or(path));
        Self { identity, link_target, is_file, loaded: OnceLock::new() }
    }
}

impl Project {
    pub(super) fn look_up(&self, path: &Path) -> Arc<Lookup> {
        if let Some(known) = read_locked(&self.store.lookups).get(path.as_os_str()) {
            return known.clone();
        }
        let lookup = Arc::new(Lookup::new(self.files(), path));
        write_locked(&self.store.lookups).insert(path.into(), lookup.clone());
        lookup
    }

    /// The one absolute path under which a file is known, through whichever folders it is reached.
    ///
    /// A link to a file counts as a file of its own, because OpenSCAD looks for a model's imports beside the link.
    pub fn identify(&self, path: &Path) -> PathBuf {
        self.look_up(path).identity.clone()
    }

    /// Whether there is a file at `path`, on the disk or among those of [`Project::with_files`].
    pub fn is_file(&self, path: &Path) -> bool {
        self.has_file(&self.look_up(path))
    }

    pub(super) fn has_file(&self, lookup: &Lookup) -> bool {
        lookup.is_file || self.overlay.contains_key(lookup.identity.as_os_str())
    }

    /// Every place where a file has been looked for, found or not. A change at any of them can change a result.
    pub fn files_looked_for(&self) -> Vec<PathBuf> {
        let paths = read_locked(&self.store.lookups).keys().map(PathBuf::from).collect::<Vec<_>>();
        paths.into_iter().filter(|path| !path.is_dir()).collect()
    }
}
