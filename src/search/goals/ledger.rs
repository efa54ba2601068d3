//! What a search has spent on each goal, and lost of it.

use std::time::Instant;

use crate::search::Status;

/// A goal is given up after this many regions that could not be split.
const MOST_STUCK: u32 = 100;

/// Once such a region has no finite bound, no proof can come. The search for a better point then
/// goes on for this many nodes.
const NODES_WITHOUT_HOPE: u64 = 5000;

#[derive(Clone, Copy)]
struct Account {
    /// The goal's share of the nodes, less that of the goal before it.
    extra_nodes: f64,
    /// The least bound of the regions that were given up, and why they were.
    floor: f64,
    reason: Status,
    stuck: u32,
    last_node: u64,
}

pub(super) struct Ledger {
    pub nodes: u64,
    accounts: Vec<Account>,
    /// The share of the nodes that falls to the earliest unfinished goal.
    head_nodes: f64,
    started: Instant,
}

impl Ledger {
    pub fn new(goals: usize) -> Self {
        let account = Account {
            extra_nodes: 0.0,
            floor: f64::INFINITY,
            reason: Status::PrecisionLimit,
            stuck: 0,
            last_node: u64::MAX,
        };
        Self { nodes: 0, accounts: vec![account; goals + 1], head_nodes: 0.0, started: Instant::now() }
    }

    /// Divides one node among the goals that it served.
    pub fn charge(&mut self, first: usize, last: usize, head: usize) {
        let share = 1.0 / (last - first + 1) as f64;
        *if first == head { &mut self.head_nodes } else { &mut self.accounts[first].extra_nodes } += share;
        self.accounts[last + 1].extra_nodes -= share;
        self.nodes += 1;
    }

    /// For the earliest unfinished goal.
    pub fn nodes_left(&self, limit: Option<u64>) -> u64 {
        limit.map_or(u64::MAX, |limit| (limit as f64 - self.head_nodes + 1e-6) as u64)
    }

    /// Gives up a region with this bound.
    pub fn lose(&mut self, goal: usize, bound: f64, reason: Status) {
        let account = &mut self.accounts[goal];
        if bound < account.floor {
            (account.floor, account.reason) = (bound, reason);
        }
    }

    pub fn note_stuck(&mut self, goal: usize, bound: f64) {
        self.lose(goal, bound, Status::PrecisionLimit);
        let account = &mut self.accounts[goal];
        account.stuck += 1;
        if bound == f64::NEG_INFINITY {
            account.last_node = account.last_node.min(self.nodes + NODES_WITHOUT_HOPE);
        }
    }

    pub fn is_hopeless(&self, goal: usize) -> bool {
        self.accounts[goal].stuck >= MOST_STUCK || self.nodes > self.accounts[goal].last_node
    }

    /// The least bound of what was given up, and why it was.
    pub fn floor(&self, goal: usize) -> (f64, Status) {
        (self.accounts[goal].floor, self.accounts[goal].reason)
    }

    /// Ends the earliest unfinished goal, and returns its shares of the nodes and of the time.
    pub fn close(&mut self, goal: usize) -> (u64, f64) {
        let seconds = self.started.elapsed().as_secs_f64() * self.head_nodes.max(0.0) / self.nodes.max(1) as f64;
        let nodes = (self.head_nodes - 1e-6).ceil() as u64;
        self.head_nodes += self.accounts[goal + 1].extra_nodes;
        (nodes, seconds)
    }
}
