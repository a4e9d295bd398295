//! A place that gives a name its meaning.

use std::fmt;
use std::sync::Arc;

use crate::project::File;
use crate::source::{FileId, Language, Location, Span};
use crate::syntax::ast::{Definition, ExprKind, Function, Ident, Module, Name, Param, Params, Stmt, StmtKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BindingKind {
    /// `name = value;` in a file or block.
    Variable,
    /// OpenSCAD's `function name(…) = …;`
    Function,
    /// OpenSCAD's `module name(…) …`
    Module,
    /// A definition of the dialect whose right side is a function literal.
    Literal,
    Parameter,
    /// A binding of `let`, or of OpenSCAD's `assign`.
    Let,
    /// A variable of `for`.
    Loop,
    /// The dialect's parameter `children`, which takes its argument unevaluated.
    Children,
}

impl BindingKind {
    /// Whether it is a named function or module, as opposed to a variable that may hold one.
    pub fn is_callable(self) -> bool {
        matches!(self, Self::Function | Self::Module | Self::Literal)
    }
}

/// The syntax that a statement binds its name to.
#[derive(Clone, Debug)]
pub enum Value {
    /// The name is bound by a parameter list, `let` or `for`.
    None,
    Definition(Arc<Definition>),
    Function(Arc<Function>),
    Module(Arc<Module>),
}

#[derive(Clone)]
pub struct Binding {
    pub name: Name,
    pub file: Arc<File>,
    /// Of the name.
    pub span: Span,
    /// Of the whole definition: a statement, a parameter with its default, or `name = value` in a `let` or `for`.
    pub statement: Span,
    pub kind: BindingKind,
    pub value: Value,
    /// The stretch of the resolved file in which the name can be used. `None` at the top level.
    pub scope: Option<Span>,
    /// The earlier definitions in the same block that this one overrides.
    pub replaced: Vec<Location>,
}

impl Binding {
    /// What a statement defines, if anything.
    pub(super) fn of_statement(statement: &Stmt, file: &Arc<File>, scope: Option<Span>) -> Option<Self> {
        let (name, kind, value) = match &statement.kind {
            StmtKind::Define(definition) => match &definition.value.bare().kind {
                ExprKind::Function(function) if file.language == Language::Dialect && !definition.name.is_special() => {
                    (definition.name, BindingKind::Literal, Value::Function(function.clone()))
                }
                _ => (definition.name, BindingKind::Variable, Value::Definition(definition.clone())),
            },
            StmtKind::Function(name, function) => (*name, BindingKind::Function, Value::Function(function.clone())),
            StmtKind::Module(name, module) => (*name, BindingKind::Module, Value::Module(module.clone())),
            _ => return None,
        };
        Some(Self { value, scope, ..Self::local(&name, kind, statement.span, file, Span::default()) })
    }

    /// A parameter of the function or module whose body is `body`.
    pub(super) fn of_parameter(param: &Param, file: &Arc<File>, body: Span) -> Self {
        let is_children = file.language == Language::Dialect && param.name.is_children();
        let statement = param.name.span.to(param.default.as_ref().map_or(param.name.span, |default| default.span));
        Self::local(
            &param.name,
            if is_children { BindingKind::Children } else { BindingKind::Parameter },
            statement,
            file,
            body,
        )
    }

    pub(super) fn local(name: &Ident, kind: BindingKind, statement: Span, file: &Arc<File>, scope: Span) -> Self {
        let (file, value, scope, replaced) = (file.clone(), Value::None, Some(scope), Vec::new());
        Self { name: name.name, file, span: name.span, statement, kind, value, scope, replaced }
    }

    /// Where its name is written. This is its identity: two bindings with one location are the same.
    pub fn location(&self) -> Location {
        Location { file: self.file.id, span: self.span }
    }

    /// Whether this file has the definition, or one that it overrides.
    pub fn is_defined_in(&self, file: FileId) -> bool {
        self.file.id == file || self.replaced.iter().any(|earlier| earlier.file == file)
    }

    /// The function that it is defined as, with a name or as a literal.
    pub fn function(&self) -> Option<&Arc<Function>> {
        match &self.value {
            Value::Function(function) => Some(function),
            Value::Definition(definition) => match &definition.value.bare().kind {
                ExprKind::Function(function) => Some(function),
                _ => None,
            },
            Value::None | Value::Module(_) => None,
        }
    }

    pub fn params(&self) -> Option<&Params> {
        match &self.value {
            Value::Module(module) => Some(&module.params),
            _ => self.function().map(|function| &function.params),
        }
    }

    /// Whether it makes shapes. For a definition of the dialect, this decodes the body.
    pub fn is_module(&self) -> bool {
        match self.kind {
            BindingKind::Literal => self.function().is_some_and(|function| function.is_module()),
            kind => kind == BindingKind::Module,
        }
    }

    /// The statements of the block that it is defined as, if it is an object.
    pub fn object(&self) -> Option<(&[Stmt], Span)> {
        let Value::Definition(definition) = &self.value else { return None };
        let value = definition.value.bare();
        let ExprKind::Block(statements) = &value.kind else { return None };
        Some((statements, value.span))
    }

    /// The parameter of this name, of the function or module that it is defined as.
    pub fn parameter(&self, name: Name) -> Option<Self> {
        let param = self.params()?.items.iter().rfind(|param| param.name.name == name)?;
        Some(Self::of_parameter(param, &self.file, self.statement))
    }

    /// The definition of this name, in the object that it is defined as.
    pub fn field(&self, name: Name) -> Option<Self> {
        let (statements, block) = self.object()?;
        let defines = |statement: &&Stmt| matches!(&statement.kind, StmtKind::Define(it) if it.name.name == name);
        Self::of_statement(statements.iter().find(defines)?, &self.file, Some(block))
    }

    /// The comment on the lines just above it: a run of `//` lines, or one `/* … */`.
    pub fn comment(&self) -> Option<Span> {
        let before = self.file.source.text.get(..self.statement.start as usize)?;
        let above = before.trim_end_matches([' ', '\t']).strip_suffix('\n')?;
        let end = above.trim_end_matches([' ', '\t', '\r']).len();
        let starts_line = |start: &usize| above[..*start].rsplit('\n').next().is_some_and(|it| it.trim().is_empty());
        let comment_lines = above.rsplit('\n').take_while(|line| line.trim_start().starts_with("//"));
        let start = match comment_lines.map(|line| line.len() + 1).sum::<usize>() {
            0 => above[..end].strip_suffix("*/")?.rfind("/*").filter(starts_line)?,
            length => above.len() - above[above.len() + 1 - length..].trim_start().len(),
        };
        Some(Span::new(start, end))
    }
}

impl fmt::Debug for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {} at {}:{}", self.kind, self.name, self.file.path().display(), self.span.start)
    }
}
