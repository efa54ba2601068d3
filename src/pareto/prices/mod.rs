//! Why a point is where it is: the slack of each constraint, and its shadow price.
//!
//! A price is a derivative at the point, with integers, choices and conditions held as they are. It is no proof.

mod linearization;
mod multipliers;
mod subject;
#[cfg(test)]
mod tests;

use serde::Serialize;

pub(crate) use subject::Subject;

use super::{Point, Run};
use crate::model::{Constraint, Declaration, Problem, Relation};
use linearization::{Linearization, Terms};
use multipliers::{Limit, Multipliers};

/// A limit binds when its slack is less than this share of its size.
const BINDING: f64 = 1e-6;

/// A point that is optimal only to a tolerance may stop this share short of a limit that binds at the optimum.
const NEARLY_BINDING: f64 = 1e-4;

/// A point counts as stationary when the multipliers explain all but this share of the goal's gradient,
const STATIONARY: f64 = 3e-3;
/// or all but this share of the goal's unit, since the whole gradient may be no more than the point's inaccuracy.
const FLAT: f64 = 1e-5;

/// One constraint or bound at a point.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Price {
    /// The constraint's name, or for a bound the variable's.
    pub name: String,
    /// How far it is from binding, in its own units.
    pub slack: f64,
    /// The change in what was solved for, per unit that it is loosened. `None` where no such rate was found.
    pub price: Option<f64>,
    /// Whether the point lies on it.
    pub binds: bool,
    /// `lower` or `upper` for a bound. For an equality with a price, the kind of limit that it acts as: `upper` is
    /// loosened by raising the right side, and `lower` by lowering it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side: Option<&'static str>,
}

/// What binds at a point and what it costs. Prices are local: they hold for small changes, with integers held fixed.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Prices {
    /// What a price is a change in, such as an objective's name or `the value of row 3`.
    pub price_of: String,
    /// Every constraint, in the scenario's order.
    pub constraints: Vec<Price>,
    /// The bounds that the point lies on.
    pub bounds: Vec<Price>,
    #[serde(skip)]
    pub(crate) is_stationary: bool,
}

const SIDES: [(&str, f64); 2] = [("upper", 1.0), ("lower", -1.0)];

/// One side of a constraint or bound that is near enough to have a price.
struct Side {
    /// Its place among the constraints and then the bounds.
    entry: usize,
    /// Which side of an equality it is.
    name: Option<&'static str>,
    limit: Limit,
}

/// The two differ only where the limits that bind are dependent.
#[derive(Clone, Copy, PartialEq)]
enum Rates {
    /// What loosening each limit alone would gain.
    EachAlone,
    /// One set of multipliers that together meet the optimality conditions.
    Together,
}

/// For each constraint, the change in the subject per unit of its right side, if the point is stationary.
pub(crate) fn duals(problem: &Problem, point: &Point, subject: &Subject) -> Option<Vec<f64>> {
    let prices = Prices::with(problem, point, subject, Rates::Together).constraints;
    let dual = |(entry, constraint): (Price, &Constraint)| {
        let is_lowered = constraint.relation == Relation::AtLeast || entry.side == Some(SIDES[1].0);
        entry.price.map(|price| if is_lowered { -price } else { price })
    };
    prices.into_iter().zip(&problem.constraints).map(dual).collect()
}

impl Prices {
    /// For a point of a run's front: the prices of a row that found it, or else of an objective with the others held.
    pub(crate) fn on_front(problem: &Problem, run: &Run, point: &Point) -> Self {
        let rows: Vec<_> = run.rows.iter().filter(|row| row.point.as_ref() == Some(point)).collect();
        let row = rows.get(rows.len() / 2).and_then(|row| Subject::row(run, row));
        let held = (0..run.objectives.len()).map(|objective| Subject::holding_others(run, objective, point));
        Self::first_that_fits(problem, point, row.into_iter().chain(held))
    }

    /// The prices of the first subject for which the point is stationary, or only slacks if there is none.
    fn first_that_fits(problem: &Problem, point: &Point, subjects: impl Iterator<Item = Subject>) -> Self {
        let mut unpriced = None;
        for subject in subjects {
            let prices = Self::new(problem, point, &subject);
            if prices.is_stationary {
                return prices;
            }
            unpriced.get_or_insert(prices);
        }
        unpriced.unwrap_or(Self {
            price_of: String::new(),
            constraints: Vec::new(),
            bounds: Vec::new(),
            is_stationary: false,
        })
    }

    /// `problem` is the stated one.
    pub(crate) fn new(problem: &Problem, point: &Point, subject: &Subject) -> Self {
        Self::with(problem, point, subject, Rates::EachAlone)
    }

    fn with(problem: &Problem, point: &Point, subject: &Subject, rates: Rates) -> Self {
        let mut lifted = Linearization::new(problem, &point.variables, true);
        let prices = Self::by(problem, point, subject, &mut lifted, rates);
        // Lifting assumes that the goal is convex at each kink.
        if prices.is_stationary || !lifted.has_kinks() {
            return prices;
        }
        Self::by(problem, point, subject, &mut Linearization::new(problem, &point.variables, false), rates)
    }

    fn by(problem: &Problem, point: &Point, subject: &Subject, linear: &mut Linearization, rates: Rates) -> Self {
        let mut sides = Vec::new();
        let mut entries = constraints(problem, linear, &mut sides);
        bounds(problem, point, linear, &mut entries, &mut sides);
        let (places, limits): (Vec<_>, Vec<_>) =
            sides.into_iter().map(|side| ((side.entry, side.name), side.limit)).unzip();
        let of_constraints = places.partition_point(|place| place.0 < problem.constraints.len());
        let fitted = fitted(problem, subject, linear, limits, (rates == Rates::EachAlone).then_some(of_constraints));
        let is_stationary = fitted.is_some();
        if !is_stationary {
            entries.iter_mut().filter(|entry| entry.binds).for_each(|entry| entry.price = None);
        }
        for ((entry, side), rate) in
            places.into_iter().zip(fitted.unwrap_or_default()).filter(|(_, rate)| *rate != Some(0.0))
        {
            let entry = &mut entries[entry];
            (entry.price, entry.binds, entry.side) = (rate.map(|rate| -subject.sign * rate), true, entry.side.or(side));
        }
        let bounds = entries.split_off(problem.constraints.len());
        Self { price_of: subject.words.clone(), constraints: entries, bounds, is_stationary }
    }
}

fn constraints(problem: &Problem, linear: &mut Linearization, sides: &mut Vec<Side>) -> Vec<Price> {
    let entry = |(entry, constraint): (usize, &Constraint)| {
        let excess = |sign: f64| [(sign, constraint.left), (-sign, constraint.right)];
        let (signs, is_equality) = match constraint.relation {
            Relation::AtMost => (&SIDES[..1], false),
            Relation::AtLeast => (&SIDES[1..], false),
            Relation::Equal => (&SIDES[..], true),
        };
        let slack = if is_equality { 0.0 } else { (-linear.value(&excess(signs[0].1))).max(0.0) + 0.0 };
        let spread = linear.spread(&excess(1.0));
        let size = excess(1.0).iter().map(|&term| linear.value(&[term]).abs()).fold(0.0, f64::max);
        if slack <= NEARLY_BINDING * spread {
            for &(name, sign) in signs {
                let limit = Limit { gradient: linear.gradient(&excess(sign)), slack };
                sides.push(Side { entry, name: is_equality.then_some(name), limit });
            }
        }
        let binds = slack <= BINDING * size.max(spread);
        Price { name: constraint.name.clone(), slack, price: Some(0.0), binds, side: None }
    };
    problem.constraints.iter().enumerate().map(entry).collect()
}

fn bounds(
    problem: &Problem,
    point: &Point,
    linear: &mut Linearization,
    entries: &mut Vec<Price>,
    sides: &mut Vec<Side>,
) {
    let mut nodes = vec![None; problem.variables.len()];
    problem.graph.ids().for_each(|id| problem.graph.as_variable(id).into_iter().for_each(|at| nodes[at] = Some(id)));
    for (place, (variable, &value)) in problem.variables.iter().zip(&point.variables).enumerate() {
        // Members have no order that would make the first of them a limit.
        if Declaration::of(&problem.declarations, place).is_some_and(|declared| !declared.members.is_empty()) {
            continue;
        }
        let size = value.abs().max((variable.high - variable.low).min(1.0));
        let ends = [(SIDES[1], variable.low), (SIDES[0], variable.high)];
        let reached = ends.into_iter().find(|(_, bound)| (bound - value).abs() <= BINDING * size);
        if let Some(((side, sign), bound)) = reached {
            let (slack, terms) = ((bound - value).abs(), Vec::from_iter(nodes[place].map(|id| (sign, id))));
            sides.push(Side {
                entry: entries.len(),
                name: None,
                limit: Limit { gradient: linear.gradient(&terms), slack },
            });
            entries.push(Price { name: variable.name.clone(), slack, price: Some(0.0), binds: true, side: Some(side) });
        }
    }
}

/// The rate at which the goal falls as each of the `limits` is raised, if the point is stationary. With a number of
/// `essential` limits, it is the rate for raising each alone.
fn fitted(
    problem: &Problem,
    subject: &Subject,
    linear: &mut Linearization,
    mut limits: Vec<Limit>,
    essential: Option<usize>,
) -> Option<Vec<Option<f64>>> {
    let (goal, priced) = (&subject.goal, limits.len());
    let term = |objective: usize, weight: f64| {
        let objective = &problem.objectives[objective];
        (weight * objective.sense.sign(), objective.expression)
    };
    let combined =
        |weights: &[f64]| -> Terms { weights.iter().enumerate().map(|(j, &weight)| term(j, weight)).collect() };
    let pieces: Vec<(Terms, f64)> = goal.pieces.iter().map(|piece| (combined(&piece.weights), piece.offset)).collect();
    let size = pieces.iter().map(|piece| linear.spread(&piece.0)).fold(0.0, f64::max);
    if size == 0.0 || priced == 0 {
        return Some(vec![Some(0.0); priced]);
    }
    let value = pieces.iter().map(|(terms, offset)| linear.value(terms) + offset).fold(f64::NEG_INFINITY, f64::max);
    let mut limit = |terms: &[(f64, _)], most: f64| {
        let slack = (most - linear.value(terms)).max(0.0);
        (slack <= NEARLY_BINDING * linear.spread(terms)).then(|| Limit { gradient: linear.gradient(terms), slack })
    };
    let pieces: Vec<Limit> = pieces.iter().filter_map(|(terms, offset)| limit(terms, value - offset)).collect();
    limits.extend(goal.caps.iter().filter_map(|cap| limit(&[term(cap.objective, 1.0)], cap.limit)));
    for terms in std::mem::take(&mut linear.implicit_limits) {
        limits.push(Limit { gradient: linear.gradient(&terms), slack: 0.0 });
    }
    let mut multipliers = Multipliers::fit(&pieces, &limits, size)?;
    if multipliers.residual > (STATIONARY * size).max(FLAT * goal.unit) {
        return None;
    }
    if let Some(essential) = essential {
        multipliers.minimize(priced, essential);
    }
    Some((0..priced).map(|limit| multipliers.of(limit)).collect())
}
