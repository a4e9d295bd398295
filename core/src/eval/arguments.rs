//! The arguments of a call that is being made: code in the caller's frame, or values already computed.

use std::ops::Deref;
use std::rc::Rc;

use super::machine::Machine;
use super::operators::field_name;
use super::watch::shown;
use crate::builtins::Semantics;
use crate::compile::code::{Argument, Call, Form, Rank};
use crate::compile::matching::Problem;
use crate::compile::plan::{CallPlan, CallSite};
use crate::compile::program::{Program, ROOT, RoutineId, UnitId};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::value::{Eval, Value};
use crate::version::Version;

pub type Named = Vec<(Option<Name>, Value)>;

pub struct Arguments<'p> {
    /// `None` when a built-in makes the call.
    pub call: Option<&'p Call>,
    pub base: usize,
    /// Stands for the call's own arguments.
    pub values: Option<Named>,
    pub location: Location,
}

/// A plan that is cached in its call, or one made for this occasion only.
pub enum PlanRef<'p> {
    Cached(&'p CallPlan),
    Temporary(Rc<CallPlan>),
}

impl Deref for PlanRef<'_> {
    type Target = CallPlan;

    fn deref(&self) -> &CallPlan {
        match self {
            Self::Cached(plan) => plan,
            Self::Temporary(plan) => plan,
        }
    }
}

impl<'p> Arguments<'p> {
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

    pub fn semantics(&self) -> Semantics {
        self.call.map_or(Semantics::Dialect, |call| call.semantics)
    }

    pub fn version(&self, program: &Program) -> Version {
        self.call.map_or_else(|| program.version_at(self.location), |call| call.version)
    }

    fn site(&self, program: &Program, is_self_tail_call: bool) -> CallSite {
        let (names, ranks) = match &self.values {
            Some(values) => values.iter().map(|(name, _)| (*name, Rank::Plain)).unzip(),
            None => self.written().iter().map(|argument| (argument.name, argument.rank)).unzip(),
        };
        let inherits = self.call.is_some_and(|call| call.inherits);
        CallSite {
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
    pub fn arguments_of(&mut self, call: &'p Call, base: usize) -> Eval<Arguments<'p>> {
        let mut arguments = Arguments { call: Some(call), base, values: None, location: call.location };
        if call.spreads {
            let mut values = Named::new();
            for (argument, (name, value)) in call.args.iter().zip(self.all_values(&mut arguments)?) {
                match argument.spread {
                    true => self.spread_arguments(&value, &mut values, call.location)?,
                    false => values.push((name, value)),
                }
            }
            arguments.values = Some(values);
        }
        Ok(arguments)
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
    pub fn all_values(&mut self, arguments: &mut Arguments<'p>) -> Eval<Named> {
        let written = arguments.written();
        if let Some(values) = arguments.values.take() {
            return Ok(values);
        }
        let mut values: Named = written.iter().map(|argument| (argument.name, Value::UNDEF)).collect();
        let mut order: Vec<usize> = (0..written.len()).collect();
        order.sort_by_key(|&index| written[index].rank);
        for index in order {
            values[index].1 = self.eval(&written[index].value, arguments.base)?;
        }
        Ok(values)
    }

    /// One argument's value or, if it is `lazy`, the means to evaluate it later.
    #[inline]
    pub fn argument(&mut self, arguments: &mut Arguments<'p>, index: usize, lazy: bool) -> Eval<Value> {
        let written = arguments.written();
        match &mut arguments.values {
            Some(values) => Ok(values[index].1.take()),
            None if lazy => Ok(self.defer(&written[index], arguments.base)),
            None => self.eval(&written[index].value, arguments.base),
        }
    }

    pub fn plan_routine_call(&mut self, id: RoutineId, arguments: &Arguments<'p>) -> Eval<PlanRef<'p>> {
        let program = self.program;
        let unwritten = arguments.values.as_ref().filter(|_| arguments.call.is_none());
        let positional = unwritten.filter(|values| values.iter().all(|(name, _)| name.is_none())).map(Vec::len);
        if let Some(known) = positional.and_then(|count| self.plans.get(&(id, count))) {
            return Ok(PlanRef::Temporary(known.clone()));
        }
        let is_self_tail_call =
            || arguments.call.is_some_and(|call| call.tail.get() && program.routine(id).contains(call.location));
        let plan = self.plan(id as usize, arguments, |arguments| {
            program.plan(id, &arguments.site(program, is_self_tail_call()))
        })?;
        if let (Some(count), PlanRef::Temporary(plan)) = (positional, &plan) {
            self.plans.insert((id, count), plan.clone());
        }
        Ok(plan)
    }

    /// `identity` tells this built-in from any other callee.
    pub fn plan_builtin_call(
        &mut self,
        identity: usize,
        params: &[&str],
        positional: usize,
        arguments: &Arguments<'p>,
    ) -> Eval<PlanRef<'p>> {
        let program = self.program;
        self.plan(identity, arguments, |arguments| {
            program.plan_builtin_call(params, positional, &arguments.site(program, false))
        })
    }

    fn plan(
        &mut self,
        callee: usize,
        arguments: &Arguments<'p>,
        make: impl FnOnce(&Arguments<'p>) -> CallPlan,
    ) -> Eval<PlanRef<'p>> {
        let plan = match arguments.call.filter(|_| arguments.values.is_none()) {
            None => PlanRef::Temporary(Rc::new(CallPlan { callee, ..make(arguments) })),
            Some(call) => {
                let mut place = &call.plan;
                while let Some(plan) = place.get() {
                    if plan.callee == callee {
                        return Ok(PlanRef::Cached(plan));
                    }
                    place = &plan.next;
                }
                PlanRef::Cached(place.get_or_init(|| Box::new(CallPlan { callee, ..make(arguments) })))
            }
        };
        self.report_compile_diagnostics()?;
        Ok(plan)
    }

    pub fn warn_of_arguments(&mut self, plan: &CallPlan, arguments: &Arguments<'p>) {
        // A spread record gives defaults that later arguments are meant to replace.
        let spreads = arguments.call.is_some_and(|call| call.spreads);
        for problem in plan.problems.iter().filter(|problem| !(spreads && matches!(problem, Problem::Repeated(_)))) {
            self.emit_warning(problem.warning(arguments.location));
        }
    }
}
