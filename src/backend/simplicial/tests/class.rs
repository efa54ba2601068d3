//! Random problems of the paper's class, with the paper's bounds worked out apart from the backend.

use std::rc::Rc;

use super::*;

type Evaluator = Rc<dyn Fn(&[f64]) -> f64>;

/// A function of `x >= 0` with `sum(x) <= 2`, as a scenario writes it and as a test evaluates it.
#[derive(Clone)]
pub(super) struct Formula {
    text: String,
    value: Evaluator,
}

impl Formula {
    fn new(text: String, value: impl Fn(&[f64]) -> f64 + 'static) -> Self {
        Self { text: format!("({text})"), value: Rc::new(value) }
    }

    /// `#` stands for this formula in the pattern.
    fn map(self, pattern: &str, outer: impl Fn(f64) -> f64 + 'static) -> Self {
        Self::new(pattern.replace('#', &self.text), move |x| outer((self.value)(x)))
    }

    /// `@` stands for the other.
    fn join(self, other: Self, pattern: &str, outer: fn(f64, f64) -> f64) -> Self {
        let text = pattern.replace('#', &self.text).replace('@', &other.text);
        Self::new(text, move |x| outer((self.value)(x), (other.value)(x)))
    }

    fn plus(self, other: Self) -> Self {
        self.join(other, "# + @", |a, b| a + b)
    }

    fn taken_from(self, constant: f64) -> Self {
        self.map(&format!("{constant} - #"), move |a| constant - a)
    }

    fn squared(self) -> Self {
        self.map("#^2", |a| a * a)
    }

    fn variable(index: usize) -> Self {
        Self::new(format!("x[{}]", index + 1), move |x| x[index])
    }

    /// Its values lie between `constant` and one more.
    fn affine(random: &mut Rng, size: usize, constant: f64) -> Self {
        let term = |index: usize| {
            let slope = 0.05 + 0.45 * random.f64();
            Self::variable(index).map(&format!("{slope}*#"), move |x| slope * x)
        };
        (0..size).map(term).fold(Self::new(constant.to_string(), move |_| constant), Self::plus)
    }

    /// A sum of squares of single variables.
    pub fn bowl(random: &mut Rng, size: usize) -> Self {
        let square = |index: usize| {
            let (factor, centre) = (0.2 + random.f64(), 2.0 * random.f64());
            Self::variable(index).map(&format!("{factor}*(# - {centre})^2"), move |x| factor * (x - centre).powi(2))
        };
        (0..size).map(square).reduce(Self::plus).unwrap()
    }

    /// Convex, and between 0 and 20.
    fn convex(random: &mut Rng, size: usize) -> Self {
        let [a, b] = [-0.5, -0.2].map(|constant| Self::affine(random, size, constant));
        let positive = Self::affine(random, size, 0.3);
        let (x, y) = (Self::variable(0), Self::variable(1));
        match random.u8(0..10) {
            0 => Self::bowl(random, size),
            1 => Self::bowl(random, size).map("sqrt(#)", f64::sqrt),
            2 => a
                .squared()
                .plus(b.map("max(#, 0)", |b| b.max(0.0)).squared())
                .map("sqrt(# + 0.1)", |s| (s + 0.1).sqrt()),
            3 => x.join(y, "log(exp(#) + 2*exp(@))", |a, b| (a.exp() + 2.0 * b.exp()).ln()),
            4 => a.squared().join(b, "log(1 + exp(#) + exp(@))", |a, b| (1.0 + a.exp() + b.exp()).ln()),
            5 => a.squared().plus(b.squared()).join(positive, "#/@", |a, b| a / b),
            6 => x.join(y, "2*#^2 - 2*#*@ + @^2", |x, y| 2.0 * x * x - 2.0 * x * y + y * y),
            7 => a.squared().join(b, "max(#, @)", f64::max).map("#^1.5", |a| a.powf(1.5)),
            8 => positive.map("1/sqrt(#)", |a| 1.0 / a.sqrt()),
            _ => a.map("exp(#)", f64::exp).plus(b.map("abs(#)", f64::abs)),
        }
    }

    /// Concave, and not negative.
    fn concave(random: &mut Rng, size: usize) -> Self {
        let [a, b] = [0.0, 0.2].map(|constant| Self::affine(random, size, constant));
        let (x, y) = (Self::variable(0), Self::variable(1));
        match random.u8(0..9) {
            0 => x.join(y, "sqrt(3*#*@)", |x, y| (3.0 * x * y).sqrt()),
            1 => x.join(b, "#^0.2*@^0.8", |x, b| x.powf(0.2) * b.powf(0.8)),
            2 => a
                .join(b, "#*@", |a, b| a * b)
                .join(y, "(#*@)^(1/3)", |ab, y| (ab * y).powf(1.0 / 3.0))
                .map("1 + #", |a| 1.0 + a),
            3 => a.map("1 + sqrt(#)", |a| 1.0 + a.sqrt()),
            4 => x.join(b, "log(1 + min(#, @))", |x, b| x.min(b).ln_1p()),
            5 => Self::new("3".to_owned(), |_| 3.0),
            6 => b,
            _ => Self::convex(random, size).taken_from(20.0),
        }
    }
}

/// A sum of ratios on the simplex with edges of 2, where the concave `hole` is at most zero.
pub(super) struct Case {
    ratios: Vec<[Formula; 2]>,
    hole: Formula,
    pub text: String,
}

impl Case {
    /// Every kind of numerator, denominator and constraint.
    pub fn random(random: &mut Rng) -> Self {
        let size = random.usize(2..=4);
        let ratio = |_| [Formula::concave(random, size), Formula::convex(random, size).map("0.5 + #", |a| 0.5 + a)];
        let ratios = (0..2).map(ratio).collect();
        let wall = Formula::convex(random, size);
        let level = (wall.value)(&vec![0.4; size]);
        Self::new(size, ratios, wall.taken_from(level))
    }

    /// Quadratic ratios, with no hole.
    pub fn smooth(random: &mut Rng) -> Self {
        let size = random.usize(2..=4);
        let ratio =
            |_| [Formula::bowl(random, size).taken_from(20.0), Formula::bowl(random, size).map("1 + #", |a| 1.0 + a)];
        let ratios = (0..3).map(ratio).collect();
        Self::new(size, ratios, Formula::bowl(random, size).taken_from(-1.0))
    }

    fn new(size: usize, ratios: Vec<[Formula; 2]>, hole: Formula) -> Self {
        let terms: Vec<_> = ratios.iter().map(|[above, below]| format!("{}/{}", above.text, below.text)).collect();
        let text = format!(
            "variables.x = {{ size = {size}, min = 0 }}
             objectives.f.minimize = '{}'
             constraints = {{ budget = 'sum(x[i] for i in 1..{size}) <= 2', hole = '{} <= 0' }}",
            terms.join(" + "),
            hole.text
        );
        Self { ratios, hole, text }
    }

    /// The objective, which is infinite in the hole.
    pub fn value(&self, point: &[f64]) -> f64 {
        let sum = self.ratios.iter().map(|[above, below]| (above.value)(point) / (below.value)(point)).sum();
        if (self.hole.value)(point) > 0.0 { f64::INFINITY } else { sum }
    }

    fn betas(&self, vertices: &[Vec<f64>]) -> impl Iterator<Item = f64> {
        self.ratios.iter().map(|[above, below]| {
            vertices.iter().map(|vertex| (above.value)(vertex) / (below.value)(vertex)).fold(f64::INFINITY, f64::min)
        })
    }

    /// Theorem 2's program separates: each ratio takes its least value at a vertex, if any weights are feasible.
    pub fn printed_bound(&self, vertices: &[Vec<f64>]) -> f64 {
        if self.strengthened_bound(vertices).is_finite() { self.betas(vertices).sum() } else { f64::INFINITY }
    }

    /// The program over the weights, with `beta + (N - beta D)/U` for each ratio. It has one row, so
    /// its optimum lies at a vertex or on an edge.
    pub fn strengthened_bound(&self, vertices: &[Vec<f64>]) -> f64 {
        let mut costs = vec![0.0; vertices.len()];
        for ([above, below], beta) in self.ratios.iter().zip(self.betas(vertices)) {
            let largest = vertices.iter().map(|vertex| (below.value)(vertex)).fold(0.0, f64::max);
            for (cost, vertex) in costs.iter_mut().zip(vertices) {
                *cost += beta + ((above.value)(vertex) - beta * (below.value)(vertex)) / largest;
            }
        }
        // The row is eased by more than the backend's allowance for rounding.
        let corners: Vec<_> =
            costs.into_iter().zip(vertices.iter().map(|vertex| (self.hole.value)(vertex) - 1e-7)).collect();
        let on_edge = |(cost, row): (f64, f64), &(other_cost, other_row): &(f64, f64)| {
            if other_row > 0.0 { cost + (other_cost - cost) * row / (row - other_row) } else { cost }
        };
        let feasible = corners.iter().filter(|corner| corner.1 <= 0.0);
        let crossings = feasible.flat_map(|&inside| corners.iter().map(move |other| on_edge(inside, other)));
        crossings.fold(f64::INFINITY, f64::min)
    }
}
