//! The tangent planes of atoms, each by a classical inequality and with its rounding covered.

use super::{Atom, total_exponent};
use crate::model::{MODERATE, ROUNDING_MARGIN, Slot};
use crate::numeric::{Function, Interval};

/// Shares are multiples of this, so that they can sum to exactly one.
const GRAIN: f64 = 1.0 / (1u64 << 40) as f64;

/// A geometric mean is vertical where a base is zero, so its tangent keeps this share of the base's range away.
const LEAST_BASE: f64 = 1e-6;

/// At least `(1/LEAST_BASE)^Atom::EXCESS_EXPONENT`, since that base's logarithm is below 14.
const EXCESS_FACTOR: f64 = 1.0 + 16.0 * Atom::EXCESS_EXPONENT;

impl Atom {
    /// Writes the slopes of a plane that holds on `ranges` and touches where the slots have the
    /// values `at`, and returns its offset. The atom's own slot is `slot`.
    pub fn tangent(&self, slot: Slot, at: &[f64], ranges: &[Interval], slopes: &mut Vec<(f64, Slot)>) -> Option<f64> {
        slopes.clear();
        let is_moderate = |value: f64| MODERATE.contains(&value);
        let offset = match self {
            // For any u with |u| <= 1, |a| >= u . a.
            Self::Norm(sum) => {
                // Rounding can leave the rest slightly negative, and sqrt(s - d) >= sqrt(s) - min(sqrt(d), d/sqrt(s - d)).
                let rest = sum.rest(ranges).low;
                let (constant, deficit) = (rest.max(0.0), (-rest).max(0.0));
                let loss = ROUNDING_MARGIN * deficit.sqrt().min(deficit / ranges[slot].abs().low);
                let square =
                    sum.terms.iter().map(|term| term.factor.low * at[term.operand].powi(2)).sum::<f64>() + constant;
                let scale = (1.0 - sum.rounding()) / Some(square.sqrt()).filter(|norm| is_moderate(*norm))?;
                slopes.extend(sum.terms.iter().map(|term| (term.factor.low * at[term.operand] * scale, term.operand)));
                (Interval::point(constant * scale) - Interval::point(loss)).low
            }
            // For any g and positive f and b, f a^2/b >= g a - g^2 b/(4 f). The rest is such a term with a = 1.
            Self::SquaresOver(sum, below) => {
                let (rest, divisor) = (sum.rest(ranges).low, Some(at[*below]).filter(|value| is_moderate(*value))?);
                slopes.extend(
                    sum.terms.iter().map(|term| (2.0 * term.factor.low * at[term.operand] / divisor, term.operand)),
                );
                let price = |slope: f64, factor: f64| Interval::point(slope).square() / (Interval::point(factor) * 4.0);
                let prices = slopes
                    .iter()
                    .zip(&sum.terms)
                    .fold(Interval::ZERO, |total, (slope, term)| total + price(slope.0, term.factor.low));
                let (offset, own) = match 2.0 * rest / divisor {
                    slope if rest > 0.0 => (slope, price(slope, rest)),
                    _ => ((Interval::point(rest) / ranges[*below].abs()).low, Interval::ZERO),
                };
                slopes.push((-(prices + own).high, *below));
                offset
            }
            // For shares p that sum to one, log(sum(c exp(a))) >= sum(p (a + log(c/p))).
            Self::LogSumExp(sum) => {
                let factors = || sum.terms.iter().map(|term| term.factor.low).chain([sum.constant.low]);
                let logarithms: Vec<_> = factors()
                    .zip(sum.terms.iter().map(|term| at[term.operand]).chain([0.0]))
                    .map(|(c, a)| c.ln() + a)
                    .collect();
                let largest = (0..logarithms.len()).max_by(|&a, &b| logarithms[a].total_cmp(&logarithms[b]))?;
                let total: f64 = logarithms.iter().map(|one| (one - logarithms[largest]).exp()).sum();
                let mut shares: Vec<_> = logarithms
                    .iter()
                    .map(|one| ((one - logarithms[largest]).exp() / total / GRAIN).floor() * GRAIN)
                    .collect();
                shares[largest] += 1.0 - shares.iter().sum::<f64>();
                shares.iter().all(|share| *share >= 0.0).then_some(())?;
                slopes.extend(shares.iter().zip(&sum.terms).map(|(&share, term)| (share, term.operand)));
                let entropy = |(factor, &share): (f64, &f64)| {
                    Function::Log.image(Interval::point(factor) / Interval::point(share)) * share
                };
                factors()
                    .zip(&shares)
                    .filter(|pair| *pair.1 > 0.0)
                    .map(entropy)
                    .fold(Interval::ZERO, |total, term| total + term)
                    .low
            }
            // For positive r, prod((b/r)^e) <= sum(e b/r) + 1 - sum(e).
            Self::GeometricMean(factor, powers) => {
                let point = |base: Slot| Interval::point(at[base].max(LEAST_BASE * ranges[base].high));
                powers.iter().all(|power| is_moderate(point(power.1).low)).then_some(())?;
                let value = powers
                    .iter()
                    .fold(*factor, |product, &(exponent, base)| product * Function::Power(exponent).image(point(base)));
                // With a sum E above one, the product is H^E for a mean H that has such a tangent. The bases
                // are at most 1/LEAST_BASE times the point's, so H^(E - 1) is at most EXCESS_FACTOR.
                let total = total_exponent(powers);
                let value = if total.high > 1.0 { value * EXCESS_FACTOR } else { value };
                slopes.extend(powers.iter().map(|&(exponent, base)| ((value * exponent / point(base)).high, base)));
                (value * (Interval::ONE - total)).high.max(0.0)
            }
        };
        (offset.is_finite() && slopes.iter().all(|slope| slope.0.is_finite())).then_some(offset)
    }
}

#[cfg(test)]
mod tests {
    use crate::Scenario;
    use crate::model::{Space, Tape};

    #[test]
    fn tangents_stay_on_their_side_and_touch() {
        let expressions = [
            "sqrt(3*x^2 + (x - y)^2 + max(z - 1, 0)^2 + 0.5)",
            "sqrt(2*x^2 + 2*x*y + 3*y^2 + y*z + z^2)",
            "sqrt(x^2 + 2*x*y + y^2)",
            "((x - 1)^2 + 2*(y - z)^2 + 1)/(x + z)",
            "log(2*exp(x - y) + exp(z^2) + 0.3)",
            "sqrt(x*y)",
            "sqrt(3*x*y)",
            "x^0.2*y^0.8",
            "x^0.3*y^0.2*(1 + z)^0.5",
        ];
        let mut random = fastrand::Rng::with_seed(3);
        for expression in expressions {
            let text =
                format!("variables = {{ x = [0, 3], y = [0, 2], z = [0, 2] }}\nobjectives.f.minimize = '{expression}'");
            let scenario = Scenario::parse(&text).unwrap();
            let tape = Tape::new(scenario.problem(), &scenario.problem().declared_bounds(), Space::Plain);
            let (slot, (_, atoms)) = (tape.objectives[0], tape.curvatures(&tape.ranges));
            let atom = atoms[slot].as_ref().unwrap_or_else(|| panic!("{expression} is no atom"));
            let mut sample = || {
                let mut values: Vec<_> =
                    tape.ranges.iter().map(|range| range.high * (0.01 + 0.99 * random.f64())).collect();
                tape.computed().for_each(|(slot, operation)| values[slot] = operation.value(&values));
                values
            };
            for _ in 0..50 {
                let (at, mut slopes) = (sample(), Vec::new());
                let offset = atom.tangent(slot, &at, &tape.ranges, &mut slopes).unwrap();
                let clearance = |values: &[f64]| {
                    atom.side().sign()
                        * (values[slot] - slopes.iter().fold(offset, |sum, &(slope, slot)| sum + slope * values[slot]))
                };
                assert!(clearance(&at) < 1e-5, "{expression} is missed by {}", clearance(&at));
                assert!((0..200).all(|_| clearance(&sample()) > -1e-13), "{expression}");
            }
        }
    }
}
