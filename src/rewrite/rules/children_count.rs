//! `$children` becomes `len(children)`.

use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::rewrite::{Rule, Safety};
use crate::syntax::ast::Ident;
use crate::syntax::idiom;

pub static RULE: Rule = Rule {
    name: "children-count",
    summary: "`$children` becomes `len(children)`",
    explanation: "Counting the children does not run them. Where nothing sets `$nchildren`, it is taken for \
        `$children` too. OpenSCAD leaves it undefined, so that is an intended change, which `--strict` does not make.",
    before: "module count() { echo($children); }",
    after: "count = function() -> (children) -> { echo(len(children)); };",
    can_skip: false,
};

pub fn rewrite(name: &Ident, cx: &Context<'_>) -> Option<Rewrite> {
    let safety = match name.name.as_str() {
        "$children" if cx.names.reference(name).variable.is_none() => Safety::Exact,
        "$nchildren" if !cx.is_strict && !cx.names.sets_nchildren() => Safety::Intended,
        _ => return None,
    };
    let count = idiom::child_count(&|builtin| cx.spell_builtin(builtin, name.span.start));
    let edit = Edit::replace(name.span, if cx.names.is_children_variable(name) { "undef".to_owned() } else { count });
    let warning = (safety == Safety::Intended).then(|| {
        let warning = cx.warning("`$nchildren` becomes the number of children", name.span);
        warning.note("OpenSCAD leaves it undefined; `--strict` keeps that")
    });
    Some(Rewrite::new(&RULE, safety, [edit]).warn(warning))
}
