//! Ends any command soon after a signal or its time limit.
//!
//! Slow work runs on a thread of its own while the main thread waits. The solver stops by itself
//! when told to. Work that does not, such as reading or drawing, is abandoned after a while, and
//! ends with the process. Only the main thread writes files, so none is left half written.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::{Failure, Outcome, terminal};
use crate::search::Control;
use crate::{Error, ErrorKind, Result};

const TICK: Duration = Duration::from_millis(40);

/// How long work is still waited for after the order to stop. A further signal ends the wait.
#[derive(Clone, Copy)]
pub(super) enum Patience {
    /// For work that has found nothing yet, such as reading. The rest of a second is for writing.
    Short,
    /// For the solver's results and their plots, which usually come at once and are worth being late for.
    Long,
}

impl Patience {
    fn duration(self) -> Duration {
        match self {
            Self::Short => Duration::from_millis(550),
            Self::Long => Duration::from_secs(5),
        }
    }
}

/// As much as the main thread has on Linux, since reading an expression recurses.
const STACK: usize = 8 << 20;

pub(super) struct Supervisor {
    pub control: Control,
    pub quiet: bool,
    /// Which of several runs is in hand, for the progress line.
    pub label: String,
    /// The most threads to draw with.
    pub threads: Option<usize>,
    pub started: Instant,
    /// Whether a signal has come since the last look.
    signalled: Arc<AtomicBool>,
    stop_noticed: Option<Instant>,
    /// Whether a signal came long after the order to stop, from someone who has waited enough.
    urged: bool,
    /// Once set, nothing is left to save and a signal ends the process at once.
    saved: Arc<AtomicBool>,
}

/// Work in progress on another thread.
pub(super) struct Task<T> {
    activity: &'static str,
    result: Receiver<Result<T>>,
}

impl<T: Send + 'static> Task<T> {
    pub fn start(activity: &'static str, work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<Self> {
        let (sender, result) = mpsc::sync_channel(1);
        let thread = std::thread::Builder::new().stack_size(STACK).spawn(move || drop(sender.send(work())));
        thread.map_err(|cause| Error::new(ErrorKind::System, format!("cannot start a thread: {cause}")))?;
        Ok(Self { activity, result })
    }
}

impl Supervisor {
    pub fn new(started: Instant, quiet: bool) -> Self {
        Self {
            control: Control::default(),
            quiet,
            label: String::new(),
            threads: None,
            started,
            signalled: Arc::default(),
            stop_noticed: None,
            urged: false,
            saved: Arc::default(),
        }
    }

    /// A hang-up is left alone, so that `nohup` keeps its meaning.
    pub fn catch_signals(&self) -> std::io::Result<()> {
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_conditional_shutdown(signal, super::INTERRUPTED.into(), self.saved.clone())?;
            signal_hook::flag::register(signal, self.control.interrupted.clone())?;
            signal_hook::flag::register(signal, self.signalled.clone())?;
        }
        // Past a limit on file size, a write then fails as on a full disk instead of killing the process.
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        Ok(())
    }

    /// Sets the time limit, which counts from the start of the process.
    pub fn limit(&mut self, seconds: Option<f64>) {
        self.control.deadline = crate::api::deadline(self.started, seconds);
    }

    /// Makes a job obey the signals, and count its time limit from the start of the process.
    pub fn adopt(&self, job: &mut crate::Job) {
        (job.started, job.monitor.cancelled) = (Some(self.started), self.control.interrupted.clone());
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Waits for a task, calling `tick` many times a second meanwhile.
    pub fn wait<T>(&mut self, task: Task<T>, patience: Patience, mut tick: impl FnMut()) -> Outcome<T> {
        let begun = Instant::now();
        loop {
            match task.result.recv_timeout(TICK) {
                Ok(result) => return Ok(result?),
                Err(RecvTimeoutError::Timeout) => tick(),
                Err(RecvTimeoutError::Disconnected) => {
                    let message = format!("a fault in ratiofront itself stopped it while {}", task.activity);
                    return Err(Error::new(ErrorKind::System, message).into());
                }
            }
            if let Some(status) = self.control.stop() {
                let now = Instant::now();
                let noticed =
                    *self.stop_noticed.get_or_insert(self.control.deadline.map_or(now, |deadline| deadline.min(now)));
                // Tools such as `timeout` send one signal twice.
                let is_late = now - noticed >= Patience::Short.duration();
                self.urged |= self.signalled.swap(false, Ordering::Relaxed) && is_late;
                if self.urged || now - noticed.max(begun) >= patience.duration() {
                    return Err(Failure::Stopped(status, task.activity));
                }
            }
        }
    }

    pub fn run<T: Send + 'static>(
        &mut self,
        activity: &'static str,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Outcome<T> {
        self.wait(Task::start(activity, work)?, Patience::Short, || {})
    }

    /// Prints the command's result. This comes last, because it may block on a pipe.
    pub fn print(&self, text: &str) -> Result<()> {
        self.saved.store(true, Ordering::SeqCst);
        terminal::print(text)
    }

    /// Prints an account of results that are in files, unless it is not wanted.
    pub fn summarize(&self, text: impl FnOnce() -> String) -> Result<()> {
        if self.quiet { Ok(()) } else { self.print(&text()) }
    }
}
