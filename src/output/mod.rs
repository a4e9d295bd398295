//! Writing files so that nothing is lost: a file is either as it was or complete.
//!
//! A file that exists keeps its permissions, owner and hard links. A device or pipe is written to, not replaced.

mod access;
mod make_rule;
mod watch;

use std::fs::{self, Metadata, OpenOptions};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock, RwLockWriteGuard};

use tempfile::NamedTempFile;

pub use access::{Access, is_same_file};
pub use make_rule::{is_make_rule, make_rule};
pub use watch::Watcher;

use crate::diagnostic::{Diagnostic, display_path};

/// Held for reading while a temporary file exists.
static WRITING: RwLock<()> = RwLock::new(());

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Replaces the file that the user named with `bytes` in one step, making its folder if need be. A link is followed.
pub fn write_atomic(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    write_atomic_with(path, |file| file.write_all(bytes.as_ref()))
}

/// Like [`write_atomic`], for contents that `fill` writes piece by piece.
pub fn write_atomic_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Diagnostic> {
    write_as(path, Access::default(), fill)
}

/// Like [`write_atomic_with`], for a file that gives no more than `access`.
pub fn write_as(
    path: &Path,
    access: Access,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    let write = || match follow_links(path)? {
        Some(file) => replace(&file, fs::metadata(&file).ok(), access, fill),
        None => buffered(&OpenOptions::new().append(true).open(path)?, fill),
    };
    write().map_err(|error| cannot_write(path, &error))
}

/// Writes a file whose name scad2 chose, such as a translation, a copy or a record, with no more `access` than that.
///
/// The user did not name it, so a link at `path` is replaced, not followed, and so is a hard link to `original`.
pub fn write_derived(
    path: &Path,
    original: &Path,
    access: Access,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    let is_replaced = |about: &Metadata| about.is_file() && (path.is_symlink() || is_same_file(path, original));
    let existing = fs::metadata(path).ok().filter(|about| !is_replaced(about));
    replace(path, existing, access, fill).map_err(|error| cannot_write(path, &error))
}

/// An error if `path` is a file that holds something other than `kind`, which `is_kind` tells by the first line.
///
/// One wrong letter in a flag, such as `-d` for `-p`, would otherwise cost the user that file.
pub fn refuse_other_kind(path: &Path, kind: &str, is_kind: impl Fn(&str) -> bool) -> Result<(), Diagnostic> {
    const LONGEST_LINE: u64 = 4096;
    let is_plain_file = follow_links(path).ok().flatten().is_some_and(|file| file.is_file());
    let mut start = Vec::new();
    if !is_plain_file || fs::File::open(path).and_then(|file| file.take(LONGEST_LINE).read_to_end(&mut start)).is_err()
    {
        return Ok(());
    }
    if String::from_utf8_lossy(&start).trim_start().lines().next().is_none_or(is_kind) {
        return Ok(());
    }
    let title = format!("will not overwrite {}, which is not {kind}", display_path(path));
    Err(Diagnostic::error(title).hint("choose another name, or delete that file first"))
}

fn cannot_write(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write {}: {error}", display_path(path)))
}

/// Where the links at `path` end, which need not exist. `None` for a stream that is open, such as `/dev/stdout`:
/// if the shell has sent that to a file, the file must be added to and not replaced.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = path.with_file_name("").join(target),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("its links form a loop"))
}

fn replace(
    path: &Path,
    existing: Option<Metadata>,
    access: Access,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return buffered(&OpenOptions::new().write(true).open(path)?, fill);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    let create = |path: &Path| access.create(path, existing.as_ref());
    let temporary = tempfile::Builder::new().prefix(".scad2-").suffix(".tmp").make_in(folder, create)?;
    buffered(temporary.as_file(), fill)?;
    if let Some(existing) = existing {
        temporary.as_file().sync_data()?;
        if !access.take_over(temporary.as_file(), &existing)? {
            return copy_into(path, temporary, &existing, access);
        }
    }
    temporary.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Overwrites a file in place, where a rename would lose its hard links or its owner. That is not atomic, so
/// `complete` is kept if it fails.
fn copy_into(path: &Path, mut complete: NamedTempFile, existing: &Metadata, access: Access) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).open(path)?;
    access.restrict(&file, existing)?;
    let mut copy = || {
        complete.rewind()?;
        let length = io::copy(complete.as_file_mut(), &mut file)?;
        file.set_len(length).and_then(|()| file.sync_data())
    };
    copy().map_err(|error| match complete.keep() {
        Ok((_, kept)) => io::Error::other(format!("{error}; what it should hold is in {}", display_path(&kept))),
        Err(_) => error,
    })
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
