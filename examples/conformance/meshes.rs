//! The part that `scad2 run` makes from a translation, against the one that OpenSCAD makes from the original.

use std::fs;
use std::path::Path;

use scad2::openscad::{OpenScad, scratch_folder};
use scad2::workers;

use crate::packages::Fallible;
use crate::{Codebase, scad2_process};

/// Between them: booleans, twisted and rotated extrusions, text, children, and imported drawings.
const MODELS: [&str; 8] = [
    "Basics/CSG.scad",
    "Basics/LetterBlock.scad",
    "Basics/linear_extrude.scad",
    "Advanced/children_indexed.scad",
    "Old/example004.scad",
    "Old/example007.scad",
    "Old/example011.scad",
    "Old/example013.scad",
];

/// A text STL has six digits to a number.
const TOLERANCE: f64 = 1e-5;

/// The volume, then the least and the greatest coordinate on each axis.
fn measure(stl: &Path) -> Fallible<Vec<f64>> {
    let text = fs::read_to_string(stl)?;
    let words = text.lines().filter_map(|line| line.trim().strip_prefix("vertex")).flat_map(str::split_whitespace);
    let numbers = words.map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    let tetrahedron = |&[ax, ay, az, bx, by, bz, cx, cy, cz]: &[f64; 9]| {
        (ax * (by * cz - bz * cy) - ay * (bx * cz - bz * cx) + az * (bx * cy - by * cx)) / 6.0
    };
    let mut measures = vec![numbers.as_chunks().0.iter().map(tetrahedron).sum()];
    for axis in 0..3 {
        let along = || numbers.iter().skip(axis).step_by(3).copied();
        measures.extend([along().reduce(f64::min), along().reduce(f64::max)].into_iter().flatten());
    }
    if measures[0] > 0.0 { Ok(measures) } else { Err(format!("{} has no volume", stl.display()).into()) }
}

/// The number of models whose parts differ.
pub fn compare(
    openscad: &OpenScad,
    chosen: Option<&Path>,
    examples: &Codebase,
    migrated: &Codebase,
) -> Fallible<usize> {
    let results = workers::map(&MODELS, |model| -> Fallible<()> {
        let scratch = scratch_folder()?;
        let (theirs, ours) = (scratch.path().join("theirs.stl"), scratch.path().join("ours.stl"));
        openscad.export(&examples.folder.join(model), &theirs, &[], None)?;
        let mut run = scad2_process::command(&[])?;
        run.arg("run").arg(migrated.folder.join(model).with_extension("scad2")).arg("-o").arg(&ours);
        let done = run.args(chosen.into_iter().flat_map(|path| [Path::new("--openscad"), path])).output()?;
        if !done.status.success() {
            return Err(String::from_utf8_lossy(&done.stderr).into());
        }
        let (theirs, ours) = (measure(&theirs)?, measure(&ours)?);
        let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= TOLERANCE * a.abs().max(1.0);
        if theirs.iter().zip(&ours).all(is_close) {
            Ok(())
        } else {
            Err(format!("volume and bounds are {theirs:?} in OpenSCAD, {ours:?} in scad2").into())
        }
    });
    let failures = MODELS.iter().zip(results).filter_map(|(model, result)| Some((model, result.err()?)));
    let faults = failures.inspect(|(model, error)| println!("  examples/{model} (mesh): {error}")).count();
    println!("examples: meshes {}/{}", MODELS.len() - faults, MODELS.len());
    Ok(faults)
}
