//! `scad2 eval`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::options::{self, EvalArgs};
use super::{Console, Ending, Status, repl};
use crate::diagnostic::Diagnostic;
use crate::eval::{self, MessageKind, Outcome, Session};
use crate::project::{File, Project};
use crate::settings::{Settings, choice};
use crate::source::{Language, Source, Span};
use crate::syntax;
use crate::syntax::ast::{Stmt, StmtKind};
use crate::version::Version;

/// Print the value of a dialect expression, or start a REPL
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  scad2 eval '[for (x in 1..5) x * x]'
  scad2 eval

The REPL takes expressions, definitions, `include` and `use`, and reads on while an entry is unfinished.")]
pub struct Args {
    /// The expression, whose value is printed as `echo` would. Without it, entries are read from standard input
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    expression: Option<String>,
    #[command(flatten)]
    eval: EvalArgs,
}

pub fn run(args: Args, console: &Console) -> Ending {
    let settings = Settings::find(".".as_ref(), &options::flags(&[&args.eval]))?;
    console.report_all(&settings.warnings);
    let project = settings.project();
    let Some(text) = args.expression else {
        return repl::run(&project, settings.eval_options(), console);
    };
    let source = typed(&project, "<expression>", text);
    let expression = match syntax::parse_expression(&source, project.limits()) {
        Ok(expression) => expression,
        Err(errors) => {
            console.report_all(&errors);
            return Ok(Status::Failed);
        }
    };
    let mut values = FxHashMap::default();
    let mut run_as = |version: Version| {
        let file = register(&project, source.clone(), version);
        let evaluate = |session: &mut Session<'_>| session.evaluate(&file, &expression);
        let (definitions, evaluated) = eval::with_definitions(&project, &file, &settings.eval_options(), evaluate);
        let (outcome, value) = evaluated.unwrap_or((definitions, None));
        values.insert(version, value);
        outcome
    };
    let version = settings.version.unwrap_or_default();
    let (outcome, choice) = match run_as(version) {
        outcome if settings.version.is_some() => (outcome, None),
        outcome => choice::after_run(&project, version, outcome, run_as),
    };
    console.report_all(choice.iter().map(|choice| &choice.note));
    let value = values.remove(&choice.map_or(version, |choice| choice.version)).flatten();
    print_value(&project, &outcome, value, console)
}

/// A file for typed expressions to stand in. They follow `version`, as if the file stated it.
pub fn register(project: &Project, source: Arc<Source>, version: Version) -> Arc<File> {
    project.register(
        source,
        Language::Dialect,
        Ok(vec![Stmt { span: Span::default(), kind: StmtKind::Version(version) }]),
    )
}

/// Text that was typed, placed so that the files it names are looked for in the working folder.
pub fn typed(project: &Project, name: &str, text: String) -> Arc<Source> {
    Arc::new(Source::new(project.identify(".".as_ref()).join(name), text))
}

/// Prints the value on standard output, and everything else on standard error.
pub fn print_value(project: &Project, outcome: &Outcome, value: Option<String>, console: &Console) -> Ending {
    report(project, outcome, console);
    let Some(value) = value else { return Ok(Status::Failed) };
    console.print(value + "\n")?;
    Ok(Status::Fine)
}

pub fn report(project: &Project, outcome: &Outcome, console: &Console) {
    for message in &outcome.messages {
        match message.kind {
            MessageKind::Echo => console.eprint(format!("ECHO: {}\n", message.text)),
            _ => {
                let warning = project.place(Diagnostic::warning(&message.text), message.location);
                console.report(&message.hint.iter().fold(warning, Diagnostic::hint));
            }
        }
    }
    if let Some(failure) = &outcome.failure {
        console.report(&failure.diagnostic);
    }
}
