//! How well a set of points covers a front. Points are in minimized form, on comparable scales.

use super::dominance::{covers, keep_nondominated};
use super::tree::Tree;

/// The exact volume that the points dominate, up to `reference` in every objective.
pub(super) fn hypervolume(points: &[Vec<f64>], reference: f64) -> f64 {
    let inside = points.iter().filter(|point| point.iter().all(|value| *value < reference));
    volume(inside.cloned().collect(), reference)
}

/// Sums what each point adds to those that are better in the last objective. That share is a slab
/// over a volume of one dimension less (the method of While, Bradstreet and Barone).
fn volume(mut points: Vec<Vec<f64>>, reference: f64) -> f64 {
    let Some(last) = points.first().map(|point| point.len() - 1) else { return 0.0 };
    points.sort_by(|a, b| a[last].total_cmp(&b[last]));
    let mut total = 0.0;
    if last <= 1 {
        let mut edge = reference;
        for point in &points {
            total += (edge - point[0]).max(0.0) * if last == 1 { reference - point[1] } else { 1.0 };
            edge = edge.min(point[0]);
        }
        return total;
    }
    let mut before: Vec<&[f64]> = Vec::new();
    for point in &points {
        let base = &point[..last];
        let mut shared: Vec<Vec<f64>> =
            before.iter().map(|other| other.iter().zip(base).map(|(a, b)| a.max(*b)).collect()).collect();
        if last > 2 {
            keep_nondominated(&mut shared, |point| point);
        }
        let own: f64 = base.iter().map(|value| reference - value).product();
        total += (reference - point[last]) * (own - volume(shared, reference));
        before.retain(|other| !covers(base, other));
        before.push(base);
    }
    total
}

/// For each reference point, the least cost of any point, given their differences.
fn nearest(points: &[Vec<f64>], reference: &[Vec<f64>], cost: fn(&[f64], &[f64]) -> f64) -> Option<Vec<f64>> {
    let tree = Tree::new(points.iter().map(Vec::as_slice));
    let least = |target: &Vec<f64>| tree.least(f64::INFINITY, &|point| cost(point, target));
    (!points.is_empty() && !reference.is_empty()).then(|| reference.iter().map(least).collect())
}

/// The mean distance from a reference point to the nearest point, counting only the objectives in
/// which that point is worse.
pub(super) fn igd_plus(points: &[Vec<f64>], reference: &[Vec<f64>]) -> Option<f64> {
    let squares = |point: &[f64], target: &[f64]| point.iter().zip(target).map(|(a, b)| (a - b).max(0.0).powi(2)).sum();
    Some(nearest(points, reference, squares)?.iter().map(|square| square.sqrt()).sum::<f64>() / reference.len() as f64)
}

/// The least shift of the points, in every objective, after which they dominate the reference.
pub(super) fn additive_epsilon(points: &[Vec<f64>], reference: &[Vec<f64>]) -> Option<f64> {
    nearest(points, reference, excess)?.into_iter().reduce(f64::max)
}

/// The most by which `point` is worse than `target` in any objective.
pub(super) fn excess(point: &[f64], target: &[f64]) -> f64 {
    point.iter().zip(target).map(|(a, b)| a - b).fold(f64::NEG_INFINITY, f64::max)
}

/// The longest distance between neighbours.
pub(super) fn largest_gap(points: &[Vec<f64>]) -> Option<f64> {
    neighbours(points).into_iter().map(|(_, _, distance)| distance).reduce(f64::max)
}

/// The edges of the shortest tree that joins nondominated points, with their lengths. With two
/// objectives it joins them in order.
pub(super) fn neighbours(points: &[Vec<f64>]) -> Vec<(usize, usize, f64)> {
    let edge =
        |a: usize, b: usize| (a, b, points[a].iter().zip(&points[b]).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt());
    if points.first().is_none_or(|point| point.len() <= 2) {
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by(|&a, &b| points[a][0].total_cmp(&points[b][0]));
        return order.windows(2).map(|pair| edge(pair[0], pair[1])).collect();
    }
    let mut outside: Vec<_> = (1..points.len()).map(|other| edge(0, other)).collect();
    let mut edges = Vec::new();
    while let Some(shortest) = (0..outside.len()).min_by(|&a, &b| outside[a].2.total_cmp(&outside[b].2)) {
        let joined = outside.swap_remove(shortest);
        edges.push(joined);
        for link in &mut outside {
            let other = edge(joined.1, link.1);
            if other.2 < link.2 {
                *link = other;
            }
        }
    }
    edges
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Lehmer generator MINSTD, which any language reproduces in a line.
    fn uniform(mut state: u64) -> impl FnMut() -> f64 {
        move || {
            state = state * 48271 % 2_147_483_647;
            state as f64 / 2_147_483_647.0
        }
    }

    fn on_sphere(count: usize, objectives: usize, seed: u64, mut radius: impl FnMut() -> f64) -> Vec<Vec<f64>> {
        let mut next = uniform(seed);
        let point = |_| {
            let direction: Vec<f64> = (0..objectives).map(|_| next()).collect();
            let factor = radius() / direction.iter().map(|value| value * value).sum::<f64>().sqrt();
            direction.iter().map(|value| value * factor).collect()
        };
        (0..count).map(point).collect()
    }

    #[test]
    fn the_indicators_agree_with_moocore() {
        // `hypervolume`, `igd_plus` and `epsilon_additive` of moocore 0.3.2 on the same points.
        let figures = [
            (2, [0.31694643287082475, 0.05546225877372506, 0.11473395458787572]),
            (3, [0.4517059416675831, 0.12734421289569425, 0.28598753812702116]),
            (4, [0.5354383673371781, 0.18631490143287294, 0.36197893406172366]),
            (5, [0.6005012124908838, 0.22099055968626158, 0.40946944550572306]),
        ];
        for (objectives, expected) in figures {
            let mut stretch = uniform(777);
            let points = on_sphere(40, objectives, 12345, || 1.0 + 0.3 * stretch());
            let reference = on_sphere(100, objectives, 6789, || 1.0);
            let against = [igd_plus, additive_epsilon].map(|indicator| indicator(&points, &reference).unwrap());
            for (found, expected) in [hypervolume(&points, 1.1), against[0], against[1]].into_iter().zip(expected) {
                assert!((found - expected).abs() < 1e-9, "{objectives} objectives: {found} for {expected}");
            }
        }
    }

    #[test]
    fn the_largest_gap_is_between_clusters() {
        let flat = [vec![0.0, 1.0], vec![0.4, 0.5], vec![0.1, 0.9], vec![0.5, 0.4]];
        assert!((largest_gap(&flat).unwrap() - 0.5).abs() < 1e-12);
        let solid = flat.map(|point| vec![0.0, point[1], point[0]]);
        assert!((largest_gap(&solid).unwrap() - 0.5).abs() < 1e-12);
        assert_eq!(largest_gap(&solid[..1]), None);
    }
}
