//! Weight vectors, and the rows of a sweep that fall to a shard.

use std::ops::Range;

use super::{Options, Shard};

/// The vectors that the options ask for, each summing to 1.
pub(super) fn chosen(options: &Options, objectives: usize) -> Vec<Vec<f64>> {
    if options.weight_vectors.is_empty() {
        lattice(objectives, options.weights)
    } else {
        options.weight_vectors.iter().map(|vector| summing_to_one(vector)).collect()
    }
}

pub(super) fn summing_to_one(vector: &[f64]) -> Vec<f64> {
    // Dividing by a power of two is exact, and keeps the sum of huge weights finite.
    let shrink = if vector.iter().sum::<f64>().is_finite() { 1.0 } else { 2f64.powi(-64) };
    let sum: f64 = vector.iter().map(|weight| weight * shrink).sum();
    // Weights such as 0.1, 0.2, 0.7 miss 1 by rounding alone, and should read back as typed.
    let sum = if (sum - 1.0).abs() <= 2.0 * f64::EPSILON { 1.0 } else { sum };
    vector.iter().map(|weight| weight * shrink / sum + 0.0).collect()
}

/// All the weight on one objective.
pub(super) fn corner(objectives: usize, objective: usize) -> Vec<f64> {
    (0..objectives).map(|index| f64::from(index == objective)).collect()
}

/// The steps from 0 to 1 in the largest lattice of at most `budget` vectors, and its size.
pub(super) fn lattice_shape(objectives: usize, budget: usize) -> (usize, usize) {
    let (mut steps, mut size) = (0, 1_usize);
    loop {
        let next = size.saturating_mul(steps + objectives) / (steps + 1);
        if objectives == 1 || next > budget {
            return (steps, size);
        }
        (steps, size) = (steps + 1, next);
    }
}

/// The largest even lattice of at most `budget` vectors, in lexicographic order. A budget too
/// small for the corners gives equal weights.
pub(super) fn lattice(objectives: usize, budget: usize) -> Vec<Vec<f64>> {
    let (steps, size) = lattice_shape(objectives, budget);
    if steps == 0 {
        return vec![vec![1.0 / objectives as f64; objectives]];
    }
    let mut counts = vec![0; objectives];
    counts[objectives - 1] = steps;
    let mut vectors = Vec::with_capacity(size);
    loop {
        vectors.push(counts.iter().map(|&count| count as f64 / steps as f64).collect());
        let Some(last) = (1..objectives).rfind(|&index| counts[index] > 0) else { return vectors };
        let rest = std::mem::take(&mut counts[last]) - 1;
        counts[last - 1] += 1;
        counts[objectives - 1] = rest;
    }
}

/// The places, from 0, of a shard's rows. They are neighbours, because neighbours share work.
pub(super) fn shard_rows(shard: Option<Shard>, rows: usize) -> Range<usize> {
    let Some(Shard { index, count }) = shard else { return 0..rows };
    let edge = |part: usize| (part as u128 * rows as u128).div_ceil(count as u128) as usize;
    edge(index - 1)..edge(index)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lattices_are_the_largest_within_the_budget() {
        for (objectives, budget, size) in [(1, 51, 1), (2, 1, 1), (2, 51, 51), (3, 2, 1), (3, 51, 45), (4, 56, 56)] {
            let vectors = lattice(objectives, budget);
            assert_eq!(vectors.len(), size);
            assert!(vectors.is_sorted_by(|a, b| a < b));
            assert!(vectors.iter().all(|vector| (vector.iter().sum::<f64>() - 1.0).abs() < 1e-15));
        }
        assert_eq!(lattice(2, 11)[3], [0.3, 0.7]);
    }

    #[test]
    fn given_vectors_are_scaled_without_overflow_or_noise() {
        assert_eq!(summing_to_one(&[1.0, 3.0]), [0.25, 0.75]);
        assert_eq!(summing_to_one(&[1e308, 1e308]), [0.5, 0.5]);
        assert_eq!(summing_to_one(&[0.7, 0.2, 0.1]), [0.7, 0.2, 0.1]);
    }

    #[test]
    fn shards_partition_the_rows() {
        for (rows, count) in [(51, 4), (3, 7), (10, 1)] {
            let parts = (1..=count).flat_map(|index| shard_rows(Some(Shard { index, count }), rows));
            assert!(parts.eq(0..rows));
        }
    }
}
