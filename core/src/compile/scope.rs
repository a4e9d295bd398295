//! The compiler's state: the names in scope, the slots that hold them, and what each closure captures.

use rustc_hash::FxHashMap;

use super::code::{Code, Footprint, Items, Slot, Target};
use super::gather::{CallableKind, SourceContext};
use super::program::{Program, Region, UnitId};
use super::tail_calls::Enclosing;
use crate::source::{FileId, Location, Span};
use crate::syntax::ast::Name;

/// Whether a name is looked up dynamically. Unlike `Ident::is_special`, this leaves out `$children`, which OpenSCAD
/// looks up lexically.
pub fn is_special(name: Name) -> bool {
    name.starts_with('$') && name != "$children"
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// A parameter, or a binding of `let` or `for`.
    Variable,
    /// A variable that a block defines, in these files.
    Defined(Vec<FileId>),
    /// With whether it is a module.
    Callable(CallableKind, bool),
    /// The unevaluated children of a call.
    Children,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Its definition comes later.
    NotYetDefined,
    /// Its definition is being compiled.
    Defining,
    Ready,
    /// A loop variable that closures share, so that they see its later values.
    SharedLoopVariable,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Name,
    pub role: Role,
    pub state: State,
    pub slot: Slot,
    /// The slot holds a [`crate::value::SharedCell`].
    pub shared: bool,
    /// How many routines deep it is bound.
    pub level: usize,
    /// The binding of the same name that it hides.
    pub hides: Option<usize>,
}

/// One routine that is being compiled.
#[derive(Default)]
pub struct Frame {
    pub next: Slot,
    pub size: Slot,
    pub captures: Vec<Capture>,
}

pub struct Capture {
    pub binding: usize,
    /// Reads it in the frame around.
    pub read: Code,
    pub shared: bool,
}

pub struct Compiler<'p> {
    pub program: &'p Program,
    pub unit: UnitId,
    pub origin: SourceContext,
    pub bindings: Vec<Binding>,
    nearest: FxHashMap<Name, usize>,
    current: Frame,
    around: Vec<Frame>,
    /// The global whose definition is being compiled.
    pub defining: Option<u32>,
    /// The files whose blocks are being compiled.
    pub open: Vec<FileId>,
    /// Counts the compiled expressions whose order of evaluation could be seen.
    pub effects: u32,
    /// Counts those that may extend a list in place.
    pub appends: u32,
    pub inlined_calls: u32,
    pub enclosing: Option<Enclosing>,
    region: Option<usize>,
}

/// The extent of the scopes at some point, to return to.
#[derive(Clone, Copy)]
pub struct Mark {
    pub bindings: usize,
    pub next: Slot,
}

impl<'p> Compiler<'p> {
    pub fn new(program: &'p Program, unit: UnitId, origin: SourceContext) -> Self {
        Self {
            program,
            unit,
            origin,
            bindings: Vec::new(),
            nearest: FxHashMap::default(),
            current: Frame::default(),
            around: Vec::new(),
            defining: None,
            open: vec![origin.file],
            effects: 0,
            appends: 0,
            inlined_calls: 0,
            enclosing: None,
            region: None,
        }
    }

    pub fn frame(&mut self) -> &mut Frame {
        &mut self.current
    }

    pub fn level(&self) -> usize {
        self.around.len()
    }

    pub fn at(&self, span: Span) -> Location {
        self.origin.at(span)
    }

    pub fn mark(&self) -> Mark {
        Mark { bindings: self.bindings.len(), next: self.current.next }
    }

    /// Ends the scopes opened since `mark`, and gives the slots in them that must start with an empty cell.
    pub fn release(&mut self, mark: Mark) -> Box<[Slot]> {
        self.current.next = mark.next;
        let mut shared = Vec::new();
        for binding in self.bindings.drain(mark.bindings..).rev() {
            match binding.hides {
                Some(hidden) => self.nearest.insert(binding.name, hidden),
                None => self.nearest.remove(&binding.name),
            };
            shared.extend(binding.shared.then_some(binding.slot));
        }
        shared.into()
    }

    pub fn new_slot(&mut self) -> Slot {
        self.current.next += 1;
        self.current.size = self.current.size.max(self.current.next);
        self.current.next - 1
    }

    pub fn bind(&mut self, name: Name, role: Role, state: State, slot: Slot) -> usize {
        let index = self.bindings.len();
        let hides = self.nearest.insert(name, index);
        self.bindings.push(Binding { name, role, state, slot, shared: false, level: self.level(), hides });
        index
    }

    pub fn declare(&mut self, name: Name, role: Role, state: State) -> usize {
        let slot = self.new_slot();
        self.bind(name, role, state, slot)
    }

    /// Where a binding's value goes. Call it only after compiling the code that may capture the binding early.
    pub fn target(&self, binding: usize) -> Target {
        let Binding { slot, shared, .. } = self.bindings[binding];
        if shared { Target::Shared(slot) } else { Target::Local(slot) }
    }

    /// The bindings of a name, nearest first.
    pub fn bindings_of(&self, name: Name) -> impl Iterator<Item = usize> {
        std::iter::successors(self.nearest.get(&name).copied(), |&index| self.bindings[index].hides)
    }

    /// A binding's slot in the current frame, and whether that holds a cell rather than the value.
    pub fn slot_or_capture(&mut self, binding: usize) -> (Slot, bool) {
        let bound = &mut self.bindings[binding];
        let by_reference = bound.state != State::Ready;
        bound.shared |= by_reference;
        let (mut slot, mut shared) = (bound.slot, bound.shared);
        for frame in self.around.iter_mut().chain([&mut self.current]).skip(bound.level + 1) {
            let known = frame.captures.iter().position(|capture| capture.binding == binding);
            let position = known.unwrap_or_else(|| {
                let read = if shared && !by_reference { Code::Shared(slot) } else { Code::Local(slot) };
                frame.captures.push(Capture { binding, read, shared: by_reference });
                frame.captures.len() - 1
            });
            (slot, shared) = (-1 - position as Slot, frame.captures[position].shared);
        }
        (slot, shared)
    }

    /// Compiles a routine inside the current one, and gives its frame.
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Frame) {
        self.around.push(std::mem::take(&mut self.current));
        let (effects, appends, defining) = (self.effects, self.appends, self.defining.take());
        let result = work(self);
        (self.effects, self.appends, self.defining) = (effects, appends, defining);
        let around = self.around.pop().unwrap_or_default();
        (result, std::mem::replace(&mut self.current, around))
    }

    /// Compiles code that sees only the top level, but runs in the current frame.
    pub fn without_locals<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        use std::mem::take;
        let locals = (take(&mut self.bindings), take(&mut self.nearest), take(&mut self.around));
        let definitions = (self.defining.take(), self.enclosing.take());
        let result = work(self);
        (self.bindings, self.nearest, self.around) = locals;
        (self.defining, self.enclosing) = definitions;
        result
    }

    pub fn with_origin<T>(&mut self, origin: SourceContext, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.origin, origin);
        self.open.push(origin.file);
        let result = work(self);
        self.open.pop();
        self.origin = outer;
        result
    }

    /// Compiles code that may run later, on a copy of the frame.
    pub fn with_footprint<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Footprint) {
        let floor = self.current.next;
        let outer_size = std::mem::replace(&mut self.current.size, floor);
        let result = work(self);
        let ceiling = self.current.size;
        self.current.size = ceiling.max(outer_size);
        (result, Footprint { floor, ceiling, ..Footprint::default() })
    }

    /// Adds a place to the current region, so that a watched run reports whether it ran.
    pub fn site(&mut self, span: Span) -> Location {
        let location = self.at(span);
        if let Some(region) = self.region {
            self.program.regions.borrow_mut()[region].sites.push(location);
        }
        location
    }

    fn in_region<T>(&mut self, routine: Option<Location>, work: impl FnOnce(&mut Self) -> T) -> (T, Option<u32>) {
        if !self.program.settings.watch {
            return (work(self), None);
        }
        let region = self.program.regions.borrow().len();
        self.program.regions.borrow_mut().push(Region { sites: Vec::new(), routine });
        let outer = self.region.replace(region);
        let result = work(self);
        self.region = outer;
        let needed = routine.is_some() || !self.program.regions.borrow()[region].sites.is_empty();
        (result, needed.then_some(region as u32))
    }

    /// Compiles code that does not always run when the code around it does.
    pub fn region(&mut self, work: impl FnOnce(&mut Self) -> Code) -> Code {
        self.region_of(None, work)
    }

    pub fn region_of(&mut self, routine: Option<Location>, work: impl FnOnce(&mut Self) -> Code) -> Code {
        match self.in_region(routine, work) {
            (code, Some(region)) => Code::Covered(region, Box::new(code)),
            (code, None) => code,
        }
    }

    pub fn items_region(&mut self, work: impl FnOnce(&mut Self) -> Items) -> Items {
        match self.in_region(None, work) {
            (Items::One(code), Some(region)) => Items::One(Code::Covered(region, Box::new(code))),
            (items, Some(region)) => Items::many(vec![Items::Run(Code::Covered(region, Box::new(Code::UNDEF))), items]),
            (items, None) => items,
        }
    }
}
