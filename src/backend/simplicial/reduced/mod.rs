//! Simplices in the space of the few quantities that enter nonconvexly, such as the denominators.
//!
//! The variables stay inside the node's linear program, which is that of `box-mccormick`: it has the
//! paper's plane for each ratio, and tangents for all that is convex. The simplex adds its facets, and
//! the interpolants of concave functions of its axes.

mod bounder;
mod factor;
mod half_spaces;
mod nonconvexity;
mod plan;

use self::bounder::ReducedBounder;
pub(super) use self::plan::Reduced;
use crate::search::{Bounder, Method, Region};

impl Method for Reduced {
    fn root(&self) -> Region {
        let mut region = self.program.root();
        region.detail.extend(&self.first_detail);
        region
    }

    fn bounder(&self) -> Box<dyn Bounder + '_> {
        Box::new(ReducedBounder::new(self))
    }
}
