//! The `[run]` table: defaults for the command-line options, under the same names.

use std::path::PathBuf;

use super::item::{Entry, Item};
use crate::Result;
use crate::backend::Backend;
use crate::pareto::{Normalize, Options, Strategy};
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Source, path, quoted, shown, suggestion};
use crate::scenario::stored::Files;
use crate::scenario::weights;

/// What `[run]` says of the options that only the command line has.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct CommandDefaults {
    /// As written, so relative to the working directory like `--out`.
    pub out: Option<PathBuf>,
    pub no_plots: bool,
    pub quiet: bool,
    /// For [`Scenario::columns`](crate::scenario::Scenario::columns).
    pub columns: Vec<String>,
    /// Each is `markdown` or `latex`.
    pub table: Vec<String>,
    pub table_columns: Vec<String>,
    pub digits: Option<usize>,
    pub fold: bool,
    /// For `compare`, and empty where not given.
    pub strategies: Vec<Strategy>,
    pub backends: Vec<Backend>,
}

const KEYS: [&str; 24] = [
    "weights",
    "strategy",
    "backend",
    "normalize",
    "tol",
    "time-limit",
    "resolution",
    "weight",
    "weights-file",
    "abs-tol",
    "feas-tol",
    "node-limit",
    "memory-limit",
    "threads",
    "out",
    "no-plots",
    "quiet",
    "columns",
    "table",
    "table-columns",
    "digits",
    "fold",
    "strategies",
    "backends",
];

pub(crate) type Settings = (Options, CommandDefaults);

pub(super) fn read(
    source: Source,
    entries: &[Entry],
    objectives: &[String],
    files: &mut Files,
    (mut options, mut defaults): Settings,
) -> Result<Settings> {
    let locate = |fault: Box<_>| source.error(&fault);
    let mut seen: Vec<String> = Vec::new();
    for entry in entries {
        let key = entry.key.to_lowercase().replace('_', "-").replace("normalise", "normalize");
        let rivals = |other: &&String| **other == key || (other.starts_with("weight") && key.starts_with("weight"));
        if let Some(rival) = seen.iter().find(rivals).filter(|_| KEYS.contains(&key.as_str())) {
            return Err(locate(entry.span.fault(format!("`{rival}` above already settles this; keep one of the two"))));
        }
        if key == "weights-file" {
            let name = entry.item.text().map_err(locate)?;
            let shown = path(&files.path(name));
            let text = files.text(name).map_err(|cause| locate(entry.item.span.fault(cause)))?;
            options.weight_vectors = weights::from_text(Source { name: &shown, text }, objectives)?;
        } else {
            apply(&key, entry, objectives.len(), &mut options, &mut defaults).map_err(locate)?;
        }
        seen.push(key);
    }
    Ok((options, defaults))
}

fn apply(
    key: &str,
    entry: &Entry,
    objective_count: usize,
    options: &mut Options,
    defaults: &mut CommandDefaults,
) -> Reading<()> {
    let item = entry.item;
    let count = || item.count(item.number()?, &format!("`{key}`"));
    let positive = |most: f64| match item.number()? {
        value if value > 0.0 && value < most => Ok(value),
        value if most.is_finite() => {
            Err(item.span.fault(format!("`{key}` lies between 0 and 1, not {}", shown(value))))
        }
        value => Err(item.span.fault(format!("`{key}` is a finite number above 0, not {}", shown(value)))),
    };
    let texts = || each(item).map(|item| item.text().map(String::from)).collect::<Reading<Vec<_>>>();
    let strategies = Strategy::ALL.map(|strategy| (strategy.name(), strategy));
    let backends = Backend::ALL.map(|backend| (backend.name(), backend));
    match key {
        "weights" | "weight" if item.list().is_some() || key == "weight" => {
            options.weight_vectors = vectors(item, objective_count)?;
        }
        "weights" => {
            (options.weights, options.weight_vectors) = (count()?, Vec::new());
            Limit::WEIGHTS.check(options.weights).at(item.span)?;
        }
        "strategy" => options.strategy = choice(item, item.text()?, &strategies)?,
        "backend" => options.backend = choice(item, item.text()?, &backends)?,
        "normalize" => {
            options.normalize = choice(item, item.text()?, &[("range", Normalize::Range), ("none", Normalize::None)])?;
        }
        "tol" => options.tolerance = positive(1.0)?,
        "abs-tol" => options.absolute_tolerance = Some(positive(f64::INFINITY)?),
        "feas-tol" => options.feasibility_tolerance = positive(1.0)?,
        "resolution" => options.resolution = positive(1.0)?,
        "time-limit" if item.number()? == 0.0 => options.time_limit = Some(0.0),
        "time-limit" => options.time_limit = Some(positive(f64::INFINITY)?),
        "node-limit" => options.node_limit = Some(count()? as u64),
        "memory-limit" => options.memory_limit = count()?,
        "threads" => options.threads = Some(count()?),
        "out" => defaults.out = Some(item.text()?.into()),
        "no-plots" => defaults.no_plots = item.flag()?,
        "quiet" => defaults.quiet = item.flag()?,
        "columns" => defaults.columns = texts()?,
        "table-columns" => defaults.table_columns = texts()?,
        "digits" => defaults.digits = Some(count()?),
        "fold" => defaults.fold = item.flag()?,
        "table" => defaults.table = choices(item, &["markdown", "latex"].map(|name| (name, name.to_string())))?,
        "strategies" => defaults.strategies = choices(item, &strategies)?,
        "backends" => defaults.backends = choices(item, &backends)?,
        _ => {
            return Err(entry.span.fault(format!(
                "unknown key {} in [run]{}",
                quoted(entry.key),
                suggestion(key, KEYS)
            )));
        }
    }
    Ok(())
}

/// The items of a list, or the item alone.
fn each(item: Item) -> impl Iterator<Item = Item> {
    item.list().unwrap_or_else(|| vec![item]).into_iter()
}

fn choice<T: Clone>(item: Item, name: &str, known: &[(&str, T)]) -> Reading<T> {
    let wanted = name.trim().to_lowercase().replace('_', "-");
    let found = known.iter().find(|choice| choice.0 == wanted).map(|choice| choice.1.clone());
    let names = known.iter().map(|choice| choice.0);
    found.ok_or_else(|| item.span.fault(format!("unknown value {}{}", quoted(name), suggestion(name, names))))
}

/// A list of names, or names with commas between them.
fn choices<T: Clone>(item: Item, known: &[(&str, T)]) -> Reading<Vec<T>> {
    let mut chosen = Vec::new();
    for item in each(item) {
        for name in item.text()?.split(',') {
            chosen.push(choice(item, name, known)?);
        }
    }
    Ok(chosen)
}

/// `[0.3, 0.7]` or `"0.3,0.7"`, or a list of either.
fn vectors(item: Item, objective_count: usize) -> Reading<Vec<Vec<f64>>> {
    let vector = |item: Item| {
        let vector = match item.list() {
            Some(items) => {
                weights::checked(items.into_iter().map(Item::number).collect::<Reading<_>>()?, objective_count)
            }
            None => weights::from_option(item.text()?, objective_count),
        };
        vector.at(item.span)
    };
    match item.list() {
        Some(items) if items.first().is_some_and(|first| first.number().is_err()) => {
            items.into_iter().map(vector).collect()
        }
        _ => Ok(vec![vector(item)?]),
    }
}
