//! One node without its children: `cube(size = [1, 1, 1], center = false)`.

use super::values::{Printer, Style, TooLong, push_quoted};
use crate::number;
use crate::value::{Matrix, Modifiers, Operation, Value};

/// The most text for one node. A polyhedron of ten million points fits.
const LONGEST_HEAD: usize = 512 << 20;

/// Turns the absolute path of a data file into the one to write.
pub(super) type Spelling<'a> = &'a dyn Fn(&str) -> String;

/// Appends a node as OpenSCAD's CSG text has it, with absolute paths and no timestamp.
pub fn push_csg_head(out: &mut String, operation: &Operation) -> Result<(), TooLong> {
    push_head(out, operation, Style::Echo, &|path| path.to_owned())
}

/// A node as OpenSCAD source, at full precision.
pub fn exact_head(operation: &Operation) -> String {
    let mut out = String::new();
    if push_head(&mut out, operation, Style::Exact, &|path| path.to_owned()).is_err() {
        out.push('…');
    }
    out
}

pub(super) fn push_head(out: &mut String, operation: &Operation, style: Style, spell: Spelling) -> Result<(), TooLong> {
    let mut has_room = |length| length <= LONGEST_HEAD;
    let mut printer = Printer::new(out, style, &mut has_room);
    match style {
        Style::Echo => printer.csg_head(operation, spell),
        Style::Exact => printer.source_head(operation, spell),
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
    pub(super) fn csg_head(&mut self, operation: &Operation, spell: Spelling) -> Result<(), TooLong> {
        // CSG text does not say that `import_stl` and its like fix the format.
        let name = if operation.name().starts_with("import_") { "import" } else { operation.name() };
        self.call(name, operation, |this, parameter, value| {
            match (parameter, value.as_str(), value.as_number()) {
                ("points" | "paths" | "faces", ..) => this.value(value)?,
                ("file", Some(path), _) => push_quoted(this.out, &spell(path)),
                ("layer", Some(layer), _) => push_quoted(this.out, layer),
                ("convexity", _, Some(whole)) if matches!(name, "minkowski" | "resize") => {
                    // These two print it unsigned.
                    number::push_exact(this.out, f64::from((whole as i32).cast_unsigned()));
                }
                ("convexity" | "slices", _, Some(whole)) => number::push_exact(this.out, whole),
                (_, _, Some(number)) => number::push_stream(this.out, number),
                _ => match value.as_list() {
                    Some(items) => this.stream_vector(items, if name == "resize" { "," } else { ", " }),
                    None => this.value(value)?,
                },
            }
            Ok(())
        })
    }

    fn stream_vector(&mut self, items: &[Value], separator: &str) {
        self.out.push('[');
        for (index, item) in items.iter().enumerate() {
            self.out.push_str(if index > 0 { separator } else { "" });
            number::push_stream(self.out, item.as_number().unwrap_or(f64::from(item.is_true())));
        }
        self.out.push(']');
    }

    fn source_head(&mut self, operation: &Operation, spell: Spelling) -> Result<(), TooLong> {
        self.call(operation.name(), operation, |this, parameter, value| {
            match (parameter, value.as_str(), value.as_list()) {
                ("file", Some(path), _) => push_quoted(this.out, &spell(path)),
                // A colour that was never given is -1, which OpenSCAD warns about when it is written out.
                ("", _, Some([channels @ .., alpha])) if channels.iter().all(|c| c.as_number() == Some(-1.0)) => {
                    this.out.push_str("alpha = ");
                    this.value(alpha)?;
                }
                _ => this.value(value)?,
            }
            Ok(())
        })
    }

    fn call(
        &mut self,
        name: &str,
        operation: &Operation,
        mut argument: impl FnMut(&mut Self, &str, &Value) -> Result<(), TooLong>,
    ) -> Result<(), TooLong> {
        self.out.extend([name, "("]);
        match operation {
            Operation::Group => {}
            Operation::Transform(matrix) => self.matrix(matrix)?,
            Operation::Named(_, arguments) => {
                for (index, (parameter, value)) in arguments.iter().enumerate() {
                    if index > 0 {
                        self.out.push_str(", ");
                    }
                    if !parameter.is_empty() {
                        self.out.extend([parameter, " = "]);
                    }
                    argument(self, parameter, value)?;
                }
            }
        }
        self.out.push(')');
        Ok(())
    }

    fn matrix(&mut self, matrix: &Matrix) -> Result<(), TooLong> {
        self.list(matrix, |this, row| this.list(row, |this, &entry| this.value(&entry.into())))
    }
}
