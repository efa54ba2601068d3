//! How far a quantity moves from its value at a centre, for a step `d` with `|d| <= 1`: by
//! `gradient . d`, give or take `radius . |d| + noise`.

use crate::numeric::{EPSILON, TINY};

/// Full blocks of this many entries let the compiler use vector instructions without a remainder loop.
const BLOCK: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Deviation<const N: usize> {
    pub gradient: [f64; N],
    pub radius: [f64; N],
    pub noise: f64,
    /// The sums of the absolute values of `gradient` and `radius`.
    pub length: f64,
    pub spread: f64,
}

impl<const N: usize> Default for Deviation<N> {
    fn default() -> Self {
        Self { gradient: [0.0; N], radius: [0.0; N], noise: 0.0, length: 0.0, spread: 0.0 }
    }
}

impl<const N: usize> Deviation<N> {
    /// At least the size of the deviation, and of everything that encloses it.
    pub fn most(&self) -> f64 {
        self.length + self.spread + self.noise
    }

    /// Adds a deviation times a factor that is within `uncertainty` of `factor`.
    ///
    /// `|(f + e)(g . d + r) - f g . d| <= (|f| + |e|) |r| + |e| |g| . |d|`, and the new gradient's entries
    /// together err by at most `EPSILON` times the length summed so far.
    #[inline]
    pub fn add(&mut self, factor: f64, uncertainty: f64, other: &Self, free: usize) {
        let size = factor.abs() + uncertainty;
        for block in (0..N).step_by(BLOCK).take(free.div_ceil(BLOCK)) {
            for index in block..block + BLOCK {
                self.gradient[index] += factor * other.gradient[index];
                self.radius[index] += size * other.radius[index] + uncertainty * other.gradient[index].abs();
            }
        }
        self.length += factor.abs() * other.length;
        self.noise += size * other.noise + EPSILON * self.length;
    }

    #[inline]
    pub fn finish(&mut self, defect: f64, free: usize) {
        self.noise += defect + TINY;
        self.length = self.gradient[..free].iter().map(|entry| entry.abs()).sum();
        self.spread = self.radius[..free].iter().sum();
    }
}
