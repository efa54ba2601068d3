//! Random expressions of several classes.

use fastrand::Rng;

use super::expression::Expression;

const CALLS: [&str; 16] = [
    "sqrt", "exp", "log", "log2", "log10", "sin", "cos", "tan", "atan", "tanh", "abs", "sinh", "cosh", "asin", "acos",
    "step",
];
const OPERATORS: [&str; 13] = ["+", "+", "+", "-", "-", "*", "*", "*", "/", "/", "min", "max", "^"];
const EXPONENTS: [f64; 11] = [2.0, 2.0, 2.0, 3.0, 4.0, 0.5, 0.3, 1.5, -1.0, -2.0, -0.7];

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

pub fn number(random: &mut Rng) -> f64 {
    f64::from(random.i32(1..40)) / pick(random, &[10.0, 10.0, 8.0, -10.0])
}

pub fn positive(random: &mut Rng) -> f64 {
    number(random).abs()
}

/// The sum of each leaf times a drawn coefficient.
pub fn linear(random: &mut Rng, leaves: &[Expression], coefficient: fn(&mut Rng) -> f64) -> Expression {
    leaves.iter().map(|leaf| leaf * coefficient(random)).sum()
}

/// A sum of `rank` squares of linear forms: as such, or multiplied out.
pub fn semidefinite(random: &mut Rng, leaves: &[Expression], rank: usize) -> Expression {
    let rows: Vec<Vec<f64>> = (0..rank).map(|_| leaves.iter().map(|_| number(random)).collect()).collect();
    if random.bool() {
        let form = |row: &Vec<f64>| leaves.iter().zip(row).map(|(leaf, &factor)| leaf * factor).sum::<Expression>();
        return rows.iter().map(|row| form(row).power(2.0)).sum();
    }
    let entry =
        |i: usize, j: usize| rows.iter().map(|row| row[i] * row[j]).sum::<f64>() * if i == j { 1.0 } else { 2.0 };
    (0..leaves.len())
        .flat_map(|i| (0..=i).map(move |j| (i, j)))
        .map(|(i, j)| &leaves[i] * &leaves[j] * entry(i, j))
        .sum()
}

impl Expression {
    /// Any expression of the `leaves`.
    pub fn any(random: &mut Rng, leaves: &[Self], depth: u32) -> Self {
        let operand = |random: &mut Rng| Self::any(random, leaves, depth - 1);
        match random.u8(if depth == 0 { 0..3 } else { 2..16 }) {
            0 => Self::Number(number(random)),
            1 | 2 => leaves[random.usize(..leaves.len())].clone(),
            3..6 => Self::Call(pick(random, &CALLS), Box::new(operand(random))),
            6 | 7 => Self::Power(Box::new(operand(random)), pick(random, &EXPONENTS)),
            8 => Self::signomial(random, leaves, &[1.0, 1.0, 2.0], false),
            _ => Self::binary(pick(random, &OPERATORS), operand(random), operand(random)),
        }
    }

    fn signomial(random: &mut Rng, leaves: &[Self], exponents: &[f64], positive: bool) -> Self {
        let coefficient = |random: &mut Rng| Self::Number(if positive { number(random).abs() } else { number(random) });
        (0..random.u8(1..5)).fold(coefficient(random), |sum, _| {
            let term = (0..random.u8(1..3)).fold(coefficient(random), |term, _| {
                let leaf = leaves[random.usize(..leaves.len())].clone();
                Self::binary("*", term, Self::Power(Box::new(leaf), pick(random, exponents)))
            });
            Self::binary("+", sum, term)
        })
    }

    /// A sum of ratios of signomials, at times inside a function: the class of the papers.
    pub fn ratios(random: &mut Rng, leaves: &[Self], exponents: &[f64]) -> Self {
        let ratio = |random: &mut Rng| {
            let positive = random.bool();
            let above = Self::signomial(random, leaves, exponents, positive);
            let ratio = Self::binary("/", above, Self::signomial(random, leaves, exponents, true));
            if random.u8(0..5) == 0 {
                Self::Call(pick(random, &["sin", "cos", "exp", "log", "atan"]), Box::new(ratio))
            } else {
                ratio
            }
        };
        let (first, second) = (ratio(random), ratio(random));
        Self::binary(pick(random, &["+", "-"]), first, second)
    }

    /// A sum of functions of one leaf each.
    pub fn separable(random: &mut Rng, leaves: &[Self]) -> Self {
        leaves.chunks(1).fold(Self::Number(1.0), |sum, leaf| Self::binary("+", sum, Self::any(random, leaf, 2)))
    }

    /// A linear form over the root of a definite quadratic one, which is written as products.
    pub fn return_over_risk(random: &mut Rng, leaves: &[Self]) -> Self {
        let linear = |random: &mut Rng| {
            let terms = leaves.iter().map(|leaf| Self::binary("*", Self::Number(number(random)), leaf.clone()));
            terms.fold(Self::Number(0.0), |sum, term| Self::binary("+", sum, term))
        };
        let variance = (0..leaves.len()).fold(Self::Number(pick(random, &[0.0, 0.5])), |sum, _| {
            let factor = linear(random);
            Self::binary("+", sum, Self::binary("*", factor.clone(), Self::binary("+", factor, Self::Number(0.002))))
        });
        Self::binary("/", linear(random), Self::Call("sqrt", Box::new(Self::binary("+", variance, Self::Number(0.01)))))
    }

    /// A bounded ratio that does not change when all `leaves` are scaled, if those are never negative.
    pub fn scale_free(random: &mut Rng, leaves: &[Self], are_signed: bool) -> Self {
        let definite = |random: &mut Rng| {
            let rank = random.usize(0..3);
            semidefinite(random, leaves, rank)
                + leaves.iter().map(|leaf| leaf.clone().power(2.0) * positive(random)).sum::<Self>()
        };
        let (first, second) = (linear(random, leaves, number), linear(random, leaves, number));
        match random.u8(if are_signed { 0..3 } else { 0..7 }) {
            0 => first * second / definite(random),
            1 => first / definite(random).call("sqrt"),
            2 => first / leaves.iter().map(|leaf| leaf.clone().call("abs")).sum::<Self>(),
            3 => definite(random) / linear(random, leaves, positive).power(2.0),
            _ => first / linear(random, leaves, positive),
        }
    }

    /// A bounded ratio that is zero over zero on some surface, for positive `leaves` of about one.
    pub fn removable(random: &mut Rng, leaves: &[Self]) -> Self {
        let operand = |random: &mut Rng| match (random.u8(0..4), &leaves[random.usize(..leaves.len())]) {
            (0, _) => linear(random, leaves, positive) / leaves.len() as f64,
            (1, leaf) => leaf * positive(random) + 0.1,
            (_, leaf) => leaf.clone(),
        };
        let a = operand(random);
        let b = if random.bool() { operand(random) + 0.3 } else { Self::Number(pick(random, &[0.5, 1.0, 1.3, 2.1])) };
        let (t, rate, exponent) = (&a - &b, operand(random), pick(random, &[2.0, 3.0, 0.5, 1.4, -1.0, -0.7, 7.0]));
        let of = |name: &'static str, operand: &Self| operand.clone().call(name);
        match random.u8(0..10) {
            0 => t / (a / b).call("log"),
            1 => (of("log", &a) - of("log", &b)) / t,
            2 => {
                let (ratio, one) = (&a / b, Self::Number(1.0));
                let decay = ((&ratio - 1.0) * rate).call("exp");
                (&one - &decay) / (one - ratio * decay)
            }
            3 => (of(pick(random, &["cos", "cosh"]), &t) - 1.0) / t.power(2.0),
            4 => (of(pick(random, &["sin", "tanh", "atan", "sinh"]), &t) - &t) / t.power(3.0),
            5 => (of("exp", &t) - 1.0 - &t) / t.power(2.0),
            6 => (a.power(exponent) - b.power(exponent)) / t,
            7 => (Self::binary("^", rate, t.clone()) - 1.0) / t,
            _ => {
                let name = pick(random, &["exp", "sin", "cos", "tanh", "atan", "sinh", "cosh", "sqrt"]);
                (of(name, &a) - of(name, &b)) / t
            }
        }
    }
}
