//! The helpers that are written for each program: the module that draws a shape which was kept as a value.
//!
//! OpenSCAD cannot call a module that it is given at run time. So a shape holds the text of its call, and one module
//! has a branch for each call that the program can make.

use crate::builtins;
use crate::syntax::ast::Name;

/// The helpers whose text depends on the program.
pub(super) const GENERATED: [&str; 3] = ["s2_draw", "s2_draw_call", "s2_specials"];

/// The most children that can be handed over one by one, where their number is known only at run time.
pub const MOST_CHILDREN: usize = 32;

/// What a call does with the children that its shape holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Children {
    /// A primitive has none.
    None,
    United,
    Difference,
    Intersection,
    Minkowski,
    /// A module that does not tell its children apart. They are evaluated inside it.
    OfModule,
    /// A module that does.
    OfModuleOneByOne,
    /// It stands for a child that an OpenSCAD client gave. Every call of `s2_draw` passes those on.
    OfClient,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DrawnCall {
    pub children: Children,
    pub module: String,
    /// `None` for an argument that is given by position.
    pub arguments: Vec<Option<String>>,
    /// Set in a bundle, for a module of a `use`d file that has variables to set at each call.
    pub prologue: Option<Prologue>,
}

/// The `let (…) ` that has to precede a call.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Prologue {
    pub text: String,
    /// Whether the call is written in another file than the one that defines the module.
    pub is_from_client: bool,
}

impl DrawnCall {
    pub fn new(children: Children, module: impl Into<String>, arguments: Vec<Option<String>>) -> Self {
        Self { children, module: module.into(), arguments, prologue: None }
    }

    pub fn group() -> Self {
        Self::new(Children::United, "group", Vec::new())
    }

    pub fn child_of_client() -> Self {
        Self::new(Children::OfClient, "children", vec![None])
    }

    pub fn is_builtin(&self) -> bool {
        self.children < Children::OfModule
    }

    /// How a shape names this call: `cylinder(_, r)`. A word in front tells apart calls that would read alike.
    pub fn key(&self) -> String {
        let names: Vec<&str> = self.arguments.iter().map(|name| name.as_deref().unwrap_or("_")).collect();
        let kind = match &self.prologue {
            Some(Prologue { is_from_client: true, .. }) => "use ",
            _ if !self.is_builtin() && builtins::shape(&self.module).is_some() => "module ",
            _ => "",
        };
        format!("{kind}{}({})", self.module, names.join(", "))
    }

    fn head(&self, module: &str) -> String {
        let argument = |(at, name): (usize, &Option<String>)| match name {
            Some(name) => format!("{name} = _args[{at}]"),
            None => format!("_args[{at}]"),
        };
        format!("{module}({})", self.arguments.iter().enumerate().map(argument).collect::<Vec<_>>().join(", "))
    }

    /// The statement that makes this call. `end` follows each call of `s2_draw`.
    fn statement(&self, has_modifiers: bool, end: &str) -> String {
        let head = self.head(&self.module);
        let too_many = |list: &str| {
            let message = format!("{}() cannot be given more than {MOST_CHILDREN} shapes as a list", self.module);
            format!("assert(len({list}) <= {MOST_CHILDREN}, \"{message}\")")
        };
        let operands = if has_modifiers { "s2_operands(_children)" } else { "_children" };
        let backgrounds = format!("if (s2_backgrounds(_children) != []) %s2_draw(s2_backgrounds(_children)){end}");
        match self.children {
            Children::None => format!("{head};"),
            Children::OfClient => "let ($s2_child = _args[0]) children();".to_owned(),
            Children::United => format!("{head} for (_child = _children) s2_draw(_child){end}"),
            Children::Difference if !has_modifiers => format!(
                "{head} {{
            if (len(_children) > 0) s2_draw(_children[0]){end}
            if (len(_children) > 1) s2_draw([for (_i = [1 : len(_children) - 1]) _children[_i]]){end}
        }}"
            ),
            Children::Difference => format!(
                "let (_first = s2_first_operand(_children), _rest = [_first + 1 : 1 : len(_children) - 1]) {{
            _before = [for (_i = [0 : 1 : _first - 1]) s2_without(_children[_i], \"%\")];
            _cut = [for (_i = _rest) _children[_i]];
            if (_first == 0) {head} {{ if (_children != []) s2_draw(_children[0]){end} if (_cut != []) s2_draw(_cut){end} }}
            else {head} {{
                %s2_draw(_before){end}
                if (_first < len(_children)) s2_draw(_children[_first]){end}
                if (_cut != []) s2_draw(_cut){end}
            }}
        }}"
            ),
            Children::Intersection => {
                let statement = format!("intersection_for (_child = {operands}) s2_draw(_child){end}");
                if has_modifiers { format!("{{ {statement} {backgrounds} }}") } else { statement }
            }
            Children::Minkowski => {
                let operand = |at: usize| format!("if (len(_all) > {at}) s2_draw(_all[{at}]){end}");
                let all: Vec<String> = (0..MOST_CHILDREN).map(operand).collect();
                let lines: String = all.chunks(3).map(|line| format!("{:16}{}\n", "", line.join(" "))).collect();
                let backgrounds = if has_modifiers { format!("{:12}{backgrounds}\n", "") } else { String::new() };
                let test = too_many("_all");
                format!("let (_all = {operands}) {{\n{:12}{test} {head} {{\n{lines}{0:12}}}\n{backgrounds}{0:8}}}", "")
            }
            Children::OfModule => format!(
                "{{\n{:12}if (is_undef(_children)) {head};\n{0:12}else {head} s2_draw(s2_children(_children)){end}\n{0:8}}}",
                ""
            ),
            Children::OfModuleOneByOne => {
                let with = |count: usize| {
                    let children: String = (0..count).map(|at| format!(" s2_draw(s2_force(_all[{at}])){end}")).collect();
                    format!("{:12}if (len(_all) == {count}) {head} {{{children} }}\n", "")
                };
                let cases: String = (0..=MOST_CHILDREN).map(with).collect();
                format!("let (_all = s2_delayed(_children)) {} {{\n{cases}{:8}}}", too_many("_all"), "")
            }
        }
    }
}

/// What one file's shapes may call.
pub struct Drawing<'a> {
    /// In order.
    pub calls: Vec<&'a DrawnCall>,
    /// The `$` variables that the program sets, starting with `$fn`, `$fa` and `$fs`.
    pub specials: &'a [Name],
    /// Whether every shape value is made in this file, so that what it does not make needs no code.
    pub is_whole_program: bool,
}

impl Drawing<'_> {
    /// The text of one of [`GENERATED`]. `has_modifiers` says whether a shape value may carry `%`, `#` or `!`.
    pub(super) fn definition(&self, name: &str, has_modifiers: bool) -> Option<String> {
        match name {
            "s2_draw" => Some(self.draw(has_modifiers)),
            "s2_draw_call" => Some(self.dispatch(has_modifiers)),
            "s2_specials" => {
                let values = self.specials.iter().map(|name| format!("is_undef({name}) ? undef : {name}"));
                let comment = "// The `$` variables in force.";
                Some(format!("{comment}\nfunction s2_specials() = [{}];\n", wrapped(values, 2, 4)))
            }
            _ => None,
        }
    }

    /// What follows a call of `s2_draw`. The children that an OpenSCAD client gave are passed down to where they are drawn.
    fn end_of_draw(&self) -> &'static str {
        let has_client = self.calls.iter().any(|call| call.children == Children::OfClient);
        if has_client || !self.is_whole_program { " children();" } else { ";" }
    }

    fn draw(&self, has_modifiers: bool) -> String {
        let end = self.end_of_draw();
        let mut body = format!("s2_draw_call(node[2], node[3], node[4], node[5]){end}");
        if has_modifiers {
            let branch =
                |sign| format!("if (s2_has(node, \"{sign}\")) {sign}s2_draw(s2_without(node, \"{sign}\")){end}");
            let branches = ['%', '#', '!'].map(branch).join("\n        else ");
            body = format!("{{\n        {branches}\n        else {body}\n    }}");
        }
        format!("// Draws a value.\nmodule s2_draw(v) {{\n    node = s2_node(v);\n    if (is_list(node)) {body}\n}}\n")
    }

    fn dispatch(&self, has_modifiers: bool) -> String {
        // Two calls of one module may differ in how they pass children. The later form serves for both.
        let group = DrawnCall::group();
        let mut calls: Vec<&DrawnCall> = Vec::new();
        for call in self.calls.iter().copied().chain([&group]) {
            calls.retain(|earlier| earlier.key() != call.key());
            calls.push(call);
        }
        let branch = |call: &&DrawnCall| {
            let prologue = call.prologue.as_ref().map_or("", |prologue| &prologue.text);
            let statement = call.statement(has_modifiers, self.end_of_draw());
            format!("        if (_call == \"{}\") {prologue}{statement}\n", call.key())
        };
        let mut text = "// Makes the call that a shape holds, under the `$` variables that it was made under.
module s2_draw_call(_call, _args, _specials, _children) {\n"
            .to_owned();
        if !self.is_whole_program {
            let keys = wrapped(calls.iter().map(|call| format!("\"{}\"", call.key())), 4, 8);
            text += &format!(
                "    assert([for (_known = [{keys}]) if (_known == _call) 1] != [],
        str(\"this file cannot draw \", _call, \", which another file made; build with --bundle\"));\n"
            );
        }
        // A built-in shape holds only `$fn`, `$fa` and `$fs`.
        let (of_builtins, of_modules): (Vec<_>, Vec<_>) = calls.into_iter().partition(|call| call.is_builtin());
        for (calls, count) in [(of_builtins, 3), (of_modules, usize::MAX)] {
            if !calls.is_empty() {
                let specials = self.specials.iter().take(count).enumerate();
                let restored = wrapped(specials.map(|(at, name)| format!("{name} = _specials[{at}]")), 3, 8);
                text += &format!("    let ({restored}) {{\n{}    }}\n", calls.iter().map(branch).collect::<String>());
            }
        }
        text + "}\n"
    }
}

/// Items between commas, so many to a line.
fn wrapped(items: impl Iterator<Item = String>, to_a_line: usize, indent: usize) -> String {
    let lines: Vec<String> = items.collect::<Vec<_>>().chunks(to_a_line).map(|line| line.join(", ")).collect();
    lines.join(&format!(",\n{:indent$}", ""))
}
