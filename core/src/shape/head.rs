//! One node without its children: `cube(size = [1, 1, 1], center = false)`.

use super::values::{Printer, Style, TooLong, push_quoted};
use crate::value::operation::Argument;
use crate::value::{Modifiers, Operation, Value};
use crate::version::{Behaviour, Version};
use crate::{number, stack};

/// The most text for one node. A polyhedron of ten million points fits.
const LONGEST_HEAD: usize = 512 << 20;

/// Turns the absolute path of a data file into the one to write.
pub(super) type Spelling<'a> = &'a dyn Fn(&str) -> String;

/// Appends a node as `version` writes it: in CSG text without a timestamp, or as source.
pub(super) fn push_head(
    out: &mut String,
    operation: &Operation,
    style: Style,
    version: Version,
    spell: Spelling,
) -> Result<(), TooLong> {
    let mut has_room = |length| length <= LONGEST_HEAD;
    let mut printer = Printer::new(out, style, &mut has_room);
    match style {
        Style::Echo => printer.csg_head(operation, version, spell),
        Style::Exact => printer.source_head(operation, version, spell),
    }
}

pub(super) fn push_modifiers(out: &mut String, modifiers: Modifiers) {
    if modifiers.background {
        out.push('%');
    }
    if modifiers.highlight {
        out.push('#');
    }
}

impl Printer<'_> {
    pub(super) fn csg_head(&mut self, operation: &Operation, version: Version, spell: Spelling) -> Result<(), TooLong> {
        // CSG text does not say that `import_stl` and its like fix the format.
        let name = if matches!(operation, Operation::Import(_)) { "import" } else { operation.name() };
        let echoes_points = !version.has(Behaviour::RewrittenCsgText);
        let arguments = with_matrix(operation, operation.csg_arguments(version));
        self.call(name, &arguments, |this, parameter, value| {
            match (parameter, value.as_str(), value.as_number()) {
                ("points" | "paths" | "faces" | "", ..) if echoes_points && name != "color" => this.value(value)?,
                ("file", Some(path), _) => push_quoted(this.out, &spell(path)),
                ("layer" | "id", Some(text), _) => push_quoted(this.out, text),
                ("convexity", _, Some(whole)) if matches!(name, "minkowski" | "resize") => {
                    // These two print it unsigned.
                    number::push_exact(this.out, f64::from((whole as i32).cast_unsigned()));
                }
                ("convexity" | "slices" | "segments", _, Some(whole)) => number::push_exact(this.out, whole),
                ("paths" | "faces", ..) => this.nested(value, "[", ", ", number::push_exact)?,
                ("v", ..) => this.nested(value, "[ ", ", ", number::push_stream)?,
                ("auto", ..) => {
                    let flags = value.as_list().unwrap_or_default().iter().map(|flag| f64::from(flag.is_true()));
                    this.nested(&flags.collect(), "[", ",", number::push_stream)?;
                }
                _ => this.nested(value, "[", if name == "resize" { "," } else { ", " }, number::push_stream)?,
            }
            Ok(())
        })
    }

    /// A value whose numbers are written by `push`.
    fn nested(&mut self, value: &Value, open: &str, comma: &str, push: fn(&mut String, f64)) -> Result<(), TooLong> {
        self.check_room()?;
        match (value.as_number(), value.as_list()) {
            (Some(number), _) => push(self.out, number),
            (_, Some(items)) => {
                self.out.push_str(open);
                for (index, item) in items.iter().enumerate() {
                    self.out.push_str(if index > 0 { comma } else { "" });
                    stack::descend(|| self.nested(item, open, comma, push))?;
                }
                self.out.push(']');
            }
            _ => self.value(value)?,
        }
        Ok(())
    }

    fn source_head(&mut self, operation: &Operation, version: Version, spell: Spelling) -> Result<(), TooLong> {
        let arguments = with_matrix(operation, source_arguments(operation, version));
        self.call(operation.name(), &arguments, |this, parameter, value| {
            match value.as_str().filter(|_| parameter == "file") {
                Some(path) => push_quoted(this.out, &spell(path)),
                None => this.value(value)?,
            }
            Ok(())
        })
    }

    fn call(
        &mut self,
        name: &str,
        arguments: &[Argument],
        mut print: impl FnMut(&mut Self, &str, &Value) -> Result<(), TooLong>,
    ) -> Result<(), TooLong> {
        self.out.extend([name, "("]);
        for (index, (parameter, value)) in arguments.iter().enumerate() {
            self.out.push_str(if index > 0 { ", " } else { "" });
            if !parameter.is_empty() {
                self.out.extend([parameter, " = "]);
            }
            print(self, parameter, value)?;
        }
        self.out.push(')');
        Ok(())
    }
}

fn with_matrix(operation: &Operation, mut arguments: Vec<Argument>) -> Vec<Argument> {
    if let Operation::Transform(matrix) = operation {
        arguments.push(("", matrix.iter().map(|&row| Value::from_iter(row)).collect()));
    }
    arguments
}

/// The arguments of CSG text, except where reading those again would warn, round, or mean more in another version.
fn source_arguments(operation: &Operation, version: Version) -> Vec<Argument> {
    let mut arguments = operation.csg_arguments(version);
    let mut leave_out = |names: &[&str]| arguments.retain(|(name, _)| !names.contains(name));
    match operation {
        Operation::Color { rgb: None, alpha } => {
            return alpha.map(|alpha| ("alpha", f64::from(alpha).into())).into_iter().collect();
        }
        Operation::Import(import) if import.drawing.layer.is_none() => leave_out(&["layer"]),
        // Without an angle, a full turn starts on -X in every version.
        Operation::RotateExtrude(sweep) if sweep.angle == 360.0 && !version.has(Behaviour::RotateExtrudeStart) => {
            leave_out(&["angle"]);
        }
        Operation::LinearExtrude(extrusion) if extrusion.is_slanted() => {
            leave_out(&["height", "v"]);
            arguments.insert(0, ("v", Value::from_iter(extrusion.vector)));
        }
        _ => {}
    }
    arguments
}
