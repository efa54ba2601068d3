//! `pick`: one point of a front, with what limits it and what its neighbours would cost.

use serde::Serialize;

use super::requirement;
use crate::cli::Outcome;
use crate::cli::arguments::Pick;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::point::Named;
use crate::cli::terminal::{self, counted, listed, one_line, paragraph, point, summary};
use crate::pareto::pick::{self, Active, Rule, ScaledFront};
use crate::report::Saved;
use crate::report::number::rounded;
use crate::{Error, Point, Result, Run, Sense, Status, scenario};

const MOST_ACTIVE: usize = 30;

struct Choice<'a> {
    run: &'a Run,
    point: &'a Point,
    rule: Rule,
    allowed: usize,
    active: Active<'a>,
    /// Each objective that can be improved, with the nearest point that improves it.
    neighbours: Vec<(usize, &'a Point)>,
}

impl<'a> Choice<'a> {
    fn new(Saved { scenario, run, .. }: &'a Saved, arguments: &Pick) -> Result<Self> {
        let empty = || Error::input(format!("the run in {} found no feasible point to pick", arguments.run.display()));
        run.front.first().ok_or_else(empty)?;
        let preference =
            arguments.prefer.as_ref().map(|text| scenario::parse_weight(text, run.objectives.len())).transpose();
        let preference =
            preference.map_err(|error| Error::input(error.to_string().replacen("--weight", "--prefer", 1)))?;
        let allowed = requirement::allowed(&arguments.require, scenario, run)?;
        let senses: Vec<Sense> = run.objectives.iter().map(|objective| objective.sense).collect();
        let front = ScaledFront::new(&run.front, &senses);
        let (place, rule) = front.choose(&allowed, preference.as_deref()).ok_or_else(empty)?;
        let neighbour = |objective: usize| Some((objective, &run.front[front.neighbour(place, objective)?]));
        let neighbours = (0..senses.len()).filter_map(neighbour).collect();
        let active = pick::active(scenario.stated(), &run.front[place].variables);
        Ok(Self { run, point: &run.front[place], rule, allowed: allowed.len(), active, neighbours })
    }

    fn changes(&self, neighbour: &Point) -> Vec<f64> {
        neighbour.objectives.iter().zip(&self.point.objectives).map(|(there, here)| there - here).collect()
    }

    fn reason(&self) -> String {
        let among = match (self.allowed, self.run.front.len()) {
            (_, 1) => return "The front has only this point.".to_owned(),
            (allowed, all) if allowed == all => format!("the front's {}", counted(all, "point")),
            (allowed, all) => format!("the {} of {all} within the requirements", counted(allowed, "point")),
        };
        match self.rule {
            Rule::Knee if self.allowed == self.run.front.len() => format!("The knee of {among}."),
            Rule::Knee => format!("The best match for the knee, among {among}."),
            Rule::Balance => format!("The front has no knee, so this is the most balanced of {among}."),
            Rule::Preference => format!("The best fit to the preference, among {among}."),
        }
    }

    fn trade_off(&self, &(improved, neighbour): &(usize, &Point)) -> String {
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
        let mut text = paragraph(&self.reason()) + "\n" + &point::text(self.run, self.point) + "Active constraints\n";
        let bounds = self.active.bounds.iter().map(|(name, side)| format!("{name} at its {side} bound"));
        let lines = [listed(&self.active.constraints, MOST_ACTIVE), listed(bounds, MOST_ACTIVE)];
        text.extend(lines.iter().filter(|line| !line.is_empty()).map(|line| format!("  {line}\n")));
        text += if lines.iter().all(String::is_empty) { "  none\n" } else { "" };
        text += if self.neighbours.is_empty() { "" } else { "Trade-offs to its neighbours\n" };
        text.extend(self.neighbours.iter().map(|neighbour| self.trade_off(neighbour)));
        text
    }

    fn json(&self) -> String {
        #[derive(Serialize)]
        struct Neighbour<'a> {
            improves: &'a str,
            objectives: Named<'a>,
            changes: Named<'a>,
        }
        #[derive(Serialize)]
        struct Answer<'a> {
            rule: Rule,
            objectives: Named<'a>,
            variables: Named<'a>,
            active_constraints: &'a [&'a str],
            active_bounds: &'a [(&'a str, &'a str)],
            neighbours: Vec<Neighbour<'a>>,
            complete: bool,
        }
        let run = self.run;
        let neighbour = |&(improved, neighbour): &(usize, &Point)| Neighbour {
            improves: &run.objectives[improved].name,
            objectives: point::objectives(run, &neighbour.objectives),
            changes: point::objectives(run, &self.changes(neighbour)),
        };
        point::json(&Answer {
            rule: self.rule,
            objectives: point::objectives(run, &self.point.objectives),
            variables: point::variables(run, self.point),
            active_constraints: &self.active.constraints,
            active_bounds: &self.active.bounds,
            neighbours: self.neighbours.iter().map(neighbour).collect(),
            complete: run.complete,
        })
    }
}

pub(in crate::cli) fn pick(supervisor: &mut Supervisor, arguments: Pick) -> Outcome {
    supervisor.limit(arguments.time_limit);
    let (text, caveat) = supervisor.run("reading the run", move || {
        let saved = Saved::read(&arguments.run)?;
        let choice = Choice::new(&saved, &arguments)?;
        let caveat = match saved.run.options.shard {
            _ if !saved.run.complete => Some("the run is incomplete, so this point may not be efficient"),
            Some(shard) if shard.count > 1 => Some("the run is one shard; `ratiofront merge` gives the whole front"),
            _ => None,
        };
        Ok((if arguments.json { choice.json() } else { summary::title(&saved.scenario) + &choice.text() }, caveat))
    })?;
    supervisor.print(&text)?;
    caveat.into_iter().for_each(terminal::warn);
    Ok(Status::Optimal)
}
