//! The ten lines of counts that open a `.nl` file.

use std::ops::Range;

use super::lines::Lines;
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading};

pub(super) struct Header {
    pub name: Option<String>,
    pub variables: usize,
    pub constraints: usize,
    pub objectives: usize,
    pub defined: usize,
    /// The nonzeros of the constraints' Jacobian, and of the objectives' gradients.
    pub nonzeros: [usize; 2],
    /// The longest name in the `.row` file and in the `.col` file, or zero where none was written.
    pub name_lengths: [usize; 2],
    pub integers: [Range<usize>; 4],
    pub binaries: Range<usize>,
}

impl Header {
    pub fn read(lines: &mut Lines) -> Reading<Self> {
        let mut first = lines.next().ok_or_else(|| lines.end().fault("the file is empty"))?;
        if first.letter() != 'g' {
            return Err(first.span.fault("this is no `.nl` file, whose first line is like `g3 1 1 0` or `b3 1 1 0`"));
        }
        let name = first.comment.strip_prefix("problem ").filter(|name| *name != "unknown").map(String::from);

        let mut sizes = lines.require()?;
        let [variables, constraints, objectives, _ranges, _equalities, logical] = sizes.counts(3)?;
        let refusal = match (variables, logical) {
            (0, _) => Err("the model has no variables".into()),
            (_, 1..) => Err("logical constraints are not supported".into()),
            _ => Limit::VARIABLES.check(variables),
        };
        let refusal = refusal.and(Limit::CONSTRAINTS.check(constraints)).and(Limit::OBJECTIVES.check(objectives));
        refusal.at(sizes.span)?;
        lines.skip(2)?;

        // Variables come in groups, each with its integers last: nonlinear in both constraints and objectives, in
        // constraints alone, in objectives alone, and linear. The first two counts are where their groups end.
        let [in_constraints, in_objectives, in_both] = lines.require()?.counts(3)?;
        lines.skip(1)?;
        let mut discrete = lines.require()?;
        let [binary, integer, of_both, of_constraints, of_objectives] = discrete.counts(5)?;
        let ends = [0, in_both, in_constraints, in_constraints.max(in_objectives), variables];
        let counts = [of_both, of_constraints, of_objectives, binary + integer];
        if (0..4).any(|group| {
            counts[group] > 0 && (ends[group] + counts[group] > ends[group + 1] || ends[group + 1] > variables)
        }) {
            return Err(discrete.span.fault("these counts of integer variables do not fit the counts above them"));
        }
        let integers = std::array::from_fn(|group| ends[group + 1] - counts[group]..ends[group + 1]);
        let binaries = variables - binary - integer..variables - integer;

        let nonzeros = lines.require()?.counts(2)?;
        let name_lengths = lines.require()?.counts(0)?;
        let mut common = lines.require()?;
        let defined = common.counts::<5>(5)?.iter().sum();
        Limit::INSTANCES.check(defined).at(common.span)?;
        Ok(Self { name, variables, constraints, objectives, defined, nonzeros, name_lengths, integers, binaries })
    }
}
