//! How tight the bound is on problems of the paper's class: concave non-negative numerators, convex
//! positive denominators and concave constraints.

use super::*;
use crate::search::Combination;

/// `constant + sum(curvature[i] * (x[i] - centre[i])^2)`
struct Quadratic {
    constant: f64,
    squares: Vec<(f64, f64)>,
}

impl Quadratic {
    fn random(random: &mut Rng, dimension: usize, constant: f64, sign: f64) -> Self {
        Self { constant, squares: (0..dimension).map(|_| (sign * (0.2 + random.f64()), 2.0 * random.f64())).collect() }
    }

    fn value(&self, point: &[f64]) -> f64 {
        self.squares
            .iter()
            .zip(point)
            .fold(self.constant, |sum, ((factor, centre), x)| sum + factor * (x - centre).powi(2))
    }

    fn text(&self) -> String {
        let square = |(index, (factor, centre)): (usize, _)| format!(" + ({factor})*(x[{}] - {centre})^2", index + 1);
        format!("({}{})", self.constant, self.squares.iter().copied().enumerate().map(square).collect::<String>())
    }
}

/// Three ratios on the simplex with edges of 2, outside a `hole` where that is positive.
struct Case {
    ratios: Vec<[Quadratic; 2]>,
    hole: Quadratic,
    problem: Problem,
}

impl Case {
    fn random(random: &mut Rng, hole_size: f64) -> Self {
        let size = random.usize(2..=4);
        let ratio =
            |_| [(20.0, -1.0), (1.0, 1.0)].map(|(constant, sign)| Quadratic::random(random, size, constant, sign));
        let ratios: Vec<_> = (0..3).map(ratio).collect();
        let terms: Vec<_> = ratios.iter().map(|[above, below]| format!("{}/{}", above.text(), below.text())).collect();
        let hole = Quadratic::random(random, size, hole_size, -1.0);
        let problem = parse(&format!(
            "variables.x = {{ size = {size}, min = 0 }}
             objectives.f.minimize = '{}'
             constraints = {{ budget = 'sum(x[i] for i in 1..{size}) <= 2', hole = '{} <= 0' }}",
            terms.join(" + "),
            hole.text()
        ));
        Self { ratios, hole, problem }
    }

    fn value(&self, point: &[f64]) -> f64 {
        self.ratios.iter().map(|[above, below]| above.value(point) / below.value(point)).sum()
    }

    /// Theorem 2's program separates: each ratio takes its least value at a vertex.
    fn printed_bound(&self, vertices: &[Vec<f64>]) -> f64 {
        let least = |[above, below]: &[Quadratic; 2]| {
            vertices.iter().map(|vertex| above.value(vertex) / below.value(vertex)).fold(f64::INFINITY, f64::min)
        };
        let deleted = vertices.iter().all(|vertex| self.hole.value(vertex) > 1e-9);
        if deleted { f64::INFINITY } else { self.ratios.iter().map(least).sum() }
    }
}

fn bound(method: &Simplicial, mut region: Region) -> f64 {
    method.bounder().bound(&mut region, &query(&weighted(&[1.0]), f64::INFINITY)).value
}

#[test]
fn the_bound_is_at_least_the_printed_one() {
    let mut random = Rng::with_seed(1);
    let (mut deleted, mut better) = (0, 0);
    for _ in 0..60 {
        let case = Case::random(&mut random, 0.6);
        let Some((_, method)) = prepare(&case.problem) else { continue };
        for halvings in 0..24 {
            let region = descend(&mut random, &method, halvings);
            let (printed, ours) = (case.printed_bound(&vertices(&method, &region)), bound(&method, region));
            assert!(ours >= printed - 1e-9, "{ours} is below {printed}");
            deleted += usize::from(printed.is_infinite());
            better += usize::from(ours.is_finite() && ours > printed + 1e-3);
        }
    }
    assert!(deleted > 50 && better > 300, "{deleted} deleted, {better} better");
}

#[test]
fn the_error_falls_fourfold_when_a_simplex_is_halved() {
    let mut random = Rng::with_seed(2);
    // The sum of the errors at each size, for our bound and for the printed one.
    let mut errors = [[0.0; 2]; 3];
    for _ in 0..100 {
        let case = Case::random(&mut random, -1.0);
        let (_, method) = prepare(&case.problem).unwrap();
        let corner: Vec<_> = method.axes.free.iter().map(|_| 0.4 * random.f64()).collect();
        for (errors, edge) in errors.iter_mut().zip([0.02, 0.01, 0.005]) {
            let detail = super::super::simplex::with_corner(corner.iter().copied(), vec![edge; corner.len()]);
            let region = Region { detail, ..method.root() };
            let vertices = vertices(&method, &region);
            // At least the minimum, so the errors are if anything overstated.
            let least = vertices.iter().map(|vertex| case.value(vertex)).fold(f64::INFINITY, f64::min);
            errors[0] += least - bound(&method, region);
            errors[1] += least - case.printed_bound(&vertices);
        }
    }
    for pair in errors.windows(2) {
        let [ours, printed] = [0, 1].map(|which| pair[0][which] / pair[1][which]);
        assert!((3.5..4.6).contains(&ours) && (1.8..2.2).contains(&printed), "{errors:?}");
    }
}

#[test]
fn the_multipliers_balance_the_pieces() {
    let problem = parse("variables.x = [0, 1]\nobjectives = { f = { minimize = '3*x' }, g = { minimize = '1 - x' } }");
    let (_, method) = prepare(&problem).unwrap();
    let pieces = [[1.0, 0.0], [0.0, 1.0]].map(|weights| Combination { weights: weights.to_vec(), offset: 0.0 });
    let goal = Goal { pieces: pieces.to_vec(), caps: Vec::new(), unit: 1.0 };
    let mut bounder = method.bounder();
    let value = bounder.bound(&mut method.root(), &query(&goal, f64::INFINITY)).value;
    let found = [&[value][..], bounder.trial_point(), bounder.piece_multipliers()].concat();
    assert!(found.iter().zip([0.75, 0.25, 0.25, 0.75]).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?}");
}
