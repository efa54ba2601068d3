//! Values for an array of known shape, as typed in the scenario: by name in a table, in order in a list, or one for all.

use super::item::Item;
use crate::scenario::alignment::Runner;
use crate::scenario::array::Array;
use crate::scenario::expression::Target;
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Span, quoted};
use crate::scenario::scope::Scope;
use crate::scenario::set::{Axis, size};

/// The keys of a typed parameter that are no members.
pub(super) const KEYS: [&str; 4] = ["over", "values", "value", "default"];

/// Reads the values of the parameter or the bound of the variable `owner`.
#[derive(Clone, Copy)]
pub(super) struct Typed<'a> {
    pub scope: &'a Scope,
    pub owner: Target,
    /// The value of a member that a table leaves out.
    pub default: Option<f64>,
}

impl Typed<'_> {
    /// The values along `shape`, whose first `done` axes are settled.
    pub fn values(self, item: Item, shape: &[Axis], done: usize) -> Reading<Vec<f64>> {
        match (item.is_table(), shape.get(done).and_then(|axis| axis.set())) {
            (true, Some(_)) => self.by_member(item, &[], shape, done),
            _ => self.spread(item.constant(self.scope)?, shape, done, item.span),
        }
    }

    /// The values in a table whose keys are members, but for those `skipped`.
    pub fn by_member(self, table: Item, skipped: &[&str], shape: &[Axis], done: usize) -> Reading<Vec<f64>> {
        let Some(set) = shape[done].set().map(|set| &self.scope.sets[set as usize]) else {
            return Err(table.span.fault("only a set has names; give `values = [...]` in order"));
        };
        let mut rows = vec![None; set.members().len()];
        for entry in table.entries()?.into_iter().filter(|entry| !skipped.contains(&entry.key)) {
            let place = set.place(entry.key).ok_or_else(|| entry.span.fault(set.lacks(entry.key)))?;
            if rows[place].replace(self.values(entry.item, shape, done + 1)?).is_some() {
                return Err(entry.span.fault(format!("{} is given twice", quoted(&set.members()[place]))));
            }
        }
        let mut values = Vec::new();
        for (row, member) in rows.into_iter().zip(set.members()) {
            let row = row.or_else(|| self.default.map(|default| vec![default; size(&shape[done + 1..])]));
            values.extend(row.ok_or_else(|| {
                table.span.fault(format!("there is no value for {} of {}", quoted(member), quoted(&set.name)))
            })?);
        }
        Ok(values)
    }

    /// Fits an array to the axes that are left. Where that pairs entries by position, their names must agree.
    pub fn spread(self, array: Array, shape: &[Axis], done: usize, span: Span) -> Reading<Vec<f64>> {
        let open = &shape[done..];
        let array = if open.len() == 1 { array.squeezed() } else { array };
        if let Some(alignment) = self.scope.alignment().filter(|_| array.shape.len() == open.len()) {
            for (dimension, (given, wanted)) in (done..).zip(array.shape.iter().zip(open)) {
                let axis = Runner::Axis(self.owner, dimension);
                for names in [wanted.names, given.names] {
                    alignment.borrow_mut().join(axis, axis, names, self.scope.named()).at(span)?;
                }
            }
        }
        array.spread(open, self.scope).at(span)
    }
}

/// A parameter that is a table but names no file. Without `over`, its keys show which sets it is over.
pub(super) fn parameter(item: Item, owner: Target, scope: &Scope) -> Reading<Array> {
    let (shape, skipped) = match item.field("over") {
        Some(over) => (super::sets::over(over, scope)?, &KEYS[..]),
        None => (sets_of_keys(item, scope)?, &[][..]),
    };
    scope.numbers.add(size(&shape), Limit::NUMBERS).at(item.span)?;
    let field = |key: &str| item.field(key).filter(|_| !skipped.is_empty());
    let typed = Typed { scope, owner, default: field("default").map(|item| item.scalar(scope)).transpose()? };
    let values = match field("values").or(field("value")) {
        Some(values) => {
            item.fields(["over", "values", "default"], &[("value", "values")])?;
            typed.values(values, &shape, 0)?
        }
        None => typed.by_member(item, skipped, &shape, 0)?,
    };
    Ok(Array { shape, values })
}

/// At each level of nested tables, the smallest of the sets that have the most keys as members.
fn sets_of_keys(table: Item, scope: &Scope) -> Reading<Vec<Axis>> {
    let entries = table.entries()?;
    scope.spend(entries.len() * scope.sets.len()).at(table.span)?;
    let score = |set: usize| {
        let known = entries.iter().filter(|entry| scope.sets[set].place(entry.key).is_some()).count();
        (known > 0).then(|| (std::cmp::Reverse(known), scope.sets[set].members().len(), set))
    };
    let Some((.., set)) = (0..scope.sets.len()).filter_map(score).min() else {
        return Err(table.span.fault(
            "name a data file, as in `{ csv = \"cost.csv\" }`, or a set and its values, as in \
             `{ over = \"cities\", values = { Delhi = 25, Mumbai = 13 } }`",
        ));
    };
    let inner = entries.iter().find(|entry| entry.item.is_table()).map(|entry| sets_of_keys(entry.item, scope));
    Ok([vec![scope.axis_of(set as u32)], inner.transpose()?.unwrap_or_default()].concat())
}
