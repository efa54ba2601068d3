//! What names and their subscripts stand for. A subscript with a variable in it picks among several entries.

use super::{CALL_STEPS, Expander, as_integer};
use crate::model::{Node, NodeId};
use crate::scenario::algebra::Term;
use crate::scenario::array::Array;
use crate::scenario::expression::{Comparison, Expression, Kind, Target};
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Span, quoted};
use crate::scenario::set::{Axis, Index, Member, size};

/// The value of an expression that may be a name as well as a number.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Number(Term),
    Member(Member),
    /// The member of a set that a variable chooses, by its place from 1.
    Choice(u32, Term),
}

/// The values that something can take, each with the truth that it does.
pub(super) type Cases<T> = Vec<(Term, T)>;

impl Expander<'_> {
    /// The value of an index, or of an entry whose subscripts are all indices, unless anything is unusual about it.
    /// Most of a large model is these, and they need none of the bookkeeping of [`Self::operand`].
    #[inline]
    pub(super) fn plain(&self, expression: &Expression) -> Option<Term> {
        let Kind::Reference(target, subscripts) = &expression.kind else { return None };
        let offset = |shape: &[Axis]| {
            shape.iter().zip(subscripts).try_fold(0, |offset, (axis, subscript)| {
                let Kind::Reference(Target::Index(place), _) = subscript.kind else { return None };
                let place = match (self.indices[self.frame + place as usize], axis.set()) {
                    (Index::Number(number), None) => {
                        usize::try_from(number - 1).ok().filter(|&place| place < axis.length)?
                    }
                    (Index::Member(member), Some(set)) if member.set == set => member.place as usize,
                    _ => return None,
                };
                Some(offset * axis.length + place)
            })
        };
        match *target {
            Target::Index(place) => match self.indices[self.frame + place as usize] {
                Index::Number(number) => Some(Term::number(number as f64)),
                Index::Member(_) => None,
            },
            Target::Parameter(place) => {
                let Array { shape, values } = &self.scope.parameters[place as usize].value;
                Some(values[offset(shape)?]).filter(|value| value.is_finite()).map(Term::number)
            }
            Target::Variable(place) => {
                let block = Some(&self.scope.blocks[place as usize]).filter(|block| block.chooses.is_none())?;
                Some(Term::of(self.variables[block.first + offset(&block.shape)?]))
            }
            Target::Set(_) | Target::Definition(_) => None,
        }
    }

    pub(super) fn operand(&mut self, expression: &Expression) -> Reading<Operand> {
        let Kind::Reference(target, subscripts) = &expression.kind else {
            return match expression.kind {
                Kind::Member(member) => Ok(Operand::Member(member)),
                _ => self.term(expression).map(Operand::Number),
            };
        };
        let (target, span) = (*target, expression.span);
        if let Target::Index(place) = target {
            return Ok(match self.indices[self.frame + place as usize] {
                Index::Number(number) => Operand::Number(Term::number(number as f64)),
                Index::Member(member) => Operand::Member(member),
            });
        }
        let start = self.subscripts.len();
        let term = self.entry(target, subscripts, start, span);
        self.subscripts.truncate(start);
        Ok(match (self.scope.members_of(target), term?) {
            (None, term) => Operand::Number(term),
            (Some(set), Term { factor, node: None }) => Operand::Member(Member { set, place: factor as u32 - 1 }),
            (Some(set), place) => Operand::Choice(set, place),
        })
    }

    /// The number that an operand is. A member such as `2024` reads as one.
    #[inline]
    pub(super) fn numeric(&mut self, operand: Operand, span: Span) -> Reading<Term> {
        match operand {
            Operand::Number(term) => Ok(term),
            Operand::Member(member) => self.scope.number(member).map(Term::number).ok_or_else(|| {
                span.fault(format!(
                    "this is the name {}, not a number; use it as an index or compare it with a name in quotes, \
                     and write `ord(...)` for its place in its set",
                    quoted(self.scope.member_name(member))
                ))
            }),
            Operand::Choice(..) => {
                let cases = self.members(operand, span)?;
                self.by_cases(cases, span, |this, member| this.numeric(Operand::Member(member), span))
            }
        }
    }

    /// The members that an operand can be. A number is none.
    pub(super) fn members(&mut self, operand: Operand, span: Span) -> Reading<Cases<Member>> {
        match operand {
            Operand::Number(_) => Ok(Vec::new()),
            Operand::Member(member) => Ok(vec![(Term::number(1.0), member)]),
            Operand::Choice(set, place) => {
                let member = |(truth, place): (Term, f64)| (truth, Member { set, place: place as u32 - 1 });
                Ok(self.values(place, span)?.into_iter().map(member).collect())
            }
        }
    }

    /// The sum over cases that exclude each other, each with its own `value`.
    pub(super) fn by_cases<T>(
        &mut self,
        cases: Cases<T>,
        span: Span,
        mut value: impl FnMut(&mut Self, T) -> Reading<Term>,
    ) -> Reading<Term> {
        let mut sum = self.algebra.open();
        for (truth, case) in cases {
            self.spend(CALL_STEPS, span)?;
            let value = value(self, case)?;
            let term = self.algebra.provided(truth, value).at(span)?;
            self.algebra.add(&mut sum, 1.0, term).at(span)?;
        }
        self.algebra.close(sum).at(span)
    }

    /// The values of a term that depends on one discrete variable.
    fn values(&mut self, term: Term, span: Span) -> Reading<Cases<f64>> {
        let root = self.algebra.node(term);
        let (graph, nodes) = (&self.algebra.graph, self.algebra.graph.below(root));
        let variable =
            |&id: &NodeId| if let Node::Variable(place) = *graph.node(id) { Some((id, place)) } else { None };
        let [(id, place)] = nodes.iter().filter_map(variable).collect::<Vec<_>>()[..] else {
            return Err(span.fault("an index may depend on one variable only; give it a variable of its own"));
        };
        let domain = self.scope.discrete_values(place).at(span)?;
        self.spend(domain.len() * nodes.len(), span)?;
        let ((part, names), mut values) = (graph.part(&nodes, |_| 0), Vec::new());
        let mut cases = Vec::with_capacity(domain.len());
        for value in domain {
            part.evaluate(&[value], &mut values);
            let truth = self.algebra.compare(Term::of(id), Comparison::Equal, Term::number(value)).at(span)?;
            cases.push((truth, values[names[nodes.len() - 1].index()]));
        }
        Ok(cases)
    }

    /// A subscript that no variable has a say in.
    pub(super) fn fixed_index(&mut self, expression: &Expression) -> Reading<Index> {
        match self.operand(expression)? {
            Operand::Member(member) => Ok(Index::Member(member)),
            Operand::Number(Term { factor, node: None }) => self.index_at(factor).at(expression.span),
            _ => Err(expression.span.fault(super::DEPENDS_ON_A_VARIABLE)),
        }
    }

    /// A whole number, or else the member that reads as this number.
    #[inline]
    fn index_at(&self, value: f64) -> Result<Index, String> {
        let member = || {
            let mut sets = (0..).zip(&self.scope.sets);
            sets.find_map(|(set, of)| Some(Index::Member(Member { set, place: of.place_of_number(value)? as u32 })))
        };
        as_integer(value).map(Index::Number).or_else(member).ok_or_else(|| super::not_integer(value))
    }

    /// The entry of `target`, whose first subscripts are known and lie on the stack from `start`.
    fn entry(&mut self, target: Target, subscripts: &[Expression], start: usize, span: Span) -> Reading<Term> {
        for expression in &subscripts[self.subscripts.len() - start..] {
            let at = expression.span;
            let cases = match self.operand(expression)? {
                Operand::Member(member) => {
                    self.subscripts.push(Index::Member(member));
                    continue;
                }
                Operand::Number(Term { factor, node: None }) => {
                    self.subscripts.push(self.index_at(factor).at(at)?);
                    continue;
                }
                Operand::Number(term) => {
                    self.values(term, at)?.into_iter().map(|(truth, value)| (truth, self.index_at(value))).collect()
                }
                choice => self
                    .members(choice, at)?
                    .into_iter()
                    .map(|(truth, member)| (truth, Ok(Index::Member(member))))
                    .collect(),
            };
            let known = self.subscripts.len();
            let (cases, domain) = self.in_range(target, known - start, cases, at)?;
            let picked = self.by_cases(cases, span, |this, index| {
                this.subscripts.truncate(known);
                this.subscripts.push(index);
                this.entry(target, subscripts, start, span)
            })?;
            return self.algebra.pair(picked, 1.0, domain).at(span);
        }
        self.look_up(target, subscripts, start, span)
    }

    /// The cases that pick an entry, and a zero that is defined in those cases alone.
    ///
    /// Any other case is a mistake, unless a condition around it may rule it out, as in `Y[k-1] if k > 1 else 0`.
    fn in_range(
        &mut self,
        target: Target,
        dimension: usize,
        cases: Cases<Result<Index, String>>,
        span: Span,
    ) -> Reading<(Cases<Index>, Term)> {
        let (scope, count) = (self.scope, cases.len());
        let check = |index: Index| match target {
            Target::Definition(_) => Ok(index),
            _ => scope.place(scope.name_of(target), scope.shape(target), dimension, index).map(|_| index),
        };
        let mut valid = Vec::with_capacity(count);
        for (truth, index) in cases {
            match index.and_then(check) {
                Ok(index) => valid.push((truth, index)),
                Err(_) if self.branches > 0 => {}
                Err(cause) => return Err(span.fault(format!("for a value that its variable can take, {cause}"))),
            }
        }
        if valid.len() == count {
            return Ok((valid, Term::number(0.0)));
        } else if valid.is_empty() {
            return Err(span.fault("this index is out of range for every value of its variable"));
        }
        let is_valid = self.by_cases(valid.clone(), span, |_, _| Ok(Term::number(1.0)))?;
        let domain = self.algebra.quotient(Term::number(0.0), is_valid).at(span)?;
        Ok((valid, domain))
    }

    /// The place of an entry, or of a row if subscripts are left out.
    #[inline]
    fn offset(&self, target: Target, subscripts: &[Expression], indices: &[Index]) -> Reading<usize> {
        let (name, shape) = (self.scope.name_of(target), self.scope.shape(target));
        let mut offset = 0;
        for (dimension, (&index, subscript)) in indices.iter().zip(subscripts).enumerate() {
            offset =
                offset * shape[dimension].length + self.scope.place(name, shape, dimension, index).at(subscript.span)?;
        }
        Ok(offset)
    }

    #[inline]
    fn look_up(&mut self, target: Target, subscripts: &[Expression], start: usize, span: Span) -> Reading<Term> {
        let offset = || self.offset(target, subscripts, &self.subscripts[start..]);
        match target {
            Target::Parameter(place) => match self.scope.parameters[place as usize].value.values[offset()?] {
                value if value.is_finite() => Ok(Term::number(value)),
                _ => Err(span.fault("this is infinite, which only a variable's bound may be")),
            },
            Target::Variable(place) => {
                Ok(Term::of(self.variables[self.scope.blocks[place as usize].first + offset()?]))
            }
            Target::Set(_) => Ok(Term::number(offset()? as f64 + 1.0)),
            Target::Definition(place) => {
                self.spend(CALL_STEPS, span)?;
                self.definition(place, self.subscripts[start..].into(), span)
            }
            Target::Index(_) => Err(span.fault("an index takes no index")),
        }
    }

    /// A whole parameter, or the part of it that its first subscripts pick.
    pub(super) fn part(&mut self, parameter: u32, subscripts: &[Expression], span: Span) -> Reading<Array> {
        let indices: Vec<Index> =
            subscripts.iter().map(|subscript| self.fixed_index(subscript)).collect::<Reading<_>>()?;
        let target = Target::Parameter(parameter);
        let (row, values) =
            (self.offset(target, subscripts, &indices)?, &self.scope.parameters[parameter as usize].value.values);
        let shape = if indices.is_empty() {
            self.scope.shape(target)
        } else {
            self.scope.remaining_axes(target, indices.len())
        };
        self.scope.numbers.add(size(shape), Limit::NUMBERS).at(span)?;
        Ok(Array { shape: shape.to_vec(), values: values[row * size(shape)..][..size(shape)].to_vec() })
    }
}
