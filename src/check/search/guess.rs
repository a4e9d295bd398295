//! Plausible values for a parameter, from its name and from how the body uses it.

use rustc_hash::FxHashMap;

use super::samples::{Samples, constant};
use crate::syntax::ast::{Args, BinaryOp, Expr, ExprKind, Name, StmtKind, UnaryOp};
use crate::syntax::walk::Part;

/// Stands for a function literal, which the two languages spell differently.
pub const FUNCTION: &str = "function(a = 1, b = 2) a";

const NUMBERS: &[&str] = &["12", "7", "20", "9.5", "16"];
const SMALL: &[&str] = &["2", "1.5", "1", "3"];
const COUNTS: &[&str] = &["3", "4", "5", "6"];
const INDICES: &[&str] = &["1", "2"];
const ANGLES: &[&str] = &["30", "45", "20"];
const FRACTIONS: &[&str] = &["0.25", "0.5", "0.1"];
const FLAGS: &[&str] = &["true", "false"];
const TEXTS: &[&str] = &["\"abc\"", "\"b\"", "\"12 cd\""];
const VECTORS: &[&str] = &["[10, 14, 6]", "[3, 8, 5]", "[7, 2, 9]", "[4, 1, 2]"];
const PAIRS: &[&str] = &["[10, 14]", "[3, 8]", "[7, 2]", "[4, 1]"];
const PATHS: &[&str] = &["[[0, 0], [20, 0], [24, 16], [2, 12]]", "[[5, 3], [30, 5], [26, 22], [8, 18]]"];
const SPACE_PATHS: &[&str] =
    &["[[4, 1, 0], [20, 3, 2], [24, 16, 7]]", "[[5, 3, 1], [30, 5, 4], [26, 22, 9], [8, 18, 12]]"];
const LINES: &[&str] = &["[[0, 1], [10, 4]]", "[[2, 8], [7, -3]]", "[[0, 1, 2], [10, 4, 6]]"];
const MATRICES: &[&str] = &[
    "[[2, 1, 0], [1, 3, 1], [0, 1, 4]]",
    "[[1, 0, 0, 5], [0, 1, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1]]",
    "[[2, 1], [1, 3]]",
];
const NESTED: &[&str] = &[
    "[[[0, 0], [20, 0], [24, 16], [2, 12]]]",
    "[[[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]], [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]]]",
    "[[[0, 0, 0], [9, 0, 1], [18, 0, 0]], [[0, 9, 2], [9, 9, 5], [18, 9, 2]], [[0, 18, 0], [9, 18, 1], [18, 18, 0]]]",
];

const LONGEST_RECORD: usize = 100;

type Families = &'static [&'static [&'static str]];

/// What is tried for any parameter when better guesses have failed.
const ANYTHING: Families = &[NUMBERS, COUNTS, VECTORS, PATHS, PAIRS, SPACE_PATHS, FRACTIONS, TEXTS, NESTED, FLAGS];

/// Words of parameter names, with the values that they suggest.
const WORDS: &[(&str, Families)] = &[
    ("n num count teeth steps sides segs segments rows cols columns copies order degree depth levels", &[COUNTS]),
    ("i j k idx index ind start from first pos", &[INDICES, VECTORS]),
    ("ang angle angles theta phi twist spin rot rotation", &[ANGLES, VECTORS]),
    ("u t ratio frac fraction tol tolerance eps epsilon slop clearance backlash", &[FRACTIONS]),
    ("wall thick thickness gap rounding chamfer fillet pitch id ir inner offset scale mod delta", &[SMALL]),
    ("r d h l w x y z rad radius diam diameter od or height length len width dist spacing", &[NUMBERS]),
    ("center centre closed flip reverse is has use show enable internal", &[FLAGS]),
    ("s str string text txt name label char chars sep prefix suffix pattern", &[TEXTS, NUMBERS]),
    ("size dim dims dimensions", &[NUMBERS, VECTORS, PAIRS]),
    ("v vec vector p pt point cp dir normal axis position list lst arr array values vals items", &[VECTORS, PAIRS]),
    ("path poly polygon points pts curve bez bezier profile shape verts vertices outline", &[PATHS, SPACE_PATHS]),
    ("line seg segment ray edge", &[LINES]),
    ("m mat matrix transform table", &[MATRICES, PATHS]),
    ("region regions paths polys mesh patch profiles", &[NESTED]),
    ("f fn func function callback", &[&[FUNCTION], NUMBERS]),
];

/// What a body shows about one of its variables.
#[derive(Default)]
pub struct Usage {
    /// 1 for a list, 2 for a list of lists.
    depth: usize,
    /// The items that it needs for its highest literal index.
    length: usize,
    is_called: bool,
    is_condition: bool,
    is_count: bool,
    /// The constants that it is compared with.
    pub options: Vec<String>,
}

fn name(expr: &Expr) -> Option<Name> {
    if let ExprKind::Name(name) = &expr.bare().kind { Some(name.name) } else { None }
}

/// How a body uses each name in it.
pub fn usages(body: Part<'_>) -> FxHashMap<Name, Usage> {
    let mut found: FxHashMap<Name, Usage> = FxHashMap::default();
    let mut note = |expr: &Expr, change: &dyn Fn(&mut Usage)| {
        name(expr).into_iter().for_each(|name| change(found.entry(name).or_default()));
    };
    let deep = |depth: usize| move |usage: &mut Usage| usage.depth = usage.depth.max(depth);
    let values = |args: &'_ Args| {
        args.items.iter().filter_map(|arg| name(&arg.value).map(|_| arg.value.clone())).collect::<Vec<_>>()
    };
    body.walk(&mut |part| {
        match part {
            Part::Stmt(statement) => match &statement.kind {
                StmtKind::If(branch) => note(&branch.condition, &|usage| usage.is_condition = true),
                StmtKind::Call(call) if call.name.name == "for" => {
                    values(&call.args).iter().for_each(|x| note(x, &deep(1)))
                }
                _ => {}
            },
            Part::Expr(expr) => match &expr.kind {
                ExprKind::Index(target, indices) if name(target).is_some() => {
                    note(target, &deep(1));
                    if let [Expr { kind: ExprKind::Number(index), .. }] = indices[..] {
                        note(target, &|usage| {
                            usage.length = usage.length.max((index as usize).min(LONGEST_RECORD) + 1)
                        });
                    }
                }
                ExprKind::Index(target, _) | ExprKind::Member(target, _) => match &target.kind {
                    ExprKind::Index(outer, _) => note(outer, &deep(2)),
                    _ => note(target, &deep(1)),
                },
                ExprKind::For(args, _) => values(args).iter().for_each(|x| note(x, &deep(1))),
                ExprKind::Call(callee, args) => {
                    note(callee, &|usage| usage.is_called = true);
                    if name(callee).is_some_and(|name| matches!(&*name, "len" | "norm" | "cross" | "concat")) {
                        values(args).iter().for_each(|x| note(x, &deep(1)));
                    }
                }
                ExprKind::Ternary(test, ..) | ExprKind::If(test, ..) | ExprKind::Unary(UnaryOp::Not, test) => {
                    note(test, &|usage| usage.is_condition = true);
                }
                ExprKind::OldRange(range) => match &range.end.kind {
                    ExprKind::Binary(_, count, _) => note(count, &|usage| usage.is_count = true),
                    _ => note(&range.end, &|usage| usage.is_count = true),
                },
                ExprKind::Binary(BinaryOp::Equal, variable, other) => {
                    if let Some(option) = constant(other, false).filter(|text| !matches!(&**text, "undef" | "[]")) {
                        note(variable, &|usage| {
                            usage.options.extend((!usage.options.contains(&option)).then(|| option.clone()))
                        });
                    }
                }
                _ => {}
            },
        }
        true
    });
    found
}

/// Values for the parameter at `position`, the likeliest first. Neighbouring parameters get unequal ones.
pub fn likely(parameter: Name, position: usize, usage: Option<&Usage>, samples: &Samples) -> Vec<String> {
    let lower = parameter.to_lowercase();
    let words: Vec<&str> = lower.split(|c: char| !c.is_ascii_alphabetic()).filter(|word| !word.is_empty()).collect();
    let suggested = |word: &&str| WORDS.iter().find(|(known, _)| known.split(' ').any(|known| known == *word));
    let mut families = words.iter().rev().find_map(suggested).map_or(Vec::new(), |(_, families)| families.to_vec());
    let mut values = Vec::new();
    if let Some(usage) = usage {
        values.extend(usage.options.iter().filter(|option| option.starts_with('"')).take(2).cloned());
        // A list that is read far along is a record of measurements.
        values.extend((usage.length > 3).then(|| format!("{:?}", (2..usage.length + 2).collect::<Vec<usize>>())));
        let fits = |family: &&[&str]| family[0].bytes().take_while(|&byte| byte == b'[').count() >= usage.depth;
        let by_use: Families = match usage {
            Usage { depth: 2, .. } => &[PATHS, SPACE_PATHS, NESTED],
            Usage { depth: 1, .. } => &[VECTORS, PATHS],
            Usage { is_count: true, .. } => &[COUNTS],
            Usage { is_called: true, .. } => &[&[FUNCTION]],
            Usage { is_condition: true, .. } => &[FLAGS],
            _ => &[],
        };
        let (fitting, others): (Vec<_>, Vec<_>) = families.into_iter().partition(fits);
        families = [&fitting, by_use, &others].concat();
    }
    let pick = |family: &&[&str]| family[position % family.len()].to_owned();
    values.extend(families.first().map(pick));
    values.extend(samples.values(parameter).iter().take(2).cloned());
    values.extend(families.iter().skip(1).map(pick));
    values.push(pick(&NUMBERS));
    values
}

pub fn anything(random: &mut fastrand::Rng) -> String {
    let family = ANYTHING[random.usize(..ANYTHING.len())];
    family[random.usize(..family.len())].to_owned()
}
