//! All functions of one variable, tabulated, and lines close to the envelope of any mix of them.
//!
//! `log(1 + p)/(1 + 3p)` is concave where it matters, but relaxing each operation by itself does not see that.

mod jet;

use self::jet::Jet;
use crate::model::{Operation, Slot, Tape, is_open};
use crate::numeric::{EPSILON, GREATEST_FACTOR, Interval, Line, TINY, larger, smaller};
use crate::search::Control;

/// The cells of a table, and of each of many tables. A line refines those that it touches.
const CELLS: usize = 32;
const CELLS_IF_MANY: usize = 12;
const MANY_CURVES: usize = 64;
const MOST_REFINEMENTS: usize = 16;
const MOST_KNOTS: usize = 96;

const MOST_SLOTS: usize = 48;

/// With fewer variables than this, splitting is cheaper than tabulating.
const LEAST_VARIABLES: usize = 4;

/// The cells whose bounds lie in this share of the way from the worst to the knots' least value are halved.
const WORST_CELLS: f64 = 0.75;

/// A range whose ends differ by this factor gets uneven cells.
const WIDE_SPAN: f64 = 4.0;

pub(crate) struct Curve {
    /// The variable, then everything that its functions are computed from, in order.
    pub slots: Vec<Slot>,
    /// Where each cell ends, with the jets there and over the cell.
    cells: Vec<(f64, Vec<Jet>, Vec<Jet>)>,
}

/// A point of a mix of the functions, and their jet on the way from the point before.
#[derive(Clone, Copy)]
struct Knot {
    x: f64,
    at: Jet,
    before: Jet,
}

/// For each slot, the one variable that it depends on, if it depends on no other.
pub(super) fn variable_of_each(tape: &Tape) -> Vec<Option<Slot>> {
    let mut variable_of: Vec<Option<Slot>> = (0..tape.variables()).map(Some).collect();
    for (_, operation) in tape.computed() {
        let first = operation.operands().next().and_then(|operand| variable_of[operand]);
        variable_of.push(first.filter(|_| operation.operands().all(|operand| variable_of[operand] == first)));
    }
    variable_of
}

impl Curve {
    /// The curves of the variables that have more than one function of a linear term.
    pub fn find(tape: &Tape, root: &[Interval], lifted: &[Slot], control: &Control) -> Vec<Self> {
        let variable_of = variable_of_each(tape);
        let (mut is_used, mut families) = (vec![false; root.len()], vec![Vec::new(); tape.variables()]);
        lifted.iter().for_each(|&slot| is_used[slot] = true);
        for (slot, operation) in tape.operations.iter().enumerate().rev() {
            if let Some(variable) = variable_of[slot].filter(|_| is_used[slot]) {
                operation.operands().for_each(|operand| is_used[operand] = true);
                families[variable].push(slot);
            }
        }
        let is_worthwhile = |slots: &Vec<Slot>| {
            let columns =
                || slots.iter().filter(|slot| lifted.binary_search(slot).is_ok()).map(|&slot| &tape.operations[slot]);
            let is_compound = columns().count() > 2
                || columns()
                    .any(|operation| operation.operands().count() == 2 && !matches!(operation, Operation::Sum(_)));
            is_compound && slots.len() <= MOST_SLOTS && tape.variables() >= LEAST_VARIABLES
        };
        families.retain(is_worthwhile);
        let cells = if families.len() > MANY_CURVES { CELLS_IF_MANY } else { CELLS };
        let in_time = families.into_iter().take_while(|_| control.stop().is_none());
        in_time.map(|slots| Self::tabulate(tape, root, slots.into_iter().rev().collect(), cells)).collect()
    }

    fn tabulate(tape: &Tape, root: &[Interval], slots: Vec<Slot>, cells: usize) -> Self {
        let range = root[slots[0]];
        if is_open(range) {
            return Self { slots, cells: Vec::new() };
        }
        // Cells are finer toward the end nearer zero, where powers, ratios and logarithms bend most.
        let end = |cell: usize| {
            let share = cell as f64 / cells as f64;
            let share = if range.low >= 0.0 && range.high > WIDE_SPAN * range.low { share * share } else { share };
            if cell == cells { range.high } else { range.clamp(range.low + share * range.width()) }
        };
        let jets = |from: usize, to: usize| Jet::of(tape, &slots, Interval::new(end(from), end(to)));
        let cells = (1..=cells).map(|cell| (end(cell), jets(cell, cell), jets(cell - 1, cell))).collect();
        Self { slots, cells }
    }

    pub fn variable(&self) -> Slot {
        self.slots[0]
    }

    /// The table's knots within `range`, with more at its ends and at `at`.
    fn knots(&self, tape: &Tape, factors: &[f64], range: Interval, at: f64) -> Vec<Knot> {
        let mix = |jets: &[Jet]| Jet::combination(factors, jets);
        let (mut knots, mut added) = (Vec::<Knot>::new(), [range.low, at, range.high].into_iter().peekable());
        for (end, at_end, over) in self.cells.iter().skip_while(|cell| cell.0 < range.low) {
            // A cell that is cut gets enclosures of its own, which tighten as the range shrinks.
            let mut is_cut = false;
            let afresh = |knots: &[Knot], x: f64| {
                mix(&Jet::of(tape, &self.slots, Interval::new(knots.last().map_or(x, |last| last.x), x)))
            };
            while let Some(x) = added.next_if(|x| x <= end) {
                if knots.last().is_none_or(|last| last.x < x) {
                    let at = afresh(&[], x);
                    knots.push(Knot { x, at, before: if knots.is_empty() { at } else { afresh(&knots, x) } });
                }
                is_cut = true;
            }
            if *end >= range.high {
                break;
            } else if knots.last().is_some_and(|last| last.x < *end) {
                knots.push(Knot {
                    x: *end,
                    at: mix(at_end),
                    before: if is_cut { afresh(&knots, *end) } else { mix(over) },
                });
            }
        }
        // A variable that had no bounds has no table.
        for x in added.filter(|_| self.cells.is_empty()) {
            let over = |low: f64| mix(&Jet::of(tape, &self.slots, Interval::new(low, x)));
            if knots.last().is_none_or(|last| last.x < x) {
                knots.push(Knot { x, at: over(x), before: over(knots.last().map_or(x, |last| last.x)) });
            }
        }
        knots
    }

    /// A line below the sum of each factor times its slot over `range`, a part of the variable's
    /// first one. It comes within about `precision` of the convex envelope at `at`.
    pub fn line(&self, tape: &Tape, factors: &[f64], range: Interval, at: f64, precision: f64) -> Option<Line> {
        (!is_open(range)).then_some(())?;
        let at = range.clamp(at);
        let mut knots = self.knots(tape, factors, range, at);
        let jet = |x: Interval| Jet::combination(factors, &Jet::of(tape, &self.slots, x));
        for refinement in 0.. {
            let slope = Some(envelope_slope(&knots, at)?).filter(|slope| slope.abs() < GREATEST_FACTOR)?;
            let cells: Vec<_> = knots.windows(2).map(|pair| least_between(pair[0], pair[1], slope)).collect();
            let offset = cells.iter().copied().fold(f64::INFINITY, smaller);
            let reached = knots.iter().map(|knot| knot.at.value.low - slope * knot.x).fold(f64::INFINITY, smaller);
            if reached - offset <= precision
                || refinement == MOST_REFINEMENTS
                || knots.len() > MOST_KNOTS
                || !offset.is_finite()
            {
                return (offset.abs() < GREATEST_FACTOR).then_some(Line { slope, offset });
            }
            let short = offset + WORST_CELLS * (reached - offset);
            for cell in (0..cells.len()).rev().filter(|&cell| cells[cell] < short) {
                let (low, high) = (knots[cell].x, knots[cell + 1].x);
                let x = low.midpoint(high);
                knots[cell + 1].before = jet(Interval::new(x, high));
                knots.insert(cell + 1, Knot { x, at: jet(Interval::point(x)), before: jet(Interval::new(low, x)) });
            }
        }
        None
    }
}

/// At most the curve less `slope` times the variable, between two neighbouring knots.
///
/// On a cell of width `h`, a function lies at most `max(f'', 0) h^2/8` below its chord, and at most
/// `-min(f'', 0) h^2/2` below a tangent at an end. Each bound takes at most sixteen roundings of its terms.
fn least_between(left: Knot, right: Knot, slope: f64) -> f64 {
    let (width, curvature) = (right.x - left.x, right.before.curvature);
    let [start, end] = [left, right].map(|knot| knot.at.value.low - slope * knot.x);
    let shift = slope.abs() * (left.x.abs() + right.x.abs());
    let rounded =
        |least: f64, size: f64| larger(least - 8.0 * EPSILON * (least.abs() + size + shift) - TINY, f64::NEG_INFINITY);
    let by_value = rounded(right.before.value.low - larger(slope * left.x, slope * right.x), 0.0);
    let by_chord =
        rounded(smaller(start, end) - 0.125 * larger(curvature.high, 0.0) * width * width, start.abs() + end.abs());
    let sag = 0.5 * smaller(curvature.low, 0.0) * width * width;
    let by_tangent = |value: f64, rise: f64| {
        rounded(value + smaller(0.0, rise * width + sag), value.abs() + (rise * width).abs() - sag)
    };
    [by_chord, by_tangent(start, left.at.slope.low - slope), by_tangent(end, slope - right.at.slope.high)]
        .into_iter()
        .fold(by_value, larger)
}

/// The slope at `at` of the knots' lower convex hull.
fn envelope_slope(knots: &[Knot], at: f64) -> Option<f64> {
    let chord = |a: &Knot, b: &Knot| (b.at.value.middle() - a.at.value.middle()) / (b.x - a.x);
    let mut hull: Vec<&Knot> = Vec::with_capacity(knots.len());
    for knot in knots {
        while let [.., before, last] = hull[..]
            && chord(before, last) >= chord(last, knot)
        {
            hull.pop();
        }
        hull.push(knot);
    }
    let next = hull.iter().position(|knot| knot.x >= at)?;
    let before = if next > 0 { chord(hull[next - 1], hull[next]) } else { f64::NEG_INFINITY };
    let after = hull.get(next + 1).map_or(f64::INFINITY, |after| chord(hull[next], after));
    Some(if hull[next].x > at { before } else { Interval::new(before, after).clamp(hull[next].at.slope.middle()) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::model::Space;

    #[test]
    fn lines_stay_below_every_mix_and_touch_a_convex_one() {
        let text = r#"
            variables = { x = { size = 4, min = 0, max = 3 } }
            objectives = { f = { minimize = "log(1 + 9*x[1])/(1 + x[1]) + sin(4*x[1]) + sqrt(x[1]) + exp(x[1])*x[1] + abs(x[1] - 1)" } }
        "#;
        let scenario = Scenario::parse(text).unwrap();
        let bounds = scenario.problem().declared_bounds();
        let tape = Tape::new(scenario.problem(), &bounds, Space::Plain);
        let [curve] =
            &Curve::find(&tape, &tape.ranges, &(0..tape.ranges.len()).collect::<Vec<_>>(), &Control::default())[..]
        else {
            panic!("one curve")
        };
        let value = |factors: &[f64], x: f64| {
            let mut values = vec![x; tape.ranges.len()];
            tape.computed().for_each(|(slot, operation)| values[slot] = operation.value(&values));
            factors.iter().zip(&curve.slots).map(|(factor, &slot)| factor * values[slot]).sum::<f64>()
        };
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let factors: Vec<_> = curve.slots.iter().map(|_| f64::from(random.i8(-1..2)) * random.f64()).collect();
            let low = (4.0 * random.f64() - 1.0).clamp(0.0, 2.9);
            let range = Interval::new(low, (low + 0.01 + 3.0 * random.f64().powi(2)).min(3.0));
            let line = curve
                .line(&tape, &factors, range, low + random.f64() * range.width(), 0.1_f64.powi(random.i32(0..9)))
                .unwrap();
            assert!(
                (0..=200)
                    .map(|step| range.clamp(low + range.width() * f64::from(step) / 200.0))
                    .all(|x| line.at(x) <= value(&factors, x))
            );
        }
        let convex: Vec<_> = curve
            .slots
            .iter()
            .map(|&slot| f64::from(matches!(tape.operations[slot], Operation::Product(..))))
            .collect();
        assert!(value(&convex, 1.3) - curve.line(&tape, &convex, bounds[0], 1.3, 1.0).unwrap().at(1.3) < 1e-10);
    }
}
