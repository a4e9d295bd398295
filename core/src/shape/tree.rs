//! Whole trees: OpenSCAD's `.csg` text, and a flat `.scad` file at full precision.

use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::head::{push_head, push_modifiers};
use super::port::port;
use super::values::Style;
use crate::stack;
use crate::value::{Node, Operation};
use crate::version::Version;

const CHUNK: usize = 64 << 10;

/// Deeper nodes are indented no further, which keeps the text linear in the size of the tree.
const DEEPEST_INDENT: usize = 1000;

/// Which OpenSCAD a tree is written for, and how the paths and timestamps of its data files are written.
#[derive(Clone, Copy, Default)]
pub struct WriteOptions<'a> {
    /// The OpenSCAD whose CSG text this is, or which is to read a flat file.
    pub version: Version,
    /// Paths are relative to this absolute folder, where they can be. Without it they are absolute.
    pub base: Option<&'a Path>,
    /// Paths inside the first folder are taken to be in the second, of which it is a copy.
    pub moved: Option<(&'a Path, &'a Path)>,
    /// When a file last changed, in seconds since 1970, for CSG text. Without it every timestamp is 0.
    pub modified: Option<&'a dyn Fn(&Path) -> u64>,
}

impl WriteOptions<'_> {
    fn spell(&self, path: &str) -> String {
        let original =
            self.moved.and_then(|(copy, original)| Some(original.join(Path::new(path).strip_prefix(copy).ok()?)));
        let absolute = original.as_deref().unwrap_or(Path::new(path));
        let relative = self.base.and_then(|base| pathdiff::diff_paths(absolute, base)).filter(|_| !path.is_empty());
        let text = relative.map_or_else(|| path.to_owned(), |relative| relative.to_string_lossy().into_owned());
        text.replace(std::path::MAIN_SEPARATOR, "/")
    }
}

/// Writes what `openscad -o x.csg` writes.
pub fn write_csg(out: &mut dyn Write, shapes: &[Rc<Node>], files: WriteOptions) -> io::Result<()> {
    Writer { out, text: String::new(), style: Style::Echo, files }.finish(shapes, "\n")
}

/// Writes source from which that OpenSCAD makes this tree's solid, apart from its [`shortfalls`](super::shortfalls).
pub fn write_flat(out: &mut dyn Write, shapes: &[Rc<Node>], files: WriteOptions) -> io::Result<()> {
    Writer { out, text: String::new(), style: Style::Exact, files }.finish(shapes, "")
}

/// [`write_csg`] to a string. A node that is too long to write ends it with a comment.
pub fn csg_text(shapes: &[Rc<Node>], files: WriteOptions) -> String {
    let mut bytes = Vec::new();
    if let Err(error) = write_csg(&mut bytes, shapes, files) {
        bytes.extend(format!("// {error}\n").bytes());
    }
    String::from_utf8(bytes).unwrap_or_default()
}

/// The number of nodes that writing the tree would visit. Shapes that are shared count at each use.
pub fn count(shapes: &[Rc<Node>]) -> u64 {
    fn total(shapes: &[Rc<Node>], shared: &mut FxHashMap<*const Node, u64>) -> u64 {
        shapes.iter().fold(0, |sum: u64, node| {
            let below = if node.children.is_empty() {
                0
            } else if let Some(&known) = shared.get(&Rc::as_ptr(node)) {
                known
            } else {
                let below = stack::descend(|| total(&node.children, shared));
                if Rc::strong_count(node) > 1 {
                    shared.insert(Rc::as_ptr(node), below);
                }
                below
            };
            sum.saturating_add(below).saturating_add(1)
        })
    }
    total(shapes, &mut FxHashMap::default())
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    text: String,
    style: Style,
    files: WriteOptions<'a>,
}

impl Writer<'_> {
    fn finish(mut self, shapes: &[Rc<Node>], ending: &str) -> io::Result<()> {
        self.nodes(shapes, 0)?;
        self.text.push_str(ending);
        self.out.write_all(self.text.as_bytes())
    }

    fn nodes(&mut self, shapes: &[Rc<Node>], depth: usize) -> io::Result<()> {
        for node in shapes {
            let ported = (self.style == Style::Exact).then(|| port(node, self.files.version).replacement).flatten();
            let node = ported.as_ref().unwrap_or(node);
            self.open(node, depth)?;
            if node.children.is_empty() {
                self.text.push_str(";\n");
            } else {
                self.text.push_str(" {\n");
                stack::descend(|| self.nodes(&node.children, depth + 1))?;
                self.indent(depth);
                self.text.push_str("}\n");
            }
            if self.text.len() >= CHUNK {
                self.out.write_all(self.text.as_bytes())?;
                self.text.clear();
            }
        }
        Ok(())
    }

    fn open(&mut self, node: &Node, depth: usize) -> io::Result<()> {
        if self.style == Style::Echo {
            push_modifiers(&mut self.text, node.modifiers);
            self.indent(depth);
        } else {
            self.indent(depth);
            push_modifiers(&mut self.text, node.modifiers);
        }
        push_head(&mut self.text, &node.operation, self.style, self.files.version, &|path| self.files.spell(path))
            .map_err(|_| io::Error::other(format!("the arguments of {}() are too long", node.operation.name())))?;
        if self.style == Style::Echo {
            self.add_timestamp(&node.operation);
        }
        Ok(())
    }

    /// A node that reads a file says when it changed: an extrusion before its height or angle, others last.
    fn add_timestamp(&mut self, operation: &Operation) {
        let Some(path) = operation.file() else { return };
        let before = match operation {
            Operation::LinearExtrude(_) => ", height = ",
            Operation::RotateExtrude(_) => ", angle = ",
            _ => ")",
        };
        let seconds = self.files.modified.map_or(0, |modified| modified(Path::new(path)));
        if let Some(at) = self.text.rfind(before) {
            self.text.insert_str(at, &format!(", timestamp = {seconds}"));
        }
    }

    fn indent(&mut self, depth: usize) {
        self.text.extend(std::iter::repeat_n('\t', depth.min(DEEPEST_INDENT)));
    }
}
