//! The arguments of a call, and the bindings of `let` and `for`.

use super::Lowerer;
use super::text::Code;
use crate::build::analysis::{Kinds, Meaning, Spelling, Strictness};
use crate::builtins::LEADING_ARGUMENT;
use crate::project::File;
use crate::source::Language;
use crate::syntax::ast::{Arg, Args, Expr, ExprKind, Name, Param};
use crate::syntax::walk::Part;
use crate::version::Behaviour;

#[derive(Clone, Copy)]
pub enum Arguments<'e> {
    None,
    /// `f x` or `f << x`
    One(&'e Expr),
    Written(&'e Args),
}

impl<'e> Arguments<'e> {
    pub fn each(self) -> Vec<(Option<Name>, &'e Expr)> {
        match self {
            Self::None => Vec::new(),
            Self::One(value) => vec![(None, value)],
            Self::Written(args) => args.items.iter().map(|arg| (arg.name.map(|it| it.name), &arg.value)).collect(),
        }
    }

    pub fn is_empty(self) -> bool {
        self.each().is_empty()
    }

    pub fn has_spread(self) -> bool {
        matches!(self, Self::Written(args) if args.items.iter().any(|arg| matches!(arg.value.kind, ExprKind::Spread(_))))
    }
}

/// What is known of a callee's parameters.
pub enum Parameters<'p> {
    Unknown,
    Builtin(&'static [&'static str]),
    Declared(&'p File, &'p [Param]),
}

impl<'p> Parameters<'p> {
    pub fn of(callee: Meaning<'p>) -> Self {
        match callee {
            Meaning::Shape(shape) => Self::Builtin(shape.params),
            Meaning::Literal(it, _) | Meaning::OldFunction(it) | Meaning::OldModule(it) | Meaning::FromSibling(it) => {
                it.params().map_or(Self::Unknown, |params| Self::Declared(&it.file, &params.items))
            }
            _ => Self::Unknown,
        }
    }

    pub fn names(&self) -> Option<Vec<Name>> {
        match self {
            Self::Unknown => None,
            Self::Builtin(names) => {
                Some(names.iter().filter(|&&it| it != LEADING_ARGUMENT).map(|&it| it.into()).collect())
            }
            Self::Declared(_, params) => Some(params.iter().map(|param| param.name.name).collect()),
        }
    }

    /// Whether this argument goes to the dialect's `children`, among other parameters.
    fn is_children(&self, name: Option<Name>, position: usize) -> bool {
        let Self::Declared(file, params) = self else { return false };
        let param = name.map_or(params.get(position), |name| params.iter().find(|param| param.name.name == name));
        file.language == Language::Dialect && param.is_some_and(|param| param.name.is_children())
    }
}

/// Arguments as they will be written: the name of each, if it has one, and its value.
pub type WrittenArguments = Vec<(Option<String>, String)>;

pub fn joined(given: &WrittenArguments) -> String {
    let one = |(name, value): &(Option<String>, String)| {
        name.as_ref().map_or(value.clone(), |name| format!("{name} = {value}"))
    };
    given.iter().map(one).collect::<Vec<_>>().join(", ")
}

impl<'p> Lowerer<'p> {
    /// With their parentheses.
    pub(super) fn arguments(&mut self, arguments: Arguments<'_>, parameters: &Parameters<'p>) -> String {
        let mut given = self.lower_arguments(arguments, parameters);
        let names = arguments.each().into_iter().map(|(name, _)| name.map(Spelling::variable));
        let keeps_names = names.eq(given.iter().map(|(name, _)| name.clone()));
        match arguments {
            Arguments::Written(args) if keeps_names && !arguments.has_spread() => {
                let mut values = given.drain(..).map(|(_, value)| value);
                self.in_parentheses(args, |_, _| values.next().unwrap_or_default())
            }
            _ => format!("({})", joined(&given)),
        }
    }

    /// A list of `name = value` in its own layout, whichever separators the dialect gave it.
    pub(super) fn in_parentheses(&mut self, args: &Args, mut value: impl FnMut(&mut Self, &Arg) -> String) -> String {
        let has_parentheses = self.slice(args.span).starts_with('(');
        let (mut text, mut copied) = (if has_parentheses { "" } else { "(" }.to_owned(), args.span.start);
        for arg in &args.items {
            text += &self.with_tokens_replaced(
                copied,
                arg.name.map_or(arg.value.span, |name| name.span).start,
                &[(";", ",")],
            );
            if let Some(name) = arg.name {
                text += &Spelling::variable(name.name);
                text += &self.with_tokens_replaced(name.span.end, arg.value.span.start, &[("in", "=")]);
            }
            text += &value(self, arg);
            copied = arg.value.span.end;
        }
        // OpenSCAD 2021.01 allows no comma after the last.
        text + &self.with_tokens_replaced(copied, args.span.end, &[(",", ""), (";", "")])
            + if has_parentheses { "" } else { ")" }
    }

    /// `let (…)`, and the space before its body.
    pub(super) fn let_head(&mut self, whole: &Expr, args: &Args, body: &Expr) -> String {
        let mut written = Vec::new();
        let mut bindings = self.in_parentheses(args, |this, arg| {
            let value = match &arg.name {
                Some(name) => this.bound_value(name, &arg.value).text,
                None => this.value(&arg.value).text,
            };
            written.push(value.clone());
            value
        });
        // A delayed child is a function here, and would see the variable that it is stored in, and later ones.
        let is_delayed = |(arg, text): (&Arg, &String)| {
            text.contains("function()") && !Part::Expr(&arg.value).has_function_literal()
        };
        if args.items.iter().zip(&written).any(is_delayed) {
            let apart = |(arg, text): (&Arg, &String)| {
                let (name, value) =
                    (arg.name.map_or("_".to_owned(), |it| Spelling::variable(it.name)), self.temporary("value"));
                format!("({value} = {text}) let ({name} = {value})")
            };
            bindings = args.items.iter().zip(&written).map(apart).collect::<Vec<_>>().join(" let ");
        }
        let gap = self.with_tokens_replaced(args.span.end, body.span.start, &[(";", ""), ("in", "")]);
        format!("{}{bindings}{gap}", self.between(whole.span.start, args.span.start))
    }

    pub(super) fn loop_variables(&mut self, args: &Args, is_statement: bool) -> String {
        self.in_parentheses(args, |this, arg| this.sequence(&arg.value, is_statement).text)
    }

    /// `echo(…)` or `assert(…)`, and the space before its body.
    pub(super) fn message_head(&mut self, whole: &Expr, args: &Args, body: Option<&Expr>) -> String {
        let mut is_condition = matches!(whole.kind, ExprKind::Assert(..));
        let list = self.in_parentheses(args, |this, arg| match std::mem::take(&mut is_condition) {
            true => this.value(&arg.value).text,
            false => this.printable(&arg.value),
        });
        if let Some(spread) = args.items.iter().find(|arg| matches!(arg.value.kind, ExprKind::Spread(_))) {
            self.unsupported(spread.value.span, "a spread in `echo` or `assert`", "pass the record itself");
        }
        let gap = body
            .map(|body| self.with_tokens_replaced(args.span.end, body.span.start, &[("<<", "")]))
            .unwrap_or_default();
        format!("{}{list}{gap}", self.between(whole.span.start, args.span.start))
    }

    /// A value that will be turned into text.
    pub(super) fn printable(&mut self, value: &Expr) -> String {
        let text = self.value(value).text;
        if self.types.of(value).contains(Kinds::TAGGED) { Code::helper("printable", &[&text]).text } else { text }
    }

    /// Each argument, with a spread written out as the fields that the record may have.
    pub(super) fn lower_arguments(
        &mut self,
        arguments: Arguments<'_>,
        parameters: &Parameters<'p>,
    ) -> WrittenArguments {
        let (all, mut given) = (arguments.each(), WrittenArguments::new());
        let positional =
            all.iter().filter(|(name, value)| name.is_none() && !matches!(value.kind, ExprKind::Spread(_))).count();
        for (position, &(name, value)) in all.iter().enumerate() {
            match &value.kind {
                ExprKind::Spread(record) if matches!(arguments, Arguments::Written(_)) => {
                    self.spread(value.span, record, parameters, positional, &mut given);
                }
                _ => {
                    let name_text = name.map(Spelling::variable);
                    given.retain(|(earlier, _)| !arguments.has_spread() || earlier.is_none() || *earlier != name_text);
                    let is_children = parameters.is_children(name, position);
                    given.push((
                        name_text,
                        if is_children { self.delayed(value, false) } else { self.value(value).text },
                    ));
                }
            }
        }
        if all.first().is_some_and(|(_, first)| self.strictness(first.span) >= Strictness::Dialect) {
            self.spell_for_every_version(&mut given, parameters);
        }
        given
    }

    /// Names the arguments that OpenSCAD 2021.01 would give to other parameters than a snapshot does.
    fn spell_for_every_version(&self, given: &mut WrittenArguments, parameters: &Parameters<'p>) {
        let Some(declared) = parameters.names().filter(|_| !self.has(Behaviour::PositionalRestarts)) else { return };
        let is_given = |given: &[(Option<String>, String)], name: &str| {
            given.iter().any(|(other, _)| other.as_deref() == Some(name))
        };
        let mut by_position = 0;
        for at in 0..given.len() {
            let has_named_before = given[..at].iter().any(|(name, _)| name.is_some());
            if given[at].0.is_none() && has_named_before {
                let free = declared.iter().skip(by_position).find(|name| !is_given(&given[..at], name));
                given[at].0 = free.copied().map(Spelling::variable);
            }
            by_position += usize::from(given[at].0.is_none());
        }
        if matches!(parameters, Parameters::Builtin(_)) && self.has(Behaviour::ExtrusionAliases) {
            for (alias, name) in [("h", "height"), ("a", "angle")] {
                if declared.iter().any(|it| *it == name) && !is_given(given, name) {
                    let aliased = given.iter_mut().filter(|(given, _)| given.as_deref() == Some(alias));
                    aliased.for_each(|(given, _)| *given = Some(name.to_owned()));
                }
            }
        }
    }

    /// The default of a parameter, as it can be written here.
    pub(super) fn default_of(&mut self, parameters: &Parameters<'p>, name: Name) -> Option<String> {
        let Parameters::Declared(file, params) = *parameters else { return None };
        let default = params.iter().rfind(|param| param.name.name == name)?.default.as_ref()?;
        Some(match file.language {
            Language::OpenScad => file.source.slice(default.span).to_owned(),
            Language::Dialect => self.in_file(file, |this| this.value(default).text),
        })
    }
}
