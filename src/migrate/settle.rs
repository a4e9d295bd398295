//! Decides the text that each file ends up with, and the verdict on that text.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::draft::{Draft, Drafter, splice};
use super::layout::FilePair;
use super::outcome::Action;
use super::{Existing, Options};
use crate::check::{
    Comparison, Difference, EdgeResults, Findings, Progress, Side, Survey, Verdict, catch_panic, stage,
};
use crate::diagnostic::Diagnostic;
use crate::project::File;
use crate::rewrite::{self, Safety, Translation};
use crate::source::{Language, Location, Source, Span};

/// Opens a translation that differs. The empty line keeps the Customizer from taking this for the description of a parameter.
const NOTICE: [&str; 2] =
    ["// scad2: this translation behaves differently from its original. `scad2 check` shows where.", ""];

pub struct FinalTranslation {
    pub translation: Translation,
    pub action: Action,
    pub made_strict: Option<Difference>,
}

pub fn settle(
    old: &Side,
    survey: &Survey,
    drafter: &Drafter<'_>,
    entries: &[&FilePair],
    options: &Options,
    progress: &dyn Progress,
) -> (Vec<FinalTranslation>, Findings) {
    let draft_all = |title, files: &[usize], options: &rewrite::Options| {
        stage(progress, title, files, |&at| draft(drafter, &old.files[at], entries[at], options))
    };
    let all: Vec<usize> = (0..entries.len()).collect();
    let mut drafts = draft_all("Translating", &all, &options.rewrite);
    let present: Vec<_> = entries.iter().map(|entry| existing_text(old, entry, options)).collect();
    // `None` where there is no file.
    let matches_disk = |at: usize, drafts: &[Draft]| {
        present[at].as_ref().map(|text| text.as_ref().is_ok_and(|text| *text == drafts[at].translation.text))
    };
    let files: Vec<Arc<File>> = drafts.iter().map(|draft| draft.file.clone()).collect();
    let new = Side::new(drafter.planned.with_files(files.clone()), files, &old.options);
    let new = new.read_as(all.iter().map(|&at| old.version(at)).collect());
    let mut comparison = Comparison::new(old, survey, new, progress);
    comparison.renames = drafter.codebase.renames().iter().map(|rename| (rename.old, rename.new)).collect();

    // First scad2's own translations. A check skips those in whose place the disk has another text.
    let only_checks = matches!(options.existing, Existing::Check | Existing::Require);
    let displaced: Vec<bool> = all.iter().map(|&at| only_checks && matches_disk(at, &drafts) == Some(false)).collect();
    comparison.run(|at| displaced[at]);
    let mut made_strict = BTreeMap::new();
    let mut suspects = comparison.involved();
    suspects.retain(|&at| !(options.rewrite.strict || only_checks && present[at].is_some()));
    if !suspects.is_empty() {
        let strict = rewrite::Options { strict: true, ..options.rewrite.clone() };
        let mut others: BTreeMap<_, _> =
            suspects.iter().copied().zip(draft_all("Translating strictly", &suspects, &strict)).collect();
        others.retain(|&at, other| other.translation.text != drafts[at].translation.text);
        let causes = comparison.causes(&others.iter().map(|(at, other)| (*at, other.file.clone())).collect());
        others.retain(|at, _| causes.contains_key(at));
        made_strict.extend(causes.iter().map(|(&at, &batch)| (at, comparison.explain(batch))));
        comparison.replace(&others.iter().map(|(at, other)| (*at, other.file.clone())).collect());
        comparison.run(|at| displaced[at]);
        others.into_iter().for_each(|(at, other)| drafts[at] = other);
    }
    let mut verdicts = comparison.verdicts(&BTreeMap::new());
    if !only_checks {
        add_notices(&mut drafts, &mut verdicts);
    }

    // Then the files that stay on the disk in their place, since those are what will run.
    let stays = |at: &usize| options.existing != Existing::Replace && matches_disk(*at, &drafts) == Some(false);
    let parse = |at: usize| Some((at, parse_existing(drafter, entries[at], present[at].clone()?)));
    let kept: BTreeMap<usize, Arc<File>> = all.iter().copied().filter(stays).filter_map(parse).collect();
    if !kept.is_empty() {
        comparison.replace(&kept);
        comparison.run(|_| false);
    }
    let is_edited: Vec<bool> = all.iter().map(|at| kept.contains_key(at)).collect();
    let edges = match options.tries_edges {
        true => comparison.try_edges(&assumed_sites(&drafts), &is_edited),
        false => EdgeResults::none(all.len()),
    };
    if !kept.is_empty() {
        let causes = comparison.causes(&kept.keys().map(|&at| (at, drafts[at].file.clone())).collect());
        verdicts = comparison.verdicts(&causes);
    }
    let action = |at: usize| match matches_disk(at, &drafts) {
        Some(true) => Action::Unchanged,
        _ if kept.contains_key(&at) => Action::Keep,
        _ => Action::Write,
    };
    let actions: Vec<Action> = all.iter().map(|&at| action(at)).collect();
    let settled = drafts.into_iter().enumerate().map(|(at, Draft { translation, .. })| FinalTranslation {
        translation,
        action: actions[at],
        made_strict: made_strict.remove(&at),
    });
    (settled.collect(), comparison.into_findings(verdicts, edges))
}

fn assumed_sites(drafts: &[Draft]) -> FxHashSet<Location> {
    let rewrites = drafts.iter().flat_map(|draft| &draft.translation.rewrites);
    rewrites
        .filter_map(|applied| if let Safety::Assumes(_, site) = applied.safety { Some(site) } else { None })
        .collect()
}

fn draft(drafter: &Drafter<'_>, old: &Arc<File>, entry: &FilePair, options: &rewrite::Options) -> Draft {
    catch_panic(|| drafter.draft(old, &entry.to, options)).unwrap_or_else(|fault| {
        let translation = Translation { text: old.source.text.clone(), ..Translation::default() };
        Draft { translation, file: parse_existing(drafter, entry, Err(Diagnostic::error(fault))) }
    })
}

/// The text of the file that is now where a translation belongs, if there is one.
fn existing_text(old: &Side, entry: &FilePair, options: &Options) -> Option<Result<String, Diagnostic>> {
    let project = &old.project;
    let may_block = options.existing != Existing::Replace && project.files().real_path(&entry.to).is_some();
    (may_block || project.files().is_file(&entry.to)).then(|| project.read_text(&entry.to))
}

fn parse_existing(drafter: &Drafter<'_>, entry: &FilePair, text: Result<String, Diagnostic>) -> Arc<File> {
    let language = Language::of(&entry.to).unwrap_or(Language::Dialect);
    match text {
        Ok(text) => drafter.planned.parse(&entry.to, language, text),
        Err(error) => drafter.planned.register(Arc::new(Source::new(&entry.to, "")), language, Err(vec![error])),
    }
}

/// Makes the first line of each translation that differs say so.
fn add_notices(drafts: &mut [Draft], verdicts: &mut [Verdict]) {
    let mut longer = FxHashSet::default();
    for (draft, _) in drafts.iter_mut().zip(&*verdicts).filter(|(_, verdict)| matches!(verdict, Verdict::Different(_)))
    {
        let end = if draft.translation.text.contains("\r\n") { "\r\n" } else { "\n" };
        splice(&mut draft.translation, Span::default(), &(NOTICE.join(end) + end));
        longer.insert(draft.file.path().to_owned());
    }
    for verdict in verdicts {
        if let Verdict::Different(difference) = verdict
            && let Some(place) = difference.new.place.as_mut().filter(|place| longer.contains(&place.path))
        {
            place.line += NOTICE.len();
        }
    }
}
