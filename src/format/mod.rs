//! Lays out the dialect: `scad2 fmt`.
//!
//! Only white space and spare commas change. Where the author broke a chain, a list or an operator
//! across lines it stays broken, because those breaks usually follow the shape of the model.

mod gaps;
mod nodes;
mod operators;
mod paper;
mod rows;

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, display_path};
use crate::limits::Limits;
use crate::source::Source;
use crate::stack;
use crate::syntax::concrete::Concrete;
use paper::Paper;

/// The default length of a line.
pub const WIDTH: usize = 100;

/// A break that one pass makes counts as the author's in the next, which may then move its neighbours.
const MOST_PASSES: usize = 8;

struct Layout<'a> {
    file: &'a Concrete<'a>,
    paper: Paper<'a>,
}

/// The text of a dialect file, laid out. Laying that out again changes nothing.
///
/// It fails on a syntax error, and rather than return a text that is not the same program.
pub fn format(source: &Arc<Source>, width: usize, limits: &Limits) -> Result<String, Vec<Diagnostic>> {
    let refuse = |cause: &str| {
        let title = format!("{} was left as it is: {cause}", display_path(&source.path));
        vec![Diagnostic::error(title).note("this is a fault in scad2; please report it")]
    };
    stack::with_room(|| {
        let original = Concrete::parse(source, limits)?;
        let line_end = line_end(&source.text);
        let mut text = lay_out(&original, width, line_end);
        if text == source.text {
            return Ok(text);
        }
        for _ in 1..MOST_PASSES {
            let draft = Arc::new(Source::new(&source.path, text));
            let parsed = Concrete::parse(&draft, limits).ok().filter(|parsed| parsed.is_same_program(&original));
            text = lay_out(&parsed.ok_or_else(|| refuse("its new layout would mean something else"))?, width, line_end);
            if text == draft.text {
                return Ok(text);
            }
        }
        Err(refuse("its layout does not settle"))
    })
}

/// Whichever most lines have.
fn line_end(text: &str) -> &'static str {
    if 2 * text.matches("\r\n").count() > text.matches('\n').count() { "\r\n" } else { "\n" }
}

fn lay_out(file: &Concrete<'_>, width: usize, line_end: &'static str) -> String {
    let arena = pretty::Arena::new();
    let layout = Layout { file, paper: Paper::new(&arena, width, line_end) };
    layout.paper.render(layout.source_file(file.root()))
}
