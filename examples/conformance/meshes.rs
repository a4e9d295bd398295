//! The part that `scad2 run` makes from a translation, against the one that OpenSCAD makes from the original.

use std::fs;
use std::path::Path;

use scad2::openscad::scratch_folder;
use scad2::workers;

use crate::codebase::Codebase;
use crate::packages::Fallible;
use crate::real::Real;
use crate::{features, scad2_process};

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

/// Shapes that the versions make in different ways, and that a flat file can make alike in both.
const PORTED: [&str; 7] = [
    "rotate_extrude($fn = 3) translate([10, 0]) square(2);",
    "rotate_extrude(angle = 360, $fn = 5) translate([10, 0]) square(2);",
    "rotate_extrude(angle = 100, start = 30, $fn = 8) translate([10, 0]) square(2);",
    "linear_extrude(height = 10, twist = 90, slices = 4, segments = 0) square(10);",
    "linear_extrude(height = 5, v = [3, 1, 4], center = true, scale = 0.5) square(10);",
    "linear_extrude(1) text(\"Wave\", halign = \"center\");",
    "cylinder(h = 1, r = 10, $fn = 5.5);",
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

/// Whether scad2, with `flags` and `maker` for its geometry, makes of `ours` the part that `real` makes of `theirs`.
fn same_part(real: &Real, theirs: &Path, maker: &Real, ours: &Path, flags: &[String]) -> Fallible<()> {
    let scratch = scratch_folder()?;
    let (their_mesh, our_mesh) = (scratch.path().join("theirs.stl"), scratch.path().join("ours.stl"));
    real.openscad.export(theirs, &their_mesh, real.openscad.manifold_option().as_slice(), None)?;
    let mut run = scad2_process::command(&[])?;
    let done =
        run.arg("run").arg(ours).args(flags).arg("-o").arg(&our_mesh).arg("--openscad").arg(&maker.program).output()?;
    if !done.status.success() {
        return Err(String::from_utf8_lossy(&done.stderr).into());
    }
    let (theirs, ours) = (measure(&their_mesh)?, measure(&our_mesh)?);
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= TOLERANCE * a.abs().max(10.0);
    if theirs.iter().zip(&ours).all(is_close) {
        Ok(())
    } else {
        Err(format!("volume and bounds are {theirs:?} in OpenSCAD, {ours:?} in scad2").into())
    }
}

fn count_faults(title: &str, names: &[&str], results: Vec<Fallible<()>>) -> usize {
    let failures = names.iter().zip(results).filter_map(|(name, result)| Some((name, result.err()?)));
    let faults = failures.inspect(|(name, error)| println!("  {name} (mesh): {error}")).count();
    println!("{title} {}/{}", names.len() - faults, names.len());
    faults
}

/// The number of examples whose translation makes another part.
pub fn compare(real: &Real, examples: &Codebase, migrated: &Codebase) -> usize {
    let results = workers::map(&MODELS, |model| {
        same_part(real, &examples.folder.join(model), real, &migrated.folder.join(model).with_extension("scad2"), &[])
    });
    count_faults(&format!("examples: {}meshes", real.prefix()), &MODELS, results)
}

/// The number of models written for `real` of which `maker` makes another part, when it gets their flat file.
pub fn compare_ported(real: &Real, maker: &Real) -> usize {
    let results = workers::map(&PORTED, |text| {
        let scratch = scratch_folder()?;
        let model = scratch.path().join("model.scad");
        fs::write(&model, text)?;
        same_part(real, &model, maker, &model, &features::flags(real.version))
    });
    count_faults(&format!("meshes for {} made by {}:", real.version, maker.version), &PORTED, results)
}
