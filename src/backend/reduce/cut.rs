//! The reduction cut. A monotone monomial is least at a corner of the box. Moving one coordinate
//! away from there raises a sum of them, and past the point where the sum meets its limit the box
//! holds nothing of interest.

use crate::backend::signomial::{Signomial, linear_range};
use crate::numeric::{Function, Interval, TINY, smaller};

/// Covers the relative rounding error of a rise, which is a sum of positive terms.
const MARGIN: f64 = 1e-9;

/// Each root is found to this share of its edge, and always from the safe side.
const ACCURACY: f64 = 1e-3;
const MOST_STEPS: usize = 20;

/// Stopping short of overflow only understates a rise.
const LARGEST_EXPONENT: f64 = 700.0;

/// Newton's step aims this share of the width beyond the root, so that its end is provably far enough.
const OVERSHOOT: f64 = 0.25 * ACCURACY;

/// The end of each edge that a cut moves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Low,
    High,
}

/// A monomial that is at least `least * exp(rate * distance)` at that distance from the fixed end.
struct Rising {
    coordinate: usize,
    least: f64,
    rate: f64,
}

/// Working memory for cuts.
#[derive(Default)]
pub(crate) struct Cut {
    rising: Vec<Rising>,
}

impl Cut {
    /// Cuts off what cannot keep a sum of signomials, with weights that are not negative, at most
    /// `limit`. Says whether anything is left.
    pub(super) fn apply<'a>(
        &mut self,
        end: End,
        sum: impl IntoIterator<Item = (f64, &'a Signomial)>,
        limit: Interval,
        ranges: &mut [Interval],
    ) -> bool {
        let direction = if end == End::High { 1.0 } else { -1.0 };
        let mut room = limit;
        self.rising.clear();
        for (weight, signomial) in sum.into_iter().filter(|part| part.0 > 0.0) {
            for monomial in signomial.monomials() {
                let size = Function::Exp.image(linear_range(&monomial.exponents, ranges));
                let least = (monomial.coefficient * weight * size).low;
                room = room - Interval::point(least);
                let factors =
                    monomial.exponents.iter().map(|&(coordinate, exponent)| (coordinate, direction * exponent));
                let rising = factors.filter(|(_, rate)| least * rate > 0.0);
                self.rising.extend(rising.map(|(coordinate, rate)| Rising { coordinate, least, rate }));
            }
        }
        if room.high < 0.0 {
            return false;
        }
        self.rising.sort_unstable_by_key(|rising| rising.coordinate);
        for rising in self.rising.chunk_by(|a, b| a.coordinate == b.coordinate) {
            let range = &mut ranges[rising[0].coordinate];
            if let Some(reach) = reach(rising, room.high, range.width()) {
                let fixed = Interval::point(if end == End::High { range.low } else { range.high });
                *range = range.intersect(fixed.widened(reach));
            }
        }
        true
    }
}

/// A distance of at most `width` at which the monomials have surely risen by more than `room`.
fn reach(rising: &[Rising], room: f64, width: f64) -> Option<f64> {
    let (mut short, mut enough, mut distance) = (0.0, None, width);
    for _ in 0..MOST_STEPS {
        let (mut rise, mut slope) = (0.0, 0.0);
        for &Rising { least, rate, .. } in rising {
            let growth = libm::expm1(smaller(rate * distance, LARGEST_EXPONENT));
            (rise, slope) = (rise + least * growth, slope + least * rate * (growth + 1.0));
        }
        if rise * (1.0 - MARGIN) > room + TINY {
            enough = Some(distance);
        } else {
            short = distance;
        }
        let (far, newton) = (enough?, distance - (rise - room) / slope + OVERSHOOT * width);
        if (far - newton).abs() < ACCURACY * width {
            break;
        }
        distance = if short < newton && newton < far { newton } else { short.midpoint(far) };
    }
    enough
}
