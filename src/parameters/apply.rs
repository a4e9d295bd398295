//! What a parameter set does to a model. OpenSCAD 2021.01 goes by the type of each default, and snapshots by the
//! control that the Customizer shows for it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::annotation::{Annotation, Scalar, numbers_source, parse_number};
use super::comments::Comments;
use super::customizer::LONGEST_LIST;
use super::sets::ParameterSet;
use super::value_type::ValueType;
use crate::project::imports::splice_once;
use crate::project::{File, Project};
use crate::source::FileId;
use crate::syntax::ast::{Definition, Expr, ExprKind, StmtKind};
use crate::version::{Behaviour, Version};

const NO_SUCH_VARIABLE: &str = "the model has no such variable";
const NOT_SHOWN: &str = "the Customizer does not show the variable";
const WRONG_TYPE: &str = "its value is not of the type of the variable's default";

/// The assignments that a set makes in one model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AppliedSet {
    /// Each variable that is set, with its value as OpenSCAD source.
    pub values: Vec<(String, String)>,
    /// Each name that has no effect, with the reason.
    pub ignored: Vec<(String, &'static str)>,
    /// The names among `values` that were cut to the bounds of their slider or text field.
    pub clamped: Vec<String>,
}

impl AppliedSet {
    /// The text for [`super::parse_override`].
    pub fn assignments(&self) -> String {
        self.values.iter().map(|(name, value)| format!("{name} = {value};")).collect::<Vec<_>>().join(" ")
    }
}

/// A value as OpenSCAD source, and whether it had to be cut to fit.
type Accepted = (String, bool);

impl ParameterSet {
    /// Reads the values against a model and its `-D` assignments.
    pub fn apply_to(&self, project: &Project, root: &Arc<File>, defines: &[Arc<File>], version: Version) -> AppliedSet {
        let mut definitions = Vec::new();
        splice_once(project, &[std::slice::from_ref(root), defines].concat(), |statement, file| {
            if let StmtKind::Define(definition) = &statement.kind {
                definitions.push((definition.clone(), file.id));
            }
        });
        if !version.has(Behaviour::ValidatedParameterSets) {
            return self.apply_by_type(definitions.iter().map(|(definition, _)| &**definition));
        }
        let comments = Comments::of(root);
        // OpenSCAD appends `-D` to the model's text.
        let line_of = |definition: &Definition, file: FileId| match file == root.id {
            true => Some(comments.line(definition.name.span)),
            false => defines.iter().any(|define| define.id == file).then_some(usize::MAX),
        };
        let last_values: FxHashMap<&str, &str> = self.values.iter().map(|(name, saved)| (&**name, &**saved)).collect();
        let mut set = AppliedSet::default();
        for (name, saved) in self.values.iter().filter(|(name, saved)| std::ptr::eq(last_values[&**name], &**saved)) {
            let definition = definitions.iter().rfind(|(definition, _)| definition.name.name == name.as_str());
            let accepted = definition.ok_or(NO_SUCH_VARIABLE).and_then(|(definition, file)| {
                let is_shown = |line: &usize| !comments.is_hidden(*line) && !comments.is_past_first_block(*line);
                let line = line_of(definition, *file).ok_or(NOT_SHOWN)?;
                if !is_shown(&line) {
                    return Err(if *file == root.id { NOT_SHOWN } else { "it is overridden by -D" });
                }
                parse_for_control(&definition.value, comments.on_line(line).and_then(Annotation::parse), saved)
            });
            match accepted {
                Ok((value, is_clamped)) => {
                    set.values.push((name.clone(), value));
                    set.clamped.extend(is_clamped.then(|| name.clone()));
                }
                Err(cause) => set.ignored.push((name.clone(), cause)),
            }
        }
        set
    }

    /// Reads the values against a model's top-level definitions, as OpenSCAD 2021.01 does.
    fn apply_by_type<'a>(&self, definitions: impl Iterator<Item = &'a Definition>) -> AppliedSet {
        // A variable has the place of its first assignment, and the value of its last.
        let mut variables = FxHashMap::default();
        for (place, definition) in definitions.enumerate() {
            variables.entry(definition.name.name.as_str()).or_insert((place, definition)).1 = definition;
        }
        let mut saved: Vec<_> = self.values.iter().map(|saved| (variables.get(saved.0.as_str()), saved)).collect();
        saved.sort_by_key(|(variable, _)| variable.map(|(place, _)| place));
        let (mut set, mut has_stopped) = (AppliedSet::default(), false);
        for (variable, (name, saved)) in saved {
            let value_type = variable.map(|(_, definition)| ValueType::of(&definition.value));
            let value = match value_type {
                None => Err(NO_SUCH_VARIABLE),
                _ if has_stopped => Err("OpenSCAD 2021.01 stops at a flag that is not true, false, 1 or 0"),
                Some(None) => Err("the variable's default is not a constant"),
                Some(Some(value_type)) => parse_for_type(value_type, saved).ok_or(WRONG_TYPE),
            };
            has_stopped |= value.is_err() && value_type == Some(Some(ValueType::Bool));
            match value {
                Ok(value) => {
                    set.values.retain(|(earlier, _)| earlier != name);
                    set.values.push((name.clone(), value));
                }
                Err(cause) => set.ignored.push((name.clone(), cause)),
            }
        }
        set
    }
}

fn parse_flag(saved: &str) -> Option<bool> {
    match saved.trim().parse::<i64>() {
        Ok(number) => matches!(number, 0 | 1).then_some(number == 1),
        Err(_) => saved.trim().parse().ok(),
    }
}

fn parse_for_type(value_type: ValueType, saved: &str) -> Option<String> {
    match (value_type, Annotation::parse(saved)) {
        (ValueType::Text, _) => Some(Scalar::Text(saved.to_owned()).source()),
        (ValueType::Bool, _) => parse_flag(saved).map(|flag| flag.to_string()),
        (ValueType::Number, Some(value @ Annotation::Scalar(Scalar::Number(_))))
        | (ValueType::List, Some(value @ Annotation::List(_)))
        | (ValueType::Range, Some(value @ Annotation::Range { .. })) => Some(value.source()),
        _ => None,
    }
}

fn parse_for_control(default: &Expr, annotation: Option<Annotation>, saved: &str) -> Result<Accepted, &'static str> {
    let default = match &default.bare().kind {
        ExprKind::Bool(_) => return parse_flag(saved).map(|flag| (flag.to_string(), false)).ok_or(WRONG_TYPE),
        ExprKind::List(items) => {
            let defaults: Option<Vec<f64>> = items.iter().map(Expr::literal_number).collect();
            let defaults = defaults.filter(|list| (1..=LONGEST_LIST).contains(&list.len())).ok_or(NOT_SHOWN)?;
            let saved = parse_numbers(saved).filter(|list| list.len() == defaults.len()).ok_or(WRONG_TYPE)?;
            let kept: Vec<f64> = saved.iter().map(|&number| clamp(number, annotation.as_ref(), &defaults)).collect();
            return Ok((numbers_source(&kept), kept != saved));
        }
        ExprKind::String(text) => Scalar::Text(text.to_string()),
        _ => Scalar::Number(default.literal_number().ok_or(NOT_SHOWN)?),
    };
    let number = parse_number(saved.trim());
    if let Some(menu) = annotation.as_ref().and_then(Annotation::menu) {
        let is_saved = |option: &&Scalar| match option {
            Scalar::Number(option) => Some(*option) == number,
            Scalar::Text(option) => option == saved,
        };
        let is_listed = menu.iter().any(|item| item.value == default);
        let mut options = (!is_listed).then_some(&default).into_iter().chain(menu.iter().map(|item| &item.value));
        return options.find(is_saved).map(|option| (option.source(), false)).ok_or("its value is not in the menu");
    }
    match (default, &annotation) {
        (Scalar::Number(default), _) => {
            let number = number.ok_or(WRONG_TYPE)?;
            let kept = clamp(number, annotation.as_ref(), &[default]);
            Ok((Scalar::Number(kept).source(), kept != number))
        }
        (_, Some(Annotation::Scalar(Scalar::Number(most)))) => {
            let kept = &saved[..saved.floor_char_boundary(*most as usize)];
            Ok((Scalar::Text(kept.to_owned()).source(), kept != saved))
        }
        _ => Ok((Scalar::Text(saved.to_owned()).source(), false)),
    }
}

fn parse_numbers(saved: &str) -> Option<Vec<f64>> {
    saved.replace(' ', "").strip_prefix('[')?.strip_suffix(']')?.split(',').map(parse_number).collect()
}

/// Clamps to the slider's range, which is first widened to include the defaults.
fn clamp(number: f64, annotation: Option<&Annotation>, defaults: &[f64]) -> f64 {
    let Some((min, _, max)) = annotation.and_then(Annotation::slider) else { return number };
    let min = defaults.iter().copied().fold(min.unwrap_or(f64::NEG_INFINITY), f64::min);
    number.max(min).min(defaults.iter().copied().fold(max, f64::max))
}
