//! What binds at a point and what it costs.

use console::style;

use super::grid::{self, Column};
use super::paragraph;
use crate::report::number::rounded;
use crate::words::{counted, one_line};
use crate::{Price, Prices};

/// Past this many, the limits with the lowest prices are left to `--json`.
const MOST_BINDING: usize = 30;
/// Constraints with slack are shown as long as the table has no more lines than this.
const MOST_LINES: usize = 12;

pub(in crate::cli) fn text(prices: &Prices) -> String {
    let constraint = |entry: &Price| match entry.side {
        Some("upper") => format!("{} (raising its right side)", entry.name),
        Some(_) => format!("{} (lowering its right side)", entry.name),
        None => entry.name.clone(),
    };
    let bound = |entry: &Price| format!("{} at its {} bound", entry.name, entry.side.unwrap_or_default());
    let all = prices.constraints.iter().map(|entry| (constraint(entry), entry));
    let (mut lines, slack): (Vec<_>, Vec<_>) = all.partition(|line| line.1.binds);
    let mut bounds: Vec<_> = prices.bounds.iter().map(|entry| (bound(entry), entry)).collect();
    let (binding, count) = (lines.len() + bounds.len(), prices.constraints.len() + bounds.len());
    if binding > MOST_BINDING {
        let cost = |entry: &Price| entry.price.unwrap_or(0.0).abs();
        [&mut lines, &mut bounds].into_iter().for_each(|list| list.sort_by(|a, b| cost(b.1).total_cmp(&cost(a.1))));
    }
    lines.extend(bounds);
    lines.truncate(MOST_BINDING);
    if count <= MOST_LINES {
        lines.extend(slack);
    }
    if lines.is_empty() {
        return "Constraints\n  none binds\n".to_owned();
    }
    let slack = |entry: &Price| if entry.binds { "0".to_owned() } else { rounded(entry.slack, 6) };
    let price = |entry: &Price| entry.price.map_or("unknown".to_owned(), |price| rounded(price, 6));
    let columns = [
        Column::text("limit", lines.iter().map(|line| one_line(&line.0))),
        Column::text("", lines.iter().map(|line| if line.1.binds { "binds" } else { "" }.to_owned())),
        Column::numbers("slack", lines.iter().map(|line| slack(line.1))),
        Column::numbers("local price", lines.iter().map(|line| price(line.1))),
    ];
    let mut note = format!(
        "A price is the change in {}, per unit that the limit is loosened. It is local: it holds for small changes, \
         with integers and choices fixed.",
        one_line(&prices.price_of)
    );
    if !prices.is_stationary {
        note += " It is unknown here, since the point is not stationary.";
    }
    if lines.len() < count {
        let which = if binding > lines.len() { "" } else { " that do not bind" };
        note += &format!(" --json has {}{which}.", counted(count - lines.len(), "more limit"));
    }
    format!("Constraints\n{}{}", grid::render(&columns), paragraph(&style(note).dim().to_string()))
}
