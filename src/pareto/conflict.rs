//! Why a problem is infeasible: an irreducible infeasible subset (IIS) of its constraints, by a deletion filter.
//!
//! Constraints are dropped in blocks, and only when the rest is proven infeasible. So wherever the filter stops, what
//! it holds is proven to conflict. A constraint is shown to be needed by a point that meets all the others.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Options;
use super::context::on_threads;
use crate::backend::{Backend, Solver};
use crate::model::{Declaration, Objective, Problem, Sense};
use crate::search::{Control, Goal, Settings, Status};

/// The explanation may take this many times as long as the proof did, and each trial this many times its nodes.
const PATIENCE: u32 = 10;
const LEAST_TIME: Duration = Duration::from_secs(20);
const LEAST_NODES: u64 = 2000;

/// More bounds than this explain nothing, so they are not sifted.
const MOST_BOUNDS: usize = 24;

/// Constraints that no point meets together within the variables' bounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Conflict {
    /// Their names, in the scenario's order.
    pub constraints: Vec<String>,
    /// Objectives that play a part because they are undefined where the constraints hold.
    pub domains: Vec<String>,
    /// The only bounds that play a part, such as `x <= 1`, where that was settled.
    pub bounds: Option<Vec<String>>,
    /// Whether each constraint is shown to be needed. If not, a limit ended the search, and fewer may conflict.
    pub minimal: bool,
}

/// Something that restricts the points.
#[derive(Clone, Copy, PartialEq)]
enum Member {
    Constraint(usize),
    /// That this objective must be defined.
    Domain(usize),
    Lower(usize),
    Upper(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Infeasible,
    Feasible,
    Unknown,
}

struct Filter<'a> {
    problem: &'a Problem,
    options: &'a Options,
    control: Control,
    node_limit: u64,
    /// Together with the bounds that are not `sifted`, these are proven to conflict.
    members: Vec<Member>,
    /// The variables whose bounds count only if they are members.
    sifted: Vec<usize>,
}

impl Conflict {
    /// The stated `problem` has been proven infeasible, with this `effort` in nodes and seconds.
    pub(crate) fn find(problem: &Problem, options: &Options, effort: (u64, f64), control: &Control) -> Self {
        let spent = Duration::try_from_secs_f64(effort.1).unwrap_or_default();
        let node_limit = LEAST_NODES.max(effort.0.saturating_mul(PATIENCE.into()));
        let is_partial = |place: &usize| !problem.graph.is_total(problem.objectives[*place].expression);
        let domains = (0..problem.objectives.len()).filter(is_partial).map(Member::Domain);
        let mut filter = Filter {
            problem,
            options,
            control: control.within(LEAST_TIME.max(spent.saturating_mul(PATIENCE))),
            node_limit: options.node_limit.map_or(node_limit, |limit| limit.min(node_limit)),
            members: domains.chain((0..problem.constraints.len()).map(Member::Constraint)).collect(),
            sifted: Vec::new(),
        };
        let sifted = on_threads(options.threads, || {
            let minimal = filter.sift(filter.members.clone());
            Ok((minimal, minimal && filter.sift_bounds()))
        });
        let (minimal, has_bounds) = sifted.unwrap_or_default();

        let mut conflict = Self { constraints: Vec::new(), domains: Vec::new(), bounds: None, minimal };
        let mut bounds = Vec::new();
        for member in filter.members {
            let variable = |place: usize| &problem.variables[place];
            match member {
                Member::Constraint(place) => conflict.constraints.push(problem.constraints[place].name.clone()),
                Member::Domain(place) => conflict.domains.push(problem.objectives[place].name.clone()),
                Member::Lower(place) => bounds.push(format!("{} >= {}", variable(place).name, variable(place).low)),
                Member::Upper(place) => bounds.push(format!("{} <= {}", variable(place).name, variable(place).high)),
            }
        }
        Self { bounds: has_bounds.then_some(bounds), ..conflict }
    }
}

impl Filter<'_> {
    /// Drops those of the `candidates` that are not needed, and says whether the rest is shown to be.
    fn sift(&mut self, candidates: Vec<Member>) -> bool {
        let mut undecided = Vec::new();
        self.drop_from(&candidates, &mut undecided);
        // With fewer constraints left, a trial that ran into its limit may end now.
        let again = std::mem::take(&mut undecided);
        again.chunks(1).for_each(|member| self.drop_from(member, &mut undecided));
        undecided.is_empty()
    }

    fn drop_from(&mut self, block: &[Member], undecided: &mut Vec<Member>) {
        // A block is a stretch of the members, none of which has been dropped yet.
        let Some(start) = self.members.iter().position(|member| Some(member) == block.first()) else { return };
        if self.control.stop().is_some() {
            return undecided.extend_from_slice(&block[..1]);
        }
        let rest = [&self.members[..start], &self.members[start + block.len()..]].concat();
        match (self.verdict(&rest), block) {
            (Verdict::Infeasible, _) => self.members = rest,
            (Verdict::Feasible, [_]) => {}
            (Verdict::Unknown, [member]) => undecided.push(*member),
            (Verdict::Feasible | Verdict::Unknown, _) => {
                let (first, second) = block.split_at(block.len() / 2);
                self.drop_from(first, undecided);
                self.drop_from(second, undecided);
            }
        }
    }

    /// Says whether it is settled which bounds play a part. The values of a choice are no bounds.
    fn sift_bounds(&mut self) -> bool {
        let problem = self.problem;
        let is_choice = |place: usize| !Declaration::values_of(&problem.declarations, place).is_empty();
        let used = used_variables(&self.subproblem(&self.members));
        self.sifted = (0..used.len()).filter(|&place| used[place] && !is_choice(place)).collect();
        let ends = |&place: &usize| {
            let variable = &problem.variables[place];
            [(Member::Lower(place), variable.low), (Member::Upper(place), variable.high)]
        };
        let bounds: Vec<Member> =
            self.sifted.iter().flat_map(ends).filter(|end| end.1.is_finite()).map(|end| end.0).collect();
        self.members.extend(&bounds);
        bounds.len() <= MOST_BOUNDS && self.sift(bounds)
    }

    /// The problem of meeting only these members. Its objective is zero wherever it is defined.
    fn subproblem(&self, members: &[Member]) -> Problem {
        let (problem, mut graph) = (self.problem, self.problem.graph.clone());
        let (mut variables, mut constraints, mut domains) = (problem.variables.clone(), Vec::new(), Vec::new());
        for &place in &self.sifted {
            (variables[place].low, variables[place].high) = (f64::NEG_INFINITY, f64::INFINITY);
        }
        for &member in members {
            match member {
                Member::Constraint(place) => constraints.push(problem.constraints[place].clone()),
                Member::Domain(place) => domains.push((0.0, problem.objectives[place].expression)),
                Member::Lower(place) => variables[place].low = problem.variables[place].low,
                Member::Upper(place) => variables[place].high = problem.variables[place].high,
            }
        }
        let objectives = vec![Objective::unnamed(Sense::Minimize, graph.sum(0.0, domains))];
        Problem {
            declarations: problem.declarations.clone(),
            ..Problem::new(&graph, variables, objectives, constraints)
        }
    }

    fn verdict(&self, members: &[Member]) -> Verdict {
        let mut stated = self.subproblem(members);
        // A variable that nothing uses must not send the search after its missing bounds.
        let used = used_variables(&stated);
        for (variable, _) in stated.variables.iter_mut().zip(used).filter(|(_, used)| !used) {
            if !(variable.high - variable.low).is_finite() {
                let (low, high) = (variable.low.ceil(), variable.high.floor());
                variable.low = 0.0_f64.max(low).min(high);
                variable.high = variable.low;
            }
        }
        let problem = stated.lowered().unwrap_or(stated);
        let settings = Settings {
            tolerance: self.options.tolerance,
            node_limit: Some(self.node_limit),
            memory_limit: self.options.memory_limit.saturating_mul(1 << 20),
        };
        let solution = Solver::new(&problem, Backend::Auto, self.options.feasibility_tolerance, &self.control)
            .and_then(|solver| solver.solve(&Goal::weighted_sum(vec![1.0], 0.0, 1.0), &[], settings));
        match solution {
            Ok(solution) if solution.best.is_some() => Verdict::Feasible,
            Ok(solution) if solution.status == Status::Infeasible => Verdict::Infeasible,
            Ok(_) | Err(_) => Verdict::Unknown,
        }
    }
}

fn used_variables(problem: &Problem) -> Vec<bool> {
    let mut used = vec![false; problem.variables.len()];
    problem.graph.ids().filter_map(|id| problem.graph.as_variable(id)).for_each(|place| used[place] = true);
    used
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::Scenario;

    fn conflict(variables: &str, objective: &str, constraints: &str, control: &Control) -> Conflict {
        let text =
            format!("[variables]\n{variables}\n[objectives]\nf = {{ minimize = '{objective}' }}\n[constraints]\n");
        let scenario = Scenario::parse(&(text + constraints)).unwrap();
        let run = crate::pareto::solve(scenario.problem(), &Options::default(), &Control::default()).unwrap();
        assert_eq!(run.status, Status::Infeasible);
        Conflict::find(scenario.stated(), &run.options, (run.nodes, run.seconds), control)
    }

    const BOX: &str = "x = [0, 4]\ny = [0, 4]\nz = { min = 0 }";
    const RING: &str =
        "a = 'z <= x'\ndisc = 'x^2 + y^2 <= 1'\nb = 'x <= 3*y + 1'\nfar = 'x*y >= 0.6'\nc = 'x + z <= 7'";

    #[test]
    fn only_the_constraints_that_play_a_part_are_named() {
        let found = conflict(BOX, "x + z", RING, &Control::default());
        assert_eq!((found.constraints, found.minimal), (vec!["disc".to_owned(), "far".into()], true));
        assert_eq!(found.bounds, Some(Vec::new()));
    }

    #[test]
    fn of_two_conflicts_one_is_named_with_its_bounds() {
        let found = conflict(BOX, "x", "a = 'z >= 2'\nb = 'z <= 1'\nc = 'x + y >= 9'", &Control::default());
        assert_eq!(found.constraints, ["c"]);
        assert_eq!(found.bounds.unwrap(), ["x <= 4", "y <= 4"]);
    }

    #[test]
    fn integers_choices_and_domains_can_be_the_cause() {
        let variables = "n = { min = 0, max = 9, integer = true }\nk = { values = [1, 5] }\nx = [-3, 3]";
        let find = |objective, constraints| conflict(variables, objective, constraints, &Control::default());
        assert_eq!(find("x", "a = 'x <= n'\nb = '2*n >= 3'\nc = '4*n <= 7'").constraints, ["b", "c"]);
        assert_eq!(find("x", "a = 'k >= 2'\nb = 'x <= k'\nc = 'k <= 4'").constraints, ["a", "c"]);
        let found = find("sqrt(x)", "a = 'n >= 1'\nb = 'x <= -1'");
        assert_eq!((found.constraints, found.domains), (vec!["b".to_owned()], vec!["f".to_owned()]));
    }

    #[test]
    fn a_search_that_is_cut_short_keeps_what_is_proven_and_says_so() {
        let found = conflict(BOX, "x + z", RING, &Control::default().within(Duration::ZERO));
        assert_eq!((found.constraints.len(), found.minimal, found.bounds), (5, false, None));
    }
}
