//! Parsed trees on disk, so that a large library is parsed once and not on every run.
//!
//! An entry is named by a hash of the text and of the front end that read it, and is never changed once
//! it has its name. So runs can share the folder, and anything that goes wrong only costs a parse.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, fs, io};

use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use super::file::Parsed;
use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::source::{Language, Source, Span};
use crate::stack;
use crate::version::Behaviour;

/// A smaller text is parsed about as fast as its entry is found.
const SMALLEST_TEXT: usize = 256;

/// An entry takes at least this much of a disk.
const BLOCK: u64 = 4 << 10;

/// About the most that the entries may take, in bytes. Past it, the oldest go.
const CAPACITY: u64 = 128 << 20;

/// Goes up when what an entry holds beside the tree changes.
const FORMAT: u32 = 3;

const EXTENSION: &str = ".scad2-tree";

pub struct Cache {
    folder: PathBuf,
    capacity: u64,
    /// Counts the bytes that this process stores, from a random start. Room is made each time that the count
    /// completes a batch, so processes that store little take turns at listing the folder.
    stored: AtomicU64,
}

impl Cache {
    /// In the folder that `SCAD2_CACHE` names, else among the user's caches. `off` or nothing turns it off.
    pub fn from_environment() -> Option<Self> {
        let folder = match env::var_os("SCAD2_CACHE") {
            Some(value) if value.is_empty() || value == "off" => return None,
            Some(folder) => folder.into(),
            None => dirs::cache_dir()?.join("scad2"),
        };
        Some(Self::new(folder, CAPACITY))
    }

    fn new(folder: PathBuf, capacity: u64) -> Self {
        Self { folder, capacity, stored: AtomicU64::new(fastrand::u64(..capacity)) }
    }

    /// The same as [`Parsed::of`].
    pub fn parse(&self, source: &Arc<Source>, language: Language, limits: &Limits) -> Result<Parsed, Vec<Diagnostic>> {
        if source.text.len() < SMALLEST_TEXT {
            return Parsed::of(source, language, limits);
        }
        let reader = format!(
            "{FORMAT} {} {} {} {language:?} {}",
            env!("CARGO_PKG_VERSION"),
            env!("SCAD2_FRONT_END"),
            scad2_grammars::FINGERPRINT,
            limits.nesting
        );
        let key = xxh3_128_with_seed(source.text.as_bytes(), xxh3_64(reader.as_bytes()));
        stack::with_room(|| {
            if let Some(parsed) = self.load(key) {
                return Ok(parsed);
            }
            let parsed = Parsed::of(source, language, limits)?;
            let _ = self.store(key, &parsed);
            Ok(parsed)
        })
    }

    fn path(&self, key: u128) -> PathBuf {
        self.folder.join(format!("{key:032x}{EXTENSION}"))
    }

    fn load(&self, key: u128) -> Option<Parsed> {
        let bytes = fs::read(self.path(key)).ok()?;
        let (sum, tree) = bytes.split_first_chunk()?;
        let (statements, imports, sites): (_, _, Vec<(usize, Span)>) =
            (*sum == checksum(key, tree)).then(|| postcard::from_bytes(tree).ok())??;
        let sites = sites.into_iter().map(|(row, span)| Some((*Behaviour::ALL.get(row)?, span)));
        Some(Parsed { statements, imports, versioned_syntax: sites.collect::<Option<_>>()? })
    }

    fn store(&self, key: u128, parsed: &Parsed) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        let mut file = tempfile::Builder::new().suffix(EXTENSION).tempfile_in(&self.folder)?;
        let sites: Vec<_> =
            parsed.versioned_syntax.iter().map(|&(behaviour, span)| (behaviour as usize, span)).collect();
        let tree = postcard::to_stdvec(&(&parsed.statements, &parsed.imports, sites)).map_err(io::Error::other)?;
        // Eviction has to list the folder, so it frees room for a whole batch of entries at once.
        let (size, batch) = (BLOCK.max(tree.len() as u64), self.capacity / 4);
        if size > batch {
            return Ok(());
        }
        let before = self.stored.fetch_add(size, Ordering::Relaxed);
        if before / batch != (before + size) / batch {
            self.shrink(self.capacity - 2 * batch)?;
        }
        file.write_all(&checksum(key, &tree))?;
        file.write_all(&tree)?;
        file.persist(self.path(key))?;
        Ok(())
    }

    /// Removes the oldest entries until the rest fit `room`. The folder may hold other files, which stay.
    fn shrink(&self, mut room: u64) -> io::Result<()> {
        let ours = fs::read_dir(&self.folder)?
            .flatten()
            .filter(|entry| entry.file_name().to_string_lossy().ends_with(EXTENSION));
        let described = ours.filter_map(|entry| Some((entry.metadata().ok()?, entry.path())));
        let mut entries: Vec<_> =
            described.map(|(about, path)| (about.modified().ok(), BLOCK.max(about.len()), path)).collect();
        entries.sort();
        for (_, size, path) in entries.into_iter().rev() {
            if size > room {
                let _ = fs::remove_file(path);
            }
            room = room.saturating_sub(size);
        }
        Ok(())
    }
}

/// The key is part of the checksum, so an entry that is stored under the wrong name counts as damaged.
fn checksum(key: u128, tree: &[u8]) -> [u8; 16] {
    (xxh3_128_with_seed(tree, 0) ^ key).to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn library(number: usize) -> Arc<Source> {
        let text: String = (0..200).map(|line| format!("function f{line}(x) = x * [{number},, 1];\n")).collect();
        Arc::new(Source::new("library.scad", text))
    }

    fn read(cache: &Cache, source: &Arc<Source>) -> String {
        format!("{:?}", cache.parse(source, Language::OpenScad, &Limits::default()).unwrap())
    }

    fn fresh(source: &Arc<Source>) -> String {
        format!("{:?}", Parsed::of(source, Language::OpenScad, &Limits::default()).unwrap())
    }

    fn entries(cache: &Cache) -> Vec<PathBuf> {
        fs::read_dir(&cache.folder).unwrap().map(|entry| entry.unwrap().path()).collect()
    }

    #[test]
    fn an_entry_holds_the_tree_that_parsing_gives() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::new(folder.path().join("new"), CAPACITY);
        read(&cache, &library(1));
        let name = entries(&cache)[0].file_stem().unwrap().to_string_lossy().into_owned();
        let stored = cache.load(u128::from_str_radix(&name, 16).unwrap()).unwrap();
        assert_eq!(format!("{stored:?}"), fresh(&library(1)));
    }

    #[test]
    fn another_text_language_or_limit_has_another_entry() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::new(folder.path().into(), CAPACITY);
        assert_ne!(read(&cache, &library(1)), read(&cache, &library(2)));
        assert!(cache.parse(&library(1), Language::Dialect, &Limits::default()).is_err());
        assert!(cache.parse(&library(1), Language::OpenScad, &Limits { nesting: 1, ..Limits::default() }).is_err());
    }

    #[test]
    fn a_damaged_entry_is_parsed_again_and_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::new(folder.path().into(), CAPACITY);
        read(&cache, &library(1));
        let path = &entries(&cache)[0];
        let whole = fs::read(path).unwrap();
        let mut flipped = whole.clone();
        flipped[whole.len() - 3] ^= 1;
        for damaged in [&whole[..whole.len() / 2], &flipped, &[]] {
            fs::write(path, damaged).unwrap();
            assert_eq!(read(&cache, &library(1)), fresh(&library(1)));
            assert_eq!(fs::read(path).unwrap(), whole);
        }
    }

    #[test]
    fn a_folder_that_cannot_be_made_is_harmless() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let cache = Cache::new(file.path().join("cache"), CAPACITY);
        assert_eq!(read(&cache, &library(1)), fresh(&library(1)));
    }

    #[test]
    fn threads_that_share_a_small_cache_keep_to_its_size_and_spare_other_files() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("notes.txt"), "mine").unwrap();
        let cache = Cache::new(folder.path().into(), 100_000);
        std::thread::scope(|scope| {
            for _ in 0..2 {
                scope.spawn(|| (0..20).for_each(|n| assert_eq!(read(&cache, &library(n)), fresh(&library(n)))));
            }
        });
        let size: u64 = entries(&cache).iter().map(|path| fs::metadata(path).unwrap().len()).sum();
        assert!((10_000..=100_000).contains(&size), "{size}");
        assert_eq!(fs::read_to_string(folder.path().join("notes.txt")).unwrap(), "mine");
    }
}
