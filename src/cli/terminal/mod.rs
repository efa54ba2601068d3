//! Text for the terminal: results on standard output, everything else on standard error.

pub(super) mod grid;
pub(super) mod point;
pub(super) mod prices;
pub(super) mod rows;
pub(super) mod study;
pub(super) mod summary;

pub(super) use crate::report::number::percent;
use std::io::{self, Write};
use std::path::Path;

use console::{Term, measure_text_width, style};

pub(super) use crate::words::{counted, grouped, listed, one_line};
use crate::{Error, ErrorKind, Result};

/// A reader that closed its pipe has seen enough, which is no failure.
pub(super) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::System, format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Messages quote the user's files, so control characters are kept from the terminal.
fn tell(label: &str, message: &str) {
    let lines: Vec<String> = message.lines().map(one_line).collect();
    io::stderr().write_all(format!("{label}{}\n", lines.join("\n")).as_bytes()).ok();
}

pub(super) fn note(message: &str) {
    tell("", message);
}

pub(super) fn warn(message: &str) {
    tell(&format!("{} ", style("warning:").for_stderr().yellow().bold()), message);
}

pub(super) fn error(message: &str) {
    tell(&format!("{} ", style("error:").for_stderr().red().bold()), message);
}

/// The columns that a line may fill.
pub(super) fn width() -> usize {
    Term::stdout().size_checked().map_or(120, |(_, columns)| usize::from(columns).max(40))
}

/// `text` and a line break. On a terminal it is broken between words; in a pipe it stays one line.
pub(super) fn paragraph(text: &str) -> String {
    let room = if Term::stdout().is_term() { width().min(120) } else { usize::MAX };
    let (mut wrapped, mut filled) = (String::new(), 0);
    for word in text.split(' ') {
        let length = measure_text_width(word);
        if filled > 0 {
            let fits = filled + length < room;
            wrapped.push(if fits { ' ' } else { '\n' });
            filled = if fits { filled + 1 } else { 0 };
        }
        wrapped += word;
        filled += length;
    }
    wrapped + "\n"
}

/// A path as it would be typed in a shell.
pub(super) fn argument(path: &Path) -> String {
    let text = one_line(&path.to_string_lossy());
    let plain = text.chars().all(|character| character.is_alphanumeric() || "/\\._-+:".contains(character));
    if plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

pub(super) fn duration(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{:.1} ms", 1e3 * seconds),
        ..1.0 => format!("{:.0} ms", 1e3 * seconds),
        ..120.0 => format!("{seconds:.1} s"),
        _ => format!("{:.0} min", seconds / 60.0),
    }
}
