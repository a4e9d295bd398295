//! Finds the models that make another part in the other version of OpenSCAD, and why.
//!
//! The other version is the newest snapshot for a model that is read as 2021.01, and 2021.01 for any other.

use super::comparison::smallest_subset;
use super::difference::{self, Difference, Place, Run};
use super::progress::{Progress, catch_panic, stage};
use super::search::{NovelRun, Survey};
use super::side::Side;
use super::tree::{self, Item};
use super::trial::ModelInput;
use crate::diagnostic::display_path;
use crate::eval::{self, FailureKind, Outcome};
use crate::source::Location;
use crate::version::{Behaviour, Feature, Version};

/// The steps that a model may take in another version, beyond ten times its own.
const SPARE_STEPS: u64 = 5_000_000;

/// What the variations of one model may cost together in the other version.
const VARIATION_STEPS: u64 = 15_000_000;
const FEWEST_VARIATIONS: u64 = 2;
const MOST_VARIATIONS: u64 = 100;

/// A file that takes more steps than this, and makes neither a shape nor a warning, is taken for a suite of tests.
const TEST_SUITE_STEPS: u64 = 20_000;

/// These only move facets or letters a little, but most models meet one. They must not hide a graver cause.
const SLIGHT: [Behaviour; 5] = [
    Behaviour::TwistSplitsEdges,
    Behaviour::SweepRoundsFacetsUp,
    Behaviour::FacetCountRoundsUp,
    Behaviour::RotateExtrudeStart,
    Behaviour::NarrowText,
];

/// What a run makes, without its echoes and without nodes that hold nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShapeDigest {
    /// It makes no primitive, perhaps because it fails.
    Nothing,
    /// A hash of the tree.
    Solid(u128),
    /// A limit stopped it.
    Unknown,
}

/// A model whose part depends on the version.
#[derive(Clone, Debug)]
pub struct VersionDifference {
    pub read_as: Version,
    pub other: Version,
    /// Only facets or the spacing of letters differ. Otherwise, such differences are left out of the account.
    pub is_slight: bool,
    /// Other files import it for its definitions, so its own shapes may be no more than a demonstration.
    pub is_library: bool,
    pub input: ModelInput,
    /// The version in which it fails, if it works in the other. Like the next two, this is found when it is explained.
    pub fails_in: Option<Version>,
    /// `old` is in `read_as`, and `new` in `other`. `None` until [`Side::explain_versions`] has run.
    pub difference: Option<Difference>,
    /// Together, these account for the whole difference.
    pub causes: Vec<VersionCause>,
}

#[derive(Clone, Debug)]
pub struct VersionCause {
    /// The name of a [`Behaviour`] or a [`Feature`].
    pub name: &'static str,
    /// A sentence that names the version, without its full stop.
    pub explanation: String,
    pub place: Option<Place>,
}

/// One way in which a snapshot differs from 2021.01.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Behaviour(Behaviour),
    Feature(Feature),
}

/// `other`, with each behaviour in [`SLIGHT`] set as it is in `own`.
fn without_slight_changes(own: Version, other: Version) -> Version {
    SLIGHT.iter().fold(other, |version, &row| version.with(row, own.has(row)))
}

/// `newer` with some of its changes since `older` undone.
fn undoing(older: Version, newer: Version, undone: &[Change]) -> Version {
    let features = newer.features().filter(|&feature| !undone.contains(&Change::Feature(feature)));
    let version =
        features.fold(Version::on(newer.date()), |version, feature| version.enable(feature).unwrap_or(version));
    Behaviour::ALL.iter().fold(version, |version, &row| {
        version.with(row, if undone.contains(&Change::Behaviour(row)) { older.has(row) } else { newer.has(row) })
    })
}

impl Change {
    fn cause(self, older: Version, newer: Version, place: Option<Place>) -> VersionCause {
        let (name, explanation) = match self {
            Self::Behaviour(row) => {
                let [has, lacks] = if newer.has(row) { [newer, older] } else { [older, newer] };
                (row.name(), format!("{has}, unlike {lacks}, {}", row.summary()))
            }
            Self::Feature(feature) => (feature.name(), format!("{older} lacks the feature {}", feature.name())),
        };
        VersionCause { name, explanation, place }
    }
}

/// The result of [`Survey::compare_versions`].
pub struct VersionComparison {
    /// For each file.
    pub differences: Vec<Option<VersionDifference>>,
    pub models: usize,
    pub inputs: usize,
}

impl Survey {
    /// Runs each model that `wanted` picks in the other version: as it is written, and on the inputs that reach more.
    pub fn compare_versions(
        &self,
        old: &Side,
        wanted: &dyn Fn(usize) -> bool,
        progress: &dyn Progress,
    ) -> VersionComparison {
        let files = (0..self.standalone.len()).filter(|&file| wanted(file) && old.files[file].version().is_none());
        let mut models: Vec<_> =
            files.map(|file| (file, self.runs_to_compare(file))).filter(|(_, runs)| !runs.is_empty()).collect();
        models.sort_by_key(|(_, runs)| std::cmp::Reverse(runs.iter().map(|run| run.steps).sum::<u64>()));
        let found = stage(progress, "Comparing versions", &models, |(file, runs)| {
            let read_as = old.version(*file);
            let other = if read_as.is_snapshot() { Version::STABLE } else { Version::SNAPSHOT };
            let mut first: Option<VersionDifference> = None;
            for (position, NovelRun { input, shape_digest, steps }) in runs.iter().enumerate() {
                let differs_in = |version: Version| {
                    let found = catch_panic(|| old.shape_digest(&old.run_as(*file, input, version, *steps, false)));
                    found.is_ok_and(|found| found != *shape_digest && found != ShapeDigest::Unknown)
                };
                // Once a slight difference is known, only a graver one is news.
                if first.is_none() && !differs_in(other) {
                    continue;
                }
                let is_slight = !differs_in(without_slight_changes(read_as, other));
                let (input, is_library) = (input.clone(), self.is_library(*file));
                let found = VersionDifference {
                    read_as,
                    other,
                    input,
                    is_slight,
                    is_library,
                    fails_in: None,
                    difference: None,
                    causes: Vec::new(),
                };
                if !is_slight {
                    return (position + 1, Some(found));
                }
                first.get_or_insert(found);
            }
            (runs.len(), first)
        });
        let (mut differences, inputs) = (vec![None; self.standalone.len()], found.iter().map(|found| found.0).sum());
        models.iter().zip(found).for_each(|((file, _), (_, found))| differences[*file] = found);
        VersionComparison { differences, models: models.len(), inputs }
    }

    /// Empty for a file that is no model.
    fn runs_to_compare(&self, file: usize) -> Vec<NovelRun> {
        let Some(usual) = self.standalone[file].as_ref().filter(|_| self.may_make_shapes(file)) else {
            return Vec::new();
        };
        let is_clean = usual.failure.is_none() && usual.first_warning.is_none();
        let is_test_suite = is_clean && usual.shape_digest == ShapeDigest::Nothing && usual.steps > TEST_SUITE_STEPS;
        let as_written =
            NovelRun { input: ModelInput::default(), shape_digest: usual.shape_digest, steps: usual.steps };
        let room = (VARIATION_STEPS / usual.steps.max(1)).clamp(FEWEST_VARIATIONS, MOST_VARIATIONS) as usize;
        let runs =
            (!is_test_suite).then_some(as_written).into_iter().chain(self.novel_runs[file].iter().take(room).cloned());
        runs.filter(|run| run.shape_digest != ShapeDigest::Unknown).collect()
    }
}

impl Side {
    fn solids<'a>(&self, outcome: &'a Outcome) -> Option<Vec<Item<'a>>> {
        let mut items = self.normalize(outcome)?;
        tree::remove_empty(&mut items, None);
        Some(items)
    }

    pub(super) fn shape_digest(&self, outcome: &Outcome) -> ShapeDigest {
        let is_stopped = outcome.failure.as_ref().is_some_and(|failure| failure.kind == FailureKind::Limit);
        match self.solids(outcome).filter(|_| !is_stopped) {
            Some(items) if tree::has_primitive(&items) => ShapeDigest::Solid(self.tree_digest(&items)),
            Some(_) => ShapeDigest::Nothing,
            None => ShapeDigest::Unknown,
        }
    }

    /// `usual_steps` is what the model takes in its own version.
    fn run_as(&self, model: usize, input: &ModelInput, version: Version, usual_steps: u64, watch: bool) -> Outcome {
        let steps = usual_steps.saturating_mul(10).saturating_add(SPARE_STEPS).min(self.project.limits().steps);
        // A model that is read as 2021.01 is allowed later syntax, but the real 2021.01 would refuse it.
        let rejects_later_syntax = self.version(model).is_snapshot();
        let options =
            eval::Options { version, watch, rejects_later_syntax, steps: Some(steps), ..self.options.clone() };
        self.run_model(model, input, options)
    }

    /// Fills in where the two parts differ and why, which takes several runs.
    pub fn explain_versions(&self, model: usize, found: &VersionDifference) -> VersionDifference {
        let read_as = found.read_as;
        let other = if found.is_slight { found.other } else { without_slight_changes(read_as, found.other) };
        let own = self.run_as(model, &found.input, read_as, u64::MAX, true);
        let foreign = self.run_as(model, &found.input, other, own.steps, true);
        // `build` also asks about models whose part is the same, and whose echoes are not.
        let is_in_echoes = own.failure.is_none()
            && foreign.failure.is_none()
            && self.shape_digest(&own) == self.shape_digest(&foreign);
        let difference = self.first_difference_of_parts(&own, &foreign);
        let (older, newer, in_older) =
            if read_as.is_snapshot() { (other, read_as, &foreign) } else { (read_as, other, &own) };
        let sites: Vec<(Behaviour, Location)> = [&own.version_sites[..], &foreign.version_sites].concat();
        let site = |row: Behaviour| sites.iter().position(|site| site.0 == row);

        // The rows that decided something in these two runs are nearly always enough, and far fewer.
        let rows = Behaviour::ALL.iter().copied().filter(|&row| newer.has(row) != older.has(row));
        let (mut met, unmet): (Vec<_>, Vec<_>) =
            rows.partition(|&row| site(row).is_some() || (found.is_slight && SLIGHT.contains(&row)));
        met.sort_by_key(|&row| site(row));
        let mut changes: Vec<Change> = met.into_iter().map(Change::Behaviour).collect();
        changes.extend(newer.features().map(Change::Feature));
        // Failing in another place does not restore a failure.
        let result = |outcome: &Outcome| {
            let echoes = is_in_echoes.then(|| self.observe(outcome).echoes);
            (self.shape_digest(outcome), Run { side: self, outcome }.ending().place, echoes)
        };
        let (wanted, steps) = (result(in_older), own.steps.max(foreign.steps));
        let restores = |undone: &[Change]| {
            result(&self.run_as(model, &found.input, undoing(older, newer, undone), steps, false)) == wanted
        };
        if changes.is_empty() || !restores(&changes) {
            changes.extend(unmet.into_iter().map(Change::Behaviour));
        }
        let needed = if result(&own) == result(&foreign) { Vec::new() } else { smallest_subset(&changes, &restores) };
        // The first shape that differs once all the other causes are undone.
        let first_effect = |change: Change| {
            let others: Vec<Change> = needed.iter().copied().filter(|&other| other != change).collect();
            let run = || self.run_as(model, &found.input, undoing(older, newer, &others), steps, false);
            let alone = (!others.is_empty()).then(|| self.first_difference_of_parts(in_older, &run()));
            let Difference { old, new, .. } = alone.as_ref().unwrap_or(&difference);
            old.place.clone().or(new.place.clone())
        };
        let cause = |&change: &Change| {
            let site = if let Change::Behaviour(row) = change { site(row) } else { None };
            change.cause(older, newer, site.and_then(|at| self.place(sites[at].1)).or_else(|| first_effect(change)))
        };
        let causes = needed.iter().map(cause).collect();
        let input = format!("{} {}", display_path(self.files[model].path()), found.input.label);
        let fails_in = [(read_as, &own), (other, &foreign)]
            .into_iter()
            .find(|(_, outcome)| outcome.failure.is_some())
            .map(|run| run.0);
        let difference = Difference { input: input.trim_end().to_owned(), ..difference };
        VersionDifference { difference: Some(difference), causes, fails_in, ..found.clone() }
    }

    fn first_difference_of_parts(&self, own: &Outcome, foreign: &Outcome) -> Difference {
        let runs = [own, foreign].map(|outcome| Run { side: self, outcome });
        let in_shapes = || difference::shapes(runs, [&self.solids(own)?, &self.solids(foreign)?], None);
        let both_finish = own.failure.is_none() && foreign.failure.is_none();
        let in_shapes = || in_shapes().or_else(|| difference::first(runs[0], runs[1]));
        let in_endings = || Difference::new("it fails in one version", runs[0].ending(), runs[1].ending());
        both_finish.then(in_shapes).flatten().unwrap_or_else(in_endings)
    }
}
