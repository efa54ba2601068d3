//! A table as LaTeX that fits the page: in smaller type, then without what says nothing, then in several blocks.

use std::collections::BTreeSet;
use std::ops::Range;

use super::typeset::{Piece, suits_pdflatex};
use super::{Column, Entry, Written};
use crate::report::table::Role;
use crate::words::counted;

/// Points. The text of `article` is 345 wide at 10 pt, and holds as many characters as this at 11 and 12 pt.
const TEXT_WIDTH: f64 = 328.0;
/// Points. It is 550 high, less room for a caption.
const TEXT_HEIGHT: f64 = 515.0;

/// With room below it for exponents.
const RULE: &str = r"\hline\noalign{\smallskip}";

/// The lines that a block takes besides its rows: two for the headings, and one for rules and spaces.
const FRAME_LINES: usize = 3;

#[derive(Clone, Copy)]
struct Size {
    command: Option<&'static str>,
    /// The width of a character beside that at 10 pt.
    factor: f64,
    /// Points from a line to the next, and on each side of a column.
    leading: f64,
    padding: f64,
}

const SIZES: [Size; 4] = [
    Size { command: None, factor: 1.0, leading: 12.0, padding: 6.0 },
    Size { command: Some("small"), factor: 0.925, leading: 11.0, padding: 4.0 },
    FOOTNOTE,
    Size { command: Some("scriptsize"), factor: 0.8, leading: 8.0, padding: 2.0 },
];
const FOOTNOTE: Size = Size { command: Some("footnotesize"), factor: 0.85, leading: 9.5, padding: 3.0 };

impl Size {
    fn lines(self) -> usize {
        (TEXT_HEIGHT / self.leading) as usize
    }
}

#[derive(Clone)]
struct Set {
    role: Role,
    is_text: bool,
    /// Two parts, which share a line where there is room.
    heading: [Piece; 2],
    cells: Vec<Piece>,
    /// Whether it only repeats the default backend or the status `optimal`.
    is_idle: bool,
}

impl Set {
    fn new(column: &Column) -> Self {
        let cell = |entry: &Entry| match entry {
            Entry::Text(words) => Piece::text(words),
            Entry::Number(number) => Piece::number(number),
            Entry::Range(least, most) => Piece::number(least).then(" to ", &Piece::number(most)),
        };
        let (name, role) = (column.heading.name.as_str(), column.heading.role);
        let unit = column.heading.unit.as_ref().map(|unit| Piece::text(&format!("({unit})"))).unwrap_or_default();
        let heading = match (column.title, role, name) {
            (Some(title), ..) => [Piece::verbatim(title), Piece::default()],
            (None, Role::Aim, _) => match column.heading.objective.map(|objective| (objective + 1).to_string()) {
                Some(number) if name.starts_with("w_") => [Piece::subscripted("w", &number), unit],
                Some(number) => [Piece::subscripted(r"\varepsilon", &number), unit],
                None => [Piece::subscripted("w", "1"), Piece::text(name.trim_start_matches("w_"))],
            },
            (None, Role::Magnitude, "igd_plus") => [Piece::text("IGD⁺"), unit],
            (None, Role::Magnitude, "largest_gap") => ["largest", "gap"].map(Piece::text),
            (None, Role::Outcome, "hypervolume") => [Piece::text("HV"), unit],
            (None, ..) => [Piece::name(name), unit],
        };
        let only = |word: &str| column.entries.iter().all(|entry| *entry == Entry::Text(word.into()));
        let is_idle = role == Role::Outcome && (only("auto") || only("optimal"));
        Self { role, is_text: column.is_text(), heading, cells: column.entries.iter().map(cell).collect(), is_idle }
    }

    fn numbering(rows: usize) -> Self {
        let cells = (1..=rows).map(|row| Piece::number(&row.to_string())).collect();
        Self {
            role: Role::Detail,
            is_text: false,
            heading: [Piece::text("#"), Piece::default()],
            cells,
            is_idle: false,
        }
    }

    /// The lines of the heading. Only type of the usual size keeps both parts on one.
    fn heading(&self, size: Size) -> [Piece; 2] {
        match self.heading.clone() {
            [first, second] if size.command.is_none() && !second.source.is_empty() => {
                [first.then(" ", &second), Piece::default()]
            }
            parts => parts,
        }
    }

    fn width(&self, size: Size) -> f64 {
        let widest = self.heading(size).iter().chain(&self.cells).map(|piece| piece.width).fold(0.0, f64::max);
        size.factor * widest + 2.0 * size.padding
    }
}

/// Columns in blocks that each fit the width of the text.
struct Layout {
    size: Size,
    blocks: Vec<Vec<Set>>,
    rows: usize,
}

impl Layout {
    fn new(sets: &[Set], size: Size) -> Self {
        let rows = sets.first().map_or(0, |set| set.cells.len());
        if sets.iter().map(|set| set.width(size)).sum::<f64>() <= TEXT_WIDTH {
            return Self { size, blocks: vec![sets.to_vec()], rows };
        }
        // The rows are numbered, so that they can be followed from one block to the next.
        let (key, mut blocks, mut room) = (Set::numbering(rows), Vec::<Vec<Set>>::new(), 0.0);
        for set in sets {
            if set.width(size) > room {
                blocks.push(vec![key.clone()]);
                room = TEXT_WIDTH - key.width(size);
            }
            room -= set.width(size);
            blocks.last_mut().into_iter().for_each(|block| block.push(set.clone()));
        }
        Self { size, blocks, rows }
    }

    fn fits_a_page(&self) -> bool {
        self.blocks.len() * (self.rows + FRAME_LINES) <= self.size.lines()
    }

    /// The first of the choices that is one block, in the largest type, or else the last that fits a page.
    fn on_one_page(choices: &[Vec<Set>]) -> Option<Self> {
        let layouts = |size: Size| choices.iter().map(move |sets| Self::new(sets, size)).filter(Self::fits_a_page);
        SIZES
            .into_iter()
            .flat_map(layouts)
            .find(|layout| layout.blocks.len() == 1)
            .or_else(|| layouts(FOOTNOTE).next_back())
    }

    fn tabular(&self, block: &[Set], rows: Range<usize>) -> String {
        let line = |cells: Vec<&str>| format!("{} \\\\\n", cells.join(" & "));
        let alignments: String = block.iter().map(|set| if set.is_text { 'l' } else { 'r' }).collect();
        let mut text = format!("\\begin{{tabular}}{{{alignments}}}\n{RULE}\n");
        let headings: Vec<_> = block.iter().map(|set| set.heading(self.size)).collect();
        for part in (0..2).filter(|&part| headings.iter().any(|heading| !heading[part].source.is_empty())) {
            text += &line(headings.iter().map(|heading| heading[part].source.as_str()).collect());
        }
        text += &format!("{RULE}\n");
        text.extend(rows.map(|row| line(block.iter().map(|set| set.cells[row].source.as_str()).collect())));
        text + "\\hline\n\\end{tabular}"
    }

    /// One box if that fits a page, and otherwise paragraphs between which the page may break.
    fn source(&self) -> String {
        let step = self.size.lines() - FRAME_LINES;
        let pages = || (0..self.rows.max(1)).step_by(step).map(|first| first..self.rows.min(first + step));
        let parts: Vec<String> =
            self.blocks.iter().flat_map(|block| pages().map(|rows| self.tabular(block, rows))).collect();
        let body = match &parts[..] {
            [only] => only.clone(),
            _ if self.fits_a_page() => {
                format!(
                    "\\begin{{tabular}}{{@{{}}l@{{}}}}\n{}\n\\end{{tabular}}",
                    parts.join(" \\\\\\noalign{\\medskip}\n")
                )
            }
            _ => format!("\\par\\noindent{}\\par", parts.join("\\par\\medskip\\noindent\n")),
        };
        match self.size.command {
            Some(command) => {
                format!("{{\\{command}\\setlength{{\\tabcolsep}}{{{}pt}}%\n{body}}}%\n", self.size.padding)
            }
            None => body + "\n",
        }
    }
}

/// No column is left out if the user `has_chosen` them.
pub(super) fn write(columns: &[Column], has_chosen: bool) -> Written {
    let all: Vec<Set> = columns.iter().map(Set::new).collect();
    let without = |sets: &[Set], unwanted: fn(&Set) -> bool| -> Vec<Set> {
        sets.iter().filter(|set| has_chosen || !unwanted(set)).cloned().collect()
    };
    let telling = without(&all, |set| set.is_idle);
    let brief = without(&telling, |set| set.role == Role::Variable);
    let mut warnings = Vec::new();
    let layout = Layout::on_one_page(&[all, telling.clone()]).unwrap_or_else(|| {
        let whole = Layout::new(&telling, FOOTNOTE);
        if whole.blocks.len() == 1 || brief.len() == telling.len() {
            return whole;
        }
        let variables = counted(telling.len() - brief.len(), "variable");
        warnings.push(format!("has no room for the {variables}; choose its columns, or `all` for several pages"));
        Layout::on_one_page(std::slice::from_ref(&brief)).unwrap_or_else(|| Layout::new(&brief, FOOTNOTE))
    });
    if !layout.fits_a_page() {
        warnings.push("runs over several pages, so input it outside any `table` environment".into());
    }
    if layout.blocks.iter().any(|block| block.iter().map(|set| set.width(layout.size)).sum::<f64>() > TEXT_WIDTH) {
        warnings.push("has a column that is wider than the page; give it a shorter heading".into());
    }
    let source = layout.source();
    let foreign: BTreeSet<char> = source.chars().filter(|&character| !suits_pdflatex(character)).collect();
    if !foreign.is_empty() {
        let examples: String = foreign.into_iter().take(12).collect();
        warnings.push(format!(
            "has characters that pdfLaTeX lacks ({examples}); use XeLaTeX or LuaLaTeX, with a font that has them"
        ));
    }
    let comments: String = warnings.iter().map(|warning| format!("% This table {warning}.\n")).collect();
    Written { text: comments + &source, warnings }
}
