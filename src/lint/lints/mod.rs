//! The lints, one to a file, and the walk that offers each piece of a file to them.

mod concat_to_spread;
mod copy_to_slice;
mod dropped_shape;
mod field_of_shape;
mod index_loop;
mod indexed_function;
mod late_resolution;
mod missing_file;
mod needless_legacy;
mod not_a_function;
mod not_a_number;
mod overwritten;
mod points_plus_vector;
mod renamed_definition;
mod symbol_for_shape;
pub mod syntax_error;
pub mod undefined_name;
mod unknown_argument;
mod unused_local;
mod wrong_arguments;

use super::context::{Context, Site};
use super::{Finding, Lint};
use crate::syntax::walk::Part;

/// In the order of the manual: errors, mistakes in either language, slips in the dialect, idioms.
pub static LINTS: &[&Lint] = &[
    &syntax_error::LINT,
    &missing_file::LINT,
    &undefined_name::LINT,
    &unknown_argument::LINT,
    &wrong_arguments::LINT,
    &overwritten::LINT,
    &unused_local::LINT,
    &dropped_shape::LINT,
    &renamed_definition::LINT,
    &not_a_number::LINT,
    &not_a_function::LINT,
    &late_resolution::LINT,
    &indexed_function::LINT,
    &field_of_shape::LINT,
    &symbol_for_shape::LINT,
    &points_plus_vector::LINT,
    &index_loop::LINT,
    &copy_to_slice::LINT,
    &concat_to_spread::LINT,
    &needless_legacy::LINT,
];

type OfFile = fn(&Context<'_>) -> Vec<Finding>;
type OfSite = for<'a> fn(&Context<'a>, Site<'a, '_>) -> Option<Finding>;

const OF_FILE: [OfFile; 5] =
    [missing_file::check, undefined_name::check, overwritten::check, unused_local::check, late_resolution::check];

const OF_SITE: [OfSite; 2] = [wrong_arguments::check, dropped_shape::check];

/// Of these, only the first that finds something at a site is reported.
const OF_DIALECT_SITE: [OfSite; 11] = [
    renamed_definition::check,
    not_a_number::check,
    not_a_function::check,
    indexed_function::check,
    field_of_shape::check,
    symbol_for_shape::check,
    points_plus_vector::check,
    index_loop::check,
    copy_to_slice::check,
    concat_to_spread::check,
    needless_legacy::check,
];

pub fn run(cx: &Context<'_>) -> Vec<Finding> {
    let mut findings: Vec<Finding> = OF_FILE.iter().flat_map(|check| check(cx)).collect();
    cx.file.statements.iter().for_each(|statement| visit(cx, Part::Stmt(statement), &mut Vec::new(), &mut findings));
    findings
}

fn visit<'a>(cx: &Context<'a>, part: Part<'a>, ancestors: &mut Vec<Part<'a>>, findings: &mut Vec<Finding>) {
    let site = Site { part, ancestors };
    findings.extend(unknown_argument::check(cx, site));
    findings.extend(OF_SITE.iter().filter_map(|check| check(cx, site)));
    if cx.is_dialect() {
        findings.extend(OF_DIALECT_SITE.iter().find_map(|check| check(cx, site)));
    }
    ancestors.push(part);
    part.children(&mut |child| visit(cx, child, ancestors, findings));
    ancestors.pop();
}
