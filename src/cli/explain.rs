//! `scad2 explain`

use super::{Console, Ending, Status};
use crate::lint::{self, LINTS, Lint};
use crate::rewrite::{self, RULES, Rule};
use crate::suggest::nearest;

const WIDTH: usize = 80;

/// Describe the rewriting rules and the lints
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 explain\n  scad2 explain ranges\n  scad2 explain unused-local")]
pub struct Args {
    /// The rule or lint to describe, with an example. Without one, all are listed
    #[arg(value_name = "NAME", value_parser = parse_topic)]
    topic: Option<Topic>,
}

#[derive(Clone, Copy, Debug)]
enum Topic {
    Rule(&'static Rule),
    Lint(&'static Lint),
}

fn parse_topic(name: &str) -> Result<Topic, String> {
    rewrite::rule(name).map(Topic::Rule).or_else(|| lint::named(name).map(Topic::Lint)).ok_or_else(|| {
        let names: Vec<&str> = RULES.iter().map(|rule| rule.name).chain(LINTS.iter().map(|lint| lint.name)).collect();
        match nearest(name, names.iter().copied()) {
            Some(meant) => format!("there is no such rule or lint; did you mean `{meant}`?"),
            None => format!("there is no such rule or lint; they are {}", names.join(", ")),
        }
    })
}

pub fn run(args: Args, console: &Console) -> Ending {
    console.print(match args.topic {
        None => list(),
        Some(Topic::Rule(rule)) => describe(rule, &format!("`--skip {}` turns it off.", rule.name)),
        Some(Topic::Lint(lint)) => {
            let &Lint { name, summary, explanation, before, after, .. } = lint;
            let skipping = format!(
                "`// scad2: allow({name})` turns it off for a line, and `skip-lints` in scad2.toml\nfor a project."
            );
            describe(&Rule { name, summary, explanation, before, after, can_skip: lint.can_skip() }, &skipping)
        }
    })?;
    Ok(Status::Fine)
}

/// One line for each rule, then one for each lint.
fn list() -> String {
    let rules = RULES.iter().map(|rule| (rule.name, rule.summary.to_owned()));
    let rows: Vec<_> = rules.chain(LINTS.iter().map(|lint| (lint.name, format!("Lint: {}", lint.summary)))).collect();
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or_default();
    rows.iter().map(|(name, summary)| format!("{name:width$}  {summary}\n")).collect()
}

/// `skipping` says how to turn it off, if that can be done.
fn describe(rule: &Rule, skipping: &str) -> String {
    let indented = |code: &str| code.lines().map(|line| format!("    {line}\n")).collect::<String>();
    let (explanation, before, after) = (rule.filled_explanation(WIDTH), indented(rule.before), indented(rule.after));
    let skipping = if rule.can_skip { skipping } else { "It cannot be skipped." };
    format!("{}: {}\n\n{explanation}\n\nBefore:\n{before}\nAfter:\n{after}\n{skipping}\n", rule.name, rule.summary)
}
