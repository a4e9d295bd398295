//! The statements and expressions of the dialect, as `grammars/scad2/grammar.js` and its scanner have them.

use super::{GiveUp, Read, Reader};
use crate::syntax::skeleton::Goal;
use crate::syntax::tokens::TokenKind;

/// What an expression is the last part of.
#[derive(Clone, Copy)]
pub struct Context {
    /// A statement, which ends with the `}` of a block.
    is_statement: bool,
    /// An entry of a record, so that it may be `key: value`.
    takes_fields: bool,
}

impl Context {
    pub const VALUE: Self = Self { is_statement: false, takes_fields: false };
}

/// Each may also have a dot after it, where the tokenizer allows one.
const BINARY_OPERATORS: [&str; 19] =
    ["||", "&&", "==", "!=", "<", "<=", ">", ">=", "|", "&", "+", "-", "*", "/", "%", "^", "+*", "<<", ":="];

const PREFIX_OPERATORS: [&str; 9] = ["-", "+", "!", "~", "#", "%", "*", "!.", "..."];

impl Reader<'_> {
    /// `top_level_of` is `None` in a block.
    pub(super) fn dialect_statement(&mut self, top_level_of: Option<Goal>) -> Read {
        let in_block = top_level_of.is_none();
        if self.text() == ";" || self.is_at_import("include") || (self.is_at_import("use") && !in_block) {
            self.keep();
            return Ok(());
        }
        let (start, is_definition) = (self.at, self.is_at_definition());
        if !self.is_at_expression() {
            return self.not_a_statement();
        }
        let is_field = in_block && self.following() == ":";
        match is_definition {
            true => self.argument()?,
            false => self.dialect_expression(Context { is_statement: !is_field, takes_fields: in_block })?,
        }
        let has_ended = match self.text() {
            ";" => false,
            "," | "}" if in_block => true,
            "" if top_level_of == Some(Goal::Entry) => true,
            _ => !is_definition && !is_field && self.at > start && self.has_closed_block(),
        };
        if has_ended {
            _ = in_block && self.take(",");
            return Ok(());
        }
        if is_field && self.text() != ";" {
            self.report(|this| this.unexpected("`,` or `}`"));
            if !self.starts_line(self.at) {
                return Err(GiveUp);
            }
        }
        self.end_statement()
    }

    /// Whether a block has just ended, and the next token cannot go on from it in a statement.
    fn has_closed_block(&self) -> bool {
        self.repaired.tokens.last().is_some_and(|(_, text)| *text == "}") && !matches!(self.text(), "." | "else")
    }

    fn is_at_keyword_form(&self) -> bool {
        matches!(self.text(), "if" | "for" | "let" | "while" | "do" | "each" | "assert" | "echo")
            || self.is_at_import("include")
    }

    /// Whether the current token can begin the `x` of `f x`.
    fn is_at_juxtaposed(&self) -> bool {
        self.is_at_name()
            || self.is_at_literal()
            || self.is_at_keyword_form()
            || matches!(self.text(), "::" | "{" | "#" | "!")
    }

    pub(super) fn is_at_dialect_expression(&self) -> bool {
        self.is_at_juxtaposed()
            || PREFIX_OPERATORS.contains(&self.text())
            || matches!(self.text(), "(" | "[" | "function")
    }

    pub(super) fn dialect_expression(&mut self, context: Context) -> Read {
        self.nested(|this| {
            let (start, is_list) = (this.at, this.text() == "[");
            let is_word = matches!(this.kind(), Some(TokenKind::Name | TokenKind::String));
            this.dialect_operand(context)?;
            let is_key = (is_word && this.at == start + 1) || (is_list && this.previous() == "]");
            if context.takes_fields && is_key && this.take(":") {
                return this.expression();
            }
            while !(context.is_statement && this.has_closed_block()) {
                if this.take("?") {
                    this.expression()?;
                    this.require(":");
                } else if BINARY_OPERATORS.contains(&this.text().trim_end_matches('.')) {
                    this.keep();
                } else {
                    break;
                }
                this.dialect_operand(Context { takes_fields: false, ..context })?;
            }
            Ok(())
        })
    }

    fn dialect_operand(&mut self, context: Context) -> Read {
        while PREFIX_OPERATORS.contains(&self.text()) {
            self.keep();
        }
        let after =
            self.brackets.closer_of(self.at).map(|closer| (self.spelling(closer + 1), self.spelling(closer + 2)));
        let has_arrow = matches!(after, Some(("->", _) | ("=", ">")));
        if self.is_at_name() && self.following() == "->" {
            self.keep();
        } else if self.take("function") || (self.text() == "(" && has_arrow) {
            self.parameters()?;
        } else {
            return self.chain(context);
        }
        if !self.take("->") {
            self.report(|this| match this.following() {
                ">" => this.unexpected("`->`"),
                _ => this.unexpected("`->`").hint("a function literal is written `function(x) -> …`"),
            });
            self.add("->");
        }
        self.dialect_expression(Context { takes_fields: false, ..context })
    }

    /// A value with its calls, indices and fields, and the values that it is applied to: `f(a).b g h`.
    fn chain(&mut self, mut context: Context) -> Read {
        loop {
            if self.is_at_keyword_form() {
                return self.keyword_form(context);
            }
            let mut can_be_applied = self.primary()?;
            loop {
                match (self.text(), self.following()) {
                    _ if context.is_statement && self.has_closed_block() => return Ok(()),
                    ("(", _) => self.arguments()?,
                    ("[", _) | (".", "[") => self.index()?,
                    (".", _) => self.member(),
                    _ => break,
                }
                can_be_applied = true;
            }
            // `a = f(x) b = 1;` is not a call of `f(x)`, but two definitions that lack the `;` between them.
            let is_at_next_entry = self.is_at_definition() && self.starts_line(self.at);
            if !can_be_applied || !self.is_at_juxtaposed() || is_at_next_entry {
                return Ok(());
            }
            context.takes_fields = false;
            if matches!(self.text(), "#" | "!") {
                return self.dialect_expression(context);
            }
        }
    }

    /// Says whether the value can be the `f` of `f x`.
    fn primary(&mut self) -> Read<bool> {
        let can_be_applied = self.is_at_name() || matches!(self.text(), "(" | "::");
        match self.text() {
            "(" => self.parentheses()?,
            "[" => self.list(|this, _| this.value_or_range())?,
            "{" => self.braces(|this| this.dialect_statement(None))?,
            "::" => {
                self.keep();
                self.name()?;
            }
            _ if self.is_at_name() || self.is_at_literal() => self.keep(),
            _ => self.missing_value("an expression"),
        }
        Ok(can_be_applied)
    }

    fn parentheses(&mut self) -> Read {
        let opener = self.open("(")?;
        loop {
            self.step(Context { is_statement: false, takes_fields: true })?;
            if self.is_left_open(opener) || !self.take(";") || self.text() == ")" {
                return self.close(opener, "`)`");
            }
        }
    }

    /// One of the statements of `do` or of `(a; b)`, where `x = e` is a slip for `x := e`.
    fn step(&mut self, context: Context) -> Read {
        self.dialect_expression(context)?;
        while self.text() == "=" {
            self.report(Self::definition_for_assignment);
            self.at += 1;
            self.add(":=");
            self.expression()?;
        }
        Ok(())
    }

    fn index(&mut self) -> Read {
        self.take(".");
        let opener = self.open("[")?;
        self.separated(opener, |this| this.value_or_range().map(drop))?;
        self.close(opener, "`,` or `]`")
    }

    /// Says whether it was a value.
    fn value_or_range(&mut self) -> Read<bool> {
        let start = self.at;
        if self.text() != ".." {
            self.expression()?;
        }
        let dots = self.at;
        if !self.take("..") {
            return Ok(true);
        }
        if self.is_at_expression() {
            self.expression()?;
        }
        if self.text() == ".." {
            let second_dots = self.at;
            self.at += 1;
            self.add("by");
            let last = self.at;
            self.expression()?;
            let parts = [start..dots, dots + 1..second_dots, last..self.at];
            self.report(|this| this.range_with_two_steps(second_dots, parts));
        } else if self.take("by") {
            self.expression()?;
        }
        Ok(false)
    }

    fn keyword_form(&mut self, context: Context) -> Read {
        let keyword = self.text();
        self.keep();
        match keyword {
            "if" | "while" => self.condition()?,
            "for" => self.loop_header(Self::loop_binding)?,
            "let" if self.text() == "(" => self.arguments()?,
            "let" => self.until_in(&[";", ","], |this| match this.is_at_definition() {
                true => this.argument(),
                false => this.name().and_then(|()| this.give_up("`=`")),
            })?,
            "do" => self.until_in(&[";"], |this| this.step(Context::VALUE))?,
            "assert" | "echo" => self.arguments()?,
            _ => {}
        }
        let only_values = Context { takes_fields: false, ..context };
        match keyword {
            "if" | "while" | "for" | "let" => self.dialect_body(keyword, context)?,
            "do" => self.dialect_expression(context)?,
            "each" => self.dialect_expression(only_values)?,
            "assert" | "echo" if self.is_at_expression() => self.dialect_expression(only_values)?,
            _ => {}
        }
        if keyword == "if" && (self.text() == "else" || (self.text(), self.following()) == (";", "else")) {
            self.take(";");
            self.keep();
            self.dialect_body("else", context)?;
        }
        Ok(())
    }

    /// A body may be empty, as in `for (…);`.
    fn dialect_body(&mut self, keyword: &str, context: Context) -> Read {
        if self.is_at_expression() {
            return self.dialect_expression(context);
        }
        if self.text() != ";" {
            self.missing_value(&format!("the body of this `{keyword}`"));
        } else if !context.is_statement {
            // That `;` may yet be replaced, and an empty body cannot do without it.
            self.add("undef");
        }
        Ok(())
    }

    fn loop_binding(&mut self) -> Read {
        if !(self.is_at_name() && self.following() == "in") {
            return self.argument();
        }
        self.keep();
        self.keep();
        self.value_or_range().map(drop)
    }

    /// The definitions of `let` or the statements of `do`, and the `in` after them.
    fn until_in(&mut self, separators: &[&str], mut entry: impl FnMut(&mut Self) -> Read) -> Read {
        loop {
            entry(self)?;
            let is_separated = separators.iter().any(|separator| self.take(separator));
            if self.take("in") {
                return Ok(());
            }
            if !is_separated || !self.is_at_expression() {
                self.report(|this| this.unexpected(if is_separated { "`in`" } else { "`;` or `in`" }));
                self.add("in");
                return Ok(());
            }
        }
    }
}
