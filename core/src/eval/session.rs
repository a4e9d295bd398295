//! Starts a program, and turns what it did into an [`Outcome`].

use std::rc::Rc;
use std::sync::Arc;

use super::budget::Budget;
use super::machine::Machine;
use super::messages::Log;
use super::outcome::{FailureKind, Options, Outcome};
use super::sink::{Shapes, Sink};
use crate::compile::program::{Program, ROOT, Settings};
use crate::diagnostic::Diagnostic;
use crate::project::{File, Project};
use crate::source::Location;
use crate::stack;
use crate::syntax::ast::Expr;
use crate::value::{Eval, Node};

/// Runs a file as the root of a model.
pub fn run(project: &Project, root: &Arc<File>, options: &Options) -> Outcome {
    with_program(project, root, options, |program| {
        let mut machine = Machine::new(program, options);
        let shapes = machine.run_root(Location::start_of(root.id));
        machine.outcome(shapes)
    })
}

/// Runs the definitions of `root` but not its statements, then lets `work` run more code in their scope.
///
/// The outcome is that of the definitions. If they fail, `work` is not called.
pub fn with_definitions<T>(
    project: &Project,
    root: &Arc<File>,
    options: &Options,
    work: impl FnOnce(&mut Session<'_>) -> T,
) -> (Outcome, Option<T>) {
    with_program(project, root, options, |program| {
        let mut machine = Machine::new(program, options);
        let defined = machine.report_compile_diagnostics().and_then(|()| machine.define_unit(ROOT, false));
        let outcome = machine.outcome(defined.map(|()| Vec::new()));
        let result =
            outcome.failure.is_none().then(|| work(&mut Session { specials: machine.specials.mark(), machine }));
        (outcome, result)
    })
}

pub(super) fn with_program<T>(
    project: &Project,
    root: &Arc<File>,
    options: &Options,
    work: impl FnOnce(&Program) -> T,
) -> T {
    stack::with_room(|| {
        project.prefetch(root);
        let settings = Settings {
            version: options.version,
            rejects_later_syntax: options.rejects_later_syntax,
            omits_hints: options.omits_hints,
            watch: options.watch,
            children_slices: options.children_slices,
        };
        work(&Program::new(project, root, &options.defines, &options.overrides, settings))
    })
}

/// A program whose top-level definitions have run.
pub struct Session<'p> {
    machine: Machine<'p>,
    /// The `$` variables that the definitions bound end here.
    specials: usize,
}

impl Session<'_> {
    /// Runs the statements of `probe` as a block inside the root file, with a fresh seed and fresh limits.
    pub fn probe(&mut self, probe: &Arc<File>) -> Outcome {
        let options = self.machine.options;
        self.probe_within(
            probe,
            options.steps.unwrap_or(self.machine.program.project.limits().steps),
            options.hard_warnings,
        )
    }

    /// The same, with a limit on steps and a treatment of warnings of its own.
    pub fn probe_within(&mut self, probe: &Arc<File>, steps: u64, hard_warnings: bool) -> Outcome {
        self.reset();
        let machine = &mut self.machine;
        (machine.budget.limits.steps, machine.hard_warnings) = (steps, hard_warnings);
        let block = machine.program.block_of(probe, false);
        let base = machine.push_frame(0, block.size);
        let location = Location::start_of(probe.id);
        let group =
            machine.report_compile_diagnostics().and_then(|()| machine.instantiate(&block.code, base, location));
        machine.outcome(group.map(|group| group.map(|group| group.children.clone()).unwrap_or_default()))
    }

    /// The value of an expression that stands in `file`, as `echo` prints it; `None` after a failure.
    pub fn evaluate(&mut self, file: &Arc<File>, expression: &Expr) -> (Outcome, Option<String>) {
        // Asking for `rands` twice should give other numbers.
        let random = self.machine.random.take();
        self.reset();
        let machine = &mut self.machine;
        machine.random = random;
        let fragment = machine.program.expression_of(file, expression, false);
        let mut text = String::new();
        let value = machine.report_compile_diagnostics().and_then(|()| machine.run_fragment(fragment));
        let printed = value
            .and_then(|value| machine.printed(&mut text, &value, Location { file: file.id, span: expression.span }));
        let outcome = machine.outcome(printed.map(|()| Vec::new()));
        let text = outcome.failure.is_none().then_some(text);
        (outcome, text)
    }

    /// Clears away whatever an earlier run left, which after a failure is every call that was in progress.
    fn reset(&mut self) {
        let machine = &mut self.machine;
        machine.pop_frames(0);
        machine.specials.unwind(self.specials);
        machine.specials.floor = 0;
        machine.modules.clear();
        machine.depth_during_arguments = 0;
        machine.defining.clear();
        machine.open_scripts.clear();
        machine.libraries.iter_mut().for_each(|library| library.calls = 0);
        machine.pending = None;
        machine.hard_warnings = machine.options.hard_warnings;
        machine.memo.forget_all();
        machine.first_values.clear();
        machine.random = None;
        machine.budget = Budget::new(machine.program.project.limits(), machine.options);
    }
}

impl<'p> Machine<'p> {
    pub(super) fn run_root(&mut self, location: Location) -> Eval<Vec<Rc<Node>>> {
        self.report_compile_diagnostics()?;
        self.define_unit(ROOT, true)?;
        let unit_code = self.program.unit_code(ROOT, true);
        let base = self.push_frame(0, unit_code.size);
        let mut shapes = Shapes::new(location);
        self.generate::<dyn Sink<'p>>(&unit_code.statements, base, &mut shapes)?;
        Ok(shapes.nodes)
    }

    pub(super) fn outcome(&mut self, shapes: Eval<Vec<Rc<Node>>>) -> Outcome {
        let mut shapes = shapes.and_then(|shapes| self.apply_root_modifier(shapes)).unwrap_or_default();
        let Log { mut messages, fatal, .. } = std::mem::take(&mut self.log);
        if let Some(index) = fatal {
            messages.truncate(index + 1);
            let error =
                Diagnostic::error(messages[index].text.clone()).note("`--hardwarnings` makes every warning an error");
            self.stop(FailureKind::Runtime, error, messages[index].location);
            shapes.clear();
        }
        let mut dependencies = self.program.dependencies.take();
        let mut seen = rustc_hash::FxHashSet::default();
        dependencies.retain(|path| seen.insert(path.as_os_str().to_owned()));
        let (failure, evidence, steps) = (self.failure.take(), self.take_evidence(), self.budget.steps());
        let (fonts, version) = (self.program.fonts.borrow().clone(), self.program.version);
        let version_sites = self.program.version_sites.borrow().clone();
        let unread_defines = if failure.is_none() { self.program.unread_defines() } else { Vec::new() };
        Outcome {
            shapes,
            messages,
            failure,
            dependencies,
            fonts,
            unread_defines,
            version,
            version_sites,
            evidence,
            steps,
        }
    }

    /// The first shape marked with `!`, or else all of them.
    ///
    /// A shape that is a value may be used many times over, so this also holds the whole tree to the limit.
    fn apply_root_modifier(&mut self, shapes: Vec<Rc<Node>>) -> Eval<Vec<Rc<Node>>> {
        let mut waiting: Vec<&Rc<Node>> = shapes.iter().rev().collect();
        let (mut count, mut root) = (0, None);
        while let Some(node) = waiting.pop() {
            count += 1;
            if count > self.budget.limits.tree_size {
                return Err(self.too_many_shapes(node.location));
            }
            match root {
                None if node.modifiers.root => root = Some(node),
                Some(first) if node.modifiers.root && node.location != first.location => {
                    self.warning("More than one Root Modifier (!)".to_owned(), node.location);
                }
                _ => {}
            }
            waiting.extend(node.children.iter().rev());
        }
        Ok(root.cloned().map_or(shapes, |root| vec![root]))
    }
}
