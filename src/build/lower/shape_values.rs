//! A call of a built-in shape or of an OpenSCAD module, as a value that holds the call until it is drawn.

use super::Lowerer;
use super::arguments::{Parameters, WrittenArguments};
use super::items::Item;
use super::modules::ModuleCall;
use super::operands::ChildUse;
use super::text::{Code, quoted};
use crate::build::analysis::{Kinds, Meaning, Strictness};
use crate::build::runtime::{Children, DrawnCall};
use crate::syntax::ast::{Expr, ExprKind, Ident, Name};

impl<'p> Lowerer<'p> {
    /// The call that a shape will hold, and the list of its arguments.
    fn drawn_call(
        &mut self,
        meaning: Meaning<'p>,
        module: String,
        given: &WrittenArguments,
        strictness: Strictness,
    ) -> (String, String) {
        let children = match meaning {
            Meaning::Shape(shape) if !shape.takes_children => Children::None,
            Meaning::Shape(shape) => match shape.name {
                "difference" => Children::Difference,
                "intersection" => Children::Intersection,
                "minkowski" => Children::Minkowski,
                _ => Children::United,
            },
            Meaning::Literal(module, _) | Meaning::OldModule(module) | Meaning::FromSibling(module) => {
                match self.child_use(module) {
                    ChildUse::Indexed => Children::OfModuleOneByOne,
                    ChildUse::Counted if strictness == Strictness::Strict => Children::OfModuleOneByOne,
                    _ => Children::OfModule,
                }
            }
            _ => Children::OfModule,
        };
        let call = DrawnCall::new(children, module, given.iter().map(|(name, _)| name.clone()).collect());
        let key = quoted(&call.key());
        self.out.calls.insert(call);
        (key, format!("[{}]", given.iter().map(|(_, value)| value.as_str()).collect::<Vec<_>>().join(", ")))
    }

    pub(super) fn shape_value(&mut self, whole: &Expr, call: &ModuleCall<'p, '_>) -> Code {
        if let Meaning::Literal(binding, _) = call.meaning {
            self.forms.note(binding.location(), super::forms::Use::Instantiated);
        }
        let (module, strictness) = (self.module_name(call), self.strictness(whole.span));
        let mut given = self.lower_arguments(call.arguments, &Parameters::of(call.meaning));
        let Meaning::Shape(shape) = call.meaning else {
            let (key, args) = self.drawn_call(call.meaning, module, &given, strictness);
            let is_waiting = call.form.is_none() || self.types.of(whole).has(Kinds::TAKES_CHILDREN);
            return match call.children {
                Some(children) => {
                    Code::helper("module_call", &[&key, &args, &self.delayed(children, call.is_one_child)])
                }
                None => Code::helper(if is_waiting { "module" } else { "module_call" }, &[&key, &args]),
            };
        };
        // The children of a built-in shape are made at once, so its `$` arguments have to be in force here.
        let is_special = |(name, _): &(Option<String>, String)| {
            shape.takes_children && name.as_ref().is_some_and(|it| it.starts_with('$'))
        };
        let specials: WrittenArguments = given.extract_if(.., |it| is_special(it)).collect();
        let (key, mut args) = self.drawn_call(call.meaning, module, &given, strictness);
        let mut head = String::new();
        if !specials.is_empty() {
            let name = self.temporary("args");
            head = format!("let ({name} = {args}, {}) ", super::arguments::joined(&specials));
            args = name;
        }
        let value = match call.children.filter(|_| shape.takes_children) {
            Some(children) => Code::helper("shape", &[&key, &args, &self.handed_over(children, call.is_one_child)]),
            None if shape.takes_children => {
                let names: Vec<Name> = specials.iter().filter_map(|(name, _)| name.as_ref().map(Name::from)).collect();
                self.capturing_specials(&names, whole, Code::helper("operation", &[&key, &args]))
            }
            None => Code::helper("shape", &[&key, &args]),
        };
        if head.is_empty() { value } else { Code::open(head + &value.text) }
    }

    /// A built-in shape or a module that is named, and not called.
    pub(super) fn module_as_function(&mut self, meaning: Meaning<'p>, name: &Ident) -> Code {
        let (module, helper, by_position) = match meaning {
            Meaning::Shape(shape) => {
                (name.name.to_string(), if shape.takes_children { "operation" } else { "shape" }, shape.positional)
            }
            Meaning::Literal(binding, _) | Meaning::OldModule(binding) => {
                (self.spelling.callable(binding), "module", 0)
            }
            _ => return Code::primary("undef"),
        };
        self.wrapper_function(&Parameters::of(meaning), |this, names| {
            let argument = |(at, name): (usize, &String)| ((at >= by_position).then(|| name.clone()), name.clone());
            let given: WrittenArguments = names.iter().enumerate().map(argument).collect();
            let (key, args) = this.drawn_call(meaning, module, &given, this.strictness(name.span));
            Code::helper(helper, &[&key, &args]).text
        })
    }

    /// The list of the children that follow a built-in shape.
    fn handed_over(&mut self, children: &Expr, is_one_child: bool) -> String {
        let is_single = self.types.of(children).is(Kinds::SHAPES | Kinds::CALL_WITHOUT_CHILDREN | Kinds::UNDEF);
        match &children.bare().kind {
            _ if children.is_generator() => format!("[{}]", self.items(children, Item::Value)),
            _ if is_one_child => format!("[{}]", self.value(children).text),
            ExprKind::List(_) => self.value(children).text,
            ExprKind::Block(statements) => self.block_as_children(statements, children.bare(), Item::Value),
            _ if self.is_all_children(children) => {
                self.require_children_as_values(children);
                Code::helper("children", &["children"]).text
            }
            _ if is_single => format!("[{}]", self.value(children).text),
            _ => Code::helper("handed_over", &[&self.value(children).text]).text,
        }
    }

    fn block_as_children(&mut self, statements: &[crate::syntax::ast::Stmt], block: &Expr, kind: Item) -> String {
        self.with_variables(statements, |this| {
            let (head, _) = this.object_definitions(statements, block.span, None);
            let sets_specials = head.contains('$') && kind == Item::Value;
            head + &this.block_items(statements, block.span, if sets_specials { Item::Statement } else { kind })
        })
    }

    /// Children that are handed over unevaluated.
    pub(super) fn delayed(&mut self, children: &Expr, is_one_child: bool) -> String {
        let outer = std::mem::take(&mut self.delayed_specials);
        let (form, code) = match &children.bare().kind {
            _ if children.is_generator() => ("list", format!("[{}]", self.items(children, Item::Delayed))),
            _ if is_one_child => ("one", self.value(children).text),
            ExprKind::List(items) => ("list", self.list(children.bare(), items, Item::Delayed).text),
            ExprKind::Block(statements) => ("list", self.block_as_children(statements, children.bare(), Item::Delayed)),
            _ if self.is_all_children(children) => {
                self.require_children_as_values(children);
                self.delayed_specials = outer;
                return "children".to_owned();
            }
            _ => ("value", self.value(children).text),
        };
        self.delayed_specials = outer;
        format!("[\"{form}\", function() {code}]")
    }
}
