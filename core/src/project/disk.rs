//! All reading of files goes through one trait, so that the stages above it run without a disk.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Differs between two looks at a file if it was written in between.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub modified: SystemTime,
    size: u64,
}

/// Where a project's files come from.
pub trait Files: Send + Sync {
    /// A file's bytes, or [`io::ErrorKind::FileTooLarge`] if there are more than `most`.
    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>>;
    fn is_file(&self, path: &Path) -> bool;
    /// The entries of a folder, sorted; `None` for anything else.
    fn list(&self, path: &Path) -> Option<Vec<PathBuf>>;
    /// The absolute path, without links, of something that exists.
    fn real_path(&self, path: &Path) -> Option<PathBuf>;

    /// Whether the last part of the path is a symbolic link.
    fn is_link(&self, _path: &Path) -> bool {
        false
    }

    /// `None` if there is nothing at `path`, and for files that never change.
    fn stamp(&self, _path: &Path) -> Option<Stamp> {
        None
    }
}

/// The real file system.
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>> {
        let file = fs::File::open(path)?;
        let size = file.metadata()?.len().min(most as u64);
        let mut bytes = Vec::with_capacity(size as usize + 1);
        file.take((most as u64).saturating_add(1)).read_to_end(&mut bytes)?;
        if bytes.len() > most {
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, format!("it is larger than {most} bytes")));
        }
        Ok(bytes)
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn list(&self, path: &Path) -> Option<Vec<PathBuf>> {
        let mut entries: Vec<PathBuf> = fs::read_dir(path).ok()?.flatten().map(|entry| entry.path()).collect();
        entries.sort();
        Some(entries)
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        dunce::canonicalize(if path.as_os_str().is_empty() { Path::new(".") } else { path }).ok()
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let about = fs::metadata(path).ok()?;
        Some(Stamp { modified: about.modified().ok()?, size: about.len() })
    }
}

/// A file system with nothing in it.
pub struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &Path, _: usize) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn is_file(&self, _: &Path) -> bool {
        false
    }

    fn list(&self, _: &Path) -> Option<Vec<PathBuf>> {
        None
    }

    fn real_path(&self, _: &Path) -> Option<PathBuf> {
        None
    }
}
