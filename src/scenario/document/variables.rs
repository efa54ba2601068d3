//! The `[variables]` table.

use super::item::{Entry, Item};
use super::sets;
use super::typed::Typed;
use crate::model::{Declaration, Variable};
use crate::scenario::array::Array;
use crate::scenario::expression::Target;
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, clipped, quoted, shown};
use crate::scenario::scope::{Block, Scope, unticked};
use crate::scenario::set::{Axis, size};

const KEYS: [&str; 8] = ["size", "over", "min", "max", "integer", "binary", "values", "unit"];

const NAMES_NEED_A_SET: &str = "to choose among names, list them under [sets], and write `{ values = \"the set\" }`";

/// The items of a declaration, in the order of [`KEYS`].
fn fields<'a>(item: Item<'a>, scope: &Scope) -> Reading<[Option<Item<'a>>; 8]> {
    match item.list().as_deref() {
        Some(_) if item.is_list_of_names(scope) => Err(item.span.fault(NAMES_NEED_A_SET)),
        Some(&[min, max]) => Ok([None, None, Some(min), Some(max), None, None, None, None]),
        Some(_) => Err(item.span.fault(
            "bounds are two numbers with decimal points, as in `[0.5, 2]`; \
             for one of several values, write `{ values = [1.5, 2, 2.5] }`",
        )),
        None if item.is_table() => item.fields(KEYS, &[]),
        None => Err(match sets::named_by(item, scope).map(|set| clipped(&scope.sets[set as usize].name)) {
            Some(set) => item.span.fault(format!(
                "write `{{ values = \"{set}\" }}` to choose one member, or `{{ over = \"{set}\" }}` for a variable for each"
            )),
            None => item.mismatch("bounds, as in `[0, 1]` or `{ min = 0 }`"),
        }),
    }
}

/// Appends a declared variable to the scope, with each of its entries.
pub(super) fn read(entry: &Entry, scope: &mut Scope) -> Reading<()> {
    let [sizes, over, min, max, integer, binary, values, unit] = fields(entry.item, scope)?;
    let shape = match (sizes, over) {
        (None, None) => Vec::new(),
        (Some(sizes), None) => shape(sizes, scope)?,
        (None, Some(over)) => sets::over(over, scope)?,
        (Some(sizes), Some(_)) => {
            return Err(sizes.span.fault("give `size` or `over`; `over` takes numbers beside sets"));
        }
    };
    let (first, count, span) =
        (scope.variables.len(), size(&shape), sizes.or(over).map_or(entry.span, |item| item.span));
    Limit::VARIABLES.check(first.saturating_add(count)).at(span)?;

    let unit = unit.map(Item::text).transpose()?.filter(|unit| !unit.is_empty()).map(String::from);
    let mut declaration = Declaration { variables: first..first + count, unit, ..Declaration::default() };
    let flag = |item: Option<Item>| item.map_or(Ok(false), Item::flag);
    let (is_binary, is_integer) = (flag(binary)?, flag(integer)?);
    let mut range = if is_binary { [0.0, 1.0] } else { [-f64::INFINITY, f64::INFINITY] };
    if let Some(values) = values {
        if let Some(other) = min.or(max).or(binary) {
            return Err(other.span.fault("`values` lists all that a choice can be; limit it further by a constraint"));
        }
        (declaration.values, declaration.members) = alternatives(values, scope)?;
        scope.alternatives.add(count.saturating_mul(declaration.values.len()), Limit::ALTERNATIVES).at(values.span)?;
        range = [declaration.values[0], declaration.values[declaration.values.len() - 1]];
        if is_integer && declaration.values.iter().any(|value| value.fract() != 0.0) {
            return Err(values.span.fault("these are not all whole numbers, as `integer` asks"));
        }
    }
    let owner = Target::Variable(scope.blocks.len() as u32);
    let bound = |item: Option<Item>, absent: f64| match item {
        Some(item) => Typed { scope, owner, default: Some(absent) }.values(item, &shape, 0),
        None => Ok(vec![absent; count]),
    };
    let (lows, highs) = (bound(min, range[0])?, bound(max, range[1])?);

    let mut bytes = 0;
    for (offset, (low, high)) in lows.into_iter().zip(highs).enumerate() {
        let (low, high, integer) =
            (low.max(range[0]), high.min(range[1]), (is_binary || is_integer) && values.is_none());
        let variable = Variable { name: scope.entry_name(unticked(entry.key), &shape, offset), low, high, integer };
        bytes += variable.name.len();
        Limit::BYTES.check(bytes).at(span)?;
        check_bounds(&variable).at(entry.item.span)?;
        scope.variables.push(variable);
    }
    if declaration.unit.is_some() || values.is_some() {
        scope.declarations.push(declaration);
    }
    let chooses = values.and_then(|values| sets::named_by(values, scope));
    scope.blocks.push(Block { name: unticked(entry.key).into(), shape, first, chooses });
    Ok(())
}

fn shape(size: Item, scope: &Scope) -> Reading<Vec<Axis>> {
    let Array { shape, values } = size.constant(scope)?;
    if shape.len() > 1 || !(1..=8).contains(&values.len()) {
        return Err(size.span.fault("a size is a number, or a list such as `[3, 4]` for a matrix"));
    }
    values.into_iter().map(|value| size.count(value, "a size").map(Axis::counted)).collect()
}

/// The values of a choice in rising order, and the members that they stand for if it chooses from a set.
fn alternatives(item: Item, scope: &Scope) -> Reading<(Vec<f64>, Vec<String>)> {
    let members = sets::named_by(item, scope).map_or(&[][..], |set| scope.sets[set as usize].members());
    let mut values: Vec<f64> = (1..=members.len()).map(|place| place as f64).collect();
    if members.is_empty() {
        if item.is_list_of_names(scope) {
            return Err(item.span.fault(NAMES_NEED_A_SET));
        }
        let numbers = item.constant(scope)?;
        if numbers.shape.is_empty()
            || numbers.values.is_empty()
            || numbers.values.iter().any(|value| !value.is_finite())
        {
            return Err(item
                .span
                .fault("`values` is a list of finite numbers, a vector parameter, or the name of a set"));
        }
        values = numbers.values.into_iter().map(|value| value + 0.0).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
    }
    Limit::VALUES.check(values.len()).at(item.span)?;
    Ok((values, members.to_vec()))
}

pub(crate) fn check_bounds(&Variable { ref name, low, high, .. }: &Variable) -> Result<(), String> {
    if low <= high && low < f64::INFINITY && high > -f64::INFINITY {
        return Ok(());
    }
    let (name, relation) = (quoted(name), if low > high { "is above" } else { "leaves no number up to" });
    let (low, high) = (shown(low), shown(high));
    Err(format!("the bounds of {name} are crossed: the lower bound {low} {relation} the upper bound {high}"))
}
