//! The loops in which the simplex method spends its time.
//!
//! Each is also compiled for AVX2 and picked when the program starts. Rust never reorders or fuses
//! floating-point operations, so both versions give the same bits.

use multiversion::multiversion;

/// Adds a multiple of the start of `source`. Rows are short, so blocks of four beat a general loop.
#[inline(always)]
pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    let (source_blocks, source_rest) = source[..target.len()].as_chunks::<4>();
    let (blocks, rest) = target.as_chunks_mut::<4>();
    for (block, source) in blocks.iter_mut().zip(source_blocks) {
        *block = std::array::from_fn(|lane| block[lane] + factor * source[lane]);
    }
    rest.iter_mut().zip(source_rest).for_each(|(target, source)| *target += factor * source);
}

/// Substitutes `pivot_line` for the variable at `place` in every line. `factors` gets that column.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn eliminate(tableau: &mut [f64], pivot_line: &[f64], place: usize, factors: &mut [f64]) {
    for (line, factor) in tableau.chunks_exact_mut(pivot_line.len()).zip(factors) {
        *factor = line[place];
        if *factor != 0.0 {
            add_multiple(line, *factor, pivot_line);
            line[place] = *factor * pivot_line[place];
        }
    }
}

/// Adds each column's squared length.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn add_column_lengths(tableau: &[f64], lengths: &mut [f64]) {
    for line in tableau.chunks_exact(lengths.len().max(1)) {
        lengths.iter_mut().zip(line).for_each(|(length, entry)| *length += entry * entry);
    }
}

#[inline]
pub(super) fn squared_length(entries: &[f64]) -> f64 {
    let (blocks, rest) = entries.as_chunks::<4>();
    let lanes =
        blocks.iter().fold([0.0; 4], |sums, block| std::array::from_fn(|lane| sums[lane] + block[lane] * block[lane]));
    lanes.iter().sum::<f64>() + rest.iter().map(|entry| entry * entry).sum::<f64>()
}
