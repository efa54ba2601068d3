//! A progress bar on standard error, which appears only on a terminal and only for long work.
//!
//! The line is never filled to the edge. A full one wraps when the terminal echoes `^C`, and then stays behind.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use console::{Term, style, truncate_str};

use super::terminal::grouped;
use crate::pareto::Event;

const DELAY: Duration = Duration::from_millis(300);
const CELLS: usize = 30;
const SPINNER: [char; 10] = ['⠋', '⠙', '⠹', '⠸', '⠼', '⠴', '⠦', '⠧', '⠇', '⠏'];

#[derive(Default)]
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

impl State {
    fn line(&self, elapsed: Duration) -> String {
        let mut line = format!("{} {}", SPINNER[(elapsed.as_millis() / 100) as usize % SPINNER.len()], self.phase);
        let finished = self.finished.min(self.rows);
        if let Some(filled) = (CELLS * finished).checked_div(self.rows) {
            let (done, rest) = (style("━".repeat(filled)).for_stderr().cyan(), "─".repeat(CELLS - filled));
            line += &format!("  {done}{rest} {}/{}", grouped(finished as u64), grouped(self.rows as u64));
        }
        format!("{line}  {} s", elapsed.as_secs())
    }
}

pub(super) struct Progress {
    pub counter: Counter,
    wanted: bool,
    started: Instant,
    shown: String,
}

impl Progress {
    pub fn new(phase: &str, quiet: bool) -> Self {
        let counter = Counter::default();
        counter.hear(&Event::Phase { name: phase, rows: 0 });
        let wanted = !quiet && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb");
        Self { counter, wanted, started: Instant::now(), shown: String::new() }
    }

    pub fn draw(&mut self) {
        if !self.wanted || self.started.elapsed() < DELAY {
            return;
        }
        let terminal = Term::stderr();
        let Some((_, columns)) = terminal.size_checked() else { return };
        let line = self.counter.0.lock().unwrap_or_else(PoisonError::into_inner).line(self.started.elapsed());
        if line != self.shown {
            let fitted = truncate_str(&line, usize::from(columns).saturating_sub(4), "");
            terminal.clear_line().and_then(|()| terminal.write_str(&fitted)).ok();
            self.shown = line;
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if !self.shown.is_empty() {
            Term::stderr().clear_line().ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bar_fills_with_the_rows_and_is_absent_without_them() {
        let line = |rows, finished| State { phase: "nbi".into(), rows, finished }.line(Duration::from_secs(2));
        assert_eq!(
            console::strip_ansi_codes(&line(3000, 1000)),
            format!("⠋ nbi  {}{} 1,000/3,000  2 s", "━".repeat(10), "─".repeat(20))
        );
        assert!(line(2, 5).contains("2/2"));
        assert_eq!(line(0, 5), "⠋ nbi  2 s");
    }
}
