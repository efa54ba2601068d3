//! Definitions, each expanded once for each index, however long the chain that leads to it.

use rustc_hash::FxHashMap;

use super::Expander;
use crate::scenario::algebra::Term;
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Span, clipped};
use crate::scenario::set::Index;

/// A definition's place, and its indices.
type Instance = (u32, Box<[Index]>);

#[derive(Default)]
pub(super) struct Instances {
    /// `None` while it is being expanded.
    values: FxHashMap<Instance, Option<Term>>,
    /// Those being expanded, each needed by the one before it.
    chain: Vec<Instance>,
    /// How deeply the bodies on the call stack nest, together.
    depth: usize,
    /// Whether the fault on its way up only clears the call stack, to go on from the end of the chain.
    unwinding: bool,
}

impl Expander<'_> {
    pub fn definition(&mut self, place: u32, indices: Box<[Index]>, span: Span) -> Reading<Term> {
        let instance = (place, indices);
        match self.instances.values.get(&instance) {
            Some(&Some(term)) => return Ok(term),
            Some(None) => return Err(span.fault(self.cycle(&instance))),
            None => Limit::INSTANCES.check(self.instances.values.len() + 1).at(span)?,
        }
        self.spend(4 * instance.1.len(), span)?;
        self.instances.values.insert(instance.clone(), None);
        self.instances.chain.push(instance);
        if self.instances.chain.len() == 1 {
            self.finish_chain()
        } else if self.instances.depth < Limit::NESTING.most {
            self.expand_last()
        } else {
            self.instances.unwinding = true;
            Err(span.fault(""))
        }
    }

    /// Works the chain off from its end, which takes the place of a deep recursion.
    fn finish_chain(&mut self) -> Reading<Term> {
        let (sums, indices) = (self.algebra.open(), self.indices.len());
        loop {
            match self.expand_last() {
                Ok(term) if self.instances.chain.is_empty() => return Ok(term),
                Ok(_) => {}
                Err(fault) => {
                    self.algebra.abandon(&sums);
                    self.indices.truncate(indices);
                    if !std::mem::take(&mut self.instances.unwinding) {
                        for instance in self.instances.chain.drain(..) {
                            self.instances.values.remove(&instance);
                        }
                        return Err(fault);
                    }
                }
            }
        }
    }

    fn expand_last(&mut self) -> Reading<Term> {
        let last = self.instances.chain.len() - 1;
        let (place, indices) = &self.instances.chain[last];
        let (body, signature) = (&self.scope.bodies[*place as usize], &self.scope.signatures[*place as usize]);
        let outer = std::mem::replace(&mut self.frame, self.indices.len());
        self.indices.extend(indices);
        self.instances.depth += body.depth + 2;
        let mut term = self.term(&body.expression);
        self.instances.depth -= body.depth + 2;
        self.indices.truncate(self.frame);
        self.frame = outer;
        match &mut term {
            Ok(term) => self.instances.values.extend(self.instances.chain.pop().map(|done| (done, Some(*term)))),
            Err(_) if self.instances.unwinding => {}
            Err(fault) => {
                let values = signature.indices.iter().zip(&self.instances.chain[last].1).rev();
                values.for_each(|(name, &value)| fault.note(name, &self.scope.index_name(value)));
            }
        }
        term
    }

    fn cycle(&self, repeated: &Instance) -> String {
        let name = |(place, indices): &Instance| {
            clipped(&self.scope.indexed(&self.scope.signatures[*place as usize].name, indices))
        };
        let cycle = self.instances.chain.iter().skip_while(|instance| *instance != repeated);
        let mut names: Vec<_> = cycle.take(7).map(name).collect();
        if let Some(seventh) = names.get_mut(6) {
            *seventh = "...".into();
        }
        format!("these definitions form a cycle: {} -> {}", names.join(" -> "), name(repeated))
    }

    /// The indices with which a definition has been expanded, in order.
    pub fn indices_in_use(&self, place: u32) -> Vec<Box<[Index]>> {
        let instances = self.instances.values.keys().filter(|instance| instance.0 == place);
        let mut indices: Vec<_> = instances.map(|instance| instance.1.clone()).collect();
        indices.sort();
        indices
    }
}
