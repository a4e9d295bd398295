//! `search` and `lookup`.

use super::{function, wrong_count, wrong_type_in_snapshots};
use crate::builtins::convert::{array, finite, number_or_zero, to_unsigned, undefined, vector};
use crate::builtins::operators::equal;
use crate::builtins::{BuiltinFunction, Host, brief};
use crate::value::{Eval, List, Value};
use crate::version::Behaviour;

pub const TABLE: &[BuiltinFunction] = &[function("search", search), function("lookup", lookup)];

struct Search<'a> {
    table: &'a [Value],
    /// How many places to find for each term.
    most: usize,
    column: usize,
}

fn search(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let [terms, within, options @ ..] = &*args else { return wrong_count(host, "search") };
    if options.len() > 2 && host.depends_on_behaviour(Behaviour::WarnsOfArgumentTypes) {
        return wrong_count(host, "search");
    }
    let option = |at: usize, default| options.get(at).map_or(default, |given| to_unsigned(number_or_zero(given)));
    let most = Some(option(0, 1) as usize).filter(|&most| most > 0).unwrap_or(usize::MAX);
    let search = Search { table: array(host, within)?.unwrap_or_default(), most, column: option(1, 0) as usize };
    if terms.as_number().is_some() {
        Ok(search.places(terms).take(most).collect())
    } else if let Some(letters) = terms.as_str() {
        match within.as_str() {
            Some(text) => search.letters_in_text(host, letters, text),
            None => search.letters_in_table(host, letters),
        }
    } else if let Some(terms) = array(host, terms)? {
        let mut found = List::with_capacity(terms.len());
        for term in terms {
            host.check_size(terms.len())?;
            let mut places = search.places(term);
            found.push(match most {
                1 => places.next().map_or_else(|| List::new().into(), Value::number),
                _ => places.take(most).collect(),
            });
        }
        Ok(found.into())
    } else {
        Ok(Value::UNDEF)
    }
}

impl Search<'_> {
    /// In the first column, a term also matches a whole entry.
    #[inline]
    fn places(&self, term: &Value) -> impl Iterator<Item = f64> {
        let matches = move |entry: &Value| {
            (self.column == 0 && equal(term, entry))
                || entry.as_list().and_then(|row| row.get(self.column)).is_some_and(|cell| equal(term, cell))
        };
        self.table.iter().enumerate().filter(move |(_, entry)| matches(entry)).map(|(at, _)| at as f64)
    }

    /// With one place for each letter, a letter that is missing leaves no gap.
    fn add(&self, found: &mut List, places: List) {
        if self.most == 1 { found.extend_from_slice(&places) } else { found.push(places.into()) }
    }

    fn letters_in_text(&self, host: &mut dyn Host, letters: &str, text: &str) -> Eval<Value> {
        let mut found = List::new();
        for letter in letters.chars() {
            host.check_size(found.len())?;
            let places = text.chars().enumerate().filter(|&(_, other)| other == letter);
            self.add(&mut found, places.map(|(at, _)| at as f64).take(self.most).collect());
        }
        Ok(found.into())
    }

    /// A letter matches the first character of a cell, which 2021.01 prints if it is not a string.
    fn letters_in_table(&self, host: &mut dyn Host, letters: &str) -> Eval<Value> {
        let mut found = List::new();
        for letter in letters.chars() {
            host.check_size(found.len())?;
            let mut places = List::new();
            for (at, entry) in self.table.iter().enumerate() {
                let Some(cell) = entry.as_list().and_then(|row| row.get(self.column)) else {
                    let (needed, entry) = (self.column + 1, brief(entry));
                    host.warn(format!(
                        "Invalid entry in search vector at index {at}, \
                         required number of values in the entry: {needed}. Invalid entry: {entry}"
                    ));
                    return Ok(List::new().into());
                };
                if cell.as_str().is_none() && !host.depends_on_behaviour(Behaviour::SearchesPrintedKeys) {
                    let problem = format!("search() for a string met the key {}, which is not a string", brief(cell));
                    return Err(host.fail(format!("{problem}; OpenSCAD {} crashes here", host.version())));
                }
                if cell.as_str().map_or_else(|| brief(cell).starts_with(letter), |text| text.starts_with(letter)) {
                    places.push((at as f64).into());
                    if places.len() == self.most {
                        break;
                    }
                }
            }
            if places.is_empty() && host.version().has(Behaviour::SearchesPrintedKeys) {
                host.warn(format!("search term not found: \"{letter}\""));
            }
            self.add(&mut found, places);
        }
        Ok(found.into())
    }
}

/// Interpolates between the nearest keys on either side. The table need not be sorted.
fn lookup(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let [key, table] = &*args else { return wrong_count(host, "lookup") };
    let Some(key) = finite(key) else {
        return undefined(host, format!("lookup({}, ...) first argument is not a number", brief(key)));
    };
    let Some(rows) = table.as_list() else { return wrong_type_in_snapshots(host, "lookup") };
    let Some(first) = rows.first().and_then(vector::<2>) else { return Ok(Value::UNDEF) };
    let (mut low, mut high) = (first, first);
    for row @ [at, _] in rows[1..].iter().filter_map(vector::<2>) {
        if at <= key && (at > low[0] || low[0] > key) {
            low = row;
        }
        if at >= key && (at < high[0] || high[0] < key) {
            high = row;
        }
    }
    Ok(Value::number(if key <= low[0] {
        high[1]
    } else if key >= high[0] {
        low[1]
    } else {
        let share = (key - low[0]) / (high[0] - low[0]);
        high[1] * share + low[1] * (1.0 - share)
    }))
}
