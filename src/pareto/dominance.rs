//! Which points are distinct, and which of those no other beats.

use super::tree::Tree;
use super::{ObjectiveSummary, Point};

/// Points closer than this share of every objective's range are one point.
pub(super) const SAME_OBJECTIVES: f64 = 1e-7;
/// So are points this close in every variable, where the range is itself no more than noise.
const SAME_VARIABLES: f64 = 1e-7;

/// The direction along which points are sorted falls by the exponential of this from one objective to the next.
const DECAY: f64 = 0.7;

/// Whether `a` is no worse than `b` in every objective, both in minimized form.
pub(super) fn covers(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

/// The least and the greatest value of each coordinate.
pub(super) fn extent<'a>(points: impl IntoIterator<Item = &'a [f64]>, length: usize) -> (Vec<f64>, Vec<f64>) {
    let (mut low, mut high) = (vec![f64::INFINITY; length], vec![f64::NEG_INFINITY; length]);
    for point in points {
        for (index, &value) in point.iter().enumerate() {
            low[index] = low[index].min(value);
            high[index] = high[index].max(value);
        }
    }
    (low, high)
}

/// The width of each coordinate's extent.
pub(super) fn ranges<'a>(points: impl IntoIterator<Item = &'a [f64]>, length: usize) -> Vec<f64> {
    let (low, high) = extent(points, length);
    high.iter().zip(low).map(|(high, low)| high - low).collect()
}

/// For each vector, whether no other dominates it.
fn nondominated(vectors: &[&[f64]]) -> Vec<bool> {
    let tree = Tree::new(vectors.iter().copied());
    let beaten = |own: &[f64]| tree.least(1.0, &|other| f64::from(!covers(other, own) || other == own)) < 1.0;
    vectors.iter().map(|own| !beaten(own)).collect()
}

pub(super) fn keep_nondominated<T>(items: &mut Vec<T>, vector: impl Fn(&T) -> &Vec<f64>) {
    let mut flags = nondominated(&items.iter().map(|item| &vector(item)[..]).collect::<Vec<_>>()).into_iter();
    items.retain(|_| flags.next() == Some(true));
}

pub(crate) fn minimized(point: &Point, objectives: &[ObjectiveSummary]) -> Vec<f64> {
    point.objectives.iter().zip(objectives).map(|(value, objective)| value * objective.sense.sign()).collect()
}

/// The distinct nondominated points sorted by objectives, and for each given point whether it is
/// one of them or a duplicate of one.
pub(super) fn filter(points: &[&Point], objectives: &[ObjectiveSummary]) -> (Vec<Point>, Vec<bool>) {
    let vectors: Vec<Vec<f64>> = points.iter().map(|point| minimized(point, objectives)).collect();
    let leaders = leaders(points, &vectors, objectives);
    let distinct: Vec<usize> = (0..points.len()).filter(|&index| leaders[index] == index).collect();
    let survives = nondominated(&distinct.iter().map(|&index| &vectors[index][..]).collect::<Vec<_>>());
    let mut efficient = vec![false; points.len()];
    let mut front = Vec::new();
    for (&index, _) in distinct.iter().zip(survives).filter(|(_, survives)| *survives) {
        efficient[index] = true;
        front.push(points[index].clone());
    }
    sort(&mut front);
    (front, leaders.iter().map(|&leader| efficient[leader]).collect())
}

pub(super) fn sort(front: &mut [Point]) {
    front.sort_by(|a, b| a.objectives.partial_cmp(&b.objectives).unwrap_or(std::cmp::Ordering::Equal));
}

/// For each point, the one that stands for it and its duplicates.
fn leaders(points: &[&Point], vectors: &[Vec<f64>], objectives: &[ObjectiveSummary]) -> Vec<usize> {
    let (low, high) = extent(vectors.iter().map(Vec::as_slice), objectives.len());
    let span = |index: usize| objectives[index].scale.unwrap_or(high[index] - low[index]).max(f64::MIN_POSITIVE);
    let spans: Vec<f64> = (0..objectives.len()).map(span).collect();
    // Duplicates lie together along any direction. An irrational one keeps a lattice's points apart,
    // and a positive one puts a dominating point first.
    let direction: Vec<f64> = (0..spans.len()).map(|index| (DECAY * index as f64).exp().recip()).collect();
    let along = |vector: &Vec<f64>| (0..spans.len()).map(|j| direction[j] * (vector[j] - low[j]) / spans[j]).sum();
    let places: Vec<f64> = vectors.iter().map(along).collect();
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| places[a].total_cmp(&places[b]));

    let window = SAME_OBJECTIVES * direction.iter().sum::<f64>();
    let same_objectives = |a: usize, b: usize| {
        (0..spans.len()).all(|j| (vectors[a][j] - vectors[b][j]).abs() <= SAME_OBJECTIVES * spans[j])
    };
    let same_variables = |a: usize, b: usize| {
        let mut pairs = points[a].variables.iter().zip(&points[b].variables);
        pairs.all(|(a, b)| (a - b).abs() <= SAME_VARIABLES * a.abs().max(b.abs()))
    };
    let all_same = order.iter().all(|&index| same_variables(order[0], index));
    let mut leaders = vec![0; points.len()];
    let mut kept: Vec<usize> = Vec::new();
    for index in order {
        let mut near = kept.iter().rev().take_while(|&&other| all_same || places[index] - places[other] <= window);
        leaders[index] = near.find(|&&other| all_same || same_objectives(index, other)).copied().unwrap_or(index);
        if leaders[index] == index {
            kept.push(index);
        }
    }
    leaders
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Sense;

    #[test]
    fn the_tree_agrees_with_comparing_every_pair() {
        let mut random = fastrand::Rng::with_seed(1);
        for objectives in 1..=5 {
            let mut vector = |_| (0..objectives).map(|_| f64::from(random.u8(0..12))).collect::<Vec<_>>();
            let owned: Vec<_> = (0..300).map(&mut vector).collect();
            let vectors: Vec<&[f64]> = owned.iter().map(Vec::as_slice).collect();
            let unbeaten = |own: &&[f64]| !vectors.iter().any(|other| other != own && covers(other, own));
            assert_eq!(nondominated(&vectors), vectors.iter().map(unbeaten).collect::<Vec<_>>());
        }
    }

    #[test]
    fn duplicates_merge_and_share_their_flag() {
        let summary =
            |sense| ObjectiveSummary { name: "f".into(), sense, unit: None, ideal: None, nadir: None, scale: None };
        let points = [[3.0, 5.0], [1.0 + 1e-12, 2.0], [2.0, 1.0], [1.0, 2.0]]
            .map(|values| Point { objectives: values.to_vec(), variables: values.to_vec() });
        let (front, flags) = filter(&points.each_ref(), &[summary(Sense::Minimize), summary(Sense::Maximize)]);
        assert_eq!(front, [points[3].clone(), points[0].clone()]);
        assert_eq!(flags, [true, true, false, true]);
    }
}
