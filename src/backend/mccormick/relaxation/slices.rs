//! Disjunctive cuts along one variable.
//!
//! The variable's range is cut into slices, and a term is estimated on each, where its factor of that
//! variable hardly moves. One plane below all those estimates is then close to the term's envelope.

use super::View;
use super::cuts::SLIGHT;
use super::rows::{Origin, Owner, Rows};
use crate::backend::mccormick::plan::Sliced;
use crate::model::Slot;
use crate::numeric::{EPSILON, GREATEST_FACTOR, Interval, Line, TINY};

/// Slices end at these distances from the reference point, as shares of the range. They are narrow
/// there, since that is where the cut should be tight.
const DISTANCES: [f64; 3] = [0.35, 0.125, 0.03];

/// Terms whose errors are so small that all together would be this share of the gap get no cut.
const LEAST_ERROR: f64 = 0.2;

/// On this part of the variable's range, the term is at least `constant + entries . columns`.
struct Slice {
    range: Interval,
    constant: f64,
    entries: Vec<(usize, f64)>,
}

impl Rows<'_> {
    /// Adds a cut below each sliced term's columns times their `demands`, where one cuts the optimum
    /// off. Returns the sum of what they cut off.
    pub(super) fn add_sliced_cuts(&mut self, view: View, demands: &[f64], gap: f64) -> f64 {
        let (plan, mut ranges, mut gain) = (self.plan, view.ranges.to_vec(), 0.0);
        let mut truth = Vec::new();
        for term in &plan.sliced {
            let demand = |&slot: &Slot| {
                Some((
                    demands[plan.roles[slot]
                        .column
                        .filter(|_| self.estimator.is_column[slot] && plan.is_relaxed(slot))?],
                    slot,
                ))
            };
            let mix: Vec<_> = term.slots.iter().filter_map(demand).filter(|part| part.0 != 0.0).collect();
            let reach: f64 = mix.iter().map(|&(factor, slot)| factor.abs() * view.ranges[slot].width()).sum();
            let (x, at) = (term.variable, self.estimator.reference[term.variable]);
            if reach == 0.0 || !self.estimator.is_column[x] || view.ranges[x].width() == 0.0 {
                continue;
            }
            truth.clone_from(&self.estimator.reference);
            term.slots.iter().for_each(|&slot| truth[slot] = plan.tape.operations[slot].value(&truth));
            let error: f64 =
                mix.iter().map(|&(factor, slot)| factor * (truth[slot] - self.estimator.reference[slot])).sum();
            if error * (plan.sliced.len() as f64) < LEAST_ERROR * gap {
                continue;
            }
            let slices = self.slices(term, &mix, view, &mut ranges);
            let Some((line, slopes)) = slices.and_then(|slices| plane_below(&slices, x, at, &self.program.columns))
            else {
                continue;
            };
            mix.iter().for_each(|&(factor, slot)| self.estimator.add(-factor, slot, view.ranges));
            slopes.iter().for_each(|&(column, slope)| self.estimator.add(slope, plan.lifted[column], view.ranges));
            self.estimator.add(line.slope, x, view.ranges);
            self.estimator.add_constant(line.offset);
            let Some(constant) = self.estimator.finish(view.ranges) else { continue };
            let violation = self.violation(constant);
            if violation > SLIGHT * reach {
                self.add_finished_row(Owner::Curve, constant);
                self.origins.push(Origin { inherited: None, age: 0, is_lasting: view.lasting.is_none() });
                gain += violation;
            }
        }
        gain
    }

    /// The mix's estimate on each slice that may hold a feasible point. `ranges` is scratch, equal to the view's.
    fn slices(
        &mut self,
        term: &Sliced,
        mix: &[(f64, Slot)],
        view: View,
        ranges: &mut [Interval],
    ) -> Option<Vec<Slice>> {
        let (estimator, operations, x) = (&mut self.estimator, &self.plan.tape.operations, term.variable);
        let (whole, at) = (view.ranges[x], estimator.reference[x]);
        let saved: Vec<_> = term
            .slots
            .iter()
            .map(|&slot| (estimator.reference[slot], std::mem::take(&mut estimator.is_column[slot])))
            .collect();
        let shares = DISTANCES.iter().map(|distance| -distance).chain(DISTANCES.into_iter().rev());
        let ends = shares.map(|share| whole.clamp(at + share * whole.width())).chain([whole.high]);
        let (mut slices, mut start) = (Some(Vec::new()), whole.low);
        for end in ends {
            let range = Interval::new(std::mem::replace(&mut start, end), end);
            (ranges[x], estimator.reference[x]) = (range, range.clamp(at));
            let is_occupied = range.width() > 0.0
                && term.slots.iter().all(|&slot| {
                    ranges[slot] = view.ranges[slot].intersect(operations[slot].image(ranges));
                    estimator.reference[slot] = ranges[slot].clamp(operations[slot].value(&estimator.reference));
                    !ranges[slot].is_empty()
                });
            if is_occupied {
                mix.iter().for_each(|&(factor, slot)| estimator.add(factor, slot, ranges));
                slices = slices.zip(estimator.finish(ranges)).map(|(mut slices, constant)| {
                    slices.push(Slice { range, constant, entries: estimator.entries.clone() });
                    slices
                });
            }
        }
        (ranges[x], estimator.reference[x]) = (whole, at);
        for (&slot, saved) in term.slots.iter().zip(saved) {
            (ranges[slot], (estimator.reference[slot], estimator.is_column[slot])) = (view.ranges[slot], saved);
        }
        slices
    }
}

/// A line in the column `x` and slopes in the others, which together stay below every slice's estimate.
/// The slopes are those of the slice at `at`.
fn plane_below(slices: &[Slice], x: usize, at: f64, columns: &[Interval]) -> Option<(Line, Vec<(usize, f64)>)> {
    let slope_of = |entries: &[(usize, f64)], column: usize| {
        entries.iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
    };
    let nearest = slices.iter().find(|slice| slice.range.high >= at).or(slices.last())?;
    let slopes: Vec<_> = nearest.entries.iter().copied().filter(|entry| entry.0 != x).collect();
    // At both ends of each slice: the least that its estimate less those slopes can be.
    let mut points = Vec::with_capacity(2 * slices.len());
    for Slice { range, constant, entries } in slices {
        let own = entries
            .iter()
            .filter(|entry| entry.0 != x)
            .map(|&(column, slope)| (column, slope - slope_of(&slopes, column)));
        let missing =
            slopes.iter().filter(|entry| slope_of(entries, entry.0) == 0.0).map(|&(column, slope)| (column, -slope));
        let (mut least, mut size) = (*constant, constant.abs());
        for (column, difference) in own.chain(missing) {
            least += difference * if difference > 0.0 { columns[column].low } else { columns[column].high };
            size += difference.abs() * columns[column].magnitude();
        }
        // Each difference, product and sum errs by at most half an EPSILON of `size`.
        let least = Interval::point(least - (2 + entries.len() + slopes.len()) as f64 * EPSILON * size - TINY);
        points.extend(
            [range.low, range.high].map(|end| (end, (least + Interval::point(end) * slope_of(entries, x)).low)),
        );
    }
    let slope = hull_slope(&points, at)?;
    let offset = points
        .iter()
        .map(|&(end, value)| (Interval::point(value) - Interval::point(end) * slope).low)
        .fold(f64::INFINITY, f64::min);
    (points.iter().all(|point| point.1.is_finite()) && slope.abs() + offset.abs() < GREATEST_FACTOR)
        .then_some((Line { slope, offset }, slopes))
}

/// The slope at `at` of the lower convex hull of points that are in order.
fn hull_slope(points: &[(f64, f64)], at: f64) -> Option<f64> {
    let chord = |a: (f64, f64), b: (f64, f64)| (b.1 - a.1) / (b.0 - a.0);
    let mut hull: Vec<(f64, f64)> = Vec::with_capacity(points.len());
    for mut point in points.iter().copied() {
        if let Some(twin) = hull.pop_if(|last| last.0 == point.0) {
            point.1 = point.1.min(twin.1);
        }
        while matches!(hull[..], [.., before, last] if chord(before, last) >= chord(last, point)) {
            hull.pop();
        }
        hull.push(point);
    }
    hull.windows(2).find(|pair| pair[1].0 >= at).or(hull.windows(2).last()).map(|pair| chord(pair[0], pair[1]))
}
