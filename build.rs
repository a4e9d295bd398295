//! Compiles the two committed parsers, and names this version of the front end for the cache of trees.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Whatever decides which tree a text gives.
const FRONT_END: [&str; 4] = ["grammars/openscad/src", "grammars/scad2/src", "src/syntax", "src/version"];

fn main() -> io::Result<()> {
    for (grammar, files) in [("openscad", &["parser.c"][..]), ("scad2", &["parser.c", "scanner.c"])] {
        let folder = Path::new("grammars").join(grammar).join("src");
        let mut build = cc::Build::new();
        build.std("c11").opt_level(2).warnings(false).flag_if_supported("-utf-8").include(&folder);
        build.files(files.iter().map(|file| folder.join(file))).compile(&format!("tree-sitter-{grammar}"));
    }

    let mut hasher = DefaultHasher::new();
    for folder in FRONT_END {
        println!("cargo::rerun-if-changed={folder}");
        hash_folder(Path::new(folder), &mut hasher)?;
    }
    println!("cargo::rustc-env=SCAD2_FRONT_END={:016x}", hasher.finish());
    Ok(())
}

fn hash_folder(folder: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    paths.sort();
    for path in paths {
        if path.is_dir() {
            hash_folder(&path, hasher)?;
        } else {
            fs::read(path)?.hash(hasher);
        }
    }
    Ok(())
}
