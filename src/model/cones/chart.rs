//! One change of coordinates: `atom = scale * direction` for each atom.

use crate::model::{Graph, NodeId};
use crate::numeric::Interval;

/// Propagation rounds an exact zero outward, to far below this.
const NO_SCALE: f64 = 1e-250;

/// A relaxation often rests at the scale zero. This share of the scale's range is tried instead.
const SMALL_SCALE: f64 = 1e-9;

#[derive(Clone)]
pub(super) enum Scale {
    /// The last of the new variables is the scale, and has this range.
    Variable(Interval),
    /// Nothing depends on the scale, as long as the atoms stay within these ranges.
    Free(Vec<Interval>),
    /// The atoms are their directions over the last of the new variables.
    Reciprocal,
}

#[derive(Clone)]
pub(super) struct Chart {
    /// The place of the first direction among the variables.
    pub first: usize,
    /// For each atom, the variable that it is, if it is one.
    pub atoms: Vec<Option<usize>>,
    pub scale: Scale,
    /// The new variables in terms of the earlier ones.
    pub graph: Graph,
    pub definitions: Vec<NodeId>,
}

/// The largest multiple of the `directions` that stays in the `ranges`, which hold zero. Where the
/// ranges set no limit, the one whose largest entry is one.
pub(crate) fn largest_multiple(directions: impl Iterator<Item = (f64, Interval)>) -> f64 {
    let (mut multiple, mut largest) = (f64::INFINITY, 0.0_f64);
    for (direction, range) in directions.filter(|(direction, _)| *direction != 0.0) {
        let end = if direction > 0.0 { range.high } else { range.low };
        // An end at zero only says that the direction has the wrong sign, by rounding.
        multiple = multiple.min(if end == 0.0 { f64::INFINITY } else { end / direction });
        largest = largest.max(direction.abs());
    }
    if multiple.is_finite() { multiple } else { 1.0 / largest }
}

impl Chart {
    pub fn variables(&self) -> Option<Vec<usize>> {
        self.atoms.iter().copied().collect::<Option<_>>().filter(|_| !matches!(self.scale, Scale::Reciprocal))
    }

    /// How many of the new variables, from the first, the section must bound.
    pub fn bounded(&self) -> usize {
        self.atoms.len() + usize::from(matches!(self.scale, Scale::Reciprocal))
    }

    pub fn lift(&self, point: &mut Vec<f64>) {
        let mut values = Vec::new();
        self.graph.evaluate(point, &mut values);
        point.extend(self.definitions.iter().map(|id| values[id.index()]));
        if let Scale::Free(_) | Scale::Reciprocal = self.scale {
            self.atoms.iter().flatten().for_each(|&variable| point[variable] = 0.0);
        }
    }

    pub fn project(&self, point: &mut [f64]) {
        let (earlier, new) = point.split_at_mut(self.first);
        let scale = match &self.scale {
            Scale::Variable(_) if new[self.atoms.len()] > 0.0 => new[self.atoms.len()],
            Scale::Variable(range) => SMALL_SCALE * if range.is_bounded() { range.high } else { 1.0 },
            Scale::Reciprocal if new[self.atoms.len()] > 0.0 => 1.0 / new[self.atoms.len()],
            Scale::Reciprocal => {
                1.0 / (SMALL_SCALE * new.iter().fold(0.0, |most, direction| direction.abs().max(most)))
            }
            Scale::Free(ranges) => largest_multiple(new.iter().copied().zip(ranges.iter().copied())),
        };
        for (variable, direction) in
            self.atoms.iter().zip(new).filter_map(|(atom, direction)| Some(((*atom)?, *direction)))
        {
            earlier[variable] = if direction == 0.0 { 0.0 } else { scale * direction };
        }
    }

    pub fn is_origin(&self, ranges: &[Interval]) -> bool {
        matches!(self.scale, Scale::Variable(_)) && ranges[self.first + self.atoms.len()].high < NO_SCALE
    }
}
