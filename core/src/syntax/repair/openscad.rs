//! The statements and expressions of OpenSCAD, as `grammars/openscad/grammar.js` has them.

use super::{GiveUp, Read, Reader};

/// Where a statement stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StatementPosition {
    File,
    /// In the body of a module, or in bare braces.
    Body,
    /// In the braces after a call, which may assign variables but define nothing else.
    AmongChildren,
    /// Straight after a call or an `if`.
    Child,
}

/// What an item of a list turned out to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Value,
    Generator,
}

const BINARY_OPERATORS: [&str; 18] =
    ["||", "&&", "==", "!=", "<", "<=", ">", ">=", "|", "&", "<<", ">>", "+", "-", "*", "/", "%", "^"];

impl Reader<'_> {
    pub(super) fn openscad_statement(&mut self, place: StatementPosition) -> Read {
        let may_define = matches!(place, StatementPosition::File | StatementPosition::Body);
        match self.text() {
            ";" => self.keep(),
            "{" => {
                let inside = if may_define { StatementPosition::Body } else { StatementPosition::AmongChildren };
                self.braces(|this| this.openscad_statement(inside))?;
            }
            "module" | "function" if may_define => self.routine_definition()?,
            keyword @ ("module" | "function") if place == StatementPosition::AmongChildren => {
                let hint = "define it at the top level, or in the body of a module";
                self.report(|this| this.error(format!("a {keyword} cannot be defined among children")).hint(hint));
                return Err(GiveUp);
            }
            _ if self.is_at_import("include") || (self.is_at_import("use") && place == StatementPosition::File) => {
                self.keep()
            }
            _ if self.is_at_definition() && place != StatementPosition::Child => {
                self.keep();
                self.keep();
                let is_included = self.is_at_import("include");
                self.expression()?;
                if !is_included || self.text() == ";" {
                    self.end_statement()?;
                }
            }
            _ if self.is_at_instantiation() => self.instantiation(place)?,
            _ => self.not_a_statement()?,
        }
        Ok(())
    }

    fn routine_definition(&mut self) -> Read {
        let is_module = self.text() == "module";
        self.keep();
        self.name()?;
        self.parameters()?;
        if !is_module {
            self.require("=");
            self.expression()?;
            return self.end_statement();
        }
        if self.is_at_end() || self.text() == "}" {
            self.report(|this| this.unexpected("the body of this `module`"));
            self.add(";");
            return Ok(());
        }
        self.nested(|this| this.openscad_statement(StatementPosition::Body))
    }

    fn is_at_instantiation(&self) -> bool {
        self.is_at_name()
            || matches!(self.text(), "!" | "#" | "%" | "*" | "if" | "for" | "let" | "assert" | "echo" | "each")
    }

    fn instantiation(&mut self, place: StatementPosition) -> Read {
        let start = self.at;
        while matches!(self.text(), "!" | "#" | "%" | "*") {
            self.keep();
        }
        if self.take("if") {
            self.condition()?;
            self.child("the body of this `if`")?;
            return if self.take("else") { self.child("the body of this `else`") } else { Ok(()) };
        }
        if !self.is_at_instantiation() {
            return self.give_up("a module's name or `if`");
        }
        let could_define = self.is_at_name() && self.at == start && place != StatementPosition::Child;
        self.keep();
        if self.text() != "(" {
            return self.give_up(if could_define { "`=` or `(`" } else { "`(`" });
        }
        self.arguments()?;
        // A definition on the next line is not a child that lacks its braces.
        if !self.is_at_child() || (self.is_at_definition() && self.starts_line(self.at)) {
            return self.end_statement();
        }
        self.nested(|this| this.openscad_statement(StatementPosition::Child))
    }

    fn is_at_child(&self) -> bool {
        matches!(self.text(), ";" | "{") || self.is_at_import("include") || self.is_at_instantiation()
    }

    fn child(&mut self, expected: &str) -> Read {
        if self.is_at_child() {
            return self.nested(|this| this.openscad_statement(StatementPosition::Child));
        }
        self.report(|this| this.unexpected(expected));
        self.add(";");
        Ok(())
    }

    fn is_at_operand(&self) -> bool {
        self.is_at_name() || self.is_at_literal() || matches!(self.text(), "(" | "[" | "-" | "+" | "!" | "~")
    }

    pub(super) fn is_at_openscad_expression(&self) -> bool {
        self.is_at_operand()
            || self.is_at_import("include")
            || matches!(self.text(), "function" | "let" | "assert" | "echo")
    }

    pub(super) fn openscad_expression(&mut self) -> Read {
        self.nested(|this| match this.text() {
            keyword @ ("function" | "let") => {
                this.keep();
                if keyword == "let" { this.arguments() } else { this.parameters() }?;
                this.openscad_body(keyword, |this| this.expression())
            }
            "assert" | "echo" => {
                this.keep();
                this.arguments()?;
                if this.is_at_expression() { this.expression() } else { Ok(()) }
            }
            _ if this.is_at_import("include") => {
                this.keep();
                Ok(())
            }
            _ => {
                this.openscad_operand()?;
                this.after_operand()
            }
        })
    }

    /// What follows the parentheses of a keyword.
    fn openscad_body(&mut self, keyword: &str, body: impl FnOnce(&mut Self) -> Read) -> Read {
        if matches!(self.text(), ";" | "," | ")" | "]" | "}" | "") {
            self.missing_value(&format!("the body of this `{keyword}`"));
            return Ok(());
        }
        body(self)
    }

    fn openscad_operand(&mut self) -> Read {
        while matches!(self.text(), "-" | "+" | "!" | "~") {
            self.keep();
        }
        match self.text() {
            "(" => self.condition()?,
            "[" => self.list(|this, is_first| Ok(this.openscad_item(!is_first)? == Item::Value))?,
            _ if self.is_at_name() || self.is_at_literal() => self.keep(),
            _ => self.missing_value("an expression"),
        }
        Ok(())
    }

    /// The calls, indices, operators and `? :` that follow the first operand of an expression.
    fn after_operand(&mut self) -> Read {
        loop {
            match self.text() {
                "(" => self.arguments()?,
                "." => self.member(),
                "[" => {
                    let opener = self.open("[")?;
                    self.expression()?;
                    self.close(opener, "`]`")?;
                }
                "?" => {
                    self.keep();
                    self.expression()?;
                    self.require(":");
                    return self.expression();
                }
                operator if BINARY_OPERATORS.contains(&operator) => {
                    self.keep();
                    self.openscad_operand()?;
                }
                _ => return Ok(()),
            }
        }
    }

    /// An item of a list. A generator may stand in one pair of parentheses, except as the first item.
    pub(super) fn openscad_item(&mut self, takes_parentheses: bool) -> Read<Item> {
        let body = |this: &mut Self, keyword| this.openscad_body(keyword, |this| this.openscad_item(true).map(drop));
        self.nested(|this| {
            match this.text() {
                "(" if takes_parentheses => {
                    let opener = this.open("(")?;
                    let inside = this.openscad_item(false)?;
                    this.close(opener, "`)`")?;
                    return if inside == Item::Value { this.after_operand().map(|()| inside) } else { Ok(inside) };
                }
                "let" => {
                    this.keep();
                    this.arguments()?;
                    return this.openscad_item(true);
                }
                "for" => {
                    this.keep();
                    this.loop_header(Self::argument)?;
                    body(this, "for")?;
                }
                "if" => {
                    this.keep();
                    this.condition()?;
                    body(this, "if")?;
                    if this.take("else") {
                        body(this, "else")?;
                    }
                }
                "each" => {
                    this.keep();
                    body(this, "each")?;
                }
                // The comma after an included file's last item may be in that file.
                _ if this.is_at_import("include") => {
                    this.keep();
                    let is_followed = this.is_at_expression() || matches!(this.text(), "for" | "if" | "each");
                    return if is_followed { this.openscad_item(true) } else { Ok(Item::Value) };
                }
                _ => return this.expression().map(|()| Item::Value),
            }
            Ok(Item::Generator)
        })
    }
}
