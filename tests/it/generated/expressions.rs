//! The generator's expressions. A name tells its variable's usual type, and now and then one is misused.

use super::program::{CALLABLE, Callable, LISTS, NUMBERS, SPECIALS, Scope, Writer};

/// Deeper than this, only leaves are written.
const DEEPEST: usize = 5;

impl Writer {
    pub fn value_for(&mut self, name: &str, scope: &Scope) -> String {
        if LISTS.contains(&name) {
            if self.chance(15) { self.sequence(scope) } else { self.list(scope) }
        } else if CALLABLE.contains(&name) && self.chance(85) {
            let mut inner = scope.inner();
            inner.variables.retain(|name| !CALLABLE.contains(name));
            inner.variables.push("b");
            let body = if self.chance(25) { self.any(&inner) } else { self.number(&inner) };
            match self.random.u8(..10) {
                0 => format!("let ({}) function(b) {body}", self.bindings(&mut inner)),
                1 => format!("[for (i = [0:1]) function(b) {body}][0]"),
                2 => format!("(function(n) function(b) {body})(2)"),
                _ => format!("function(b) {body}"),
            }
        } else {
            self.number(scope)
        }
    }

    /// One of `names` that is in scope; or, rarely, one that may not be.
    fn variable(&mut self, names: &[&'static str], scope: &Scope) -> Option<&'static str> {
        let known: Vec<_> = scope.variables.iter().copied().filter(|name| names.contains(name)).collect();
        if self.chance(4) { Some(self.pick(names)) } else { (!known.is_empty()).then(|| self.pick(&known)) }
    }

    pub fn any(&mut self, scope: &Scope) -> String {
        let inner = scope.inner();
        match self.random.u8(..if scope.depth > DEEPEST + 3 { 14 } else { 17 }) {
            14 => self.value_for("h", &inner),
            15 | 16 => self.builtin(&inner),
            0..=4 => self.number(&inner),
            5..=8 => self.list(&inner),
            9 => self.sequence(&inner),
            10 => self.condition(&inner),
            11 => self.pick(&["\"ab\"", "\"\"", "undef", "true", "concat(\"a\", \"b\")"]).to_owned(),
            12 => format!("str({})", self.number(&inner)),
            _ => self.variable_name().to_owned(),
        }
    }

    /// Operators are mostly written without parentheses, so that precedence is put to the test.
    pub fn number(&mut self, scope: &Scope) -> String {
        let inner = scope.inner();
        let literal = self.pick(&["0", "1", "1", "2", "2", "3", "4", "0.5", ".25", "2.", "1e1", "7"]).to_owned();
        match self.random.u8(if scope.depth > DEEPEST { 0..12 } else { 0..32 }) {
            0..=3 => literal,
            4..=9 => self.variable(&NUMBERS, scope).map_or(literal, str::to_owned),
            10 => self.variable(&SPECIALS, scope).unwrap_or("$fn").to_owned(),
            11 => {
                if scope.in_module {
                    "$children".to_owned()
                } else {
                    literal
                }
            }
            12..=16 => {
                let operator = self.pick(&[" + ", " - ", " * ", "+", "-", "*", " / ", " % ", " ^ "]);
                format!("{}{operator}{}", self.operand(&inner), self.operand(&inner))
            }
            17 => format!("-{}", self.operand(&inner)),
            18..=21 if !scope.functions.is_empty() => {
                let function = self.pick(&scope.functions);
                self.call(&function, &inner)
            }
            18..=22 => match self.variable(&CALLABLE, scope) {
                Some(function) => format!("{function}({})", self.number(&inner)),
                None => literal,
            },
            23 => format!("{} ? {} : {}", self.condition(&inner), self.number(&inner), self.number(&inner)),
            24 | 25 => {
                let mut inner = inner;
                format!("let ({}) {}", self.bindings(&mut inner), self.number(&inner))
            }
            26 => format!("len({})", self.list(&inner)),
            27 => format!("({})[{}]", self.list(&inner), self.number(&inner)),
            28 => self
                .variable(&LISTS, scope)
                .map_or(literal, |list| format!("{list}{}", self.pick(&["[0]", ".y", "[1]"]))),
            29 => {
                let function = if scope.hides_builtin { "min" } else { self.pick(&["max", "min", "pow"]) };
                format!("{function}({}, {})", self.number(&inner), self.number(&inner))
            }
            30 => format!("{} {}", self.pick(&["echo(\"seen\")", "assert(true)", "echo($s)"]), self.number(&inner)),
            _ if self.is_snapshot && self.chance(50) => self.snapshot_number(&inner),
            _ => {
                format!("{}({})", self.pick(&["abs", "abs", "floor", "", "", "", "count", "reverse"]), self.any(&inner))
            }
        }
    }

    /// A number that is written in a way that 2021.01 does not have.
    fn snapshot_number(&mut self, scope: &Scope) -> String {
        let form = self.pick(&[
            "(let ($f = function(b) #) $f(#))",
            "$f(#)",
            "object(a = #, b = @).a",
            "object(a = #).b",
            "object(object(a = #), b = 1)[\"a\"]",
            "len([for (i = object(a = #, in = @)) i])",
            "[#, #, #].zx[0]",
            "len((@).xy)",
            "((#) & 3 | 0x4)",
        ]);
        self.filled(form, scope)
    }

    /// A built-in on values of any type, as old code uses them to test types.
    fn builtin(&mut self, scope: &Scope) -> String {
        let form = self.pick(&[
            "str(@, @)",
            "concat(@, @)",
            "search(@, [0, 1, \"a\"])",
            "lookup(#, [[0, 1], [2, 5]])",
            "norm(@)",
            "cross(@, [0, 1])",
            "sin(@)",
            "log(@, @)",
            "min(@)",
            "min(@, @, @)",
            "rands(0, #, 2, 7)",
            "chr(@)",
            "len(@)",
            "(@)[@]",
            "(@) + (@)",
            "(@) * (@)",
            "(@) / (@)",
            "(@) == (@)",
            "(@) < (@)",
            "-(@)",
            "[each (@)]",
            "[for (i = @) i]",
            "[[#, #], [#, #]]",
            "parent_module(0)",
        ]);
        self.filled(form, scope)
    }

    /// The form with any value for each `@`, and a number for each `#`.
    fn filled(&mut self, form: &str, scope: &Scope) -> String {
        let fill = |part: char| match part {
            '@' => self.any(scope),
            '#' => self.number(scope),
            _ => part.to_string(),
        };
        form.chars().map(fill).collect()
    }

    /// A number that can stand after an operator, where `let`, `echo` and `assert` cannot.
    fn operand(&mut self, scope: &Scope) -> String {
        let number = self.number(scope);
        let needs_parentheses = ["let", "echo", "assert", "!"].iter().any(|word| number.starts_with(word));
        if needs_parentheses || self.chance(10) { format!("({number})") } else { number }
    }

    pub fn condition(&mut self, scope: &Scope) -> String {
        let inner = scope.inner();
        match self.random.u8(if scope.depth > DEEPEST { 0..7 } else { 0..10 }) {
            0 | 1 => self.pick(&["true", "false"]).to_owned(),
            2 => format!("is_undef({})", self.variable_name()),
            3..=6 => format!(
                "{} {} {}",
                self.operand(&inner),
                self.pick(&["<", ">", "==", "!=", ">="]),
                self.operand(&inner)
            ),
            7 => format!("!({})", self.condition(&inner)),
            8 => format!("{}({})", self.pick(&["is_list", "is_num", "is_function"]), self.any(&inner)),
            _ => format!("{} {} {}", self.condition(&inner), self.pick(&["&&", "||"]), self.condition(&inner)),
        }
    }

    pub fn list(&mut self, scope: &Scope) -> String {
        let inner = scope.inner();
        let literal = self.pick(&["[]", "[1]", "[0, 1]", "[2, 0, 1]", "[3, 1, 2]"]).to_owned();
        match self.random.u8(if scope.depth > DEEPEST { 0..4 } else { 0..13 }) {
            0 if self.items.is_none() && self.chance(8) => {
                // Until its text is known, the file must not include itself.
                self.items = Some(String::new());
                self.items = Some(format!("{}, {}", self.item(&inner), self.item(&inner)));
                "[0, include<items.scad>]".to_owned()
            }
            0 => literal,
            1..=3 => self.variable(&LISTS, scope).map_or(literal, str::to_owned),
            4..=9 => {
                let items: Vec<String> = (0..self.random.usize(1..4)).map(|_| self.item(&inner)).collect();
                format!("[{}]", items.join(", "))
            }
            10 => format!("concat({}, {})", self.list(&inner), self.any(&inner)),
            11 => format!("{} {} {}", self.list(&inner), self.pick(&["+", "-"]), self.list(&inner)),
            _ => format!("{} {} {}", self.list(&inner), self.pick(&["*", "*", "/", "+"]), self.operand(&inner)),
        }
    }

    fn item(&mut self, scope: &Scope) -> String {
        let mut inner = scope.inner();
        match self.random.u8(if scope.depth > DEEPEST { 0..1 } else { 0..14 }) {
            0..=5 => self.number(&inner),
            6..=8 => format!("for ({}) {}", self.loops(&mut inner), self.item(&inner)),
            9 => format!("if ({}) {}", self.condition(&inner), self.item(&inner)),
            10 => format!("if ({}) {} else {}", self.condition(&inner), self.number(&inner), self.item(&inner)),
            11 => format!("each {}", self.sequence(&inner)),
            12 => format!("let ({}) {}", self.bindings(&mut inner), self.item(&inner)),
            _ => {
                inner.variables.push("i");
                format!("for (i = 0; i < 2; i = i + 1) {}", self.item(&inner))
            }
        }
    }

    /// A range, or sometimes a list.
    pub fn sequence(&mut self, scope: &Scope) -> String {
        let inner = Scope { depth: scope.depth.max(DEEPEST), ..scope.clone() };
        let first = if self.chance(70) { self.pick(&["0", "1"]).to_owned() } else { self.number(&inner) };
        match self.random.u8(..10) {
            0 | 1 => self.list(&scope.inner()),
            2 | 3 => format!("[{first}:{}]", self.random.u8(..3)),
            4 | 5 => format!("[{first} : {}]", self.number(&inner)),
            6 => format!("[{first}:{}-1]", self.operand(&inner)),
            7 => format!("[{first}:{}:{}]", self.number(&inner), self.random.u8(..3)),
            _ => format!("[{first}:{}:{}]", self.pick(&["1", "2", "-1", "0.7", "0"]), self.number(&inner)),
        }
    }

    pub fn loops(&mut self, scope: &mut Scope) -> String {
        let count = if self.chance(15) { 2 } else { 1 };
        let each = (0..count).map(|_| {
            let name = if self.chance(10) { "$s" } else { self.pick(&NUMBERS) };
            let text = format!("{name} = {}", self.sequence(scope));
            scope.variables.push(name);
            text
        });
        each.collect::<Vec<_>>().join(", ")
    }

    pub fn bindings(&mut self, scope: &mut Scope) -> String {
        let each = (0..self.random.usize(1..3)).map(|_| {
            let name = self.variable_name();
            let text = format!("{name} = {}", self.value_for(name, &scope.inner().inner()));
            scope.variables.push(name);
            text
        });
        each.collect::<Vec<_>>().join(", ")
    }

    pub fn call(&mut self, callable: &Callable, scope: &Scope) -> String {
        let (mut arguments, mut is_named) = (Vec::new(), false);
        let undeclared = self.chance(15).then(|| self.variable_name());
        for &name in callable.params.iter().chain(&undeclared) {
            is_named |= self.chance(30) || Some(name) == undeclared;
            let value = self.value_for(name, &scope.inner());
            match is_named {
                true if self.chance(20) => {}
                true if self.chance(5) => arguments.push(value),
                true => arguments.push(format!("{name} = {value}")),
                false => arguments.push(value),
            }
        }
        format!("{}({})", callable.name, arguments.join(", "))
    }
}
