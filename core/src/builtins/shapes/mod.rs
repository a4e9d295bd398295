//! The built-in shapes. Each turns its arguments into a typed node, as the version of its call does.

mod color;
mod definition;
mod extrusions;
mod files;
mod misplaced;
mod operations;
mod primitives;
mod text;
mod transforms;

pub use definition::{Definition, Variants};
pub use text::{TEXT_PARAMETERS, lettering};

use self::definition::{leaf, parent};
use super::Host;
use super::convert::{number_or_zero, to_int};
use crate::value::Value;
use crate::value::operation::Facets;
use crate::version::{Behaviour, Feature};

pub static TABLES: &[&[Definition]] = &[
    primitives::TABLE,
    transforms::TABLE,
    color::TABLE,
    operations::TABLE,
    extrusions::TABLE,
    text::TABLE,
    files::TABLE,
];

/// The values of a shape's parameters, which its builder always gets in full.
fn given<const N: usize>(args: &[Value]) -> [&Value; N] {
    std::array::from_fn(|at| &args[at])
}

/// `$fn`, `$fa`, `$fs` and `$fe`. Anything but a number counts as 0.
fn facets(host: &mut dyn Host) -> Facets {
    read_facets(host, false)
}

/// The same for a primitive, which has a least `$fa` and `$fs` in every version.
fn clamped_facets(host: &mut dyn Host) -> Facets {
    read_facets(host, true)
}

fn read_facets(host: &mut dyn Host, is_primitive: bool) -> Facets {
    let (version, given) = (host.version(), host.resolution());
    if given.iter().any(Value::is_on_heap) {
        misplaced::warn_of_specials(host, &given);
    }
    let [mut count, mut angle, mut size] = given.each_ref().map(number_or_zero);
    let mut error = version.enables(Feature::DiscretizationByError).then(|| number_or_zero(&host.facet_error()));
    let clamps_all = version.has(Behaviour::ClampsAllFacets);
    for (name, value) in [("$fn", Some(&mut count)), ("$fe", error.as_mut())] {
        if let Some(value) = value.filter(|value| clamps_all && **value < 0.0) {
            host.warn(format!("{name} negative - setting to 0"));
            *value = 0.0;
        }
    }
    for (name, value) in [("$fs", &mut size), ("$fa", &mut angle)] {
        if *value < Facets::FINEST && (is_primitive || clamps_all) {
            host.warn(format!("{name} too small - clamping to {:.6}", Facets::FINEST));
            *value = Facets::FINEST;
        }
    }
    Facets { count, angle, size, error, rounds_up: version.has(Behaviour::FacetCountRoundsUp) }
}

fn whole(value: &Value) -> i32 {
    to_int(number_or_zero(value))
}

/// A convexity below 1 becomes the shape's default.
fn convexity_or(value: &Value, default: i32) -> i32 {
    Some(whole(value)).filter(|&given| given > 0).unwrap_or(default)
}

/// The value of a parameter that has two names. The first name wins.
fn value_or_alias<'v>(
    host: &mut dyn Host,
    (name, value): (&str, &'v Value),
    (alias, other): (&str, &'v Value),
) -> &'v Value {
    if !value.is_undef() && !other.is_undef() {
        host.warn(format!("Specified both \"{name}\" and \"{alias}\""));
    }
    if value.is_undef() { other } else { value }
}

/// Says that a module has a newer name.
fn warn_of_old_name(host: &mut dyn Host, old: &str, new: &str) {
    host.deprecated(format!("The {old}() module will be removed in future releases. Use {new}() instead."));
}
