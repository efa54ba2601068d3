//! What a search is for. A sweep's goals and the whole front each say here what a node has left to
//! prove, and the one loop in `tree` does the rest.

use super::nodes::OpenNodes;
use super::{Pool, Priority, Region, Round, Split, Worker};
use crate::Result;

/// What becomes of a node.
pub(crate) enum Verdict<Claim> {
    /// Its claim stands open, and the region is to be split here.
    Branch(Claim, Split),
    /// The region is queued again as it is, once for each of these claims. With none it is pruned.
    Keep(Vec<Claim>),
}

pub(crate) trait Task: Sync {
    /// What a node has left to prove.
    type Claim: Clone + Send;
    /// What one batch has to tell the task.
    type Findings: Default + Send;

    fn priority(&self, claim: &Self::Claim) -> Priority;

    /// The next round, or `None` once the search is over.
    fn plan(&mut self, open: &mut OpenNodes<Self::Claim>) -> Result<Option<Round>>;

    /// Brings a claim up to date with the points found since. Fails with the claims to queue instead,
    /// if the node is not worth a bound as it stands.
    fn review(&self, claim: Self::Claim, round: &Round) -> std::result::Result<Self::Claim, Vec<Self::Claim>>;

    /// Has the backend tighten and relax the region, and tries its point. `number` counts the nodes.
    fn bound(
        &self,
        region: &mut Region,
        claim: Self::Claim,
        number: u64,
        worker: &mut Worker,
        findings: &mut Self::Findings,
    ) -> Verdict<Self::Claim>;

    /// The claims to queue for a region that is too small to split.
    fn when_unsplittable(&self, claim: Self::Claim, worker: &Worker, findings: &mut Self::Findings)
    -> Vec<Self::Claim>;

    /// Whether a batch should end early, so that the others hear of its findings.
    fn is_urgent(findings: &Self::Findings) -> bool;

    /// Takes in a round's findings, in the order of its batches.
    fn absorb(&mut self, findings: Vec<Self::Findings>, open: &OpenNodes<Self::Claim>, pool: &Pool) -> Result<()>;

    /// The bytes that a claim holds outside itself.
    fn bytes(claim: &Self::Claim) -> usize;
}
