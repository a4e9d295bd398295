//! What the first release wrote still opens, and means what it meant. See `tests/released/README.md`.

use std::fs;
use std::path::Path;

use serde_json::Value as Json;

use crate::support::Folder;

fn copy_of_fixtures() -> Folder {
    let (fixtures, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released"), Folder::with(&[]));
    for entry in walkdir::WalkDir::new(&fixtures).into_iter().map(Result::unwrap).filter(|entry| entry.path().is_file())
    {
        folder.write(entry.path().strip_prefix(&fixtures).unwrap().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    folder
}

#[test]
fn stored_programs_give_the_same_shapes_and_echoes() {
    let folder = copy_of_fixtures();
    let programs: Vec<String> =
        folder.files().iter().filter_map(|name| Some(name.strip_suffix(".scad2")?.into())).collect();
    assert_eq!(programs.len(), 5);
    for name in programs {
        let run = folder.scad2(&["run", &format!("{name}.scad2"), "-o", "-", "--openscad-version=snapshot"]).exits(0);
        let stored = |extension| fs::read_to_string(folder.path(&format!("{name}.{extension}"))).unwrap_or_default();
        let echoes = run.stderr.lines().filter(|line| line.starts_with("ECHO"));
        assert_eq!(echoes.collect::<Vec<_>>(), stored("echo").lines().collect::<Vec<_>>(), "{name}");
        assert_eq!(run.stdout, stored("csg").replace('\r', ""), "{name}");
    }
}

#[test]
fn stored_records_hold_but_for_the_text_of_a_translation() {
    let folder = copy_of_fixtures();
    let without_translation = |name: &str| {
        let record = folder.read(&format!("models/records/{name}.scad.record")).replace('\r', "");
        let (head, rest) = record.split_once("\n[translation]\n").unwrap();
        let behaviour = ["\n[echoes]\n", "\n[shapes]\n"].iter().find_map(|title| rest.find(title));
        head.to_owned() + behaviour.map_or("", |start| &rest[start..])
    };
    let records = || ["accidents", "bracket", "library"].map(without_translation);
    let stored = records();
    folder.scad2(&["corpus", "models"]).prints("3 files").omits("another format");
    folder.scad2(&["corpus", "models", "--update"]).exits(0);
    assert_eq!(records(), stored);
}

/// These count the effort of a check, or the edits of a translation, and both may improve.
const FREE_TO_CHANGE: [&str; 6] = ["inputs", "untried_inputs", "rewrites", "assumptions", "unexercised", "warnings"];

/// Asserts that `now` has every field of `stored`, with its value.
fn assert_extends(now: &Json, stored: &Json, path: &str, free: &[&str]) {
    match (now, stored) {
        (Json::Object(now), Json::Object(stored)) => {
            for (key, stored) in stored {
                let (path, now) = (format!("{path}.{key}"), now.get(key).unwrap_or_else(|| panic!("no {path}.{key}")));
                match free.contains(&key.as_str()) {
                    true => assert_eq!(std::mem::discriminant(now), std::mem::discriminant(stored), "{path}"),
                    false => assert_extends(now, stored, &path, free),
                }
            }
        }
        (Json::Array(now), Json::Array(stored)) if now.len() == stored.len() => {
            now.iter().zip(stored).for_each(|(now, stored)| assert_extends(now, stored, &format!("{path}[]"), free));
        }
        (Json::String(now), Json::String(stored)) => assert_eq!(now.replace('\\', "/"), *stored, "{path}"),
        _ => assert_eq!(now, stored, "{path}"),
    }
}

#[test]
fn json_has_only_gained_fields() {
    let folder = copy_of_fixtures();
    let compare = |args: &[&str], free: &[&str]| {
        let stored = serde_json::from_str(&folder.read(&format!("json/{}.json", args[0]))).unwrap();
        assert_extends(&folder.scad2(&[args, &["--format", "json"]].concat()).json(), &stored, args[0], free);
    };
    compare(&["run", "json/failing.scad"], &[]);
    compare(&["check", "models"], &FREE_TO_CHANGE);
    let translations = folder.files().into_iter().filter(|name| name.ends_with(".scad2"));
    translations.for_each(|name| fs::remove_file(folder.path(&name)).unwrap());
    compare(&["migrate", "models"], &FREE_TO_CHANGE);
}
