//! A face of the linearized constraints, and projections onto it.

use clarabel::algebra::CscMatrix;
use clarabel::qdldl::{QDLDLFactorisation, QDLDLSettings};

use super::linearization::Linearization;
use crate::numeric::{Interval, larger};

/// Keeps the system regular when rows depend on each other. Refinement removes its effect.
const REGULARIZATION: f64 = 1e-9;

/// A row holds if it misses by at most this share of its terms in the step.
const PRECISION: f64 = 1e-11;

const MOST_ROUNDS: usize = 16;

/// A factorization counts as the work of this many projections.
const WORK_OF_FACTORING: usize = 20;

/// Refinement ends once a round keeps this share of the miss, which may then be this many times the precision.
const STALLED: f64 = 0.1;
const LENIENCE: f64 = 1e3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Held {
    No,
    Low,
    High,
}

/// The columns that stay where they are, and the rows that stay at a limit.
#[derive(Clone, PartialEq)]
pub(super) struct ActiveSet {
    pub is_fixed: Vec<bool>,
    pub rows: Vec<Held>,
}

impl ActiveSet {
    /// What binds after the step. A row binds if it is within its `margin` of a limit.
    pub fn at(model: &Linearization, step: &[f64], limits: &Limits, margin: impl Fn(usize) -> f64) -> Self {
        let is_fixed = step.iter().zip(&limits.columns).map(|(x, range)| *x <= range.low || *x >= range.high);
        let rows = limits.rows.iter().enumerate().map(|(row, limits)| match (model.activity(row, step), margin(row)) {
            (activity, margin) if activity <= limits.low + margin => Held::Low,
            (activity, margin) if activity >= limits.high - margin => Held::High,
            _ => Held::No,
        });
        Self { is_fixed: is_fixed.collect(), rows: rows.collect() }
    }
}

/// What a step must meet.
pub(super) struct Limits {
    pub columns: Vec<Interval>,
    pub rows: Vec<Interval>,
}

pub(super) struct Face {
    pub active: ActiveSet,
    /// Lengths are measured in these units of the columns.
    pub units: Vec<f64>,
    system: Option<System>,
    /// The entries handled so far.
    pub work: usize,
}

/// The equations `[I J'; J 0]` of a projection, in the free columns and the held rows.
struct System {
    active: ActiveSet,
    columns: Vec<usize>,
    /// Each row with the factor that gives it a length of one.
    rows: Vec<(usize, f64)>,
    upper: CscMatrix<f64>,
    factors: Option<QDLDLFactorisation<f64>>,
}

impl System {
    fn new(model: &Linearization, active: &ActiveSet, units: &[f64]) -> Self {
        let columns: Vec<_> = (0..units.len()).filter(|&column| !active.is_fixed[column]).collect();
        let mut places = vec![None; units.len()];
        columns.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));
        let (mut starts, mut indices): (Vec<_>, Vec<_>) = ((0..=columns.len()).collect(), (0..columns.len()).collect());
        let (mut entries, mut rows) = (vec![1.0; columns.len()], Vec::new());
        for row in (0..active.rows.len()).filter(|&row| active.rows[row] != Held::No) {
            let start = entries.len();
            for &(column, slope) in model.program.row(row) {
                if let Some(place) = places[column as usize] {
                    indices.push(place);
                    entries.push(slope * units[column as usize]);
                }
            }
            let scale = 1.0 / entries[start..].iter().map(|entry| entry * entry).sum::<f64>().sqrt();
            if scale.is_normal() {
                entries[start..].iter_mut().for_each(|entry| *entry *= scale);
                indices.push(columns.len() + rows.len());
                entries.push(-REGULARIZATION);
                starts.push(entries.len());
                rows.push((row, scale));
            } else {
                indices.truncate(start);
                entries.truncate(start);
            }
        }
        let size = columns.len() + rows.len();
        let upper = CscMatrix::new(size, size, starts, indices, entries);
        let signs = (0..size).map(|place| if place < columns.len() { 1 } else { -1 }).collect();
        let settings = QDLDLSettings { Dsigns: Some(signs), ..QDLDLSettings::default() };
        let factors = if rows.is_empty() { None } else { QDLDLFactorisation::new(&upper, Some(settings)).ok() };
        Self { active: active.clone(), columns, rows, upper, factors }
    }

    /// Moves `vector` as little as possible, so that the rows times it equal the `targets`.
    fn project(&mut self, vector: &mut [f64], targets: &[f64]) {
        let Some(factors) = &mut self.factors else { return };
        let CscMatrix { colptr, rowval, nzval, .. } = &self.upper;
        let mut change = vec![0.0; vector.len() + targets.len()];
        for _ in 0..2 {
            change[..vector.len()].fill(0.0);
            for (place, target) in (vector.len()..).zip(targets) {
                let entries = colptr[place]..colptr[place + 1] - 1;
                change[place] = target - entries.map(|entry| nzval[entry] * vector[rowval[entry]]).sum::<f64>();
            }
            factors.solve(&mut change);
            vector.iter_mut().zip(&change).for_each(|(x, change)| *x += change);
        }
    }

    fn work(&self) -> usize {
        self.upper.nzval.len() + self.factors.as_ref().map_or(0, |factors| 4 * factors.nnzL())
    }
}

impl Face {
    pub fn new(active: ActiveSet, units: Vec<f64>) -> Self {
        Self { active, units, system: None, work: 0 }
    }

    /// Projects a vector, given in units, so that each held row changes by its `target`.
    pub fn project(&mut self, model: &Linearization, vector: &mut [f64], target: impl Fn(usize) -> f64) {
        self.system.take_if(|system| system.active != self.active);
        let repeats = if self.system.is_none() { WORK_OF_FACTORING } else { 1 };
        let system = self.system.get_or_insert_with(|| System::new(model, &self.active, &self.units));
        self.work += repeats * system.work() + vector.len();
        let mut free: Vec<_> = system.columns.iter().map(|&column| vector[column]).collect();
        let targets: Vec<_> = system.rows.iter().map(|&(row, scale)| scale * target(row)).collect();
        system.project(&mut free, &targets);
        vector.fill(0.0);
        system.columns.iter().zip(free).for_each(|(&column, x)| vector[column] = x);
    }

    /// Moves the step to a near one on the face that meets all limits, adding those in the way to
    /// the face. Says whether there is such a step.
    pub fn settle(&mut self, model: &Linearization, step: &mut [f64], limits: &Limits) -> bool {
        let (mut misses, mut last_miss) = (vec![0.0; limits.rows.len()], f64::INFINITY);
        for _ in 0..MOST_ROUNDS {
            let mut has_grown = false;
            for ((x, range), is_fixed) in step.iter_mut().zip(&limits.columns).zip(&mut self.active.is_fixed) {
                if !range.contains(*x) {
                    (*x, *is_fixed, has_grown) = (range.clamp(*x), true, true);
                }
            }
            let mut worst = 0.0;
            for (row, (limits, held)) in limits.rows.iter().zip(&mut self.active.rows).enumerate() {
                let terms = model.program.row(row).iter().map(|&(column, slope)| slope * step[column as usize]);
                let (activity, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
                let allowed = PRECISION * size + f64::EPSILON * model.rows[row].size;
                if *held == Held::No && larger(limits.low - activity, activity - limits.high) > allowed {
                    (*held, has_grown) = (if activity < limits.low { Held::Low } else { Held::High }, true);
                }
                misses[row] = match held {
                    Held::No => 0.0,
                    Held::Low => limits.low - activity,
                    Held::High => limits.high - activity,
                };
                if misses[row].abs() > allowed {
                    worst = larger(misses[row].abs() / larger(model.rows[row].norm, f64::MIN_POSITIVE), worst);
                }
                self.work += model.program.row(row).len();
            }
            if worst == 0.0 || !has_grown && worst > STALLED * last_miss {
                let moves = step.iter().zip(&model.scales).map(|(x, scale)| x.abs() / scale);
                return worst <= LENIENCE * PRECISION * moves.fold(0.0, f64::max);
            }
            last_miss = worst;
            let mut change = vec![0.0; step.len()];
            self.project(model, &mut change, |row| misses[row]);
            step.iter_mut().zip(change).zip(&self.units).for_each(|((x, change), unit)| *x += change * unit);
        }
        false
    }
}
