//! The files of a build, and what each name in them means.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scripts::{self, Script};
use crate::bindings::{Binding, BindingKind, Bindings, Role, Target, TopLevel};
use crate::builtins::{BuiltinFunction, BuiltinShape};
use crate::diagnostic::Diagnostic;
use crate::project::imports::{Graph, ImportKind};
use crate::project::{File, Project};
use crate::source::{FileId, Language, Location, Span};
use crate::syntax::ast::{Expr, ExprKind, Function, Ident, Name, StmtKind};
use crate::syntax::tokens::{TokenKind, tokens};
use crate::version::Version;
use crate::workers;

/// What a name refers to.
#[derive(Clone, Copy, Debug)]
pub enum Meaning<'p> {
    /// A definition of the dialect whose value is a function literal.
    Literal(&'p Binding, &'p Arc<Function>),
    OldFunction(&'p Binding),
    OldModule(&'p Binding),
    Variable(&'p Binding),
    Children(&'p Binding),
    Function(&'static BuiltinFunction),
    Shape(&'static BuiltinShape),
    Special,
    Constant,
    /// `legacy`, `file` or `defined`.
    Form,
    /// Not defined here, but by another file of the build, which a client is expected to include first.
    FromSibling(&'p Binding),
    Unknown,
}

pub struct Program {
    pub project: Project,
    /// The files to be built come first.
    pub graph: Graph,
    /// Every file of the dialect that the build reads, with its names.
    pub sources: Vec<Bindings>,
    /// Each `file "path"`, by the location of the path.
    pub scripts: FxHashMap<Location, Result<Script, Diagnostic>>,
    /// The definitions that override each other across files.
    pub redefinitions: FxHashMap<Location, Vec<Location>>,
    /// The names such as `gear_fn` that must keep their suffix, since a `gear` of the same kind is in scope with them.
    pub(super) stem_is_taken: FxHashSet<Name>,
    /// The top-level definitions of the OpenSCAD files that are in reach.
    pub(super) old_definitions: Vec<Arc<Binding>>,
    /// Whether every call of the dialect's functions is in sight, as in the bundle of a model that no OpenSCAD code enters.
    pub(super) has_no_other_clients: bool,
    built: FxHashSet<FileId>,
    positions: FxHashMap<FileId, usize>,
    by_name: FxHashMap<(FileId, Name), Vec<Arc<Binding>>>,
    targets: FxHashMap<Location, Target>,
    from_siblings: FxHashMap<Location, Arc<Binding>>,
    /// For each file of the graph, whether another imports it.
    is_imported: Vec<bool>,
    /// The files that some `use` loads, with those that they include.
    used: FxHashSet<usize>,
}

/// The argument of `f(x)`, `f x` or `f << x`, with the callee.
pub fn one_argument(call: &Expr) -> Option<(&Expr, &Expr)> {
    match &call.kind {
        ExprKind::Apply(callee, _, argument) => Some((callee, argument)),
        ExprKind::Call(callee, args) => match &args.items[..] {
            [only] if only.name.is_none() && !matches!(only.value.kind, ExprKind::Spread(_)) => {
                Some((callee, &only.value))
            }
            _ => None,
        },
        _ => None,
    }
}

/// Whether an expression is a number, a flag or a string, or a list of such, as the default of a parameter is.
pub fn is_constant(value: &Expr) -> bool {
    match &value.bare().kind {
        ExprKind::Bool(_) | ExprKind::String(_) => true,
        ExprKind::List(items) => items.iter().all(is_constant),
        _ => value.literal_number().is_some(),
    }
}

fn is_include(kind: ImportKind) -> bool {
    kind != ImportKind::Use
}

impl Program {
    /// With `builds_all`, every file of the dialect that `roots` reach is built too.
    pub fn new(project: &Project, roots: &[Arc<File>], builds_all: bool) -> Self {
        let graph = Graph::new(project, roots);
        let all = 0..graph.files.len();
        let mut is_imported = vec![false; all.len()];
        all.clone().flat_map(|file| graph.targets(file, |_| true).filter(move |&to| to != file)).for_each(|to| {
            is_imported[to] = true;
        });
        let libraries = all.flat_map(|file| graph.targets(file, |kind| !is_include(kind)));
        let used = graph.reached(libraries, is_include).into_iter().collect();
        let built = if builds_all { &graph.files } else { roots }.iter().map(|file| file.id).collect();
        let is_dialect = |file: usize| graph.files[file].language == Language::Dialect;
        let has_no_other_clients = builds_all
            && roots.iter().all(|root| root.language == Language::Dialect && makes_shapes(root))
            && (0..graph.files.len()).all(|file| is_dialect(file) || !graph.targets(file, |_| true).any(is_dialect));
        let mut program = Self {
            has_no_other_clients,
            project: project.clone(),
            graph,
            sources: Vec::new(),
            scripts: FxHashMap::default(),
            redefinitions: FxHashMap::default(),
            stem_is_taken: FxHashSet::default(),
            old_definitions: Vec::new(),
            built,
            positions: FxHashMap::default(),
            by_name: FxHashMap::default(),
            targets: FxHashMap::default(),
            from_siblings: FxHashMap::default(),
            is_imported,
            used,
        };
        program.resolve();
        scripts::load(&mut program);
        program
    }

    fn resolve(&mut self) {
        let (project, graph) = (self.project.clone(), &self.graph);
        let dialect: Vec<usize> =
            (0..graph.files.len()).filter(|&file| graph.files[file].language == Language::Dialect).collect();
        let includers = includers(graph);
        let top_level = |file: usize| TopLevel::new(&project, &graph.files[file], Version::STABLE);
        let resolved = workers::map(&dialect, |&file| {
            let own = top_level(file);
            let hosted = includers[file].map(|host| top_level(host).resolve(&graph.files[file]));
            let definitions: Vec<Arc<Binding>> = own.definitions().cloned().collect();
            let overriding = definitions.iter().filter(|it| !it.replaced.is_empty()).cloned().collect::<Vec<_>>();
            (own.resolve(&graph.files[file]), hosted, overriding, super::spelling::whose_stem_is_taken(&definitions))
        });
        let mut others = Vec::new();
        for (own, hosted, overriding, whose_stem_is_taken) in resolved {
            self.stem_is_taken.extend(whose_stem_is_taken);
            for binding in overriding {
                for &earlier in &binding.replaced {
                    for (from, to) in [(earlier, binding.location()), (binding.location(), earlier)] {
                        let known = self.redefinitions.entry(from).or_default();
                        known.extend((!known.contains(&to)).then_some(to));
                    }
                }
            }
            // A file that is included in a block also sees that block's names.
            others.extend(own.references[own.own_references().len()..].iter().cloned());
            others.extend(hosted.into_iter().flat_map(|hosted| hosted.references));
            self.add_source(own);
        }
        for reference in others.into_iter().filter(|reference| matches!(reference.target, Target::Binding(_))) {
            if !matches!(self.targets.get(&reference.location), Some(Target::Binding(_))) {
                self.targets.insert(reference.location, reference.target);
            }
        }
        let mut seen = FxHashSet::default();
        for target in self.targets.values() {
            if let Target::Binding(binding) = target
                && binding.file.language == Language::OpenScad
                && seen.insert(binding.location())
            {
                self.old_definitions.push(binding.clone());
            }
        }
        self.find_sibling_definitions();
    }

    pub(super) fn add_source(&mut self, source: Bindings) {
        let references = source.own_references().iter().filter(|it| !matches!(it.role, Role::Argument | Role::Field));
        self.targets.extend(references.map(|reference| (reference.location, reference.target.clone())));
        for binding in &source.definitions {
            self.by_name.entry((source.file.id, binding.name)).or_default().push(binding.clone());
        }
        self.positions.insert(source.file.id, self.sources.len());
        self.sources.push(source);
    }

    /// The files of a library often call each other without an `include`, and rely on the client to include them all.
    fn find_sibling_definitions(&mut self) {
        let definitions = self.sources.iter().flat_map(|source| &source.definitions);
        let exported = definitions.filter(|it| it.scope.is_none() && it.kind == BindingKind::Literal);
        let exported: FxHashMap<Name, &Arc<Binding>> = exported.map(|binding| (binding.name, binding)).collect();
        for source in &self.sources {
            let is_library = !makes_shapes(&source.file);
            for reference in source.own_references().iter().filter(|reference| reference.role == Role::Call) {
                let is_open = match self.targets.get(&reference.location) {
                    Some(Target::Unknown) => true,
                    Some(Target::Function(function)) => function.dialect_only && is_library,
                    _ => false,
                };
                let sibling = exported
                    .get(&reference.name)
                    .filter(|binding| is_open && binding.file.id != source.file.id && !makes_shapes(&binding.file));
                self.from_siblings.extend(sibling.map(|&binding| (reference.location, binding.clone())));
            }
        }
    }

    pub fn source(&self, file: FileId) -> Option<&Bindings> {
        self.positions.get(&file).map(|&position| &self.sources[position])
    }

    /// A file's definitions of one name, at any depth.
    pub fn definitions_named(&self, file: FileId, name: Name) -> &[Arc<Binding>] {
        self.by_name.get(&(file, name)).map_or(&[], Vec::as_slice)
    }

    pub fn is_built(&self, file: FileId) -> bool {
        self.built.contains(&file)
    }

    /// Whether a file makes shapes and no other imports it, so that all the calls of its functions can be seen.
    pub fn is_model(&self, file: &File) -> bool {
        makes_shapes(file) && self.graph.indices.get(&file.id).is_some_and(|&index| !self.is_imported[index])
    }

    /// Whether `reader` may reach the definitions of `file` through `use`, which hides variables.
    pub fn may_use(&self, reader: FileId, file: FileId) -> bool {
        let (Some(&reader), Some(file)) = (self.graph.indices.get(&reader), self.graph.indices.get(&file)) else {
            return false;
        };
        self.used.contains(file) && !self.graph.reached([reader], is_include).contains(file)
    }

    pub fn meaning(&self, file: FileId, ident: &Ident) -> Meaning<'_> {
        self.meaning_at(Location { file, span: ident.span })
    }

    pub fn meaning_at(&self, location: Location) -> Meaning<'_> {
        if let Some(binding) = self.from_siblings.get(&location) {
            return Meaning::FromSibling(binding);
        }
        match self.targets.get(&location) {
            Some(Target::Binding(binding)) => match (binding.kind, binding.function()) {
                (BindingKind::Literal, Some(function)) => Meaning::Literal(binding, function),
                (BindingKind::Function, _) => Meaning::OldFunction(binding),
                (BindingKind::Module, _) => Meaning::OldModule(binding),
                (BindingKind::Children, _) => Meaning::Children(binding),
                _ => Meaning::Variable(binding),
            },
            Some(Target::Function(function)) => Meaning::Function(function),
            Some(Target::Shape(shape)) => Meaning::Shape(shape),
            Some(Target::Special) => Meaning::Special,
            Some(Target::Constant) => Meaning::Constant,
            Some(Target::Form) => Meaning::Form,
            _ => Meaning::Unknown,
        }
    }

    /// The name that an expression is, with or without `::`, and its meaning.
    pub fn named<'e>(&self, file: FileId, expr: &'e Expr) -> Option<(&'e Ident, Meaning<'_>)> {
        match &expr.bare().kind {
            ExprKind::Name(ident) | ExprKind::FunctionName(ident) => Some((ident, self.meaning(file, ident))),
            _ => None,
        }
    }

    /// The `x` of `legacy(x)`, `file(x)` or `defined(x)`.
    pub fn operand_of_form<'e>(&self, form: &str, file: FileId, call: &'e Expr) -> Option<&'e Expr> {
        let (callee, operand) = one_argument(call)?;
        matches!(self.named(file, callee)?, (ident, Meaning::Form) if ident.name == form).then_some(operand)
    }

    /// The binding whose name is written here.
    pub fn definition(&self, file: FileId, name: &Ident) -> Option<&Binding> {
        self.source(file)?.definition(Location { file, span: name.span }).map(|binding| &**binding)
    }

    /// Where names are used in a stretch of a file.
    pub fn uses_in(&self, file: FileId, span: Span) -> impl Iterator<Item = Location> {
        let all = self.source(file).map_or(&[][..], Bindings::own_references);
        let from = &all[all.partition_point(|reference| reference.location.span.start < span.start)..];
        from.iter().map(|reference| reference.location).take_while(move |location| location.span.start < span.end)
    }

    /// The `$` variables that any file sets, starting with the three that built-in shapes read.
    pub fn specials(&self) -> Vec<Name> {
        let mut set = BTreeSet::new();
        for file in self.graph.files.iter().chain(self.sources.iter().map(|source| &source.file)) {
            let text = file.source.text.as_str();
            let mut last = "";
            for token in tokens(text, file.language).filter(|token| token.kind != TokenKind::Comment) {
                let word = &text[token.span.range()];
                set.extend((last.starts_with('$') && matches!(word, "=" | "in" | ":")).then_some(last));
                last = word;
            }
        }
        let first = ["$fn", "$fa", "$fs"];
        set.retain(|name| !first.contains(name) && !matches!(*name, "$children" | "$parent_modules"));
        first.into_iter().chain(set).map(Name::from).collect()
    }
}

fn makes_shapes(file: &File) -> bool {
    file.statements.iter().any(|statement| matches!(statement.kind, StmtKind::Expr(_)))
}

/// For each file, the includer that brings the most other files along, and so gives the most of its names a meaning.
fn includers(graph: &Graph) -> Vec<Option<usize>> {
    let mut best: Vec<Option<(usize, usize)>> = vec![None; graph.files.len()];
    for host in 0..graph.files.len() {
        let included = graph.reached([host], |kind| kind == ImportKind::TopLevelInclude);
        for &file in included.iter().filter(|&&file| file != host) {
            if best[file].is_none_or(|(size, _)| size < included.len()) {
                best[file] = Some((included.len(), host));
            }
        }
    }
    best.into_iter().map(|found| found.map(|(_, host)| host)).collect()
}
