//! Finds data that is paired by position although its names come in different orders.
//!
//! Axes are joined wherever one index runs along them, however far apart in the scenario. Each group of joined axes
//! must then agree on the order of any names that two of them share.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::limits::{Limit, Tally};
use super::message::{listed, quoted};
use super::set::{Names, Set, loosely};
use super::syntax::Target;

/// The names that a data file gives to its rows or to its columns.
pub(super) struct Labels {
    /// Such as `the rows of demand.csv`.
    pub origin: String,
    /// Rows may have several columns of names, such as a code and a description.
    pub sequences: Vec<Sequence>,
}

/// Names in some order, cut down to what comparing them and showing them takes.
pub(super) struct Sequence {
    pub first: Vec<String>,
    in_order: u64,
    in_any_order: u64,
}

impl Sequence {
    /// One more than a message lists, so that it can show that more follow.
    const KEPT: usize = 9;

    pub fn new<T: AsRef<str>>(names: impl Iterator<Item = T>) -> Self {
        let mut sequence = Self { first: Vec::new(), in_order: 0, in_any_order: 0 };
        for name in names {
            let hash =
                std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::new().hash_one(loosely(name.as_ref()));
            sequence.in_order = FxBuildHasher.hash_one((sequence.in_order, hash));
            sequence.in_any_order = sequence.in_any_order.wrapping_add(hash);
            if sequence.first.len() < Self::KEPT {
                sequence.first.push(name.as_ref().into());
            }
        }
        sequence
    }

    fn is_shuffle_of(&self, other: &Self) -> bool {
        self.in_any_order == other.in_any_order && self.in_order != other.in_order
    }
}

/// Something that runs along an axis, or picks from it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Runner {
    /// An axis of an array, an index of a definition, or a variable that serves as an index.
    Axis(Target, usize),
    /// The index of a loop, numbered in the order of reading.
    Loop(usize),
    /// A subscript that is written as a number.
    Literal(i64),
}

/// All that has names so far, and the steps that comparing them is charged to.
#[derive(Clone, Copy)]
pub(super) struct Named<'a> {
    pub sets: &'a [Set],
    pub labels: &'a [Labels],
    pub steps: &'a Tally,
}

/// The groups, as a union-find structure.
#[derive(Default)]
pub(super) struct Alignment {
    parents: FxHashMap<Runner, Runner>,
    /// The distinct names in each group, under its root.
    names: FxHashMap<Runner, Vec<Names>>,
    /// The members of each set that is in a group.
    sets: FxHashMap<u32, Labels>,
    loops: usize,
}

impl Alignment {
    pub fn new_loop(&mut self) -> Runner {
        self.loops += 1;
        Runner::Loop(self.loops)
    }

    fn root(&mut self, runner: Runner) -> Runner {
        let root =
            std::iter::successors(Some(runner), |child| self.parents.get(child).copied()).last().unwrap_or(runner);
        let mut child = runner;
        while child != root {
            child = self.parents.insert(child, root).unwrap_or(root);
        }
        root
    }

    /// Notes that `index` runs along an `axis` whose entries have these `names`.
    pub fn join(&mut self, index: Runner, axis: Runner, names: Names, named: Named) -> Result<(), String> {
        let (index, axis) = (self.root(index), self.root(axis));
        let mut arriving = vec![names];
        if index != axis {
            self.parents.insert(index, axis);
            arriving.extend(self.names.remove(&index).unwrap_or_default());
        }
        for names in arriving.into_iter().filter(|names| *names != Names::None) {
            let present = self.names.get(&axis).cloned().unwrap_or_default();
            if !present.contains(&names) {
                named.steps.add(present.len(), Limit::STEPS)?;
                present.into_iter().try_for_each(|other| self.compare(other, names, named))?;
                self.names.entry(axis).or_default().push(names);
            }
        }
        Ok(())
    }

    /// Refuses to pair two axes by position if they have the same names in different orders.
    pub fn compare(&mut self, one: Names, other: Names, named: Named) -> Result<(), String> {
        for names in [one, other] {
            if let Names::Set(place) = names {
                let set = &named.sets[place as usize];
                let origin = || format!("the members of {}", quoted(&set.name));
                let sequences = || vec![Sequence::new(set.members().iter())];
                self.sets.entry(place).or_insert_with(|| Labels { origin: origin(), sequences: sequences() });
            }
        }
        let (one, other) = match (one, other) {
            (Names::Labels(one), Names::Labels(other)) => (&named.labels[one as usize], &named.labels[other as usize]),
            (Names::Labels(labels), Names::Set(set)) | (Names::Set(set), Names::Labels(labels)) => {
                (&named.labels[labels as usize], &self.sets[&set])
            }
            (Names::None, _) | (_, Names::None) | (Names::Set(_), Names::Set(_)) => return Ok(()),
        };
        let pairs = || one.sequences.iter().flat_map(|ours| other.sequences.iter().map(move |theirs| (ours, theirs)));
        // A file of trips has its towns in two columns, of which only one can be in order.
        let agree = pairs().any(|(ours, theirs)| ours.in_order == theirs.in_order);
        match pairs().find(|(ours, theirs)| ours.is_shuffle_of(theirs)).filter(|_| !agree) {
            None => Ok(()),
            Some((ours, theirs)) => Err(format!(
                "{} ({}) and {} ({}) have the same names in different orders, but are paired by position; \
                 put them in one order, or declare a set under [sets] and read the data `over` it, which pairs by name",
                one.origin,
                listed(ours.first.iter().map(String::as_str)),
                other.origin,
                listed(theirs.first.iter().map(String::as_str)),
            )),
        }
    }
}
