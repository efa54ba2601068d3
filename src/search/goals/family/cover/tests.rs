//! Covers, tried on points of objective space: none that a goal wants is lost, and no bound is carried too far.

use std::sync::Arc;

use fastrand::Rng;

use super::{Family, Opening, Shape};
use crate::numeric::dot;
use crate::search::goals::{Claim, Layout};
use crate::search::{Candidate, Cap, Combination, Goal, Stagnation};

const GOALS: usize = 40;

type Pose = fn(&[f64], &[f64]) -> Goal;

/// Each way of posing a goal from a position and the objectives' scales.
const KINDS: [Pose; 4] = [
    |position, scales| Goal::weighted_sum(position.iter().zip(scales).map(|(w, s)| w / s).collect(), 0.3, 1.0),
    |position, scales| with_pieces((0..scales.len()).map(|j| augmented(j, position[j], 0.0, scales))),
    |position, scales| with_pieces((0..scales.len()).map(|j| augmented(j, 1.0, -position[j], scales))),
    |position, scales| {
        let cap = |objective: usize| Cap { objective, limit: position[objective] * scales[objective], slack: 0.0 };
        Goal { caps: (1..scales.len()).map(cap).collect(), ..with_pieces([augmented(0, 1.0, 0.0, scales)].into_iter()) }
    },
];

fn augmented(objective: usize, weight: f64, offset: f64, scales: &[f64]) -> Combination {
    let weights = scales.iter().enumerate().map(|(j, scale)| (1e-4 + f64::from(j == objective) * weight) / scale);
    Combination { weights: weights.collect(), offset }
}

fn with_pieces(pieces: impl Iterator<Item = Combination>) -> Goal {
    Goal { pieces: pieces.collect(), caps: Vec::new(), unit: 1.0 }
}

/// Shares that sum to one. They lie on a coarse lattice, so that zeros, ties and twins are common.
fn shares(random: &mut Rng, count: usize) -> Vec<f64> {
    let mut steps: Vec<_> = (0..count).map(|_| f64::from(random.u8(0..8))).collect();
    steps[random.usize(..count)] += 1.0;
    steps.iter().map(|step| step / steps.iter().sum::<f64>()).collect()
}

/// A family of one kind whose incumbents are the best of a few points, with a node's claim on some of its goals.
fn with_family(seed: u64, check: &mut impl FnMut(&Family, Vec<Opening>, &[f64], &mut Rng)) {
    let random = &mut Rng::with_seed(seed);
    let (count, pose) = (random.usize(2..=4), KINDS[random.usize(..KINDS.len())]);
    let scales: Vec<_> = (0..count).map(|_| 10f64.powi(random.i32(-3..=3))).collect();
    let mut positions: Vec<_> = (0..GOALS).map(|_| shares(random, count)).collect();
    positions.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let goals: Vec<_> = positions.iter().map(|position| pose(position, &scales)).collect();
    let (goals, floor) = (goals.iter().collect::<Vec<_>>(), vec![0.0; count]);
    let layout = Layout { positions: positions.iter().map(Vec::as_slice).collect(), floor: &floor, scales: &scales };
    let mut family = Family::new(&goals, &layout, 1e-6, 2);
    for _ in 0..random.usize(1..12) {
        let objectives = shares(random, count).iter().zip(&scales).map(|(share, s)| share.powf(1.3) * s).collect();
        let point = Arc::new(Candidate { variables: Vec::new(), objectives });
        (0..GOALS).for_each(|goal| _ = family.offer(goal, &point));
    }
    let first = random.usize(..GOALS - 2);
    let open = (first..random.usize(first + 2..=GOALS)).map(|goal| Opening { goal, bound: f64::NEG_INFINITY });
    check(&family, open.collect(), &scales, random);
}

#[test]
fn no_wanted_point_is_lost_and_no_bound_is_too_high() {
    let (mut wanted, mut closed) = ([0; 4], [0; 4]);
    for seed in 0..1500 {
        with_family(seed, &mut |family, open, scales, random| {
            let Ok(bounded) = family.cover(&Claim::new(open.clone(), f64::INFINITY)) else { return };
            let cover = &*bounded.cover;
            let kind = match cover.shape {
                Shape::Alone => 0,
                Shape::Leader => 1,
                Shape::Simplex(_) => 2,
                Shape::Plane => 3,
            };
            for _ in 0..100 {
                // A region of one point, which lies near an incumbent or anywhere above the floor.
                let near = family.best[open[random.usize(..open.len())].goal].as_ref().filter(|_| random.bool());
                let reach = if near.is_some() { 10f64.powi(random.i32(-8..0)) } else { 2.0 };
                let coordinate = |(j, scale): (usize, &f64)| {
                    (near.map_or(0.0, |near| near.objectives[j]) + reach * scale * (random.f64() - 0.4)).max(0.0)
                };
                let point: Vec<_> = scales.iter().enumerate().map(coordinate).collect();
                let values = cover.members.iter().map(|member| member.goal.value(&point));
                let bounds: Vec<_> =
                    values.zip(&cover.members).map(|(value, member)| value.min(member.cutoff)).collect();
                let is_kept = bounds.iter().zip(&cover.members).any(|(bound, member)| *bound < member.cutoff);
                let left = if is_kept {
                    family.carry_over(cover, &bounds, &point[..random.usize(..2)], &open)
                } else {
                    Vec::new()
                };
                for &Opening { goal, .. } in &open {
                    let (value, cutoff) = (family.goals[goal].value(&point), family.cutoffs[goal]);
                    let bound = left.iter().find(|opening| opening.goal == goal).map_or(cutoff, |left| left.bound);
                    let rounding = 1e-14 * (1.0 + dot(&family.goals[goal].pieces[0].weights, &point));
                    assert!(bound <= value + rounding, "seed {seed}: {bound} for {value} at {point:?}");
                    wanted[kind] += usize::from(value < cutoff);
                    closed[kind] += usize::from(is_kept && bound == cutoff);
                }
            }
        });
    }
    assert!(wanted[1..].iter().all(|&count| count > 100) && closed[2..].iter().all(|&count| count > 100));
}

#[test]
fn parting_keeps_every_goal_once_and_in_order() {
    for seed in 0..300 {
        with_family(seed, &mut |family, open, _, _| {
            let groups = family
                .cover(&Claim { stagnation: Stagnation::COMPLETE, ..Claim::new(open.clone(), 1.0) })
                .err()
                .unwrap();
            assert!(groups.len() > 1 && groups.iter().all(|group| group.is_sorted_by_key(|opening| opening.goal)));
            let mut goals: Vec<_> = groups.iter().flatten().map(|opening| opening.goal).collect();
            goals.sort_unstable();
            assert!(goals.into_iter().eq(open.iter().map(|opening| opening.goal)), "seed {seed}");
        });
    }
}
