//! Generates programs of the dialect. Each expression is made for a kind of value, so that most programs run to their end.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Number,
    Truth,
    Text,
    /// Three numbers.
    Vector,
    /// One number or more.
    List,
    /// A number or a vector, depending on the parameter.
    Either,
    /// With the number `a` and the vector `v`.
    Record,
    /// From a number to a number.
    Function,
    Shape,
    /// A call that waits for children.
    Transform,
    /// From a number to a shape.
    Part,
    /// From a number to a call that waits for children.
    Module,
    /// A block with the numbers `h` and `r`, and shapes.
    Object,
    Children,
}

use Kind::*;

const VALUES: [Kind; 13] =
    [Number, Truth, Text, Vector, List, Either, Record, Function, Shape, Transform, Part, Module, Object];

/// The simple forms of a kind, and the others. `<Kind>` is an expression. `<+Kind>` is a new name, `<Kind=>` a new
/// variable with its value, and `<@n>` the nth of those. `<steps>` assigns to the variables. `<Any+>` is a definition.
#[rustfmt::skip]
fn forms(kind: Kind) -> (&'static [&'static str], &'static [&'static str]) {
    match kind {
        Number => (&["1", "2", "3", "0.5", "7", "$fn", "$k"], &[
            "(<Number> + <Number>)", "(<Number> - <Number>)", "<Number> * <Number>", "mod(<Number>, 3)", "(abs << <Number>)",
            "sum(<List>)", "len(<List>)", "max(<List>)", "(<Vector> * <Vector>)", "(<Vector>).y", "(<List>)[0]",
            "(<Record>).a", "(<Record>)[#a]", "(<Object>).r", "(<Function>)(<Number>)", "((<Function>) << <Number>)",
            "(if (<Truth>) <Number> else <Number>)", "(let <Number=> in do <steps> in <@0>)", "len(<Text>)",
            "(let <Number=>; <List=> in do <steps>; <steps> in <@0> + sum(<@1>))", "(let ($k = <Number>) <Number>)",
            "sum(flatten([<Either>]))", "[<Vector>, <Vector>][1, 2]", "dot(<Vector>, <Vector>)", "len({ <item>; <item>; })",
            "reduce((<+Number>, <+Number>) -> <Number>, <List>)", "(let (<Any+>) <Number>)", "(<Object>)(h = <Number>).r",
            "((a, v) -> a + v.x)(...<Record>)",
        ]),
        Truth => (&["flag", "true", "!flag"], &[
            "(<Number> < <Number>)", "(<Record> == <Record>)", "any(<Vector> >. <Number>)", "is_list(<Either>)",
            "defined((<Record>).b)", "(<Truth> && <Truth>)", "is_list(<Record>)", "is_shape(<Any>)", "is_record(<Any>)",
            "is_function(<Any>)", "all(<Vector> !=. <Vector>)",
        ]),
        Text => (&["\"bolt\"", "\"né\""], &[
            "concat(<Text>, <Text>)", "str(<Record>)", "str(<Number>, #m)", "(<Text>)[1..]", "reverse(<Text>)", "(<Text>)[[0, 0]]",
        ]),
        Vector => (&["[1, 2, 3]", "[1..3]", "[4, 2..0]"], &[
            "[<Number>, <Number>, <Number>]", "(<Vector> + <Number>)", "(<Vector> - <Vector>)", "(<Vector> *. <Vector>)",
            "(<Vector> + <Either>)", "abs(<Vector>)", "max(<Number>, <Vector>)", "(<Record>).v", "map(<Function>)(<Vector>)",
            "[...(<Vector>)[1..], <Number>]", "update(<Vector>, 1, <Number>)", "[<Vector>, <Vector>, <Vector>][.., 0]",
            "(let <Vector=> in do <steps> in <@0>)", "(<Vector> % 2)", "transpose([<Vector>, <Vector>, <Vector>])[1]",
        ]),
        List => (&["[1..4]", "[2]", "[0..1 by 0.5]"], &[
            "<Vector>", "[<Number>, for (<List for>) if (<Truth>) <Number>]", "[...<List>, <Number>]", "(<List>)[..1]",
            "[let <Number=> in (<@0>; for (<List for>) (<steps>; <@0>))]", "(<List> + <Number>)", "sort(<List>)",
            "[0, let <+Number> = 0 in while (<@0> < 2) (<Number>; <@0> := <@0> + 1)]", "concat(<List>, <Either>)",
            "[for (f in [for (<List for>) () -> <Number>]) f()]", "[1, ...filter(<+Number> -> <Truth>, <List>)]",
            "(let <List=> in do <steps> in <@0>)", "(<List>)[.. by -1]", "[for (pair in <Record>) len(pair)]",
        ]),
        Either => (&["(flag ? 2 : [1, 2, 3])"], &["<Number>", "<Vector>", "(if (<Truth>) <Number> else <Vector>)", "(<Either> - <Either>)", "floor(<Either>)"]),
        Record => (&["{a: 1, v: [1, 0, 2]}"], &[
            "{v: <Vector>, a: <Number>}", "{...<Record>, a: <Number>}", "merge([<Record>, {a: <Number>}])",
            "(let <Record=> in do <steps> in <@0>)", "{a: 0, ...<Record>, if (<Truth>) a: <Number>}", "[<Record>, <Record>][1]",
            "{...<Record>, for (k in [#a]) [k]: <Number>}", "{inner: <Record>}.inner",
        ]),
        Function => (&["abs", "(x -> x + 1)"], &[
            "(<+Number> -> <Number>)", "((f, g) -> x -> f(g(x)))(<Function>, <Function>)", "(a -> b -> a * b)(<Number>)",
            "{f: <Function>}.f", "(let (<Any+>) <Function>)",
        ]),
        Shape => (&["cube(1)", "sphere(2)", "circle(1, $fn = 5)"], &[
            "cube(<Either>)", "cylinder(h = <Number>, r = <Number>)", "sphere(<Number>)", "(translate(<Vector>) <Shape>)",
            "((<Transform>)(<Shape>))", "(<Transform> << <children>)", "(<Transform> << <children>)", "((<Part>)(<Number>))",
            "(difference() << <children>)", "(intersection() << <children>)", "(minkowski() << <children>)", "(hull() << <children>)",
            "(union($fn = <Number>) << <children>)", "(if (<Truth>) <Shape> else <Shape>)", "(let ($fn = <Number>) <Shape>)",
            "(let (<Any+>) <Shape>)", "({s: <Shape>}.s)", "(group() << <Object>)", "(#(<Shape>))", "text(<Text>)",
            "cylinder(...{h: <Number>, r: 2})", "((<Module>)(<Number>) <Shape>)", "((<Module>)(<Number>, $k = 4) << <children>)",
            "(intersection() for (<List for>) <Shape>)", "(echo(<Number>) <Shape>)", "(scale(2) << <Children>)",
        ]),
        Transform => (&["rotate(30)", "translate([1, 0, 0])"], &[
            "translate(<Vector>)", "scale(2, $fn = <Number>)", "(<Module>)(<Number>)", "((<+Children>) -> { <item>; <@0>; })",
            "((f, g) -> (children) -> f << g << children)(<Transform>, <Transform>)", "(let ($k = <Number>) <Transform>)", "difference()",
        ]),
        Part => (&["cube"], &["(<+Number> -> <Shape>)", "(<+Number> -> { <item>; <item>; })", "(<+Number> -> { <Any+>; <item>; })"]),
        Module => (&["(z -> translate([0, 0, z]))"], &[
            "(<+Number> -> (<+Children>) -> { <item>; <Transform> << <@1>; })",
            "(<+Number> -> (<+Children>) -> { for ($k in 1..2) <Transform> << <@1>; })",
            "(<+Number> -> (<+Children>) -> { echo(len(<@1>)); <@1>[0]; scale(2) <@1>[1..]; })",
            "(<+Number> -> (<+Children>) -> { $fn = <Number>; difference() << <@1>; })", "(<+Number> -> <Transform>)",
        ]),
        Object => (&["{ h = 4; r = h / 4; cylinder(h = h, r = r); }"], &[
            "{ r = h + <Number>; h = <Number>; <item>; cube(r); }", "(<Object>)(h = <Number>)",
        ]),
        Children => (&["[cube(2), sphere(1)]"], &["[<item>, <item>]"]),
    }
}

const CHILDREN: &[&str] = &[
    "[<item>, <item>]",
    "[<item>, <item>, <item>]",
    "{ <Any+>; <item>; <item>; }",
    "<Shape>",
    "<Object>",
    "<Children>",
];

const ITEMS: &[&str] = &[
    "<Shape>",
    "<Shape>",
    "<Shape>",
    "(if (<Truth>) <Shape>)",
    "(for (<List for>) <Shape>)",
    "[<item>, <item>]",
    "(...[<Shape>, <Shape>])",
    "(let <Number=> in for (<List for>) (cube(<@0>); <steps>))",
    "(for ($k in 1..2) <Shape>)",
    "<Object>",
    "(for (<List for>) { <Any+>; <item>; })",
];

struct Variable {
    name: String,
    kind: Kind,
    /// For a variable that can be assigned, the size of the scope around the form that binds it.
    assignable_at: Option<usize>,
}

struct Generator {
    random: Rng,
    scope: Vec<Variable>,
    names: usize,
}

pub fn generate(seed: u64) -> String {
    let mut generator = Generator { random: Rng::with_seed(seed), scope: Vec::new(), names: 0 };
    let mut definitions: Vec<String> =
        (0..generator.random.usize(2..6)).map(|_| generator.definition(3) + ";\n").collect();
    // The order of definitions shows only in what they echo.
    if !definitions.concat().contains("echo") {
        generator.random.shuffle(&mut definitions);
    }
    let mut text = format!("flag = true;\n$fn = 3 + 3;\n$k = 1 + 1;\n{}", definitions.concat());
    for _ in 0..generator.random.usize(1..4) {
        let form = generator.pick(&[
            "echo(<Number>)",
            "echo(<Record>, <Text>)",
            "echo(<List>, <Truth>)",
            "<item>",
            "<item>",
            "<item>",
        ]);
        text += &(generator.fill(form, 3) + ";\n");
    }
    text
}

fn kind_named(name: &str) -> Kind {
    VALUES
        .into_iter()
        .chain([Children])
        .find(|kind| format!("{kind:?}") == name)
        .unwrap_or_else(|| panic!("no kind {name}"))
}

impl Generator {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    fn bind(&mut self, kind: Kind, assignable_at: Option<usize>) -> String {
        self.names += 1;
        let name = if kind == Children {
            "children".to_owned()
        } else {
            format!("{}{}", format!("{kind:?}").to_lowercase(), self.names)
        };
        self.scope.push(Variable { name: name.clone(), kind, assignable_at });
        name
    }

    fn definition(&mut self, depth: usize) -> String {
        let kind = self.pick(&VALUES);
        let value = self.expression(kind, depth);
        format!("{} = {value}", self.bind(kind, None))
    }

    fn expression(&mut self, kind: Kind, depth: usize) -> String {
        let known: Vec<usize> = (0..self.scope.len()).filter(|&at| self.scope[at].kind == kind).collect();
        let (leaves, compounds) = forms(kind);
        if !known.is_empty() && self.random.u8(..10) < if depth == 0 { 8 } else { 4 } {
            let at = self.pick(&known);
            return self.scope[at].name.clone();
        }
        let form = self.pick(if depth == 0 || (kind == Children && !known.is_empty()) { leaves } else { compounds });
        self.fill(form, depth.saturating_sub(1))
    }

    /// An assignment, or a statement around some, to the variables that one form has bound.
    fn steps(&mut self, level: usize, depth: usize) -> String {
        let own: Vec<usize> = (0..self.scope.len()).filter(|&at| self.scope[at].assignable_at == Some(level)).collect();
        let at = self.pick(&own);
        let (name, kind) = (self.scope[at].name.clone(), self.scope[at].kind);
        let outer = self.scope.len();
        let inner = depth.saturating_sub(1);
        let text = match self.random.u8(..if depth == 0 { 3 } else { 8 }) {
            0 if kind == Record => format!("{name}.{}", self.fill("v[1] := <Number>", inner)),
            0 if kind != Number => format!("{name}{}", self.fill("[0] := <Number>", inner)),
            0..=2 => format!("{name} := {}", self.expression(kind, inner)),
            3 => format!(
                "(if ({}) {} else {})",
                self.expression(Truth, inner),
                self.steps(level, inner),
                self.steps(level, inner)
            ),
            4 => format!("({}; {})", self.steps(level, inner), self.steps(level, inner)),
            5 => format!("(let {} in {})", self.definition(inner), self.steps(level, inner)),
            6 => format!("(let n = 0 in while (n < 2) ({}; n := n + 1))", self.steps(level, inner)),
            _ => {
                let list = self.expression(List, inner);
                format!("(for ({} in {list}) {})", self.bind(Number, None), self.steps(level, inner))
            }
        };
        self.scope.truncate(outer);
        text
    }

    fn fill(&mut self, form: &str, depth: usize) -> String {
        let (outer, mut text, mut rest) = (self.scope.len(), String::new(), form);
        let mut bound: Vec<String> = Vec::new();
        let is_hole = |(at, _): &(usize, &str), rest: &str| {
            rest[at + 1..].starts_with(|it: char| it.is_alphabetic() || "+@".contains(it))
        };
        while let Some((start, _)) = rest.match_indices('<').find(|found| is_hole(found, rest)) {
            let end = start + rest[start..].find('>').unwrap();
            let hole = &rest[start + 1..end];
            text += &rest[..start];
            rest = &rest[end + 1..];
            text += &match hole {
                "item" | "children" if depth == 0 => self.expression(Shape, 0),
                "item" | "children" => {
                    let form = self.pick(if hole == "item" { ITEMS } else { CHILDREN });
                    self.fill(form, depth - usize::from(form != "<Shape>"))
                }
                "steps" => self.steps(outer, depth),
                "Any" => {
                    let kind = self.pick(&VALUES);
                    self.expression(kind, depth)
                }
                "Any+" => self.definition(depth),
                "List for" => {
                    let list = self.expression(List, depth.min(1));
                    format!("{} in {list}", self.bind(Number, None))
                }
                _ if hole.starts_with('@') => bound[hole[1..].parse::<usize>().unwrap()].clone(),
                _ if hole.starts_with('+') => {
                    bound.push(self.bind(kind_named(&hole[1..]), None));
                    bound[bound.len() - 1].clone()
                }
                _ if hole.ends_with('=') => {
                    let kind = kind_named(&hole[..hole.len() - 1]);
                    let value = self.expression(kind, depth);
                    bound.push(self.bind(kind, Some(outer)));
                    format!("{} = {value}", bound[bound.len() - 1])
                }
                _ => self.expression(kind_named(hole), depth),
            };
            // A parameter or a loop's variable ends with the argument that binds it.
            if rest.starts_with(", <List>)") || rest.starts_with("]) f()") {
                self.scope.truncate(outer);
            }
        }
        self.scope.truncate(outer);
        text + rest
    }
}
