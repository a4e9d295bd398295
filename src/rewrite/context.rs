//! What a rule can ask about the file that it is translating.

use rustc_hash::FxHashSet;

use super::edit::{Edit, Hole, Precedence, keep, text};
use super::text::Text;
use super::{Options, Rule, Safety};
use crate::diagnostic::Diagnostic;
use crate::evidence::{Assumption, Evidence};
use crate::project::File;
use crate::resolve::{BuiltinNames, Codebase, Names, Types};
use crate::source::{Location, Span};
use crate::syntax::ast::{Ident, Name};
use crate::syntax::idiom;
use crate::version::{Behaviour, Version};

pub struct Context<'a> {
    pub file: &'a File,
    pub text: Text<'a>,
    pub names: Names<'a>,
    pub version: Version,
    pub builtins: BuiltinNames,
    /// What is certain about values, whoever calls or includes the file.
    pub types: Types<'a>,
    /// The types as long as only the codebase calls or includes the file. `None` with `--strict`.
    pub codebase_types: Option<Types<'a>>,
    pub is_strict: bool,
    /// The translation starts with `legacy;`.
    pub is_legacy_file: bool,
    options: &'a Options,
    evidence: &'a Evidence,
}

impl<'a> Context<'a> {
    pub fn new(
        codebase: &'a Codebase,
        file: &'a File,
        names: Names<'a>,
        options: &'a Options,
        evidence: &'a Evidence,
    ) -> Self {
        Self {
            file,
            text: Text::new(&file.source),
            names,
            types: Types::new(names, &file.statements),
            version: codebase.version(),
            builtins: names.builtins(),
            codebase_types: (!options.strict).then(|| Types::in_codebase(names, &file.statements, codebase.types())),
            is_strict: options.strict,
            is_legacy_file: false,
            options,
            evidence,
        }
    }

    pub fn is_enabled(&self, rule: &Rule) -> bool {
        !rule.can_skip || !self.options.skip.contains(&rule)
    }

    pub fn assumes(&self, assumption: Assumption, site: Span) -> Safety {
        Safety::Assumes(assumption, Location { file: self.file.id, span: site })
    }

    /// Whether a run of the original broke an assumption.
    pub fn is_broken(&self, assumption: Assumption, site: Span) -> bool {
        self.breaking_values(assumption, site).is_some()
    }

    fn breaking_values(&self, assumption: Assumption, site: Span) -> Option<&'a String> {
        self.evidence.broken.get(&(Location { file: self.file.id, span: site }, assumption))
    }

    /// The reason for an exact form: what a run showed at the site, or else `otherwise`.
    pub fn reason(&self, assumption: Assumption, site: Span, otherwise: &str) -> String {
        self.breaking_values(assumption, site)
            .map_or_else(|| otherwise.to_owned(), |values| format!("in a run, {values}"))
    }

    /// Whether a call finds something whenever it runs. A library can rely on its includer for that, but a model
    /// may also be run alone.
    pub fn is_always_found(&self, callee: &Ident) -> bool {
        (!self.names.is_model() && !self.is_strict && self.names.is_defined_by_includer(callee))
            || self.names.may_be_builtin(callee)
            || self.names.is_always_defined(callee)
    }

    /// Whether a run saw a variable of this name read before its turn.
    pub fn is_read_early(&self, name: Name) -> bool {
        self.evidence.read_early.contains(&name)
    }

    pub fn warning(&self, title: impl Into<String>, span: Span) -> Diagnostic {
        Diagnostic::warning(title).at(&self.file.source, span)
    }

    /// How to call a built-in at an offset, where a variable may hide it.
    pub fn spell_builtin(&self, name: &str, offset: u32) -> String {
        // Under a snapshot's old rules, a call looks at other files' variables too.
        let sees_foreign = !self.version.has(Behaviour::VariableBeatsFunction);
        let may_be_hidden = self.names.has_variable(name, offset)
            || self.names.is_bound_by_includer(name.into())
            || (sees_foreign && self.names.has_foreign_variable(name))
            || self.names.gets_undeclared(name);
        if may_be_hidden { format!("::{name}") } else { name.to_owned() }
    }

    /// `legacy(…)` around an expression.
    pub fn legacy(&self, site: Span, hole: Hole) -> Edit {
        let call = format!("{}(", self.spell_builtin(idiom::LEGACY, site.start));
        Edit::expression(hole, Precedence::Postfix, [text(call), keep(site), text(")")])
    }

    /// `stem`, or `stem` with a number: a name that the file does not use. It joins `taken`.
    pub fn fresh_name(&self, stem: &str, taken: &mut FxHashSet<String>) -> String {
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let is_free = |name: &String| !self.names.mentions(name) && taken.insert(name.clone());
        [stem.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
    }
}
