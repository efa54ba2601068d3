//! `pick`: one point of a front, with what limits it and what its neighbours would cost.

use serde::Serialize;

use crate::cli::Outcome;
use crate::cli::arguments::Pick;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::point::Named;
use crate::cli::terminal::{self, counted, listed, one_line, paragraph, point, summary};
use crate::report::Saved;
use crate::report::number::rounded;
use crate::{Choice, Neighbour, Point, Preference, Rule, Run, Status, scenario};

const MOST_ACTIVE: usize = 30;

/// A choice with the run that it was made from.
struct Account<'a> {
    run: &'a Run,
    choice: Choice,
}

impl Account<'_> {
    fn changes(&self, neighbour: &Point) -> Vec<f64> {
        neighbour.objectives.iter().zip(&self.choice.point.objectives).map(|(there, here)| there - here).collect()
    }

    fn reason(&self) -> String {
        let among = match (self.choice.candidates, self.run.front.len()) {
            (_, 1) => return "The front has only this point.".to_owned(),
            (allowed, all) if allowed == all => format!("the front's {}", counted(all, "point")),
            (allowed, all) => format!("the {} of {all} within the requirements", counted(allowed, "point")),
        };
        match self.choice.rule {
            Rule::Knee if self.choice.candidates == self.run.front.len() => format!("The knee of {among}."),
            Rule::Knee => format!("The best match for the knee, among {among}."),
            Rule::Balance => format!("The front has no knee, so this is the most balanced of {among}."),
            Rule::Preference => format!("The best fit to the preference, among {among}."),
        }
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
        let mut text =
            paragraph(&self.reason()) + "\n" + &point::text(self.run, &self.choice.point) + "Active constraints\n";
        let bounds = self.choice.active_bounds.iter().map(|(name, side)| format!("{name} at its {side} bound"));
        let lines = [listed(&self.choice.active_constraints, MOST_ACTIVE), listed(bounds, MOST_ACTIVE)];
        text.extend(lines.iter().filter(|line| !line.is_empty()).map(|line| format!("  {line}\n")));
        text += if lines.iter().all(String::is_empty) { "  none\n" } else { "" };
        text += if self.choice.neighbours.is_empty() { "" } else { "Trade-offs to its neighbours\n" };
        text.extend(self.choice.neighbours.iter().map(|neighbour| self.trade_off(neighbour)));
        text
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
            objectives: Named<'a>,
            variables: Named<'a>,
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
    supervisor.limit(arguments.time_limit);
    let (text, caveat) = supervisor.run("reading the run", move || {
        let saved = Saved::read(&arguments.run)?;
        let weights = arguments.prefer.map(|text| scenario::parse_weight("prefer", &text, saved.run.objectives.len()));
        let preference = Preference { weights: weights.transpose()?, requirements: arguments.require };
        let account = Account { run: &saved.run, choice: crate::pick(&saved.scenario, &saved.run, &preference)? };
        let caveat = match saved.run.options.shard {
            _ if !saved.run.complete => Some("the run is incomplete, so this point may not be efficient"),
            Some(shard) if shard.count > 1 => Some("the run is one shard; `ratiofront merge` gives the whole front"),
            _ => None,
        };
        Ok((if arguments.json { account.json() } else { summary::title(&saved.scenario) + &account.text() }, caveat))
    })?;
    supervisor.print(&text)?;
    caveat.into_iter().for_each(terminal::warn);
    Ok(Status::Optimal)
}
