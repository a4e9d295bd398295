//! Writing files so that nothing is lost: a file is either as it was or complete.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::{PoisonError, RwLock, RwLockWriteGuard};

use crate::diagnostic::{Diagnostic, display_path};

/// Held for reading while a temporary file exists.
static WRITING: RwLock<()> = RwLock::new(());

/// Replaces the file at `path` with `bytes` in one step, making its folder if need be.
pub fn write_atomic(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    write_atomic_with(path, |file| file.write_all(bytes.as_ref()))
}

/// Like [`write_atomic`], for contents that `fill` writes piece by piece.
///
/// A link at `path` is replaced, not followed. A device or pipe, which cannot be replaced, is written to.
pub fn write_atomic_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Diagnostic> {
    replace(path, fill).map_err(|error| Diagnostic::error(format!("cannot write {}: {error}", display_path(path))))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return buffered(&fs::OpenOptions::new().write(true).open(path)?, fill);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    // Opened by hand, because a temporary file is otherwise private to its owner.
    let open = |path: &Path| fs::OpenOptions::new().write(true).create_new(true).open(path);
    let temporary = tempfile::Builder::new().prefix(".scad2-").suffix(".tmp").make_in(folder, open)?;
    buffered(temporary.as_file(), fill)?;
    if let Some(existing) = existing {
        temporary.as_file().set_permissions(existing.permissions())?;
        temporary.as_file().sync_data()?;
    }
    temporary.persist(path).map(drop).map_err(|failure| failure.error)
}

fn buffered(file: &fs::File, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut writer = BufWriter::new(file);
    fill(&mut writer)?;
    writer.flush()
}

/// Waits for the writes in progress, and lets no other begin while the guard lives.
pub fn pause() -> RwLockWriteGuard<'static, ()> {
    WRITING.write().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.scad2");
        write_atomic(&path, "old").unwrap();
        let error = write_atomic_with(&path, |file| {
            file.write_all(&[b'x'; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(error.unwrap_err().title.contains("a.scad2"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
