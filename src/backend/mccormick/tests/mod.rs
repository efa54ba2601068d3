//! Each part on a problem whose answer is known, and each relaxation against sampled points.

mod parts;
mod relaxations;
