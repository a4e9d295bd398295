//! The definitions and imports entered so far, as the text of a file.

use crate::source::Source;
use crate::syntax::ast::{Definition, ExprKind, Name, Stmt, StmtKind};
use crate::syntax::walk::Part;
use crate::version::Version;

#[derive(Clone)]
pub struct Definitions {
    pub version: Version,
    imports: Vec<String>,
    values: Vec<NamedValue>,
}

#[derive(Clone)]
struct NamedValue {
    name: Name,
    /// The name with any backticks.
    written: String,
    expression: String,
}

impl Definitions {
    pub fn new(version: Version) -> Self {
        Self { version, imports: Vec::new(), values: Vec::new() }
    }

    /// A definition replaces any earlier one of its name.
    pub fn add(&mut self, statement: &Stmt, source: &Source) {
        let StmtKind::Define(definition) = &statement.kind else {
            let end = if matches!(statement.kind, StmtKind::Legacy) { ";" } else { "" };
            self.imports.push(format!("{}{end}", source.slice(statement.span)));
            return;
        };
        let written = source.slice(definition.name.span).to_owned();
        let mut value = NamedValue {
            name: definition.name.name,
            written,
            expression: source.slice(definition.value.span).to_owned(),
        };
        match self.values.iter_mut().find(|earlier| earlier.name == value.name) {
            Some(earlier) => {
                if builds_on_itself(definition) {
                    value.expression = format!("let ({} = {}) {}", value.written, earlier.expression, value.expression);
                }
                *earlier = value;
            }
            None => self.values.push(value),
        }
    }

    /// Imports come first, so that what was typed overrides them.
    pub fn text(&self) -> String {
        let imports = self.imports.iter().map(|import| format!("{import}\n"));
        let values = self.values.iter().map(|value| format!("{} = {};\n", value.written, value.expression));
        let version = (self.version != Version::STABLE).then(|| self.version.statement() + "\n");
        version.into_iter().chain(imports).chain(values).collect()
    }
}

/// Whether this is like `x = x + 1`, whose right side means the earlier `x`. A function means itself.
fn builds_on_itself(definition: &Definition) -> bool {
    let mut is_own_name = |part| matches!(part, Part::Expr(read) if matches!(read.kind, ExprKind::Name(ident) if ident.name == definition.name.name));
    !matches!(definition.value.bare().kind, ExprKind::Function(_))
        && Part::Expr(&definition.value).any(&mut is_own_name)
}
