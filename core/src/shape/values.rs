//! Values as text.

use std::rc::Rc;

use super::head;
use crate::source::Location;
use crate::value::{Function, Node, ObjectKeys, Record, Value, View};
use crate::version::Version;
use crate::{number, stack};

/// How much text a printer writes before it first asks for room.
const FIRST_CHECK: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// As `echo` prints: six digits, and strings without escapes.
    Echo,
    /// As OpenSCAD source that gives the same value back.
    Exact,
}

/// The text was cut short. A list that shares its parts can be small and yet print without end.
#[derive(Clone, Copy, Debug)]
pub struct TooLong;

pub struct Printer<'a> {
    pub(super) out: &'a mut String,
    style: Style,
    has_room: &'a mut dyn FnMut(usize) -> bool,
    next_check: usize,
    /// Where the printed OpenSCAD objects were made. A record would print differently, so these cannot become records.
    pub objects_made_at: Vec<Location>,
}

impl<'a> Printer<'a> {
    /// `has_room` is asked now and then whether the text may be as long as it has become.
    pub fn new(out: &'a mut String, style: Style, has_room: &'a mut dyn FnMut(usize) -> bool) -> Self {
        Self { out, style, has_room, next_check: FIRST_CHECK, objects_made_at: Vec::new() }
    }

    pub fn value(&mut self, value: &Value) -> Result<(), TooLong> {
        self.check_room()?;
        if let Some(steps) = value.as_steps() {
            return self.list(steps.iter(), |this, item| this.value(&item.into()));
        }
        match value.view() {
            View::Number(number) => self.number(number),
            View::List(items) => stack::descend(|| self.list(items, Self::value))?,
            View::Bool(truth) => self.out.push_str(if truth { "true" } else { "false" }),
            View::Text(text) if self.style == Style::Exact => push_quoted(self.out, text.as_str()),
            View::Text(text) => self.out.extend(["\"", text.as_str(), "\""]),
            View::Range(range) => {
                for (before, part) in [("[", range.begin), (" : ", range.step), (" : ", range.end)] {
                    self.out.push_str(before);
                    self.number(part);
                }
                self.out.push(']');
            }
            View::Symbol(name) if self.style == Style::Echo => self.out.extend(["#", name.as_str()]),
            View::Record(record) if self.style == Style::Echo => stack::descend(|| self.record(record))?,
            View::Function(function) if self.style == Style::Echo => self.function(function)?,
            View::Shape(node) if self.style == Style::Echo => self.shape(node)?,
            _ => self.out.push_str("undef"),
        }
        Ok(())
    }

    #[inline]
    pub(super) fn check_room(&mut self) -> Result<(), TooLong> {
        if self.out.len() > self.next_check {
            self.next_check = self.out.len() + self.out.len() / 8;
            if !(self.has_room)(self.out.len()) {
                return Err(TooLong);
            }
        }
        Ok(())
    }

    fn number(&mut self, value: f64) {
        match self.style {
            Style::Echo => number::push(self.out, value),
            Style::Exact => number::push_exact(self.out, value),
        }
    }

    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T) -> Result<(), TooLong>,
    ) -> Result<(), TooLong> {
        self.out.push('[');
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.out.push_str(", ");
            }
            print(self, item)?;
        }
        self.out.push(']');
        Ok(())
    }

    fn object(&mut self, record: &Record, keys: &ObjectKeys) -> Result<(), TooLong> {
        for call in &keys.made_at {
            if !self.objects_made_at.contains(call) {
                self.objects_made_at.push(*call);
            }
        }
        self.out.push_str("{ ");
        for (name, value) in record.in_order() {
            self.out.extend([name.as_str(), " = "]);
            match value.as_str().filter(|_| keys.escapes_strings) {
                Some(text) => push_quoted(self.out, text),
                None => self.value(value)?,
            }
            self.out.push_str("; ");
        }
        self.out.push('}');
        Ok(())
    }

    fn record(&mut self, record: &Record) -> Result<(), TooLong> {
        if let Some(keys) = &record.object {
            return self.object(record, keys);
        }
        let fields = record.fields().iter().map(|(name, value)| (Some(name.as_str()), value));
        let shapes = record.items.as_deref().unwrap_or_default().iter().map(|item| (None, item));
        self.out.push('{');
        for (index, (name, value)) in fields.chain(shapes).enumerate() {
            if index > 0 {
                self.out.push_str(", ");
            }
            if let Some(name) = name {
                if is_plain_name(name) {
                    self.out.push_str(name)
                } else {
                    push_quoted(self.out, name)
                }
                self.out.push_str(": ");
            }
            self.value(value)?;
        }
        self.out.push('}');
        Ok(())
    }

    fn function(&mut self, function: &Function) -> Result<(), TooLong> {
        match function {
            Function::Closure(closure) => match &closure.literal {
                Some(literal) => self.out.push_str(&literal.print()),
                None => self.out.push_str("function"),
            },
            Function::Builtin { name, given } => {
                self.out.extend(["::", name.as_str(), if given.is_some() { "(…)" } else { "" }]);
            }
            _ => match function.wrapped() {
                Some(inner) => stack::descend(|| self.value(inner))?,
                None => self.out.push_str("function(children) …"),
            },
        }
        Ok(())
    }

    fn shape(&mut self, node: &Rc<Node>) -> Result<(), TooLong> {
        self.check_room()?;
        head::push_modifiers(self.out, node.modifiers);
        stack::descend(|| {
            self.csg_head(&node.operation, Version::STABLE, &|path| path.to_owned())?;
            if node.children.is_empty() {
                return Ok(());
            }
            self.out.push_str(" << ");
            self.list(&node.children, Self::shape)
        })
    }
}

fn is_plain_name(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || matches!(letter, '_' | '$'))
}

/// Appends a string literal of either language.
pub fn push_quoted(out: &mut String, text: &str) {
    out.push('"');
    for letter in text.chars() {
        match letter {
            '"' => out.push_str("\\\""),
            '\\' => out.push_str("\\\\"),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ if letter.is_control() => out.push_str(&format!("\\u{:04x}", u32::from(letter))),
            _ => out.push(letter),
        }
    }
    out.push('"');
}
