//! The REPL: `scad2 eval` without an expression.

mod definitions;
mod input;

use std::mem;
use std::sync::Arc;

use super::eval::{print_value, register, report, typed};
use super::{Console, Ending, Status};
use crate::diagnostic::Diagnostic;
use crate::eval::{self, Options, Session};
use crate::project::{File, Project};
use crate::source::Language;
use crate::syntax::ast::{Expr, ExprKind, StmtKind};
use crate::syntax::{self, ReplEntry};
use definitions::Definitions;
use input::Input;

struct Repl<'a> {
    project: &'a Project,
    console: &'a Console,
    input: Input,
    status: Status,
    /// The expressions of the latest entry, which wait for its definitions to run.
    waiting: Vec<(Arc<File>, Expr)>,
}

/// Every change runs all the definitions again, so one that is replaced changes those that use it.
pub fn run(project: &Project, mut options: Options, console: &Console) -> Ending {
    // Running again must not change a variable that `rands` set.
    options.seed = Some(fastrand::u32(..));
    let input = Input::open(project.limits().clone())?;
    let mut repl = Repl { project, console, input, status: Status::Fine, waiting: Vec::new() };
    let (mut accepted, mut proposed) = (Definitions::new(options.version), None);
    let mut shown: Vec<String> = Vec::new();
    loop {
        let is_new = proposed.is_some();
        let definitions = proposed.take().unwrap_or_else(|| accepted.clone());
        let source = typed(project, "<definitions>", definitions.text());
        let parsed = syntax::parse(&source, Language::Dialect, project.limits());
        let root = project.register(source, Language::Dialect, parsed);
        if is_new {
            let (mut outcome, ran) = eval::with_definitions(project, &root, &options, |_| ());
            let texts = outcome.messages.iter().map(|message| message.text.clone()).collect();
            outcome.messages.retain(|message| !shown.contains(&message.text));
            report(project, &outcome, console);
            if ran.is_none() {
                repl.status = Status::Failed;
                repl.waiting.clear();
                continue;
            }
            (accepted, shown) = (definitions, texts);
        }
        match eval::with_definitions(project, &root, &options, |session| repl.evaluate_entries(session, &accepted)) {
            (_, Some(change)) => proposed = change?,
            (outcome, None) => {
                report(project, &outcome, console);
                return Ok(Status::Failed);
            }
        }
        if proposed.is_none() {
            // At a terminal, the mistakes have been seen and are past.
            return Ok(if repl.input.is_terminal() { Status::Fine } else { repl.status });
        }
    }
}

impl Repl<'_> {
    /// Answers entries until one changes the definitions, or the input ends.
    fn evaluate_entries(
        &mut self,
        session: &mut Session<'_>,
        current: &Definitions,
    ) -> Result<Option<Definitions>, Diagnostic> {
        loop {
            for (file, expression) in mem::take(&mut self.waiting) {
                let (outcome, value) = session.evaluate(&file, &expression);
                self.status = self.status.max(print_value(self.project, &outcome, value, self.console)?);
            }
            let Some(text) = self.input.entry()? else { return Ok(None) };
            // The entry may name a file that has been written since the last one.
            self.project.refresh();
            let source = typed(self.project, "<input>", text);
            let statements = match syntax::parse_entry(&source, self.project.limits()) {
                ReplEntry::Statements(statements) => statements,
                ReplEntry::Unfinished(errors) | ReplEntry::Invalid(errors) => {
                    self.console.report_all(&errors);
                    self.status = Status::Failed;
                    continue;
                }
            };
            let file = register(self.project, source, current.version);
            let mut changed = None;
            for statement in statements {
                match statement.kind {
                    StmtKind::Empty => {}
                    StmtKind::Version(version) => changed.get_or_insert_with(|| current.clone()).version = version,
                    StmtKind::Expr(items) if items.is_generator() => {
                        self.waiting.push((file.clone(), Expr { span: items.span, kind: ExprKind::List(vec![items]) }));
                    }
                    // An `include` on its own also parses as a value, but is meant as the statement.
                    StmtKind::Expr(expression) if !matches!(expression.kind, ExprKind::Include(_)) => {
                        self.waiting.push((file.clone(), expression))
                    }
                    _ => changed.get_or_insert_with(|| current.clone()).add(&statement, &file.source),
                }
            }
            if changed.is_some() {
                return Ok(changed);
            }
        }
    }
}
