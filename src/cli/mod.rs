//! The command line. Each command has a file with its own `Args` and `run`.

mod build;
mod check;
mod completions;
mod console;
mod corpus;
mod diff;
mod eval;
mod explain;
mod fmt;
mod lint;
mod lsp;
mod man;
mod migrate;
pub mod options;
mod progress;
mod repl;
mod results;
mod run;
mod status;
mod translate;

use std::num::NonZeroUsize;
use std::process::{self, ExitCode};

use clap::Parser;

pub use console::Console;
pub use status::{Ending, Status};

use crate::{output, stack, workers};

/// Migrates OpenSCAD code to the scad2 dialect, and runs both to check that the model did not change
#[derive(Debug, Parser)]
#[command(name = "scad2", version, max_term_width = 110, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// When to use colour
    #[arg(long, global = true, value_enum, default_value_t, value_name = "WHEN", display_order = 900)]
    color: console::Color,
    /// How many files to work on at once [default: one for each processor]
    #[arg(short, long, global = true, value_name = "N", display_order = 901)]
    jobs: Option<NonZeroUsize>,
}

const AFTER_HELP: &str = "Example:
  scad2 migrate models/

Exit status: 0 fine; 1 a difference, a failing program or a file not translated; 2 bad usage or I/O.";

#[derive(Debug, clap::Subcommand)]
enum Command {
    Migrate(migrate::Args),
    Translate(translate::Args),
    Check(check::Args),
    Diff(diff::Args),
    Corpus(corpus::Args),
    Build(build::Args),
    Run(Box<run::Args>),
    Eval(eval::Args),
    Fmt(fmt::Args),
    Lint(lint::Args),
    Lsp(lsp::Args),
    Explain(explain::Args),
    Completions(completions::Args),
    Man(man::Args),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.color);
    workers::set_jobs(cli.jobs.map_or(0, NonZeroUsize::get));
    let ending = stack::with_room(|| match cli.command {
        Command::Migrate(args) => migrate::run(args, &console),
        Command::Translate(args) => translate::run(args, &console),
        Command::Check(args) => check::run(args, &console),
        Command::Diff(args) => diff::run(args, &console),
        Command::Corpus(args) => corpus::run(args, &console),
        Command::Build(args) => build::run(args, &console),
        Command::Run(args) => run::run(*args, &console),
        Command::Eval(args) => eval::run(args, &console),
        Command::Fmt(args) => fmt::run(args, &console),
        Command::Lint(args) => lint::run(args, &console),
        Command::Lsp(args) => lsp::run(args, &console),
        Command::Explain(args) => explain::run(args, &console),
        Command::Completions(args) => completions::run(args, &console),
        Command::Man(args) => man::run(args, &console),
    });
    let status = ending.unwrap_or_else(|error| {
        console.report(&error);
        Status::Trouble
    });
    status.into()
}

/// Makes Ctrl-C wait for the files that are being written, so that it leaves no temporary file behind.
pub fn finish_writes_on_interrupt() {
    // Without the handler, writes are still atomic.
    let _ = ctrlc::set_handler(|| {
        let _paused = output::pause();
        process::exit(Status::Interrupted as i32);
    });
}
