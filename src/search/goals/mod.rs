//! The search for the optima of one goal, or of a family of goals that share a tree.

mod bounding;
mod family;
mod layout;
mod ledger;
mod trial;

use std::sync::Arc;

use self::bounding::{Findings, Visit};
use self::family::{Bounded, Family, Opening, OuterApproximation};
pub(crate) use self::layout::Layout;
use self::ledger::Ledger;
use super::nodes::{Node, OpenNodes};
use super::{
    Candidate, Goal, LocalSearch, Pool, Priority, Region, Round, Search, Solution, Stagnation, Status, Task, Verdict,
    Worker, pole, runaway,
};
use crate::Result;

/// A round has up to this many batches, each starting from up to this many nodes.
const BATCHES: usize = 128;
const NODES_EACH: usize = 2;

/// A smaller search is over before a second thread could help.
const SERIAL_NODES: u64 = 24;

/// Once the open nodes take this many bytes, subtrees are finished depth first.
const CROWDED: usize = 48 << 20;

/// Along a pole in many variables, regions take too long to become unsplittable. So from this many
/// nodes on, it is looked for whenever their number has doubled.
const FIRST_LOOK_FOR_POLES: u64 = 256;

/// Up to this age, a node that finds a better point is bounded again and not split.
const REBOUNDED: u32 = 2;

/// A batch's budget is this share of the nodes so far, up to the most. So findings are merged often while they are many.
const NODES_PER_BUDGET: u64 = 512;
const MOST_BUDGET: u64 = 64;

/// Takes each solution, by its goal's place, when it is final.
pub(crate) type Finished<'a> = &'a mut (dyn FnMut(usize, Solution) + Send + Sync);

/// What a node has left to prove.
#[derive(Clone)]
struct Claim<'a> {
    /// In order of their goals, and never empty.
    open: Arc<[Opening]>,
    /// What the node was last bounded for or, once it has been reviewed, will be.
    cover: Option<Bounded<'a>>,
    /// The largest gap that a member of the last cover kept.
    gap: f64,
    stagnation: Stagnation,
    /// Whether its region could not be split, and gets one more bound on what is left of it.
    is_last_try: bool,
    /// How often the region, or one that held it, has been bounded since these goals parted from others.
    age: u32,
}

impl Claim<'_> {
    fn new(open: Vec<Opening>, gap: f64) -> Self {
        Self { open: open.into(), cover: None, gap, stagnation: Stagnation::NONE, is_last_try: false, age: 0 }
    }

    /// A claim for each group of goals. The earliest comes last, and so is taken first.
    fn parted(&self, mut groups: Vec<Vec<Opening>>) -> Vec<Self> {
        groups.sort_by_key(|group| std::cmp::Reverse(group[0].goal));
        groups.into_iter().map(|open| Self::new(open, self.gap)).collect()
    }
}

struct Goals<'a, 'b> {
    search: Search<'a>,
    family: Family<'a>,
    ledger: Ledger,
    local: LocalSearch<'a>,
    trouble: Option<Vec<f64>>,
    finished: Finished<'b>,
}

impl Search<'_> {
    /// Solves goals on one tree. They finish in order.
    fn solve_family(self, goals: &[&Goal], layout: &Layout, starts: &[Candidate], finished: Finished) -> Result<()> {
        let mut family = Family::new(goals, layout, self.settings.tolerance, self.instance.bounds.len());
        family.outer =
            OuterApproximation::suits(goals).then(|| OuterApproximation::new(self.instance, layout.floor).into());
        let (ledger, local) = (Ledger::new(goals.len()), LocalSearch::new(self.instance));
        let mut task = Goals { search: self, family, ledger, local, trouble: None, finished };
        task.family.seed(starts, &mut task.local, self.control);
        let mut extremes = (0..goals.len()).filter(|&goal| !task.family.sharing.is_mix(goal));
        extremes.try_for_each(|goal| task.refuse_if_running_away(goal, false))?;
        let open = (0..goals.len()).map(|goal| Opening { goal, bound: f64::NEG_INFINITY }).collect();
        self.branch_and_bound(&mut task, Claim::new(open, f64::INFINITY)).map(drop)
    }
}

impl<'a> Goals<'a, '_> {
    fn refuse_if_running_away(&self, goal: usize, is_final: bool) -> Result<()> {
        let best = self.family.best[goal].as_ref().filter(|_| self.search.instance.open_variable().is_some());
        best.map_or(Ok(()), |best| {
            runaway::refuse_if_running_away(self.search.instance, self.family.goals[goal], best, is_final)
        })
    }

    fn refuse_if_at_pole(&mut self, goal: usize) -> Result<()> {
        self.family.best[goal]
            .as_ref()
            .map_or(Ok(()), |best| pole::refuse_if_at_pole(&mut self.local, self.family.goals[goal], best))
    }

    /// Ends the goals up to `last` with the bounds that they have.
    fn give_up(&mut self, open: &mut OpenNodes<Claim<'a>>, last: usize, reason: Status) {
        while let Some(node) = open.pop_until(last) {
            let openings = node.claim.open.iter().filter(|opening| self.family.is_open(opening));
            let (lost, kept): (Vec<Opening>, Vec<Opening>) = openings.partition(|opening| opening.goal <= last);
            lost.into_iter().for_each(|opening| self.ledger.lose(opening.goal, self.family.least(&opening), reason));
            if !kept.is_empty() {
                let claim = Claim::new(kept, node.claim.gap);
                open.push(Node { priority: self.priority(&claim), claim, ..node });
            }
        }
    }

    /// Reports the goals that no open node serves any longer.
    fn report_finished(&mut self, open: &OpenNodes<Claim>) -> Result<()> {
        while self.family.head < open.best().map_or(self.family.goals.len(), |node| node.priority.stage) {
            let family = &self.family;
            let (goal, value) = (family.head, family.values[family.head]);
            let (floor, reason) = self.ledger.floor(goal);
            let bound = family.cutoffs[goal].min(floor);
            let status = match bound {
                f64::INFINITY => Status::Infeasible,
                _ if value.is_finite() && value - bound <= family.allowed_gap(goal, value) => Status::Optimal,
                _ => reason,
            };
            if matches!(status, Status::Optimal | Status::PrecisionLimit) && !family.sharing.is_mix(goal) {
                self.refuse_if_running_away(goal, true)?;
            }
            let trouble =
                self.trouble.as_ref().filter(|_| status == Status::PrecisionLimit || bound == f64::NEG_INFINITY);
            let obstacle = trouble.and_then(|point| pole::obstacle(self.search.instance, point));
            let (nodes, seconds) = self.ledger.spent(goal);
            (self.finished)(
                goal,
                Solution {
                    status,
                    best: family.best[goal].as_deref().cloned(),
                    value,
                    bound,
                    nodes,
                    seconds,
                    obstacle,
                },
            );
            if let Some(outer) = &mut self.family.outer {
                outer.add(&self.family.goals[goal].pieces[0], bound);
            }
            self.family.head += 1;
        }
        Ok(())
    }
}

impl<'a> Task for Goals<'a, '_> {
    type Claim = Claim<'a>;
    type Findings = Findings;

    /// The earliest goal comes first, so that rows finish in order.
    fn priority(&self, claim: &Claim) -> Priority {
        Priority { stage: claim.open[0].goal, bound: claim.open[0].bound }
    }

    fn plan(&mut self, open: &mut OpenNodes<Claim<'a>>) -> Result<Option<Round>> {
        let (settings, last) = (self.search.settings, self.family.goals.len() - 1);
        loop {
            self.report_finished(open)?;
            let (head, bytes, nodes) = (self.family.head, open.bytes(Self::bytes), self.ledger.nodes);
            if head > last {
                return Ok(None);
            }
            let value = self.family.values[head];
            let gap = open.best().map_or(f64::NAN, |node| value - self.priority(&node.claim).bound);
            self.search.control.gauge.show(gap / self.family.goals[head].unit.max(value.abs()), None);
            let nodes_left = self.ledger.nodes_left(head, settings.node_limit);
            if let Some(reason) =
                self.search.control.stop().or((bytes > settings.memory_limit).then_some(Status::NodeLimit))
            {
                self.give_up(open, last, reason);
            } else if self.ledger.is_hopeless(head) || nodes_left == 0 {
                self.give_up(open, head, if nodes_left == 0 { Status::NodeLimit } else { Status::PrecisionLimit });
            } else {
                let budget = (nodes / NODES_PER_BUDGET)
                    .clamp(if self.search.instance.has_many_variables() { 1 } else { 2 }, MOST_BUDGET);
                let is_parallel = (nodes >= SERIAL_NODES || self.search.instance.has_many_variables())
                    && open.len() >= 2
                    && nodes_left >= BATCHES as u64 * budget;
                // A node limit needs one goal's nodes first, which only the queue's order gives.
                let is_depth_first = settings.node_limit.is_none() && (open.is_diving() || bytes > CROWDED);
                let furthest = self.family.look_ahead(self.ledger.spent(head).0);
                return Ok(Some(Round {
                    batches: if is_parallel { BATCHES } else { 1 },
                    nodes_each: NODES_EACH,
                    budget: budget.min(nodes_left) as usize,
                    is_depth_first,
                    last_stage: match settings.node_limit {
                        Some(_) => head,
                        None if is_depth_first => usize::MAX,
                        None => furthest,
                    },
                }));
            }
        }
    }

    fn review(&self, mut claim: Claim<'a>, round: &Round) -> std::result::Result<Claim<'a>, Vec<Claim<'a>>> {
        let stage = claim.open[0].goal;
        if !claim.open.iter().all(|opening| self.family.is_open(opening)) {
            claim.open = claim.open.iter().copied().filter(|opening| self.family.is_open(opening)).collect();
        }
        match claim.open.first() {
            None => Err(Vec::new()),
            Some(first) if first.goal != stage && !round.is_depth_first => Err(vec![claim]),
            Some(_) => match self.family.cover(&claim) {
                Ok(cover) => Ok(Claim { cover: Some(cover), ..claim }),
                Err(groups) => Err(claim.parted(groups)),
            },
        }
    }

    fn bound(
        &self,
        region: &mut Region,
        claim: Claim<'a>,
        number: u64,
        worker: &mut Worker,
        findings: &mut Findings,
    ) -> Verdict<Claim<'a>> {
        let (instance, cover) = (self.search.instance, claim.cover.expect("a claim is reviewed before its bound"));
        findings.served.push(claim.open.clone());
        let mut visit = Visit { open: &claim.open, stagnation: claim.stagnation, number, worker, findings };
        let Some((split, left)) = self.family.bound(region, cover, &mut visit) else {
            return Verdict::Keep(Vec::new());
        };
        let left = Claim { age: claim.age + 1, is_last_try: claim.is_last_try, ..left };
        let is_young = if instance.has_many_variables() { u64::from(left.age) } else { number } <= u64::from(REBOUNDED);
        // With a better point, or with the tightening that waited for one, it may close or narrow much.
        let may_gain = !findings.found.is_empty() || self.family.is_unexplored(claim.open[0].goal, instance);
        // Goals that are about to part may each close the region whole.
        let is_parting = || instance.has_many_variables() && self.family.cover(&left).is_err();
        if is_young && may_gain || is_parting() { Verdict::Keep(vec![left]) } else { Verdict::Branch(left, split) }
    }

    fn when_unsplittable(&self, claim: Claim<'a>, worker: &Worker, findings: &mut Findings) -> Vec<Claim<'a>> {
        if claim.open.len() > 1 {
            return claim.parted(self.family.halves(&claim.open));
        } else if !claim.is_last_try {
            return vec![Claim { is_last_try: true, age: 0, ..claim }];
        }
        (findings.stuck, findings.trouble) = (Some(claim.open[0]), Some(worker.bounder.trial_point().to_vec()));
        Vec::new()
    }

    fn is_urgent(findings: &Findings) -> bool {
        !findings.found.is_empty() || findings.stuck.is_some()
    }

    fn absorb(&mut self, findings: Vec<Findings>, open: &OpenNodes<Claim>, _: &Pool) -> Result<()> {
        let before = self.ledger.nodes;
        for Findings { served, found, stalled, stuck, trouble } in findings {
            stalled.into_iter().for_each(|goal| self.family.stalls[goal] += 1);
            served.iter().for_each(|open| self.ledger.charge(open));
            self.trouble = trouble.or(self.trouble.take());
            for (goal, candidate) in found {
                self.family.adopt(goal, candidate, &mut self.local, self.search.control);
                self.refuse_if_running_away(goal, false)?;
            }
            if let Some(Opening { goal, bound }) = stuck {
                self.ledger.note_stuck(goal, bound);
                if bound == f64::NEG_INFINITY {
                    self.refuse_if_at_pole(goal)?;
                }
            }
        }
        let has_doubled = self.ledger.nodes >= FIRST_LOOK_FOR_POLES && (before ^ self.ledger.nodes) > before;
        match open.best().filter(|node| has_doubled && node.priority.bound == f64::NEG_INFINITY) {
            Some(node) => self.refuse_if_at_pole(node.priority.stage),
            None => Ok(()),
        }
    }

    fn bytes(claim: &Claim) -> usize {
        size_of_val(&*claim.open) / Arc::strong_count(&claim.open)
    }
}
