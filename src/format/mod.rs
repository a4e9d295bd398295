//! Lays out the dialect: `scad2 fmt`.
//!
//! Only white space and spare commas change. Where the author broke a chain, a list or an operator
//! across lines it stays broken, because those breaks usually follow the shape of the model.

mod alignment;
mod customizer;
mod gaps;
mod nodes;
mod operators;
mod printer;
mod rows;
mod tables;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, display_path};
use crate::limits::Limits;
use crate::source::{Language, Source};
use crate::syntax::concrete::Concrete;
use crate::{stack, syntax};
use customizer::{controls, restore_lines};
use printer::Printer;

/// The default length of a line.
pub const WIDTH: usize = 100;

/// A break that one pass makes counts as the author's in the next, which may then move its neighbours.
const MOST_PASSES: usize = 8;

struct Formatter<'a> {
    file: &'a Concrete<'a>,
    printer: Printer<'a>,
    /// See [`alignment::aligned_signs`].
    aligned_signs: FxHashMap<usize, usize>,
    /// See [`tables::count_code_tokens`].
    code_tokens: Vec<u32>,
}

/// The text of a dialect file, laid out. Laying that out again changes nothing.
///
/// It fails on a syntax error, and rather than return a text that is not the same program.
pub fn format(source: &Arc<Source>, width: usize, limits: &Limits) -> Result<String, Vec<Diagnostic>> {
    stack::with_room(|| {
        let original = match Concrete::parse(source, limits) {
            Ok(original) => original,
            // The file holds bare list items for an `include`. Such files are generated, so leave them alone.
            Err(_) if syntax::parse(source, Language::Dialect, limits).is_ok() => return Ok(source.text.clone()),
            Err(errors) => return Err(errors),
        };
        let original = Original { source, file: &original, limits };
        let line_end = line_end(&source.text);
        let mut text = lay_out(original.file, source, width, line_end);
        if text == source.text {
            return Ok(text);
        }
        for _ in 1..MOST_PASSES {
            let draft = Arc::new(Source::new(&source.path, text));
            let parsed = original.parse_same_program(&draft)?;
            text = lay_out(&parsed, &draft, width, line_end);
            if text == draft.text {
                return original.keep_controls(&parsed, &draft);
            }
        }
        Err(original.refusal("its layout does not settle"))
    })
}

/// The file as it was given, which each new layout is held to.
struct Original<'a> {
    source: &'a Source,
    file: &'a Concrete<'a>,
    limits: &'a Limits,
}

impl<'a> Original<'a> {
    fn parse_same_program<'d>(&self, draft: &'d Arc<Source>) -> Result<Concrete<'d>, Vec<Diagnostic>>
    where
        'a: 'd,
    {
        let parsed = Concrete::parse(draft, self.limits).ok().filter(|parsed| parsed.is_same_program(self.file));
        parsed.ok_or_else(|| self.refusal("its new layout would mean something else"))
    }

    /// The draft's text, but for the parameters that the Customizer would read differently, which stay as they were.
    fn keep_controls(&self, parsed: &Concrete<'_>, draft: &Source) -> Result<String, Vec<Diagnostic>> {
        let wanted = controls(self.file, self.source);
        let changed: Vec<bool> = controls(parsed, draft).iter().zip(&wanted).map(|(new, old)| new != old).collect();
        if !changed.contains(&true) {
            return Ok(draft.text.clone());
        }
        let restored = Arc::new(Source::new(&draft.path, restore_lines(self.file, parsed, &changed)));
        if controls(&self.parse_same_program(&restored)?, &restored) != wanted {
            return Err(self.refusal("its new layout would change what the Customizer shows"));
        }
        Ok(restored.text.clone())
    }

    fn refusal(&self, cause: &str) -> Vec<Diagnostic> {
        let title = format!("{} was left as it is: {cause}", display_path(&self.source.path));
        vec![Diagnostic::error(title).note("this is a fault in scad2; please report it")]
    }
}

/// Whichever most lines have.
fn line_end(text: &str) -> &'static str {
    if 2 * text.matches("\r\n").count() > text.matches('\n').count() { "\r\n" } else { "\n" }
}

fn lay_out(file: &Concrete<'_>, source: &Source, width: usize, line_end: &'static str) -> String {
    let arena = pretty::Arena::new();
    let layout = Formatter {
        file,
        printer: Printer::new(&arena, width, line_end),
        aligned_signs: alignment::aligned_signs(file),
        code_tokens: tables::count_code_tokens(file),
    };
    layout.printer.render(layout.source_file(file.root(), &controls(file, source)))
}
