//! Compares generated programs with what an installed OpenSCAD makes of them.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use scad2::eval;
use scad2::openscad::{OpenScad, Reference};
use scad2::project::Project;
use scad2::source::Language;
use scad2::version::Version;

use super::program::Program;
use super::{Finding, limits, texts};
use crate::support::Folder;

/// The program that `SCAD2_TEST_OPENSCAD` names, or else the usual one.
pub static OPENSCAD: LazyLock<OpenScad> =
    LazyLock::new(|| OpenScad::find(std::env::var_os("SCAD2_TEST_OPENSCAD").map(PathBuf::from).as_deref()).unwrap());

const TIME: Duration = Duration::from_secs(120);
const SEPARATOR: &str = "next program";

/// `None` if the run met a limit that OpenSCAD does not have.
fn our_result(version: Version, folder: &Folder, model: &str) -> Option<Reference> {
    let project = Project::on_disk(limits());
    let root = project.load(&folder.path(model)).unwrap();
    let outcome = eval::run(&project, &root, &eval::Options { preview: true, version, ..Default::default() });
    let is_stopped = outcome.failure.as_ref().is_some_and(|failure| failure.kind != eval::FailureKind::Runtime);
    (!is_stopped).then(|| Reference::from_outcome(&outcome, folder.root()))
}

fn compared(theirs: &Reference, ours: &Reference) -> Finding {
    match theirs.difference(ours) {
        Some(difference) => Err(("OpenSCAD gives another result", difference)),
        None => Ok(theirs.failure.is_none() && !theirs.is_empty()),
    }
}

/// Runs OpenSCAD on one program, just as it is written.
pub fn agrees_alone(version: Version, program: &Program) -> Finding {
    let folder = Folder::with(&texts(program));
    let Some(ours) = our_result(version, &folder, "main.scad") else { return Ok(false) };
    let theirs = OPENSCAD.enabling(version.features()).evaluate(&folder.path("main.scad"), &[], TIME);
    theirs.map_or(Ok(false), |theirs| compared(&theirs, &ours))
}

/// Runs OpenSCAD once for many programs, for a build that is slow to start. Each model becomes the body of a module
/// in a used file, for both sides. One that fails would end the run, so it is left out.
pub fn agree_together(version: Version, programs: &[Program]) -> Vec<Finding> {
    let folder = Folder::with(&[]);
    let mut findings = vec![Ok(false); programs.len()];
    let mut finished = Vec::new();
    for (number, program) in programs.iter().enumerate() {
        let files = as_module(number, program);
        // Cutting a program down can leave a syntax error.
        if files
            .iter()
            .any(|(name, text)| !Project::in_memory().parse(name, Language::OpenScad, text).errors.is_empty())
        {
            continue;
        }
        files.iter().for_each(|(name, text)| folder.write(&format!("{number}/{name}"), text));
        folder.write("alone.scad", caller(&[number]));
        let ours = our_result(version, &folder, "alone.scad").filter(|ours| ours.failure.is_none());
        finished.extend(ours.map(|ours| (number, ours)));
    }
    let mut waiting = vec![&finished[..]];
    while let Some(part) = waiting.pop().filter(|part| !part.is_empty()) {
        let numbers: Vec<usize> = part.iter().map(|(number, _)| *number).collect();
        match their_results(version, &folder, &numbers) {
            Some(theirs) if theirs.len() == part.len() => {
                part.iter()
                    .zip(theirs)
                    .for_each(|((number, ours), theirs)| findings[*number] = compared(&theirs, ours));
            }
            _ if part.len() > 1 => waiting.extend([&part[..part.len() / 2], &part[part.len() / 2..]]),
            // A crash says nothing about the language.
            _ => {}
        }
    }
    findings
}

/// The files of a program whose model is the module `program_N`.
fn as_module(number: usize, program: &Program) -> Program {
    // `!` would hide every other program of the run.
    let root_modifier = regex::Regex::new(r"!([a-z])").unwrap();
    let mut files: Program =
        program.iter().map(|(name, text)| (name.clone(), root_modifier.replace_all(text, "$1").into_owned())).collect();
    // `use` can stand only at the top level, also where it comes from an included file.
    let (model, mut uses) = (files[0].1.clone(), String::new());
    for (name, text) in &mut files {
        if name == "main.scad" || model.contains(&format!("include<{name}>")) {
            let (lines, rest): (Vec<&str>, Vec<&str>) = text.lines().partition(|line| line.starts_with("use<"));
            lines.iter().for_each(|line| writeln!(uses, "{line}").unwrap());
            *text = rest.join("\n");
        }
    }
    files[0].1 = format!("{uses}module program_{number}() {{\n{}\n}}\n", files[0].1);
    files
}

fn caller(numbers: &[usize]) -> String {
    numbers.iter().fold(String::new(), |mut text, number| {
        writeln!(text, "use <{number}/main.scad>\necho(\"{SEPARATOR}\");\nprogram_{number}();").unwrap();
        text
    })
}

/// One result for each program, or only one if a program failed. `None` if OpenSCAD crashed or gave no answer.
fn their_results(version: Version, folder: &Folder, numbers: &[usize]) -> Option<Vec<Reference>> {
    folder.write("together.scad", caller(numbers));
    let (openscad, output) = (OPENSCAD.enabling(version.features()), folder.path("together.csg"));
    let no_options: [OsString; 0] = [];
    let finished = openscad.export(&folder.path("together.scad"), &output, &no_options, Some(TIME)).unwrap();
    let csg = std::fs::read_to_string(output).ok().filter(|_| finished.succeeded())?;
    let whole = Reference::from_run(true, &finished.log, &csg);
    if whole.failure.is_some() {
        return Some(vec![whole]);
    }
    let mut results: Vec<Reference> = Vec::new();
    for echo in whole.echoes {
        results.extend(echo.contains(SEPARATOR).then(Reference::default));
        results.last_mut()?.echoes.push(echo);
    }
    // Each module call is one group, and only those start at the margin.
    let mut started = 0;
    for line in whole.csg.lines().filter(|line| !line.is_empty()) {
        started += usize::from(line.starts_with("group()"));
        writeln!(results.get_mut(started.checked_sub(1)?)?.csg, "{line}").unwrap();
    }
    Some(results)
}
