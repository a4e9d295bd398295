//! `scad2 man`.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::{Cli, Console, Ending, Status};

/// Print the man page
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 man > ~/.local/share/man/man1/scad2.1")]
pub struct Args {}

pub fn run(_: Args, console: &Console) -> Ending {
    console.print_with(page)?;
    Ok(Status::Fine)
}

/// One page, with a section for each command.
fn page(out: &mut dyn Write) -> io::Result<()> {
    let program = Cli::command().disable_help_subcommand(true);
    let man = Man::new(program.clone());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    man.render_options_section(out)?;
    examples(&program, out)?;
    for command in program.get_subcommands() {
        let name = format!("scad2 {}", command.get_name());
        let man = Man::new(command.clone().bin_name(&name).disable_help_flag(true));
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        Roff::new().control("SH", [name.to_uppercase().as_str()]).text([roman(about)]).to_writer(out)?;
        let mut sections = Vec::new();
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        for line in String::from_utf8_lossy(&sections).lines() {
            writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
        examples(command, out)?;
    }
    Ok(())
}

fn examples(command: &clap::Command, out: &mut dyn Write) -> io::Result<()> {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    Roff::new().control("PP", []).control("nf", []).text([roman(text)]).control("fi", []).to_writer(out)
}
