//! A function or module whose name is taken gets a suffix.

use super::quoted_names::spell;
use crate::rewrite::Rule;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::syntax::ast::{Ident, Name};

pub static RULE: Rule = Rule {
    name: "renames",
    summary: "A function or module whose name is taken gets a suffix",
    explanation: "OpenSCAD has three namespaces and the dialect has one. A function that shares its name with a \
        module becomes `name_fn`. A function or module that shares its name with a variable of its block, or that \
        would hide a variable or a built-in of the other kind, becomes `name_fn` or `name_shape`. Variables and \
        parameters are never renamed: named arguments, `-D` and the Customizer know them by name.\n\n\
        Renames are decided for the whole codebase, and `migrate` reports them. A library that was migrated earlier \
        keeps the names that it has. A file that relies on a library without including it, as an optional part of that \
        library does, follows the library that defines most of the names that it calls.",
    before: "function gear(n) = n * 2;\nmodule gear(n) { circle(gear(n)); }",
    after: "gear_fn = function(n) -> n * 2;\ngear = function(n) -> { circle(gear_fn(n)); };",
    can_skip: false,
};

pub fn rewrite(name: &Ident, new: Name) -> Option<Rewrite> {
    (new != name.name).then(|| Rewrite::exact(&RULE, [Edit::replace(name.span, spell(new.as_str()))]))
}
