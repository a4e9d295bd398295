//! The text of a bundle: the model's parameters, then the used libraries, then the model with its includes.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::comments::{self, rest_of_line};
use super::helpers::{HeldCall, is_anchor};
use super::names::Renames;
use super::reach::Reached;
use super::{DefinitionId, Units};
use crate::bindings::{BindingKind, Role, Value};
use crate::build::runtime::{DrawnCall, Prologue};
use crate::parameters::customizable;
use crate::project::File;
use crate::project::imports::{ImportKind, imports_of, top_level};
use crate::source::{FileId, Location, Span};
use crate::syntax::ast::{Expr, ExprKind, Import, Name, Stmt, StmtKind};
use crate::syntax::walk::Part;
use crate::version::Behaviour;

/// The Customizer reads no further than the first brace.
const END_OF_PARAMETERS: &str = "/* [Hidden] */\nmodule end_of_parameters() {}\n";

struct Writer<'a> {
    units: &'a Units,
    reached: &'a Reached<'a>,
    renames: &'a Renames,
    /// The variables of each unit, by name.
    variables: FxHashMap<(usize, Name), DefinitionId>,
    written: FxHashSet<DefinitionId>,
    licences: FxHashSet<String>,
    /// The files that are being included.
    open_files: Vec<FileId>,
    /// The units whose prologue is being written.
    open_units: Vec<usize>,
    calls: BTreeSet<DrawnCall>,
}

/// The text, and the calls that its shape values hold.
pub fn write(units: &Units, reached: &Reached<'_>, renames: &Renames) -> (String, BTreeSet<DrawnCall>) {
    let variables = reached.definitions.iter().filter(|&&id| units.binding(id).kind == BindingKind::Variable);
    let variables = variables.map(|&id| ((id.0, units.binding(id).name), id)).collect();
    let (written, licences, open_files, open_units, calls) = Default::default();
    let mut writer = Writer { units, reached, renames, variables, written, licences, open_files, open_units, calls };
    (writer.bundle(), writer.calls)
}

/// Replaces stretches of `whole`. An edit inside an earlier one is dropped.
fn edited(file: &File, whole: Span, mut edits: Vec<(Span, String)>) -> String {
    edits.sort_by_key(|(span, _)| *span);
    let (mut text, mut copied) = (String::new(), whole.start);
    for (span, new) in edits.into_iter().filter(|(span, _)| whole.contains(*span)) {
        if span.start >= copied {
            text += file.source.slice(Span { start: copied, end: span.start });
            text += &new;
            copied = span.end;
        }
    }
    text + file.source.slice(Span { start: copied, end: whole.end })
}

/// All of `include <path>`.
fn whole_import(file: &File, import: &Import) -> Span {
    let before = &file.source.text[..import.span.start as usize];
    let start = before.rfind("include").max(before.rfind("use")).unwrap_or_default();
    Span::new(start, import.span.end as usize + 1)
}

fn as_line(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("{}\n", text.trim_end()) }
}

impl Writer<'_> {
    fn bundle(&mut self) -> String {
        let units = self.units;
        let root = &units.all[0].top.files()[0];
        let has_libraries =
            units.all.len() > 1 || units.all[0].top.files().iter().skip(1).any(|it| !units.kept.contains(&it.id));
        let parameters: Vec<Span> =
            customizable(root).into_iter().map(|it| it.span).filter(|_| has_libraries).collect();
        let (parameters, others): (Vec<&Stmt>, Vec<&Stmt>) =
            top_level(&root.statements).into_iter().partition(|it| parameters.contains(&it.span));
        for statement in &parameters {
            if let StmtKind::Define(definition) = &statement.kind {
                self.written.insert((0, Location { file: root.id, span: definition.name.span }));
            }
        }
        let mut order = Vec::new();
        self.in_order(0, &mut FxHashSet::default(), &mut order);
        let libraries: String = order
            .into_iter()
            .filter(|&unit| unit > 0)
            .map(|unit| self.library(unit, &units.all[unit].top.files()[0]))
            .collect();
        let end_of_parameters = parameters.last().map_or(0, |last| {
            let rest = rest_of_line(root, last.span);
            last.span.end + if rest.trim().is_empty() || rest.trim().starts_with("//") { rest.len() as u32 } else { 0 }
        });
        // The statements among the parameters move behind the libraries, whose braces would hide later parameters.
        let (mut moved, mut edits) = (libraries, Vec::new());
        let (heading, mut needs_heading) = (comments::heading(root, None), !moved.is_empty());
        // The index in `edits` of the last library that is written in the place of its `include`.
        let mut last_inlined: Option<usize> = None;
        for statement in others {
            // A library that stays outside has no brace in this file, and has to come before the parameters that set it.
            if let StmtKind::Include(import) = &statement.kind
                && units.project.imported(root, import).is_none_or(|file| units.kept.contains(&file.id))
            {
                edits.push((statement.span, self.statement(0, root, statement)));
                continue;
            }
            let (text, rest) = (self.statement(0, root, statement), rest_of_line(root, statement.span));
            let is_library = comments::has_heading(&text);
            if !is_library && !text.is_empty() && std::mem::take(&mut needs_heading) {
                last_inlined.map_or(&mut moved, |at| &mut edits[at].1).push_str(&heading);
            }
            needs_heading |= is_library;
            let line_end = if rest.trim().is_empty() { rest.len() as u32 } else { 0 };
            let whole_line = Span { end: statement.span.end + line_end, ..statement.span };
            if statement.span.start < end_of_parameters || text.is_empty() {
                moved += &as_line(&text);
                edits.push((whole_line, String::new()));
            } else if is_library {
                last_inlined = Some(edits.len());
                edits.push((whole_line, text));
            } else {
                edits.push((statement.span, text));
            }
        }
        let head = edited(root, Span { start: 0, end: end_of_parameters }, edits.clone());
        let tail = edited(root, Span::new(end_of_parameters as usize, root.source.text.len()), edits);
        let marker = if has_libraries { END_OF_PARAMETERS } else { "" };
        let tail = if moved.ends_with(&heading) { tail.trim_start_matches(['\r', '\n']) } else { &tail };
        format!("{head}{}{marker}{moved}{tail}", if head.is_empty() { "" } else { "\n" })
    }

    /// Each unit after those that it uses, whose functions its variables may call.
    fn in_order(&self, unit: usize, seen: &mut FxHashSet<usize>, order: &mut Vec<usize>) {
        if seen.insert(unit) {
            self.units.all[unit].libraries.iter().for_each(|&library| self.in_order(library, seen, order));
            order.push(unit);
        }
    }

    /// What is needed of a file other than the model's own, after its licence. Each stretch of it has a heading.
    fn library(&mut self, unit: usize, file: &Arc<File>) -> String {
        let used_file = Some(&*self.units.all[unit].top.files()[0]).filter(|used| unit > 0 && used.id != file.id);
        let (heading, keeps_comments) = (comments::heading(file, used_file), !self.units.is_installed(file));
        let mut parts = Vec::new();
        let mut dropped_module: Option<(Name, Span)> = None;
        for statement in top_level(&file.statements) {
            let text = self.statement(unit, file, statement);
            // A definition that became a module and then a function has its comment above the module.
            let mut commented = statement.span;
            match (&statement.kind, dropped_module.take()) {
                (StmtKind::Module(name, _), _) if text.is_empty() => dropped_module = Some((name.name, statement.span)),
                (StmtKind::Function(name, _), Some((module, span)))
                    if name.name == module && file.source.line(span.end) + 1 == file.source.line(commented.start) =>
                {
                    commented.start = span.start;
                }
                _ => {}
            }
            if keeps_comments && !text.is_empty() && !comments::has_heading(&text) {
                parts.push((false, as_line(&comments::with_comments(file, commented, &text))));
            } else if !text.is_empty() {
                parts.push((comments::has_heading(&text), as_line(&text)));
            }
        }
        let is_written = |licence: &str| parts.iter().any(|(_, text)| text.contains(licence));
        let licences: String = (comments::licences(file).into_iter())
            .filter(|&licence| self.licences.insert(licence.to_owned()) && !is_written(licence))
            .map(as_line)
            .collect();
        let (mut text, mut needs_heading) = (String::new(), true);
        for (is_included, part) in (!licences.is_empty()).then_some((false, licences)).into_iter().chain(parts) {
            match needs_heading && !is_included {
                true => text.extend([&heading, part.trim_start_matches('\n')]),
                false => text += &part,
            }
            needs_heading = is_included;
        }
        text
    }

    /// A top-level statement. Empty if it is left out.
    fn statement(&mut self, unit: usize, file: &Arc<File>, statement: &Stmt) -> String {
        let id = match &statement.kind {
            StmtKind::Include(import) | StmtKind::Use(import) => {
                let is_include = matches!(statement.kind, StmtKind::Include(_));
                return self.import(file, import, is_include, |this, target| this.library(unit, target));
            }
            StmtKind::Call(_) | StmtKind::If(_) if unit == 0 => return self.code(unit, file, file, statement.span),
            // A variable has the value of its last definition, at the place of its first.
            StmtKind::Define(definition) => self.variables.get(&(unit, definition.name.name)).copied(),
            StmtKind::Function(name, _) | StmtKind::Module(name, _) => {
                Some((unit, Location { file: file.id, span: name.span }))
            }
            _ => None,
        };
        let is_needed =
            |id: &DefinitionId| self.reached.definitions.contains(id) && !self.reached.per_call.contains(id);
        let Some(id) = id.filter(is_needed).filter(|id| !self.units.kept.contains(&id.1.file)) else {
            return String::new();
        };
        let binding = self.units.binding(id);
        // A library that stays outside has the first definition, and this one has to come after it.
        let overrides_kept = binding.replaced.iter().any(|it| self.units.kept.contains(&it.file));
        if is_anchor(binding) || (overrides_kept && !statement.span.contains(binding.span)) || !self.written.insert(id)
        {
            return String::new();
        }
        let mut edits = self.edits(unit, &binding.file, &binding.file, binding.statement);
        edits.extend(self.renames.of_definition(self.units, id).map(|name| (binding.span, name.to_owned())));
        edited(&binding.file, binding.statement, edits)
    }

    /// What takes the place of an `include` or a `use`.
    fn import(
        &mut self,
        file: &File,
        import: &Import,
        is_include: bool,
        inline: impl FnOnce(&mut Self, &Arc<File>) -> String,
    ) -> String {
        let target = self
            .units
            .project
            .imported(file, import)
            .filter(|it| !import.is_font() && !self.units.kept.contains(&it.id));
        match target {
            None => {
                format!("{} <{}>", if is_include { "include" } else { "use" }, import.path.replace(".scad2", ".scad"))
            }
            Some(target) if !is_include || self.open_files.contains(&target.id) => String::new(),
            Some(target) => {
                self.open_files.push(target.id);
                let text = inline(self, &target);
                self.open_files.pop();
                text
            }
        }
    }

    /// A stretch of `file`, which is the top-level file `host` or one that a block of that includes.
    fn code(&mut self, unit: usize, host: &File, file: &File, span: Span) -> String {
        edited(file, span, self.edits(unit, host, file, span))
    }

    fn edits(&mut self, unit: usize, host: &File, file: &File, span: Span) -> Vec<(Span, String)> {
        let units = self.units;
        let references = match host.id == file.id {
            true => units.references(unit, host, span),
            false => {
                units.all[unit].bindings.get(&host.id).map(|it| it.references.iter().collect()).unwrap_or_default()
            }
        };
        let (mut edits, mut seen) = (Vec::new(), FxHashSet::default());
        for reference in references.into_iter().filter(|it| it.location.file == file.id && seen.insert(it.location)) {
            if units.is_helper(reference) {
                edits.extend(units.held_call(unit, reference).map(|held| (held.key, self.bundled_key(unit, &held))));
                continue;
            }
            let (name, at) = (self.renames.of_reference(units, unit, reference), reference.location.span);
            let callee =
                reference.meant().binding().and_then(|it| units.definition(unit, it)).filter(|id| id.0 != unit);
            let prologue = callee.map(|id| self.prologue(id.0, true)).unwrap_or_default();
            if prologue.is_empty() {
                edits.extend(name.map(|name| (at, name)));
                continue;
            }
            let name = name.unwrap_or_else(|| reference.name.to_string());
            match end_of_call(file, at).filter(|_| reference.role != Role::ModuleCall) {
                Some(end) => {
                    edits.extend([(at, format!("({prologue}{name}")), (Span { start: end, end }, ")".to_owned())])
                }
                None => edits.push((at, format!("{prologue}{name}"))),
            }
        }
        let text = file.source.slice(span);
        if text.contains("include") || (host.id != file.id && text.contains("use")) {
            for (import, kind) in imports_of(file).into_iter().filter(|(import, _)| span.contains(import.span)) {
                let inline = |this: &mut Self, target: &Arc<File>| {
                    format!("\n{}\n", this.code(unit, host, target, Span::new(0, target.source.text.len())))
                };
                edits.push((whole_import(file, import), self.import(file, import, kind != ImportKind::Use, inline)));
            }
        }
        edits
    }

    /// Records a call that a shape value holds, and gives the text that names it in the bundle.
    fn bundled_key(&mut self, unit: usize, held: &HeldCall<'_>) -> String {
        let (units, mut call) = (self.units, held.call.clone());
        if let [module] = units.references_of(held.anchor)[..] {
            call.module = self.renames.of_reference(units, unit, module).unwrap_or(call.module);
            if let Some((owner @ 1.., _)) = module.meant().binding().and_then(|it| units.definition(unit, it)) {
                let (text, is_from_client) = (self.prologue(owner, owner != unit), owner != unit);
                call.prologue = (!text.is_empty()).then_some(Prologue { text, is_from_client });
            }
        }
        let key = call.key();
        self.calls.insert(call);
        key
    }

    /// The `let` that a call into a used file starts with: OpenSCAD computes that file's variables at each call.
    ///
    /// A call that the file makes itself needs one only as a shape value, which may be drawn after the file has been left.
    /// The variables that still have a value then keep it.
    fn prologue(&mut self, unit: usize, is_from_client: bool) -> String {
        let units = self.units;
        let per_call =
            units.all[unit].top.definitions().filter(|it| self.reached.per_call.contains(&(unit, it.location())));
        let per_call: Vec<_> = per_call.collect();
        let has_only_specials = per_call.iter().all(|binding| binding.name.starts_with('$'));
        if per_call.is_empty()
            || self.open_units.contains(&unit)
            || (has_only_specials && !units.version.has(Behaviour::UsedFileSetsSpecials))
        {
            return String::new();
        }
        self.open_units.push(unit);
        let mut bindings = Vec::new();
        for binding in per_call {
            let Value::Definition(definition) = &binding.value else { continue };
            let name = self.renames.of_definition(units, (unit, binding.location())).unwrap_or(binding.name.as_str());
            let value = self.code(unit, &binding.file, &binding.file, definition.value.span);
            bindings.push(match is_from_client {
                true => format!("{name} = {value}"),
                false => format!("{name} = !is_undef({name}) ? {name} : {value}"),
            });
        }
        self.open_units.pop();
        format!("let ({}) ", bindings.join(", "))
    }
}

/// Where the call of a function ends whose name is written at `name`.
fn end_of_call(file: &File, name: Span) -> Option<u32> {
    let mut end = None;
    Part::Stmt(file.statements.iter().find(|statement| statement.span.contains(name))?).any(&mut |part| {
        if let Part::Expr(Expr { kind: ExprKind::Call(callee, _), span }) = part {
            end = (callee.span == name).then_some(span.end);
        }
        end.is_some()
    });
    end
}
