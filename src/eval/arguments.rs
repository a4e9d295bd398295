//! The arguments of a call that is being made: code in the caller's frame, or values already computed.

use std::ops::Deref;
use std::rc::Rc;

use super::machine::Machine;
use super::operators::field_name;
use super::watch::shown;
use crate::builtins::Rules;
use crate::compile::code::{Argument, Call, Form, Rank};
use crate::compile::link::{Link, Site};
use crate::compile::matching::Problem;
use crate::compile::program::{Program, ROOT, RoutineId, UnitId};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::value::{Eval, Value};
use crate::version::Version;

pub type Named = Vec<(Option<Name>, Value)>;

pub struct Given<'p> {
    /// `None` when a built-in makes the call.
    pub call: Option<&'p Call>,
    pub base: usize,
    /// Stands for the call's own arguments.
    pub values: Option<Named>,
    pub location: Location,
}

/// A link that its call keeps, or one made for the occasion.
pub enum Linked<'p> {
    Kept(&'p Link),
    Made(Rc<Link>),
}

impl Deref for Linked<'_> {
    type Target = Link;

    fn deref(&self) -> &Link {
        match self {
            Self::Kept(link) => link,
            Self::Made(link) => link,
        }
    }
}

impl<'p> Given<'p> {
    pub fn of_values(values: Named, location: Location) -> Self {
        Self { call: None, base: 0, values: Some(values), location }
    }

    /// The arguments that have not been evaluated.
    pub fn written(&self) -> &'p [Argument] {
        self.call.filter(|_| self.values.is_none()).map_or(&[], |call| &call.args)
    }

    pub fn first_is_named(&self) -> bool {
        match &self.values {
            Some(values) => values.first().is_some_and(|(name, _)| name.is_some()),
            None => self.written().first().is_some_and(|argument| argument.name.is_some()),
        }
    }

    pub fn then(&self) -> Option<&'p Call> {
        self.call?.then.as_deref()
    }

    pub fn children(&self) -> Option<&'p Argument> {
        self.then()?.args.first()
    }

    pub fn form(&self) -> Form {
        self.call.map_or(Form::Parentheses, |call| call.form)
    }

    pub fn unit(&self) -> UnitId {
        self.call.map_or(ROOT, |call| call.unit)
    }

    pub fn rules(&self) -> Rules {
        self.call.map_or(Rules::Dialect, |call| call.rules)
    }

    pub fn version(&self, program: &Program) -> Version {
        self.call.map_or_else(|| program.version_at(self.location), |call| call.version)
    }

    fn site(&self, program: &Program, is_self_tail_call: bool) -> Site {
        let (names, ranks) = match &self.values {
            Some(values) => values.iter().map(|(name, _)| (*name, Rank::Plain)).unzip(),
            None => self.written().iter().map(|argument| (argument.name, argument.rank)).unzip(),
        };
        let inherits = self.call.is_some_and(|call| call.inherits);
        Site {
            inherits,
            names,
            ranks,
            unit: self.unit(),
            version: self.version(program),
            location: self.location,
            is_self_tail_call,
        }
    }
}

impl<'p> Machine<'p> {
    pub fn given(&mut self, call: &'p Call, base: usize) -> Eval<Given<'p>> {
        let mut given = Given { call: Some(call), base, values: None, location: call.location };
        if call.spreads {
            let mut values = Named::new();
            for (argument, (name, value)) in call.args.iter().zip(self.all_values(&mut given)?) {
                match argument.spread {
                    true => self.spread_arguments(&value, &mut values, call.location)?,
                    false => values.push((name, value)),
                }
            }
            given.values = Some(values);
        }
        Ok(given)
    }

    /// A record's fields are named arguments, and a list's items are positional ones.
    fn spread_arguments(&mut self, spread: &Value, values: &mut Named, location: Location) -> Eval<()> {
        if let Some(record) = spread.as_record() {
            values.extend(record.fields().iter().map(|(name, value)| (Some(*name), value.clone())));
            // As in a record, a later field replaces an earlier one without complaint.
            return Ok(());
        }
        let Some(items) = spread.as_list() else {
            return Err(self
                .error(Diagnostic::error(format!("`...` takes a record or a list, not {}", shown(spread))), location));
        };
        values.extend(items.iter().map(|item| match item.as_list() {
            Some([key, value]) if key.as_text().is_none() && field_name(key).is_some() => {
                (field_name(key), value.clone())
            }
            _ => (None, item.clone()),
        }));
        Ok(())
    }

    /// Evaluates every argument, for a callee that has no parameters to match them to.
    pub fn all_values(&mut self, given: &mut Given<'p>) -> Eval<Named> {
        let written = given.written();
        if let Some(values) = given.values.take() {
            return Ok(values);
        }
        let mut values: Named = written.iter().map(|argument| (argument.name, Value::UNDEF)).collect();
        let mut order: Vec<usize> = (0..written.len()).collect();
        order.sort_by_key(|&index| written[index].rank);
        for index in order {
            values[index].1 = self.eval(&written[index].value, given.base)?;
        }
        Ok(values)
    }

    /// One argument's value or, if it is `lazy`, the means to evaluate it later.
    #[inline]
    pub fn argument(&mut self, given: &mut Given<'p>, index: usize, lazy: bool) -> Eval<Value> {
        let written = given.written();
        match &mut given.values {
            Some(values) => Ok(values[index].1.take()),
            None if lazy => Ok(self.defer(&written[index], given.base)),
            None => self.eval(&written[index].value, given.base),
        }
    }

    pub fn link_routine(&mut self, id: RoutineId, given: &Given<'p>) -> Eval<Linked<'p>> {
        let program = self.program;
        let positional = given.values.as_ref().filter(|_| given.call.is_none()).map(Vec::len);
        if let Some(known) = positional.and_then(|count| self.links.get(&(id, count))) {
            return Ok(Linked::Made(known.clone()));
        }
        let is_self_tail_call =
            || given.call.is_some_and(|call| call.tail.get() && program.routine(id).contains(call.location));
        let link =
            self.link(id as usize, given, |given| program.link(id, &given.site(program, is_self_tail_call())))?;
        if let (Some(count), Linked::Made(link)) = (positional, &link) {
            self.links.insert((id, count), link.clone());
        }
        Ok(link)
    }

    /// `identity` tells this built-in from any other callee.
    pub fn link_builtin(
        &mut self,
        identity: usize,
        params: &[&str],
        positional: usize,
        given: &Given<'p>,
    ) -> Eval<Linked<'p>> {
        let program = self.program;
        self.link(identity, given, |given| program.link_builtin(params, positional, &given.site(program, false)))
    }

    fn link(&mut self, callee: usize, given: &Given<'p>, make: impl FnOnce(&Given<'p>) -> Link) -> Eval<Linked<'p>> {
        let link = match given.call.filter(|_| given.values.is_none()) {
            None => Linked::Made(Rc::new(Link { callee, ..make(given) })),
            Some(call) => {
                let mut place = &call.link;
                while let Some(link) = place.get() {
                    if link.callee == callee {
                        return Ok(Linked::Kept(link));
                    }
                    place = &link.next;
                }
                Linked::Kept(place.get_or_init(|| Box::new(Link { callee, ..make(given) })))
            }
        };
        self.report_compiler()?;
        Ok(link)
    }

    pub fn link_warnings(&mut self, link: &Link, given: &Given<'p>) {
        // A spread record gives defaults that later arguments are meant to replace.
        let spreads = given.call.is_some_and(|call| call.spreads);
        for problem in link.problems.iter().filter(|problem| !(spreads && matches!(problem, Problem::Repeated(_)))) {
            self.give(problem.warning(given.location));
        }
    }
}
