//! Numbers that are matched to the members of sets by the names beside and above them, in any order.

use std::cmp::Reverse;
use std::ops::Range;

use super::cell::Class;
use super::{Column, HEADER_ROWS, Hints, Sheet, folded};
use crate::scenario::message::{Reading, listed, quoted};
use crate::scenario::set::Set;

/// What a parameter asks of its data file.
pub(crate) struct Query<'a> {
    pub sets: Vec<&'a Set>,
    /// The column of values, where each row holds one.
    pub column: Option<Column>,
    /// The column with the members of each set, if the user has named them.
    pub by: Vec<Column>,
    /// The value of an entry that the file leaves out.
    pub default: Option<f64>,
    pub hints: Hints,
}

/// Where a file has its names and numbers.
struct Plan {
    header: Option<usize>,
    rows: Range<usize>,
    /// The set whose members head the columns, if any does.
    across: Option<usize>,
    /// Each column of values, with its member of that set.
    values: Vec<(usize, usize)>,
    /// Each of the other sets, with the column of its members.
    keys: Vec<(usize, usize)>,
}

/// Whether a heading is a set's name, perhaps in the singular.
fn resembles(heading: &str, set: &Set) -> bool {
    let (heading, name) = (folded(heading), folded(&set.name));
    let common = heading.chars().zip(name.chars()).take_while(|(one, other)| one == other).count();
    heading == name || (common >= 3 && common + 1 >= heading.chars().count())
}

impl Sheet<'_> {
    /// A value for each combination of members, the last set running fastest.
    pub fn by_name(self, query: &Query) -> Reading<Vec<f64>> {
        let plan = match (query.column, self.heading_set(query)) {
            (Some(column), _) => self.long(query, Some(column.header), self.rows_below(column.header)?)?,
            (None, Some((header, across))) => self.wide(query, header, across)?,
            (None, None) => self.layout(query.hints).and_then(|layout| self.long(query, layout.header, layout.rows))?,
        };
        let lengths: Vec<usize> = query.sets.iter().map(|set| set.members().len()).collect();
        let stride = |dimension: usize| lengths[dimension + 1..].iter().product::<usize>();
        let mut values = vec![None; lengths.iter().product()];
        for row in plan.rows.clone() {
            let mut start = 0;
            for &(dimension, place) in &plan.keys {
                start += stride(dimension) * self.member(row, place, query.sets[dimension])?;
            }
            for &(place, member) in &plan.values {
                let value = match query.default {
                    Some(default) if self.class(row, place) == Class::Empty => default,
                    _ => self.number(row, place)?,
                };
                if values[start + plan.across.map_or(0, stride) * member].replace(value).is_some() {
                    let names: Vec<_> = plan.keys.iter().map(|key| self.name(row, key.1)).collect();
                    return Err(self.row_span(row).fault(match names.is_empty() {
                        true => "this is a second row of numbers, but `over` has no set for the rows".into(),
                        false => format!("this is a second row for {}", listed(names.iter().map(AsRef::as_ref))),
                    }));
                }
            }
        }
        let missing = |offset: usize| {
            let member = |dimension: usize| offset / stride(dimension) % lengths[dimension];
            let named = |dimension: usize| {
                let set = query.sets[dimension];
                format!("{} of {}", quoted(&set.members()[member(dimension)]), quoted(&set.name))
            };
            let lacks_column = |&across: &usize| plan.values.iter().all(|value| value.1 != member(across));
            let (row, what) = match plan.across.filter(lacks_column).zip(plan.header) {
                Some((across, header)) => (header, format!("column for {}", named(across))),
                None => {
                    let keys: Vec<_> = plan.keys.iter().map(|key| named(key.0)).collect();
                    (plan.rows.end - 1, format!("row for {}", keys.join(" with ")))
                }
            };
            self.row_span(row).fault(format!("the file has no {what}; add it, or give a `default` beside `csv`"))
        };
        values
            .iter()
            .enumerate()
            .map(|(offset, value)| value.or(query.default).ok_or_else(|| missing(offset)))
            .collect()
    }

    fn member(self, row: usize, place: usize, set: &Set) -> Reading<usize> {
        let name = self.name(row, place);
        set.place(&name).ok_or_else(|| {
            self.span(row, place).fault(match name.is_empty() {
                true => format!("this cell is empty, where a member of {} is expected", quoted(&set.name)),
                false => set.lacks(&name),
            })
        })
    }

    /// The header row that lists the members of one of the sets, and that set's place among them.
    fn heading_set(self, query: &Query) -> Option<(usize, usize)> {
        let top = self.top().min(self.table.rows.len() - 1);
        let has_own_header = self.header().is_some_and(|header| self.cells(header).len() == self.cells(top).len());
        let rows = (0..=top).filter(|&row| row < top || !has_own_header);
        let score = |(row, dimension): (usize, usize)| {
            let set = query.sets[dimension];
            let is_member = |place: &usize| set.place(&self.name(row, *place)).is_some();
            let (members, others): (Vec<usize>, Vec<usize>) = (0..self.cells(row).len()).partition(is_member);
            // A row with a number beside its names is data, unless the number is a year among years.
            let is_data = !set.has_numbers() && others.iter().any(|&place| self.class(row, place) == Class::Number);
            let (count, all) = (members.len(), set.members().len());
            (!is_data && count >= all.min(2))
                .then_some(((count, count == all, dimension, Reverse(row)), (row, dimension)))
        };
        let candidates = rows.flat_map(|row| (0..query.sets.len()).map(move |dimension| (row, dimension)));
        candidates.filter_map(score).max().map(|best| best.1).filter(|_| query.by.len() < query.sets.len())
    }

    /// The plan of a file with a row for each value.
    fn long(self, query: &Query, header: Option<usize>, rows: Range<usize>) -> Reading<Plan> {
        let mut plan = Plan { header, rows, across: None, values: Vec::new(), keys: Vec::new() };
        plan.values.extend(query.column.map(|column| (column.place, 0)));
        self.find_keys(query, &mut plan)?;
        if query.column.is_none() {
            let first = plan.rows.start;
            let is_key = |place: usize| plan.keys.iter().any(|key| key.1 == place);
            let holds_values = |&place: &usize| !is_key(place) && self.class(first, place) == Class::Number;
            match (0..self.cells(first).len()).filter(holds_values).collect::<Vec<_>>()[..] {
                [place] => plan.values.push((place, 0)),
                _ => {
                    let advice = "the file has no single column of numbers: name one with `column` beside `csv`";
                    return Err(self.row_span(header.unwrap_or(first)).fault(advice));
                }
            }
        }
        Ok(plan)
    }

    /// The plan of a file with a column for each member of one set.
    fn wide(self, query: &Query, header: usize, across: usize) -> Reading<Plan> {
        let (set, rows) = (query.sets[across], self.body(self.first_below(header))?);
        let (width, first) = (self.cells(header).len(), rows.start);
        // A column of names may have no heading: the last one, or the first one as R writes it.
        let is_short = self.cells(first).len() == width + 1 && set.place(&self.name(header, 0)).is_some();
        let shift = usize::from(is_short && self.class(first, width) == Class::Number);
        if let Some(row) = rows.clone().find(|&row| self.cells(row).len() > width + usize::from(is_short)) {
            return Err(self.uneven(row, header));
        }
        let mut plan = Plan { header: Some(header), rows, across: Some(across), values: Vec::new(), keys: Vec::new() };
        let mut seen = vec![false; set.members().len()];
        for (place, member) in (0..width).filter_map(|place| Some((place, set.place(&self.name(header, place))?))) {
            if std::mem::replace(&mut seen[member], true) {
                let name = quoted(&self.name(header, place));
                return Err(self.span(header, place).fault(format!("this is a second column for {name}")));
            }
            plan.values.push((place + shift, member));
        }
        self.find_keys(query, &mut plan)?;
        // Any other column may hold remarks or number the rows, but numbers under a name belong to somebody.
        let is_stray = |&place: &usize| {
            plan.keys.iter().all(|key| key.1 != place + shift)
                && self.class(first, place + shift) == Class::Number
                && !self.is_counter(header, place)
        };
        (0..width).filter(is_stray).try_for_each(|place| self.member(header, place, set).map(drop))?;
        Ok(plan)
    }

    /// Gives each set the column that holds most of its members. Of equal ones, it takes the first that is left.
    fn find_keys(self, query: &Query, plan: &mut Plan) -> Reading<()> {
        let mut dimensions: Vec<usize> =
            (0..query.sets.len()).filter(|&dimension| Some(dimension) != plan.across).collect();
        if query.by.len() == dimensions.len() {
            plan.keys = dimensions.into_iter().zip(query.by.iter().map(|column| column.place)).collect();
            return Ok(());
        }
        // A set that is part of another chooses first.
        dimensions.sort_by_key(|&dimension| query.sets[dimension].members().len());
        let sample = || plan.rows.clone().take(HEADER_ROWS);
        let mut free = vec![true; sample().map(|row| self.cells(row).len()).max().unwrap_or(0)];
        plan.values.iter().for_each(|value| free.get_mut(value.0).into_iter().for_each(|is_free| *is_free = false));
        let mut keys = Vec::new();
        for dimension in dimensions {
            let set = query.sets[dimension];
            let score = |place: usize| {
                let count = sample().filter(|&row| set.place(&self.name(row, place)).is_some()).count();
                let is_named_so = plan.header.is_some_and(|header| resembles(self.text(header, place), set));
                (count > 0).then_some((is_named_so, count, Reverse(place)))
            };
            let Some((.., Reverse(place))) = (0..free.len()).filter(|&place| free[place]).filter_map(score).max()
            else {
                let members = listed(set.members().iter().map(String::as_str));
                let cause = format!("no row or column of the file has the members of {}: {members}", quoted(&set.name));
                return Err(self.row_span(plan.rows.start).fault(cause));
            };
            free[place] = false;
            keys.push((dimension, place));
        }
        keys.sort_unstable();
        plan.keys = keys;
        Ok(())
    }
}
