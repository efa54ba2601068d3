//! What a set or a parameter says about its data file.

use super::item::Item;
use super::sets;
use crate::scenario::message::{Reading, Span};
use crate::scenario::scope::Scope;
use crate::scenario::set::Axis;
use crate::scenario::table::{DecimalMark, Hints};

/// The name of a file or of a column, with its place in the scenario.
type Mention<'a> = (&'a str, Span);

fn mention(item: Item<'_>) -> Reading<Mention<'_>> {
    Ok((item.name()?, item.span))
}

pub(super) struct Import<'a> {
    pub file: Mention<'a>,
    pub column: Option<Mention<'a>>,
    pub decimal: Option<DecimalMark>,
    pub hints: Hints,
    /// The sets that the values are matched to. With none, they keep the order of the file.
    pub over: Vec<Axis>,
    pub by: Vec<Mention<'a>>,
    pub default: Option<f64>,
}

impl<'a> Import<'a> {
    pub fn new(item: Item<'a>, scope: &Scope) -> Reading<Self> {
        let [file, column, over, header, labels, decimal, by, default] =
            item.fields(["csv", "column", "over", "header", "labels", "decimal", "by", "default"], &[])?;
        let file = file.ok_or_else(|| item.span.fault("name a data file, as in `{ csv = \"cost.csv\" }`"))?;
        if let Some(hint) = column.and(header.or(labels)) {
            return Err(hint
                .span
                .fault("`header` and `labels` are for a whole matrix; a `column` is found by its name"));
        }
        if let Some(key) = by.or(default).filter(|_| over.is_none()) {
            return Err(key.span.fault("`by` and `default` are for a parameter that is `over` sets"));
        }
        let mark = |item: Item| match item.text()? {
            "." => Ok(DecimalMark::Point),
            "," => Ok(DecimalMark::Comma),
            _ => Err(item.span.fault("the decimal mark is `\".\"` or `\",\"`")),
        };
        let axes = |over: Item| match sets::over(over, scope)? {
            axes if axes.iter().all(|axis| axis.set().is_some()) => Ok(axes),
            _ => Err(over
                .span
                .fault("a file is matched by name, so `over` takes only sets; one of numbers is `\"1..12\"`")),
        };
        let over = over.map(axes).transpose()?.unwrap_or_default();
        let keys = |by: Item<'a>| match by.list().unwrap_or_else(|| vec![by]) {
            keys if keys.len() == over.len() => keys.into_iter().map(mention).collect(),
            _ => Err(by.span.fault("`by` names one column for each set in `over`")),
        };
        let (header, labels) = (header.map(Item::flag).transpose()?, labels.map(Item::flag).transpose()?);
        Ok(Self {
            file: (file.text()?, file.span),
            column: column.map(mention).transpose()?,
            decimal: decimal.map(mark).transpose()?,
            hints: Hints { header, labels, ..Hints::default() },
            by: by.map(keys).transpose()?.unwrap_or_default(),
            default: default.map(|default| default.scalar(scope)).transpose()?,
            over,
        })
    }
}

pub(super) struct SetImport<'a> {
    pub file: Mention<'a>,
    pub column: Option<Mention<'a>>,
    /// With no column, whether the members are the names of a matrix's rows or of its columns.
    pub of_rows: bool,
}

impl<'a> SetImport<'a> {
    pub fn new(item: Item<'a>) -> Reading<Self> {
        match item.fields(["csv", "column", "names"], &[])? {
            [Some(file), Some(column), None] => {
                Ok(Self { file: mention(file)?, column: Some(mention(column)?), of_rows: true })
            }
            [Some(file), None, Some(names)] => match names.text()? {
                side @ ("rows" | "columns") => Ok(Self { file: mention(file)?, column: None, of_rows: side == "rows" }),
                _ => Err(names.span.fault("a matrix has the names of its `\"rows\"` and of its `\"columns\"`")),
            },
            _ => Err(item.span.fault(
                "a set comes from a column, as in `{ csv = \"supply.csv\", column = \"Plant\" }`, or from the names \
                 of a matrix, as in `{ csv = \"cost.csv\", names = \"rows\" }` or `\"columns\"`",
            )),
        }
    }
}
