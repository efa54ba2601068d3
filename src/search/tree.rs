//! The branch-and-bound loop: take a node, tighten, relax, try a point, and prune or branch.
//!
//! It works in rounds of batches. Each batch has its own nodes and budget, and what they find is
//! merged in order between rounds, so that no result depends on the threads.

use rayon::prelude::*;

use super::nodes::{Batch, Node, OpenNodes, pop_until};
use super::{Control, Instance, Method, Pool, Region, Round, Settings, Task, Verdict, Worker};
use crate::Result;

/// A search of one instance by one method.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub instance: &'a Instance<'a>,
    pub method: &'a dyn Method,
    pub control: &'a Control,
    pub settings: Settings,
}

impl Search<'_> {
    /// Searches until the task has no more rounds, and returns the nodes that are still open.
    pub fn branch_and_bound<T: Task>(self, task: &mut T, claim: T::Claim) -> Result<OpenNodes<T::Claim>> {
        let mut open = OpenNodes::new(node(task, self.method.root(), claim, 0));
        let (pool, mut bounded) = (Pool::new(self.instance, self.method), 0);
        while let Some(round) = task.plan(&mut open)? {
            let mut batches = open.deal(&round);
            let work = |(place, batch): (usize, &mut Batch<T::Claim>)| {
                let first_number = bounded + 1 + (place * round.budget) as u64;
                pool.with_worker(|worker| self.work_through(&*task, batch, &round, first_number, worker))
            };
            let (counts, findings): (Vec<u64>, _) = match &mut batches[..] {
                [only] => [work((0, only))].into_iter().unzip(),
                several => several.par_iter_mut().with_max_len(1).enumerate().map(work).unzip(),
            };
            bounded += counts.iter().sum::<u64>();
            open.collect(batches, &round);
            task.absorb(findings, &open, &pool)?;
        }
        Ok(open)
    }

    /// Works on one batch. Returns how many nodes it bounded, and what it found.
    fn work_through<T: Task>(
        self,
        task: &T,
        batch: &mut Batch<T::Claim>,
        round: &Round,
        first_number: u64,
        worker: &mut Worker,
    ) -> (u64, T::Findings) {
        let (mut findings, mut children, mut bounded) = (T::Findings::default(), Vec::new(), 0);
        while bounded < round.budget as u64 && !T::is_urgent(&findings) && self.control.stop().is_none() {
            let Some(Node { mut region, claim, depth, .. }) =
                children.pop().or_else(|| pop_until(batch, round.last_stage))
            else {
                break;
            };
            let verdict = task.review(claim, round).map_or_else(Verdict::Keep, |claim| {
                bounded += 1;
                task.bound(&mut region, claim, first_number + bounded - 1, worker, &mut findings)
            });
            let kept = match verdict {
                Verdict::Keep(claims) => claims,
                Verdict::Branch(claim, split) => match worker.bounder.split(&mut region, split) {
                    Some(other) => {
                        children.push(node(task, other, claim.clone(), depth + 1));
                        children.push(node(task, std::mem::take(&mut region), claim, depth + 1));
                        Vec::new()
                    }
                    None => task.when_unsplittable(claim, worker, &mut findings),
                },
            };
            let copies = std::iter::repeat_n(region, kept.len());
            children.extend(copies.zip(kept).map(|(region, claim)| node(task, region, claim, depth)));
            if !round.is_depth_first {
                batch.extend(children.drain(..));
            }
        }
        batch.extend(children);
        (bounded, findings)
    }
}

fn node<T: Task>(task: &T, region: Region, claim: T::Claim, depth: u32) -> Node<T::Claim> {
    Node { region, priority: task.priority(&claim), claim, depth }
}

/// Collects parallel results so that the error reported does not depend on the threads.
pub(crate) fn in_order<T: Send>(results: impl ParallelIterator<Item = Result<T>>) -> Result<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}
