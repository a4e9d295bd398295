//! Which parameter each argument of a call is for.

use crate::syntax::ast::{Arg, Args, Name, Params};
use crate::version::{Behaviour, Version};

/// Each argument's parameter name, in the order of the arguments. `None` for a surplus positional argument.
pub fn parameter_names(params: &Params, args: &Args, version: Version) -> Vec<Option<Name>> {
    let mut waiting = params.items.iter().map(|param| param.name.name);
    let mut named = Vec::new();
    let name_of = |arg: &Arg| match arg.name {
        Some(name) => {
            named.push(name.name);
            Some(name.name)
        }
        None => waiting.find(|name| version.has(Behaviour::PositionalRestarts) || !named.contains(name)),
    };
    args.items.iter().map(name_of).collect()
}

/// The position of the argument that a call of `children` or `child` takes for its index.
pub fn child_index(args: &Args, version: Version) -> Option<usize> {
    if version.has(Behaviour::ChildrenTakesAnyFirstArgument) {
        return (!args.items.is_empty()).then_some(0);
    }
    let named = args.items.iter().rposition(|arg| arg.name.is_some_and(|name| name.name == "index"));
    named.or_else(|| args.items.iter().position(|arg| arg.name.is_none()))
}
