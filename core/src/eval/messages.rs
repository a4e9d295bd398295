//! Echoes, warnings and errors, and the evaluator as built-ins see it.

use std::io;
use std::path::{Path, PathBuf};

use super::machine::Machine;
use super::outcome::{Failure, FailureKind, Message, MessageKind};
use crate::builtins::{self, Host, Random};
use crate::compile::code::{Assert, Echo};
use crate::compile::program::FACET_ERROR;
use crate::compile::warning::Warning;
use crate::diagnostic::Diagnostic;
use crate::evidence::Assumption;
use crate::project::{File, normalize};
use crate::source::Location;
use crate::stack;
use crate::syntax::ast::Name;
use crate::syntax::walk::Part;
use crate::syntax::{self};
use crate::value::{Eval, Stop, Value, View};
use crate::version::{Behaviour, Version};

/// OpenSCAD prints a warning this many times in a row, and then keeps quiet.
const MOST_REPEATS: usize = 5;

/// Calls listed in a trace. Endless recursion has a hundred thousand.
const MOST_TRACED: usize = 40;

#[derive(Default)]
pub struct Log {
    pub messages: Vec<Message>,
    /// Set while an operator is tried under the other rules, only to compare the results.
    pub muted: bool,
    /// Where warnings are errors: the index in `messages` of the first one.
    pub fatal: Option<usize>,
    deprecations: Vec<String>,
}

/// Whether a value holds a record, a symbol or a shape, at any depth.
fn has_dialect_value(value: &Value) -> bool {
    value.as_steps().is_none()
        && match value.view() {
            View::Record(_) | View::Symbol(_) | View::Shape(_) => true,
            View::List(items) => stack::descend(|| items.iter().any(has_dialect_value)),
            _ => false,
        }
}

impl<'p> Machine<'p> {
    fn log_message(&mut self, kind: MessageKind, said: Warning, values: Vec<Value>) {
        let Warning { text, hint, missing, location } = said;
        self.budget.logged += text.len() + size_of::<Message>();
        self.log.messages.push(Message { kind, text, values, location, hint, missing });
    }

    #[cold]
    pub fn warning(&mut self, text: String, location: Location) {
        self.emit_warning(Warning::new(text, location));
    }

    #[cold]
    pub fn emit_warning(&mut self, warning: Warning) {
        self.memo.note_unrepeatable();
        let same = |message: &&Message| message.location == warning.location && message.text == warning.text;
        if self.log.muted || self.log.messages.iter().rev().take(MOST_REPEATS).filter(same).count() == MOST_REPEATS {
            return;
        }
        if self.hard_warnings && self.log.fatal.is_none() {
            self.budget.check_limits_soon();
            self.log.fatal = Some(self.log.messages.len());
        }
        self.log_message(MessageKind::Warning, warning, Vec::new());
    }

    /// Each deprecation is reported once.
    #[cold]
    pub fn deprecation(&mut self, text: &str, location: Location) {
        if !self.log.muted && !self.log.deprecations.iter().any(|known| known == text) {
            self.log.deprecations.push(text.to_owned());
            self.log_message(MessageKind::Deprecation, Warning::new(text, location), Vec::new());
        }
    }

    #[cold]
    pub fn stop(&mut self, kind: FailureKind, error: Diagnostic, location: Location) -> Stop {
        let diagnostic = if error.place.is_some() { error } else { self.program.project.place(error, location) };
        self.failure = Some(Failure { kind, diagnostic, trace: Vec::new() });
        Stop
    }

    #[cold]
    pub fn error(&mut self, error: Diagnostic, location: Location) -> Stop {
        self.stop(FailureKind::Runtime, error, location)
    }

    /// Notes a call that a failure passes through on its way out.
    #[cold]
    pub fn trace(&mut self, name: Option<Name>, location: Location) -> Stop {
        if let Some(failure) = &mut self.failure {
            // The outermost call says most about where to look, so it replaces the last of a long trace.
            failure.trace.truncate(MOST_TRACED - 1);
            failure.trace.push((name.map_or("function literal", |name| name.as_str()).to_owned(), location));
        }
        Stop
    }

    /// Reports what the compiler has found since it was last asked.
    pub fn report_compile_diagnostics(&mut self) -> Eval<()> {
        let unreported = self.program.warnings.borrow()[self.reported_warnings..].to_vec();
        self.reported_warnings += unreported.len();
        for warning in unreported {
            self.emit_warning(warning);
        }
        if let Some(location) = self.program.old_range.take() {
            self.deprecation("[a:b] is an old range; [a..b] is a list, and is empty when b comes before a", location);
        }
        match self.program.errors.take().into_iter().next() {
            Some(error) => {
                self.failure = Some(Failure { kind: FailureKind::Invalid, diagnostic: error, trace: Vec::new() });
                Err(Stop)
            }
            None => Ok(()),
        }
    }

    /// A value as `echo` prints it.
    pub fn printed(&mut self, text: &mut String, value: &Value, location: Location) -> Eval<()> {
        self.here = location;
        builtins::print_whole(self, text, value)
    }

    #[inline(never)]
    pub fn echo(&mut self, echo: &'p Echo, base: usize) -> Eval<()> {
        let mut text = String::new();
        let mut values = Vec::new();
        for (position, (name, code)) in echo.args.iter().enumerate() {
            let mut value = self.eval(code, base)?;
            if self.options.echoes_as_text && has_dialect_value(&value) {
                let mut printed = String::new();
                self.printed(&mut printed, &value, echo.location)?;
                value = Value::text(printed);
            }
            text.push_str(if position > 0 { ", " } else { "" });
            text.extend(name.iter().flat_map(|name| [name.as_str(), " = "]));
            self.printed(&mut text, &value, echo.location)?;
            values.extend(self.options.seed.map(|_| value));
        }
        self.effects += 1;
        self.log_message(MessageKind::Echo, Warning::new(text, echo.location), values);
        Ok(())
    }

    #[inline(always)]
    pub fn assert(&mut self, assert: &'p Assert, base: usize) -> Eval<()> {
        if !self.eval(&assert.condition, base)?.is_true() {
            return Err(self.assertion_failed(assert, base).err().unwrap_or(Stop));
        }
        if let (true, Some(message)) = (assert.message_has_effects, &assert.message) {
            self.eval(message, base)?;
        }
        Ok(())
    }

    #[cold]
    fn assertion_failed(&mut self, assert: &'p Assert, base: usize) -> Eval<()> {
        let condition = assert.condition_at.and_then(|location| self.quoted(location));
        let mut title = condition.map_or("Assertion failed".to_owned(), |text| format!("Assertion '{text}' failed"));
        if let Some(message) = &assert.message {
            let message = self.eval(message, base)?;
            if !message.is_undef() {
                title.push_str(": ");
                self.printed(&mut title, &message, assert.location)?;
            }
        }
        Err(self.error(Diagnostic::error(title), assert.location))
    }

    /// The expression at a location, as OpenSCAD quotes it.
    fn quoted(&self, location: Location) -> Option<String> {
        let file = self.program.project.file(location.file);
        let mut text = None;
        for statement in file.statements.iter().filter(|statement| statement.span.contains(location.span)) {
            Part::Stmt(statement).any(&mut |part| match part {
                Part::Expr(found) if found.span == location.span => {
                    text.replace(syntax::print_expression(found)).is_none()
                }
                _ => false,
            });
        }
        text.or_else(|| file.source.text.get(location.span.range()).map(str::to_owned))
    }
}

impl Host for Machine<'_> {
    fn warn(&mut self, message: String) {
        self.warning(message, self.here);
    }

    fn warn_in_dialect(&mut self, message: String) {
        if self.program.is_dialect_at(self.here) {
            self.warning(message, self.here);
        }
    }

    fn deprecated(&mut self, message: String) {
        self.deprecation(&message, self.here);
    }

    fn fail(&mut self, message: String) -> Stop {
        self.error(Diagnostic::error(message), self.here)
    }

    fn check_size(&mut self, size: usize) -> Eval<()> {
        let here = self.here;
        self.allow_size(size, &here)
    }

    fn resolution(&mut self) -> [Value; 3] {
        [0, 1, 2].map(|index| self.specials.get(index))
    }

    fn facet_error(&mut self) -> Value {
        self.specials.get(FACET_ERROR)
    }

    fn version(&self) -> Version {
        self.program.version_at(self.here)
    }

    fn depends_on_behaviour(&mut self, behaviour: Behaviour) -> bool {
        self.program.note_version_site(behaviour, self.here);
        self.version().has(behaviour)
    }

    fn location(&self) -> Location {
        self.here
    }

    fn fonts(&self) -> Vec<PathBuf> {
        self.program.fonts.borrow().clone()
    }

    fn note_object_differs_from_record(&mut self, made_at: Location, why: &str) {
        if self.options.watch {
            self.note_broken_assumption(Assumption::ActsAsRecord, made_at, || why.to_owned());
        }
    }

    fn random(&mut self) -> &mut Random {
        self.effects += 1;
        let seed = self.options.seed;
        self.random.get_or_insert_with(|| Random::new(seed.unwrap_or_else(|| fastrand::u32(..))))
    }

    fn modules(&mut self) -> &[Name] {
        self.effects += 1;
        &self.modules
    }

    fn call(&mut self, function: &Value, args: &[Value]) -> Eval<Value> {
        let here = self.here;
        let result = self.call_with_values(function, args, here);
        self.here = here;
        result
    }

    fn locate(&mut self, written: &str) -> PathBuf {
        // In 2021.01 an included file is mere text: its data lies beside the root or the `use`d file around it.
        let mut caller = self.program.project.file(self.here.file);
        let includer = self.program.unit(self.unit_here).file;
        if includer != caller.id
            && !self.scripts.contains_key(caller.path())
            && self.depends_on_behaviour(Behaviour::DataBesideIncluder)
        {
            caller = self.program.project.file(includer);
        }
        let beside = |file: &File| normalize(&file.path().parent().unwrap_or(Path::new("")).join(written));
        let (mut path, files) = (beside(&caller), self.program.project.files());
        if caller.id != self.program.root.id && !files.is_file(&path) && files.is_file(&beside(&self.program.root)) {
            self.deprecated(format!(
                "Imported file ({written}) found in document root instead of relative to the importing module. \
                 This behavior is deprecated"
            ));
            path = beside(&self.program.root);
        }
        let mut dependencies = self.program.dependencies.borrow_mut();
        if dependencies.last() != Some(&path) {
            dependencies.push(path.clone());
        }
        path
    }

    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.program.project.files().read(path, self.budget.limits.file_size)
    }
}
