//! The open nodes of a search, best first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Region;

/// The memory of all nodes is estimated from this many.
const SAMPLE: usize = 8;

/// A node's turn: by stage, and within a stage by the least bound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Priority {
    pub stage: usize,
    pub bound: f64,
}

/// How the next round is worked. None of it depends on the number of threads.
#[derive(Clone, Copy)]
pub(crate) struct Round {
    /// The batches that run at once, and the nodes that each starts from. A single batch takes them all.
    pub batches: usize,
    pub nodes_each: usize,
    /// The nodes that a batch may bound.
    pub budget: usize,
    /// Whether to finish one subtree before another, which keeps few nodes open.
    pub is_depth_first: bool,
    /// Nodes of a later stage are left alone.
    pub last_stage: usize,
}

pub(crate) struct Node<Claim> {
    pub region: Region,
    pub claim: Claim,
    pub priority: Priority,
    pub depth: u32,
}

/// Among equals the deepest comes first, so that a pole is reached quickly.
impl<Claim> Ord for Node<Claim> {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_stage = other.priority.stage.cmp(&self.priority.stage);
        by_stage.then_with(|| other.priority.bound.total_cmp(&self.priority.bound)).then(self.depth.cmp(&other.depth))
    }
}

impl<Claim> PartialOrd for Node<Claim> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<Claim> PartialEq for Node<Claim> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<Claim> Eq for Node<Claim> {}

pub(super) type Batch<Claim> = BinaryHeap<Node<Claim>>;

pub(crate) struct OpenNodes<Claim> {
    queue: BinaryHeap<Node<Claim>>,
    /// Nodes of the subtrees that are being finished depth first.
    stack: Vec<Node<Claim>>,
}

impl<Claim> OpenNodes<Claim> {
    pub(super) fn new(root: Node<Claim>) -> Self {
        Self { queue: BinaryHeap::from([root]), stack: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.queue.len() + self.stack.len()
    }

    pub fn is_diving(&self) -> bool {
        !self.stack.is_empty()
    }

    pub fn best(&self) -> Option<&Node<Claim>> {
        self.queue.peek().into_iter().chain(&self.stack).max()
    }

    pub fn push(&mut self, node: Node<Claim>) {
        self.queue.push(node);
    }

    /// The best node, if it is of this stage or an earlier one.
    pub fn pop_until(&mut self, stage: usize) -> Option<Node<Claim>> {
        self.queue.extend(self.stack.drain(..));
        pop_until(&mut self.queue, stage)
    }

    pub fn bytes(&self, of_claim: impl Fn(&Claim) -> usize) -> usize {
        let sample = self.queue.iter().chain(&self.stack).take(SAMPLE);
        let bytes: usize = sample.map(|node| node.region.bytes() + of_claim(&node.claim)).sum();
        self.len() * (bytes / self.len().clamp(1, SAMPLE))
    }

    /// Deals the best nodes out to the round's batches.
    pub(super) fn deal(&mut self, round: &Round) -> Vec<Batch<Claim>> {
        if round.batches == 1 {
            self.queue.extend(self.stack.drain(..));
            return vec![std::mem::take(&mut self.queue)];
        }
        let mut batches: Vec<_> = (0..round.batches.min(self.len())).map(|_| Batch::new()).collect();
        for place in 0..round.batches * round.nodes_each {
            let Some(node) = self.stack.pop().or_else(|| pop_until(&mut self.queue, round.last_stage)) else { break };
            batches[place % round.batches].push(node);
        }
        batches.retain(|batch| !batch.is_empty());
        batches
    }

    /// Takes back what the batches have left open.
    pub(super) fn collect(&mut self, mut batches: Vec<Batch<Claim>>, round: &Round) {
        if round.batches == 1 {
            self.queue = batches.swap_remove(0);
        } else if round.is_depth_first {
            self.stack.extend(batches.into_iter().flatten());
            self.stack.sort_by_key(|node| node.depth);
        } else {
            self.queue.extend(batches.into_iter().flatten());
        }
    }
}

pub(super) fn pop_until<Claim>(queue: &mut Batch<Claim>, stage: usize) -> Option<Node<Claim>> {
    queue.peek().filter(|node| node.priority.stage <= stage)?;
    queue.pop()
}
