//! The `[variables]` table.

use super::item::{Entry, Item};
use crate::model::Variable;
use crate::scenario::array::{Array, describe};
use crate::scenario::expand::indexed;
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, quoted, shown};
use crate::scenario::scope::{Block, Scope};

/// Appends a declared variable to the scope, and each of its entries to `variables`.
pub(super) fn read(entry: &Entry, scope: &mut Scope, variables: &mut Vec<Variable>) -> Reading<()> {
    let [size, min, max, integer] = match entry.item.list().as_deref() {
        Some(&[min, max]) => [None, Some(min), Some(max), None],
        Some(_) => return Err(entry.item.span.fault("bounds are two numbers with decimal points, as in `[0.5, 2]`")),
        None if entry.item.is_table() => entry.item.fields(["size", "min", "max", "integer"], &[])?,
        None => return Err(entry.item.mismatch("bounds, as in `[0, 1]` or `{ min = 0 }`")),
    };
    let shape = size.map_or(Ok(Vec::new()), |size| shape(size, scope))?;
    let count = shape.iter().fold(1, |count: usize, &length| count.saturating_mul(length));
    let span = size.map_or(entry.span, |size| size.span);
    Limit::VARIABLES.check(variables.len().saturating_add(count)).at(span)?;
    Limit::BYTES.check(count.saturating_mul(entry.key.len())).at(span)?;
    let (lows, highs) = (bound(min, -f64::INFINITY, &shape, scope)?, bound(max, f64::INFINITY, &shape, scope)?);
    let integer = integer.map_or(Ok(false), Item::flag)?;

    let first = variables.len();
    let mut indices = vec![0; shape.len()];
    for place in 0..count {
        let mut rest = place;
        for (index, length) in indices.iter_mut().zip(&shape).rev() {
            (*index, rest) = ((rest % length + 1) as i64, rest / length);
        }
        let (low, high) = (lows[place % lows.len()], highs[place % highs.len()]);
        let variable = Variable { name: indexed(entry.key, &indices), low, high, integer };
        check_bounds(&variable).at(entry.item.span)?;
        variables.push(variable);
    }
    scope.variables.push(Block { name: entry.key.into(), shape, first });
    Ok(())
}

fn shape(size: Item, scope: &Scope) -> Reading<Vec<usize>> {
    let Array { shape, values } = size.constant(scope)?;
    if shape.len() > 1 || !(1..=8).contains(&values.len()) {
        return Err(size.span.fault("a size is a number, or a list such as `[3, 4]` for a matrix"));
    }
    values.into_iter().map(|value| size.count(value, "a size")).collect()
}

/// One value for all entries, or one for each.
fn bound(item: Option<Item>, absent: f64, shape: &[usize], scope: &Scope) -> Reading<Vec<f64>> {
    let Some(item) = item else { return Ok(vec![absent]) };
    let bound = item.constant(scope)?;
    match (shape, &bound.shape[..]) {
        (_, []) => Ok(bound.values),
        ([length], [rows, 1] | [1, rows]) if rows == length => Ok(bound.values),
        (wanted, given) if wanted == given => Ok(bound.values),
        (wanted, given) => {
            let (given, wanted) = (describe(given), describe(wanted));
            Err(item.span.fault(format!("this bound is {given}, but by its `size` the variable is {wanted}")))
        }
    }
}

pub(crate) fn check_bounds(&Variable { ref name, low, high, .. }: &Variable) -> Result<(), String> {
    if low <= high && low < f64::INFINITY && high > -f64::INFINITY {
        return Ok(());
    }
    let (name, relation) = (quoted(name), if low > high { "is above" } else { "leaves no number up to" });
    let (low, high) = (shown(low), shown(high));
    Err(format!("the bounds of {name} are crossed: the lower bound {low} {relation} the upper bound {high}"))
}
