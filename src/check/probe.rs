//! A probe is a statement that calls one function or module, or reads one variable.

use crate::project::File;
use crate::resolve::NameKind;
use crate::rewrite::spell;
use crate::source::Language;
use crate::syntax::ast::{Name, Suffix};

#[derive(Clone, Debug)]
pub struct Probe {
    /// In the original.
    pub name: Name,
    /// The name that the translator gives it.
    pub new_name: Name,
    pub kind: NameKind,
    /// In OpenSCAD, and in the dialect. `None` for a variable that is only read.
    pub arguments: Option<[String; 2]>,
    /// Calls that both languages read alike.
    pub children: Vec<String>,
}

impl Probe {
    pub fn of_variable(name: Name) -> Self {
        Self { name, new_name: name, kind: NameKind::Variable, arguments: None, children: Vec::new() }
    }

    /// The statement, for `file`, which is `original` or another form of it.
    pub fn text(&self, original: &File, file: &File) -> String {
        let name = self.name_in(original, file);
        let (name, arguments, children) = match file.language {
            Language::OpenScad => (name, 0, format!("{{ {}; }}", self.children.join("; "))),
            Language::Dialect => (spell(&name).into_owned(), 1, format!("<< [{}];", self.children.join(", "))),
        };
        let arguments = self.arguments.as_ref().map_or(String::new(), |both| format!("({})", both[arguments]));
        match self.kind {
            // Called by name from another file, a variable would give way to a function.
            NameKind::Variable if !arguments.is_empty() => format!("echo(let (probed = {name}) probed{arguments});"),
            NameKind::Variable | NameKind::Function => format!("echo({name}{arguments});"),
            NameKind::Module if self.children.is_empty() => format!("{name}{arguments};"),
            NameKind::Module => format!("{name}{arguments} {children}"),
        }
    }

    /// What `file` calls the definition. It may have been translated along with other files, or by hand.
    fn name_in(&self, original: &File, file: &File) -> String {
        let suffix = match self.kind {
            _ if original.language == file.language => return self.name.to_string(),
            NameKind::Variable => return self.name.to_string(),
            NameKind::Function => Suffix::Function,
            NameKind::Module => Suffix::Module,
        };
        if file.language == Language::OpenScad {
            let unsuffixed = suffix.stem(&self.name).filter(|_| !file.defines(&self.name));
            return unsuffixed.unwrap_or(&self.name).to_owned();
        }
        let suffixed = suffix.append(&self.name);
        if self.new_name != self.name && file.defines(&self.new_name) {
            self.new_name.to_string()
        } else if file.defines(&suffixed) && !original.defines(&suffixed) {
            suffixed
        } else if file.defines(&self.name) {
            self.name.to_string()
        } else {
            self.new_name.to_string()
        }
    }
}
