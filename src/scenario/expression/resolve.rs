//! Finds what each name stands for, once, and checks all that can be known before a loop runs.

use super::syntax::{Clause, Comparison, Expression, Kind, Target, callee};
use super::{Formula, Role, Snippet};
use crate::scenario::array::describe;
use crate::scenario::message::{At, Reading, Span, clipped, counted, nearest, quoted};
use crate::scenario::scope::{Scope, canonical};

pub(super) struct Resolver<'a> {
    snippet: &'a Snippet<'a>,
    scope: &'a Scope,
    constant: bool,
    /// The indices in force, outermost first.
    indices: Vec<String>,
}

impl<'a> Resolver<'a> {
    pub fn formula(snippet: &'a Snippet, role: Role, scope: &'a Scope, formula: &mut Formula) -> Reading<()> {
        let mut resolver = Self { snippet, scope, constant: matches!(role, Role::Constant), indices: Vec::new() };
        match role {
            Role::Constant => resolver.array(&mut formula.expression),
            Role::Value(indices) => {
                resolver.indices = indices.to_vec();
                resolver.value(&mut formula.expression)
            }
            Role::Constraint => {
                resolver.clauses(&mut formula.clauses)?;
                resolver.constraint(&mut formula.expression)
            }
        }
    }

    fn constraint(&mut self, expression: &mut Expression) -> Reading<()> {
        let others = match &expression.kind {
            Kind::Compare(_, others) => others,
            Kind::All(_) | Kind::Any(_) | Kind::Not(_) => {
                return Err(expression
                    .span
                    .fault("a constraint takes no `and`, `or` or `not`; give each its own name"));
            }
            _ => return Err(expression.span.fault("this constraint has no relation: it needs `<=`, `>=` or `==`")),
        };
        let strict = |sign: char, margin: char| {
            format!(
                "a strict `{sign}` leaves out the boundary, where the optimum often lies: \
                 write `a {sign}= b`, or `a {sign}= b {margin} 1e-6` for a margin"
            )
        };
        for (comparison, span, _) in others {
            match comparison {
                Comparison::Less => return Err(span.fault(strict('<', '-'))),
                Comparison::Greater => return Err(span.fault(strict('>', '+'))),
                Comparison::Unequal => return Err(span.fault("`!=` is no constraint: write `abs(a - b) >= margin`")),
                _ => {}
            }
        }
        self.condition(expression)
    }

    fn clauses(&mut self, clauses: &mut [Clause]) -> Reading<()> {
        let outer = self.indices.len();
        for clause in clauses {
            match clause {
                Clause::If(condition) => self.condition(condition)?,
                Clause::For { name, first, .. } if self.indices[outer..].contains(name) => {
                    return Err(first.span.fault(format!("two loops here have the index {}", quoted(name))));
                }
                Clause::For { name, first, last } => {
                    self.value(first)?;
                    self.value(last)?;
                    self.indices.push(name.clone());
                }
            }
        }
        Ok(())
    }

    fn condition(&mut self, expression: &mut Expression) -> Reading<()> {
        match &mut expression.kind {
            Kind::Compare(first, others) => {
                self.value(first)?;
                others.iter_mut().try_for_each(|other| self.value(&mut other.2))?;
            }
            Kind::All(parts) | Kind::Any(parts) => parts.iter_mut().try_for_each(|part| self.condition(part))?,
            Kind::Not(inner) => self.condition(inner)?,
            _ => return Err(expression.span.fault("a condition compares two things, as in `if j != k`")),
        }
        expression.span = self.snippet.locate(expression.span);
        Ok(())
    }

    /// A value that may be a list, or a parameter with indices left out.
    fn array(&mut self, expression: &mut Expression) -> Reading<()> {
        match &mut expression.kind {
            Kind::List(items) => items.iter_mut().try_for_each(|item| self.array(item))?,
            Kind::Name(name, indices) => expression.kind = self.reference(*name, std::mem::take(indices), true)?,
            _ => return self.value(expression),
        }
        expression.span = self.snippet.locate(expression.span);
        Ok(())
    }

    fn value(&mut self, expression: &mut Expression) -> Reading<()> {
        let span = expression.span;
        match &mut expression.kind {
            Kind::Number(_) | Kind::Reference(..) => {}
            Kind::Name(name, indices) => expression.kind = self.reference(*name, std::mem::take(indices), false)?,
            Kind::Sum(terms) => terms.iter_mut().try_for_each(|term| self.value(&mut term.1))?,
            Kind::Product(factors) => factors.iter_mut().try_for_each(|factor| self.value(&mut factor.1))?,
            Kind::Power(pair) => pair.iter_mut().try_for_each(|side| self.value(side))?,
            Kind::Call(_, argument) => self.value(argument)?,
            Kind::Length(argument) => expression.kind = Kind::Number(self.length(argument)? as f64),
            Kind::Fold(_, parts) => {
                let outer = self.indices.len();
                self.clauses(&mut parts.1)?;
                parts.0.iter_mut().try_for_each(|item| self.value(item))?;
                self.indices.truncate(outer);
            }
            Kind::List(items) if items.len() == 1 => {
                self.value(&mut items[0])?;
                expression.kind = std::mem::replace(&mut items[0].kind, Kind::Number(0.0));
            }
            Kind::List(_) => return Err(span.fault("a list cannot stand here; make it a parameter and index it")),
            Kind::Compare(..) | Kind::All(_) | Kind::Any(_) | Kind::Not(_) => {
                return Err(span.fault("a relation has no value; it belongs in [constraints] or after `if`"));
            }
        }
        expression.span = self.snippet.locate(span);
        Ok(())
    }

    fn length(&mut self, argument: &mut Expression) -> Reading<usize> {
        if let Kind::Name(name, indices) = &mut argument.kind
            && let Kind::Reference(target, indices) = self.reference(*name, std::mem::take(indices), true)?
            && let Some(&length) = self.shape(target).get(indices.len())
        {
            return Ok(length);
        }
        Err(argument.span.fault("`len` takes the name of a vector or a matrix"))
    }

    fn shape(&self, target: Target) -> &'a [usize] {
        match target {
            Target::Parameter(place) => &self.scope.parameters[place as usize].value.shape,
            Target::Variable(place) => &self.scope.variables[place as usize].shape,
            Target::Index(_) | Target::Definition(_) => &[],
        }
    }

    /// With `partial`, an array may have fewer indices than dimensions.
    fn reference(&mut self, span: Span, mut indices: Box<[Expression]>, partial: bool) -> Reading<Kind> {
        let written = &self.snippet.text[span.range()];
        let name = canonical(written);
        let index = self.indices.iter().rposition(|index| *index == name).map(|place| Target::Index(place as u32));
        let target = match index.or_else(|| self.scope.find(&name)) {
            None if matches!(&*name, "pi" | "π") && indices.is_empty() => {
                return Ok(Kind::Number(std::f64::consts::PI));
            }
            None => return Err(span.fault(self.unknown(&name))),
            Some(Target::Parameter(place)) if place as usize >= self.scope.parameters.len() => {
                let name = quoted(written);
                return Err(span.fault(format!("{name} has no value yet: a parameter can use only those above it")));
            }
            Some(target @ (Target::Variable(_) | Target::Definition(_))) if self.constant => {
                return Err(span.fault(format!(
                    "{} is {}, but a parameter, a size or a bound can use only parameters; \
                     a relation between variables belongs in [constraints]",
                    quoted(written),
                    target.kind()
                )));
            }
            Some(target) => target,
        };
        self.check_count(written, target, indices.len(), partial).at(span)?;
        indices.iter_mut().try_for_each(|index| self.value(index))?;
        Ok(Kind::Reference(target, indices))
    }

    fn check_count(&self, name: &str, target: Target, given: usize, partial: bool) -> Result<(), String> {
        let shape = self.shape(target);
        let wanted = match target {
            Target::Definition(place) => self.scope.signatures[place as usize].indices.len(),
            _ => shape.len(),
        };
        // A data file of one column is a matrix, which everyone will index as a vector.
        let is_column = given == 1 && matches!(shape, [_, 1]);
        if given == wanted || is_column || (partial && given < shape.len()) {
            return Ok(());
        }
        let what = if shape.is_empty() { target.kind().into() } else { describe(shape) };
        let example = match shape {
            _ if wanted == 0 => return Err(format!("{} is {what} with no index", quoted(name))),
            [1, _] => "1,i".into(),
            _ => ["i", "j", "k", "..."][..wanted.min(4)].join(","),
        };
        let (name, wanted) = (clipped(name), counted(wanted, "index", "indices"));
        Err(format!("`{name}` is {what} and takes {wanted}, as in `{name}[{example}]`"))
    }

    fn unknown(&self, name: &str) -> String {
        let is_known = |name: &str| self.scope.find(name).is_some() || self.indices.iter().any(|index| index == name);
        let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
        let (stem, index) = name.rsplit_once('_').unwrap_or((stem, &name[stem.len()..]));
        let is_array = match self.scope.find(stem) {
            Some(Target::Parameter(place)) if place as usize >= self.scope.parameters.len() => false,
            Some(Target::Variable(_)) if self.constant => false,
            target => target.is_some_and(|target| !self.shape(target).is_empty()),
        };
        let mut halves = name.char_indices().skip(1).take(16).map(|(at, _)| name.split_at(at));
        let advice = if is_array && !index.is_empty() {
            format!("did you mean {}?", quoted(&format!("{stem}[{index}]")))
        } else if self.scope.objectives.iter().any(|objective| objective == name) {
            "to use an objective's expression elsewhere, give it a name in [definitions]".into()
        } else if callee(name).is_some() {
            format!("a function takes round brackets, as in `{name}(x)`")
        } else if let Some((left, right)) = halves.find(|(left, right)| is_known(left) && is_known(right)) {
            format!("to multiply, write {}", quoted(&format!("{left}*{right}")))
        } else if let Some(near) = nearest(name, self.scope.names().chain(self.indices.iter().map(String::as_str))) {
            format!("did you mean {}?", quoted(near))
        } else if name == "e" {
            "write `exp(x)` for `e^x`".into()
        } else {
            "it is no parameter, variable or definition, and no index of a `for`".into()
        };
        format!("unknown name {}; {advice}", quoted(name))
    }
}
