//! Walks compiled code in the order in which it runs, to find which slots it reads.

use super::code::{Argument, Axis, Block, Call, Callee, Code, Footprint, Items, Scope, Slot, Target};

#[derive(Clone, Copy)]
pub enum Part<'c> {
    Code(&'c Code),
    Items(&'c Items),
    Call(&'c Call),
    Read(Slot),
    Write(Target),
}

type Visit<'c, 'v> = &'v mut dyn FnMut(Part<'c>);

impl<'c> Part<'c> {
    /// Visits the parts directly inside this one.
    pub fn parts(self, visit: Visit<'c, '_>) {
        match self {
            Self::Code(code) => code_parts(code, visit),
            Self::Items(items) => items_parts(items, visit),
            Self::Call(call) => {
                callee_parts(&call.callee, visit);
                for argument in call.args.iter().chain(call.then.iter().flat_map(|then| &then.args)) {
                    match argument.value {
                        Code::Call(_) => argument.reads().iter().for_each(|&slot| visit(Part::Read(slot))),
                        ref value => visit(Part::Code(value)),
                    }
                }
            }
            Self::Read(_) | Self::Write(_) => {}
        }
    }

    /// Visits every slot that this part reads.
    pub fn reads(self, visit: &mut dyn FnMut(Slot)) {
        match self {
            Self::Read(slot) => visit(slot),
            _ => self.parts(&mut |part| part.reads(visit)),
        }
    }
}

impl Footprint {
    fn reads_of<'c>(&self, parts: impl FnOnce(Visit<'c, '_>)) -> &[Slot] {
        self.reads.get_or_init(|| {
            let mut slots = Vec::new();
            parts(&mut |part| part.reads(&mut |slot| slots.extend((slot < self.floor).then_some(slot))));
            slots.sort_unstable();
            slots.dedup();
            slots.into()
        })
    }
}

impl Argument {
    /// The slots of the frame around it that it reads.
    pub fn reads(&self) -> &[Slot] {
        self.footprint.reads_of(|visit| visit(Part::Code(&self.value)))
    }
}

impl Block {
    /// The slots of the frame around it that it reads.
    pub fn reads(&self) -> &[Slot] {
        self.footprint.reads_of(|visit| {
            scope_parts(&self.scope, visit);
            codes(self.first_argument.as_deref(), visit);
            visit(Part::Items(&self.items));
        })
    }
}

fn codes<'c>(all: impl IntoIterator<Item = &'c Code>, visit: Visit<'c, '_>) {
    all.into_iter().for_each(|code| visit(Part::Code(code)));
}

pub fn callee_parts<'c>(callee: &'c Callee, visit: Visit<'c, '_>) {
    match callee {
        Callee::Value(code, _) => visit(Part::Code(code)),
        Callee::Either(variable, named) => {
            visit(Part::Code(variable));
            callee_parts(named, visit);
        }
        _ => {}
    }
}

fn scope_parts<'c>(scope: &'c Scope, visit: Visit<'c, '_>) {
    codes(scope.definitions.iter().map(|definition| &definition.value), visit);
}

fn binding_parts<'c>(bindings: &'c [(Target, Code)], visit: Visit<'c, '_>) {
    for (target, value) in bindings {
        visit(Part::Code(value));
        visit(if let Target::Shared(slot) = *target { Part::Read(slot) } else { Part::Write(*target) });
    }
}

fn axis_parts<'c>(axis: &'c Axis, visit: Visit<'c, '_>) {
    match axis {
        Axis::Index(index) => visit(Part::Code(index)),
        Axis::Slice(slice) => codes([&slice.first, &slice.last, &slice.step].into_iter().flatten(), visit),
    }
}

fn code_parts<'c>(code: &'c Code, visit: Visit<'c, '_>) {
    use Code::*;
    match code {
        Const(_) | Global(_) | Special(_) | ModuleDepth(_) | Unknown(_) | Fail(_) => {}
        Local(slot) | Move(slot, _) | Shared(slot) | ChildCount(slot) => visit(Part::Read(*slot)),
        EarlyRead(early_read) => {
            visit(Part::Read(early_read.slot));
            visit(Part::Code(&early_read.outer));
        }
        Warn(warn) => visit(Part::Code(&warn.then)),
        Covered(_, inner) => visit(Part::Code(inner)),
        EarlyShape(early) => visit(Part::Code(&early.value)),
        Once(once) => visit(Part::Code(once)),
        Not(unary) | Unary(unary) => visit(Part::Code(&unary.operand)),
        Add(pair) | Subtract(pair) | Multiply(pair) | Divide(pair) | Less(pair) | LessEqual(pair) | Greater(pair)
        | GreaterEqual(pair) | Equal(pair) | NotEqual(pair) | Binary(pair) => codes([&pair.right, &pair.left], visit),
        And(pair) | Or(pair) | Defined(pair) => codes(&**pair, visit),
        If(parts) => codes(&**parts, visit),
        Index(index) => codes([&index.index, &index.target], visit),
        Select(select) => {
            visit(Part::Code(&select.target));
            select.axes.iter().for_each(|axis| axis_parts(axis, visit));
        }
        Member(member) => visit(Part::Code(&member.target)),
        List(list) => codes(&list.items, visit),
        Comprehension(list) | Record(list) => visit(Part::Items(&list.items)),
        Append(append) => {
            visit(Part::Items(&append.rest.items));
            visit(Part::Code(&append.list));
        }
        Range(range) if range.by_second => {
            codes([&range.first].into_iter().chain(&range.step).chain([&range.last]), visit)
        }
        Range(range) => codes([&range.first, &range.last].into_iter().chain(&range.step), visit),
        Let(scope) => {
            binding_parts(&scope.bindings, visit);
            visit(Part::Code(&scope.body));
        }
        Scoped(scoped) => {
            scope_parts(&scoped.scope, visit);
            visit(Part::Code(&scoped.body));
        }
        Do(parts) => {
            visit(Part::Items(&parts.0));
            visit(Part::Code(&parts.1));
        }
        Assert(assert) => codes([&assert.condition].into_iter().chain(&assert.message).chain([&assert.body]), visit),
        Echo(echo) => codes(echo.args.iter().map(|(_, value)| value).chain([&echo.body]), visit),
        Function(literal) => codes(&literal.captures, visit),
        Call(call) => visit(Part::Call(call)),
        Builtin(call)
        | WhileNumbers(call)
        | Len(call)
        | IsUndef(call)
        | IsList(call)
        | IsNum(call)
        | FastBuiltin(_, call) => codes(&call.args, visit),
        ExtendingBuiltin(call) => codes(call.args.iter().skip(1).chain(call.args.first()), visit),
        File(inner) | Modified(_, inner) => visit(Part::Code(&inner.0)),
        Block(block) => block.reads().iter().for_each(|&slot| visit(Part::Read(slot))),
        Children(children) => {
            children.selector.iter().for_each(|axis| axis_parts(axis, visit));
            visit(Part::Read(children.slot));
        }
    }
}

fn items_parts<'c>(items: &'c Items, visit: Visit<'c, '_>) {
    match items {
        Items::One(code) | Items::Each(code, ..) | Items::Spread(code, ..) | Items::Run(code) => {
            visit(Part::Code(code))
        }
        Items::Many(all) => all.iter().for_each(|inner| visit(Part::Items(inner))),
        Items::If(parts) => {
            visit(Part::Code(&parts.0));
            visit(Part::Items(&parts.1));
            visit(Part::Items(&parts.2));
        }
        Items::For(each) => {
            visit(Part::Code(&each.source));
            visit(Part::Items(&each.body));
        }
        Items::While(rounds) => {
            visit(Part::Code(&rounds.condition));
            visit(Part::Items(&rounds.body));
            binding_parts(rounds.updates.as_deref().unwrap_or_default(), visit);
        }
        Items::Let(scope) => {
            binding_parts(&scope.bindings, visit);
            visit(Part::Items(&scope.body));
        }
        Items::Scoped(scoped) => {
            scope_parts(&scoped.scope, visit);
            visit(Part::Items(&scoped.body));
        }
        Items::Assign(assign) => {
            codes(assign.path.iter().chain([&assign.value]), visit);
            let whole = assign.path.is_empty();
            visit(if whole { Part::Write(Target::Local(assign.slot)) } else { Part::Read(assign.slot) });
        }
    }
}
