//! Fitting an array to the axes of another, as a bound to its variables.

use super::array::Array;
use super::scope::Scope;
use super::set::{Axis, Index, places, size};

impl Array {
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
