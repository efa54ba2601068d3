//! The optimal value as a function of the weights, enclosed from both sides. It is concave, so
//! points bound it from above and proven bounds interpolate to bound it from below.

use rustc_hash::FxHashMap;

use crate::numeric::dot;

/// With many objectives the vertices grow without measure. Any will do then, as no budget closes the gap.
const MOST_VERTICES: usize = 50_000;

/// A vertex must lie this share of a point's size above its plane to be cut off. Less may be rounding.
const LEAST_HEIGHT: f64 = 1e-12;

/// The simplex method ends at gains below this share of the prices, or after this many pivots in case it cycles.
const LEAST_GAIN: f64 = 1e-13;
const PIVOTS_PER_OBJECTIVE: usize = 50;

/// Weights sum to one, so a smaller pivot is rounding.
const LEAST_PIVOT: f64 = 1e-9;

/// A corner of the region under the upper envelope.
pub(super) struct Vertex {
    pub weights: Vec<f64>,
    pub value: f64,
    /// The faces that meet here, one for each objective. Faces below that count are the
    /// sides where a weight is zero, the next is the floor, and the rest are points.
    faces: Vec<usize>,
    /// At least the distance to the lower envelope, which only ever rises.
    pub gap: f64,
}

impl Vertex {
    /// For each edge, a key that its other end shares, and the face that the edge leaves.
    fn edges(&self) -> impl Iterator<Item = (u64, usize)> {
        let key = |face: usize| {
            let mixed = (face as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31)
        };
        let all = self.faces.iter().fold(0, |keys, &face| keys ^ key(face));
        self.faces.iter().map(move |&face| (all ^ key(face), face))
    }
}

/// The least weighted sum over the known points. Its vertices are the normals of the facets of
/// their convex hull, and the gap to any concave function is widest at one of them.
pub(super) struct Upper {
    pub vertices: Vec<Vertex>,
    next_face: usize,
}

impl Upper {
    /// `floor` lies below every weighted sum.
    pub fn new(point: &[f64], floor: f64) -> Self {
        let count = point.len();
        let vertex = |objective: usize, value: f64, face: usize, gap: f64| Vertex {
            weights: crate::pareto::weights::corner(count, objective),
            value,
            faces: (0..count).filter(|side| *side != objective).chain([face]).collect(),
            gap,
        };
        let pair = |j: usize| [vertex(j, floor, count, 0.0), vertex(j, point[j], count + 1, f64::INFINITY)];
        Self { vertices: (0..count).flat_map(pair).collect(), next_face: count + 2 }
    }

    /// Cuts off the vertices above the point's plane, with a new one on each edge that crosses it.
    pub fn add(&mut self, point: &[f64]) {
        let height = |vertex: &Vertex| vertex.value - dot(&vertex.weights, point);
        let noise = LEAST_HEIGHT * point.iter().fold(0.0, |size: f64, value| size.max(value.abs()));
        let cut: Vec<Vertex> = self.vertices.extract_if(.., |vertex| height(vertex) > noise).collect();
        let loose_ends: FxHashMap<u64, (&Vertex, usize)> =
            cut.iter().flat_map(|above| above.edges().map(move |(key, left)| (key, (above, left)))).collect();
        let mut added = Vec::new();
        for below in &self.vertices {
            for &(above, left) in below.edges().filter_map(|(key, _)| loose_ends.get(&key)) {
                let share = height(above) / (height(above) - height(below).min(0.0));
                let mix = |(a, b): (&f64, &f64)| a * (1.0 - share) + b * share;
                let weights: Vec<f64> = above.weights.iter().zip(&below.weights).map(mix).collect();
                let faces = above.faces.iter().copied().filter(|face| *face != left).chain([self.next_face]).collect();
                added.push(Vertex { value: dot(&weights, point), weights, faces, gap: f64::INFINITY });
            }
        }
        self.vertices.truncate(MOST_VERTICES);
        self.vertices.extend(added.into_iter().take(MOST_VERTICES));
        self.next_face += 1;
    }
}

/// Proven bounds at some weights. The first are at the corners, in the objectives' order.
pub(super) struct Lower {
    pub bounds: Vec<(Vec<f64>, f64)>,
}

impl Lower {
    /// The best mix of the bounds whose weights mix to `weights`, by the simplex method from the
    /// corners. Every step keeps a valid mix, so stopping early only gives a weaker bound.
    pub fn at(&self, weights: &[f64]) -> f64 {
        let count = weights.len();
        let mut inverse: Vec<Vec<f64>> = self.bounds[..count].iter().map(|(corner, _)| corner.clone()).collect();
        let mut prices: Vec<f64> = self.bounds[..count].iter().map(|(_, bound)| *bound).collect();
        let noise = LEAST_GAIN * prices.iter().fold(0.0, |size: f64, price| size.max(price.abs()));
        for _ in 0..PIVOTS_PER_OBJECTIVE * count {
            let gains = self.bounds.iter().map(|(column, bound)| (bound - dot(column, &prices), column));
            let Some((gain, column)) = gains.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > noise) else {
                break;
            };
            let steps: Vec<f64> = inverse.iter().map(|row| dot(row, column)).collect();
            let ratio = |row: &usize| dot(&inverse[*row], weights) / steps[*row];
            let rows = (0..count).filter(|row| steps[*row] > LEAST_PIVOT);
            let Some(leaving) = rows.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) else { break };
            let pivot: Vec<f64> = inverse[leaving].iter().map(|entry| entry / steps[leaving]).collect();
            for (row, step) in inverse.iter_mut().zip(steps) {
                row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= step * pivot);
            }
            prices.iter_mut().zip(&pivot).for_each(|(price, pivot)| *price += gain * pivot);
            inverse[leaving] = pivot;
        }
        dot(&prices, weights)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pareto::weights::corner;

    #[test]
    fn the_plane_through_three_points_gives_a_vertex() {
        let mut upper = Upper::new(&[2.0, 0.0, 0.0], -1.0);
        upper.add(&[0.0, 2.0, 0.0]);
        upper.add(&[0.0, 0.0, 1.0]);
        let top = upper.vertices.iter().max_by(|a, b| a.value.total_cmp(&b.value)).unwrap();
        assert_eq!((&top.weights[..], top.value), (&[0.25, 0.25, 0.5][..], 0.5));
    }

    #[test]
    fn bounds_interpolate_between_their_weights() {
        let mut bounds: Vec<_> = (0..3).map(|objective| (corner(3, objective), 0.0)).collect();
        bounds.extend([(vec![0.25, 0.25, 0.5], 1.0), (vec![0.5, 0.25, 0.25], 0.1)]);
        let lower = Lower { bounds };
        assert!((lower.at(&[0.625, 0.125, 0.25]) - 0.5).abs() < 1e-12);
        assert!(lower.at(&[0.5, 0.5, 0.0]).abs() < 1e-12);
    }
}
