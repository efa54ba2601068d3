//! `pick`: one point of a front, with what limits it and what its neighbours would cost.

use std::sync::Arc;

use serde::Serialize;

use crate::cli::arguments::Pick;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::point::{self, Named};
use crate::cli::terminal::{self, paragraph, prices, rows, summary};
use crate::cli::{Failure, Outcome, job};
use crate::report::Saved;
use crate::report::number::{percent, rounded};
use crate::scenario::{self, Columns};
use crate::words::{counted, listed, one_line};
use crate::{Choice, ErrorKind, Job, Neighbour, Point, Preference, Prices, Rule, Run, Sense, Status};

/// A choice with the run that it was made from.
struct Account<'a> {
    run: &'a Run,
    choice: Choice,
    definitions: Columns,
    tolerance: f64,
}

impl Account<'_> {
    fn changes(&self, neighbour: &Point) -> Vec<f64> {
        neighbour.objectives.iter().zip(&self.choice.point.objectives).map(|(there, here)| there - here).collect()
    }

    fn reason(&self) -> String {
        let among = match (self.choice.candidates, self.run.front.len()) {
            _ if self.choice.status.is_some() => "all feasible points".to_owned(),
            (_, 1) => return "The front has only this point.".to_owned(),
            (allowed, all) if allowed == all => format!("the front's {}", counted(all, "point")),
            (allowed, all) => format!("the {} of {all} within the requirements", counted(allowed, "point")),
        };
        match self.choice.rule {
            Rule::Knee if self.choice.status.is_none() && self.choice.candidates == self.run.front.len() => {
                format!("The knee of {among}.")
            }
            Rule::Knee => format!("The best match for the knee, among {among}."),
            Rule::Balance => format!("The front has no knee, so this is the most balanced of {among}."),
            Rule::Preference => format!("The best fit to the preference, among {among}."),
        }
    }

    /// What is proven of the choice.
    fn proof(&self) -> String {
        let Choice { value, bound, status, objective, .. } = self.choice;
        let alone = objective.map(|objective| &self.run.objectives[objective]);
        let limit = match (alone, bound) {
            (_, None) => "no bound is proven".to_owned(),
            (Some(alone), Some(bound)) => {
                let side = if alone.sense == Sense::Minimize { "below" } else { "above" };
                format!(
                    "no feasible point has {} {side} {}",
                    one_line(&alone.name),
                    rounded(alone.sense.sign() * bound, 8)
                )
            }
            (None, Some(bound)) => {
                let [value, bound] = [value, bound].map(|distance| rounded(distance, 6));
                format!(
                    "its weighted distance from the ideal is {value} of the ranges, and no feasible point's is below {bound}"
                )
            }
        };
        let size = alone.map_or(1.0, |_| 0.0_f64).max(value.abs());
        paragraph(&match (status, self.choice.gap()) {
            (Some(status), gap) => {
                let gap = gap.map(|gap| format!(" (gap {})", rounded(gap, 2))).unwrap_or_default();
                format!("Status {}: {limit}{gap}.", rows::styled(status))
            }
            (None, None) => {
                "A brief search proved no bound, so the exact pick may be better; --exact solves for it.".to_owned()
            }
            (None, Some(gap)) if gap <= self.tolerance * size => {
                format!("The exact pick is no better, to the tolerance: {limit}.")
            }
            (None, Some(gap)) => {
                let gain = alone.map_or(format!("{} of the ranges", percent(gap)), |alone| {
                    one_line(format!("{} {}", rounded(gap, 4), alone.unit.as_deref().unwrap_or_default()).trim_end())
                });
                format!("The exact pick may be better by up to {gain}: {limit}. --exact solves for it.")
            }
        })
    }

    fn trade_off(&self, &Neighbour { improves: improved, point: ref neighbour }: &Neighbour) -> String {
        let (objectives, changes) = (&self.run.objectives, self.changes(neighbour));
        let amount = |objective: usize| {
            let unit = objectives[objective].unit.as_ref().map(|unit| format!(" {unit}")).unwrap_or_default();
            format!("{} by {}{unit}", objectives[objective].name, rounded(changes[objective].abs(), 4))
        };
        let (worse, better): (Vec<usize>, Vec<usize>) = (0..changes.len())
            .filter(|&other| other != improved && changes[other] != 0.0)
            .partition(|&other| objectives[other].sense.sign() * changes[other] > 0.0);
        let list = |objectives: &[usize]| listed(objectives.iter().copied().map(amount), 8);
        let rest = match (&worse[..], &better[..]) {
            (&[cost], []) => {
                let rate = rounded((changes[cost] / changes[improved]).abs(), 4);
                match (&objectives[cost].unit, &objectives[improved].unit) {
                    (Some(paid), Some(gained)) => format!(" ({rate} {paid} per {gained})"),
                    _ => format!(" ({rate} to 1)"),
                }
            }
            (_, []) => String::new(),
            _ => format!(", and improves {}", list(&better)),
        };
        let price = if worse.is_empty() { "nothing".to_owned() } else { list(&worse) };
        format!("  {}\n", one_line(&format!("Improving {} worsens {price}{rest}", amount(improved))))
    }

    fn text(&self) -> String {
        let Choice { point, prices, .. } = &self.choice;
        let mut text =
            paragraph(&self.reason()) + "\n" + &point::text(self.run, point, &self.definitions) + &prices::text(prices);
        text += if self.choice.neighbours.is_empty() { "" } else { "Trade-offs to its neighbours\n" };
        text.extend(self.choice.neighbours.iter().map(|neighbour| self.trade_off(neighbour)));
        text + "\n" + &self.proof()
    }

    fn json(&self) -> String {
        #[derive(Serialize)]
        struct Step<'a> {
            improves: &'a str,
            objectives: Named<'a>,
            changes: Named<'a>,
        }
        #[derive(Serialize)]
        struct Answer<'a> {
            rule: Rule,
            exact: bool,
            #[serde(skip_serializing_if = "Option::is_none")]
            status: Option<Status>,
            value: f64,
            bound: Option<f64>,
            gap: Option<f64>,
            objectives: Named<'a>,
            variables: Named<'a>,
            definitions: Named<'a>,
            #[serde(flatten)]
            prices: &'a Prices,
            active_constraints: &'a [String],
            active_bounds: &'a [(String, &'a str)],
            neighbours: Vec<Step<'a>>,
            complete: bool,
        }
        let run = self.run;
        let neighbour = |&Neighbour { improves: improved, point: ref neighbour }: &Neighbour| Step {
            improves: &run.objectives[improved].name,
            objectives: point::objectives(run, &neighbour.objectives),
            changes: point::objectives(run, &self.changes(neighbour)),
        };
        point::json(&Answer {
            rule: self.choice.rule,
            exact: self.choice.status.is_some(),
            status: self.choice.status,
            value: self.choice.value,
            bound: self.choice.bound,
            gap: self.choice.gap(),
            definitions: point::named(
                self.definitions.names(),
                &self.definitions.evaluate(&self.choice.point.variables),
            ),
            prices: &self.choice.prices,
            objectives: point::objectives(run, &self.choice.point.objectives),
            variables: point::variables(run, &self.choice.point),
            active_constraints: &self.choice.active_constraints,
            active_bounds: &self.choice.active_bounds,
            neighbours: self.choice.neighbours.iter().map(neighbour).collect(),
            complete: run.complete,
        })
    }
}

pub(in crate::cli) fn pick(supervisor: &mut Supervisor, arguments: Pick) -> Outcome {
    let Pick { run: path, prefer, require, exact, json, time_limit, columns, .. } = arguments;
    supervisor.limit(time_limit);
    let (scenario, run, definitions) = supervisor.run("reading the run", move || {
        let Saved { scenario, run, notes } = Saved::read(&path)?.single(&path)?;
        let definitions = scenario.columns(&crate::api::first_given([&columns, &notes.columns]))?;
        Ok((scenario, Arc::new(run), definitions))
    })?;
    let weights = prefer.map(|text| scenario::parse_weight("prefer", &text, run.objectives.len())).transpose()?;
    let preference = Preference { weights, requirements: require, exact };
    let mut job = Job::after(scenario, &run);
    let options = &mut job.options;
    options.tolerance = arguments.tol.unwrap_or(options.tolerance);
    (options.time_limit, options.node_limit, options.threads) = (time_limit, arguments.node_limit, arguments.threads);
    supervisor.adopt(&mut job);

    let from = run.clone();
    let choice = match job::solve(supervisor, &job, None, move |job| job.pick(&from, &preference)) {
        Err(Failure::Error(error)) if error.kind() == ErrorKind::Infeasible && json => {
            supervisor.print(&point::json(&serde_json::json!({ "exact": true, "status": Status::Infeasible })))?;
            return Err(error.into());
        }
        Err(Failure::Error(error))
            if error.kind() == ErrorKind::Stopped && supervisor.control.stop() == Some(Status::Interrupted) =>
        {
            return Err(Failure::Stopped(Status::Interrupted, "solving"));
        }
        choice => choice?,
    };
    let status = choice.status.unwrap_or(Status::Optimal);
    let account = Account { run: &run, choice, definitions, tolerance: job.options.tolerance };
    supervisor.print(&if json { account.json() } else { summary::title(&job.scenario) + &account.text() })?;
    let caveat = match run.options.shard {
        _ if status != Status::Optimal => Some("the search stopped early, so a better point may exist"),
        _ if !run.complete && !exact => Some("the run is incomplete, so this point may not be efficient"),
        Some(shard) if shard.count > 1 => Some("the run is one shard; `ratiofront merge` gives the whole front"),
        _ => None,
    };
    caveat.into_iter().for_each(terminal::warn);
    Ok(status)
}
