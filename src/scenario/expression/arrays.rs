//! Whole arrays in expressions, such as `sum(a*w)` and `w @ V @ w`, become loops over their entries.

use super::resolve::Resolver;
use super::syntax::{Clause, Domain, Expression, Fold, Kind, Operator, Target};
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Span};
use crate::scenario::set::Axis;

impl Resolver<'_> {
    /// The axes of an expression that is not resolved yet. A number has none.
    pub fn axes(&self, expression: &Expression) -> Reading<Vec<Axis>> {
        let parts: Vec<&Expression> = match &expression.kind {
            Kind::Name(name, subscripts) => return Ok(self.axes_of_name(*name, subscripts.len())),
            Kind::Matrices(factors) => return Ok(self.contraction(factors)?.1),
            Kind::Sum(terms) => terms.iter().map(|term| &term.1).collect(),
            Kind::Product(factors) => factors.iter().map(|factor| &factor.1).collect(),
            Kind::Power(parts) => parts.iter().collect(),
            Kind::Conditional(parts) => parts.iter().collect(),
            Kind::Call(_, inner) | Kind::Not(inner) => vec![inner],
            Kind::Compare(first, others) => [&**first].into_iter().chain(others.iter().map(|other| &other.2)).collect(),
            Kind::All(parts) | Kind::Any(parts) => parts.iter().collect(),
            Kind::List(items) if items.len() == 1 => vec![&items[0]],
            Kind::Fold(_, parts) if parts.0.len() > 1 => parts.0.iter().collect(),
            Kind::Number(_)
            | Kind::Text(_)
            | Kind::Member(_)
            | Kind::Reference(..)
            | Kind::Length(_)
            | Kind::Place(_)
            | Kind::Fold(..)
            | Kind::Entries(..)
            | Kind::List(_)
            | Kind::Within(..) => Vec::new(),
        };
        let mut common = Vec::new();
        for part in parts {
            let axes = self.axes(part)?;
            if common.is_empty() {
                common = axes;
            } else if !axes.is_empty() {
                self.check_alike(&common, &axes, part.span)?;
            }
        }
        Ok(common)
    }

    fn axes_of_name(&self, name: Span, given: usize) -> Vec<Axis> {
        match self.target(name) {
            Ok(Some(target @ (Target::Parameter(_) | Target::Variable(_)))) => {
                self.scope.remaining_axes(target, given).to_vec()
            }
            _ => Vec::new(),
        }
    }

    fn check_alike(&self, before: &[Axis], axes: &[Axis], span: Span) -> Reading<()> {
        // Sets of one size that differ in their members fail when an entry is looked up.
        let fits =
            |(one, other): (&Axis, &Axis)| one.length == other.length && one.set().is_some() == other.set().is_some();
        if before.len() == axes.len() && before.iter().zip(axes).all(fits) {
            return Ok(());
        }
        let lacks_set = before.iter().zip(axes).any(|(one, other)| one.set().is_some() != other.set().is_some());
        Err(span.fault(format!(
            "this is {}, but what it is paired with is {}{}",
            self.scope.describe(axes),
            self.scope.describe(before),
            if lacks_set { "; declare both `over` the set" } else { "" }
        )))
    }

    /// For a product of matrices: the axis summed over at each `@`, and the axes of the result.
    fn contraction(&self, factors: &[Expression]) -> Reading<(Vec<Axis>, Vec<Axis>)> {
        let (mut summed, mut result) = (Vec::new(), Vec::new());
        for (place, factor) in factors.iter().enumerate() {
            let axes = self.axes(factor)?;
            if !(1..=2).contains(&axes.len()) {
                // A name that is unknown, or lacks its indices, has a better message.
                if let Kind::Name(name, subscripts) = &factor.kind {
                    self.checked_target(*name, subscripts.len(), true)?;
                }
                return Err(factor.span.fault(format!(
                    "`@` and `dot` multiply vectors and matrices, but this is {}; numbers take `*`",
                    self.scope.describe(&axes)
                )));
            }
            if place > 0 {
                let last = result
                    .pop()
                    .ok_or_else(|| factor.span.fault("what comes before this is a number, so write `*`"))?;
                self.check_alike(&[last], &axes[..1], factor.span)?;
                summed.push(last);
            }
            result.extend(&axes[usize::from(place > 0)..]);
        }
        Ok((summed, result))
    }

    /// Opens a loop along each axis. Gives their clauses, and the places of their indices.
    pub fn loops_along(&mut self, axes: &[Axis], span: Span) -> Reading<(Vec<Clause>, Vec<u32>)> {
        Limit::NESTING.check(axes.len()).at(span)?;
        let span = self.snippet.locate(span);
        let clause = |axis: &Axis| Clause::For { name: "entry".into(), domain: Domain::Axis(*axis), span };
        Ok((axes.iter().map(clause).collect(), axes.iter().map(|_| self.open_index("")).collect()))
    }

    /// The entry at the indices `free` of a product of matrices, as one flat sum of products.
    pub fn matrices(&mut self, factors: Box<[Expression]>, free: &[u32], span: Span) -> Reading<Kind> {
        let (summed, _) = self.contraction(&factors)?;
        let ranks: Vec<usize> = factors.iter().map(|factor| Ok(self.axes(factor)?.len())).collect::<Reading<_>>()?;
        let outer = self.indices.len();
        let (clauses, inner) = self.loops_along(&summed, span)?;

        // Each `@` joins the last axis that is still open to the first of the next factor. The others stay free.
        let mut subscripts: Vec<Vec<u32>> = ranks.iter().map(|&rank| vec![0; rank]).collect();
        let mut open: Vec<(usize, usize)> = Vec::new();
        for (factor, &rank) in ranks.iter().enumerate() {
            if let Some((earlier, dimension)) = open.pop() {
                (subscripts[earlier][dimension], subscripts[factor][0]) = (inner[factor - 1], inner[factor - 1]);
            }
            open.extend((usize::from(factor > 0)..rank).map(|dimension| (factor, dimension)));
        }
        if open.len() != free.len() {
            return Err(span.fault("this is an array, where a number is needed; `sum(...)` adds its entries up"));
        }
        open.into_iter().zip(free).for_each(|((factor, dimension), &index)| subscripts[factor][dimension] = index);

        let mut product = Vec::with_capacity(factors.len());
        for (mut factor, subscripts) in factors.into_iter().zip(subscripts) {
            self.entry(&mut factor, &subscripts)?;
            product.push((Operator::Times, factor));
        }
        self.indices.truncate(outer);
        let product = Expression { span: self.snippet.locate(span), kind: Kind::Product(product.into()) };
        Ok(Kind::Fold(Fold::Sum, (vec![product], clauses).into()))
    }
}
