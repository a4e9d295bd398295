//! Compiles the two committed parsers, and takes their fingerprint.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for (grammar, files) in [("openscad", &["parser.c"][..]), ("scad2", &["parser.c", "scanner.c"])] {
        let folder = Path::new(grammar).join("src");
        println!("cargo::rerun-if-changed={}", folder.display());
        let mut build = cc::Build::new();
        build.std("c11").opt_level(2).warnings(false).flag_if_supported("-utf-8").include(&folder);
        for file in files.iter().map(|file| folder.join(file)) {
            fs::read(&file)?.hash(&mut hasher);
            build.file(file);
        }
        build.compile(&format!("tree-sitter-{grammar}"));
    }
    println!("cargo::rustc-env=SCAD2_GRAMMARS={:016x}", hasher.finish());
    Ok(())
}
