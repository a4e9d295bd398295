//! Finds the font that a name means, and measures text in it.

mod measure;
mod pattern;

use std::env;
use std::path::PathBuf;
use std::sync::LazyLock;

use fontdb::Database;
use rustybuzz::ttf_parser;

pub use measure::{Font, FontMetrics};
use pattern::{Names, Pattern};

use super::Host;
use crate::value::Eval;

/// The font that OpenSCAD comes with, and uses when no other is named or found.
const DEFAULT_FAMILY: &str = "Liberation Sans";

/// The fonts of this machine, with the names of each.
static INSTALLED: LazyLock<(Database, Vec<(fontdb::ID, Names)>)> = LazyLock::new(|| {
    let mut database = Database::new();
    openscad_font_folders().iter().for_each(|folder| database.load_fonts_dir(folder));
    database.load_system_fonts();
    let names =
        |id| database.with_face_data(id, |data, index| Some(Names::of(&ttf_parser::Face::parse(data, index).ok()?)));
    let mut faces: Vec<_> = database.faces().filter_map(|face| Some((face.id, names(face.id)??))).collect();
    // The order of a folder's files differs between machines.
    faces.sort_by(|(_, a), (_, b)| (&a.family, &a.style).cmp(&(&b.family, &b.style)));
    (database, faces)
});

/// `OPENSCAD_FONT_PATH`, and the fonts that come with OpenSCAD where it is usually installed.
fn openscad_font_folders() -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> = env::var_os("OPENSCAD_FONT_PATH").iter().flat_map(env::split_paths).collect();
    let usual = [
        "/Applications/OpenSCAD.app/Contents/Resources/fonts",
        "/usr/share/openscad/fonts",
        "/usr/share/openscad-nightly/fonts",
        "/usr/local/share/openscad/fonts",
    ];
    folders.extend(usual.map(PathBuf::from));
    if let Some(programs) = env::var_os("ProgramFiles").map(PathBuf::from) {
        folders.extend(["OpenSCAD/fonts", "OpenSCAD (Nightly)/fonts"].map(|folder| programs.join(folder)));
    }
    folders
}

/// Where a face is.
enum Source<'a> {
    /// The contents of a file that the model `use`s.
    Used(&'a [u8]),
    Installed(fontdb::ID),
}

/// Calls `work` with the font that `name` means. It is an error if there is none, since a guess would change the part.
pub fn with_font<T>(host: &mut dyn Host, name: &str, work: impl FnOnce(&Font) -> T) -> Eval<T> {
    let pattern = Pattern::parse(name);
    let files: Vec<Vec<u8>> = host.fonts().iter().filter_map(|path| host.read(path).ok()).collect();
    let used: Vec<(&[u8], Names)> =
        files.iter().filter_map(|data| Some((&data[..], Names::of(&ttf_parser::Face::parse(data, 0).ok()?)))).collect();
    let find = |family: &str| {
        let used = used.iter().map(|(data, names)| (Source::Used(data), names));
        let installed = INSTALLED.1.iter().map(|(id, names)| (Source::Installed(*id), names));
        let members = used.chain(installed).filter(|(_, names)| names.has_family(family));
        members.min_by_key(|(_, names)| pattern.distance(family, names)).map(|(source, _)| source)
    };
    let named = pattern.families.iter().find_map(|family| find(family));
    let is_missing = named.is_none() && !pattern.families.is_empty();
    let open = |data: &[u8], index| Font::parse(data, index, &pattern.features).map(|font| work(&font));
    let result = match named.or_else(|| find(DEFAULT_FAMILY)) {
        Some(Source::Used(data)) => open(data, 0),
        Some(Source::Installed(id)) => INSTALLED.0.with_face_data(id, open).flatten(),
        None => None,
    };
    let wanted = pattern.families.first().map_or(DEFAULT_FAMILY, String::as_str);
    if result.is_some() && is_missing {
        host.warn(format!("the font \"{wanted}\" is not installed, so the text is measured in {DEFAULT_FAMILY}"));
    }
    result.ok_or_else(|| {
        host.fail(format!(
            "cannot measure text: the font \"{wanted}\" was not found; install it, `use` its file, or name its folder in \
             OPENSCAD_FONT_PATH"
        ))
    })
}
