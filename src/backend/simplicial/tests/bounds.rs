//! How tight the bound is on problems of the paper's class: concave non-negative numerators, convex
//! positive denominators and concave constraints.

use super::class::Case;
use super::*;
use crate::search::Combination;

fn bound(method: &Simplicial, mut region: Region) -> f64 {
    method.bounder().bound(&mut region, &query(&weighted(&[1.0]), f64::INFINITY)).value
}

/// Down random paths, on ranges that the cutoff and the earlier bounds have narrowed as a search would.
#[test]
fn the_bound_is_at_least_the_papers_and_its_strengthening() {
    let (mut random, goal) = (Rng::with_seed(1), weighted(&[1.0]));
    let (mut deleted, mut strengthened_more, mut better) = (0, 0, 0);
    for _ in 0..400 {
        let case = Case::random(&mut random);
        let problem = parse(&case.text);
        let Some((_, method)) = prepare(&problem).filter(|found| found.1.axes.dependent.is_empty()) else { continue };
        let (mut region, mut bounder) = (method.root(), method.bounder());
        let cutoff = if random.bool() { f64::INFINITY } else { case.value(&[0.4 + random.f64(), 0.3, 0.1, 0.1]) };
        for _ in 0..16 {
            let vertices = vertices(&method, &region);
            let (printed, strengthened) = (case.printed_bound(&vertices), case.strengthened_bound(&vertices));
            let ours = bounder.bound(&mut region, &query(&goal, cutoff)).value;
            // A root turns the rounding of a vanishing operand into its root.
            assert!(ours >= strengthened.max(printed).min(cutoff) - 1e-6, "{ours} < {strengthened} in\n{}", case.text);
            let sampled = (0..8).map(|_| case.value(&mix(&vertices, &random_weights(&mut random, vertices.len()))));
            assert!(ours.min(cutoff) <= sampled.fold(f64::INFINITY, f64::min) + 1e-7, "{ours} in\n{}", case.text);
            deleted += usize::from(printed.is_infinite());
            strengthened_more += usize::from(strengthened > printed + 1e-3);
            better += usize::from(ours.is_finite() && ours > strengthened + 1e-3);
            let Some(other) = halve(&method, &mut region).filter(|_| ours < cutoff) else { break };
            region = if random.bool() { region } else { other };
        }
    }
    assert!(deleted > 30 && strengthened_more > 1000 && better > 300, "{deleted}, {strengthened_more}, {better}");
}

#[test]
fn a_geometric_mean_over_log_sum_exp_is_proven_at_the_root() {
    let problem = parse(
        "variables = { x = { min = 1 }, y = { min = 1 } }
         objectives.f.minimize = 'sqrt(x*y)/log(exp(x) + exp(y))'
         constraints.c = 'x + y <= 5'",
    );
    let (_, method) = prepare(&problem).unwrap();
    let optimum = 2.0 / (4f64.exp() + 1f64.exp()).ln();
    assert!((optimum - 1e-9..=optimum).contains(&bound(&method, method.root())));
}

#[test]
fn the_error_falls_fourfold_when_a_simplex_is_halved() {
    let mut random = Rng::with_seed(2);
    // The sum of the errors at each size, for our bound and for the printed one.
    let mut errors = [[0.0; 2]; 3];
    for _ in 0..100 {
        let case = Case::smooth(&mut random);
        let problem = parse(&case.text);
        let (_, method) = prepare(&problem).unwrap();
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
