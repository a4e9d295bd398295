//! Which variables can reach the bounds of which ranges, across the calls of an OpenSCAD codebase.
//!
//! This only chooses the inputs that are worth a run, so it may err towards too many: it goes by names, and treats all
//! the locals of one top-level definition as one scope.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::linear::Linear;
use crate::check::search::names::binds_its_arguments;
use crate::evidence::Evidence;
use crate::project::File;
use crate::project::imports::top_level;
use crate::source::{Location, Span};
use crate::syntax::ast::{Args, BinaryOp, Expr, ExprKind, Ident, Name, Params, Stmt, StmtKind};
use crate::syntax::walk::Part;

/// The top-level function or module that a name is local to, by the location of its own name.
type Owner = Option<Location>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Variable(Owner, Name),
    /// What the function of this name returns.
    Result(Owner, Name),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FlowEdgeKind {
    Plain,
    /// From a divisor to its quotient.
    Divisor,
    /// From an argument to a parameter.
    Call,
    /// From the result of a top-level function to one of its calls.
    Return,
}

struct FlowEdge {
    to: usize,
    /// The index of the file whose text makes it.
    file: usize,
    step: FlowEdgeKind,
    linear: Option<Linear>,
}

#[derive(Clone, Copy)]
enum Sink {
    /// The bounds of a range that is assumed to run forwards, and not to be too long.
    Range(Location),
    /// The same for a range with a step, which OpenSCAD never turns round.
    SteppedRange,
    /// A condition or loop around code that has assumptions or calls, and has not run.
    Guard,
}

#[derive(Default)]
struct Node {
    uses: Vec<FlowEdge>,
    sink: Option<Sink>,
    is_global: bool,
}

#[derive(Default)]
pub struct Flow {
    nodes: Vec<Node>,
    keys: FxHashMap<Key, usize>,
}

/// What a variable's value can reach.
#[derive(Default)]
pub struct Reach {
    /// Each with its extent as a function of the variable, where that is linear.
    pub ranges: Vec<(Location, Option<Linear>)>,
    /// It reaches a range through a divisor, so 0 may make that range endless.
    pub divides_a_bound: bool,
    pub guards_unrun_code: bool,
}

/// How far a value has been followed.
struct Traversal {
    node: usize,
    is_in_callee: bool,
    divides: bool,
    /// The node's value as a function of the first, where that is linear.
    linear: Option<Linear>,
}

/// The parameters of each function and module, by whether it is a module, and its name.
type Signatures = FxHashMap<(bool, Name), Vec<(Owner, Vec<Name>)>>;

impl Flow {
    /// `assumed` are the sites of assumptions, and `evidence` says which code has run.
    pub fn new(files: &[Arc<File>], assumed: &FxHashSet<Location>, evidence: &Evidence) -> Self {
        let mut signatures = Signatures::default();
        let mut statements = Vec::new();
        for (index, file) in files.iter().enumerate() {
            for statement in top_level(&file.statements) {
                let owner = match &statement.kind {
                    StmtKind::Function(name, _) | StmtKind::Module(name, _) => {
                        Some(Location { file: file.id, span: name.span })
                    }
                    _ => None,
                };
                statements.push((index, statement, owner, declare(statement, owner, &mut signatures)));
            }
        }
        let mut flow = Self::default();
        for (index, statement, owner, locals) in statements {
            let (file, flow, signatures) = (&*files[index], &mut flow, &signatures);
            Builder { flow, signatures, assumed, evidence, index, file, owner, locals, unrun: 0 }.statement(statement);
        }
        flow
    }

    /// From a top-level variable, through the code of the files in `reads`.
    pub fn reach_of_global(&self, name: Name, reads: &[usize]) -> Reach {
        let mut is_read = vec![false; reads.iter().max().map_or(0, |last| last + 1)];
        reads.iter().for_each(|&file| is_read[file] = true);
        self.reach(Key::Variable(None, name), |next| is_read.get(next.file) == Some(&true))
    }

    /// From a parameter, within its own definition.
    pub fn reach_of_parameter(&self, definition: Location, name: Name) -> Reach {
        self.reach(Key::Variable(Some(definition), name), |next| {
            matches!(next.step, FlowEdgeKind::Plain | FlowEdgeKind::Divisor) && !self.nodes[next.to].is_global
        })
    }

    fn reach(&self, start: Key, follows: impl Fn(&FlowEdge) -> bool) -> Reach {
        // For each node, one bit for each state in which it has been reached.
        let (mut reach, mut seen) = (Reach::default(), vec![0u8; self.nodes.len()]);
        let at_start =
            |&node: &usize| Traversal { node, is_in_callee: false, divides: false, linear: Some(Linear::IDENTITY) };
        let mut waiting: VecDeque<Traversal> = self.keys.get(&start).map(at_start).into_iter().collect();
        while let Some(path) = waiting.pop_front() {
            let Node { uses, sink, .. } = &self.nodes[path.node];
            match sink {
                Some(Sink::Range(site)) => reach.ranges.push((*site, path.linear)),
                Some(Sink::Guard) => reach.guards_unrun_code = true,
                Some(Sink::SteppedRange) | None => {}
            }
            reach.divides_a_bound |= path.divides && matches!(sink, Some(Sink::Range(_) | Sink::SteppedRange));
            // An argument flows to the value of its own call directly, and must not return to every other call.
            let uses = uses.iter().filter(|next| !(path.is_in_callee && next.step == FlowEdgeKind::Return));
            for next in uses.filter(|next| follows(next)) {
                let longer = Traversal {
                    node: next.to,
                    is_in_callee: (path.is_in_callee || next.step == FlowEdgeKind::Call)
                        && !self.nodes[next.to].is_global,
                    divides: path.divides || next.step == FlowEdgeKind::Divisor,
                    linear: path.linear.zip(next.linear).and_then(|(before, after)| before.then(after)),
                };
                let state = u8::from(longer.is_in_callee) * 4
                    + u8::from(longer.divides) * 2
                    + u8::from(longer.linear.is_some());
                if seen[longer.node] & (1 << state) == 0 {
                    seen[longer.node] |= 1 << state;
                    waiting.push_back(longer);
                }
            }
        }
        reach
    }
}

/// Adds the functions and modules in a top-level statement to `signatures`, and returns the names that are local to it.
fn declare(top: &Stmt, owner: Owner, signatures: &mut Signatures) -> FxHashSet<Name> {
    let mut locals = FxHashSet::default();
    let parameters = |params: &Params| params.items.iter().map(|param| param.name.name).collect::<Vec<_>>();
    let bindings = |args: &Args| args.items.iter().filter_map(|arg| Some(arg.name?.name)).collect::<Vec<_>>();
    Part::Stmt(top).walk(&mut |part| {
        let mut callable = |is_module: bool, name: &Ident, params: &Params| {
            signatures.entry((is_module, name.name)).or_default().push((owner, parameters(params)));
            let is_nested = owner.is_some_and(|owner| owner.span != name.span);
            parameters(params).into_iter().chain(is_nested.then_some(name.name)).collect()
        };
        locals.extend(match part {
            Part::Stmt(statement) => match &statement.kind {
                StmtKind::Function(name, function) => callable(false, name, &function.params),
                StmtKind::Module(name, module) => callable(true, name, &module.params),
                StmtKind::Define(definition) => match &definition.value.bare().kind {
                    ExprKind::Function(function) => callable(false, &definition.name, &function.params),
                    _ => vec![definition.name.name],
                },
                StmtKind::Call(call) if binds_its_arguments(call.name.name) => bindings(&call.args),
                _ => Vec::new(),
            },
            Part::Expr(expr) => match &expr.kind {
                ExprKind::Function(function) => parameters(&function.params),
                ExprKind::Let(args, _) | ExprKind::For(args, _) => bindings(args),
                ExprKind::CFor(header) => bindings(&header.init),
                _ => Vec::new(),
            },
        });
        true
    });
    locals
}

/// Adds the flow within one top-level statement.
struct Builder<'a> {
    flow: &'a mut Flow,
    signatures: &'a Signatures,
    assumed: &'a FxHashSet<Location>,
    evidence: &'a Evidence,
    index: usize,
    file: &'a File,
    owner: Owner,
    locals: FxHashSet<Name>,
    /// How many assumptions and calls have been passed that never ran.
    unrun: usize,
}

impl Builder<'_> {
    fn at(&self, span: Span) -> Location {
        Location { file: self.file.id, span }
    }

    fn fresh_node(&mut self) -> usize {
        self.flow.nodes.push(Node::default());
        self.flow.nodes.len() - 1
    }

    fn node(&mut self, key: Key) -> usize {
        let Flow { nodes, keys } = &mut *self.flow;
        *keys.entry(key).or_insert_with(|| {
            nodes.push(Node { is_global: matches!(key, Key::Variable(None, _)), ..Node::default() });
            nodes.len() - 1
        })
    }

    fn owner_of(&self, name: Name) -> Owner {
        self.owner.filter(|_| self.locals.contains(&name) && !name.starts_with('$'))
    }

    fn variable(&mut self, name: Name) -> usize {
        self.node(Key::Variable(self.owner_of(name), name))
    }

    fn connect(&mut self, from: usize, to: Option<usize>, step: FlowEdgeKind, linear: Option<Linear>) {
        let file = self.index;
        self.flow.nodes[from].uses.extend(to.map(|to| FlowEdge { to, file, step, linear }));
    }

    /// `value` is all that `node` is given.
    fn assign(&mut self, node: usize, value: &Expr) {
        match Linear::of(value) {
            Some((name, linear)) => {
                let from = self.variable(name.name);
                self.connect(from, Some(node), FlowEdgeKind::Plain, Some(linear));
            }
            None => self.expression(value, Some(node)),
        }
    }

    fn define(&mut self, name: Name, value: &Expr) -> usize {
        let node = self.variable(name);
        self.assign(node, value);
        // `n = n + 1` reads the `n` of an outer scope.
        let is_own_name =
            |part: Part<'_>| matches!(part, Part::Expr(Expr { kind: ExprKind::Name(read), .. }) if read.name == name);
        if Part::Expr(value).any(&mut |part| is_own_name(part)) {
            let outer = self.node(Key::Variable(None, name));
            self.connect(outer, Some(node), FlowEdgeKind::Plain, None);
        }
        node
    }

    fn defaults(&mut self, params: &Params) {
        for param in &params.items {
            param.default.iter().for_each(|default| _ = self.define(param.name.name, default));
        }
    }

    /// The values of a loop's variables also flow to `count`, as they decide how often it runs.
    fn bindings(&mut self, args: &Args, count: Option<usize>) {
        for arg in &args.items {
            match arg.name {
                Some(name) => {
                    let node = self.define(name.name, &arg.value);
                    self.connect(node, count, FlowEdgeKind::Plain, None);
                }
                None => self.expression(&arg.value, count),
            }
        }
    }

    /// Returns a node for what decides whether `body` runs.
    fn guard(&mut self, target: Option<usize>, body: impl FnOnce(&mut Self)) -> usize {
        let (node, before) = (self.fresh_node(), self.unrun);
        body(self);
        self.flow.nodes[node].sink = (self.unrun > before).then_some(Sink::Guard);
        self.connect(node, target, FlowEdgeKind::Plain, None);
        node
    }

    fn call(&mut self, is_module: bool, name: Name, args: &Args, span: Span, target: Option<usize>) {
        let callees = self.signatures.get(&(is_module, name)).map_or(&[][..], Vec::as_slice);
        self.unrun += usize::from(!callees.is_empty() && !self.evidence.exercised.contains(&self.at(span)));
        let mut position = 0;
        for arg in &args.items {
            let named = arg.name.map(|name| name.name);
            if callees.is_empty() && !named.is_some_and(|name| name.starts_with('$')) {
                self.expression(&arg.value, target);
                continue;
            }
            let value = self.fresh_node();
            self.assign(value, &arg.value);
            self.connect(value, target, FlowEdgeKind::Plain, None);
            let declared = callees.iter().filter_map(|(owner, params)| {
                let name = named.or(params.get(position).copied()).filter(|name| params.contains(name))?;
                Some(Key::Variable(owner.filter(|_| !name.starts_with('$')), name))
            });
            let mut keys: Vec<Key> = declared.collect();
            // The callee reads an argument that it does not declare like a global.
            keys.extend(named.filter(|_| keys.is_empty()).map(|name| Key::Variable(None, name)));
            for key in keys {
                let parameter = self.node(key);
                self.connect(value, Some(parameter), FlowEdgeKind::Call, Some(Linear::IDENTITY));
            }
            position += usize::from(named.is_none());
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Define(definition) => _ = self.define(definition.name.name, &definition.value),
            StmtKind::Function(name, function) => {
                self.defaults(&function.params);
                let result = self.node(Key::Result(self.owner_of(name.name), name.name));
                self.expression(&function.body, Some(result));
            }
            StmtKind::Module(_, module) => {
                self.defaults(&module.params);
                self.statement(&module.body);
            }
            StmtKind::Call(call) if binds_its_arguments(call.name.name) => {
                let count = self.guard(None, |this| this.statement(&call.child));
                self.bindings(&call.args, call.name.name.ends_with("for").then_some(count));
            }
            StmtKind::Call(call) => {
                self.call(true, call.name.name, &call.args, statement.span, None);
                self.statement(&call.child);
            }
            StmtKind::If(branch) => {
                let arms = [&branch.then].into_iter().chain(&branch.otherwise);
                let condition = self.guard(None, |this| arms.for_each(|arm| this.statement(arm)));
                self.expression(&branch.condition, Some(condition));
            }
            _ => self.parts(Part::Stmt(statement), None),
        }
    }

    fn parts(&mut self, whole: Part<'_>, target: Option<usize>) {
        whole.children(&mut |part| match part {
            Part::Stmt(statement) => self.statement(statement),
            Part::Expr(expr) => self.expression(expr, target),
        });
    }

    fn expression(&mut self, expr: &Expr, target: Option<usize>) {
        let site = self.at(expr.span);
        let is_assumed = self.assumed.contains(&site);
        self.unrun += usize::from(is_assumed && !self.evidence.exercised.contains(&site));
        match &expr.kind {
            ExprKind::Name(name) if target.is_some() => {
                let from = self.variable(name.name);
                self.connect(from, target, FlowEdgeKind::Plain, None);
            }
            ExprKind::OldRange(range) if is_assumed && range.step.is_none() => {
                let bounds = self.fresh_node();
                self.flow.nodes[bounds].sink = Some(Sink::Range(site));
                self.connect(bounds, target, FlowEdgeKind::Plain, None);
                match Linear::of_extent(range) {
                    Some((name, extent)) => {
                        let from = self.variable(name.name);
                        self.connect(from, Some(bounds), FlowEdgeKind::Plain, Some(extent));
                    }
                    None => self.parts(Part::Expr(expr), Some(bounds)),
                }
            }
            ExprKind::OldRange(range) if is_assumed => {
                let bounds = self.fresh_node();
                self.flow.nodes[bounds].sink = Some(Sink::SteppedRange);
                self.connect(bounds, target, FlowEdgeKind::Plain, None);
                [&range.begin, &range.end].into_iter().for_each(|bound| self.expression(bound, Some(bounds)));
                range.step.iter().for_each(|step| self.expression(step, target));
            }
            ExprKind::Binary(BinaryOp::Divide, dividend, divisor) if divisor.literal_number().is_none() => {
                let node = self.fresh_node();
                self.connect(node, target, FlowEdgeKind::Divisor, None);
                self.expression(dividend, target);
                self.expression(divisor, Some(node));
            }
            ExprKind::Call(callee, args) => match &callee.kind {
                ExprKind::Name(name) => {
                    let owner = self.owner_of(name.name);
                    let result = self.node(Key::Result(owner, name.name));
                    self.connect(
                        result,
                        target,
                        if owner.is_some() { FlowEdgeKind::Plain } else { FlowEdgeKind::Return },
                        None,
                    );
                    self.expression(callee, target);
                    self.call(false, name.name, args, expr.span, target);
                }
                _ => self.parts(Part::Expr(expr), target),
            },
            ExprKind::Function(function) => {
                self.defaults(&function.params);
                self.expression(&function.body, target);
            }
            ExprKind::Let(args, body) => {
                self.bindings(args, None);
                self.expression(body, target);
            }
            ExprKind::For(args, body) => {
                let count = self.guard(target, |this| this.expression(body, target));
                self.bindings(args, Some(count));
            }
            ExprKind::CFor(header) => {
                let count = self.guard(target, |this| this.expression(&header.body, target));
                self.bindings(&header.init, None);
                self.bindings(&header.update, None);
                self.expression(&header.condition, Some(count));
            }
            ExprKind::Ternary(condition, then, otherwise) => self.choice(condition, then, Some(otherwise), target),
            ExprKind::If(condition, then, otherwise) => self.choice(condition, then, otherwise.as_deref(), target),
            ExprKind::Assert(args, body) | ExprKind::Echo(args, body) => {
                args.items.iter().for_each(|arg| self.expression(&arg.value, None));
                body.iter().for_each(|body| self.expression(body, target));
            }
            _ => self.parts(Part::Expr(expr), target),
        }
    }

    fn choice(&mut self, condition: &Expr, then: &Expr, otherwise: Option<&Expr>, target: Option<usize>) {
        let arms = [then].into_iter().chain(otherwise);
        let node = self.guard(target, |this| arms.for_each(|arm| this.expression(arm, target)));
        self.expression(condition, Some(node));
    }
}
