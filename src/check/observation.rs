//! What counts as the result of a run, reduced to hashes so that a whole codebase's runs can be kept.

use std::path::Path;

use xxhash_rust::xxh3::Xxh3Default;

use super::side::Side;
use super::tree::{self, Item};
use crate::eval::{FailureKind, Message, Outcome};
use crate::stack;
use crate::value::{Operation, Value, View};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completion {
    Finished,
    Failed(FailureKind),
    /// By a limit, so nothing is known.
    Stopped,
}

/// Two runs behave the same when these are equal. The hashes cover the last bit of every number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Observation {
    pub completion: Completion,
    /// Whether it echoed or made a primitive.
    pub has_output: bool,
    pub echoes: u128,
    pub shapes: u128,
    pub fonts: u128,
}

impl Observation {
    pub const STOPPED: Self =
        Self { completion: Completion::Stopped, has_output: false, echoes: 0, shapes: 0, fonts: 0 };

    pub fn is_finished(&self) -> bool {
        self.completion == Completion::Finished
    }

    pub fn is_stopped(&self) -> bool {
        self.completion == Completion::Stopped
    }
}

/// Hashes a sequence of records, and feeds the hasher in large pieces, which it takes fastest.
#[derive(Default)]
struct RecordHasher {
    hasher: Option<Box<Xxh3Default>>,
    bytes: Vec<u8>,
}

impl RecordHasher {
    const PIECE: usize = 16 << 10;

    fn add(&mut self, encode: impl FnOnce(&mut Vec<u8>)) {
        let start = self.bytes.len();
        encode(&mut self.bytes);
        let length = (self.bytes.len() - start) as u64;
        self.bytes.extend_from_slice(&length.to_le_bytes());
        if self.bytes.len() >= Self::PIECE {
            self.hasher.get_or_insert_default().update(&self.bytes);
            self.bytes.clear();
        }
    }

    fn finish(self) -> u128 {
        let Some(mut hasher) = self.hasher else { return xxhash_rust::xxh3::xxh3_128(&self.bytes) };
        hasher.update(&self.bytes);
        hasher.digest128()
    }
}

impl Side {
    pub(super) fn observe(&self, outcome: &Outcome) -> Observation {
        let completion = match outcome.failure.as_ref().map(|failure| failure.kind) {
            None => Completion::Finished,
            Some(FailureKind::Limit) => return Observation::STOPPED,
            Some(kind) => Completion::Failed(kind),
        };
        let Some(items) = self.normalize(outcome) else { return Observation::STOPPED };
        let (mut echoed, mut fonts) = (RecordHasher::default(), RecordHasher::default());
        echoes(outcome).for_each(|echo| echoed.add(|bytes| encode_echo(echo, bytes)));
        self.fonts(outcome).iter().for_each(|(digest, _)| fonts.add(|bytes| bytes.extend(digest.to_le_bytes())));
        let has_output = echoes(outcome).next().is_some() || tree::has_primitive(&items);
        let shapes = self.tree_digest(&items);
        Observation { completion, has_output, echoes: echoed.finish(), shapes, fonts: fonts.finish() }
    }

    pub(super) fn tree_digest(&self, items: &[Item<'_>]) -> u128 {
        let mut hasher = RecordHasher::default();
        tree::visit(items, &mut |item, depth| {
            hasher.add(|bytes| {
                bytes.extend_from_slice(&(depth as u64).to_le_bytes());
                self.encode_item(item, bytes);
            });
        });
        hasher.finish()
    }

    /// The fonts that a run loaded, in the order of their hashes. `text` finds a font by the name inside the file, so
    /// neither its path nor its position matters.
    pub(super) fn fonts<'a>(&self, outcome: &'a Outcome) -> Vec<(u128, &'a Path)> {
        let digest = |path: &'a Path| Some((self.file_digest(path)?, path));
        let mut fonts: Vec<_> = outcome.fonts.iter().filter_map(|path| digest(path)).collect();
        fonts.sort_unstable();
        fonts.dedup_by_key(|(digest, _)| *digest);
        fonts
    }

    /// Two nodes are the same, children apart, when these bytes are.
    pub(super) fn encode_item(&self, item: &Item<'_>, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&[u8::from(item.modifiers.highlight), u8::from(item.modifiers.background)]);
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
        bytes.extend(self.file_digest(path).iter().flat_map(|digest| digest.to_le_bytes()));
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
    bytes.extend_from_slice(&(text.len() as u64).to_le_bytes());
    bytes.extend_from_slice(text.as_bytes());
}

/// The two zeros are equal, and so is every NaN.
fn encode_number(number: f64, bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(&if number.is_nan() { f64::NAN } else { number + 0.0 }.to_le_bytes());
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
        View::Record(record) => {
            bytes.push(b'{');
            stack::descend(|| record.fields().iter().for_each(|(_, field)| encode_value(field, bytes)));
            bytes.push(b'}');
        }
        // No shape holds another kind of value, and an echo's text tells them apart.
        _ => bytes.push(b'?'),
    }
}

/// By the rules of [`encode_echo`], for one value.
pub fn are_equal(a: &Value, b: &Value) -> bool {
    let mut bytes = [Vec::new(), Vec::new()];
    encode_value(a, &mut bytes[0]);
    encode_value(b, &mut bytes[1]);
    bytes[0] == bytes[1]
}
