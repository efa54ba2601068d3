//! For two objectives, the weights over which each point is proven optimal.
//!
//! The optimal value `V(w)` of a weighted sum is a least of linear functions, so it is concave. Between two solved
//! weights it therefore lies above the chord of their bounds: `V(w) >= chord(w)`. A point with the value `v(w)` is
//! proven wherever `v(w) - chord(w) <= tolerance * max(unit(w), |v(w)|)`. The unit is concave too, so its chord is
//! a safe stand-in, and each of the three cases of the `max` is linear in `w`.

/// A solved weight on the first objective.
#[derive(Clone, Copy)]
pub(super) struct Solved {
    pub weight: f64,
    pub bound: f64,
    /// The 1 of the tolerance there.
    pub unit: f64,
}

/// The point at this place is proven optimal for the first weights `from` one `to` another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stretch {
    pub point: usize,
    pub from: f64,
    pub to: f64,
}

fn value([first, second]: [f64; 2], weight: f64) -> f64 {
    weight * first + (1.0 - weight) * second
}

/// The weights at which each point has the least value of all, in rising order.
fn lower_envelope(points: &[[f64; 2]]) -> Vec<Stretch> {
    let slope = |place: usize| points[place][0] - points[place][1];
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| slope(b).total_cmp(&slope(a)).then(points[a][1].total_cmp(&points[b][1])));
    order.dedup_by_key(|place| slope(*place));
    let mut envelope: Vec<Stretch> = Vec::new();
    for point in order {
        let crossing = |last: &Stretch| (points[point][1] - points[last.point][1]) / (slope(last.point) - slope(point));
        while envelope.pop_if(|last| crossing(last) < last.from).is_some() {}
        let from = envelope.last().map_or(0.0, crossing);
        if from <= 1.0 {
            envelope.last_mut().into_iter().for_each(|last| last.to = from);
            envelope.push(Stretch { point, from, to: 1.0 });
        }
    }
    envelope
}

/// The proven stretches, in rising order. Where two points are both within the tolerance, the better one has the
/// weights. `points` are the objectives as the rows weigh them.
pub(super) fn proven(points: &[[f64; 2]], mut solved: Vec<Solved>, tolerance: f64) -> Vec<Stretch> {
    solved.sort_by(|a, b| a.weight.total_cmp(&b.weight));
    solved.dedup_by_key(|solved| solved.weight);
    let mut stretches: Vec<Stretch> = Vec::new();
    for best in lower_envelope(points) {
        let first = solved.partition_point(|solved| solved.weight < best.from).saturating_sub(1);
        for pair in solved[first..].windows(2).take_while(|pair| pair[0].weight <= best.to) {
            let mut parts = within_tolerance(points[best.point], [pair[0], pair[1]], tolerance);
            parts.sort_by(|a, b| a.0.total_cmp(&b.0));
            let clipped = parts.into_iter().map(|(from, to)| (from.max(best.from), to.min(best.to)));
            for (from, to) in clipped.filter(|(from, to)| from <= to) {
                match stretches.last_mut().filter(|last| last.point == best.point && from <= last.to) {
                    Some(last) => last.to = last.to.max(to),
                    None => stretches.push(Stretch { from, to, ..best }),
                }
            }
        }
    }
    stretches
}

/// The weights between two solved ones at which the point's gap is within one of the three cases of the tolerance.
fn within_tolerance(point: [f64; 2], ends: [Solved; 2], tolerance: f64) -> Vec<(f64, f64)> {
    let spare = |end: Solved| {
        let value = value(point, end.weight);
        [end.unit, value, -value].map(|size| tolerance * size - (value - end.bound))
    };
    let [from, to] = ends.map(|end| end.weight);
    let part = |(left, right): (f64, f64)| {
        let crossing = from + (to - from) * left / (left - right);
        match (left >= 0.0, right >= 0.0) {
            (true, true) => Some((from, to)),
            (true, false) => Some((from, crossing)),
            (false, true) => Some((crossing, to)),
            (false, false) => None,
        }
    };
    spare(ends[0]).into_iter().zip(spare(ends[1])).filter_map(part).collect()
}

/// A weight to solve in the widest stretch that nothing proves: where the best point changes, or else its middle.
/// What a solved weight leaves open, solving near it would leave too.
pub(super) fn open_weight(points: &[[f64; 2]], solved: &[Solved], tolerance: f64) -> Option<f64> {
    let stretches = proven(points, solved.to_vec(), tolerance);
    let holes = stretches.windows(2).map(|pair| (pair[0].to, pair[1].from));
    let is_fresh = |&(from, to): &(f64, f64)| from < to && !solved.iter().any(|at| (from..=to).contains(&at.weight));
    let (from, to) = holes.filter(is_fresh).max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)))?;
    let change = lower_envelope(points).into_iter().map(|best| best.from).find(|at| from < *at && *at < to);
    Some(change.unwrap_or(from.midpoint(to)))
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINTS: [[f64; 2]; 4] = [[0.0, 1.0], [0.25, 0.25], [0.6, 0.6], [1.0, 0.0]];

    fn solved(weights: &[f64]) -> Vec<Solved> {
        let optimum = |weight: f64| POINTS.iter().map(|&point| value(point, weight)).fold(f64::INFINITY, f64::min);
        weights.iter().map(|&weight| Solved { weight, bound: optimum(weight) - 1e-7, unit: 1.0 }).collect()
    }

    #[test]
    fn solving_at_each_change_proves_every_weight() {
        let expected = [(3, 0.0, 0.25), (1, 0.25, 0.75), (0, 0.75, 1.0)];
        let solved = solved(&[0.0, 1.0, 0.5, 0.25, 0.75]);
        assert_eq!(open_weight(&POINTS, &solved, 1e-6), None);
        assert_eq!(proven(&POINTS, solved, 1e-6), expected.map(|(point, from, to)| Stretch { point, from, to }));
    }

    #[test]
    fn a_point_that_is_only_the_best_one_known_gets_no_more_than_the_tolerance_allows() {
        let solved = solved(&[0.0, 1.0, 0.5, 0.25]);
        let stretches = proven(&POINTS, solved.clone(), 1e-6);
        assert!((0.5..0.50001).contains(&stretches[1].to) && stretches[2].from > 0.99999, "{stretches:?}");
        assert_eq!(open_weight(&POINTS, &solved, 1e-6), Some(0.75));
    }
}
