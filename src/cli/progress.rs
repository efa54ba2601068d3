//! A progress bar on standard error, which appears only on a terminal and only for long work.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::pareto::Event;

const DELAY: Duration = Duration::from_millis(300);

#[derive(Clone, Default)]
struct State {
    phase: String,
    rows: usize,
    finished: usize,
}

/// What the solver's threads report to.
#[derive(Clone, Default)]
pub(super) struct Counter(Arc<Mutex<State>>);

impl Counter {
    pub fn hear(&self, event: &Event) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match *event {
            Event::Phase { name, rows } => *state = State { phase: name.to_owned(), rows, finished: 0 },
            Event::Finished(_) => state.finished += 1,
            Event::Planned(_) => {}
        }
    }
}

pub(super) struct Progress {
    pub counter: Counter,
    quiet: bool,
    started: Instant,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(phase: &str, quiet: bool) -> Self {
        let counter = Counter::default();
        counter.hear(&Event::Phase { name: phase, rows: 0 });
        Self { counter, quiet, started: Instant::now(), bar: None }
    }

    pub fn draw(&mut self) {
        if self.quiet || self.started.elapsed() < DELAY || !std::io::stderr().is_terminal() {
            return;
        }
        let state = self.counter.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let bar = self.bar.get_or_insert_with(|| ProgressBar::no_length().with_elapsed(DELAY));
        let template = match state.rows {
            0 => "{spinner} {msg}  {elapsed}",
            _ => "{spinner} {msg}  {bar:30.cyan/dim} {human_pos}/{human_len}  {elapsed}",
        };
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style.progress_chars("━╸─"));
        }
        bar.update(|shown| {
            shown.set_len(state.rows as u64);
            shown.set_pos(state.finished.min(state.rows) as u64);
        });
        bar.set_message(state.phase);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
