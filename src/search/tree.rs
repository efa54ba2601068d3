//! The branch-and-bound loop: best first, in rounds whose work does not depend on the threads.

use std::collections::BinaryHeap;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use rayon::prelude::*;

use super::family::{Family, Span};
use super::worker::{Open, Report, Stint, Worker};
use super::{Candidate, Control, Goal, Instance, LocalSearch, Method, Settings, Solution, Status, pole};
use crate::Result;

/// A round has up to this many stints, each starting from up to this many regions.
const STINTS: usize = 128;
const REGIONS_EACH: usize = 2;

/// A smaller search is over before a second thread could help.
const SERIAL_NODES: u64 = 24;

/// Once the open regions take this many bytes, subtrees are finished depth first.
const CROWDED: usize = 48 << 20;

/// A goal is given up after this many regions that could not be split.
const MOST_STUCK: u32 = 100;

/// A search of one instance by one method.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub instance: &'a Instance<'a>,
    pub method: &'a dyn Method,
    pub control: &'a Control,
    pub settings: Settings,
}

/// What the search has spent on a goal, and lost of it.
#[derive(Clone, Copy)]
struct Account {
    /// The goal's share of the nodes, less that of the goal before it.
    extra_nodes: f64,
    /// The least bound of the regions that were given up, and why they were.
    floor: f64,
    reason: Status,
    stuck: u32,
}

struct Tree<'a> {
    search: Search<'a>,
    family: Family<'a>,
    accounts: Vec<Account>,
    queue: BinaryHeap<Open>,
    /// Regions of the subtrees that are being finished depth first.
    stack: Vec<Open>,
    idle: Mutex<Vec<Worker<'a>>>,
    local: LocalSearch<'a>,
    nodes: u64,
    /// The share of the nodes that falls to the earliest unfinished goal.
    head_nodes: f64,
    started: Instant,
}

impl Search<'_> {
    /// Solves one goal, beginning from the best of `starts`.
    pub fn solve(self, goal: &Goal, starts: &[Candidate]) -> Result<Solution> {
        let mut outcome = None;
        self.run(&[goal], starts, &mut |_, solution| outcome = Some(solution))?;
        Ok(outcome.expect("a search that succeeds reports every goal"))
    }

    /// Solves a family of goals: one of any kind, or weighted sums of two objectives in order of
    /// the second's weight over the first's. `finished` gets each solution, in order, when it is final.
    pub fn run(self, goals: &[&Goal], starts: &[Candidate], finished: &mut dyn FnMut(usize, Solution)) -> Result<()> {
        let account = Account { extra_nodes: 0.0, floor: f64::INFINITY, reason: Status::PrecisionLimit, stuck: 0 };
        let span = Span { first: 0, last: goals.len() - 1, bounds: [f64::NEG_INFINITY; 2] };
        let mut tree = Tree {
            search: self,
            family: Family::new(goals, self.settings.tolerance),
            accounts: vec![account; goals.len() + 1],
            queue: BinaryHeap::from([Open { region: self.method.root(), span, depth: 0 }]),
            stack: Vec::new(),
            idle: Mutex::default(),
            local: LocalSearch::new(self.instance),
            nodes: 0,
            head_nodes: 0.0,
            started: Instant::now(),
        };
        tree.family.seed(starts, &mut tree.local, self.control);
        loop {
            tree.report_finished(finished);
            if tree.family.head == goals.len() {
                return Ok(());
            }
            if let Some(reason) =
                self.control.stop().or((tree.bytes() > self.settings.memory_limit).then_some(Status::NodeLimit))
            {
                tree.give_up(goals.len() - 1, reason);
            } else if let Some(reason) = tree.head_is_spent() {
                tree.give_up(tree.family.head, reason);
            } else {
                for report in tree.round() {
                    tree.absorb(report)?;
                }
            }
        }
    }
}

impl<'a> Tree<'a> {
    fn bytes(&self) -> usize {
        (self.queue.len() + self.stack.len())
            * self.queue.peek().or(self.stack.last()).map_or(0, |open| open.region.bytes())
    }

    fn nodes_left(&self) -> u64 {
        self.search.settings.node_limit.map_or(u64::MAX, |limit| (limit as f64 - self.head_nodes + 1e-6) as u64)
    }

    fn head_is_spent(&self) -> Option<Status> {
        let stuck = self.accounts[self.family.head].stuck >= MOST_STUCK;
        if stuck { Some(Status::PrecisionLimit) } else { (self.nodes_left() == 0).then_some(Status::NodeLimit) }
    }

    fn stint(&self, stint: Stint, queue: &mut BinaryHeap<Open>) -> Report {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let rested = idle().pop();
        let mut worker = rested.unwrap_or_else(|| Worker {
            bounder: self.search.method.bounder(),
            local: LocalSearch::new(self.search.instance),
        });
        let report = worker.work(stint, queue);
        idle().push(worker);
        report
    }

    /// Works on the best regions: one stint on them all, or several at once on a share each.
    fn round(&mut self) -> Vec<Report> {
        let budget = (self.nodes / 512).clamp(2, 64);
        // A node limit needs one goal's regions first, which only the queue's order gives.
        let depth_first =
            self.search.settings.node_limit.is_none() && (!self.stack.is_empty() || self.bytes() > CROWDED);
        let plenty = self.queue.len() + self.stack.len() >= 2;
        let parallel = self.nodes >= SERIAL_NODES && plenty && self.nodes_left() >= STINTS as u64 * budget;
        let mut queues: Vec<BinaryHeap<Open>> = Vec::new();
        if parallel {
            queues.resize_with(STINTS, BinaryHeap::new);
            for place in 0..STINTS * REGIONS_EACH {
                let Some(open) = self.stack.pop().or_else(|| self.queue.pop()) else { break };
                queues[place % STINTS].push(open);
            }
            queues.retain(|queue| !queue.is_empty());
        } else {
            self.queue.extend(self.stack.drain(..));
            queues.push(std::mem::take(&mut self.queue));
        }
        let last_goal = if self.search.settings.node_limit.is_some() { self.family.head } else { usize::MAX };
        let stint = |place: usize| Stint {
            family: &self.family,
            control: self.search.control,
            start: self.nodes + 1 + place as u64 * budget,
            budget: budget.min(self.nodes_left()) as usize,
            depth_first,
            last_goal,
        };
        if !parallel {
            let report = self.stint(stint(0), &mut queues[0]);
            self.queue = queues.swap_remove(0);
            return vec![report];
        }
        let reports = queues
            .par_iter_mut()
            .with_max_len(1)
            .enumerate()
            .map(|(place, queue)| self.stint(stint(place), queue))
            .collect();
        let unfinished = queues.into_iter().flatten();
        if depth_first {
            self.stack.extend(unfinished);
            self.stack.sort_by_key(|open| open.depth);
        } else {
            self.queue.extend(unfinished);
        }
        reports
    }

    fn absorb(&mut self, report: Report) -> Result<()> {
        let before = self.nodes;
        for (first, last) in report.served {
            let share = 1.0 / (last - first + 1) as f64;
            if first == self.family.head {
                self.head_nodes += share
            } else {
                self.accounts[first].extra_nodes += share
            }
            self.accounts[last + 1].extra_nodes -= share;
            self.nodes += 1;
        }
        for (goal, candidate) in report.found {
            self.family.adopt(goal, candidate, &mut self.local, self.search.control);
        }
        let mut suspect = None;
        if let Some((goal, bound)) = report.stuck {
            let account = &mut self.accounts[goal];
            (account.floor, account.reason, account.stuck) =
                (account.floor.min(bound), Status::PrecisionLimit, account.stuck + 1);
            suspect = Some((goal, bound));
        } else if self.nodes >= 256 && (before ^ self.nodes) > before {
            // Along a pole in many variables, regions take too long to become unsplittable.
            suspect = self.queue.peek().map(|open| (open.span.first, open.span.bounds[0]));
        }
        match suspect
            .filter(|suspect| suspect.1 == f64::NEG_INFINITY)
            .and_then(|(goal, _)| Some((goal, self.family.best[goal].as_ref()?)))
        {
            Some((goal, best)) => pole::refuse_if_at_pole(&mut self.local, self.family.goals[goal], best),
            None => Ok(()),
        }
    }

    /// Ends the goals up to `last` with the bounds that they have.
    fn give_up(&mut self, last: usize, reason: Status) {
        self.queue.extend(self.stack.drain(..));
        while self.queue.peek().is_some_and(|open| open.span.first <= last) {
            let Some(open) = self.queue.pop() else { break };
            let bound = self.family.interpolation(open.span);
            for goal in open.span.first..=open.span.last.min(last) {
                let account = &mut self.accounts[goal];
                if bound(goal) < account.floor.min(self.family.cutoffs[goal]) {
                    (account.floor, account.reason) = (bound(goal), reason);
                }
            }
            self.queue
                .extend(self.family.open_part(open.span, last + 1, open.span.last).map(|span| Open { span, ..open }));
        }
    }

    fn report_finished(&mut self, finished: &mut dyn FnMut(usize, Solution)) {
        let earliest_open = self.queue.peek().into_iter().chain(&self.stack).map(|open| open.span.first).min();
        while self.family.head < earliest_open.unwrap_or(self.family.goals.len()) {
            let goal = self.family.head;
            let (value, account) = (self.family.values[goal], self.accounts[goal]);
            let bound = self.family.cutoffs[goal].min(account.floor);
            let status = match bound {
                f64::INFINITY => Status::Infeasible,
                _ if value.is_finite() && value - bound <= self.family.allowed_gap(goal, value) => Status::Optimal,
                _ => account.reason,
            };
            let seconds = self.started.elapsed().as_secs_f64() * self.head_nodes.max(0.0) / self.nodes.max(1) as f64;
            let nodes = (self.head_nodes - 1e-6).ceil() as u64;
            finished(
                goal,
                Solution { status, best: self.family.best[goal].as_deref().cloned(), value, bound, nodes, seconds },
            );
            self.family.head += 1;
            self.head_nodes += self.accounts[goal + 1].extra_nodes;
        }
    }
}
