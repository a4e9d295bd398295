//! `diff`, the HTML report, and the help that comes with the program.

use crate::support::{Folder, Run};

const MODEL: &str = "// Posts\nmodule posts(n) {\n  for (i = [0:n]) cube(i);\n}\nposts(2);";

fn model() -> Folder {
    Folder::with(&[("a.scad", MODEL), ("plain.scad", "cube(1);\n")])
}

/// Applies a patch of one hunk that covers its whole file, and returns both sides.
fn sides(patch: &str) -> [String; 2] {
    let body = patch.splitn(4, '\n').nth(3).unwrap().replace("\n\\ No newline at end of file\n", "\0\n");
    ['+', '-'].map(|other| {
        body.split_inclusive('\n')
            .filter(|line| !line.starts_with(other))
            .map(|line| line[1..].replace("\0\n", ""))
            .collect()
    })
}

#[test]
fn a_piped_diff_is_a_patch_from_the_original_to_the_translation() {
    let folder = model();
    let patch = folder.scad2(&["diff", "."]).exits(0).omits("\x1b").omits("plain").stdout;
    assert!(patch.starts_with("--- a/a.scad\n+++ b/a.scad2\n@@ -1,5 +1,5 @@\n"), "{patch}");
    assert_eq!(sides(&patch), [MODEL.to_owned(), folder.scad2(&["translate", "a.scad"]).stdout]);
    assert_eq!(folder.files().len(), 2);
}

#[test]
fn the_patch_of_a_file_with_a_byte_order_mark_holds_its_bytes() {
    let marked = format!("\u{feff}{MODEL}");
    assert_eq!(sides(&Folder::with(&[("a.scad", &marked)]).scad2(&["diff", "a.scad"]).stdout)[0], marked);
}

#[test]
fn changed_words_stand_out_in_colour() {
    model().scad2(&["diff", "a.scad", "--color", "always"]).prints("\x1b[7m\x1b[32m..\x1b[0m");
    Run::of(model().command(&["diff", "a.scad"]).env("NO_COLOR", "1")).omits("\x1b");
}

#[test]
fn side_by_side_fits_its_width_and_loses_nothing() {
    let run = model().scad2(&["diff", "a.scad", "--side-by-side", "--width", "64"]).exits(0);
    assert!(run.stdout.lines().all(|line| line.chars().count() <= 64), "{}", run.stdout);
    run.prints("3   for (i = [0:n]) cube(i);   | 3   for (i = [0..n]) cube(i);");
    model().scad2(&["diff", "a.scad", "-y", "--width", "40"]).prints("cube(i);");
}

#[test]
fn stat_counts_by_file_and_by_rule() {
    model()
        .scad2(&["diff", ".", "--stat"])
        .exits(0)
        .prints("a.scad | -3 +3")
        .prints("1 of 2 files changed")
        .prints("1  ranges");
}

#[test]
fn only_shows_one_kind_of_change() {
    model()
        .scad2(&["diff", "a.scad", "--only", "ranges"])
        .exits(0)
        .prints("+  for (i = [0..n])")
        .prints(" module posts(n)");
}

#[test]
fn with_evidence_a_diff_keeps_what_migrate_would() {
    let folder =
        Folder::with(&[("a.scad", "function f(n) = [for (i = [0:n]) i];\necho(f(-1));\n"), ("bad.scad", "cube(")]);
    folder.scad2(&["diff", "."]).exits(1).reports("bad.scad:1").prints("[0..n]");
    folder.scad2(&["diff", "a.scad", "--evidence"]).exits(0).omits("[0..n]");
}

#[test]
fn the_report_labels_rewrites_and_lists_renames_and_warnings() {
    let text = "function m() = 1;\nmodule m(n) {\n  for (i = [0:n]) cube(i);\n  for (i = [0:n-9]) cube(i);\n  if (n > 99) for (i = [0:n]) cube(i);\n}\nm(2);";
    let folder = Folder::with(&[("a.scad", text)]);
    folder.scad2(&["migrate", ".", "--dry-run", "--report", "r.html"]).exits(0);
    let page = folder.read("r.html");
    for wanted in [
        "· exact",
        "ranges · exercised",
        "ranges · unexercised",
        "<code>m_fn</code>",
        "keeps its old form",
        "class=keyword",
        "file eyes",
    ] {
        assert!(page.contains(wanted), "{wanted}");
    }
    assert!(!page.contains("http:") && !page.contains("https:") && !page.contains("src="));
}

#[test]
fn source_text_stays_text_in_the_report() {
    let markup = "</script><img src=x><!--";
    let good = format!("// {markup}\nassert(false, \"{markup}\");");
    let folder = Folder::with(&[("a&b.scad", &good), ("bad.scad", markup)]);
    folder.scad2(&["migrate", ".", "--report", "r.html"]).exits(1);
    let page = folder.read("r.html");
    assert!(page.contains("&lt;/script&gt;&lt;img src=x&gt;&lt;!--") && page.contains("a&amp;b.scad"));
    assert!(!page.contains("<img") && !page.contains("<!--"));
    assert_eq!(page.matches("</script>").count(), 2);
}

const COMMANDS: [&str; 11] =
    ["migrate", "translate", "check", "diff", "corpus", "run", "eval", "fmt", "explain", "completions", "man"];

#[test]
fn every_command_has_an_example_a_section_of_the_man_page_and_one_of_the_manual() {
    let (folder, manual) = (Folder::with(&[]), include_str!("../../docs/commands.md"));
    let page = folder.scad2(&["man"]).exits(0).prints(".TH scad2 1").stdout;
    for command in COMMANDS {
        let help = folder.scad2(&[command, "--help"]).exits(0).stdout;
        assert!(
            help.split("Example").nth(1).is_some_and(|rest| rest.contains(&format!("scad2 {command}"))),
            "{command}"
        );
        assert!(page.contains(&format!("SCAD2 {}", command.to_uppercase())), "{command}");
        assert!(manual.contains(&format!("## {command}")), "{command}");
        let options = help.split([' ', '\n', '[', ']', ',']).filter(|word| word.starts_with("--") && *word != "--help");
        options.for_each(|option| assert!(manual.contains(option), "{command} {option} is not in the manual"));
    }
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Folder::with(&[]).scad2(&["completions", shell]).exits(0).prints("migrate").prints("dry-run");
    }
}
