//! What each name in a scenario stands for, and how much of each limit is spent.

use std::borrow::Cow;
use std::cell::RefCell;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::alignment::{Alignment, Labels, Named};
use super::array::Array;
use super::limits::{Limit, Tally};
use super::message::{Reading, Span, quoted};
use super::set::{Axis, Names, Set};
use super::syntax::{Formula, Target};
use crate::model::{Declaration, Variable};

pub(super) struct Parameter {
    pub name: String,
    pub value: Array,
    pub is_from_file: bool,
}

/// A variable as declared: a number or an array of them.
pub(super) struct Block {
    pub name: String,
    pub shape: Vec<Axis>,
    /// The place of its first entry among the problem's variables.
    pub first: usize,
    /// The set of which each entry chooses a member.
    pub chooses: Option<u32>,
}

/// The left side of a definition, such as `rate[k]`.
pub(super) struct Signature {
    pub name: String,
    pub indices: Vec<String>,
    pub span: Span,
}

/// All names are declared first. Sets, parameters, variables and bodies then join in the file's order.
#[derive(Default)]
pub(super) struct Scope {
    names: FxHashMap<String, Target>,
    pub sets: Vec<Set>,
    /// For each set, the shape of the list of its members, which is indexed by place.
    lists: Vec<[Axis; 1]>,
    pub parameters: Vec<Parameter>,
    pub blocks: Vec<Block>,
    /// The entries of all blocks.
    pub variables: Vec<Variable>,
    pub declarations: Vec<Declaration>,
    pub signatures: Vec<Signature>,
    pub bodies: Vec<Formula>,
    pub objectives: Vec<String>,
    /// The names in the data files that are read by position.
    pub labels: Vec<Labels>,
    /// `None` where their order goes unchecked.
    pub alignment: Option<RefCell<Alignment>>,
    pub written: Tally,
    pub members: Tally,
    pub alternatives: Tally,
    pub numbers: Tally,
    pub cells: Tally,
    steps: Tally,
}

/// The name between backticks, which may be any text, or else the text itself.
pub(super) fn unticked(text: &str) -> &str {
    let inside = text.strip_prefix('`').and_then(|text| text.strip_suffix('`'));
    inside.filter(|name| !name.trim().is_empty() && !name.contains('`')).unwrap_or(text)
}

/// One spelling for names that look alike: `x₁` and `x1`, the two mus, an accent joined to its letter or not.
pub(super) fn canonical(name: &str) -> Cow<'_, str> {
    let name = unticked(name);
    if name.is_ascii() { name.into() } else { name.nfkc().collect() }
}

impl Scope {
    #[inline]
    pub fn spend(&self, steps: usize) -> Result<(), String> {
        self.steps.add(steps, Limit::STEPS)
    }

    /// What [`Alignment`] compares.
    pub fn named(&self) -> Named<'_> {
        Named { sets: &self.sets, labels: &self.labels, steps: &self.steps }
    }

    pub fn declare(&mut self, name: &str, span: Span, target: Target) -> Reading<()> {
        match self.names.insert(canonical(name).into_owned(), target) {
            Some(earlier) => Err(span.fault(format!("{} is already the name of {}", quoted(name), earlier.kind()))),
            None => Ok(()),
        }
    }

    pub fn find(&self, name: &str) -> Option<Target> {
        self.names.get(&*canonical(name)).copied()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.names.keys().map(String::as_str)
    }

    pub fn add_set(&mut self, set: Set) {
        self.lists.push([Axis::counted(set.members().len())]);
        self.sets.push(set);
    }

    /// The axis that runs over a set.
    pub fn axis_of(&self, set: u32) -> Axis {
        Axis { names: Names::Set(set), ..self.lists[set as usize][0] }
    }

    /// What checks the order of names, once there are any to check.
    pub fn alignment(&self) -> Option<&RefCell<Alignment>> {
        self.alignment.as_ref().filter(|_| !self.labels.is_empty())
    }

    #[inline]
    pub fn name_of(&self, target: Target) -> &str {
        match target {
            Target::Index(_) => "",
            Target::Set(place) => &self.sets[place as usize].name,
            Target::Parameter(place) => &self.parameters[place as usize].name,
            Target::Variable(place) => &self.blocks[place as usize].name,
            Target::Definition(place) => &self.signatures[place as usize].name,
        }
    }

    #[inline]
    pub fn shape(&self, target: Target) -> &[Axis] {
        match target {
            Target::Set(place) => &self.lists[place as usize],
            Target::Parameter(place) => &self.parameters[place as usize].value.shape,
            Target::Variable(place) => &self.blocks[place as usize].shape,
            Target::Index(_) | Target::Definition(_) => &[],
        }
    }

    /// The axes that `given` subscripts leave open.
    pub fn remaining_axes(&self, target: Target, given: usize) -> &[Axis] {
        match self.shape(target) {
            // A data file of one column is a matrix, which everyone will take for a vector.
            shape @ [_, columns] if columns.length == 1 && columns.set().is_none() => shape[..1].get(given..),
            shape => shape.get(given..),
        }
        .unwrap_or_default()
    }

    /// The set whose members are the entries of `target`, if they are no numbers.
    #[inline]
    pub fn members_of(&self, target: Target) -> Option<u32> {
        match target {
            Target::Set(set) => Some(set),
            Target::Variable(place) => self.blocks[place as usize].chooses,
            Target::Index(_) | Target::Parameter(_) | Target::Definition(_) => None,
        }
    }

    /// The values of a variable that is to serve as an index.
    pub fn discrete_values(&self, place: usize) -> Result<Vec<f64>, String> {
        let (variable, values) = (&self.variables[place], Declaration::values_of(&self.declarations, place));
        if !values.is_empty() {
            return Ok(values.to_vec());
        }
        let name = quoted(&variable.name);
        variable.integer_values(Limit::VALUES.most as f64).ok_or_else(|| match variable.high - variable.low {
            _ if !variable.integer => {
                format!("this index depends on a variable, {name}, which then needs `integer = true` or `values`")
            }
            width if width.is_finite() && width > 1.0 => Limit::VALUES.refusal(),
            _ => format!("{name} serves as an index, so it needs a `min` and a `max` with a whole number between them"),
        })
    }
}
