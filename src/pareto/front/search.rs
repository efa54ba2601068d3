//! The branch-and-bound search over all objectives at once, after Eichfelder, Kirst, Meng and
//! Stein.
//!
//! It runs in waves of a fixed size. The archive changes only between them, in a fixed order, so
//! that the result does not depend on the threads.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::archive::{Archive, Probe, SPACING};
use super::node::{Node, Outcome, Space, Worker};
use crate::pareto::context::Context;
use crate::search::{Candidate, Status};

const NODES_IN_A_WAVE: usize = 128;
const PROBES_IN_A_WAVE: usize = 128;
/// Past this many zones that floating point leaves open, there is likely no end of them.
const MOST_UNRESOLVED: usize = 1000;

pub(super) struct Coverage {
    /// Some are dominated by others.
    pub points: Vec<Candidate>,
    /// Every feasible point is within this of being dominated. It may be infinite.
    pub resolution: f64,
    pub status: Status,
}

pub(super) fn cover(context: &Context, space: Space) -> Coverage {
    let mut search = Search {
        context,
        space,
        workers: (0..rayon::current_num_threads()).map(|_| Mutex::new(None)).collect(),
        archive: Archive::new(space.frame, space.resolution),
        queue: Queue::default(),
        unresolved: Vec::new(),
        bounds: 0,
    };
    let mut root = Node::root(context.solver.method().root());
    space.refresh(&mut root, &search.archive.zones);
    search.queue.push(root);
    let status = loop {
        if let Some(status) = search.verdict() {
            break status;
        }
        let probes = search.examine_nodes();
        search.run_probes(probes);
    };
    context.count_nodes(search.bounds);
    let open = search.queue.pop().map(|node| node.depth());
    let resolution = search.unresolved.into_iter().chain(open).map(f64::from).fold(space.resolution, f64::max);
    Coverage { points: search.archive.points, resolution, status }
}

/// The open nodes, deepest first, so that a search cut short has proven as much as it could.
#[derive(Default)]
struct Queue {
    /// Positive floats are ordered as their bits are.
    nodes: BTreeMap<(u32, Reverse<u64>), Node>,
    pushed: u64,
    bytes: usize,
}

impl Queue {
    fn push(&mut self, node: Node) {
        self.pushed += 1;
        self.bytes += node.bytes();
        self.nodes.insert((node.depth().to_bits(), Reverse(self.pushed)), node);
    }

    fn pop(&mut self) -> Option<Node> {
        let (_, node) = self.nodes.pop_last()?;
        self.bytes -= node.bytes();
        Some(node)
    }
}

struct Search<'a> {
    context: &'a Context<'a>,
    space: Space<'a>,
    /// One for each thread, made when it is first needed.
    workers: Vec<Mutex<Option<Worker<'a>>>>,
    archive: Archive<'a>,
    queue: Queue,
    unresolved: Vec<f32>,
    bounds: u64,
}

impl<'a> Search<'a> {
    fn verdict(&self) -> Option<Status> {
        let settings = self.context.settings();
        if self.queue.nodes.is_empty() || self.unresolved.len() > MOST_UNRESOLVED {
            return Some(if self.unresolved.is_empty() { Status::Optimal } else { Status::PrecisionLimit });
        }
        let full = self.queue.bytes + self.archive.bytes() > settings.memory_limit;
        let spent = settings.node_limit.is_some_and(|limit| self.bounds >= limit);
        self.context.control.stop().or((full || spent).then_some(Status::NodeLimit))
    }

    fn with_worker<T>(&self, work: impl FnOnce(&mut Worker<'a>) -> T) -> T {
        let slot = &self.workers[rayon::current_thread_index().unwrap_or(0)];
        let (solver, space) = (&self.context.solver, self.space);
        let fresh = || Worker { space, bounder: solver.method().bounder(), local: solver.local_search() };
        work(slot.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(fresh))
    }

    /// Examines a wave of nodes, and returns the local searches that they suggest.
    fn examine_nodes(&mut self) -> Vec<Probe> {
        let wave: Vec<Node> = std::iter::from_fn(|| self.queue.pop()).take(NODES_IN_A_WAVE).collect();
        let examine = |node: Node| match self.context.control.stop() {
            Some(_) => Outcome { children: vec![node], ..Outcome::default() },
            None => self.with_worker(|worker| worker.examine(node, &self.archive.zones)),
        };
        let outcomes: Vec<Outcome> = wave.into_par_iter().with_max_len(2).map(examine).collect();
        let mut probes: Vec<Probe> = Vec::new();
        for outcome in outcomes {
            self.bounds += outcome.bounds;
            self.unresolved.extend(outcome.unresolved);
            outcome.children.into_iter().for_each(|child| self.queue.push(child));
            if let Some((zone, found)) = outcome.find {
                if probes.iter().all(|probe| probe.zone != zone) {
                    probes.push(Probe { zone, start: found.variables, least: SPACING * self.space.resolution });
                }
            } else if let Some((zone, start)) = outcome.failure
                && let Some(least) = self.archive.note_failure(zone)
            {
                probes.push(Probe { zone, start, least });
            }
        }
        probes
    }

    /// Runs the probes, then others that spread the new points along the front.
    fn run_probes(&mut self, mut probes: Vec<Probe>) {
        let mut allowance = PROBES_IN_A_WAVE;
        loop {
            let before = probes.len();
            probes.extend(std::iter::from_fn(|| self.archive.next_probe()).take(allowance));
            allowance -= probes.len() - before;
            if probes.is_empty() {
                return;
            }
            let run = |probe: Probe| {
                if self.context.control.stop().is_some() {
                    return None;
                }
                Some((self.with_worker(|worker| worker.probe(&probe, &self.archive.zones))?, probe.least))
            };
            let found: Vec<_> = std::mem::take(&mut probes).into_par_iter().with_max_len(1).map(run).collect();
            // With many objectives, dividing the zones is itself slow.
            let in_time = found.into_iter().flatten().take_while(|_| self.context.control.stop().is_none());
            in_time.for_each(|(point, least)| self.archive.offer(point, least));
        }
    }
}
