//! The loops in which the simplex method spends its time, written so that they become vector instructions.
//!
//! They are inlined into the steps of `pivots`, which are also compiled for AVX2. Rust never reorders or
//! fuses floating-point operations, so both versions give the same bits.

use crate::numeric::larger;

/// The numbers in a vector register. Lines are padded to a multiple.
pub(super) const LANES: usize = 4;

/// Adds a multiple of one padded line to another.
#[inline(always)]
pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (block, source) in target.as_chunks_mut::<LANES>().0.iter_mut().zip(source.as_chunks::<LANES>().0) {
        *block = std::array::from_fn(|lane| block[lane] + factor * source[lane]);
    }
}

/// Adds the square of each entry of a padded line.
#[inline(always)]
pub(super) fn add_squares(target: &mut [f64], source: &[f64]) {
    for (block, source) in target.as_chunks_mut::<LANES>().0.iter_mut().zip(source.as_chunks::<LANES>().0) {
        *block = std::array::from_fn(|lane| block[lane] + source[lane] * source[lane]);
    }
}

#[inline(always)]
pub(super) fn squared_length(line: &[f64]) -> f64 {
    let add =
        |sums: [f64; LANES], block: &[f64; LANES]| std::array::from_fn(|lane| sums[lane] + block[lane] * block[lane]);
    line.as_chunks::<LANES>().0.iter().fold([0.0; LANES], add).iter().sum()
}

/// The first place of the highest score, if that is above `least`.
#[inline(always)]
pub(super) fn highest(scores: &[f64], least: f64) -> Option<usize> {
    let (blocks, rest) = scores.as_chunks::<LANES>();
    let raise = |most: [f64; LANES], block: &[f64; LANES]| std::array::from_fn(|lane| larger(block[lane], most[lane]));
    let lanes = blocks.iter().fold([least; LANES], raise);
    let most = lanes.iter().chain(rest).fold(least, |most, &score| larger(score, most));
    if most > least { scores.iter().position(|&score| score == most) } else { None }
}

/// Writes the places at which `holds`, without a branch that the processor would have to guess.
#[inline(always)]
pub(super) fn places_where<'a>(values: &[f64], holds: impl Fn(f64) -> bool, places: &'a mut Vec<u32>) -> &'a [u32] {
    places.resize(places.len().max(values.len()), 0);
    let mut count = 0;
    for (place, &value) in values.iter().enumerate() {
        places[count] = place as u32;
        count += usize::from(holds(value));
    }
    &places[..count]
}
