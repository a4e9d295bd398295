//! The small language of the Customizer's comments. OpenSCAD 2021.01 also reads saved values in it.

use std::iter::Peekable;
use std::str::CharIndices;
use std::sync::LazyLock;

use regex::Regex;

use crate::number;
use crate::shape::push_quoted;

static NUMBER: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$").ok());

#[derive(Clone, Debug, PartialEq)]
pub enum Scalar {
    Number(f64),
    Text(String),
}

impl Scalar {
    /// As OpenSCAD source.
    pub fn source(&self) -> String {
        let mut source = String::new();
        match self {
            Self::Number(value) => number::push_exact(&mut source, *value),
            Self::Text(text) => push_quoted(&mut source, text),
        }
        source
    }

    /// As the Customizer shows it, which for a number is with six digits.
    pub fn text(&self) -> String {
        let mut text = String::new();
        match self {
            Self::Number(value) => number::push_stream(&mut text, *value),
            Self::Text(words) => text.push_str(words),
        }
        text
    }
}

/// `value`, or `value:label`.
#[derive(Clone, Debug, PartialEq)]
pub struct MenuItem {
    pub value: Scalar,
    pub label: Option<Scalar>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Annotation {
    /// A number gives the step for a numeric parameter, or the most bytes for a text. Words are ignored.
    Scalar(Scalar),
    /// `[min:max]` or `[min:step:max]`.
    Range { min: f64, step: Option<f64>, max: f64 },
    /// A menu, or `[max]`. There are no brackets within brackets.
    List(Vec<MenuItem>),
}

impl Annotation {
    /// Reads the text after `//` as OpenSCAD does, which ignores the whole comment if anything follows the `]`.
    pub fn parse(text: &str) -> Option<Self> {
        Self::of_tokens(&tokens(text))
    }

    /// Reads a comment such as `[0:8] mm` as its author meant it, although the Customizer does not.
    pub fn parse_start(text: &str) -> Option<Self> {
        let tokens = tokens(text);
        Self::of_tokens(tokens.split_inclusive(|token| *token == Token::Sign(']')).next()?)
    }

    fn of_tokens(tokens: &[Token]) -> Option<Self> {
        let [Token::Sign('['), inside @ .., Token::Sign(']')] = tokens else { return phrase(tokens).map(Self::Scalar) };
        let parts = |item: &[Token]| item.split(|token| *token == Token::Sign(':')).map(phrase).collect();
        let items: Vec<Vec<Scalar>> =
            inside.split(|token| *token == Token::Sign(',')).map(parts).collect::<Option<_>>()?;
        let menu_item = |parts: &Vec<Scalar>| {
            (parts.len() <= 2).then(|| MenuItem { value: parts[0].clone(), label: parts.get(1).cloned() })
        };
        match (items.len(), &items[0][..]) {
            (1, &[Scalar::Number(min), Scalar::Number(max)]) => Some(Self::Range { min, step: None, max }),
            (1, &[Scalar::Number(min), Scalar::Number(step), Scalar::Number(max)]) => {
                Some(Self::Range { min, step: Some(step), max })
            }
            _ => items.iter().map(menu_item).collect::<Option<_>>().map(Self::List),
        }
    }

    /// The least value, if it has one, the step and the greatest value of a slider.
    pub fn slider(&self) -> Option<(Option<f64>, f64, f64)> {
        match self {
            Self::Range { min, step, max } => Some((Some(*min), step.unwrap_or(1.0), *max)),
            Self::List(items) => match items[..] {
                [MenuItem { value: Scalar::Number(max), label: None }] => Some((None, 1.0, max)),
                _ => None,
            },
            Self::Scalar(_) => None,
        }
    }

    pub fn menu(&self) -> Option<&[MenuItem]> {
        match self {
            Self::List(items) if self.slider().is_none() => Some(items),
            _ => None,
        }
    }

    /// As OpenSCAD source. A labelled item is a list of two.
    pub fn source(&self) -> String {
        let item = |item: &MenuItem| match &item.label {
            Some(label) => format!("[{}, {}]", item.value.source(), label.source()),
            None => item.value.source(),
        };
        match self {
            Self::Scalar(scalar) => scalar.source(),
            Self::Range { min, step, max } => {
                let parts = [Some(*min), *step, Some(*max)].into_iter().flatten();
                format!("[{}]", parts.map(|part| Scalar::Number(part).source()).collect::<Vec<_>>().join(":"))
            }
            Self::List(items) => format!("[{}]", items.iter().map(item).collect::<Vec<_>>().join(", ")),
        }
    }
}

/// A list of numbers as OpenSCAD source.
pub fn numbers_source(numbers: &[f64]) -> String {
    format!("[{}]", numbers.iter().map(|&number| Scalar::Number(number).source()).collect::<Vec<_>>().join(", "))
}

/// A decimal number. Rust would also take `inf` and `nan`.
pub fn parse_number(text: &str) -> Option<f64> {
    NUMBER.as_ref()?.is_match(text).then(|| text.parse().ok()).flatten().filter(|number: &f64| number.is_finite())
}

#[derive(Debug, PartialEq)]
enum Token {
    Sign(char),
    Scalar(Scalar),
}

/// Parentheses are dropped like spaces.
fn tokens(text: &str) -> Vec<Token> {
    let is_skipped = |letter: char| " \t\r\n()".contains(letter);
    let (mut tokens, mut letters) = (Vec::new(), text.char_indices().peekable());
    while let Some((start, letter)) = letters.next() {
        match letter {
            '[' | ']' | ',' | ':' => tokens.push(Token::Sign(letter)),
            '"' => tokens.push(Token::Scalar(Scalar::Text(rest_of_string(&mut letters)))),
            _ if is_skipped(letter) => {}
            _ => {
                while letters.next_if(|&(_, next)| !is_skipped(next) && !"[],:\"".contains(next)).is_some() {}
                let word = &text[start..letters.peek().map_or(text.len(), |&(end, _)| end)];
                tokens
                    .push(Token::Scalar(parse_number(word).map_or_else(|| Scalar::Text(word.into()), Scalar::Number)));
            }
        }
    }
    tokens
}

fn rest_of_string(letters: &mut Peekable<CharIndices<'_>>) -> String {
    let mut text = String::new();
    while let Some((_, letter)) = letters.next() {
        match letter {
            '"' => break,
            '\\' => text.extend(letters.next().map(|(_, escaped)| match escaped {
                'n' => '\n',
                't' => '\t',
                'r' => '\r',
                other => other,
            })),
            _ => text.push(letter),
        }
    }
    text
}

/// One number, or words and numbers, which are joined by single spaces. `None` for several numbers with no word.
fn phrase(tokens: &[Token]) -> Option<Scalar> {
    let scalars = tokens.iter().map(|token| if let Token::Scalar(scalar) = token { Some(scalar) } else { None });
    match scalars.collect::<Option<Vec<_>>>()?[..] {
        [only] => Some(only.clone()),
        ref several => {
            let joined = several.iter().map(|scalar| scalar.text()).collect::<Vec<_>>().join(" ");
            several.iter().any(|scalar| matches!(scalar, Scalar::Text(_))).then_some(Scalar::Text(joined))
        }
    }
}
