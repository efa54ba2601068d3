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
