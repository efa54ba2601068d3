//! The tableau's variables, which are the program's columns and rows.

use crate::numeric::{Interval, larger};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Name {
    Column(u32),
    Row(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub name: Name,
    pub range: Interval,
    pub value: f64,
}

impl Variable {
    /// The way that a variable at one of its bounds can move, which is zero if it is fixed.
    #[inline]
    pub fn direction(&self) -> f64 {
        f64::from(self.value < self.range.high) - f64::from(self.value > self.range.low)
    }

    #[inline]
    pub fn violation(&self) -> f64 {
        larger(self.range.low - self.value, self.value - self.range.high)
    }
}

/// One for each line. Each field has an array of its own, so that ratio tests can use vector instructions.
#[derive(Clone, Debug, Default)]
pub(super) struct BasicVariables {
    pub names: Vec<Name>,
    pub lows: Vec<f64>,
    pub highs: Vec<f64>,
    pub values: Vec<f64>,
}

impl BasicVariables {
    #[inline]
    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn clear(&mut self) {
        self.names.clear();
        [&mut self.lows, &mut self.highs, &mut self.values].into_iter().for_each(Vec::clear);
    }

    #[inline]
    pub fn push(&mut self, Variable { name, range, value }: Variable) {
        self.names.push(name);
        self.lows.push(range.low);
        self.highs.push(range.high);
        self.values.push(value);
    }

    #[inline]
    pub fn get(&self, line: usize) -> Variable {
        let range = Interval::new(self.lows[line], self.highs[line]);
        Variable { name: self.names[line], range, value: self.values[line] }
    }

    #[inline]
    pub fn set(&mut self, line: usize, Variable { name, range, value }: Variable) {
        (self.names[line], self.lows[line], self.highs[line], self.values[line]) = (name, range.low, range.high, value);
    }
}
