//! The files of a codebase: reading and parsing each one once, and finding what `include` and `use` name.

mod cache;
mod disk;
mod prefetch;
mod search;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

pub use disk::{Disk, Files, NoFiles};
pub use search::{library_folders, normalize};

use crate::diagnostic::{Diagnostic, display_path};
use crate::limits::Limits;
use crate::source::{self, FileId, Language, Location, Source};
use crate::stack;
use crate::syntax;
use crate::syntax::ast::{Stmt, StmtKind};
use crate::version::Version;
use cache::Cache;

/// A source file, parsed.
#[derive(Debug)]
pub struct File {
    pub id: FileId,
    pub source: Arc<Source>,
    pub language: Language,
    /// Empty where there are `errors`.
    pub statements: Vec<Stmt>,
    pub errors: Vec<Diagnostic>,
}

impl File {
    pub fn path(&self) -> &Path {
        &self.source.path
    }

    /// The OpenSCAD whose rules a file of the dialect follows. `None` for a `.scad` file, which follows its model.
    pub fn version(&self) -> Option<Version> {
        match self.statements.first().map(|statement| &statement.kind) {
            Some(StmtKind::Version(version)) => Some(*version),
            _ => (self.language == Language::Dialect).then_some(Version::STABLE),
        }
    }
}

impl Drop for File {
    /// Dropping a tree recurses as deep as the tree is, on whichever thread holds it last.
    fn drop(&mut self) {
        if self.source.text.len() > SHALLOW_TEXT {
            stack::with_room(|| self.statements.clear());
        }
    }
}

/// No text of this many bytes nests deep enough to trouble a small stack.
const SHALLOW_TEXT: usize = 1000;

type Loaded = Arc<OnceLock<Result<Arc<File>, Diagnostic>>>;

struct Store {
    files: Box<dyn Files>,
    libraries: Vec<PathBuf>,
    limits: Limits,
    cache: Option<Cache>,
    /// Every run asks again for each of its includes, and the system looks at each folder on the way.
    identities: Mutex<FxHashMap<OsString, PathBuf>>,
    by_path: Mutex<FxHashMap<PathBuf, Loaded>>,
    by_id: Mutex<Vec<Arc<File>>>,
}

/// A view of the files that programs can reach. Clones share everything that has been parsed.
#[derive(Clone)]
pub struct Project {
    store: Arc<Store>,
    overlay: Arc<FxHashMap<PathBuf, Arc<File>>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Project {
    /// `libraries` are searched, in order, for what is not beside the including file.
    pub fn new(files: impl Files + 'static, libraries: Vec<PathBuf>, limits: Limits) -> Self {
        Self::with_cache(Box::new(files), libraries, limits, None)
    }

    fn with_cache(files: Box<dyn Files>, libraries: Vec<PathBuf>, limits: Limits, cache: Option<Cache>) -> Self {
        let (identities, by_path, by_id) = Default::default();
        let store = Store { files, libraries, limits, cache, identities, by_path, by_id };
        Self { store: Arc::new(store), overlay: Arc::default() }
    }

    /// The real disk, with `OPENSCADPATH`, OpenSCAD's library folders and the cache of parsed files.
    pub fn on_disk(limits: Limits) -> Self {
        Self::with_cache(Box::new(Disk), library_folders(), limits, Cache::from_environment())
    }

    /// No files but those added with [`Project::with_files`].
    pub fn in_memory() -> Self {
        Self::new(NoFiles, Vec::new(), Limits::default())
    }

    /// The same project, in which `files` stand at their paths in place of whatever is there.
    pub fn with_files(&self, files: impl IntoIterator<Item = Arc<File>>) -> Self {
        let mut overlay = (*self.overlay).clone();
        overlay.extend(files.into_iter().map(|file| (self.identify(file.path()), file)));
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

    /// Gives an id to a text that has been parsed.
    pub fn register(
        &self,
        source: Arc<Source>,
        language: Language,
        parsed: Result<Vec<Stmt>, Vec<Diagnostic>>,
    ) -> Arc<File> {
        let (statements, errors) = match parsed {
            Ok(statements) => (statements, Vec::new()),
            Err(errors) => (Vec::new(), errors),
        };
        let mut by_id = locked(&self.store.by_id);
        let id = FileId(by_id.len() as u32);
        let file = Arc::new(File { id, source, language, statements, errors });
        by_id.push(file.clone());
        file
    }

    /// Reads and parses a file, once however often it is asked for. An unknown extension means OpenSCAD.
    ///
    /// The error is for a file that cannot be read as text. Syntax errors are in [`File::errors`].
    pub fn load(&self, path: &Path) -> Result<Arc<File>, Diagnostic> {
        let path = self.identify(path);
        if let Some(file) = self.overlay.get(&path) {
            return Ok(file.clone());
        }
        let loaded = locked(&self.store.by_path).entry(path.clone()).or_default().clone();
        let load = || {
            let source = Arc::new(Source::new(&path, self.read_text(&path)?));
            let language = Language::of(&path).unwrap_or(Language::OpenScad);
            let parsed = match &self.store.cache {
                Some(cache) => cache.parse(&source, language, self.limits()),
                None => syntax::parse(&source, language, self.limits()),
            };
            Ok(self.register(source, language, parsed))
        };
        loaded.get_or_init(load).clone()
    }

    /// Reads and decodes any text file.
    pub fn read_text(&self, path: &Path) -> Result<String, Diagnostic> {
        let cannot = |cause: String| Diagnostic::error(format!("cannot read {}: {cause}", display_path(path)));
        let bytes = self.files().read(path, self.limits().file_size).map_err(|error| match error.kind() {
            io::ErrorKind::FileTooLarge => cannot(error.to_string()).hint("`--limit file-size=BYTES` raises the limit"),
            _ => cannot(error.to_string()),
        })?;
        source::decode(bytes).map_err(cannot)
    }

    /// The file that has this id.
    pub fn file(&self, id: FileId) -> Arc<File> {
        locked(&self.store.by_id)[id.0 as usize].clone()
    }

    /// Points a diagnostic at a location.
    pub fn place(&self, diagnostic: Diagnostic, location: Location) -> Diagnostic {
        diagnostic.at(&self.file(location.file).source, location.span)
    }

    /// The one absolute path under which a file is known, however it is reached.
    pub fn identify(&self, path: &Path) -> PathBuf {
        if let Some(known) = locked(&self.store.identities).get(path.as_os_str()) {
            return known.clone();
        }
        let files = self.files();
        let in_real_folder = || Some(files.real_path(path.parent()?)?.join(path.file_name()?));
        let identity = files.real_path(path).or_else(in_real_folder).unwrap_or_else(|| normalize(path));
        locked(&self.store.identities).insert(path.into(), identity.clone());
        identity
    }

    pub fn is_file(&self, path: &Path) -> bool {
        self.files().is_file(path) || (!self.overlay.is_empty() && self.overlay.contains_key(&self.identify(path)))
    }
}
