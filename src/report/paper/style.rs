//! What the user may choose about tables for papers.

use serde::{Deserialize, Serialize};

use crate::report::table::{Heading, Role};
use crate::scenario::subscripts;
use crate::{Error, Result};

/// A double has no more significant digits than this.
const MOST_DIGITS: usize = 17;

/// How the Markdown and LaTeX tables look. The CSV files always have everything.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TableStyle {
    /// The columns in their order, as `cost` or with a heading as `cost=$C$`. An array's name stands for its entries,
    /// and `weights`, `objectives`, `variables` and `all` for those columns. An item may be a list with commas.
    /// Each table takes those that it has, or its usual ones if it has none of them.
    pub columns: Vec<String>,
    /// The significant digits of each column's largest number.
    pub digits: Option<usize>,
    /// Whether rows with one point become one line, with the range of their weights.
    pub fold: bool,
}

/// The items between the commas that lie outside brackets, quotes, braces and `$`.
fn items(list: &str) -> Vec<&str> {
    let is_open =
        |text: &str| text.matches('$').count() % 2 == 1 || text.matches('{').count() > text.matches('}').count();
    let commas = subscripts::outside(list).filter(|&(at, character)| character == ',' && !is_open(&list[..at]));
    let ends = commas.map(|comma| comma.0).chain([list.len()]);
    let items = ends.scan(0, |start, end| Some(list[std::mem::replace(start, end + 1)..end].trim()));
    items.filter(|item| !item.is_empty()).collect()
}

/// The places of the columns that a name stands for. A column's own name comes before any other meaning.
fn places(name: &str, headings: &[Heading]) -> Vec<usize> {
    let respelled = subscripts::respelled(name);
    let tests: [&dyn Fn(&Heading) -> bool; 3] = [
        &|heading| heading.name == name || heading.name == respelled,
        &|heading| subscripts::split(&heading.name).0 == name,
        &|heading| match name {
            "weights" => heading.role == Role::Aim,
            "objectives" => heading.role == Role::Objective,
            "variables" => heading.role == Role::Variable,
            _ => name == "all" && heading.role != Role::Detail,
        },
    ];
    let found =
        tests.iter().map(|test| (0..headings.len()).filter(|&place| test(&headings[place])).collect::<Vec<_>>());
    found.into_iter().find(|places| !places.is_empty()).unwrap_or_default()
}

impl TableStyle {
    pub(in crate::report) fn is_usual(&self) -> bool {
        *self == Self::default()
    }

    /// Each name, with its heading if it has one.
    fn requests(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.columns.iter().flat_map(|list| items(list)).map(|item| {
            match subscripts::outside(item).find(|found| found.1 == '=') {
                Some((at, _)) => (item[..at].trim(), Some(item[at + 1..].trim())),
                None => (item, None),
            }
        })
    }

    /// `known` are the headings of every table that the run may write.
    pub(in crate::report) fn check(&self, known: &[Heading]) -> Result<()> {
        if let Some(digits) = self.digits.filter(|digits| !(1..=MOST_DIGITS).contains(digits)) {
            return Err(Error::input(format!("a table shows from 1 to {MOST_DIGITS} digits, not {digits}")));
        }
        let Some((name, _)) = self.requests().find(|request| places(request.0, known).is_empty()) else {
            return Ok(());
        };
        let own =
            known.iter().filter(|heading| matches!(heading.role, Role::Objective | Role::Variable | Role::Definition));
        let examples: Vec<_> = own.take(8).map(|heading| heading.name.as_str()).collect();
        Err(Error::input(format!(
            "no table has a column `{name:.80}`; name one of the CSV files' columns (such as {}), or weights, objectives, \
             variables or all. A definition must first be added as a column",
            examples.join(", ")
        )))
    }

    /// The places of this table's chosen columns with their headings, if any is chosen. A column that is named again
    /// keeps its place and takes the later heading, so that `all,cost=$C$` renames one column.
    pub(super) fn choose(&self, headings: &[Heading]) -> Option<Vec<(usize, Option<&str>)>> {
        let (mut order, mut titles) = (Vec::new(), vec![None; headings.len()]);
        for (name, title) in self.requests() {
            for place in places(name, headings) {
                order.extend(titles[place].is_none().then_some(place));
                titles[place] = Some(title.or(titles[place].flatten()));
            }
        }
        (!order.is_empty()).then(|| order.into_iter().map(|place| (place, titles[place].flatten())).collect())
    }
}
