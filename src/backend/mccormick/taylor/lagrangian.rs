//! Multipliers for the goal's pieces and the constraints that may bind, from their tangents.
//!
//! A constraint with slack `s` between 0 and `S` adds `-m s + m s^2/S`, which is never positive. The
//! square makes up for curvature that is negative only across the constraint.

use nalgebra::DMatrix;

use super::deviation::Deviation;
use super::expansion::Expansion;
use super::minorant::Minorant;
use crate::backend::mccormick::plan::binding_sides;
use crate::model::{Slot, Sum};
use crate::numeric::{EPSILON, Interval, QuadraticProgram};
use crate::search::Goal;

/// A square may take at most the whole of its linear term. This share leaves room for rounding.
const SAFE_SHARE: f64 = 0.99;

/// A constraint whose limits are this share of its movement apart is an equality.
const EQUALITY: f64 = 1e-9;

/// The curvature given to the variables and to the level, which makes the multipliers unique.
const VARIABLE_CURVATURE: f64 = 0.03;
const LEVEL_CURVATURE: f64 = 1e-4;

/// Across the region, a constraint's square rises by at most this multiple of the steepest piece, which limits rounding.
const STIFFEST: f64 = 4.0;

/// A sum of slots with limits, or a piece of the goal, at the centre.
#[derive(Clone, Debug)]
struct Row<const N: usize> {
    terms: std::ops::Range<usize>,
    limits: Interval,
    /// The values that it can take in the region.
    range: Interval,
    value: f64,
    deviation: Deviation<N>,
}

#[derive(Default)]
pub(super) struct Lagrangian<const N: usize> {
    pub piece_multipliers: Vec<f64>,
    pub has_curved_constraint: bool,
    rows: Vec<Row<N>>,
    terms: Vec<(f64, Slot)>,
    multipliers: Vec<f64>,
    program: QuadraticProgram,
}

impl<const N: usize> Lagrangian<N> {
    /// Gives the slots their factors, and the quadratic its constant and the constraints' squares.
    pub fn seed(
        &mut self,
        expansion: &mut Expansion<N>,
        ranges: &[Interval],
        pieces: &[Sum],
        goal: &Goal,
        minorant: &mut Minorant<N>,
        with_squares: bool,
    ) -> Option<()> {
        let plan = expansion.plan;
        self.has_curved_constraint = false;
        self.rows.clear();
        self.terms.clear();
        for piece in pieces {
            self.add_row(
                expansion,
                &piece.terms,
                piece.constant.low,
                piece.coefficient_error(ranges),
                Interval::ENTIRE,
                piece.image(ranges),
            );
        }
        let may_bind = |range: Interval, limits: Interval| binding_sides(range, limits).next().is_some();
        for (slot, limits) in plan.limits(goal).filter(|&(slot, limits)| may_bind(ranges[slot], limits)) {
            self.add_row(expansion, &[(1.0, slot)], 0.0, 0.0, limits, ranges[slot]);
        }
        for row in &plan.tape.rows {
            let range = row.sum.image(ranges);
            if may_bind(range, row.limits) {
                self.add_row(
                    expansion,
                    &row.sum.terms,
                    0.0,
                    row.sum.coefficient_error(ranges),
                    row.limits,
                    range.intersect(row.limits),
                );
            }
        }
        self.find_multipliers(&expansion.steps, pieces.len())?;
        self.piece_multipliers.clear();
        self.piece_multipliers.extend_from_slice(&self.multipliers[..pieces.len()]);
        let steepest = self.rows[..pieces.len()].iter().map(|row| row.deviation.most()).fold(0.0, f64::max);
        let leader = (0..pieces.len()).max_by(|&a, &b| self.multipliers[a].total_cmp(&self.multipliers[b]))?;
        for (index, (row, &multiplier)) in self.rows.iter().zip(&self.multipliers).enumerate() {
            let mut add = |factor: f64, row: &Row<N>, minorant: &mut Minorant<N>| {
                minorant.error += factor.abs() * row.deviation.noise;
                for &(coefficient, slot) in &self.terms[row.terms.clone()] {
                    expansion.factors[slot] += factor * coefficient;
                    minorant.error += EPSILON
                        * ((factor * coefficient).abs() + expansion.factors[slot].abs())
                        * expansion.deviations[slot].most();
                }
            };
            if index < pieces.len() {
                add(multiplier, row, minorant);
                minorant.add_constant(multiplier * row.value);
                // The multipliers sum to one but for rounding.
                minorant.error += EPSILON * (pieces.len() - 1) as f64 * (row.value.abs() + row.deviation.most());
                if index != leader && multiplier > 0.0 {
                    // The largest piece exceeds their mean by a share of any two pieces' difference.
                    let other = &self.rows[leader];
                    let mut difference = row.deviation;
                    difference.add(-1.0, 0.0, &other.deviation, expansion.free.len());
                    difference.finish(EPSILON * (row.value.abs() + other.value.abs()), expansion.free.len());
                    let offset = row.value - other.value;
                    let share = multiplier.min(self.multipliers[leader] / (pieces.len() - 1) as f64);
                    minorant.add_square(SAFE_SHARE * share / (offset.abs() + difference.most()), offset, &difference);
                }
            } else if multiplier != 0.0 {
                let limit = if multiplier > 0.0 { row.limits.high } else { row.limits.low };
                add(multiplier, row, minorant);
                minorant.add_constant(multiplier * (row.value - limit));
                let slack = if row.limits.width() <= EQUALITY * row.deviation.length {
                    row.limits.width()
                } else {
                    (row.range - Interval::point(limit)).magnitude()
                };
                let weight =
                    (SAFE_SHARE * multiplier.abs() / slack).min(STIFFEST * steepest / row.deviation.most().powi(2));
                // The square of a curved constraint brings errors of its own, which grow with the region.
                if with_squares || row.deviation.spread == 0.0 {
                    minorant.add_square(weight, row.value - limit, &row.deviation);
                }
                self.has_curved_constraint |= row.deviation.spread > 0.0;
            }
        }
        Some(())
    }

    fn add_row(
        &mut self,
        expansion: &Expansion<N>,
        terms: &[(f64, Slot)],
        constant: f64,
        uncertainty: f64,
        limits: Interval,
        range: Interval,
    ) {
        let (mut value, mut size, mut deviation) = (constant, constant.abs(), Deviation::default());
        for &(factor, slot) in terms {
            value += factor * expansion.values[slot];
            size += (factor * expansion.values[slot]).abs();
            deviation.add(factor, 0.0, &expansion.deviations[slot], expansion.free.len());
        }
        deviation.finish(uncertainty + (1.0 + 0.5 * terms.len() as f64) * EPSILON * size, expansion.free.len());
        self.terms.extend_from_slice(terms);
        self.rows.push(Row {
            terms: self.terms.len() - terms.len()..self.terms.len(),
            limits,
            range,
            value,
            deviation,
        });
    }

    /// Solves the tangents' program, slightly curved. At a local optimum its multipliers are exact.
    fn find_multipliers(&mut self, steps: &[Interval], pieces: usize) -> Option<()> {
        self.multipliers.clear();
        self.multipliers.resize(self.rows.len(), 0.0);
        if self.rows.len() == 1 {
            self.multipliers[0] = 1.0;
            return Some(());
        }
        let (free, program) = (steps.len(), &mut self.program);
        let scale = self.rows[..pieces].iter().map(|row| row.deviation.most()).fold(0.0, f64::max);
        let largest = self.rows[..pieces].iter().map(|row| row.value).fold(f64::NEG_INFINITY, f64::max);
        let length = |index: usize, row: &Row<N>| if index < pieces { scale } else { row.deviation.most() };
        program.gradient.clear();
        program.gradient.extend(steps.iter().map(|_| 0.0).chain([1.0]));
        program.limits.clear();
        program.limits.extend(steps.iter().copied().chain([Interval::ENTIRE]));
        program.rows.clear();
        for (index, row) in self.rows.iter().enumerate() {
            let (length, limits) =
                (length(index, row), if index < pieces { Interval::at_most(largest) } else { row.limits });
            program.rows.extend(
                row.deviation.gradient[..free].iter().map(|entry| entry / length).chain([-f64::from(index < pieces)]),
            );
            program.limits.push(Interval::new((limits.low - row.value) / length, (limits.high - row.value) / length));
        }
        let curvature = DMatrix::from_fn(free + 1, free + 1, |row, column| {
            if row != column {
                0.0
            } else if row < free {
                VARIABLE_CURVATURE
            } else {
                LEVEL_CURVATURE
            }
        });
        (program.set_curvature(curvature) && program.solve()).then_some(())?;
        let total: f64 = program.multipliers[free + 1..][..pieces].iter().sum();
        for (index, (row, multiplier)) in self.rows.iter().zip(&program.multipliers[free + 1..]).enumerate() {
            self.multipliers[index] =
                multiplier / total * if index < pieces { 1.0 } else { scale / length(index, row) };
        }
        (total < 0.0 && self.multipliers.iter().all(|multiplier| multiplier.is_finite())).then_some(())
    }
}
