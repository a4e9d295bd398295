//! `scad2 completions`.

use clap::CommandFactory;

use super::{Cli, Console, Ending, Status};

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 completions bash > ~/.local/share/bash-completion/completions/scad2")]
pub struct Args {
    shell: clap_complete::Shell,
}

pub fn run(args: Args, console: &Console) -> Ending {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "scad2", &mut script);
    console.print(script)?;
    Ok(Status::Fine)
}
