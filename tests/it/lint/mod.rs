//! `scad2 lint`: each lint's example, what it must say, what it must leave alone, and the command.

mod command;
mod messages;

use scad2::lint::{Finding, Fix, LINTS, Tree};
use scad2::project::Project;
use scad2::source::Language;

fn findings(language: Language, text: &str) -> Vec<Finding> {
    let project = Project::in_memory();
    let file = project.parse(format!("/model.{}", language.extension()), language, text);
    Tree::new(&project, None, &[], vec![file]).check()
}

fn shown(findings: &[Finding]) -> String {
    findings.iter().map(|finding| format!("{}: {}\n", finding.lint.name, finding.diagnostic)).collect()
}

#[test]
fn each_example_has_its_one_finding_and_its_fix_mends_it() {
    for lint in LINTS {
        let found = findings(lint.language, lint.before);
        assert_eq!(Vec::from_iter(found.iter().map(|it| it.lint.name)), [lint.name], "{}", shown(&found));
        assert_eq!(shown(&findings(lint.language, lint.after)), "", "{}", lint.name);
        if let Some(fix) = found[0].fixes.first() {
            assert_eq!(Fix::apply(lint.before, [fix]), lint.after);
        }
    }
}

#[test]
fn the_manual_has_a_row_for_each_lint() {
    let manual = include_str!("../../../docs/lint.md");
    for lint in LINTS {
        assert!(manual.contains(&format!("| `{}` | {} |", lint.name, lint.summary)), "{}", lint.name);
    }
}
