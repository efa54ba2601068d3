//! From a relaxation's point to a better incumbent, with an effort that suits how the search is going.

use super::bounding::Visit;
use super::family::{Family, Member, Opening};
use crate::search::{Instance, Worker};

/// A trial point is polished if it gains this share of the tolerance, and at this interval anyway.
const PROMISING_GAIN: f64 = 0.02;
const POLISH_INTERVAL: u64 = 256;

/// A point is polished at this shorter interval if its node stalls, or its integer variables are this near integers.
const SHORT_INTERVAL: u64 = 4;
const INTEGRAL: f64 = 1e-6;

/// A node stalls if it closes less than this share of its gap. That suggests a better point rather than
/// a weak bound, so a large problem gets a wider search for points at a goal's first stall, and at each
/// eightfold count after. A small one gets it only at this node, and at each eightfold after.
const STALL: f64 = 0.02;
const FIRST_EXPLORATION: u64 = 4096;

/// What is spent on a relaxation's point. Each does at least what the one before does.
#[derive(Clone, Copy)]
enum Effort {
    PolishIfBetter,
    PolishIfIntegral,
    Polish,
    Explore,
}

fn is_eightfold(count: u64) -> bool {
    count.is_power_of_two() && count.ilog2().is_multiple_of(3)
}

fn is_integral(instance: &Instance, point: &[f64]) -> bool {
    let mut integers = instance.problem.variables.iter().zip(point).filter(|(variable, _)| variable.integer).peekable();
    integers.peek().is_some() && integers.all(|(_, x)| (x - x.round()).abs() < INTEGRAL)
}

impl Family<'_> {
    /// Whether the goal has yet to have the wider search, without which a large problem's integer variables are seldom good.
    pub(super) fn is_unexplored(&self, goal: usize, instance: &Instance) -> bool {
        self.stalls[goal] == 0 && instance.has_many_variables() && instance.has_integers()
    }

    fn effort(&self, member: &Member, is_stalled: bool, number: u64, instance: &Instance) -> Effort {
        let (has_many_variables, is_short_turn) =
            (instance.has_many_variables(), number.is_multiple_of(SHORT_INTERVAL));
        let explores = if has_many_variables {
            is_stalled && is_eightfold(self.stalls[member.nearest] + 1)
        } else {
            number >= FIRST_EXPLORATION && is_eightfold(number) || number == 1 && instance.has_integers()
        };
        let is_first_bound = member.gap == f64::INFINITY && member.cutoff.is_finite();
        if explores {
            Effort::Explore
        } else if number.is_power_of_two()
            || number.is_multiple_of(POLISH_INTERVAL)
            || is_short_turn && is_stalled
            || has_many_variables && is_first_bound
        {
            Effort::Polish
        } else if is_short_turn {
            Effort::PolishIfIntegral
        } else {
            Effort::PolishIfBetter
        }
    }

    /// Tries the point of the relaxation that gave the member this `bound`. Returns the member's value
    /// there, which is infinite unless the point is feasible.
    pub(super) fn try_point(&self, member: &Member, bound: f64, visit: &mut Visit) -> f64 {
        let Worker { bounder, local } = &mut *visit.worker;
        let (instance, trial) = (local.instance, bounder.trial_point());
        let is_stalled = self.is_unexplored(member.nearest, instance)
            || instance.has_many_variables()
                && (member.cutoff - bound > (1.0 - STALL) * member.gap || member.cutoff == f64::INFINITY);
        visit.findings.stalled.extend(is_stalled.then_some(member.nearest));
        let effort = self.effort(member, is_stalled, visit.number, instance);
        let is_due = match effort {
            Effort::PolishIfBetter => false,
            Effort::PolishIfIntegral => is_integral(instance, trial),
            Effort::Polish | Effort::Explore => true,
        };
        let is_defined = local.move_to(trial.iter().copied());
        let (value, improved) =
            (member.goal.value(&local.objectives), self.most_improved(visit.open, &local.objectives));
        let is_of_use = is_defined && (improved.is_some() || value < member.cutoff) && local.is_feasible();
        let value = if is_of_use { value } else { f64::INFINITY };
        let Some(index) = improved.filter(|_| is_of_use).or(is_due.then_some(member.nearest)) else { return value };
        let goal = self.goals[index];
        let point = match effort {
            Effort::Explore => local.explore(goal, trial).and_then(|point| local.candidate(&point.variables)),
            _ => local.improve(goal, trial),
        };
        let better = point
            .or_else(|| local.candidate(trial))
            .filter(|point| self.improves(index, goal.value(&point.objectives), 0.5 * PROMISING_GAIN));
        visit.findings.found.extend(better.map(|point| (index, point)));
        value
    }

    /// The open goal that would gain most by a point with these objectives, if that is worth a polish.
    fn most_improved(&self, open: &[Opening], objectives: &[f64]) -> Option<usize> {
        let values = open.iter().map(|opening| (opening.goal, self.goals[opening.goal].value(objectives)));
        let gains = values
            .filter(|&(goal, value)| self.improves(goal, value, PROMISING_GAIN))
            .map(|(goal, value)| (goal, self.values[goal] - value));
        gains.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(goal, _)| goal)
    }
}
