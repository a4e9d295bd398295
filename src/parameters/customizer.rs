//! The values that a model's Customizer comments invite.

use super::annotation::{Annotation, Scalar, numbers_source};
use super::comments::Comments;
use crate::project::File;
use crate::project::imports::top_level;
use crate::source::Span;
use crate::syntax::ast::{Definition, Expr, ExprKind, Name, StmtKind};

/// The Customizer shows a list of up to this many numbers, each with a control of its own.
pub const LONGEST_LIST: usize = 4;

/// A slider of at most this many steps is tried at every stop.
const SHORT_SLIDER: u32 = 8;

/// A variable that a user of the model is invited to change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: Name,
    /// The whole assignment.
    pub span: Span,
    /// Its edge cases other than the default, as OpenSCAD source: each option of a menu, both ends of a
    /// slider and then the stops next to them, or the other state of a checkbox. Free text and plain numbers have none.
    pub values: Vec<String>,
}

/// The top-level variables of `file` that have a literal value, outside the group `[Hidden]`.
///
/// This is all that the Customizer shows, and also a slider or menu that its author wrote where the Customizer misses
/// it: after the first `{`, at the end of an assignment of several lines, or with words after its brackets.
pub fn customizable(file: &File) -> Vec<Parameter> {
    let comments = Comments::of(file);
    let parameters = top_level(&file.statements).into_iter().filter_map(|statement| {
        let StmtKind::Define(definition) = &statement.kind else { return None };
        let line = comments.line(statement.span);
        let texts = [comments.on_line(line), comments.after(statement.span)].into_iter().flatten();
        let annotation =
            texts.filter_map(Annotation::parse_start).find(|found| !matches!(found, Annotation::Scalar(_)));
        if comments.is_hidden(line) || (comments.is_past_first_block(line) && annotation.is_none()) {
            return None;
        }
        let values = edge_cases(definition, annotation.as_ref())?;
        Some(Parameter { name: definition.name.name, span: statement.span, values })
    });
    parameters.collect()
}

/// The ends of a slider, then the stops next to them: code that guards against the lowest count often goes wrong at
/// the next.
fn slider_stops(annotation: &Annotation) -> Option<Vec<f64>> {
    let (min, step, max) = annotation.slider()?;
    let min = min.unwrap_or(0.0);
    let is_short = (max - min) / step <= f64::from(SHORT_SLIDER);
    let middle = (3..SHORT_SLIDER).filter(|_| is_short).map(|count| min + f64::from(count) * step);
    let inner =
        [min + step, min + 2.0 * step, max - step].into_iter().chain(middle).filter(|&stop| min < stop && stop < max);
    Some([min, max].into_iter().chain(inner).collect())
}

/// `None` where the default is not a literal.
fn edge_cases(definition: &Definition, annotation: Option<&Annotation>) -> Option<Vec<String>> {
    let options = annotation.and_then(Annotation::menu).unwrap_or_default().iter().map(|item| &item.value);
    let stops = annotation.and_then(slider_stops).unwrap_or_default();
    let (default, candidates): (String, Vec<String>) = match &definition.value.bare().kind {
        ExprKind::Bool(truth) => (truth.to_string(), vec![(!truth).to_string()]),
        ExprKind::String(text) => (
            Scalar::Text(text.to_string()).source(),
            options.map(|option| Scalar::Text(option.text()).source()).collect(),
        ),
        ExprKind::List(items) => {
            let default: Vec<f64> = items.iter().map(Expr::literal_number).collect::<Option<_>>()?;
            let ends = || stops.iter().take(2);
            let together = ends().map(|&end| vec![end; items.len()]);
            let controls = ends().flat_map(|&end| (0..items.len().min(LONGEST_LIST)).map(move |at| (at, end)));
            let singly = controls.map(|(at, end)| {
                let mut changed = default.clone();
                changed[at] = end;
                changed
            });
            (numbers_source(&default), together.chain(singly).map(|list| numbers_source(&list)).collect())
        }
        _ => {
            let stops = stops.into_iter().map(|stop| Scalar::Number(stop).source());
            let options = options.filter(|option| matches!(option, Scalar::Number(_))).map(Scalar::source);
            (Scalar::Number(definition.value.literal_number()?).source(), stops.chain(options).collect())
        }
    };
    let mut values = Vec::new();
    for candidate in candidates {
        if candidate != default && !values.contains(&candidate) {
            values.push(candidate);
        }
    }
    Some(values)
}
