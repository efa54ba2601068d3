//! A progress bar on standard error, which appears only on a terminal and only for long work.
//!
//! The line is never filled to the edge. A full one wraps when the terminal echoes `^C`, and then stays behind.

use std::time::{Duration, Instant};

use console::{Term, style, truncate_str};

use super::supervisor::Supervisor;
use super::terminal::grouped;
use crate::Monitor;
use crate::report::number::percent;
use crate::words::counted;

const DELAY: Duration = Duration::from_millis(300);
const CELLS: usize = 15;
const SPINNER: [char; 10] = ['⠋', '⠙', '⠹', '⠸', '⠼', '⠴', '⠦', '⠧', '⠇', '⠏'];

/// `activity` stands in for the phase until there is one.
fn line(activity: &str, progress: &crate::Progress, elapsed: Duration) -> String {
    let phase = if progress.phase.is_empty() { activity } else { &progress.phase };
    let mut line = format!("{} {phase}", SPINNER[(elapsed.as_millis() / 100) as usize % SPINNER.len()]);
    let finished = progress.finished.min(progress.rows);
    if let Some(filled) = (CELLS * finished).checked_div(progress.rows) {
        let (done, rest) = (style("━".repeat(filled)).for_stderr().cyan(), "─".repeat(CELLS - filled));
        line += &format!("  {done}{rest} {}/{}", grouped(finished as u64), grouped(progress.rows as u64));
    }
    let news = [
        (progress.points > 0).then(|| counted(progress.points, "point")),
        progress.resolution.map(|resolution| format!("resolution {}", percent(resolution))),
        progress.gap.map(|gap| format!("gap {gap:.1e}")),
        Some(format!("{} s", elapsed.as_secs())),
    ];
    news.into_iter().flatten().fold(line, |line, part| line + "  " + &part)
}

pub(super) struct Progress {
    activity: &'static str,
    label: String,
    monitor: Monitor,
    wanted: bool,
    started: Instant,
    shown: String,
}

impl Progress {
    pub fn new(activity: &'static str, monitor: Monitor, supervisor: &Supervisor) -> Self {
        let wanted = !supervisor.quiet && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb");
        Self {
            activity,
            label: supervisor.label.clone(),
            monitor,
            wanted,
            started: Instant::now(),
            shown: String::new(),
        }
    }

    pub fn draw(&mut self) {
        if !self.wanted || self.started.elapsed() < DELAY {
            return;
        }
        let terminal = Term::stderr();
        let Some((_, columns)) = terminal.size_checked() else { return };
        let line = line(self.activity, &self.monitor.progress(), self.started.elapsed());
        let line = if self.label.is_empty() { line } else { format!("{}  {line}", self.label) };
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
        let line = |rows, finished| {
            line("nbi", &crate::Progress { rows, finished, ..Default::default() }, Duration::from_secs(2))
        };
        assert_eq!(
            console::strip_ansi_codes(&line(3000, 1000)),
            format!("⠋ nbi  {}{} 1,000/3,000  2 s", "━".repeat(5), "─".repeat(10))
        );
        assert!(line(2, 5).contains("2/2"));
        assert_eq!(line(0, 5), "⠋ nbi  2 s");
    }

    #[test]
    fn the_line_says_what_has_been_reached() {
        let line = |progress| line("front", &progress, Duration::ZERO);
        let front = crate::Progress { points: 40, resolution: Some(0.0251), ..Default::default() };
        assert_eq!(line(front), "⠋ front  40 points  resolution 2.6%  0 s");
        assert_eq!(line(crate::Progress { gap: Some(0.0012), ..Default::default() }), "⠋ front  gap 1.2e-3  0 s");
    }
}
