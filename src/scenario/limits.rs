//! The limits that keep reading short, whatever the input. `docs/limits.md` states them.

use std::cell::Cell;

use crate::pareto::WEIGHT_LIMIT;
use crate::words::grouped;

/// The most that the input may hold of one thing.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub most: usize,
    of: &'static str,
}

impl Limit {
    pub const BYTES: Self = Self { most: 64_000_000, of: "bytes for a file together with its data files" };
    pub const NESTING: Self = Self { most: 200, of: "levels of nesting" };
    pub const TOML_NESTING: Self = Self { most: 50, of: "levels of nesting in TOML lists and tables" };
    pub const PIECES: Self =
        Self { most: 2_000_000, of: "TOML keys, values, signs and lines, apart from lists of numbers in [parameters]" };
    pub const WRITTEN: Self = Self { most: 4_000_000, of: "numbers, names and signs written in expressions" };
    pub const NUMBERS: Self = Self { most: 10_000_000, of: "numbers in parameters and data files" };
    pub const VARIABLES: Self = Self { most: 200_000, of: "variables" };
    pub const VALUES: Self = Self { most: 5_000, of: "values for a choice, or for a variable that serves as an index" };
    pub const ALTERNATIVES: Self = Self { most: 200_000, of: "values for all choices together" };
    pub const MEMBERS: Self = Self { most: 1_000_000, of: "members of sets" };
    pub const OBJECTIVES: Self = Self { most: 32, of: "objectives" };
    pub const CONSTRAINTS: Self = Self { most: 500_000, of: "constraints" };
    pub const TERMS: Self = Self { most: 10_000_000, of: "expanded terms" };
    pub const NODES: Self = Self { most: 2_000_000, of: "distinct sub-expressions after expansion" };
    pub const INSTANCES: Self = Self { most: 500_000, of: "definitions, each index counting as one" };
    pub const STEPS: Self = Self { most: 50_000_000, of: "loop steps (each pass and each operation in it is one)" };
    pub const WEIGHTS: Self = Self { most: WEIGHT_LIMIT, of: "weight vectors" };
    pub const COLUMNS: Self = Self { most: 10_000, of: "added columns" };

    /// Refuses a `count` that is past the limit.
    #[inline]
    pub fn check(self, count: usize) -> Result<(), String> {
        // The fuzzer would spend its time in loops that run up to a limit.
        let most = if cfg!(fuzzing) { self.most.min(5000) } else { self.most };
        if count <= most { Ok(()) } else { Err(self.refusal()) }
    }

    #[cold]
    pub fn refusal(self) -> String {
        format!("this passes the limit of {} {}", grouped(self.most as u64), self.of)
    }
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
