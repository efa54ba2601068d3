//! The value of a parameter: a number, a vector, a matrix or more.

use super::scope::Scope;
use super::set::{Axis, Index, places, size};
use crate::words::counted;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Array {
    /// Empty for a number.
    pub shape: Vec<Axis>,
    /// Row by row.
    pub values: Vec<f64>,
}

impl Array {
    pub fn number(value: f64) -> Self {
        Self { shape: Vec::new(), values: vec![value] }
    }

    pub fn vector(values: Vec<f64>) -> Self {
        Self { shape: vec![Axis::counted(values.len())], values }
    }

    /// Appends an item to what began as an empty vector. All items must have one shape.
    pub fn push(&mut self, item: &Self) -> Result<(), String> {
        if self.shape[0].length == 0 {
            self.shape.extend(&item.shape);
        } else if !self.shape[1..].iter().map(|axis| axis.length).eq(item.shape.iter().map(|axis| axis.length)) {
            let (this, others) = (describe(&item.shape), describe(&self.shape[1..]));
            return Err(format!("this is {this}, but each item before it is {others}"));
        } else if self.shape[1..].iter().zip(&item.shape).any(|(ours, theirs)| ours.set() != theirs.set()) {
            return Err("this runs over other sets than the items before it".into());
        }
        self.shape[0].length += 1;
        self.values.extend(&item.values);
        Ok(())
    }

    /// Without the axis of length one that a data file of one row or one column has.
    pub fn squeezed(mut self) -> Self {
        if let [rows, columns] = self.shape[..] {
            self.shape.retain(|axis| axis.length > 1 || axis.set().is_some());
            if self.shape.is_empty() {
                self.shape.push(if columns.length == 1 { rows } else { columns });
            }
        }
        self
    }

    /// A value for each entry of `shape`. Entries with names are matched by name and others by place. A number serves
    /// for all, and so does an array over some of the sets for all members of the others.
    pub fn spread(&self, shape: &[Axis], scope: &Scope) -> Result<Vec<f64>, String> {
        let Some(dimensions) = self.dimensions_in(shape, scope) else {
            return Err(format!("this is {}, but must be {}", scope.describe(&self.shape), scope.describe(shape)));
        };
        scope.spend(size(shape))?;
        let value = |offset: usize| {
            let places = places(shape, offset);
            let mut offset = 0;
            for (axis, &dimension) in self.shape.iter().zip(&dimensions) {
                let place = match (axis.set(), shape[dimension].index(places[dimension])) {
                    (Some(set), Index::Member(member)) => scope.place_in(set, member),
                    _ => Some(places[dimension]),
                };
                offset = offset * axis.length + place.expect("the axes were matched");
            }
            self.values[offset]
        };
        Ok((0..size(shape)).map(value).collect())
    }

    /// For each of this array's axes, the dimension of `shape` that it runs along.
    fn dimensions_in(&self, shape: &[Axis], scope: &Scope) -> Option<Vec<usize>> {
        let covers = |ours: Axis, theirs: Axis| {
            let has = |set, index| matches!(index, Index::Member(member) if scope.place_in(set, member).is_some());
            ours.set().is_some_and(|set| (0..theirs.length).all(|place| has(set, theirs.index(place))))
        };
        let fits = |(&ours, &theirs): (&Axis, &Axis)| match ours.set().and(theirs.set()) {
            Some(_) => covers(ours, theirs),
            None => ours.length == theirs.length,
        };
        if self.shape.len() == shape.len() && self.shape.iter().zip(shape).all(fits) {
            return Some((0..shape.len()).collect());
        }
        let mut dimensions = Vec::new();
        for &ours in &self.shape {
            let among =
                |matches: &dyn Fn(Axis) -> bool| (0..shape.len()).filter(|&at| matches(shape[at])).collect::<Vec<_>>();
            let same = among(&|theirs| ours.set().is_some() && ours.set() == theirs.set());
            match if same.is_empty() { among(&|theirs| covers(ours, theirs)) } else { same }[..] {
                [dimension] if !dimensions.contains(&dimension) => dimensions.push(dimension),
                _ => return None,
            }
        }
        Some(dimensions)
    }
}

/// The lengths of a shape in words.
pub(super) fn describe(shape: &[Axis]) -> String {
    match shape.iter().take(8).map(|axis| axis.length).collect::<Vec<_>>()[..] {
        [] => "a single number".into(),
        [length] => format!("a vector of {}", counted(length, "entry")),
        [rows, columns] => {
            format!("a matrix of {} and {}", counted(rows, "row"), counted(columns, "column"))
        }
        ref lengths => format!("an array of {}", lengths.iter().map(usize::to_string).collect::<Vec<_>>().join(" by ")),
    }
}
