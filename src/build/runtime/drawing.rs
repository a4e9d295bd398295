//! The helpers that are written for each program: the module that draws a shape which was kept as a value.
//!
//! OpenSCAD cannot call a module that it is given at run time. So a shape holds the text of its call, and one module
//! has a branch for each call that the program can make.

use crate::syntax::ast::Name;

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
}

impl DrawnCall {
    pub fn group() -> Self {
        Self { children: Children::United, module: "group".to_owned(), arguments: Vec::new() }
    }

    pub fn child_of_client() -> Self {
        Self { children: Children::OfClient, module: "children".to_owned(), arguments: vec![None] }
    }

    pub fn is_builtin(&self) -> bool {
        self.children < Children::OfModule
    }

    /// How a shape names this call: `cylinder(_, r)`.
    pub fn key(&self) -> String {
        let names: Vec<&str> = self.arguments.iter().map(|name| name.as_deref().unwrap_or("_")).collect();
        format!("{}({})", self.module, names.join(", "))
    }

    fn head(&self, module: &str) -> String {
        let argument = |(at, name): (usize, &Option<String>)| match name {
            Some(name) => format!("{name} = _args[{at}]"),
            None => format!("_args[{at}]"),
        };
        format!("{module}({})", self.arguments.iter().enumerate().map(argument).collect::<Vec<_>>().join(", "))
    }

    fn statement(&self) -> String {
        let head = self.head(&self.module);
        let too_many = |list: &str| {
            let message = format!("{}() cannot be given more than {MOST_CHILDREN} shapes as a list", self.module);
            format!("assert(len({list}) <= {MOST_CHILDREN}, \"{message}\")")
        };
        let backgrounds = "if (s2_backgrounds(_children) != []) %s2_draw(s2_backgrounds(_children)) children();";
        match self.children {
            Children::None => format!("{head};"),
            Children::OfClient => "let ($s2_child = _args[0]) children();".to_owned(),
            Children::United => format!("{head} for (_child = _children) s2_draw(_child) children();"),
            Children::Difference => format!(
                "let (_first = s2_first_operand(_children), _rest = [_first + 1 : 1 : len(_children) - 1]) {{
            _before = [for (_i = [0 : 1 : _first - 1]) s2_without(_children[_i], \"%\")];
            _cut = [for (_i = _rest) _children[_i]];
            if (_first == 0) {head} {{ if (_children != []) s2_draw(_children[0]) children(); if (_cut != []) s2_draw(_cut) children(); }}
            else {head} {{
                %s2_draw(_before) children();
                if (_first < len(_children)) s2_draw(_children[_first]) children();
                if (_cut != []) s2_draw(_cut) children();
            }}
        }}"
            ),
            Children::Intersection => {
                format!("{{ intersection_for (_child = s2_operands(_children)) s2_draw(_child) children(); {backgrounds} }}")
            }
            Children::Minkowski => {
                let operand = |at: usize| format!("if (len(_all) > {at}) s2_draw(_all[{at}]) children();");
                let operands: Vec<String> = (0..MOST_CHILDREN).map(operand).collect();
                let lines: Vec<String> =
                    operands.chunks(3).map(|line| format!("{:16}{}\n", "", line.join(" "))).collect();
                let (test, lines) = (too_many("_all"), lines.concat());
                format!(
                    "let (_all = s2_operands(_children)) {{\n{:12}{test} {head} {{\n{lines}{0:12}}}\n{0:12}{backgrounds}\n{0:8}}}",
                    ""
                )
            }
            Children::OfModule => format!(
                "{{\n{:12}if (is_undef(_children)) {head};\n{0:12}else {head} s2_draw(s2_children(_children)) children();\n{0:8}}}",
                ""
            ),
            Children::OfModuleOneByOne => {
                let with = |count: usize| {
                    let children: String = (0..count).map(|at| format!(" s2_draw(s2_force(_all[{at}])) children();")).collect();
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
    pub calls: Vec<&'a DrawnCall>,
    /// The `$` variables that the program sets, starting with `$fn`, `$fa` and `$fs`.
    pub specials: &'a [Name],
}

impl Drawing<'_> {
    /// The text of a helper that depends on the program.
    pub fn definition(&self, name: &str) -> Option<String> {
        match name {
            "s2_draw_call" => Some(self.dispatch()),
            "s2_specials" => {
                let values = self.specials.iter().map(|name| format!("is_undef({name}) ? undef : {name}"));
                let comment = "// The `$` variables in force.";
                Some(format!("{comment}\nfunction s2_specials() = [{}];\n", wrapped(values, 2, 4)))
            }
            _ => None,
        }
    }

    fn dispatch(&self) -> String {
        let branches = |builtin: bool| -> String {
            let group = DrawnCall::group();
            let calls = self.calls.iter().copied().filter(|&call| *call != group).chain([&group]);
            let branch = |call: &DrawnCall| format!("        if (_call == \"{}\") {}\n", call.key(), call.statement());
            calls.filter(|call| call.is_builtin() == builtin).map(branch).collect()
        };
        let restored = |count: usize| {
            let specials = self.specials.iter().take(count).enumerate();
            wrapped(specials.map(|(at, name)| format!("{name} = _specials[{at}]")), 3, 8)
        };
        let keys = self.calls.iter().map(|call| call.key()).chain([DrawnCall::group().key()]);
        let keys = wrapped(keys.map(|key| format!("\"{key}\"")), 4, 8);
        let mut text = format!(
            "// Makes the call that a shape holds, under the `$` variables that it was made under.
module s2_draw_call(_call, _args, _specials, _children) {{
    assert([for (_known = [{keys}]) if (_known == _call) 1] != [],
        str(\"this file cannot draw \", _call, \", which another file made; build with --bundle\"));
    let ({}) {{\n{}    }}\n",
            restored(3),
            branches(true)
        );
        if self.calls.iter().any(|call| !call.is_builtin()) {
            text += &format!("    let ({}) {{\n{}    }}\n", restored(usize::MAX), branches(false));
        }
        text + "}\n"
    }
}

/// Items between commas, so many to a line.
fn wrapped(items: impl Iterator<Item = String>, to_a_line: usize, indent: usize) -> String {
    let lines: Vec<String> = items.collect::<Vec<_>>().chunks(to_a_line).map(|line| line.join(", ")).collect();
    lines.join(&format!(",\n{:indent$}", ""))
}
