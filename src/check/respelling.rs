//! An echo can show the name of a definition, through `parent_module` or the text of a function. If the definition
//! was renamed, the echo may change with it, and that is intended.

use super::difference::Run;
use super::observation::{Observation, echoes};
use crate::eval::Message;
use crate::stack;
use crate::syntax::ast::Name;
use crate::value::{Value, View};

/// Whether two runs are the same once each pair of `renames` counts as one name in their echoes.
pub fn is_only_difference(renames: &[(Name, Name)], old: Run<'_>, new: Run<'_>) -> bool {
    let without_echoes = |run: Run<'_>| Observation { echoes: 0, ..run.side.observe(run.outcome) };
    let are_alike = |(a, b): (&Message, &Message)| {
        texts_match(renames, &a.text, &b.text) && values_match(renames, &a.values, &b.values)
    };
    echoes(old.outcome).count() == echoes(new.outcome).count()
        && echoes(old.outcome).zip(echoes(new.outcome)).all(are_alike)
        && without_echoes(old) == without_echoes(new)
}

fn texts_match(renames: &[(Name, Name)], old: &str, new: &str) -> bool {
    let is_separator = |c: char| !(c.is_alphanumeric() || c == '_' || c == '$');
    let are_one_name = |(a, b): (&str, &str)| {
        a == b || renames.iter().any(|(was, is)| (*was == a && *is == b) || (*was == b && *is == a))
    };
    old.matches(is_separator).eq(new.matches(is_separator))
        && old.split(is_separator).zip(new.split(is_separator)).all(are_one_name)
}

/// The texts have been compared, so only numbers, which have more digits here, are left to differ.
fn values_match(renames: &[(Name, Name)], old: &[Value], new: &[Value]) -> bool {
    let are_alike = |(a, b): (&Value, &Value)| match (a.view(), b.view()) {
        (View::Text(a), View::Text(b)) => texts_match(renames, a.as_str(), b.as_str()),
        (View::List(a), View::List(b)) => stack::descend(|| values_match(renames, a, b)),
        _ => super::observation::are_equal(a, b),
    };
    old.len() == new.len() && old.iter().zip(new).all(are_alike)
}
