//! Warnings for the slips of the keyboard that are valid dialect, and would quietly make another part.

use super::arguments::Arguments;
use super::machine::Machine;
use super::watch::shown;
use crate::compile::code::EarlyShape;
use crate::compile::warning::Warning;
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::value::{Eval, Node, Value, View};

/// The shapes whose outline `$fn`, `$fa` and `$fs` decide.
const CURVED: [&str; 6] = ["circle", "sphere", "cylinder", "rotate_extrude", "offset", "text"];

/// A value is searched for shapes this far.
const MOST_SEARCHED: usize = 10_000;

const MISSING_COMMA: &str = "if these are separate shapes, put a `,` between them in a list, or a `;` in a block";

fn is_shape(value: &Value) -> bool {
    value.as_steps().is_none() && matches!(value.view(), View::Shape(_))
}

/// Whether a value holds a curved shape that was made with `variable` at this value.
fn has_curve_made_with(value: &Value, variable: Name, setting: &Value) -> bool {
    let (mut values, mut nodes): (Vec<&Value>, Vec<&Node>) = (vec![value], Vec::new());
    for _ in 0..MOST_SEARCHED {
        if let Some(node) = nodes.pop() {
            let has_setting = |(name, value): &(&str, Value)| variable == *name && value.is_identical(setting);
            if CURVED.contains(&node.operation.name()) && node.operation.arguments().iter().any(has_setting) {
                return true;
            }
            nodes.extend(node.children.iter().map(|child| &**child));
            continue;
        }
        let Some(value) = values.pop() else { break };
        match value.as_steps().is_none().then(|| value.view()) {
            Some(View::Shape(node)) => nodes.push(node),
            Some(View::List(items)) => values.extend(items.iter().filter(|item| item.is_on_heap())),
            Some(View::Record(record)) => {
                values.extend(record.fields().iter().map(|(_, field)| field));
                values.extend(value.as_list().unwrap_or_default());
            }
            _ => {}
        }
    }
    false
}

impl<'p> Machine<'p> {
    fn slip(&mut self, text: String, hint: impl Into<String>, location: Location) {
        if self.program.is_dialect_at(location) {
            self.emit_warning(Warning::new(text, location).hint(hint));
        }
    }

    /// `plate hole`, where `plate` is finished.
    #[cold]
    pub fn warn_of_dropped_shape(&mut self, location: Location) {
        let text = "the first of these shapes takes no children, so what follows it is dropped".to_owned();
        self.slip(text, MISSING_COMMA, location);
    }

    /// `cube(9) hole`
    #[cold]
    pub fn warn_of_children_of_leaf(&mut self, shape: &str, location: Location) {
        let hint = self.program.is_dialect_at(location).then(|| MISSING_COMMA.to_owned());
        self.emit_warning(Warning {
            hint,
            ..Warning::new(format!("module {shape}() does not support child modules"), location)
        });
    }

    /// `cut(a, b)`, where `cut` waits for its children.
    pub fn check_one_argument(&mut self, arguments: &Arguments<'p>) {
        let count = arguments.values.as_ref().map_or(arguments.written().len(), Vec::len);
        if count > 1 {
            let text = format!("this call takes its children as one argument, so {} more is dropped", count - 1);
            self.slip(text, "put the children in a list: `<< [a, b]`", arguments.location);
        }
    }

    /// `sum [1, 2, 3]` and `cube(9) [a, b]`
    pub fn check_indexing<'v>(
        &mut self,
        target: &Value,
        mut indices: impl Iterator<Item = &'v Value>,
        location: Location,
    ) {
        if target.as_function().is_some() {
            let hint = "to call it with a list, write `f << […]` or `f([…])`";
            self.slip("`[` after a function is an index, which gives undef".to_owned(), hint, location);
        } else if indices.any(|index| is_shape(index) || index.as_record().is_some() || index.as_function().is_some())
            || (is_shape(target) && target.group_items().is_none())
        {
            let text = "`[` after a shape is an index, so both the shape and the list are dropped".to_owned();
            self.slip(text, "put a `,` before the `[`", location);
        }
    }

    /// `(color("red") post).h`
    pub fn check_member(&mut self, target: &Value, field: Name, location: Location) {
        if is_shape(target) {
            let hint = format!("only an object has fields: read `.{field}` of it before it is transformed or coloured");
            self.slip(format!("a shape has no field `{field}`, so this is undef"), hint, location);
        } else if target.as_function().is_some() {
            self.slip(format!("a function has no field `{field}`, so this is undef"), "call it first", location);
        }
    }

    #[cold]
    pub fn warn_of_non_shape(&mut self, value: &Value, location: Location) {
        let hint = match value.view() {
            View::Symbol(name) => Some(format!("`#{name}` is a symbol; to highlight the shape, write `#({name})`")),
            View::Function(_) => Some("a function makes a shape only when it is called".to_owned()),
            _ => None,
        };
        self.emit_warning(Warning {
            hint,
            ..Warning::new(format!("Ignoring {}, which is not a shape", shown(value)), location)
        });
    }

    /// `hole = cylinder(d = 3, h = 5); $fn = 64;`
    #[inline(never)]
    pub fn early_shape(&mut self, early: &'p EarlyShape, base: usize) -> Eval<Value> {
        let value = self.eval(&early.value, base)?;
        let is_set_by_flag = |index: u32| self.special_overrides.iter().any(|(defined, _)| *defined == index);
        let missed = early.later.iter().filter(|&&index| !is_set_by_flag(index)).find_map(|&index| {
            let variable = self.program.special_name(index);
            has_curve_made_with(&value, variable, &self.specials.peek(index)).then_some(variable)
        });
        if let Some(variable) = missed {
            let text = format!("`{}` is made before `{variable}` is set, so that does not reach it", early.name);
            self.slip(text, format!("set `{variable}` above it, or make it a function"), early.location);
        }
        Ok(value)
    }
}
