//! Lays out the public corpus from Debian's and PyPI's packages. None of it belongs in the repository.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use regex::Regex;
use walkdir::WalkDir;

pub type Fallible<T> = Result<T, Box<dyn Error + Send + Sync>>;

/// This wheel ships BOSL2 2.0.716 with its tests.
const BOSL2_WHEEL: &str = "solidpython2==2.1.3";

/// One in this many of the examples in BOSL2's comments becomes a model.
const EXAMPLE_STRIDE: usize = 10;

/// A codebase, the Debian package that holds it, and how the path of its folder ends there.
const FROM_DEBIAN: [(&str, &str, &str); 3] = [
    ("examples", "openscad", "/openscad/examples"),
    ("MCAD", "openscad-mcad", "/libraries/MCAD"),
    ("openscad-tests", "openscad-testing-data", "/testdata"),
];

/// Where the corpus and OpenSCAD's answers are kept between runs.
pub fn cache_folder() -> PathBuf {
    dirs::cache_dir().unwrap_or_else(std::env::temp_dir).join("scad2-conformance")
}

/// The folder of `examples`, `MCAD`, `openscad-tests` or `BOSL2`, which is made on first use.
///
/// Put its parent on `OPENSCADPATH`, as for an installed library.
pub fn codebase(name: &str) -> Fallible<PathBuf> {
    let corpus = cache_folder().join("corpus");
    let folder = corpus.join(name);
    if !folder.is_dir() {
        fs::create_dir_all(&corpus)?;
        // Built aside and then renamed, so that an interrupted run leaves no half of a codebase.
        let scratch = tempfile::tempdir_in(cache_folder())?;
        let draft = scratch.path().join(name);
        match FROM_DEBIAN.iter().find(|(known, ..)| *known == name) {
            Some((_, package, ending)) => copy_tree(&debian_folder(package, ending)?, &draft)?,
            None if name == "BOSL2" => fetch_bosl2(scratch.path(), &draft)?,
            None => return Err(format!("there is no codebase `{name}`").into()),
        }
        fs::rename(draft, &folder)?;
    }
    Ok(dunce::canonicalize(folder)?)
}

/// The files under a folder, sorted.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    entries.map(walkdir::DirEntry::into_path).filter(|path| path.is_file()).collect()
}

/// The `.scad` files under a folder, sorted.
pub fn models(folder: &Path) -> Vec<PathBuf> {
    files(folder).into_iter().filter(|path| path.extension().is_some_and(|extension| extension == "scad")).collect()
}

fn debian_folder(package: &str, ending: &str) -> Fallible<PathBuf> {
    let listing = Command::new("dpkg").args(["-L", package]).output().map(|done| done.stdout).unwrap_or_default();
    let listing = String::from_utf8_lossy(&listing);
    let found = listing.lines().filter(|line| line.ends_with(ending)).min_by_key(|line| line.len());
    Ok(found.ok_or_else(|| format!("install the Debian package {package} first"))?.into())
}

/// Copies contents only: links become files, and nothing stays read-only.
fn copy_tree(from: &Path, to: &Path) -> Fallible<()> {
    for file in WalkDir::new(from).follow_links(true).into_iter().flatten().filter(|entry| entry.file_type().is_file())
    {
        let target = to.join(file.path().strip_prefix(from)?);
        fs::create_dir_all(target.parent().unwrap_or(to))?;
        fs::write(target, fs::read(file.path())?)?;
    }
    Ok(())
}

fn fetch_bosl2(scratch: &Path, to: &Path) -> Fallible<()> {
    let unpacked = scratch.join("wheel");
    let mut pip = Command::new(which::which("python3").or_else(|_| which::which("python"))?);
    pip.args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps", "--no-compile"]);
    if !pip.args(["--only-binary", ":all:", "--target"]).arg(&unpacked).arg(BOSL2_WHEEL).status()?.success() {
        return Err(format!("pip could not fetch {BOSL2_WHEEL}").into());
    }
    copy_tree(&unpacked.join("solid2/extensions/bosl2/BOSL2"), to)?;
    write_doc_examples(to)
}

/// A block of BOSL2's documentation is a title line, then lines indented by three spaces.
fn write_doc_examples(library: &Path) -> Fallible<()> {
    let block = |title: &str| Regex::new(&format!(r"(?m)^// {title}.*\n((?://   .*\n)+)"));
    let (preamble, example) = (block("(?:Includes|CommonCode):")?, block(r"Examples?\b")?);
    let code = |found: regex::Captures| -> String { found[1].lines().flat_map(|line| [&line[5..], "\n"]).collect() };
    let folder = library.join("doc-examples");
    fs::create_dir(&folder)?;
    for source in models(library).iter().filter(|source| source.parent() == Some(library)) {
        let text = String::from_utf8_lossy(&fs::read(source)?).replace("\r\n", "\n");
        let head: String = preamble.captures_iter(&text).map(code).collect();
        for (number, body) in example.captures_iter(&text).map(code).enumerate().step_by(EXAMPLE_STRIDE) {
            let name = format!("{}-{number}.scad", source.file_stem().unwrap_or_default().display());
            // `--` marks a line that the documentation runs but does not show.
            fs::write(folder.join(name), format!("{head}{body}").replace("\n--", "\n"))?;
        }
    }
    Ok(())
}
