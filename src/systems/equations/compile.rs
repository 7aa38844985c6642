//! A model with values for its parameters, as programs of plain arithmetic. Arrays and sums are written out.

use super::builder::Builder;
use super::builder::Term::{self, In, Known};
use super::functions::{self, FUNCTIONS, Function};
use super::syntax::{Body, Definition, Expression, Form, Kind};
use super::tokens::{Spot, fault};
use crate::error::Result;
use crate::numeric::machine::{Program, Slot};
use crate::numeric::random::{Purpose, stream};
use crate::text::{grouped, listed, shortened};
use rand::RngExt;
use std::collections::HashMap;
use std::ops::Range;

/// Numbers, names and operations, once arrays and sums are written out.
pub const MAX_TERMS: usize = 1_000_000;
pub const MAX_VARIABLES: usize = 2000;
/// Of expressions within the names that they use.
const MAX_NESTING: usize = 400;

/// A delayed value: the register that it comes from, its delay, and the register that takes it.
#[derive(Clone)]
pub struct Tap {
    pub source: Slot,
    pub delay: f64,
    pub to: Slot,
}

/// The registers start with the variables, the input and the time.
#[derive(Clone)]
pub struct Compiled {
    pub registers: Vec<f64>,
    pub variables: Vec<String>,
    /// The variables of each array.
    pub families: Vec<Range<usize>>,
    /// The variables' derivatives, or their next values.
    pub rates: Program,
    pub readout: Program,
    pub observed: Vec<String>,
    pub taps: Vec<Tap>,
    /// The registers that take random numbers, for the rates and for the readout.
    pub noises: [Vec<Slot>; 2],
}

/// Where an expression stands.
#[derive(Clone, Default)]
struct Scope<'a> {
    bound: Vec<(&'a str, f64)>,
    /// How long ago it is meant.
    delay: f64,
    /// It tells the random numbers of one element from all others.
    key: u32,
}

#[derive(Default)]
struct Compiler<'a> {
    out: Builder,
    seed: u32,
    is_map: bool,
    parameters: HashMap<&'a str, f64>,
    ranges: HashMap<&'a str, Range<i32>>,
    /// Each with its first register, if it is a variable.
    definitions: HashMap<&'a str, (&'a Definition, Option<Slot>)>,
    input: Option<Slot>,
    /// By the name, the element and the delay. `None` while it is being worked out.
    done: HashMap<(&'a str, usize, u64), Option<Term>>,
    taps: Vec<Tap>,
    noises: Vec<Slot>,
    terms: usize,
    nesting: usize,
}

/// The value of an expression that names nothing.
pub fn constant(expression: &Expression) -> Result<f64> {
    Compiler::default().known(expression, &mut Scope::default(), "This value")
}

impl<'a> Compiler<'a> {
    fn known(
        &mut self,
        expression: &'a Expression,
        scope: &mut Scope<'a>,
        what: &str,
    ) -> Result<f64> {
        match self.term(expression, scope)? {
            Known(value) => Ok(value),
            In(_) => {
                fault!(expression.spot, "{what} may not change during a run."; "make it of numbers, parameters and indices")
            }
        }
    }

    fn whole(&mut self, expression: &'a Expression, scope: &mut Scope<'a>) -> Result<i32> {
        let value = self.known(expression, scope, "An index")?;
        if (value - value.round()).abs() > 1e-9 || value.abs() > MAX_TERMS as f64 {
            fault!(expression.spot, "This index comes to {value}."; "make it a whole number of up to {}", grouped(MAX_TERMS as u64));
        }
        Ok(value.round() as i32)
    }

    fn term(&mut self, expression: &'a Expression, scope: &mut Scope<'a>) -> Result<Term> {
        let Expression { form, parts, spot, .. } = expression;
        (self.terms, self.nesting) = (self.terms + 1, self.nesting + 1);
        if self.terms > MAX_TERMS {
            fault!(spot, "Written out, the model has over {} terms.", grouped(MAX_TERMS as u64); "make its arrays smaller");
        }
        if self.nesting > MAX_NESTING {
            fault!(spot, "This rests on over {MAX_NESTING} levels of other expressions."; "use sum in place of a chain of names");
        }
        let term = match form {
            Form::Number(number) => Known(*number),
            Form::Name(name) => self.named(name, expression, scope)?,
            Form::Call => self.call(&parts[0], &parts[1..], scope)?,
            Form::Negative => {
                let term = self.term(&parts[0], scope)?;
                self.out.apply('*', Known(-1.0), term)
            }
            Form::Operator(operator) => {
                let (a, b) = (self.term(&parts[0], scope)?, self.term(&parts[1], scope)?);
                self.out.apply(*operator, a, b)
            }
        };
        if matches!(term, Known(value) if !value.is_finite()) {
            fault!(spot, "With these parameters this has no finite value."; "avoid dividing by 0, and roots and logarithms of what is negative");
        }
        self.nesting -= 1;
        Ok(term)
    }

    fn delayed(&mut self, source: Slot, delay: f64, spot: Spot) -> Result<Term> {
        if delay == 0.0 {
            return Ok(In(source));
        }
        if self.taps.len() > 2 * MAX_VARIABLES {
            fault!(spot, "The model has over {} delayed values.", grouped(2 * MAX_VARIABLES as u64); "use fewer");
        }
        let to = self.out.register(0.0);
        self.taps.push(Tap { source, delay, to });
        Ok(In(to))
    }

    fn named(
        &mut self,
        name: &'a str,
        expression: &'a Expression,
        scope: &mut Scope<'a>,
    ) -> Result<Term> {
        let (spot, shown) = (expression.spot, || shortened(name));
        let defined = self.definitions.get(name).copied();
        let needed = defined.map_or(0, |(definition, _)| definition.indices.len());
        let bound = scope.bound.iter().rfind(|bound| bound.0 == name).map(|bound| bound.1);
        let term = match (bound.or_else(|| self.parameters.get(name).copied()), name, self.input) {
            (Some(value), ..) => Some(Known(value)),
            (_, "pi" | "π", _) => Some(Known(std::f64::consts::PI)),
            (_, "u", Some(input)) => Some(self.delayed(input, scope.delay, spot)?),
            (_, "t", Some(input)) => Some(self.out.apply('-', In(input + 1), Known(scope.delay))),
            (_, "noise", Some(_)) if scope.delay > 0.0 => {
                fault!(spot, "Noise cannot be delayed."; "add it to a variable, and delay that")
            }
            (_, "noise", Some(_)) => {
                self.noises.push(self.out.register(0.0));
                self.noises.last().copied().map(In)
            }
            _ => None,
        };
        match (term, defined) {
            (None, None) if self.input.is_none() => {
                fault!(spot, "“{}” cannot be used here.", shown(); "give a number")
            }
            (None, None) if self.ranges.contains_key(name) => {
                fault!(spot, "The index “{}” has no value here.", shown(); "use it on the left too"; "sum over it, as in sum({}, …)", shown())
            }
            (None, None) => {
                fault!(spot, "“{}” is not defined.", shown(); "check its spelling"; "declare it, as in param {} = 1", shown())
            }
            _ if expression.parts.len() != needed => {
                fault!(spot, "“{}” has {}.", shown(), ["no index", "one index", "several indices"][needed.min(2)]; "write it as it is defined")
            }
            (Some(term), _) => Ok(term),
            (_, Some((definition, first))) => {
                let mut element = 0;
                for (index, part) in definition.indices.iter().zip(&expression.parts) {
                    let (at, range) = (self.whole(part, scope)?, self.ranges[&index[..]].clone());
                    match range.contains(&at) {
                        true => element = element * range.len() + (at - range.start) as usize,
                        // Beyond its ends an array is 0, as at the walls of a chain.
                        false if scope.bound.iter().any(|bound| part.mentions(bound.0)) => {
                            return Ok(Known(0.0));
                        }
                        false => {
                            fault!(part.spot, "“{}” has no element {at}.", shown(); "choose one from {} to {}", range.start, range.end - 1)
                        }
                    }
                }
                self.element((definition, first), element, scope.delay)
            }
        }
    }

    fn element(
        &mut self,
        (definition, first): (&'a Definition, Option<Slot>),
        element: usize,
        delay: f64,
    ) -> Result<Term> {
        let key = (&definition.name[..], element, delay.to_bits());
        match self.done.get(&key) {
            Some(&Some(term)) => return Ok(term),
            Some(None) => {
                fault!(definition.spot, "“{}” is defined by itself.", shortened(key.0); "write next {} = … for a map", shortened(key.0))
            }
            None => self.done.insert(key, None),
        };
        let term = match first {
            Some(first) => self.delayed(first + element as Slot, delay, definition.spot)?,
            None => self
                .term(&definition.value, &mut Scope { delay, ..self.scope(definition, element) })?,
        };
        self.out.share();
        self.done.insert(key, Some(term));
        Ok(term)
    }

    fn size(&self, definition: &Definition) -> Result<usize> {
        let size: f64 =
            definition.indices.iter().map(|index| self.ranges[&index[..]].len() as f64).product();
        if size > MAX_TERMS as f64 {
            fault!(definition.spot, "This array has over {} elements.", grouped(MAX_TERMS as u64); "make it smaller");
        }
        Ok(size as usize)
    }

    fn scope(&self, definition: &'a Definition, mut element: usize) -> Scope<'a> {
        let mut bound = Vec::new();
        for index in definition.indices.iter().rev() {
            let range = &self.ranges[&index[..]];
            bound.insert(0, (&index[..], f64::from(range.start) + (element % range.len()) as f64));
            element /= range.len();
        }
        let parts = definition
            .name
            .bytes()
            .map(u32::from)
            .chain(bound.iter().map(|bound| bound.1 as i32 as u32));
        let key = parts.fold(definition.kind as u32, |key, part| {
            (key ^ part).wrapping_mul(0x9E37_79B1).rotate_left(15)
        });
        Scope { bound, delay: 0.0, key }
    }

    fn label(&self, definition: &'a Definition, element: usize) -> String {
        let indices: Vec<_> =
            self.scope(definition, element).bound.iter().map(|bound| bound.1.to_string()).collect();
        format!("{}{}", definition.name, indices.join("_"))
    }

    /// How long before t a `moment` lies.
    fn delay(&mut self, moment: &'a Expression, scope: &mut Scope<'a>) -> Result<f64> {
        let mut at = |time: f64| {
            scope.bound.push(("t", time));
            let value = self.known(moment, scope, "A delay");
            scope.bound.pop();
            value
        };
        let (delay, slope) = (0.0 - at(0.0)?, at(1.0)? - at(0.0)?);
        if (slope - 1.0).abs() > 1e-6 || delay < 0.0 {
            fault!(moment.spot, "This is no moment of the past."; "write a delayed value as x(t - 2), with a delay from 0");
        }
        if self.is_map && (delay.fract() != 0.0 || delay > 1e4) {
            fault!(moment.spot, "The delay comes to {delay} steps."; "give a map a whole number of up to 10,000");
        }
        Ok(delay)
    }

    fn call(
        &mut self,
        called: &'a Expression,
        given: &'a [Expression],
        scope: &mut Scope<'a>,
    ) -> Result<Term> {
        let (name, spot) = (called.name().unwrap_or_default(), called.spot);
        let is_series = name == "u" || self.definitions.contains_key(name);
        match (functions::named(name).filter(|_| called.parts.is_empty()), given) {
            (_, [moment]) if is_series && moment.mentions("t") => {
                let (now, delay) = (scope.delay, self.delay(moment, scope)?);
                scope.delay += delay;
                let term = self.term(called, scope);
                scope.delay = now;
                term
            }
            (Some(Function::One(function)), [a]) => {
                self.term(a, scope).map(|a| self.out.one(function, a))
            }
            (Some(Function::Two(function)), [a, b]) => {
                let (a, b) = (self.term(a, scope)?, self.term(b, scope)?);
                Ok(self.out.two(function, a, b))
            }
            (Some(Function::Fold(operator)), [index, each]) => {
                let Some((index, range)) =
                    index.name().and_then(|name| Some((name, self.ranges.get(name)?.clone())))
                else {
                    fault!(index.spot, "This is no index."; "declare one, as in index j = 1 .. 10, and write {name}(j, x[j])");
                };
                range.into_iter().try_fold(Known(f64::from(operator == '*')), |all, at| {
                    scope.bound.push((index, f64::from(at)));
                    let term = self.term(each, scope);
                    scope.bound.pop();
                    Ok(self.out.apply(operator, all, term?))
                })
            }
            (Some(law @ (Function::Uniform | Function::Normal)), [a, b]) => {
                let (a, b) = (
                    self.known(a, scope, "A random weight")?,
                    self.known(b, scope, "A random weight")?,
                );
                scope.key = scope.key.wrapping_add(0x632B_E5AB);
                let mut random = stream(self.seed, Purpose::Weight(scope.key));
                Ok(Known(match law {
                    Function::Uniform => a + (b - a) * random.random::<f64>(),
                    _ => a + b * random.sample::<f64, _>(rand_distr::StandardNormal),
                }))
            }
            (Some(Function::One(_)), _) => {
                fault!(spot, "{name} takes one value."; "write {name}(x), with decimal points")
            }
            (Some(_), _) => {
                fault!(spot, "{name} takes two values."; "write {name}(a, b), with decimal points")
            }
            _ if is_series || self.parameters.contains_key(name) => {
                fault!(spot, "“{}” is no function.", shortened(name); "write a product with *"; "write a delayed value as x(t - 2)")
            }
            _ => {
                fault!(spot, "There is no function “{}”.", shortened(name); "choose among {}", FUNCTIONS.map(|known| known.0).join(", "))
            }
        }
    }

    /// The names and the values of what one item of `observe` stands for.
    fn observed(&mut self, item: &'a Expression) -> Result<Vec<(String, Term)>> {
        let Some(defined) = item.name().and_then(|name| self.definitions.get(name).copied()) else {
            let mut names: Vec<_> = self.definitions.keys().collect();
            names.sort();
            fault!(item.spot, "This is nothing that the model defines."; "observe one of {}", listed(names); "name it, as in observe power = x^2");
        };
        let definition = defined.0;
        if ["input", "trial"].contains(&&definition.name.to_lowercase()[..]) {
            fault!(item.spot, "A run has a column “{}” of its own.", definition.name; "choose another name");
        }
        let is_index =
            |part: &Expression| part.name().is_some_and(|name| self.ranges.contains_key(name));
        if !item.parts.iter().all(is_index) {
            let scope = &mut Scope::default();
            let indices = item.parts.iter().map(|part| Ok(self.whole(part, scope)?.to_string()));
            let name = definition.name.clone() + &indices.collect::<Result<Vec<_>>>()?.join("_");
            return Ok(vec![(name, self.term(item, scope)?)]);
        }
        (0..self.size(definition)?)
            .map(|element| {
                Ok((self.label(definition, element), self.element(defined, element, 0.0)?))
            })
            .collect()
    }
}

/// `value` gives that of a parameter.
pub fn compile<'a>(model: &'a Body, knobs: HashMap<&'a str, f64>, seed: u32) -> Result<Compiled> {
    let mut compiler = Compiler { seed, is_map: model.is_map(), ..Compiler::default() };
    compiler.parameters = knobs;
    for (name, [low, high]) in &model.indices {
        let [first, last] = [low, high].map(|end| compiler.whole(end, &mut Scope::default()));
        let range = first?..last? + 1;
        if range.is_empty() {
            fault!(low.spot, "The index “{}” has no values.", shortened(name); "let it end above its start");
        }
        compiler.ranges.insert(name, range);
    }
    let (mut variables, mut families) = (Vec::new(), Vec::new());
    for definition in &model.definitions {
        let (first, size) = (variables.len(), compiler.size(definition)?);
        let is_variable = matches!(definition.kind, Kind::Rate | Kind::Next);
        if is_variable && first + size > MAX_VARIABLES {
            fault!(definition.spot, "The model has over {} variables.", grouped(MAX_VARIABLES as u64); "make its arrays smaller");
        }
        if is_variable {
            variables.extend((0..size).map(|element| compiler.label(definition, element)));
            families.push(first..first + size);
        }
        if definition.kind != Kind::Start {
            compiler
                .definitions
                .insert(&definition.name, (definition, is_variable.then_some(first as Slot)));
        }
    }
    (compiler.out.registers, compiler.input) =
        (vec![0.0; variables.len() + 2], Some(variables.len() as Slot));
    let mut rates = Vec::new();
    for definition in model.variables() {
        let start = model
            .definitions
            .iter()
            .find(|own| own.kind == Kind::Start && own.name == definition.name);
        for element in 0..compiler.size(definition)? {
            if let Some(start) = start {
                let scope = &mut compiler.scope(start, element);
                compiler.out.registers[rates.len()] =
                    compiler.known(&start.value, scope, "A first value")?;
            }
            rates.push(compiler.term(&definition.value, &mut compiler.scope(definition, element))?);
        }
    }
    let (rates, inner) = (compiler.out.finish(&rates), std::mem::take(&mut compiler.noises));
    compiler.done.retain(|_, term| matches!(term, Some(Known(_))));
    let mut observed = Vec::new();
    for item in &model.observed {
        for (name, term) in compiler.observed(item)? {
            if observed.len() >= MAX_VARIABLES || observed.iter().any(|(old, _)| *old == name) {
                fault!(item.spot, "“{}” is observed twice, or among too many others.", shortened(&name); "observe up to {} values, each under its own name", grouped(MAX_VARIABLES as u64));
            }
            observed.push((name, term));
        }
    }
    if observed.is_empty() {
        observed = variables.iter().cloned().zip((0..).map(In)).collect();
    }
    let (observed, answers): (_, Vec<_>) = observed.into_iter().unzip();
    let readout = compiler.out.finish(&answers);
    let Compiler { out, taps, noises, .. } = compiler;
    Ok(Compiled {
        registers: out.registers,
        variables,
        families,
        rates,
        readout,
        observed,
        taps,
        noises: [inner, noises],
    })
}
