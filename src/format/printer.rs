//! `pretty` documents that know their width, so that a line can break by what comes after the break.

use std::cell::Cell;
use std::ops::Add;

use pretty::{Arena, Doc, DocAllocator, DocBuilder, RefDoc};

pub const INDENT: isize = 4;

/// More than any line has room for.
pub const NEVER_FITS: usize = usize::MAX / 4;

/// Indentation stops growing here, or the output of a deep tree would be quadratic in its depth.
const DEEPEST: usize = 200;

/// Some laid-out text, which may still have line breaks to choose.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    arena: &'a Arena<'a>,
    doc: RefDoc<'a>,
    /// Its width on one line, as far as the first line break that it must have.
    pub width: usize,
    /// Whether it must have a line break.
    pub broken: bool,
    /// Its width as far as the first place where a chain may go on below.
    head: Option<usize>,
}

impl<'a> Add for Piece<'a> {
    type Output = Self;

    fn add(self, next: Self) -> Self {
        let doc = self.builder().append(next.doc).into_doc();
        if self.broken {
            return Self { doc, ..self };
        }
        let head = self.head.or(next.head.map(|head| self.width + head));
        Self { doc, width: self.width + next.width, broken: next.broken, head, ..self }
    }
}

impl<'a> Piece<'a> {
    fn builder(self) -> DocBuilder<'a, Arena<'a>> {
        DocBuilder(self.arena, self.doc.into())
    }

    pub fn indented(self, by: isize) -> Self {
        if by == 0 {
            return self;
        }
        let (plain, nested) = (self.doc, self.builder().nest(by).into_doc());
        Self { doc: self.arena.nesting(move |depth| if depth < DEEPEST { nested } else { plain }).into_doc(), ..self }
    }

    /// Its optional breaks are all taken if it does not fit on the line, and none if it does.
    pub fn grouped(self) -> Self {
        Self { doc: self.builder().group().into_doc(), ..self }
    }

    /// The same, as one link of a chain: it wants to be on one line whatever optional breaks it has inside.
    pub fn as_one_link(self) -> Self {
        Self { head: None, ..self }
    }

    pub fn no_wider_than(self, width: usize) -> Self {
        Self { width: self.width.min(width), ..self }
    }

    /// How much room it needs to begin on a line.
    pub fn head_width(self) -> usize {
        self.head.unwrap_or(self.width)
    }
}

/// Makes pieces, and renders one as text.
pub struct Printer<'a> {
    arena: &'a Arena<'a>,
    pub width: usize,
    line_end: &'static str,
    newline: RefDoc<'a>,
    /// While set, no optional break is made.
    forbids_breaks: Cell<bool>,
}

/// Text that takes no room when lines are measured.
fn unmeasured<'a>(arena: &'a Arena<'a>, text: Doc<'a, RefDoc<'a>>) -> RefDoc<'a> {
    arena.alloc(Doc::RenderLen(0, arena.alloc(text)))
}

impl<'a> Printer<'a> {
    pub fn new(arena: &'a Arena<'a>, width: usize, line_end: &'static str) -> Self {
        let raw = |text| unmeasured(arena, Doc::BorrowedText(text));
        // `pretty` indents a line as the document after the break asks, so an empty one follows at once.
        let newline = arena.nil().append(raw(line_end.trim_end_matches('\n'))).append(arena.hardline()).append(raw(""));
        Self { arena, width, line_end, newline: newline.into_doc(), forbids_breaks: Cell::new(false) }
    }

    pub fn render(&self, piece: Piece<'a>) -> String {
        piece.doc.pretty(self.width).to_string()
    }

    fn piece(&self, doc: RefDoc<'a>, width: usize) -> Piece<'a> {
        Piece { arena: self.arena, doc, width, broken: false, head: None }
    }

    pub fn nothing(&self) -> Piece<'a> {
        self.text("")
    }

    pub fn text(&self, text: &'a str) -> Piece<'a> {
        if text.contains('\n') {
            return Piece { broken: true, ..self.unmeasured_text(text) };
        }
        self.piece(self.arena.text(text).into_doc(), text.chars().count())
    }

    /// Text that may run past the margin, so that a long comment does not break the code before it.
    pub fn unmeasured_text(&self, text: &'a str) -> Piece<'a> {
        self.piece(unmeasured(self.arena, Doc::BorrowedText(text)), 0)
    }

    pub fn spaces(&self, count: usize) -> Piece<'a> {
        self.piece(self.arena.text(" ".repeat(count)).into_doc(), count)
    }

    /// Spaces as far as `column`, and at least `least`. They take no room.
    pub fn padding(&self, column: usize, least: usize) -> Piece<'a> {
        let arena = self.arena;
        let pad =
            move |at: usize| unmeasured(arena, Doc::OwnedText(" ".repeat(column.saturating_sub(at).max(least)).into()));
        self.piece(arena.column(pad).into_doc(), 0)
    }

    pub fn newline(&self) -> Piece<'a> {
        Piece { broken: true, ..self.piece(self.newline, 0) }
    }

    /// Ends the line without indenting the next, which a [`Printer::newline`] after it leaves blank.
    pub fn bare_line_end(&self) -> Piece<'a> {
        Piece { broken: true, ..self.unmeasured_text(self.line_end) }
    }

    /// A line break if its group is broken, else `flat`.
    pub fn line(&self, flat: &'a str) -> Piece<'a> {
        self.if_broken(self.newline(), self.text(flat))
    }

    pub fn if_broken(&self, broken: Piece<'a>, flat: Piece<'a>) -> Piece<'a> {
        if self.forbids_breaks.get() {
            flat
        } else {
            Piece { doc: broken.builder().flat_alt(flat.doc).into_doc(), ..flat }
        }
    }

    /// `beside` if the line has room for `need` more columns, else `below`.
    pub fn choose_by_room(&self, need: usize, beside: Piece<'a>, below: Piece<'a>) -> Piece<'a> {
        if self.forbids_breaks.get() || need == 0 {
            return beside;
        }
        let (width, here, there) = (self.width, beside.doc, below.doc);
        let doc = self.arena.column(move |at| if at + need <= width { here } else { there }).into_doc();
        Piece { doc, head: Some(0), ..beside }
    }

    /// Marks the end of a piece's head: the part that must fit for the piece to begin on the current line.
    pub fn head_ends(&self) -> Piece<'a> {
        Piece { head: Some(0), ..self.nothing() }
    }

    /// Builds a piece with no optional breaks, if `forbids_breaks`.
    pub fn without_optional_breaks(&self, forbids_breaks: bool, build: impl FnOnce() -> Piece<'a>) -> Piece<'a> {
        let before = self.forbids_breaks.replace(forbids_breaks || self.forbids_breaks.get());
        let piece = build();
        self.forbids_breaks.set(before);
        piece
    }
}
