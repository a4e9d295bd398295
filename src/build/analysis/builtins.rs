//! The types of what the built-in functions give.

use super::types::{Kinds, Type};

/// `None` for a function that calls its argument, or that is not known here.
pub(super) fn result(name: &str, args: &[Type], is_legacy: bool) -> Option<Type> {
    let number = Type::from(Kinds::NUMBER);
    let argument = |at: usize| args.get(at).cloned().unwrap_or_default();
    let (first, items) = (argument(0), argument(0).iterated());
    let all = |types: &mut dyn Iterator<Item = Type>| types.fold(Type::default(), Type::or);
    let is_broadcast =
        is_one_of(name, "abs sign floor ceil round sqrt exp ln log sin cos tan asin acos atan atan2 pow mod");
    Some(match name {
        "min" | "max" if args.len() == 1 => first.item().or(first.only(Kinds::NUMBER)),
        _ if is_legacy && (is_broadcast || matches!(name, "min" | "max")) => number,
        _ if is_broadcast || matches!(name, "min" | "max") => args.iter().fold(number, |all, one| all.broadcast(one)),
        _ if name.starts_with("is_") || is_one_of(name, "all any has_key") => Kinds::BOOL.into(),
        _ if is_one_of(name, "len count norm ord lookup shl shr version_num") => number,
        "str" | "chr" | "parent_module" => Kinds::STRING.into(),
        "rands" | "version" | "dim" => Type::list(number),
        "cross" => Type::list(Kinds::NUMBER).or(first.when(Kinds::LIST, || Kinds::UNKNOWN.into())),
        "concat" => {
            let part = |part: &Type| part.item().or(part.without(Kinds::LIST | Kinds::OBJECT)).or(shapes_in(part));
            let joins = !is_legacy && !args.is_empty() && args.iter().all(|it| it.has(Kinds::STRING | Kinds::UNKNOWN));
            let list = Type::list(all(&mut args.iter().map(part)));
            match joins {
                true if args.iter().all(|part| part.is(Kinds::STRING)) => Kinds::STRING.into(),
                true => {
                    list.or(if args.iter().all(|it| it.has(Kinds::STRING)) { Kinds::STRING } else { Kinds::UNKNOWN })
                }
                false => list,
            }
        }
        "sum" | "product" => number.broadcast(&items).or(Kinds::NUMBER),
        "dot" => tensor_product(&first, &argument(1)),
        "fields" => Type::list(Kinds::SYMBOL),
        "merge" => first.item().as_record(),
        "flatten" => Type::list(leaves(&first, 6)),
        "transpose" => Type::list(Type::list(items.item())),
        "reverse" => Type::list(items).or(first.only(Kinds::STRING | Kinds::UNKNOWN)),
        "zip" => Type::list(Type::list(all(&mut args.iter().map(Type::iterated)))),
        "update" if argument(1).is(Kinds::NUMBER) => {
            first.clone().or(first.when(Kinds::LIST | Kinds::OBJECT, || Type::holding(Kinds::NONE, argument(2))))
        }
        "update" => first.or(argument(2)).flattened(),
        _ => return None,
    })
}

fn is_one_of(name: &str, names: &str) -> bool {
    names.split(' ').any(|one| one == name)
}

fn shapes_in(group: &Type) -> Type {
    group.when(Kinds::SHAPE, || Kinds::SHAPES.into())
}

fn leaves(array: &Type, depth: u32) -> Type {
    let item = array.item().or(shapes_in(array));
    let deeper = item.when(Kinds::LIST, || if depth == 0 { item.flattened() } else { leaves(&item, depth - 1) });
    item.without(Kinds::LIST).or(deeper)
}

pub(super) fn tensor_product(a: &Type, b: &Type) -> Type {
    let is_at_most_matrix = |side: &Type| !side.item().item().has(Kinds::LIST);
    match is_at_most_matrix(a) && is_at_most_matrix(b) {
        true => a.product(b),
        false => Type::list(Kinds::NUMBER).flattened(),
    }
}
