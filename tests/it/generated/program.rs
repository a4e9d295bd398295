//! A seeded generator of valid OpenSCAD programs, which draws on few names so that they clash.

use fastrand::Rng;
use scad2::version::Version;

/// A body calls only names that come earlier in these lists, so programs end.
const FUNCTIONS: [&str; 9] = ["max", "cube", "f", "sum", "g", "a", "m", "f_fn", "do"];
const MODULES: [&str; 9] = ["sphere", "len", "m", "f", "part", "a", "m_shape", "map", "by"];
pub const NUMBERS: [&str; 14] = ["a", "b", "n", "i", "a", "b", "n", "f", "len", "scale", "count", "in", "m", "2x"];
pub const LISTS: [&str; 8] = ["v", "w", "v", "w", "children", "color", "legacy", "zip"];
pub const CALLABLE: [&str; 2] = ["g", "h"];
pub const SPECIALS: [&str; 3] = ["$s", "$u", "$fn"];

/// (name, text) pairs. The first is the model.
pub type Program = Vec<(String, String)>;

#[derive(Clone)]
pub struct Callable {
    pub name: &'static str,
    pub params: Vec<&'static str>,
}

/// What the code being written can see.
#[derive(Clone, Default)]
pub struct Scope {
    pub variables: Vec<&'static str>,
    pub functions: Vec<Callable>,
    pub modules: Vec<Callable>,
    /// The file has no statements at its top level, so that only probes and other files run it.
    pub is_library: bool,
    pub in_module: bool,
    /// Inside a definition that hides a built-in, where calling that built-in would never end.
    pub hides_builtin: bool,
    pub depth: usize,
}

pub struct Writer {
    pub random: Rng,
    /// It may use what only snapshots have.
    pub is_snapshot: bool,
    /// The file of list items that the program includes, once it does.
    pub items: Option<String>,
    comments: usize,
}

/// A program for OpenSCAD 2021.01.
pub fn generate(seed: u64) -> Program {
    generate_for(Version::STABLE, seed)
}

pub fn generate_for(version: Version, seed: u64) -> Program {
    let mut writer =
        Writer { random: Rng::with_seed(seed), is_snapshot: version.is_snapshot(), items: None, comments: 0 };
    let mut files: Vec<(String, String, Scope)> = Vec::new();
    for name in ["base.scad", "lib.scad", "main.scad"] {
        if name != "main.scad" && !writer.chance(30) {
            continue;
        }
        let (mut scope, mut before, mut after) = (Scope::default(), String::new(), String::new());
        for (other, text, offered) in &files {
            let is_included = writer.chance(55);
            scope.variables.extend(offered.variables.iter().filter(|_| is_included));
            scope.functions.extend(offered.functions.clone());
            scope.modules.extend(offered.modules.clone());
            let line = format!("{}<{other}>\n", if is_included { "include" } else { "use" });
            match writer.random.u8(..20) {
                0 => after += &line,
                // OpenSCAD takes `use` only at the top level, also in an included file.
                1 if is_included && !text.contains('<') => {
                    after += &format!("module host(n = 2) {{\n{line}}}\nhost() cube(1);\n")
                }
                2 => before += &line.repeat(2),
                _ => before += &line,
            }
        }
        before += &writer.customizer(&mut scope);
        scope.is_library = writer.chance(if name == "main.scad" { 10 } else { 50 });
        let body = writer.block(&mut scope, true);
        files.push((name.to_owned(), before + &writer.with_comments(&body) + "\n" + &after, scope));
    }
    let items = writer.items.map(|text| ("items.scad".to_owned(), text));
    files.into_iter().rev().map(|(name, text, _)| (name, text)).chain(items).collect()
}

impl Scope {
    pub fn inner(&self) -> Self {
        Self { depth: self.depth + 1, ..self.clone() }
    }
}

impl Writer {
    pub fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    pub fn variable_name(&mut self) -> &'static str {
        match self.random.u8(..20) {
            0..=11 => self.pick(&NUMBERS),
            12..=15 => self.pick(&LISTS),
            16 => self.pick(&CALLABLE),
            _ => self.pick(&SPECIALS),
        }
    }

    fn customizer(&mut self, scope: &mut Scope) -> String {
        let text = self.pick(&["", "", "", "n = 2; // [0:3]\n", "n = 1; // [0, 1, 3]\n", "/* [Size] */\nn = 3;\n"]);
        scope.variables.extend((!text.is_empty()).then_some("n"));
        text.to_owned()
    }

    /// Puts numbered comments between tokens. No string that is generated holds a space or punctuation.
    fn with_comments(&mut self, text: &str) -> String {
        let (mut commented, rate) = (String::new(), self.pick(&[0, 1, 2, 10]));
        for c in text.chars() {
            let is_gap = " ([{,;)]}:".contains(c);
            for is_after in [false, true] {
                commented.extend(is_after.then_some(c));
                if is_gap && self.chance(rate) {
                    self.comments += 1;
                    let [open, close] = self.pick(&[[" /* ", "; */"], [" // ", ", }\n"]]);
                    commented += &format!("{open}note{}{close}", self.comments);
                }
            }
        }
        commented
    }

    /// Definitions and statements, whose definitions are added to `scope`.
    fn block(&mut self, scope: &mut Scope, may_define_callables: bool) -> String {
        let is_top = scope.depth == 0;
        let mut lines = Vec::new();
        for _ in 0..self.random.usize(..if is_top { 5 } else { 2 }) {
            let name = self.variable_name();
            lines.push(format!("{name} = {};", self.value_for(name, &scope.inner())));
            scope.variables.push(name);
        }
        let rate = if is_top { 22 } else { 3 * u8::from(may_define_callables) };
        for (rank, (function, module)) in FUNCTIONS.into_iter().zip(MODULES).enumerate() {
            let is_earlier = |names: &[&str], callable: &Callable| names[..rank].contains(&callable.name);
            let mut inner = Scope { hides_builtin: scope.hides_builtin || rank == 0, ..scope.inner() };
            if self.chance(rate) {
                let mut inner = inner.clone();
                inner.functions.retain(|callable| is_earlier(&FUNCTIONS, callable));
                let (params, header) = self.parameters(&mut inner);
                let body = match self.chance(25) && params.contains(&"n") {
                    true => {
                        let rest = self.pick(&[" + 1", ""]);
                        format!("n > 0 && n < 9 ? {function}(n = n - 1){rest} : {}", self.number(&inner))
                    }
                    false if self.chance(25) => self.any(&inner),
                    false => self.number(&inner),
                };
                lines.push(format!("function {function}({header}) = {body};"));
                scope.functions.push(Callable { name: function, params });
            }
            if self.chance(rate) {
                inner.modules.retain(|callable| is_earlier(&MODULES, callable));
                inner.in_module = true;
                let (params, header) = self.parameters(&mut inner);
                let body = match self.chance(65) {
                    true => format!("{{\n{}\n}}", self.block(&mut inner, true)),
                    false => self.statement(&inner),
                };
                lines.push(format!("module {module}({header}) {body}"));
                scope.modules.push(Callable { name: module, params });
            }
        }
        let statements = match (is_top, scope.is_library) {
            (true, true) => 0..1,
            (true, false) => 2..6,
            _ => 0..4,
        };
        for _ in 0..self.random.usize(statements) {
            lines.push(self.statement(scope));
        }
        if self.chance(15) {
            self.random.shuffle(&mut lines);
        }
        if lines.len() > 2 && self.chance(4) && !lines[1].starts_with(['f', 'm']) {
            lines[1] = format!("{{ {} }}", lines[1]);
        }
        lines.join("\n")
    }

    fn parameters(&mut self, scope: &mut Scope) -> (Vec<&'static str>, String) {
        let mut names: Vec<&str> = (0..self.random.usize(..4)).map(|_| self.variable_name()).collect();
        names.sort_unstable();
        names.dedup();
        let written: Vec<String> = names
            .iter()
            .map(|name| match self.chance(55) {
                true => format!("{name} = {}", self.value_for(name, &scope.inner().inner())),
                false => (*name).to_owned(),
            })
            .collect();
        scope.variables.extend(&names);
        (names, written.join(", "))
    }

    /// What follows a call: nothing, one statement or a block.
    fn child(&mut self, scope: &Scope) -> String {
        match self.random.u8(..20) {
            0 => ";".to_owned(),
            1..=10 => format!(" {}", self.statement(&scope.inner())),
            11..=15 => {
                let statements: Vec<_> = (0..self.random.usize(1..4)).map(|_| self.statement(&scope.inner())).collect();
                format!(" {{ {} }}", statements.join(self.pick(&[" ", "\n  ", " ; "])))
            }
            _ => format!(" {{\n{}\n}}", self.block(&mut scope.inner(), false)),
        }
    }

    fn statement(&mut self, scope: &Scope) -> String {
        let modifier = match self.random.u8(..200) {
            0 => "!",
            1..=20 => self.pick(&["%", "#", "*", "%#", "#"]),
            _ => "",
        };
        let (mut inner, deeper) = (scope.clone(), scope.inner().inner());
        let header = match self.random.u8(if scope.depth > 3 { 0..8 } else { 0..27 }) {
            0..=3 if scope.in_module || self.chance(2) => return format!("{modifier}{}", self.children(&deeper)),
            0..=4 => return format!("{modifier}{};", self.primitive(&deeper)),
            5 | 6 => return format!("{modifier}echo({});", self.any(&deeper)),
            7..=13 if !scope.modules.is_empty() => {
                let module = self.pick(&scope.modules);
                let call = self.call(&module, &deeper);
                if scope.depth > 3 || self.chance(25) {
                    return format!("{modifier}{call};");
                }
                call
            }
            7..=9 => return format!("{modifier}{};", self.primitive(&deeper)),
            10..=15 => {
                let resolution = self.pick(&["", "", "", "", "", "$fn = 5"]);
                let names =
                    ["union", "difference", "difference", "intersection", "intersection", "group", "hull", "minkowski"];
                format!("{}({resolution})", self.pick(&names))
            }
            16 | 17 => format!("translate([{}, 0, 1])", self.number(&deeper)),
            18 => {
                let names = ["scale", "rotate", "color", "linear_extrude", "offset", "rotate_extrude", "render"];
                format!("{}({}{})", self.pick(&names), self.number(&deeper), self.pick(&["", "", ", $fn = 7"]))
            }
            19..=21 => {
                format!("{}({})", self.pick(&["for ", "for", "for ", "intersection_for"]), self.loops(&mut inner))
            }
            22 => format!("{}({})", self.pick(&["let ", "let", "assign"]), self.bindings(&mut inner)),
            23 => match self.random.u8(..8) {
                0..=3 => format!("echo({})", self.any(&deeper)),
                4 => format!("absent({})", self.any(&deeper)),
                _ => format!("assert({} || true)", self.condition(&deeper)),
            },
            _ => {
                let then = format!("{modifier}if ({}){}", self.condition(&deeper), self.child(scope));
                return if self.chance(40) { format!("{then} else{}", self.child(scope)) } else { then };
            }
        };
        format!("{modifier}{header}{}", self.child(&inner))
    }

    fn primitive(&mut self, scope: &Scope) -> String {
        let name = if scope.hides_builtin { "cube" } else { self.pick(&["cube", "cube", "sphere", "circle"]) };
        format!("{name}({})", if self.chance(40) { self.random.u8(1..99).to_string() } else { self.number(scope) })
    }

    fn children(&mut self, scope: &Scope) -> String {
        match self.random.u8(..if self.is_snapshot { 16 } else { 14 }) {
            14 | 15 => {
                let (first, second) = (self.pick(&["$s = ", "$fn = ", "index = ", "i = "]), self.number(scope));
                let more = self.pick(&["", "", "", ", 0", ", $u = $s", ", index = 1"]);
                format!("children({first}{second}{more});")
            }
            0..=4 => "children();".to_owned(),
            5..=7 => format!("children({});", self.random.u8(..3)),
            8 => format!("children({});", self.number(scope)),
            9 => format!("children({});", self.sequence(scope)),
            10 => self.pick(&["child();", "child(1);", "children([1:$children-1]);"]).to_owned(),
            11 => "echo($children);".to_owned(),
            _ => format!("for (i = [0{}:$children-1]) translate([i, 0]) children(i);", self.pick(&["", ":1"])),
        }
    }
}
