//! Who may read a file that is written. Only Unix has the modes, owners and link counts that this needs.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

/// A limit on the permissions of a file that is written. The default leaves them to the umask.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(not(unix), allow(dead_code))]
pub struct Access {
    /// The mode bits that it must not have, because an original is closed to the group or to others.
    denied: u32,
    /// The execute bits that it takes from its original.
    execute: u32,
    /// The user and group of an original that is private.
    owner: Option<(u32, u32)>,
}

#[cfg(unix)]
const GROUP: u32 = 0o070;
#[cfg(unix)]
const OTHERS: u32 = 0o007;

#[cfg(unix)]
impl Access {
    /// For a file that reveals the contents of `originals`: only those who may read them all may read it.
    pub fn of_originals<'a>(originals: impl IntoIterator<Item = &'a Path>) -> Self {
        let mut access = Self::default();
        for about in originals.into_iter().filter_map(|path| fs::metadata(path).ok()) {
            let denied: u32 = [GROUP, OTHERS].into_iter().filter(|class| about.mode() & class & 0o444 == 0).sum();
            if denied != 0 {
                let (_, group) = *access.owner.get_or_insert((about.uid(), about.gid()));
                access.denied |= denied | if group == about.gid() { 0 } else { GROUP };
            }
        }
        access
    }

    /// For a copy, which also stays executable.
    pub fn of_copy(original: &Path) -> Self {
        let execute = fs::metadata(original).map_or(0, |about| about.mode() & 0o111);
        Self { execute, ..Self::of_originals([original]) }
    }

    /// Makes an empty file. One that is to replace `existing` is private until [`Access::take_over`].
    pub(super) fn create(self, path: &Path, existing: Option<&Metadata>) -> io::Result<File> {
        let mode = if existing.is_some() { 0o600 } else { (0o666 | self.execute) & !self.denied };
        let file = OpenOptions::new().read(true).write(true).create_new(true).mode(mode).open(path)?;
        if let Some((user, group)) = self.owner.filter(|_| existing.is_none())
            && fchown(&file, Some(user), Some(group)).or_else(|_| fchown(&file, None, Some(group))).is_err()
        {
            file.set_permissions(fs::Permissions::from_mode(file.metadata()?.mode() & !GROUP))?;
        }
        Ok(file)
    }

    /// Gives `new` the owner and mode of `existing`. False if it cannot take that file's place.
    pub(super) fn take_over(self, new: &File, existing: &Metadata) -> io::Result<bool> {
        let about = new.metadata()?;
        let has_owner = (about.uid(), about.gid()) == (existing.uid(), existing.gid());
        if existing.nlink() > 1 || !has_owner && fchown(new, Some(existing.uid()), Some(existing.gid())).is_err() {
            return Ok(false);
        }
        new.set_permissions(self.permissions(existing)).map(|()| true)
    }

    /// Removes the denied permissions from a file that is overwritten in place.
    pub(super) fn restrict(self, file: &File, about: &Metadata) -> io::Result<()> {
        if about.mode() & self.denied == 0 { Ok(()) } else { file.set_permissions(self.permissions(about)) }
    }

    fn permissions(self, existing: &Metadata) -> fs::Permissions {
        fs::Permissions::from_mode((existing.mode() | self.execute) & !self.denied)
    }
}

#[cfg(not(unix))]
impl Access {
    pub fn of_originals<'a>(_: impl IntoIterator<Item = &'a Path>) -> Self {
        Self::default()
    }

    pub fn of_copy(_: &Path) -> Self {
        Self::default()
    }

    pub(super) fn create(self, path: &Path, _: Option<&Metadata>) -> io::Result<File> {
        OpenOptions::new().read(true).write(true).create_new(true).open(path)
    }

    pub(super) fn take_over(self, new: &File, existing: &Metadata) -> io::Result<bool> {
        new.set_permissions(existing.permissions()).map(|()| true)
    }

    pub(super) fn restrict(self, _: &File, _: &Metadata) -> io::Result<()> {
        Ok(())
    }
}

/// Whether two paths lead to one existing file, through links of either kind.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| fs::metadata(path).ok().map(|about| (about.dev(), about.ino()));
    #[cfg(not(unix))]
    let identity = |path: &Path| fs::canonicalize(path).ok();
    identity(a).is_some_and(|a| Some(a) == identity(b))
}
