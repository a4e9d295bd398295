//! The folders in which OpenSCAD looks for libraries.

use std::env;
use std::path::{Path, PathBuf};

use super::real_path;

/// Where OpenSCAD looks for its resources, from the folder that holds the program.
const RESOURCE_FOLDERS: [&str; 7] =
    ["../Resources", "../share/openscad", "../share/openscad-nightly", "../../share/openscad", ".", "..", "../.."];

/// `OPENSCADPATH`, the user's library folder, that of the OpenSCAD at `program`, then those of a usual installation.
pub fn library_folders(program: Option<&Path>) -> Vec<PathBuf> {
    let listed = env::var_os("OPENSCADPATH").unwrap_or_default();
    let mut folders: Vec<PathBuf> = env::split_paths(&listed).filter(|path| !path.as_os_str().is_empty()).collect();
    let (documents, usual): (Option<PathBuf>, Vec<PathBuf>) = if cfg!(windows) {
        let programs = env::var_os("ProgramFiles").map(PathBuf::from);
        (dirs::document_dir(), programs.map(|folder| folder.join("OpenSCAD")).into_iter().collect())
    } else if cfg!(target_os = "macos") {
        (dirs::document_dir(), vec!["/Applications/OpenSCAD.app/Contents/Resources".into()])
    } else {
        let documents = dirs::home_dir().map(|home| home.join(".local/share"));
        (documents, vec!["/usr/local/share/openscad".into(), "/usr/share/openscad".into()])
    };
    let user = documents.map(|folder| folder.join("OpenSCAD"));
    for parent in user.into_iter().chain(program.map(folders_of).unwrap_or_default()).chain(usual) {
        let folder = parent.join("libraries");
        if !folders.contains(&folder) {
            folders.push(folder);
        }
    }
    folders
}

/// The folders whose `libraries` belong to one installation.
fn folders_of(program: &Path) -> Vec<PathBuf> {
    let launcher = || program.parent()?.parent().zip(program.file_name());
    match launcher() {
        // Snap starts an application from /snap/bin/NAME, and gives it a home folder of its own.
        Some((snaps, name)) if snaps.ends_with("snap") => {
            let home = dirs::home_dir().map(|home| home.join("snap").join(name).join("current/.local/share/OpenSCAD"));
            let shared = ["usr/share", "usr/local/share", "share"];
            let bundled = shared.map(|shared| snaps.join(name).join("current").join(shared).join(name));
            home.into_iter().chain(bundled).collect()
        }
        // Flatpak starts one from INSTALLATION/exports/bin/ID.
        Some((exports, id)) if exports.ends_with("exports") => {
            vec![exports.with_file_name("app").join(id).join("current/active/files/share/openscad")]
        }
        // OpenSCAD knows its resources by their colour schemes, but a small package may leave those out.
        _ => {
            let candidates = RESOURCE_FOLDERS.map(|relative| real_path(program).with_file_name(relative));
            let by_schemes = candidates.iter().find(|folder| folder.join("color-schemes").is_dir());
            let by_libraries = || candidates[..5].iter().find(|folder| folder.join("libraries").is_dir());
            by_schemes.or_else(by_libraries).map(|folder| real_path(folder)).into_iter().collect()
        }
    }
}
