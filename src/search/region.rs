//! What the search asks of a backend.

use std::sync::Arc;

use super::{Combination, Goal, WarmStart};
use crate::numeric::{Interval, LEAST_PRODUCT, NARROWEST};

/// Around zero, a range is split down to this share of its width at the root.
const NARROWEST_BESIDE_ROOT: f64 = 1e-60;

/// The bytes that a node takes beside its region's numbers.
const OVERHEAD: usize = 128;

/// A part of the search space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Region {
    /// A box, in the backend's own coordinates.
    pub ranges: Vec<Interval>,
    /// Whatever else the backend keeps, such as a simplex's vertices. Bounding must leave the set
    /// of points that it describes as it was, because the search joins regions by their boxes.
    pub detail: Vec<f64>,
    pub warm_start: Option<Arc<WarmStart>>,
}

/// A request for a bound.
pub(crate) struct Query<'a> {
    pub goal: &'a Goal,
    /// Points at which the goal exceeds this may be discarded. It is infinite with no incumbent.
    pub cutoff: f64,
    /// How far the cutoff is above what the goal will need: it was raised for other goals, or a better point is due.
    pub excess: f64,
    /// A point may also be discarded when it minimizes none of the goals that the region serves,
    /// as shown by monotonicity. Those are `goal` and every mix of it with these
    /// weighted sums. With `None`, no point is discarded on such grounds.
    pub served: Option<&'a [&'a Combination]>,
    /// The variables of the best point known, as a place for tangents.
    pub incumbent: Option<&'a [f64]>,
}

impl Query<'_> {
    /// Whether the region also serves other goals, and will be joined with what they keep of it.
    pub fn is_shared(&self) -> bool {
        self.served.is_some_and(|served| !served.is_empty())
    }
}

/// Where a backend would split a region.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Split {
    pub coordinate: usize,
    pub at: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    /// At most the goal's value at every feasible point that was kept. Infinite when none was,
    /// and minus infinity when nothing is known.
    pub value: f64,
    pub split: Split,
}

impl Bound {
    pub const EMPTY: Self = Self { value: f64::INFINITY, split: Split { coordinate: 0, at: 0.0 } };
}

/// A backend, set up for one problem.
pub(crate) trait Method: Send + Sync {
    /// A region that holds every feasible point.
    fn root(&self) -> Region;

    /// Working memory for one thread.
    fn bounder(&self) -> Box<dyn Bounder + '_>;
}

/// The work on one region. Results must not depend on earlier calls, or they would depend on the
/// number of threads.
pub(crate) trait Bounder: Send {
    /// Shrinks `region` as far as the query allows, and bounds the goal on what is left.
    fn bound(&mut self, region: &mut Region, query: &Query) -> Bound;

    /// Variables worth trying as an incumbent, after any bound but `Bound::EMPTY`.
    fn trial_point(&self) -> &[f64];

    /// The last bound's multiplier for each piece of the goal; they sum to about one. They are a
    /// hint for choosing the next goal, and prove nothing.
    fn piece_multipliers(&self) -> &[f64];

    /// A lower bound on each objective in the `region` that the last bound has kept. It may be left empty.
    fn objective_floor(&mut self, _region: &Region) -> Vec<f64> {
        Vec::new()
    }

    /// Turns `region` into one half and returns the other, or `None` if it is too small to split.
    /// The region may have grown since `split` was proposed.
    fn split(&mut self, region: &mut Region, split: Split) -> Option<Region>;
}

impl Region {
    /// Splits the box like `Bounder::split`, keeping clear of its ends. `first_width` is the
    /// coordinate's width at the root, below a tiny share of which nothing is split.
    pub fn bisect(&mut self, split: Split, first_width: f64, is_integer: bool) -> Option<Self> {
        let range = self.ranges[split.coordinate];
        let is_inside = range.low < split.at && split.at < range.high;
        let is_wide =
            range.width() > NARROWEST * range.magnitude() + NARROWEST_BESIDE_ROOT * first_width + LEAST_PRODUCT;
        (if range.is_bounded() { is_wide } else { is_inside }).then_some(())?;
        let at = if is_inside { split.at } else { range.middle() };
        let mut upper = self.clone();
        self.ranges[split.coordinate].high = if is_integer { at.floor() } else { at };
        upper.ranges[split.coordinate].low = if is_integer { at.floor() + 1.0 } else { at };
        Some(upper)
    }

    /// Grows to hold another part of the same region too.
    pub fn join(&mut self, other: &Self) {
        self.ranges.iter_mut().zip(&other.ranges).for_each(|(range, other)| *range = range.hull(*other));
        if let (Some(own), Some(other)) = (&mut self.warm_start, &other.warm_start) {
            Arc::make_mut(own).add_cuts_of(other);
        }
    }

    pub fn bytes(&self) -> usize {
        let inherited = self.warm_start.as_ref().map_or(0, |start| start.bytes() / Arc::strong_count(start));
        OVERHEAD + size_of_val(&self.ranges[..]) + size_of_val(&self.detail[..]) + inherited
    }
}
