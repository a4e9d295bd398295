//! `scad2 explain`, and the names of rules on the command line.

use std::fmt::Write;

use pretty::RcDoc;

use super::{Console, Ending, Status};
use crate::rewrite::{self, RULES, Rule};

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
    let filled = |paragraph: &'static str| {
        RcDoc::<()>::intersperse(paragraph.split(' '), RcDoc::softline()).pretty(WIDTH).to_string()
    };
    let indented = |code: &str| code.lines().map(|line| format!("    {line}\n")).collect::<String>();
    let explanation = rule.explanation.split("\n\n").map(filled).collect::<Vec<_>>().join("\n\n");
    let (before, after, skipping) = (indented(rule.before), indented(rule.after), rule.skipping());
    format!("{}: {}\n\n{explanation}\n\nBefore:\n{before}\nAfter:\n{after}\n{skipping}\n", rule.name, rule.summary)
}

pub fn parse_rule(name: &str) -> Result<&'static Rule, String> {
    rewrite::rule(name).ok_or_else(|| match similar::get_close_matches(name, &names(), 1, 0.6).first() {
        Some(close) => format!("there is no such rule; did you mean `{close}`?"),
        None => format!("there is no such rule; the rules are {}", names().join(", ")),
    })
}

pub fn parse_skipped_rule(name: &str) -> Result<&'static Rule, String> {
    let rule = parse_rule(name)?;
    if rule.can_skip { Ok(rule) } else { Err("without this rule the translation would not be valid".to_owned()) }
}

fn names() -> Vec<&'static str> {
    RULES.iter().map(|rule| rule.name).collect()
}
