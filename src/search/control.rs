//! When a search must stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::{Gauge, Status};

/// The stop signals that every phase of a command shares.
#[derive(Clone, Debug, Default)]
pub(crate) struct Control {
    pub interrupted: Arc<AtomicBool>,
    pub deadline: Option<Instant>,
    pub gauge: Gauge,
}

impl Control {
    /// The same signals, with at most this much time from now.
    pub fn within(&self, time: Duration) -> Self {
        let end = Instant::now() + time;
        Self { deadline: Some(self.deadline.map_or(end, |deadline| deadline.min(end))), ..self.clone() }
    }

    /// Why work must stop now, if it must.
    pub fn stop(&self) -> Option<Status> {
        if self.interrupted.load(Ordering::Relaxed) {
            return Some(Status::Interrupted);
        }
        self.deadline.filter(|deadline| Instant::now() >= *deadline).map(|_| Status::TimeLimit)
    }
}

/// The accuracy and the limits of one solve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub tolerance: f64,
    pub node_limit: Option<u64>,
    /// Bytes that the open regions may take.
    pub memory_limit: usize,
}
