//! How far a search has come, for whoever shows its progress. Nothing that is proven depends on it.

use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    /// The open goal's gap as the tolerance measures it, or the resolution that a whole front has reached.
    pub gap: Option<f64>,
    /// The points of a whole front.
    pub points: Option<usize>,
}

/// Its clones all show the same reading.
#[derive(Clone, Debug, Default)]
pub(crate) struct Gauge(Arc<Mutex<Reading>>);

impl Gauge {
    /// A search never waits for this. Of several that run at once, any may be the one shown.
    pub fn show(&self, gap: f64, points: Option<usize>) {
        if let Ok(mut reading) = self.0.try_lock() {
            *reading = Reading { gap: gap.is_finite().then_some(gap.max(0.0)), points };
        }
    }

    pub fn clear(&self) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Reading::default();
    }

    pub fn read(&self) -> Reading {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
