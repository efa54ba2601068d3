//! The search for the optima of one goal, or of a family of weighted sums that share a tree.

mod bounding;
mod family;
mod ledger;

use self::bounding::Findings;
use self::family::{Family, Span};
use self::ledger::Ledger;
use super::nodes::{Node, OpenNodes};
use super::{
    Candidate, Goal, LocalSearch, Pool, Priority, Region, Round, Search, Solution, Status, Task, Verdict, Worker, pole,
    runaway,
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

/// Takes each solution, by its goal's place, when it is final.
pub(crate) type Finished<'a> = &'a mut (dyn FnMut(usize, Solution) + Send + Sync);

/// A span of goals, with the cutoffs that its ends must use once it has been reviewed.
#[derive(Clone, Copy)]
struct Claim {
    span: Span,
    cutoffs: [f64; 2],
    /// Whether its region could not be split, and gets one more bound on what is left of it.
    is_last_try: bool,
    /// How often the region, or one that held it, has been bounded for these goals.
    age: u32,
}

impl From<Span> for Claim {
    fn from(span: Span) -> Self {
        Self { span, cutoffs: [f64::INFINITY; 2], is_last_try: false, age: 0 }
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
    /// Solves one goal, beginning from the best of `starts`.
    pub fn solve(self, goal: &Goal, starts: &[Candidate]) -> Result<Solution> {
        let mut outcome = None;
        self.run(&[goal], starts, &mut |_, solution| outcome = Some(solution))?;
        Ok(outcome.expect("a search that succeeds reports every goal"))
    }

    /// Solves a family of goals: one of any kind, or weighted sums of two objectives in order of
    /// the second's weight over the first's. They finish in order.
    pub fn run(self, goals: &[&Goal], starts: &[Candidate], finished: Finished) -> Result<()> {
        let (family, local) =
            (Family::new(goals, self.settings.tolerance, self.instance.bounds.len()), LocalSearch::new(self.instance));
        let mut task = Goals { search: self, family, ledger: Ledger::new(goals.len()), local, trouble: None, finished };
        task.family.seed(starts, &mut task.local, self.control);
        task.refuse_if_running_away(0, false)?;
        task.refuse_if_running_away(goals.len() - 1, false)?;
        let span = Span { first: 0, last: goals.len() - 1, bounds: [f64::NEG_INFINITY; 2] };
        self.branch_and_bound(&mut task, span.into()).map(drop)
    }
}

impl Goals<'_, '_> {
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
    fn give_up(&mut self, open: &mut OpenNodes<Claim>, last: usize, reason: Status) {
        while let Some(node) = open.pop_until(last) {
            let span = node.claim.span;
            let bound = self.family.interpolation(span);
            for goal in (span.first..=span.last.min(last)).filter(|&goal| bound(goal) < self.family.cutoffs[goal]) {
                self.ledger.lose(goal, bound(goal), reason);
            }
            if let Some(claim) = self.family.open_part(span, last + 1, span.last).map(Claim::from) {
                open.push(Node { priority: self.priority(&claim), claim, ..node });
            }
        }
    }

    /// Reports the goals that no open node serves any longer.
    fn report_finished(&mut self, open: &OpenNodes<Claim>) -> Result<()> {
        while self.family.head < open.best().map_or(self.family.goals.len(), |node| node.claim.span.first) {
            let family = &self.family;
            let (goal, value) = (family.head, family.values[family.head]);
            let (floor, reason) = self.ledger.floor(goal);
            let bound = family.cutoffs[goal].min(floor);
            let status = match bound {
                f64::INFINITY => Status::Infeasible,
                _ if value.is_finite() && value - bound <= family.allowed_gap(goal, value) => Status::Optimal,
                _ => reason,
            };
            // The goals between the first and the last are mixes of those.
            if matches!(status, Status::Optimal | Status::PrecisionLimit)
                && (goal == 0 || goal + 1 == family.goals.len())
            {
                self.refuse_if_running_away(goal, true)?;
            }
            let trouble =
                self.trouble.as_ref().filter(|_| status == Status::PrecisionLimit || bound == f64::NEG_INFINITY);
            let obstacle = trouble.and_then(|point| pole::obstacle(self.search.instance, point));
            let (nodes, seconds) = self.ledger.close(goal);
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
            self.family.head += 1;
        }
        Ok(())
    }
}

impl Task for Goals<'_, '_> {
    type Claim = Claim;
    type Findings = Findings;

    /// The earliest goal comes first, so that rows finish in order.
    fn priority(&self, claim: &Claim) -> Priority {
        Priority { stage: claim.span.first, bound: claim.span.bounds[0] }
    }

    fn plan(&mut self, open: &mut OpenNodes<Claim>) -> Result<Option<Round>> {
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
            let nodes_left = self.ledger.nodes_left(settings.node_limit);
            if let Some(reason) =
                self.search.control.stop().or((bytes > settings.memory_limit).then_some(Status::NodeLimit))
            {
                self.give_up(open, last, reason);
            } else if self.ledger.is_hopeless(head) || nodes_left == 0 {
                self.give_up(open, head, if nodes_left == 0 { Status::NodeLimit } else { Status::PrecisionLimit });
            } else {
                let budget = (nodes / 512).clamp(if self.search.instance.is_large() { 1 } else { 2 }, 64);
                let is_parallel = (nodes >= SERIAL_NODES || self.search.instance.is_large())
                    && open.len() >= 2
                    && nodes_left >= BATCHES as u64 * budget;
                return Ok(Some(Round {
                    batches: if is_parallel { BATCHES } else { 1 },
                    nodes_each: NODES_EACH,
                    budget: budget.min(nodes_left) as usize,
                    // A node limit needs one goal's nodes first, which only the queue's order gives.
                    is_depth_first: settings.node_limit.is_none() && (open.is_diving() || bytes > CROWDED),
                    last_stage: if settings.node_limit.is_some() { head } else { usize::MAX },
                }));
            }
        }
    }

    fn review(&self, claim: Claim, round: &Round) -> std::result::Result<Claim, Vec<Claim>> {
        let span = self.family.open_part(claim.span, claim.span.first, claim.span.last).ok_or_else(Vec::new)?;
        if span.first != claim.span.first && !round.is_depth_first {
            return Err(vec![Claim { span, ..claim }]);
        }
        let ceiling = self.family.ceiling(span.first, span.last);
        match self.family.kink(span, &ceiling) {
            Some(kink) => Err(self.family.part(span, kink).into_iter().map(Claim::from).collect()),
            None => Ok(Claim { span, cutoffs: ceiling.cutoffs, ..claim }),
        }
    }

    fn bound(
        &self,
        region: &mut Region,
        mut claim: Claim,
        number: u64,
        worker: &mut Worker,
        findings: &mut Findings,
    ) -> Verdict<Claim> {
        let is_unexplored = self.family.is_unexplored(claim.span.first, self.search.instance);
        let split = self.family.bound(region, &mut claim, number, worker, findings);
        let is_large = self.search.instance.is_large();
        claim.age += 1;
        let is_young = if is_large { u64::from(claim.age) } else { number } <= u64::from(REBOUNDED);
        match split
            .and_then(|split| Some((split, self.family.open_part(claim.span, claim.span.first, claim.span.last)?)))
        {
            // With a better point, or with the tightening that waited for one, it may close or narrow much.
            Some((_, span)) if is_young && (!findings.found.is_empty() || is_unexplored) => {
                Verdict::Keep(vec![Claim { span, ..claim }])
            }
            // Goals that are about to part may each close the region whole.
            Some((_, span))
                if is_large && self.family.kink(span, &self.family.ceiling(span.first, span.last)).is_some() =>
            {
                Verdict::Keep(vec![Claim { span, ..claim }])
            }
            Some((split, span)) => Verdict::Branch(Claim { span, ..claim }, split),
            None => Verdict::Keep(Vec::new()),
        }
    }

    fn when_unsplittable(
        &self,
        Claim { span, is_last_try, .. }: Claim,
        worker: &Worker,
        findings: &mut Findings,
    ) -> Vec<Claim> {
        if span.first < span.last {
            return self.family.part(span, span.first.midpoint(span.last)).into_iter().map(Claim::from).collect();
        } else if !is_last_try {
            return vec![Claim { is_last_try: true, ..span.into() }];
        }
        (findings.stuck, findings.trouble) =
            (Some((span.first, span.bounds[0])), Some(worker.bounder.trial_point().to_vec()));
        Vec::new()
    }

    fn is_urgent(findings: &Findings) -> bool {
        !findings.found.is_empty() || findings.stuck.is_some()
    }

    fn absorb(&mut self, findings: Vec<Findings>, open: &OpenNodes<Claim>, _: &Pool) -> Result<()> {
        let before = self.ledger.nodes;
        for Findings { served, found, stalled, stuck, trouble } in findings {
            stalled.into_iter().for_each(|goal| self.family.stalls[goal] += 1);
            served.into_iter().for_each(|(first, last)| self.ledger.charge(first, last, self.family.head));
            self.trouble = trouble.or(self.trouble.take());
            for (goal, candidate) in found {
                self.family.adopt(goal, candidate, &mut self.local, self.search.control);
                self.refuse_if_running_away(goal, false)?;
            }
            if let Some((goal, bound)) = stuck {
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

    fn bytes(_: &Claim) -> usize {
        0
    }
}
