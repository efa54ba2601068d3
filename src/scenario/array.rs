//! The value of a parameter: a number, a vector, a matrix or more.

use super::message::counted;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Array {
    /// Empty for a number.
    pub shape: Vec<usize>,
    /// Row by row.
    pub values: Vec<f64>,
}

impl Array {
    pub fn number(value: f64) -> Self {
        Self { shape: Vec::new(), values: vec![value] }
    }

    pub fn vector(values: Vec<f64>) -> Self {
        Self { shape: vec![values.len()], values }
    }

    /// Appends an item to what began as an empty vector. All items must have one shape.
    pub fn push(&mut self, item: &Self) -> Result<(), String> {
        if self.shape[0] == 0 {
            self.shape.extend(&item.shape);
        } else if self.shape[1..] != item.shape {
            let (this, others) = (describe(&item.shape), describe(&self.shape[1..]));
            return Err(format!("this is {this}, but each item before it is {others}"));
        }
        self.shape[0] += 1;
        self.values.extend(&item.values);
        Ok(())
    }
}

/// A shape in words.
pub(super) fn describe(shape: &[usize]) -> String {
    match *shape {
        [] => "a single number".into(),
        [length] => format!("a vector of {}", counted(length, "entry", "entries")),
        [rows, columns] => {
            format!("a matrix of {} and {}", counted(rows, "row", "rows"), counted(columns, "column", "columns"))
        }
        _ => format!("an array of {}", shape.iter().take(8).map(usize::to_string).collect::<Vec<_>>().join(" by ")),
    }
}
