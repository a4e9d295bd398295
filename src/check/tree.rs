//! A CSG tree without the grouping that cannot change the solid.

use std::rc::Rc;

use crate::stack;
use crate::value::{Modifiers, Node, Operation};

/// A node of the normal form. Its modifiers take in those of the groups that held only it.
pub struct Item<'a> {
    pub node: &'a Node,
    pub modifiers: Modifiers,
    pub children: Vec<Item<'a>>,
}

impl Drop for Item<'_> {
    fn drop(&mut self) {
        if !self.children.is_empty() {
            stack::descend(|| self.children.clear());
        }
    }
}

/// The normal form of a model's shapes; `None` if it has more than `most` nodes once shared ones are written out.
pub fn normalize(shapes: &[Rc<Node>], most: usize) -> Option<Vec<Item<'_>>> {
    let (mut items, mut room) = (Vec::new(), most);
    for shape in shapes {
        add(shape, false, &mut items, &mut room)?;
    }
    Some(items)
}

/// Adds `node` to its parent's `items`: as exactly one item if it is an operand, else as any number.
fn add<'a>(node: &'a Node, is_operand: bool, items: &mut Vec<Item<'a>>, room: &mut usize) -> Option<()> {
    *room = room.checked_sub(1)?;
    let start = items.len();
    let every_child_counts = matches!(node.operation, Operation::Intersection | Operation::Minkowski { .. });
    // A difference cuts from its first child that is not background.
    let mut awaits_first = matches!(node.operation, Operation::Difference);
    for child in &node.children {
        stack::descend(|| add(child, every_child_counts || awaits_first, items, room))?;
        awaits_first = awaits_first && items.last().is_some_and(|item| item.modifiers.background);
    }
    // `!` has done its work by the time there is a tree.
    let modifiers = Modifiers { root: false, ..node.modifiers };
    if matches!(node.operation, Operation::Group) {
        if let [only] = &mut items[start..]
            && !only.modifiers.background
        {
            only.modifiers.highlight |= modifiers.highlight;
            only.modifiers.background = modifiers.background;
            return Some(());
        }
        if !is_operand && modifiers == Modifiers::default() {
            return Some(());
        }
    }
    let children = items.split_off(start);
    items.push(Item { node, modifiers, children });
    Some(())
}

pub fn has_primitive(items: &[Item<'_>]) -> bool {
    items.iter().any(|item| item.is_primitive() || stack::descend(|| has_primitive(&item.children)))
}

/// Removes the items that hold no primitive, except as operands, where an empty one changes the solid.
pub fn remove_empty(items: &mut Vec<Item<'_>>, parent: Option<&Operation>) {
    let name = parent.map(Operation::name);
    let mut is_operand = matches!(name, Some("intersection" | "minkowski" | "difference"));
    items.retain_mut(|item| {
        stack::descend(|| remove_empty(&mut item.children, Some(&item.node.operation)));
        let stays = is_operand || item.is_primitive() || !item.children.is_empty();
        is_operand = is_operand && (name != Some("difference") || item.modifiers.background);
        stays
    });
}

/// Visits every item with its depth, parents first.
pub fn visit<'a>(items: &[Item<'a>], each: &mut dyn FnMut(&Item<'a>, usize)) {
    let mut open = vec![items.iter()];
    while let Some(level) = open.last_mut() {
        match level.next() {
            Some(item) => {
                each(item, open.len() - 1);
                open.push(item.children.iter());
            }
            None => drop(open.pop()),
        }
    }
}

impl Item<'_> {
    pub fn is_primitive(&self) -> bool {
        self.node.operation.is_primitive()
    }
}
