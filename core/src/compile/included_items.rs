//! Compiles an `include` that stands in an expression. Its file holds items of a list.

use super::code::{Code, Items};
use super::gather::SourceContext;
use super::items::Context;
use super::scope::Compiler;
use super::warning::{Missing, Warning};
use crate::diagnostic::{Diagnostic, display_path};
use crate::syntax::ast::{Expr, Import, Stmt, StmtKind};

impl Compiler<'_> {
    pub fn included_items(&mut self, import: &Import, context: Context) -> Items {
        let items =
            |this: &mut Self, items: &[Expr]| Items::many(items.iter().map(|item| this.items(item, context)).collect());
        match self.with_included(import, items) {
            Ok(items) => items.unwrap_or_else(Items::none),
            Err(failure) => Items::Run(failure),
        }
    }

    pub fn included_value(&mut self, import: &Import) -> Code {
        let value = self.with_included(import, |this, items| match items {
            [only] => Ok(this.expression(only)),
            _ => Err(items.len()),
        });
        let count = match value {
            Ok(Some(Ok(code))) | Err(code) => return code,
            Ok(Some(Err(count))) => count,
            Ok(None) => 0,
        };
        let title = format!("one value is needed here, and `{}` gives {count}", import.path);
        self.failure(Diagnostic::error(title), import.span)
    }

    /// `None` if the file is missing, which has then been reported. The error is code that fails when it runs.
    fn with_included<T>(
        &mut self,
        import: &Import,
        compile: impl FnOnce(&mut Self, &[Expr]) -> T,
    ) -> Result<Option<T>, Code> {
        let location = self.at(import.span);
        let Some(file) = self.program.import(import, self.origin).filter(|file| !self.open.contains(&file.id)) else {
            let hint = self.program.path_hint(import, self.origin.file);
            self.program.warn(Warning::of_missing(Missing::File(import.path.clone()), hint, location));
            return Ok(None);
        };
        if let Some(error) = file.errors.first() {
            return Err(Code::Fail(Box::new(error.clone())));
        }
        self.program.check_syntax(&file);
        let items: &[Expr] = match &file.statements[..] {
            [] => &[],
            [Stmt { kind: StmtKind::Items(items), .. }] => items,
            _ => {
                let title =
                    format!("{} holds statements, which cannot stand in an expression", display_path(file.path()));
                return Err(self.failure(Diagnostic::error(title), import.span));
            }
        };
        // Such a file has no statement of its own to say how it is read.
        self.program.file_versions.borrow_mut().insert(file.id, self.origin.version);
        let own = SourceContext::of(&file, self.origin.version);
        let semantics = if own.language == self.origin.language { self.origin.semantics } else { own.semantics };
        Ok(Some(self.with_origin(SourceContext { semantics, version: self.origin.version, ..own }, |this| {
            compile(this, items)
        })))
    }
}
