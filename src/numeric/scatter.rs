//! Numbers that look random, for work that must repeat exactly.

/// A number from 0 to 1 that depends only on its arguments.
pub(crate) fn scatter(index: usize, round: usize) -> f64 {
    let mixed = (1 + index as u64).wrapping_add((round as u64) << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    ((mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 40) as f64 / f64::from(1 << 24)
}
