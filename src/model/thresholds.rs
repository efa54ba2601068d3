//! Numbers that several rounding arguments share.

use std::ops::Range;

use crate::numeric::{EPSILON, GREATEST_FACTOR, LEAST_FACTOR};

/// An error bound is itself computed with rounding. This factor covers that, with much to spare.
pub(crate) const ROUNDING_MARGIN: f64 = 1.01;

/// Sizes whose products and quotients neither overflow nor underflow.
pub(crate) const MODERATE: Range<f64> = LEAST_FACTOR..GREATEST_FACTOR;

/// A number that cancellation has left less certain than this share of itself is not built upon.
pub(crate) const ROUGHEST: f64 = 1e-6;

/// Constraints are widened by this share of their terms' size, so that `0.1 + 0.2 <= 0.3` holds as meant.
pub(crate) const ROUNDING_OF_DATA: f64 = 8.0 * EPSILON;
