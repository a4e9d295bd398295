//! Of several definitions of one name, only the one that counts stays code.

use rustc_hash::FxHashMap;

use super::assign::names_in;
use crate::resolve::{Assignment, Block, Effects};
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite, keep, text};
use crate::syntax::ast::{Ident, Name, Stmt, StmtKind};

pub static RULE: Rule = Rule {
    name: "duplicates",
    summary: "A definition that a later one replaces becomes a comment",
    explanation: "OpenSCAD uses the last definition of a name everywhere, and the dialect allows only one. The others \
        become comments. OpenSCAD computes the last value at the position of the first, so where that could matter \
        the value moves up there.",
    before: "width = 10;\nhalf = width / 2;\nwidth = 40;",
    after: "// replaced below: width = 10;\nhalf = width / 2;\nwidth = 40;",
    can_skip: false,
};

const REPLACED: &str = "replaced below: ";

pub fn routine(statement: &Stmt, name: &Ident, cx: &Context<'_>) -> Rewrite {
    let warning = cx.warning(format!("`{}` is defined again below, so this one is never used", name.name), name.span);
    Rewrite::exact(&RULE, [cx.text.commented_out(statement.span, REPLACED)]).warn(Some(warning))
}

/// `keeps_old_order` tells the assignments that see only what has run before them.
pub fn assignments(
    block: &Block<'_>,
    keeps_old_order: &dyn Fn(&Assignment<'_>) -> bool,
    cx: &Context<'_>,
) -> Vec<Rewrite> {
    if block.assignments.iter().all(|assignment| assignment.replaced.is_empty()) {
        return Vec::new();
    }
    let all: Vec<u32> = block.assignments.iter().map(Assignment::position).collect();
    // Such an assignment would miss a value that stayed below it. `None` stands for any name, read through a call.
    let mut readers: FxHashMap<Option<Name>, Vec<u32>> = FxHashMap::default();
    for reader in block.assignments.iter().filter(|assignment| cx.is_legacy_file || keeps_old_order(assignment)) {
        let value = &reader.definition.value;
        let through_calls = cx.names.effects(value).has(Effects::CALLEE_READS).then_some(None);
        for name in names_in(value).into_iter().map(Some).chain(through_calls) {
            readers.entry(name).or_default().push(reader.position());
        }
    }
    // Another file's value may run at the position of one that it replaces.
    let is_replaceable = |assignment: &Assignment<'_>| {
        let variable = cx.names.defined_variable(&assignment.definition.name);
        variable.is_some_and(|variable| cx.names.is_assigned_elsewhere(variable))
    };
    let replaceable: Vec<u32> =
        block.assignments.iter().filter(|one| is_replaceable(one)).map(Assignment::position).collect();
    let includes = block.statements.iter().filter(|statement| matches!(statement.kind, StmtKind::Include(_)));
    let includes: Vec<u32> = includes.map(|statement| statement.span.start).collect();

    let must_move = |assignment: &Assignment<'_>| {
        let (first, last) = (assignment.position(), assignment.statement.span.start);
        let passes =
            |offsets: &[u32]| offsets.get(offsets.partition_point(|&at| at <= first)).is_some_and(|&at| at < last);
        let name = &assignment.definition.name;
        if passes(&includes) {
            // Moved above the `include`, it would lose to that file's assignment.
            return !is_replaceable(assignment);
        }
        let is_placed = name.is_special()
            || is_replaceable(assignment)
            || keeps_old_order(assignment)
            || cx.names.effects(&assignment.definition.value).has(Effects::SIDE_EFFECTS | Effects::READS_SPECIAL);
        let is_missed =
            [Some(name.name), None].iter().filter_map(|name| readers.get(name)).any(|offsets| passes(offsets));
        is_missed || passes(&replaceable) || (is_placed && passes(&all))
    };
    let repeated = block.assignments.iter().filter(|assignment| !assignment.replaced.is_empty());
    repeated
        .filter_map(|assignment| if must_move(assignment) { moved(assignment, cx) } else { in_place(assignment, cx) })
        .collect()
}

pub fn in_place(assignment: &Assignment<'_>, cx: &Context<'_>) -> Option<Rewrite> {
    let edits = assignment.replaced.iter().map(|statement| cx.text.commented_out(statement.span, REPLACED));
    with_warning(edits.collect(), assignment, cx)
}

fn moved(assignment: &Assignment<'_>, cx: &Context<'_>) -> Option<Rewrite> {
    let (first, between) = assignment.replaced.split_first()?;
    let StmtKind::Define(unused) = &first.kind else { return None };
    let quoted = format!(" {}", cx.text.as_block_comments(unused.value.span, "replaced: "));
    let mut edits = vec![Edit::quotation(unused.value.span, [keep(assignment.definition.value.span), text(quoted)])];
    edits.extend(super::quoted_names::rewrite(&unused.name).into_iter().flat_map(|quoting| quoting.edits));
    edits.extend(between.iter().map(|statement| cx.text.commented_out(statement.span, REPLACED)));
    edits.push(cx.text.commented_out(assignment.statement.span, "moved up: "));
    with_warning(edits, assignment, cx)
}

fn with_warning(edits: Vec<Edit>, assignment: &Assignment<'_>, cx: &Context<'_>) -> Option<Rewrite> {
    let (first, name) = (assignment.replaced.first()?, assignment.definition.name);
    let title = format!("`{}` is assigned again on line {}", name.name, cx.text.line(name.span.start));
    let warning = cx.warning(title, first.span).note("OpenSCAD uses only the last value, even before that line");
    Some(Rewrite::exact(&RULE, edits).warn(Some(warning)))
}
