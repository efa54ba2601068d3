//! What a search has spent on each goal, and lost of it.

use std::time::Instant;

use super::family::Opening;
use crate::search::Status;

/// A goal is given up after this many regions that could not be split.
const MOST_STUCK: u32 = 100;

/// Once such a region has no finite bound, no proof can come. The search for a better point then
/// goes on for this many nodes.
const NODES_WITHOUT_HOPE: u64 = 5000;

/// Shares of nodes that should add up to an integer miss it by less than this.
const ROUNDING: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Account {
    /// The goal's share of the nodes.
    nodes: f64,
    /// The least bound of the regions that were given up, and why they were.
    floor: f64,
    reason: Status,
    stuck: u32,
    last_node: u64,
}

pub(super) struct Ledger {
    pub nodes: u64,
    accounts: Vec<Account>,
    started: Instant,
}

impl Ledger {
    pub fn new(goals: usize) -> Self {
        let account =
            Account { nodes: 0.0, floor: f64::INFINITY, reason: Status::PrecisionLimit, stuck: 0, last_node: u64::MAX };
        Self { nodes: 0, accounts: vec![account; goals], started: Instant::now() }
    }

    /// Divides one node among the goals that it served.
    pub fn charge(&mut self, served: &[Opening]) {
        let share = 1.0 / served.len() as f64;
        served.iter().for_each(|opening| self.accounts[opening.goal].nodes += share);
        self.nodes += 1;
    }

    pub fn nodes_left(&self, goal: usize, limit: Option<u64>) -> u64 {
        limit.map_or(u64::MAX, |limit| (limit as f64 - self.accounts[goal].nodes + ROUNDING) as u64)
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

    /// The goal's shares of the nodes and of the time so far.
    pub fn spent(&self, goal: usize) -> (u64, f64) {
        let nodes = self.accounts[goal].nodes;
        ((nodes - ROUNDING).ceil() as u64, self.started.elapsed().as_secs_f64() * nodes / self.nodes.max(1) as f64)
    }
}
