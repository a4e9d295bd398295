//! Where OpenSCAD is installed.

use std::env;
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;

pub fn program(chosen: Option<&Path>) -> Result<PathBuf, Diagnostic> {
    let found = match chosen {
        Some(chosen) => which::which(chosen).or_else(|_| which::which(chosen.join("Contents/MacOS/OpenSCAD"))).ok(),
        None => {
            let names = ["openscad", "OpenSCAD", "openscad-nightly", "org.openscad.OpenSCAD"].map(PathBuf::from);
            names.into_iter().chain(usual_places()).find_map(|candidate| which::which(candidate).ok())
        }
    };
    found.ok_or_else(|| {
        let title = match chosen {
            Some(chosen) => format!("cannot find OpenSCAD: {} is not a program", chosen.display()),
            None => "cannot find OpenSCAD, which this needs".to_owned(),
        };
        let command = if cfg!(windows) {
            "winget install OpenSCAD.OpenSCAD"
        } else if cfg!(target_os = "macos") {
            "brew install --cask openscad"
        } else {
            "sudo apt install openscad"
        };
        Diagnostic::error(title)
            .hint(format!("install it with `{command}`, or from https://openscad.org/downloads.html"))
            .hint("if it is installed already, give its path with `--openscad PATH`")
    })
}

fn usual_places() -> Vec<PathBuf> {
    let within = |folders: Vec<Option<PathBuf>>, rest: &[&str]| {
        folders.into_iter().flatten().flat_map(|folder| rest.iter().map(move |rest| folder.join(rest))).collect()
    };
    let home = dirs::home_dir();
    if cfg!(windows) {
        let folders = ["ProgramFiles", "ProgramFiles(x86)"].map(|name| env::var_os(name).map(PathBuf::from));
        // The `.com` is the one that writes to a console.
        within(folders.into(), &["OpenSCAD/openscad.com", "OpenSCAD (Nightly)/openscad.com"])
    } else if cfg!(target_os = "macos") {
        let bundles = ["OpenSCAD.app/Contents/MacOS/OpenSCAD", "OpenSCAD-2021.01.app/Contents/MacOS/OpenSCAD"];
        within(vec![Some("/Applications".into()), home.map(|home| home.join("Applications"))], &bundles)
    } else {
        let shared = ["/usr/bin", "/usr/local/bin", "/snap/bin", "/var/lib/flatpak/exports/bin"].map(PathBuf::from);
        let folders =
            shared.map(Some).into_iter().chain([home.map(|home| home.join(".local/share/flatpak/exports/bin"))]);
        within(folders.collect(), &["openscad", "org.openscad.OpenSCAD"])
    }
}
