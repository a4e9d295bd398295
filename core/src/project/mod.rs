//! The files of a codebase: reading and parsing each one once, and finding what `include` and `use` name.

mod cache;
mod disk;
mod file;
pub mod imports;
mod libraries;
mod lookup;
mod paths;
mod prefetch;
mod search;
mod text;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use encoding_rs::Encoding;
use rustc_hash::FxHashMap;

pub use disk::{Disk, Files, NoFiles, Stamp};
pub use file::File;
pub use libraries::library_folders;
pub use paths::{is_font, locate, normalize, real_path};

use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::source::{FileId, Language, Location, Source};
use crate::syntax;
use crate::syntax::ast::Stmt;
use cache::Cache;
use file::Parsed;
use lookup::Lookup;
use text::EncodingWarning;

/// What came of reading a path.
struct Loaded {
    /// Taken before the reading.
    stamp: Option<Stamp>,
    file: Result<Arc<File>, Diagnostic>,
}

/// What all the views of a project share. Paths are keyed by their bytes, which hash faster than their parts.
struct Store {
    files: Box<dyn Files>,
    libraries: Vec<PathBuf>,
    /// Of the files that are not Unicode. Without it, theirs is detected.
    encoding: Option<&'static Encoding>,
    limits: Limits,
    cache: Option<Cache>,
    lookups: RwLock<FxHashMap<OsString, Arc<Lookup>>>,
    by_path: Mutex<FxHashMap<OsString, Arc<OnceLock<Loaded>>>>,
    by_id: RwLock<FxHashMap<FileId, Arc<File>>>,
    next_id: AtomicU32,
    encoding_warnings: Mutex<BTreeMap<PathBuf, EncodingWarning>>,
}

impl Store {
    fn new(files: Box<dyn Files>, libraries: Vec<PathBuf>, limits: Limits) -> Self {
        let (lookups, by_path, by_id, next_id, encoding_warnings) = Default::default();
        let (encoding, cache) = (None, None);
        Self { files, libraries, encoding, limits, cache, lookups, by_path, by_id, next_id, encoding_warnings }
    }
}

/// A view of the files that programs can reach. Clones share everything that has been parsed.
///
/// It sees each path as it was when first looked at, until [`Project::refresh`].
#[derive(Clone)]
pub struct Project {
    store: Arc<Store>,
    overlay: Arc<FxHashMap<OsString, Arc<File>>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn read_locked<T>(lock: &RwLock<T>) -> RwLockReadGuard<'_, T> {
    lock.read().unwrap_or_else(PoisonError::into_inner)
}

fn write_locked<T>(lock: &RwLock<T>) -> RwLockWriteGuard<'_, T> {
    lock.write().unwrap_or_else(PoisonError::into_inner)
}

impl Project {
    /// `libraries` are searched, in order, for what is not beside the including file.
    pub fn new(files: impl Files + 'static, libraries: Vec<PathBuf>, limits: Limits) -> Self {
        Self::of(Store::new(Box::new(files), libraries, limits))
    }

    fn of(store: Store) -> Self {
        Self { store: Arc::new(store), overlay: Arc::default() }
    }

    /// The real disk, with `OPENSCADPATH`, OpenSCAD's usual library folders and the cache of parsed files.
    pub fn on_disk(limits: Limits) -> Self {
        Self::on_disk_with(library_folders(None), None, limits)
    }

    /// The real disk, with just these library folders, and the encoding of the files that are not Unicode.
    pub fn on_disk_with(libraries: Vec<PathBuf>, encoding: Option<&'static Encoding>, limits: Limits) -> Self {
        Self::of(Store { encoding, cache: Cache::from_environment(), ..Store::new(Box::new(Disk), libraries, limits) })
    }

    /// No files but those added with [`Project::with_files`].
    pub fn in_memory() -> Self {
        Self::new(NoFiles, Vec::new(), Limits::default())
    }

    /// A project with the same library folders, encoding and limits, which reads other files and shares nothing.
    pub fn reading(&self, files: impl Files + 'static) -> Self {
        let store = Store::new(Box::new(files), self.libraries().to_vec(), self.limits().clone());
        Self::of(Store { encoding: self.store.encoding, ..store })
    }

    /// The same project, in which `files` stand at their paths in place of whatever is there.
    pub fn with_files(&self, files: impl IntoIterator<Item = Arc<File>>) -> Self {
        let mut overlay = (*self.overlay).clone();
        overlay.extend(files.into_iter().map(|file| (self.identify(file.path()).into_os_string(), file)));
        Self { store: self.store.clone(), overlay: Arc::new(overlay) }
    }

    pub fn libraries(&self) -> &[PathBuf] {
        &self.store.libraries
    }

    pub fn limits(&self) -> &Limits {
        &self.store.limits
    }

    pub fn files(&self) -> &dyn Files {
        &*self.store.files
    }

    /// Parses a text that is not read from a file. Its includes are found as if it were at `path`.
    pub fn parse(&self, path: impl Into<PathBuf>, language: Language, text: impl Into<String>) -> Arc<File> {
        let source = Arc::new(Source::new(path, text));
        let parsed = syntax::parse(&source, language, self.limits());
        self.register(source, language, parsed)
    }

    /// Gives an id to a text that has been parsed. The project holds the file until [`Project::release`].
    pub fn register(
        &self,
        source: Arc<Source>,
        language: Language,
        parsed: Result<Vec<Stmt>, Vec<Diagnostic>>,
    ) -> Arc<File> {
        let parsed = parsed.map(|statements| Parsed::new(&source, language, statements));
        self.add(source, language, parsed)
    }

    fn add(&self, source: Arc<Source>, language: Language, parsed: Result<Parsed, Vec<Diagnostic>>) -> Arc<File> {
        let (Parsed { statements, imports, versioned_syntax }, errors) = match parsed {
            Ok(parsed) => (parsed, Vec::new()),
            Err(errors) => (Parsed::default(), errors),
        };
        let id = FileId(self.store.next_id.fetch_add(1, Ordering::Relaxed));
        let file = Arc::new(File {
            id,
            source,
            language,
            statements,
            errors,
            imports,
            versioned_syntax,
            top_level_names: Default::default(),
        });
        write_locked(&self.store.by_id).insert(id, file.clone());
        file
    }

    /// Reads and parses a file, once however often it is asked for. An unknown extension means OpenSCAD.
    ///
    /// The error is for a file that cannot be read as text. Syntax errors are in [`File::errors`].
    pub fn load(&self, path: &Path) -> Result<Arc<File>, Diagnostic> {
        let lookup = self.look_up(path);
        let path = &lookup.identity;
        if let Some(file) = self.overlay.get(path.as_os_str()) {
            return Ok(file.clone());
        }
        let loaded = lookup.loaded.get_or_init(|| locked(&self.store.by_path).entry(path.into()).or_default().clone());
        loaded.get_or_init(|| Loaded { stamp: self.files().stamp(path), file: self.read(path) }).file.clone()
    }

    fn read(&self, path: &Path) -> Result<Arc<File>, Diagnostic> {
        let source = Arc::new(Source::new(path, self.read_text(path)?));
        let language = Language::of(path).unwrap_or(Language::OpenScad);
        let parsed = match &self.store.cache {
            Some(cache) => cache.parse(&source, language, self.limits()),
            None => Parsed::of(&source, language, self.limits()),
        };
        Ok(self.add(source, language, parsed))
    }

    /// The file that has this id.
    ///
    /// # Panics
    /// If it has been released.
    pub fn file(&self, id: FileId) -> Arc<File> {
        read_locked(&self.store.by_id)[&id].clone()
    }

    /// Points a diagnostic at a location.
    pub fn place(&self, diagnostic: Diagnostic, location: Location) -> Diagnostic {
        diagnostic.at(&self.file(location.file).source, location.span)
    }

    /// Lets go of a file that was parsed, registered or made stale. No run and no [`Location`] may still refer to it.
    pub fn release(&self, file: &File) {
        write_locked(&self.store.by_id).remove(&file.id);
    }

    /// Looks at the disk anew: finds imports again, and reads again the files that have changed.
    ///
    /// Returns those files as they were. They keep their ids until they are released.
    pub fn refresh(&self) -> Vec<Arc<File>> {
        write_locked(&self.store.lookups).clear();
        let mut stale = Vec::new();
        locked(&self.store.by_path).retain(|path, loaded| {
            let Some(Loaded { stamp, file }) = loaded.get() else { return true };
            let is_current = file.is_ok() && *stamp == self.files().stamp(path.as_ref());
            if !is_current {
                stale.extend(file.clone());
                locked(&self.store.encoding_warnings).remove(Path::new(path));
            }
            is_current
        });
        stale
    }
}
