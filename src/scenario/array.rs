//! The value of a parameter: a number, a vector, a matrix or more.

use super::set::Axis;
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
