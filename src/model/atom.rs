//! Expressions that are convex or concave as wholes, though no rule of composition shows it.
//!
//! Each has tangent planes by a classical inequality, which holds whatever its parts are.

use super::{Curvature, Operation, Slot};
use crate::numeric::{EPSILON, Function, Interval, Side};

/// Nested sums and products are opened to this depth.
const DEEPEST: usize = 8;

/// Shares are multiples of this, so that they can sum to exactly one.
const GRAIN: f64 = 1.0 / (1u64 << 40) as f64;

#[derive(Clone, Debug)]
pub(crate) enum Atom {
    /// The root of a sum of squares, by the Cauchy-Schwarz inequality.
    Norm(Terms),
    /// A sum of squares over a positive slot, by `a^2/b >= 2 r a - r^2 b`.
    SquaresOver(Terms, Slot),
    /// The logarithm of a sum of exponentials, by Jensen's inequality.
    LogSumExp(Terms),
    /// Bases, none negative, with exponents that sum to at most one, by the inequality of the means.
    GeometricMean(Vec<(f64, Slot)>),
}

/// A sum of one function of many operands, plus a rest that is known by its range.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    /// At most each term's positive factor, with the function's slot and its operand.
    terms: Vec<(f64, Slot, Slot)>,
    rest: Vec<(Interval, Slot)>,
    constant: Interval,
}

impl Terms {
    fn new(function: Function, slot: Slot, operations: &[Operation]) -> Option<Self> {
        let mut found = Self { terms: Vec::new(), rest: Vec::new(), constant: Interval::ZERO };
        found.add(function, Interval::ONE, slot, operations, 0)?;
        (!found.terms.is_empty()).then_some(found)
    }

    fn add(
        &mut self,
        function: Function,
        factor: Interval,
        slot: Slot,
        operations: &[Operation],
        depth: usize,
    ) -> Option<()> {
        (depth < DEEPEST).then_some(())?;
        match operations[slot] {
            Operation::Apply(own, operand) if own == function && factor.low > 0.0 => {
                self.terms.push((factor.low, slot, operand))
            }
            Operation::Residual(_) => self.rest.push((factor, slot)),
            Operation::Sum(ref sum) => {
                self.constant = self.constant + factor * sum.constant;
                for &(coefficient, term) in &sum.terms {
                    self.add(function, sum.term(coefficient, factor), term, operations, depth + 1)?;
                }
            }
            Operation::Same(first, second, _) => {
                let before = self.clone();
                if self.add(function, factor, first, operations, depth + 1).is_none() {
                    *self = before;
                    self.add(function, factor, second, operations, depth + 1)?;
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn least_rest(&self, ranges: &[Interval]) -> f64 {
        self.rest.iter().fold(self.constant, |sum, &(factor, slot)| sum + factor * ranges[slot]).low
    }

    /// Covers the rounding of a sum over the terms, and of a few operations on each.
    fn rounding(&self) -> f64 {
        (8 + self.terms.len()) as f64 * EPSILON
    }
}

/// Adds the positive powers whose product is `slot^exponent`.
fn add_powers(
    exponent: f64,
    slot: Slot,
    operations: &[Operation],
    ranges: &[Interval],
    depth: usize,
    powers: &mut Vec<(f64, Slot)>,
) {
    let is_open = |operands: &[Slot]| depth < DEEPEST && operands.iter().all(|&operand| ranges[operand].low >= 0.0);
    match operations[slot] {
        Operation::Product(a, b) if is_open(&[a, b]) => {
            [a, b].into_iter().for_each(|factor| add_powers(exponent, factor, operations, ranges, depth + 1, powers));
        }
        Operation::Apply(Function::Power(inner), a)
            if inner > 0.0 && is_open(&[a]) && (exponent == 1.0 || exponent == 0.5) =>
        {
            add_powers(exponent * inner, a, operations, ranges, depth + 1, powers);
        }
        _ => powers.push((exponent, slot)),
    }
}

impl Atom {
    /// The atom that the slot is on `ranges`, if its operands' curvatures make it convex or concave.
    pub fn new(slot: Slot, operations: &[Operation], ranges: &[Interval], curvatures: &[Curvature]) -> Option<Self> {
        let squares = |sum: Slot| {
            let terms = Terms::new(Function::Power(2.0), sum, operations)?;
            let is_whole = terms.constant.low >= -1e-9 * ranges[sum].high.min(1e100);
            (is_whole && terms.terms.iter().all(|term| curvatures[term.1].is_convex)).then_some(terms)
        };
        let mean = || {
            let mut powers = Vec::new();
            add_powers(1.0, slot, operations, ranges, 0, &mut powers);
            let total = powers.iter().fold(Interval::ZERO, |sum, power| sum + Interval::point(power.0));
            let is_concave = || powers.iter().all(|power| curvatures[power.1].is_concave);
            (powers.len() > 1 && total.high <= 1.0 && is_concave()).then_some(Self::GeometricMean(powers))
        };
        match operations[slot] {
            Operation::Apply(Function::Power(0.5), sum) => squares(sum).map(Self::Norm).or_else(mean),
            Operation::Apply(Function::Power(_), _) | Operation::Product(..) => mean(),
            Operation::Quotient(sum, below) if ranges[below].low >= 0.0 && curvatures[below].is_concave => {
                Some(Self::SquaresOver(squares(sum)?, below))
            }
            Operation::Apply(Function::Log, sum) => {
                let terms = Terms::new(Function::Exp, sum, operations)?;
                let is_convex = terms.terms.iter().all(|term| curvatures[term.2].is_convex);
                (is_convex && terms.rest.is_empty() && terms.constant.low >= 0.0).then_some(Self::LogSumExp(terms))
            }
            _ => None,
        }
    }

    /// Where its tangents lie.
    pub fn side(&self) -> Side {
        match self {
            Self::Norm(_) | Self::SquaresOver(..) | Self::LogSumExp(_) => Side::Below,
            Self::GeometricMean(_) => Side::Above,
        }
    }

    /// Writes the slopes of a plane that holds on `ranges` and touches where the slots have the
    /// values `at`, and returns its offset. The atom's own slot is `slot`.
    pub fn tangent(&self, slot: Slot, at: &[f64], ranges: &[Interval], slopes: &mut Vec<(f64, Slot)>) -> Option<f64> {
        slopes.clear();
        let is_moderate = |value: f64| (1e-100..1e100).contains(&value);
        let offset = match self {
            // For any u with |u| <= 1, |a| >= u . a.
            Self::Norm(sum) => {
                // Rounding can leave the rest slightly negative, and sqrt(s - d) >= sqrt(s) - min(sqrt(d), d/sqrt(s - d)).
                let rest = sum.least_rest(ranges);
                let (constant, deficit) = (rest.max(0.0), (-rest).max(0.0));
                let loss = 1.01 * deficit.sqrt().min(deficit / ranges[slot].abs().low);
                let square =
                    sum.terms.iter().map(|&(factor, _, base)| factor * at[base].powi(2)).sum::<f64>() + constant;
                let scale = (1.0 - sum.rounding()) / Some(square.sqrt()).filter(|norm| is_moderate(*norm))?;
                slopes.extend(sum.terms.iter().map(|&(factor, _, base)| (factor * at[base] * scale, base)));
                (Interval::point(constant * scale) - Interval::point(loss)).low
            }
            // For any g and positive f and b, f a^2/b >= g a - g^2 b/(4 f). The rest is such a term with a = 1.
            Self::SquaresOver(sum, below) => {
                let (rest, divisor) = (sum.least_rest(ranges), Some(at[*below]).filter(|value| is_moderate(*value))?);
                slopes.extend(sum.terms.iter().map(|&(factor, _, base)| (2.0 * factor * at[base] / divisor, base)));
                let price = |slope: f64, factor: f64| Interval::point(slope).square() / (Interval::point(factor) * 4.0);
                let prices = slopes
                    .iter()
                    .zip(&sum.terms)
                    .fold(Interval::ZERO, |total, (slope, term)| total + price(slope.0, term.0));
                let (offset, own) = match 2.0 * rest / divisor {
                    slope if rest > 0.0 => (slope, price(slope, rest)),
                    _ => ((Interval::point(rest) / ranges[*below].abs()).low, Interval::ZERO),
                };
                slopes.push((-(prices + own).high, *below));
                offset
            }
            // For shares p that sum to one, log(sum(c exp(a))) >= sum(p (a + log(c/p))).
            Self::LogSumExp(sum) => {
                let factors = || sum.terms.iter().map(|term| term.0).chain([sum.constant.low]);
                let logarithms: Vec<_> = factors()
                    .zip(sum.terms.iter().map(|term| at[term.2]).chain([0.0]))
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
                slopes.extend(shares.iter().zip(&sum.terms).map(|(&share, term)| (share, term.2)));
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
            Self::GeometricMean(powers) => {
                let point = |base: Slot| Interval::point(at[base].max(1e-6 * ranges[base].high));
                powers.iter().all(|power| is_moderate(point(power.1).low)).then_some(())?;
                let value = powers.iter().fold(Interval::ONE, |product, &(exponent, base)| {
                    product * Function::Power(exponent).image(point(base))
                });
                slopes.extend(powers.iter().map(|&(exponent, base)| ((value * exponent / point(base)).high, base)));
                (value * powers.iter().fold(Interval::ONE, |left, power| left - Interval::point(power.0))).high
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
