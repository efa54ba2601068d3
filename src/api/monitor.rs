//! Following a job from another thread, and cancelling it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use crate::pareto::Event;
use crate::search::{Control, Gauge};

/// How often a callback hears of a search that is under way.
const INTERVAL: Duration = Duration::from_millis(100);

/// How far a job has come in its present phase.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, for people to read. It is empty before the first phase.
    pub phase: String,
    /// The rows to finish, or 0 in a phase that has none.
    pub rows: usize,
    /// The rows finished.
    pub finished: usize,
    /// The distinct points found.
    pub points: usize,
    /// The gap of the solve in hand, as the tolerance measures it.
    pub gap: Option<f64>,
    /// In a search for the whole front, the resolution reached.
    pub resolution: Option<f64>,
}

#[derive(Default)]
struct State {
    progress: Progress,
    /// The objectives of the points so far, in single precision so that rounding makes no new point.
    seen: FxHashSet<Vec<u32>>,
}

type Callback = dyn Fn(&Progress) + Send + Sync;

/// A handle on a running [`Job`](crate::Job). Its clones all follow the same work.
#[derive(Clone, Default)]
pub struct Monitor {
    pub(crate) cancelled: Arc<AtomicBool>,
    state: Arc<Mutex<State>>,
    gauge: Gauge,
    callback: Option<Arc<Callback>>,
}

impl Monitor {
    /// The same handle, which also calls `callback` at each phase and row, ten times a second between them, and at the
    /// end. Several threads call it, and the solver waits for it.
    #[must_use]
    pub fn on_progress(&self, callback: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { callback: Some(Arc::new(callback)), ..self.clone() }
    }

    /// Makes the job return soon, with what it has found and the status `Interrupted`. This lasts, so give the job a
    /// new monitor to run it again.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// How far the job has come.
    pub fn progress(&self) -> Progress {
        let (progress, reading) = (self.state().progress.clone(), self.gauge.read());
        match reading.points {
            Some(points) => Progress { points, resolution: reading.gap, ..progress },
            None => Progress { gap: reading.gap.or(progress.gap), ..progress },
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn control(&self, deadline: Option<Instant>) -> Control {
        Control { interrupted: self.cancelled.clone(), deadline, gauge: self.gauge.clone() }
    }

    pub(crate) fn hear(&self, event: &Event) {
        if let Event::Phase { .. } = event {
            self.gauge.clear();
        }
        self.state().hear(event);
        self.report();
    }

    fn report(&self) {
        if let Some(callback) = &self.callback {
            callback(&self.progress());
        }
    }

    /// Keeps the callback informed during `work`, since a search has no event to tell of its gap.
    pub(crate) fn following<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.callback.is_none() {
            return work();
        }
        let outcome = std::thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    self.report();
                }
            });
            work()
        });
        self.report();
        outcome
    }
}

impl State {
    fn hear(&mut self, event: &Event) {
        let progress = &mut self.progress;
        match *event {
            Event::Phase { name, rows } => {
                *progress = Progress { phase: name.to_owned(), rows, ..Progress::default() };
                self.seen.clear();
            }
            Event::Finished(row) => {
                let single = |value: &f64| (*value as f32).to_bits();
                self.seen.extend(row.point.iter().map(|point| point.objectives.iter().map(single).collect()));
                progress.gap = row.gap().zip(row.value).map(|(gap, value)| gap / value.abs().max(1.0));
                (progress.finished, progress.points) = (progress.finished + 1, self.seen.len());
            }
            Event::Planned(_) => {}
        }
    }
}
