//! The flow of values into functions and out of them.

use std::sync::Arc;

use super::{FunctionLiteral, Inference, Slot};
use crate::build::analysis::builtins;
use crate::build::analysis::program::{Meaning, one_argument};
use crate::build::analysis::types::{FunctionId, Kinds, Type};
use crate::builtins::BuiltinFunction;
use crate::source::Location;
use crate::syntax::ast::{ApplyForm, Expr, ExprKind, Function, Name};

enum Argument {
    Positional(Type),
    Named(Name, Type),
    Spread(Type),
}

impl Argument {
    fn value(&self) -> &Type {
        let (Self::Positional(value) | Self::Named(_, value) | Self::Spread(value)) = self;
        value
    }
}

impl Inference<'_> {
    pub(super) fn function(&mut self, function: &Arc<Function>, expr: &Expr) -> Type {
        let (file, is_library) = (self.file.id, self.is_library(expr));
        let id = self.types.id(function).unwrap_or_else(|| {
            self.types.ids.insert(Arc::as_ptr(function).addr(), self.types.literals.len());
            self.types.literals.push(FunctionLiteral {
                file,
                function: function.clone(),
                is_library,
                is_called: false,
            });
            self.types.literals.len() - 1
        });
        for param in &function.params.items {
            let default = param.default.as_ref().map_or_else(Type::default, |default| self.value(default));
            let default = if is_library { self.escape(&default) } else { default };
            self.bind(file, &param.name, default);
        }
        let result = self.value(&function.body);
        // A library's functions are generic. The union of their results would give every caller the types of all the others.
        let is_mixed = !result.is(Kinds::NUMBER | Kinds::UNDEF) && !result.contains(Kinds::TAGGED | Kinds::FUNCTION);
        self.add(Slot::Result(id), if is_library && is_mixed { Kinds::UNKNOWN.into() } else { result });
        Type::function(if function.takes_only_children() { Kinds::CHILDREN_FUNCTION } else { Kinds::FUNCTION }, id)
    }

    /// Passes a value to code that is not analysed, which may call the functions in it with anything.
    ///
    /// Gives the type of what may come back.
    fn escape(&mut self, value: &Type) -> Type {
        let mut all = value.flattened();
        let is_followed = |id: &FunctionId| !self.types.literals[*id].is_library;
        let functions: Vec<FunctionId> = all.functions().filter(is_followed).collect();
        for &id in &functions {
            all = all.or(self.read(Slot::Result(id)).flattened());
        }
        // Following every function that a library is given would make each of its parameters hold them all.
        let seen = match all.has(Kinds::TAGGED) {
            true => all.without(Kinds::NUMBER | Kinds::STRING | Kinds::LIST).or(Kinds::UNKNOWN),
            false => Kinds::UNKNOWN.into(),
        };
        functions.into_iter().for_each(|id| self.widen_parameters(id, &seen));
        seen
    }

    /// Adds `value` to the type of every parameter of a function.
    fn widen_parameters(&mut self, id: FunctionId, value: &Type) {
        let FunctionLiteral { file, function, is_called, .. } = &mut self.types.literals[id];
        let (file, function) = (*file, function.clone());
        *is_called = true;
        for param in &function.params.items {
            let children = Type::list(Kinds::SHAPES | Kinds::UNDEF);
            self.bind(file, &param.name, if param.name.is_children() { children } else { value.clone() });
        }
    }

    /// The clients of a library call its functions, and those that they return, with anything.
    pub(super) fn widen_exports(&mut self) {
        let program = self.program;
        for source in &program.sources {
            let has_clients = !program.is_model(&source.file) && !program.has_no_other_clients;
            for binding in source.definitions.iter().filter(|binding| binding.scope.is_none()) {
                if has_clients || program.redefinitions.contains_key(&binding.location()) {
                    let slot = |slot: Slot| self.types.slots.get(&slot).map(Type::flattened).unwrap_or_default();
                    let exported = slot(Slot::Variable(binding.location()));
                    let all = exported.functions().fold(exported.clone(), |all, id| all.or(slot(Slot::Result(id))));
                    all.functions().for_each(|id| self.widen_parameters(id, &Kinds::UNKNOWN.into()));
                }
            }
        }
    }

    pub(super) fn widen_uncalled(&mut self) {
        for id in 0..self.types.literals.len() {
            if !self.types.literals[id].is_called {
                self.widen_parameters(id, &Kinds::UNKNOWN.into());
            }
        }
    }

    /// The type of a value in the place of a shape, where a call that waits for children gets none.
    pub(super) fn instantiate(&mut self, value: &Type) -> Type {
        let waiting = value
            .without(Kinds::FUNCTION | Kinds::RETURNS_SHAPE | Kinds::RETURNS_UNKNOWN | Kinds::UNKNOWN | Kinds::OBJECT);
        match value.has(Kinds::TAKES_CHILDREN) {
            true => value.without(Kinds::TAKES_CHILDREN).or(self.invoke(&waiting, &[], None)),
            false => value.clone(),
        }
    }

    pub(super) fn call(&mut self, call: &Expr) -> Type {
        let (program, file) = (self.program, self.file.id);
        if let Some(operand) = program.operand_of_form("legacy", file, call) {
            let outer = std::mem::replace(&mut self.is_legacy, true);
            let found = self.value(operand);
            self.is_legacy = outer;
            return found;
        } else if let Some(path) = program.operand_of_form("file", file, call) {
            let script = program.scripts.get(&Location { file, span: path.span }).and_then(|it| it.as_ref().ok());
            return script.map_or_else(Type::default, |script| self.script(script));
        }
        let (callee, args, is_applied) = match &call.kind {
            ExprKind::Call(callee, args) => {
                let given = args.items.iter().map(|arg| match (&arg.value.kind, arg.name) {
                    (ExprKind::Spread(record), _) => Argument::Spread(self.value(record)),
                    (_, Some(name)) => {
                        let value = self.value(&arg.value);
                        name.is_special().then(|| self.bind(file, &name, value.clone()));
                        Argument::Named(name.name, value)
                    }
                    (_, None) => Argument::Positional(self.value(&arg.value)),
                });
                (&**callee, given.collect::<Vec<_>>(), false)
            }
            ExprKind::Apply(callee, ApplyForm::Arrows | ApplyForm::Space, argument) => {
                (&**callee, vec![Argument::Positional(self.value(argument))], true)
            }
            _ => return Type::default(),
        };
        // `map(f)(xs)` is followed as `map(f, xs)`.
        if let Some((inner, first)) = one_argument(callee.bare())
            && let Some((_, Meaning::Function(function))) = program.named(file, inner)
            && (function.curried || function.name == "sort")
        {
            let first = Argument::Positional(self.value(first));
            self.record(callee, Kinds::FUNCTION.into());
            return self.builtin(function, &[first].into_iter().chain(args).collect::<Vec<_>>());
        }
        match program.named(file, callee) {
            Some((_, Meaning::Function(function))) => self.builtin(function, &args),
            Some((_, Meaning::Form)) => Kinds::BOOL.into(),
            Some((_, Meaning::Shape(shape))) => {
                let has_children = is_applied && shape.positional == 0;
                if shape.takes_children && !has_children { Kinds::CALL_WITHOUT_CHILDREN } else { Kinds::SHAPE }.into()
            }
            Some((_, Meaning::OldModule(_))) => {
                args.iter().for_each(|arg| _ = self.escape(arg.value()));
                Kinds::CALL_WITHOUT_CHILDREN.into()
            }
            named => {
                let function = self.value(callee);
                // Children that are given to shapes are dropped.
                let shapes = function.only(Kinds::SHAPES | Kinds::LIST | Kinds::OBJECT);
                let kept = if is_applied && shapes != Kinds::NONE { function.clone() } else { Type::default() };
                let function = if is_applied { function.without(Kinds::OBJECT) } else { function };
                self.invoke(&function, &args, named.map(|(ident, _)| ident.name)).or(kept)
            }
        }
    }

    fn outside_call(&mut self, args: &[Argument]) -> Type {
        let all = args.iter().fold(Type::default(), |all, arg| all.or(arg.value().clone()));
        self.escape(&all)
    }

    fn builtin(&mut self, function: &BuiltinFunction, given: &[Argument]) -> Type {
        let args: Vec<Type> = given.iter().map(|arg| arg.value().clone()).collect();
        let mut call = |values: Vec<Type>| {
            self.invoke(&args[0], &values.into_iter().map(Argument::Positional).collect::<Vec<_>>(), None)
        };
        let same_kind = |list: &Type| Type::list(list.iterated()).or(list.only(Kinds::STRING | Kinds::UNKNOWN));
        match (function.name, &args[..]) {
            ("map", [_, list]) => Type::list(call(vec![list.iterated()])),
            ("filter" | "sort", [_, list]) => {
                call(vec![list.iterated()]);
                same_kind(list)
            }
            ("sort", [list]) if !list.has(Kinds::FUNCTION) => same_kind(list),
            ("reduce", [combine, .., list]) => {
                let start = if args.len() == 3 { args[1].clone() } else { list.iterated() };
                let results = combine.functions().filter_map(|id| self.types.slots.get(&Slot::Result(id)).cloned());
                let total = results.fold(start, Type::or);
                let given = [total.clone(), list.iterated()].map(Argument::Positional);
                self.invoke(combine, &given, None).or(total)
            }
            ("map" | "filter" | "reduce" | "sort", _) => {
                // The items will come from a call that is not followed, and may be of any kind that the program has.
                let tagged =
                    self.types.slots.values().fold(Kinds::UNKNOWN, |all, it| all | it.flattened().only(Kinds::TAGGED));
                let anything = Type::from(tagged).flattened();
                let seen = self.escape(&args.iter().cloned().fold(anything, Type::or));
                seen.or(Kinds::FUNCTION | Kinds::RETURNS_UNKNOWN)
            }
            (name, _) => builtins::result(name, &args, self.is_legacy).unwrap_or_else(|| self.outside_call(given)),
        }
    }

    fn invoke(&mut self, callee: &Type, args: &[Argument], name: Option<Name>) -> Type {
        let mut result = callee.when(Kinds::CALL_WITHOUT_CHILDREN, || Kinds::SHAPE.into());
        if callee.has(Kinds::UNKNOWN | Kinds::RETURNS_UNKNOWN) {
            result = result.or(self.outside_call(args)).or(callee.when(Kinds::TAGGED, || callee.flattened()));
        }
        if callee.has(Kinds::RETURNS_SHAPE) {
            result = result.or(Kinds::SHAPE | Kinds::CALL_WITHOUT_CHILDREN);
        }
        if callee.has(Kinds::OBJECT) {
            result = result.or(self.customize(callee, args));
        }
        for id in callee.functions() {
            let takes_children = self.types.literals[id].function.takes_only_children();
            if callee.has(if takes_children { Kinds::CHILDREN_FUNCTION } else { Kinds::FUNCTION }) {
                self.types.called_as.extend(name.map(|name| (id, name)));
                self.bind_arguments(id, args);
                result = result.or(self.read(Slot::Result(id)));
            }
        }
        result
    }

    /// An object's definitions are not followed by name, so a new value flows into every definition of that name.
    fn customize(&mut self, object: &Type, args: &[Argument]) -> Type {
        self.types.customized.extend(args.iter().filter_map(|arg| match arg {
            Argument::Named(name, _) => Some(*name),
            _ => None,
        }));
        let program = self.program;
        let in_blocks = program.sources.iter().flat_map(|source| {
            let is_script = !program.graph.indices.contains_key(&source.file.id);
            source.definitions.iter().filter(move |it| is_script || (it.scope.is_some() && it.function().is_none()))
        });
        for binding in in_blocks.filter(|binding| !object.field(Some(binding.name)).is_empty()) {
            for arg in args {
                let slot = Slot::Variable(binding.location());
                match arg {
                    Argument::Named(name, value) if *name == binding.name => self.add(slot, value.clone()),
                    Argument::Spread(record) => {
                        self.types.customized.insert(binding.name);
                        self.add(slot, record.field(Some(binding.name)));
                    }
                    _ => {}
                }
            }
        }
        object.clone()
    }

    fn bind_arguments(&mut self, id: FunctionId, args: &[Argument]) {
        let FunctionLiteral { file, function, is_library, is_called } = &mut self.types.literals[id];
        let (file, function, is_library) = (*file, function.clone(), *is_library);
        *is_called = true;
        let is_named = |name: Name| args.iter().any(|arg| matches!(arg, Argument::Named(given, _) if *given == name));
        let positional: Vec<&Type> =
            args.iter().filter(|arg| matches!(arg, Argument::Positional(_))).map(Argument::value).collect();
        for (position, param) in function.params.items.iter().enumerate() {
            let name = param.name.name;
            let by_name = args.iter().map(|arg| match arg {
                Argument::Named(given, value) if *given == name => value.clone(),
                Argument::Spread(record) => record.field(Some(name)),
                _ => Type::default(),
            });
            // A snapshot passes over the parameters that are given by name, and 2021.01 does not.
            let skipped = function.params.items[..position].iter().filter(|it| is_named(it.name.name)).count();
            let places = [Some(position), Some(position - skipped).filter(|_| !is_named(name))];
            let by_position = places.into_iter().flatten().filter_map(|place| positional.get(place).copied().cloned());
            let is_left_out = param.default.is_none() && position >= positional.len() && !is_named(name);
            let value = by_name.chain(by_position).fold(Type::default(), Type::or);
            let value = match param.name.is_children() {
                true if is_library => Type::list(Kinds::SHAPES | Kinds::UNDEF),
                true => Type::list(value.clone().or(value.item()).or(self.instantiate(&value)))
                    .or(value.without(Kinds::UNDEF)),
                false if is_library => self.escape(&value),
                false => value.or(if is_left_out { Kinds::UNDEF } else { Kinds::NONE }),
            };
            self.bind(file, &param.name, value);
        }
    }
}
