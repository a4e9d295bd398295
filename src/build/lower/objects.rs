//! A block as a value, and the scripts that `file` reads.

use super::Lowerer;
use super::items::Item;
use super::operands::shape_statements;
use super::text::{Code, quoted};
use crate::build::analysis::{Kinds, Script, Spelling};
use crate::source::Span;
use crate::syntax::ast::{Expr, Name, Stmt, StmtKind};

fn defined_names(statements: &[Stmt]) -> impl Iterator<Item = Name> {
    statements
        .iter()
        .filter_map(|it| if let StmtKind::Define(definition) = &it.kind { Some(definition.name.name) } else { None })
}

impl<'p> Lowerer<'p> {
    pub(super) fn object(&mut self, statements: &[Stmt], span: Span) -> Code {
        let customized = &self.types.customized;
        let specials: Vec<Name> = customized.iter().copied().filter(|name| name.starts_with('$')).collect();
        let is_customized = !specials.is_empty() || defined_names(statements).any(|name| customized.contains(&name));
        let recipe = is_customized.then(|| (self.temporary("make"), self.temporary("given")));
        let outer = std::mem::take(&mut self.delayed_specials);
        let (head, fields, items) = self.with_variables(statements, |this| {
            let (head, fields) =
                this.object_definitions(statements, span, recipe.as_ref().map(|(_, given)| given.as_str()));
            (head, fields, this.block_items(statements, span, Item::Statement))
        });
        self.delayed_specials = outer;
        let again = recipe.as_ref().map(|(make, given)| format!("function(_more) {make}(s2_merge([{given}, _more]))"));
        let arguments: Vec<&str> = [fields.as_str(), &items].into_iter().chain(again.as_deref()).collect();
        let object = self.with_own_specials(statements, Code::helper("object", &arguments));
        let Some((make, given)) = recipe else {
            return if head.is_empty() { object } else { Code::open(head + &object.text) };
        };
        let set = specials.iter().map(|name| format!("let ({name} = s2_field_or({given}, \"{name}\", {name})) "));
        Code::open(format!(
            "let ({make} = function({given}) {}{head}{}) {make}(s2_record([]))",
            set.collect::<String>(),
            object.text
        ))
    }

    /// A field that waits for children captures the block's `$` variables.
    fn with_own_specials(&mut self, statements: &[Stmt], object: Code) -> Code {
        let specials: Vec<Name> = defined_names(statements).filter(|name| name.starts_with('$')).collect();
        let waiting = statements.iter().find_map(|statement| match &statement.kind {
            StmtKind::Define(it) if self.types.of(&it.value).contains(Kinds::TAKES_CHILDREN) => Some(&it.value),
            _ => None,
        });
        match waiting {
            Some(field) => self.capturing_specials(&specials, field, object),
            None => object,
        }
    }

    /// The `let` of a block's definitions, and the list of its fields. `given` is a record that may replace some.
    pub(super) fn object_definitions(
        &mut self,
        statements: &[Stmt],
        span: Span,
        given: Option<&str>,
    ) -> (String, String) {
        let mut bindings = Vec::new();
        for statement in self.in_evaluation_order(statements, span) {
            match &statement.kind {
                StmtKind::Define(definition) => {
                    let name = definition.name.name;
                    bindings.push(match given.filter(|_| self.types.customized.contains(&name)) {
                        Some(given) => {
                            let (key, value) = (quoted(&name), self.value(&definition.value).text);
                            format!(
                                "{} = s2_defined({given}, {key}) ? s2_field({given}, {key}) : {value}",
                                Spelling::variable(name)
                            )
                        }
                        None => self.variable(definition),
                    });
                }
                StmtKind::Include(_) => {
                    let hint =
                        "OpenSCAD can include a file only among statements; move it among them, or paste its text here";
                    self.unsupported(statement.span, "an `include` in a block that is used as a value", hint);
                }
                _ => {}
            }
        }
        let field = |name: Name| format!("[{}, {}]", quoted(&name), Spelling::variable(name));
        let fields: Vec<String> = defined_names(statements).filter(|name| !name.starts_with('$')).map(field).collect();
        let head =
            if bindings.is_empty() { String::new() } else { format!("let {} ", self.laid_out(span, "()", &bindings)) };
        (head, format!("[{}]", fields.join(", ")))
    }

    /// The list of what a block's statements give.
    pub(super) fn block_items(&mut self, statements: &[Stmt], span: Span, kind: Item) -> String {
        let outer = self.delayed_specials.len();
        self.delayed_specials.extend(defined_names(statements).filter(|name| name.starts_with('$')));
        let text = match shape_statements(statements).any(|it| self.assigns_outside(it)) {
            true => self.collected(span, shape_statements(statements), kind).text,
            false => {
                let items: Vec<String> = shape_statements(statements).map(|it| self.items(it, kind)).collect();
                self.laid_out(span, "[]", &items)
            }
        };
        self.delayed_specials.truncate(outer);
        text
    }

    /// Items between brackets, each on a line of its own if their source has several.
    fn laid_out(&self, source: Span, brackets: &str, items: &[String]) -> String {
        let (open, close) = brackets.split_at(1);
        if items.is_empty() || !self.slice(source).contains('\n') {
            return format!("{open}{}{close}", items.join(", "));
        }
        let line = format!("{}{}", self.newline(), self.indentation(source.start));
        format!("{open}{line}    {}{line}{close}", items.join(&format!(",{line}    ")))
    }

    /// `file path`
    pub(super) fn script_at(&mut self, path: &Expr) -> Code {
        match self.program.scripts.get(&self.at(path.span)) {
            Some(Ok(script)) => self.script(script),
            Some(Err(error)) => {
                self.out.errors.push(error.clone());
                Code::primary("undef")
            }
            None => {
                let hint = "the script becomes part of the built file, so its path has to be written out as a string";
                Code::primary(self.unsupported(path.span, "`file` of a path that is computed", hint))
            }
        }
    }

    fn script(&mut self, script: &'p Script) -> Code {
        match script {
            Script::Value(file) => self.in_file(file, |this| match shape_statements(&file.statements).next() {
                Some(value) => this.value(value),
                None => Code::primary("undef"),
            }),
            Script::Object(file) => {
                self.in_file(file, |this| this.object(&file.statements, Span::new(0, file.source.text.len())))
            }
            Script::Folder(entries) => {
                let field =
                    |(name, entry): &'p (Name, Script)| format!("[{}, {}]", quoted(name), self.script(entry).text);
                Code::helper("record", &[&format!("[{}]", entries.iter().map(field).collect::<Vec<_>>().join(", "))])
            }
        }
    }
}
