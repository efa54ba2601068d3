//! Makes the continuous relaxation's optimum integral, a few variables at a time.

use super::{ACCURACY, Explorer, Found};
use crate::numeric::{Interval, scatter};

/// A value this near an integer is one.
const INTEGRAL: f64 = 1e-6;

/// Each round fixes one in this many of the fractional variables.
const FIXED_ONE_IN: usize = 4;

const MOST_PASSES: usize = 4;

/// A dive ends after this many rounds that had to be undone.
const MOST_SETBACKS: usize = 8;

/// The points on the way need to be this many times less accurate than the last.
const ROUGHNESS: f64 = 1e3;

/// Rows give way by this share of their reach, so that rounding fixes no variable wrongly.
const MARGIN: f64 = 1e-9;

/// The work that propagation counts for each coefficient.
const WORK_PER_ENTRY: usize = 10;

impl Explorer<'_> {
    /// Each `variation` but the first rounds in a somewhat different order.
    pub(super) fn dive(&mut self, start: &[f64], variation: usize) -> Option<Found> {
        let mut bounds = self.instance.bounds.clone();
        self.solver.bounds.clone_from(&bounds);
        let value = self.solver.solve(start, ACCURACY)?;
        let (mut point, mut setbacks) = (self.solver.current.point.clone(), 0);
        if self.integers.is_empty() {
            return Some(Found { value, point });
        }
        loop {
            let distance = |variable: usize| (point[variable] - point[variable].round()).abs();
            let mut fractional: Vec<_> =
                self.integers.iter().copied().filter(|&own| distance(own) > INTEGRAL).collect();
            if fractional.is_empty() || self.solver.must_stop() || setbacks == MOST_SETBACKS {
                break;
            }
            // Rounding up decides more than rounding down, since it uses up what others compete for.
            let noise = |variable: usize| if variation == 0 { 0.0 } else { scatter(variable, variation) };
            let rank = |variable: usize| point[variable].ceil() - point[variable] + noise(variable);
            fractional.sort_by(|&a, &b| rank(a).total_cmp(&rank(b)));
            let (first, count) = (fractional[0], fractional.len().div_ceil(FIXED_ONE_IN));
            let up = |variable: usize| (variable, Interval::at_least(point[variable].ceil()));
            let likely = fractional[..count].iter().filter(|&&variable| point[variable].ceil() - point[variable] < 0.5);
            let batch: Vec<_> = likely.map(|&variable| up(variable)).collect();
            let down = (first, Interval::at_most(point[first].floor()));
            let mut choices = [batch, vec![up(first)], vec![down]].into_iter().enumerate();
            let (choice, narrowed) = choices.find_map(|(choice, limits)| {
                (choice > 0 || limits.len() > 1).then_some(())?;
                self.solver.bounds = self.narrowed(&bounds, &limits)?;
                self.solver.solve(&point, ROUGHNESS * ACCURACY).map(|_| (choice, self.solver.bounds.clone()))
            })?;
            setbacks += usize::from(choice == 2);
            (bounds, point) = (narrowed, self.solver.current.point.clone());
        }
        self.round(point, bounds)
    }

    /// Rounds the variables in turn, the surest first, each to what the linear constraints still allow.
    pub(super) fn round(&mut self, mut point: Vec<f64>, mut bounds: Vec<Interval>) -> Option<Found> {
        let (mut order, distance) = (self.integers.clone(), |x: f64| (x - x.round()).abs());
        order.sort_by(|&a, &b| distance(point[a]).total_cmp(&distance(point[b])));
        let sure = order.partition_point(|&variable| distance(point[variable]) <= INTEGRAL);
        let nearest = |variable: usize, bounds: &[Interval]| bounds[variable].integers().clamp(point[variable].round());
        let limits: Vec<_> = order[..sure].iter().map(|&own| (own, Interval::point(nearest(own, &bounds)))).collect();
        bounds = self.narrowed(&bounds, &limits)?;
        for &variable in &order[sure..] {
            let first = nearest(variable, &bounds);
            let mut values = [first, first + (point[variable] - first).signum()].into_iter();
            bounds = values.find_map(|value| self.narrowed(&bounds, &[(variable, Interval::point(value))]))?;
        }
        self.integers.iter().for_each(|&variable| point[variable] = bounds[variable].low);
        self.complete(&point)
    }

    /// The bounds within these limits, and with what the linear constraints then imply for the integer
    /// variables. `None` if they cannot be met.
    fn narrowed(&mut self, bounds: &[Interval], limits: &[(usize, Interval)]) -> Option<Vec<Interval>> {
        let (mut bounds, rows) = (bounds.to_vec(), &self.linear_constraints);
        for &(variable, limits) in limits {
            bounds[variable] = Some(bounds[variable].intersect(limits)).filter(|range| !range.is_empty())?;
        }
        for _ in 0..MOST_PASSES {
            let before = bounds.clone();
            for (entries, limits) in (0..rows.rows()).map(|row| (rows.row(row), rows.limits(row))) {
                self.solver.work += WORK_PER_ENTRY * entries.len();
                let terms = entries.iter().map(|&(variable, factor)| bounds[variable as usize] * factor);
                let reach = terms.fold(Interval::ZERO, |sum, term| sum + term);
                let margin = |end: f64| if end.is_finite() { MARGIN * end.abs() } else { 0.0 };
                let limits = limits.widened(margin(reach.low) + margin(reach.high));
                // How far the sum can rise from its least value, and fall from its greatest.
                let (rise, fall) = (limits.high - reach.low, reach.high - limits.low);
                if rise < 0.0 || fall < 0.0 {
                    return None;
                }
                for &(variable, factor) in entries {
                    let (range, is_integral) =
                        (&mut bounds[variable as usize], self.instance.problem.variables[variable as usize].integer);
                    let (up, down) =
                        if factor > 0.0 { (rise / factor, fall / factor) } else { (-fall / factor, -rise / factor) };
                    if is_integral {
                        *range = range.intersect(Interval::new(range.high - down, range.low + up)).integers();
                    }
                    (!range.is_empty()).then_some(())?;
                }
            }
            if bounds == before {
                break;
            }
        }
        Some(bounds)
    }
}
