//! Assignments and the loops around them.
//!
//! `x := e` becomes `let (x = e)`. An `if`, a `let` or a loop gives the new values of the variables that it assigns,
//! and those are bound again after it. Where items are collected too, their list is one more such variable.

use super::Lowerer;
use super::items::Item;
use super::text::{Code, Precedence, quoted};
use crate::build::analysis::{Kinds, Spelling};
use crate::source::Span;
use crate::syntax::ast::{Arg, Args, CFor, Expr, ExprKind, Name, StmtKind};
use crate::syntax::modifier_symbol;
use crate::syntax::walk::Part;

/// Steps that are longer than this together get a line each.
const WIDEST_STEPS: usize = 80;

/// The variable that collects items, and what they are for.
type Collector<'a> = Option<(&'a str, Item)>;

/// The `let (…)` of each step.
type Steps = Vec<String>;

/// Two pieces of code, with no space at the end of a line between them.
fn followed_by(head: &str, rest: &str) -> String {
    format!("{}{rest}", if rest.starts_with(['\r', '\n']) { head.trim_end_matches(' ') } else { head })
}

fn bound_names(args: &Args) -> impl Iterator<Item = Name> {
    args.items.iter().filter_map(|arg| Some(arg.name?.name))
}

fn assigned_variable(target: &Expr) -> Option<Name> {
    match &target.bare().kind {
        ExprKind::Name(ident) => Some(ident.name),
        ExprKind::Index(outer, _) | ExprKind::Member(outer, _) => assigned_variable(outer),
        _ => None,
    }
}

/// The variables from outside a phrase that it assigns, in the order of the first assignments.
fn assigned(expr: &Expr) -> Vec<Name> {
    let without = |mut names: Vec<Name>, args: &Args| {
        names.retain(|name| !bound_names(args).any(|bound| bound == *name));
        names
    };
    let mut found = Vec::new();
    Part::Expr(expr).walk(&mut |part| {
        let Part::Expr(inner) = part else {
            return !matches!(part, Part::Stmt(it) if matches!(it.kind, StmtKind::Define(_)));
        };
        let names = match &inner.kind {
            ExprKind::Assign(target, _) => Vec::from_iter(assigned_variable(target)),
            ExprKind::Let(args, body) | ExprKind::For(args, body) => without(assigned(body), args),
            ExprKind::CFor(written) => without(assigned(&written.body), &written.init),
            // Nothing in a function, an operand or an argument assigns what is outside it.
            kind => {
                return !matches!(
                    kind,
                    ExprKind::Function(_) | ExprKind::Call(..) | ExprKind::Apply(..) | ExprKind::Binary(..)
                );
            }
        };
        for name in names {
            found.extend((!found.contains(&name)).then_some(name));
        }
        false
    });
    found
}

/// The variables that a construct changes, as one value.
struct State(Vec<String>);

impl State {
    fn of(names: impl IntoIterator<Item = Name>, collector: Collector<'_>) -> Self {
        Self(names.into_iter().map(Spelling::variable).chain(collector.map(|(name, _)| name.to_owned())).collect())
    }

    fn packed(&self) -> String {
        if let [only] = &self.0[..] { only.clone() } else { format!("[{}]", self.0.join(", ")) }
    }

    fn unpacked(&self) -> Vec<String> {
        self.0.iter().enumerate().map(|(at, name)| format!("{name} = _state[{at}]")).collect()
    }

    /// The step that takes the variables from `value`.
    fn set_to(&self, value: &str) -> String {
        match &self.0[..] {
            [only] => format!("let ({only} = {value})"),
            [] => format!("let (_state = {value})"),
            _ => format!("let (_state = {value}) let ({})", self.unpacked().join(", ")),
        }
    }

    /// The start of a function of the state and of further parameters.
    fn function(&self, more: Option<&str>) -> String {
        let more = more.map(|name| format!(", {name}")).unwrap_or_default();
        match &self.0[..] {
            [only] => format!("function({only}{more}) "),
            [] => format!("function(_state{more}) "),
            _ => format!("function(_state{more}) let ({}) ", self.unpacked().join(", ")),
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn assigns_outside(&self, expr: &Expr) -> bool {
        self.has_assignments && !assigned(expr).is_empty()
    }

    /// `do steps in body`
    pub(super) fn after_steps(&mut self, whole: &Expr, steps: &[Expr], body: &Expr) -> Code {
        Code::open(self.steps_head(whole, steps) + &self.value(body).text)
    }

    pub(super) fn steps_head(&mut self, whole: &Expr, written: &[Expr]) -> String {
        let mut steps = Steps::new();
        written.iter().for_each(|step| self.step(step, None, &mut steps));
        self.joined(whole.span, steps, "")
    }

    /// The list of the items that some generators give, one after the other.
    pub(super) fn collected<'e>(
        &mut self,
        span: Span,
        generators: impl IntoIterator<Item = &'e Expr>,
        kind: Item,
    ) -> Code {
        let list = self.temporary("items");
        let mut steps = vec![format!("let ({list} = [])")];
        for generator in generators {
            match self.assigns_outside(generator) || matches!(generator.kind, ExprKind::While(..) | ExprKind::CFor(_)) {
                true => self.ordered_step(generator, Some((&list, kind)), &mut steps),
                false => steps.push(format!("let ({list} = concat({list}, [{}]))", self.items(generator, kind))),
            }
        }
        // If the last step is a loop, the list can be taken straight from its state.
        let state = steps.last().and_then(|step| {
            let (value, unpacked) = step.strip_prefix("let (_state = ")?.rsplit_once(") let (")?;
            let index = unpacked.rsplit_once(&format!("{list} = _state"))?.1.strip_suffix(')')?;
            (value.starts_with("s2_for(") || value.starts_with("s2_while(")).then(|| format!("{value}{index}"))
        });
        steps.truncate(steps.len() - usize::from(state.is_some()));
        Code::open(self.joined(span, steps, &state.unwrap_or(list)))
    }

    /// Steps and the expression after them, each on a line of its own if the source has several or they are long.
    fn joined(&self, span: Span, mut steps: Steps, last: &str) -> String {
        steps.push(last.to_owned());
        // An empty first step asks for a line break.
        if !self.needs_lines(span, &steps) && (steps.len() == 1 || !steps[0].is_empty()) {
            return steps.join(" ");
        }
        // Where the source has one line, its indentation does not show how the steps nest.
        let depth = if self.slice(span).contains('\n') { 0 } else { self.step_depth };
        steps.join(&format!("{}{}{}", self.newline(), self.indentation(span.start), "    ".repeat(depth + 1)))
    }

    fn needs_lines(&self, span: Span, steps: &[String]) -> bool {
        self.slice(span).contains('\n') || steps.iter().map(String::len).sum::<usize>() > WIDEST_STEPS
    }

    fn step(&mut self, expr: &Expr, collector: Collector<'_>, steps: &mut Steps) {
        if self.assigns_outside(expr) {
            return self.ordered_step(expr, collector, steps);
        }
        let (list, kind) = collector.unwrap_or(("", Item::Field));
        let items = self.part(expr, kind);
        steps.push(if list.is_empty() {
            format!("let (_ = [{items}])")
        } else {
            format!("let ({list} = concat({list}, [{items}]))")
        });
    }

    /// The state after some steps, as an expression.
    fn state_after(&mut self, body: &Expr, state: &State, collector: Collector<'_>) -> String {
        let mut steps = Steps::new();
        self.step_depth += 1;
        self.step(body, collector, &mut steps);
        let text = match (&body.bare().kind, &state.0[..], &steps[..]) {
            (ExprKind::Assign(..), [only], [step]) if step.starts_with(&format!("let ({only} = ")) => {
                step[format!("let ({only} = ").len()..step.len() - 1].to_owned()
            }
            // A body of several steps or lines starts on a line of its own.
            _ if steps.len() > 1 || self.needs_lines(body.span, &steps) => {
                steps.insert(0, String::new());
                self.joined(body.span, steps, &state.packed())
            }
            _ => self.joined(body.span, steps, &state.packed()),
        };
        self.step_depth -= 1;
        text
    }

    fn ordered_step(&mut self, expr: &Expr, collector: Collector<'_>, steps: &mut Steps) {
        let state = State::of(assigned(expr), collector);
        let value = match &expr.kind {
            ExprKind::Assign(target, value) => return self.assignment(target, value, steps),
            ExprKind::Paren(inner) => return self.step(inner, collector, steps),
            ExprKind::Compound(parts) => return parts.iter().for_each(|part| self.step(part, collector, steps)),
            ExprKind::Do(first, last) => {
                first.iter().for_each(|step| self.step(step, None, steps));
                return self.step(last, collector, steps);
            }
            ExprKind::If(condition, then, otherwise) => {
                let (test, then) =
                    (self.value(condition).into_operand(Precedence::Or), self.state_after(then, &state, collector));
                let otherwise =
                    otherwise.as_ref().map_or_else(|| state.packed(), |it| self.state_after(it, &state, collector));
                followed_by(&followed_by(&format!("{test} ? "), &then), &followed_by(" : ", &otherwise))
            }
            ExprKind::Let(args, body) => {
                let outer = self.delayed_specials.len();
                self.delayed_specials.extend(bound_names(args).filter(|name| name.starts_with('$')));
                let text = followed_by(&self.let_head(expr, args, body), &self.state_after(body, &state, collector));
                self.delayed_specials.truncate(outer);
                text
            }
            ExprKind::While(condition, body) => {
                let (test, round) = (self.value(condition).text, self.state_after(body, &state, collector));
                let function = state.function(None);
                let parts = vec![format!("s2_while({},", state.packed()), format!("{function}{test},")];
                self.joined(expr.span, parts, &(followed_by(&function, &round) + ")"))
            }
            ExprKind::For(args, body) => self.loops(&args.items, body, &state, collector),
            ExprKind::CFor(written) => self.c_style_loop(written, &state, collector),
            _ => return self.item_with_steps(expr, collector, steps),
        };
        steps.push(state.set_to(&value));
    }

    fn assignment(&mut self, target: &Expr, value: &Expr, steps: &mut Steps) {
        let (mut path, mut outer) = (Vec::new(), target.bare());
        loop {
            outer = match &outer.kind {
                ExprKind::Index(whole, axes) => {
                    path.extend(axes.iter().rev().map(|axis| self.value(axis).text));
                    whole.bare()
                }
                ExprKind::Member(whole, field) => {
                    path.push(quoted(&field.name));
                    whole.bare()
                }
                _ => break,
            };
        }
        path.reverse();
        let (name, mut new) =
            (assigned_variable(target).map(Spelling::variable).unwrap_or_default(), self.value(value).text);
        if !path.is_empty() {
            new = Code::helper("replace", &[&name, &format!("[{}]", path.join(", ")), &new]).text;
        }
        // A function in the value must see the old variable, and not the one that it is stored in.
        if new.contains("function") {
            steps.push(format!("let (_new = {new})"));
            new = "_new".to_owned();
        }
        steps.push(format!("let ({name} = {new})"));
    }

    fn loops(&mut self, variables: &[Arg], body: &Expr, state: &State, collector: Collector<'_>) -> String {
        let Some((first, rest)) = variables.split_first() else { return self.state_after(body, state, collector) };
        let is_list =
            self.types.of(&first.value).is(Kinds::LIST) && !matches!(first.value.bare().kind, ExprKind::Range(_));
        let items = if is_list {
            self.value(&first.value).text
        } else {
            format!("[each {}]", self.sequence(&first.value, false).text)
        };
        let outer = self.delayed_specials.len();
        self.delayed_specials.extend(first.name.filter(|name| name.is_special()).map(|name| name.name));
        let round = self.loops(rest, body, state, collector);
        self.delayed_specials.truncate(outer);
        let name = first.name.map_or_else(|| "_".to_owned(), |name| Spelling::variable(name.name));
        Code::helper("for", &[&items, &state.packed(), &followed_by(&state.function(Some(&name)), &round)]).text
    }

    /// `for (init; test; update)`
    fn c_style_loop(&mut self, written: &CFor, outer: &State, collector: Collector<'_>) -> String {
        let mut inner = State::of(bound_names(&written.init).chain(bound_names(&written.update)), None);
        inner.0.extend(outer.0.iter().cloned());
        inner.0.sort();
        inner.0.dedup();
        let mut bindings = |args: &Args| -> Steps {
            let named = args.items.iter().filter_map(|arg| Some((Spelling::variable(arg.name?.name), &arg.value)));
            named.map(|(name, value)| format!("let ({name} = {})", self.value(value).text)).collect()
        };
        let (mut steps, updates, mut round) = (bindings(&written.init), bindings(&written.update), Steps::new());
        self.step(&written.body, collector, &mut round);
        round.extend(updates);
        let (function, round) = (inner.function(None), self.joined(written.body.span, round, &inner.packed()));
        let test = format!("{function}{}", self.value(&written.condition).text);
        steps.push(inner.set_to(&Code::helper("while", &[&inner.packed(), &test, &format!("{function}{round}")]).text));
        self.joined(written.body.span, steps, &outer.packed())
    }

    /// A list, record or block that is one item, and whose own items assign variables from outside it.
    fn item_with_steps(&mut self, expr: &Expr, collector: Collector<'_>, steps: &mut Steps) {
        let list = self.temporary("items");
        let mut collect = |this: &mut Self, parts: &[Expr], kind: Item| {
            steps.push(format!("let ({list} = [])"));
            parts.iter().for_each(|part| this.step(part, Some((&list, kind)), steps));
        };
        let one = std::slice::from_ref;
        let items = match &expr.kind {
            ExprKind::List(parts) => (collect(self, parts, Item::Value), format!("[{list}]")).1,
            ExprKind::Record(parts) => (collect(self, parts, Item::Field), format!("[s2_computed_record({list})]")).1,
            ExprKind::Each(all) => {
                (collect(self, one(all), Item::Sequence), format!("[for (_all = {list}) each _all]")).1
            }
            ExprKind::Modified(modifier, shape) => {
                collect(self, one(shape), Item::Value);
                let shape = if shape.is_generator() { list.clone() } else { format!("{list}[0]") };
                format!("[s2_modified(\"{}\", {shape})]", modifier_symbol(*modifier))
            }
            ExprKind::Echo(args, Some(body)) | ExprKind::Assert(args, Some(body)) if !body.is_generator() => {
                steps.push(format!("let (_ = {} 0)", self.message_head(expr, args, None)));
                return self.step(body, collector, steps);
            }
            ExprKind::Block(statements) => {
                let mut state = State::of(assigned(expr), None);
                state.0.push(list.clone());
                let block = self.with_variables(statements, |this| {
                    let (head, fields) = this.object_definitions(statements, expr.span, None);
                    let mut inner = vec![format!("{head}let ({list} = [])")];
                    super::operands::shape_statements(statements)
                        .for_each(|it| this.step(it, Some((&list, Item::Statement)), &mut inner));
                    inner.push(format!("let ({list} = [s2_object({fields}, {list})])"));
                    this.joined(expr.span, inner, &state.packed())
                });
                steps.push(state.set_to(&block));
                list.clone()
            }
            _ => self.unsupported(expr.span, "an assignment here", "make it a statement of its own, before this one"),
        };
        if let Some((outer, kind)) = collector {
            let items = match kind {
                Item::Delayed => format!("[for (_item = {items}) let (_item = _item) function() _item]"),
                Item::Sequence => format!("[for (_item = {items}) s2_items(_item)]"),
                _ => items,
            };
            steps.push(format!("let ({outer} = concat({outer}, {items}))"));
        }
    }
}
