//! The tableau's storage: lines that are padded with zeros to whole vector registers, and aligned to them.

use super::kernels::LANES;

#[derive(Clone, Debug, Default)]
pub(super) struct Tableau {
    buffer: Vec<f64>,
    /// Where the first line starts in the buffer.
    start: usize,
    lines: usize,
    stride: usize,
}

impl Tableau {
    /// Removes all lines. New ones have room for this many entries.
    pub fn clear(&mut self, width: usize) {
        (self.lines, self.stride) = (0, width.max(1).next_multiple_of(LANES));
    }

    /// The length of a line with its padding.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.lines * self.stride
    }

    #[inline(always)]
    pub fn entries(&self) -> &[f64] {
        &self.buffer[self.start..][..self.len()]
    }

    #[inline(always)]
    pub fn entries_mut(&mut self) -> &mut [f64] {
        let length = self.len();
        &mut self.buffer[self.start..][..length]
    }

    #[inline(always)]
    pub fn line(&self, line: usize) -> &[f64] {
        &self.buffer[self.start + line * self.stride..][..self.stride]
    }

    /// Adds a line of zeros, and returns the earlier lines and the new one.
    #[inline]
    pub fn push(&mut self) -> (&[f64], &mut [f64]) {
        let (used, needed) = (self.len(), self.len() + self.stride);
        if self.start + needed > self.buffer.len() {
            let mut buffer = vec![0.0; 2 * needed + LANES];
            let start = buffer.as_ptr().align_offset(size_of::<[f64; LANES]>()).min(LANES);
            buffer[start..][..used].copy_from_slice(self.entries());
            (self.buffer, self.start) = (buffer, start);
        }
        self.lines += 1;
        let (earlier, line) = self.entries_mut().split_at_mut(used);
        line.fill(0.0);
        (earlier, line)
    }
}
