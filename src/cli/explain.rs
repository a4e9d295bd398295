//! `scad2 explain`, and the names of rules on the command line.

use std::fmt::Write;

use super::options::parse_rule;
use super::{Console, Ending, Status};
use crate::rewrite::{RULES, Rule};

const WIDTH: usize = 80;

/// Describe the rewriting rules
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 explain\n  scad2 explain ranges")]
pub struct Args {
    /// The rule to describe, with an example. Without one, all are listed
    #[arg(value_parser = parse_rule)]
    rule: Option<&'static Rule>,
}

pub fn run(args: Args, console: &Console) -> Ending {
    console.print(args.rule.map_or_else(list, describe))?;
    Ok(Status::Fine)
}

fn list() -> String {
    let width = RULES.iter().map(|rule| rule.name.len()).max().unwrap_or_default();
    RULES.iter().fold(String::new(), |mut text, rule| {
        let _ = writeln!(text, "{:width$}  {}", rule.name, rule.summary);
        text
    })
}

fn describe(rule: &Rule) -> String {
    let indented = |code: &str| code.lines().map(|line| format!("    {line}\n")).collect::<String>();
    let (explanation, before, after) = (rule.filled_explanation(WIDTH), indented(rule.before), indented(rule.after));
    let skipping = if rule.can_skip {
        format!("`--skip {}` turns it off.", rule.name)
    } else {
        "It cannot be skipped.".to_owned()
    };
    format!("{}: {}\n\n{explanation}\n\nBefore:\n{before}\nAfter:\n{after}\n{skipping}\n", rule.name, rule.summary)
}
