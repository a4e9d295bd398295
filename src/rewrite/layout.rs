//! Lays out text that is new: on one line if it fits, else an item to a line at the author's indentation.

use std::convert::Infallible;

use pretty::{RcDoc, Render, RenderAnnotated};

use super::edit::{Piece, keep, text};
use super::text::Text;
use crate::source::Span;

const WIDTH: usize = 100;

/// An annotation marks text that stands for a kept span, so that it counts towards the width.
type Doc<'a> = RcDoc<'a, Span>;

/// One binding of a new `let`, with the comments that move with it.
#[derive(Default)]
pub struct Binding {
    pub above: Vec<Span>,
    pub pieces: Vec<Piece>,
    pub beside: Option<Span>,
}

/// `let (…) `, to stand at offset `at`. `step` is one level of indentation.
pub fn let_header(bindings: &[Binding], at: u32, step: &str, source: &Text<'_>) -> Vec<Piece> {
    let kept = |span: Span| {
        let width = if source.is_one_line(span) { span.range().len().min(WIDTH) } else { WIDTH };
        Doc::text("x".repeat(width)).annotate(span)
    };
    let mut body = Vec::new();
    let has_comments = bindings.iter().any(|binding| !binding.above.is_empty() || binding.beside.is_some());
    let or_break = |flat: Doc<'static>| if has_comments { Doc::hardline() } else { flat };
    for (n, binding) in bindings.iter().enumerate() {
        body.push(or_break(if n == 0 { Doc::line_() } else { Doc::line() }));
        body.extend(binding.above.iter().map(|&comment| kept(comment).append(Doc::hardline())));
        body.extend(binding.pieces.iter().map(|piece| match piece {
            Piece::Text(new) => Doc::text(new.clone()),
            Piece::Keep(span) => kept(*span),
        }));
        body.extend((n + 1 < bindings.len()).then(|| Doc::text(",")));
        body.extend(binding.beside.map(|comment| Doc::text("  ").append(kept(comment))));
    }
    let doc = Doc::text("let (").append(joined(&body).nest(1)).append(or_break(Doc::line_())).append(") ").group();

    let line_break = source.line_break_at(at);
    let mut writer = Writer { pieces: Vec::new(), line_break: &line_break, step, is_muted: false, is_indenting: false };
    let Ok(()) = doc.render_raw(WIDTH.saturating_sub(source.column(at) as usize), &mut writer);
    writer.pieces
}

/// A balanced tree, since documents are dropped recursively.
fn joined<'a>(docs: &[Doc<'a>]) -> Doc<'a> {
    match docs {
        [] => Doc::nil(),
        [only] => only.clone(),
        _ => joined(&docs[..docs.len() / 2]).append(joined(&docs[docs.len() / 2..])),
    }
}

struct Writer<'a> {
    pieces: Vec<Piece>,
    line_break: &'a str,
    step: &'a str,
    is_muted: bool,
    is_indenting: bool,
}

impl Render for Writer<'_> {
    type Error = Infallible;

    fn write_str(&mut self, written: &str) -> Result<usize, Infallible> {
        let new = match written {
            _ if self.is_muted => return Ok(written.len()),
            "\n" => self.line_break,
            " " if self.is_indenting => self.step,
            _ => written,
        };
        self.pieces.push(text(new.to_owned()));
        self.is_indenting = written == "\n";
        Ok(written.len())
    }

    fn fail_doc(&self) -> Infallible {
        unreachable!("no document here can fail")
    }
}

impl RenderAnnotated<'_, Span> for Writer<'_> {
    fn push_annotation(&mut self, span: &Span) -> Result<(), Infallible> {
        self.pieces.push(keep(*span));
        (self.is_muted, self.is_indenting) = (true, false);
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Infallible> {
        self.is_muted = false;
        Ok(())
    }
}
