//! One side of a comparison, and what can be seen of a run on it.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

use super::tree::{self, Item};
use crate::eval::{FailureKind, Message, Outcome};
use crate::project::Project;
use crate::stack;
use crate::value::{Operation, Value, View};

/// The files that the old programs see, or those that the new ones do.
pub struct Side {
    pub project: Project,
    data: Mutex<FxHashMap<PathBuf, Option<u128>>>,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Finished,
    Failed,
    /// By a limit, so nothing is known.
    Stopped,
}

/// A run, boiled down so that a whole codebase's runs can be kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Observation {
    pub end: End,
    /// Whether it echoed or made a primitive.
    pub has_output: bool,
    /// A hash of the echoes and the tree, to the last bit of every number.
    pub digest: u128,
}

impl Observation {
    pub const STOPPED: Self = Self { end: End::Stopped, has_output: false, digest: 0 };
}

impl Side {
    pub fn new(project: Project) -> Self {
        Self { project, data: Mutex::default() }
    }

    pub fn normalize<'a>(&self, outcome: &'a Outcome) -> Option<Vec<Item<'a>>> {
        tree::normalize(&outcome.shapes, self.project.limits().tree_size.saturating_mul(4))
    }

    pub fn observe(&self, outcome: &Outcome) -> Observation {
        let end = match outcome.failure.as_ref().map(|failure| failure.kind) {
            None => End::Finished,
            Some(FailureKind::Limit) => return Observation::STOPPED,
            Some(_) => End::Failed,
        };
        let Some(items) = self.normalize(outcome) else { return Observation::STOPPED };
        let (mut hasher, mut bytes, mut has_output) = (Xxh3Default::new(), Vec::new(), false);
        let mut absorb = |bytes: &mut Vec<u8>| {
            hasher.update(&(bytes.len() as u64).to_le_bytes());
            hasher.update(bytes);
            bytes.clear();
        };
        bytes.extend(outcome.failure.iter().map(|failure| failure.kind as u8));
        absorb(&mut bytes);
        for echo in echoes(outcome) {
            has_output = true;
            encode_echo(echo, &mut bytes);
            absorb(&mut bytes);
        }
        absorb(&mut bytes);
        tree::visit(&items, &mut |item, depth| {
            has_output = has_output || item.is_primitive();
            bytes.extend((depth as u64).to_le_bytes());
            self.encode_item(item, &mut bytes);
            absorb(&mut bytes);
        });
        Observation { end, has_output, digest: hasher.digest128() }
    }

    /// Two nodes are the same, children apart, when these bytes are.
    pub fn encode_item(&self, item: &Item<'_>, bytes: &mut Vec<u8>) {
        bytes.extend([u8::from(item.modifiers.highlight), u8::from(item.modifiers.background)]);
        encode_text(item.node.operation.name(), bytes);
        match &item.node.operation {
            Operation::Group => {}
            Operation::Transform(matrix) => matrix.as_flattened().iter().for_each(|&x| encode_number(x, bytes)),
            operation => {
                for (name, value) in operation.arguments().iter().filter(|(name, _)| *name != "timestamp") {
                    encode_text(name, bytes);
                    match value.as_str().filter(|_| *name == "file") {
                        Some(path) => self.encode_data_file(Path::new(path), bytes),
                        None => encode_value(value, bytes),
                    }
                }
            }
        }
    }

    /// A data file counts by its name and contents, since the two sides may keep it in different folders.
    fn encode_data_file(&self, path: &Path, bytes: &mut Vec<u8>) {
        encode_text(&path.file_name().unwrap_or_default().to_string_lossy(), bytes);
        bytes.extend(self.data_digest(path).iter().flat_map(|digest| digest.to_le_bytes()));
    }

    /// `None` where there is no such file.
    pub fn data_digest(&self, path: &Path) -> Option<u128> {
        let files = self.project.files();
        let read = || files.is_file(path).then(|| files.read(path, usize::MAX).ok()).flatten();
        let mut known = self.data.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry(path.to_owned()).or_insert_with(|| read().map(|contents| xxh3_128(&contents)))
    }
}

/// The echoes that count. How many come before endless recursion is cut off says nothing about the program.
pub fn echoes(outcome: &Outcome) -> impl Iterator<Item = &Message> {
    let is_cut_off = outcome.failure.as_ref().is_some_and(|failure| failure.kind == FailureKind::Recursion);
    outcome.echoes().take(if is_cut_off { 0 } else { usize::MAX })
}

/// Two echoes are the same when these bytes are. The text has six digits of each number; the values have all.
pub fn encode_echo(echo: &Message, bytes: &mut Vec<u8>) {
    encode_text(&echo.text, bytes);
    echo.values.iter().for_each(|value| encode_value(value, bytes));
}

fn encode_text(text: &str, bytes: &mut Vec<u8>) {
    bytes.extend((text.len() as u64).to_le_bytes());
    bytes.extend(text.as_bytes());
}

/// The two zeros are equal, and so is every NaN.
fn encode_number(number: f64, bytes: &mut Vec<u8>) {
    bytes.extend(if number.is_nan() { f64::NAN } else { number + 0.0 }.to_le_bytes());
}

fn encode_value(value: &Value, bytes: &mut Vec<u8>) {
    match value.view() {
        View::Undef => bytes.push(b'u'),
        View::Bool(truth) => bytes.push(u8::from(truth)),
        View::Number(number) => {
            bytes.push(b'n');
            encode_number(number, bytes);
        }
        View::Text(text) => {
            bytes.push(b's');
            encode_text(text.as_str(), bytes);
        }
        View::List(items) => {
            bytes.push(b'[');
            stack::descend(|| items.iter().for_each(|item| encode_value(item, bytes)));
            bytes.push(b']');
        }
        View::Range(range) => {
            bytes.push(b'r');
            [range.begin, range.step, range.end].into_iter().for_each(|part| encode_number(part, bytes));
        }
        // No shape holds another kind of value, and an echo's text tells them apart.
        _ => bytes.push(b'?'),
    }
}
