//! Runs the cases in `fixtures/`, whose format `docs/adding-a-rule.md` describes.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use scad2::check::Silent;
use scad2::limits::Limits;
use scad2::migrate::{self, MemoryFiles, Migrated};
use scad2::rewrite::{self, RULES, Rule};
use scad2::source::Language;
use scad2::syntax::{self, tokens};
use scad2::version::Version;

#[derive(Clone, Default)]
struct Case {
    title: String,
    options: String,
    /// Each with its heading, such as `model.scad` or `parts.scad (given)`.
    inputs: Vec<(String, String)>,
}

fn path_of(rule: &Rule) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(rule.name).with_extension("txt")
}

fn read(rule: &Rule) -> String {
    fs::read_to_string(path_of(rule)).unwrap_or_else(|error| panic!("{}: {error}", rule.name)).replace("\r\n", "\n")
}

fn cases(text: &str) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    let mut is_input = false;
    for line in text.lines() {
        if let Some(title) = line.strip_prefix("=== ") {
            cases.push(Case { title: title.to_owned(), ..Case::default() });
            is_input = false;
        } else if let (Some(heading), Some(case)) = (line.strip_prefix("--- "), cases.last_mut()) {
            is_input = heading.ends_with(".scad") || heading.ends_with(" (given)");
            case.inputs.extend(is_input.then(|| (heading.to_owned(), String::new())));
        } else if let (Some(options), Some(case)) = (line.strip_prefix("options: "), cases.last_mut()) {
            case.options = options.to_owned();
        } else if let Some((_, text)) = cases.last_mut().and_then(|case| case.inputs.last_mut()).filter(|_| is_input) {
            writeln!(text, "{line}").unwrap();
        }
    }
    cases.iter().map(|case| case.edited(|text| format!("{}\n", text.trim_end()))).collect()
}

impl Case {
    fn edited(&self, edit: impl Fn(&str) -> String) -> Self {
        Self {
            inputs: self.inputs.iter().map(|(heading, text)| (heading.clone(), edit(text))).collect(),
            ..self.clone()
        }
    }

    fn skipped(&self) -> Vec<&'static Rule> {
        self.options.split(' ').filter_map(|option| rewrite::rule(option.strip_prefix("--skip=")?)).collect()
    }

    fn version(&self) -> Version {
        let values = |flag: &'static str| self.options.split(' ').filter_map(move |option| option.strip_prefix(flag));
        let version = values("--openscad-version=").next().map_or(Version::STABLE, |text| text.parse().unwrap());
        values("--enable=").fold(version, |version, feature| version.enable(feature.parse().unwrap()).unwrap())
    }

    /// Migrates the inputs, and checks what must hold for every translation.
    #[track_caller]
    fn migrate(&self) -> Vec<Migrated> {
        self.migrate_after_loading(&[])
    }

    #[track_caller]
    fn migrate_after_loading(&self, first: &[&str]) -> Vec<Migrated> {
        let texts: Vec<_> =
            self.inputs.iter().map(|(name, text)| (name.trim_end_matches(" (given)"), &**text)).collect();
        let (project, mut layout) = MemoryFiles::project(&texts, Limits::default());
        first.iter().for_each(|name| drop(project.load(&layout.base.join(name)).unwrap()));
        layout.sources.retain(|entry| self.inputs.iter().any(|(heading, _)| entry.from.ends_with(heading)));
        let rewrite = rewrite::Options { strict: self.options.contains("--strict"), skip: self.skipped(), only: None };
        let eval = scad2::eval::Options { version: self.version(), ..Default::default() };
        let migration =
            migrate::migrate(&project, layout, &migrate::Options { rewrite, eval, ..Default::default() }, &Silent);
        let mut problems: Vec<String> = migration.left.iter().map(|left| left.errors[0].to_string()).collect();
        for file in &migration.files {
            let (old, new) = (&file.old.source.text, &file.translation.text);
            problems.extend(project.parse("new.scad2", Language::Dialect, new).errors.iter().map(ToString::to_string));
            let lost =
                syntax::comments(old).into_iter().map(|span| &old[span.range()]).filter(|text| !new.contains(text));
            problems.extend(lost.map(|comment| format!("lost {comment}")));
            let rewrites = &file.translation.rewrites;
            let adds_legacy = |one: &&rewrite::Applied| {
                new[one.new.range()].starts_with("legacy") && !old[one.old.range()].contains("legacy")
            };
            let has_reason = |start| rewrites.iter().any(|one| one.new.start == start && one.reason.is_some());
            let unexplained = rewrites.iter().filter(adds_legacy).filter(|one| !has_reason(one.new.start));
            problems.extend(unexplained.map(|one| format!("`{}` gives no reason", one.rule.name)));
            problems
                .extend(file.made_strict.as_ref().map(|_| "only the strict translation behaves the same".to_owned()));
            let differs = file.verdict.is_alarming() && !self.options.contains("--differs");
            problems.extend(differs.then(|| format!("{:?}", file.verdict)));
        }
        let wanted = if self.options.contains("--differs") { "different" } else { "same" };
        problems.extend((migration.count(wanted) == 0).then(|| format!("no file is {wanted}")));
        let shown: Vec<&str> = migration.files.iter().map(|file| &*file.translation.text).collect();
        assert!(problems.is_empty(), "{} {}\n{}\n{}", self.title, self.options, shown.join("\n"), problems.join("\n"));
        migration.files
    }

    /// The case as its file should have it.
    fn recorded(&self, rule: &Rule) -> String {
        let files = self.migrate();
        let edits = files.iter().flat_map(|file| &file.translation.rewrites).any(|one| one.rule == rule && one.edited);
        let mut text = format!("=== {}\n", self.title);
        if !self.options.is_empty() {
            writeln!(text, "options: {}", self.options).unwrap();
        }
        self.inputs.iter().for_each(|(heading, input)| write!(text, "--- {heading}\n{input}").unwrap());
        for file in &files {
            write!(text, "--- {}\n{}", file.entry.to.file_name().unwrap().display(), file.translation.text).unwrap();
        }
        let warnings: Vec<_> = files.iter().flat_map(|file| &file.translation.diagnostics).collect();
        text.push_str(if warnings.is_empty() { "" } else { "--- warnings\n" });
        warnings
            .iter()
            .for_each(|warning| writeln!(text, "{}: {}", warning.position().unwrap().1, warning.title).unwrap());
        assert_eq!(edits, !self.title.starts_with("leaves alone: "), "whether `{}` edits\n{text}", rule.name);
        text
    }
}

/// Runs `test` on every case, and fails at the end so that one run shows every failure.
fn for_each_case(test: impl Fn(&Case) + std::panic::RefUnwindSafe) {
    let all = RULES.iter().flat_map(|rule| cases(&read(rule)));
    let failed: Vec<String> =
        all.filter(|case| std::panic::catch_unwind(|| test(case)).is_err()).map(|case| case.title).collect();
    assert!(failed.is_empty(), "{failed:#?}");
}

#[test]
fn every_case_gives_its_recorded_translation_and_behaves_the_same() {
    let mut stale = String::new();
    for rule in RULES {
        let text = read(rule);
        let recorded = cases(&text).into_iter().map(|case| std::panic::catch_unwind(|| case.recorded(rule)).ok());
        let Some(recorded) = recorded.collect::<Vec<_>>().into_iter().collect::<Option<Vec<_>>>() else {
            writeln!(stale, "a case of {} fails", rule.name).unwrap();
            continue;
        };
        let recorded = recorded.join("\n");
        if std::env::var_os("UPDATE_EXPECTED").is_some() {
            fs::write(path_of(rule), recorded).unwrap();
        } else if recorded != text {
            let diff = similar::TextDiff::from_lines(&text, &recorded);
            write!(stale, "{}", diff.unified_diff().header(rule.name, "now")).unwrap();
        }
    }
    assert!(stale.is_empty(), "{stale}\nUPDATE_EXPECTED=1 records the new output");
}

#[test]
fn every_rule_has_inputs_that_it_rewrites_and_inputs_that_it_leaves_alone() {
    for rule in RULES {
        let all = cases(&read(rule));
        let left = all.iter().filter(|case| case.title.starts_with("leaves alone: ")).count();
        assert!(0 < left && left < all.len(), "{}", rule.name);
    }
}

#[test]
fn every_case_behaves_the_same_when_nothing_is_assumed() {
    for_each_case(|case| {
        let files = Case { options: format!("{} --strict", case.options), ..case.clone() }.migrate();
        let rewrites = files.iter().flat_map(|file| &file.translation.rewrites);
        let inexact: Vec<_> = rewrites.filter(|one| one.safety != rewrite::Safety::Exact).collect();
        assert!(inexact.is_empty(), "{}: {inexact:?}", case.title);
    });
}

#[test]
fn it_does_not_matter_which_file_a_thread_loads_first() {
    for_each_case(|case| {
        let texts = |files: Vec<Migrated>| files.into_iter().map(|file| file.translation.text).collect::<Vec<_>>();
        for (heading, _) in case.inputs.iter().filter(|_| case.inputs.len() > 1) {
            let first = heading.trim_end_matches(" (given)");
            assert_eq!(texts(case.migrate_after_loading(&[first])), texts(case.migrate()), "{first}");
        }
    });
}

#[test]
fn line_ends_are_kept_and_need_not_close_the_file() {
    for_each_case(|case| {
        let windows = |text: &str| text.trim_end().replace('\n', "\r\n");
        for (plain, file) in case.migrate().iter().zip(case.edited(windows).migrate()) {
            if file.old.source.text.contains('\n') {
                assert_eq!(file.translation.text.trim_end(), windows(&plain.translation.text));
            }
        }
    });
}

/// The text with `gap(n)` after its nth token, and no other white space.
fn respaced(text: &str, gap: impl Fn(usize) -> String) -> String {
    if text.contains("->") {
        return text.to_owned();
    }
    let code = tokens::tokens(text, Language::OpenScad).filter(|token| token.kind != tokens::TokenKind::Comment);
    let mut spaced = String::new();
    for (n, token) in code.enumerate() {
        let (is_word, token) = (|c: char| c.is_alphanumeric() || "_$".contains(c), &text[token.span.range()]);
        spaced.push_str(if spaced.ends_with(is_word) && token.starts_with(is_word) { " " } else { "" });
        spaced.extend([token, &gap(n)]);
    }
    spaced
}

#[test]
fn comments_may_sit_between_any_two_tokens() {
    for_each_case(|case| {
        case.edited(|text| respaced(text, |n| format!(" /* {n} */"))).migrate();
        case.edited(|text| respaced(text, |n| format!(" // {n}.\n"))).migrate();
        case.edited(|text| respaced(text, |n| format!(" /* {n}\n*/ "))).migrate();
    });
}

#[test]
fn tokens_may_touch_or_stand_apart() {
    for_each_case(|case| {
        for gap in ["", "\t", "\n"] {
            case.edited(|text| respaced(text, |_| gap.to_owned())).migrate();
        }
    });
}

#[test]
fn a_translation_without_any_one_optional_rule_still_parses() {
    for rule in RULES.iter().filter(|rule| rule.can_skip) {
        for case in cases(&read(rule)) {
            let project = scad2::project::Project::in_memory();
            let file = project.parse("model.scad", Language::OpenScad, &case.inputs[0].1);
            let codebase =
                scad2::resolve::Codebase::with_version(&project, std::slice::from_ref(&file), case.version());
            let options = rewrite::Options { skip: vec![rule], ..Default::default() };
            let translation = rewrite::translate(&codebase, &file, &options, &Default::default());
            assert!(translation.rewrites.iter().all(|one| one.rule != *rule), "{}", case.title);
            let errors = &project.parse("model.scad2", Language::Dialect, translation.text).errors;
            assert!(errors.is_empty(), "{}: {}", case.title, errors[0]);
        }
    }
}
