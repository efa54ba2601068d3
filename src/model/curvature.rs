//! Convexity of whole expressions, by the composition rules of disciplined convex programming.
//!
//! Curvature only steers the work: it decides which terms share a column and which errors tangents
//! can remove. Each cut is proven by itself, so a wrong answer here could not make a bound false.

use super::{Operation, Slot};
use crate::numeric::{Interval, Side};

/// The sides on which an expression has tangents. An affine one has both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Curvature {
    pub is_convex: bool,
    pub is_concave: bool,
}

impl Curvature {
    pub const AFFINE: Self = Self { is_convex: true, is_concave: true };
    pub const UNKNOWN: Self = Self { is_convex: false, is_concave: false };

    pub fn on(side: Side) -> Self {
        Self { is_convex: side == Side::Below, is_concave: side == Side::Above }
    }

    pub fn has_tangents(self, side: Side) -> bool {
        if side == Side::Below { self.is_convex } else { self.is_concave }
    }

    pub fn times(self, factor: f64) -> Self {
        if factor < 0.0 { Self { is_convex: self.is_concave, is_concave: self.is_convex } } else { self }
    }

    fn and(self, other: Self) -> Self {
        Self { is_convex: self.is_convex && other.is_convex, is_concave: self.is_concave && other.is_concave }
    }
}

impl Operation {
    pub(super) fn curvature(&self, ranges: &[Interval], curvatures: &[Curvature]) -> Curvature {
        let of = |slot: Slot| curvatures[slot];
        match *self {
            Self::Variable | Self::Residual(_) => Curvature::AFFINE,
            Self::Sum(ref sum) => {
                sum.terms.iter().fold(Curvature::AFFINE, |all, &(factor, slot)| all.and(of(slot).times(factor)))
            }
            Self::Product(..) | Self::Quotient(..) => Curvature::UNKNOWN,
            Self::Apply(function, a) => {
                let domain = function.domain(ranges[a]);
                if domain.is_empty() {
                    return Curvature::UNKNOWN;
                }
                let shape = function.shape(domain);
                let outer = Curvature {
                    is_convex: shape.has_tangents(Side::Below),
                    is_concave: shape.has_tangents(Side::Above),
                };
                if of(a) == Curvature::AFFINE {
                    return outer;
                }
                match function.trend(domain.sign(), domain, function.image(domain)) {
                    0 => Curvature::UNKNOWN,
                    trend => outer.and(of(a).times(f64::from(trend))),
                }
            }
            Self::Min(a, b) => Curvature::on(Side::Above).and(of(a)).and(of(b)),
            Self::Max(a, b) => Curvature::on(Side::Below).and(of(a)).and(of(b)),
            Self::Same(first, _, _) => of(first),
        }
    }
}
