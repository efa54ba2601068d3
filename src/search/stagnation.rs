//! When work that is shared among goals or zones has stopped paying, so that they should part.

/// They part once the shared gap has kept this share for this many bounds, since the fault may be the sharing's alone.
const KEPT_SHARE: f64 = 0.9;
const MOST_IDLE_BOUNDS: u32 = 8;

/// They also part once a feasible point, which none of them wants, shows that this share of the gap will last.
const LASTING_SHARE: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stagnation {
    /// The gap when it last shrank by much, and how many bounds ago that was.
    milestone: f64,
    idle_bounds: u32,
}

impl Stagnation {
    pub const NONE: Self = Self { milestone: f64::INFINITY, idle_bounds: 0 };
    pub const COMPLETE: Self = Self { idle_bounds: MOST_IDLE_BOUNDS, ..Self::NONE };

    /// After a bound that left this `gap`, of which no bound can close the `lasting` part.
    pub fn after(self, gap: f64, lasting: f64) -> Self {
        if lasting > LASTING_SHARE * gap {
            Self::COMPLETE
        } else if gap < KEPT_SHARE * self.milestone {
            Self { milestone: gap, idle_bounds: 0 }
        } else {
            Self { idle_bounds: self.idle_bounds.saturating_add(1), ..self }
        }
    }

    pub fn must_part(self) -> bool {
        self.idle_bounds >= MOST_IDLE_BOUNDS
    }
}
