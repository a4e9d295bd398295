//! `textmetrics` and `fontmetrics`.

use super::function;
use super::objects::new_object;
use crate::builtins::fonts::{self, FontMetrics};
use crate::builtins::shapes::{TEXT_PARAMETERS, lettering};
use crate::builtins::{BuiltinFunction, Host};
use crate::value::operation::TextShape;
use crate::value::{Eval, Value};
use crate::version::Requirement::Enables;
use crate::version::{Behaviour, Feature};

pub const TABLE: &[BuiltinFunction] = &[
    function("textmetrics", text_metrics).taking(TEXT_PARAMETERS).needing(Enables(Feature::TextMetrics)),
    function("fontmetrics", font_metrics).taking(&["size", "font", "em"]).needing(Enables(Feature::TextMetrics)),
];

/// `args` has a value for each of [`TEXT_PARAMETERS`], of which `em` is the last.
fn read(host: &mut dyn Host, caller: &str, args: &mut [Value]) -> TextShape {
    if let Some(em) = args.last_mut().filter(|em| !em.is_undef() && !host.depends_on_behaviour(Behaviour::TextEm)) {
        *em = Value::UNDEF;
        host.warn("variable \"em\" not specified as parameter".to_owned());
    }
    lettering(host, caller, args)
}

fn text_metrics(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let text = read(host, "textmetrics", args);
    host.check_size(text.text.len())?;
    let extent = fonts::with_font(host, &text.font, |font| font.measure(&text))?;
    let [x, y] = match extent.ink {
        Some([left, _, right, _]) if text.is_vertical() => [
            shift(host, "halign", &text.halign, &[("center", 0.0), ("left", left), ("right", right)]),
            shift(
                host,
                "valign",
                &text.valign,
                &[("top", 0.0), ("center", extent.advance[1] / 2.0), ("bottom", extent.advance[1])],
            ),
        ],
        Some(_) => {
            let ([ascent, descent], width) = (extent.heights, extent.advance[0]);
            let levels = [
                ("baseline", 0.0),
                ("top", ascent),
                ("center", (ascent - descent) / 2.0 + descent),
                ("bottom", descent),
            ];
            [
                shift(host, "halign", &text.halign, &[("left", 0.0), ("center", width / 2.0), ("right", width)]),
                shift(host, "valign", &text.valign, &levels),
            ]
        }
        None => [0.0; 2],
    };
    let [left, bottom, right, top] = extent.ink.unwrap_or_default();
    let pair = |pair: [f64; 2]| Value::from_iter(pair.map(|part| part * text.size));
    let entries = [
        ("position", pair([x + left, y + bottom])),
        ("size", pair([right - left, top - bottom])),
        ("ascent", (extent.heights[0] * text.size).into()),
        ("descent", (extent.heights[1] * text.size).into()),
        ("offset", pair([x, y])),
        ("advance", pair(extent.advance)),
    ];
    Ok(new_object(host, entries))
}

/// The move that puts the `chosen` one of `anchors` at the origin. By default the text does not move.
fn shift(host: &mut dyn Host, parameter: &str, chosen: &Option<String>, anchors: &[(&str, f64)]) -> f64 {
    let Some(chosen) = chosen else { return 0.0 };
    let found = anchors.iter().find(|(name, _)| name == chosen);
    if found.is_none() {
        let names: Vec<String> = anchors.iter().map(|(name, _)| format!("\"{name}\"")).collect();
        host.warn(format!("Unknown value for the {parameter} parameter (use {}): '{chosen}'", names.join(", ")));
    }
    found.map_or(0.0, |(_, place)| -place)
}

fn font_metrics(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let given = |name: &&str| ["size", "font", "em"].iter().position(|own| own == name).map(|at| args[at].clone());
    let mut all: Vec<Value> = TEXT_PARAMETERS.iter().map(|name| given(name).unwrap_or_default()).collect();
    let TextShape { size, font, .. } = read(host, "fontmetrics", &mut all);
    let FontMetrics { nominal, max, interline, family, style } = fonts::with_font(host, &font, |font| font.metrics())?;
    let [nominal, max] = [nominal, max].map(|[ascent, descent]| {
        new_object(host, [("ascent", (ascent * size).into()), ("descent", (descent * size).into())])
    });
    let font = new_object(host, [("family", Value::text(family)), ("style", Value::text(style))]);
    Ok(new_object(host, [("nominal", nominal), ("max", max), ("interline", (interline * size).into()), ("font", font)]))
}
