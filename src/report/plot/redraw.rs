//! Drawing finished runs again, as the user asks.

use std::borrow::Cow;

use super::figure::Sheet;
use super::options::{PlotOptions, find};
use super::scene::Source;
use super::{comparison, export, front, run_figures};
use crate::pareto::{Kind, Run};
use crate::scenario::Scenario;
use crate::{Error, Result};

/// The least and the most pixels on a side.
const SIDES: std::ops::RangeInclusive<u32> = 100..=8000;

/// The run with the definitions among the axes as further variables. One that is undefined at a point is NaN there.
fn with_definitions<'a>(scenario: &Scenario, run: &'a Run, options: &PlotOptions) -> Cow<'a, Run> {
    let mut extended = Cow::Borrowed(run);
    let others = options.axes.iter().filter(|name| find(run, name.trim()).is_err());
    for definitions in others.filter_map(|name| scenario.columns(std::slice::from_ref(name)).ok()) {
        let Run { variables, rows, front, .. } = extended.to_mut();
        variables.extend_from_slice(definitions.names());
        for point in rows.iter_mut().filter_map(|row| row.point.as_mut()).chain(front) {
            let values = definitions.evaluate(&point.variables);
            point.variables.extend(values.into_iter().map(|value| value.unwrap_or(f64::NAN)));
        }
    }
    extended
}

/// The names and contents of one run's plots, or of one plot that overlays several labelled runs.
/// A whole front followed by several sweeps is drawn as a comparison.
pub(crate) fn redraw(runs: &[(String, Scenario, Run)], options: &PlotOptions) -> Result<Vec<(String, Vec<u8>)>> {
    if let Some((width, height)) = options.size.filter(|size| !SIDES.contains(&size.0) || !SIDES.contains(&size.1)) {
        let (least, most) = SIDES.into_inner();
        return Err(Error::input(format!(
            "`size`: {width}x{height} is outside the limit of {least} to {most} pixels a side"
        ))
        .naming(&["size"]));
    }
    let runs: Vec<_> =
        runs.iter().map(|(label, scenario, run)| (label, scenario, with_definitions(scenario, run, options))).collect();
    let figures = match &runs[..] {
        [] => return Err(Error::input("there is no run to plot")),
        [(_, scenario, run)] if options.varied.is_none() => run_figures(scenario, run, options)?,
        [(_, scenario, first), rest @ ..] => {
            let sources: Vec<_> = runs.iter().map(|(label, scenario, run)| Source::new(label, scenario, run)).collect();
            if first.kind == Kind::Front && rest.len() > 1 && rest.iter().all(|(.., run)| run.kind == Kind::Sweep) {
                comparison::figures(scenario, &sources, options)?
            } else {
                // A caption could name only the first run's overrides.
                let changes = |scenario| crate::report::caveats::changes(scenario, options.varied.as_deref());
                let differ = rest.iter().any(|other| changes(other.1) != changes(scenario));
                let title = options.title.clone().or(differ.then(|| scenario.name().to_owned()));
                let sheet = Sheet::new(scenario, String::new(), &PlotOptions { title, ..options.clone() });
                vec![front::figure(&sheet, &sources, &options.columns(first)?)?]
            }
        }
    };
    export::files(&figures, &options.formats)
}
