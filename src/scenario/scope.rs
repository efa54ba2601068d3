//! What each name in a scenario stands for, and how much of each limit is spent.

use std::borrow::Cow;
use std::cell::Cell;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::array::Array;
use super::expression::{Formula, Target, is_name};
use super::limits::Limit;
use super::message::{Reading, Span, quoted};

pub(super) struct Parameter {
    pub name: String,
    pub value: Array,
}

/// A variable as declared: a number or an array of them.
pub(super) struct Block {
    pub name: String,
    pub shape: Vec<usize>,
    /// The place of its first entry among the problem's variables.
    pub first: usize,
}

/// The left side of a definition, such as `rate[k]`.
pub(super) struct Signature {
    pub name: String,
    pub indices: Vec<String>,
    pub span: Span,
}

/// A count that grows towards a limit.
#[derive(Default)]
pub(super) struct Tally(Cell<usize>);

impl Tally {
    #[inline]
    pub fn add(&self, count: usize, limit: Limit) -> Result<(), String> {
        self.0.set(self.0.get().saturating_add(count));
        limit.check(self.0.get())
    }
}

/// All names are declared first. Parameters, variables and bodies then join in the file's order.
#[derive(Default)]
pub(super) struct Scope {
    names: FxHashMap<String, Target>,
    pub parameters: Vec<Parameter>,
    pub variables: Vec<Block>,
    pub signatures: Vec<Signature>,
    pub bodies: Vec<Formula>,
    pub objectives: Vec<String>,
    pub written: Tally,
    pub numbers: Tally,
    pub cells: Tally,
    steps: Tally,
}

/// One spelling for names that look alike: `x₁` and `x1`, the two mus, an accent joined to its letter or not.
pub(super) fn canonical(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfkc().collect() }
}

impl Scope {
    #[inline]
    pub fn spend(&self, steps: usize) -> Result<(), String> {
        self.steps.add(steps, Limit::STEPS)
    }

    pub fn declare(&mut self, name: &str, span: Span, target: Target) -> Reading<()> {
        if !is_name(name) {
            return Err(span.fault(format!(
                "{} cannot be used in an expression: a name is letters, digits and `_`, starts with a letter, \
                 and is none of `for`, `in`, `if`, `and`, `or`, `not`",
                quoted(name)
            )));
        }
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
}
