//! The function `h` that is applied to a ratio, with its range and a line below it.

use crate::numeric::{Function, Interval, Line, Side, larger, smaller};

/// The most steps that recognition may make. A reformulation may put two more before them.
pub(super) const MOST_STEPS: usize = 30;

/// Composing the steps' lines adds up their errors. On this many pieces, a sixteenth of that is left.
const PIECES: usize = 4;

/// The operand, each step, and the two steps that `of_exponential` adds.
const MOST_STAGES: usize = MOST_STEPS + 3;

#[derive(Clone, Copy, Debug)]
enum Step {
    Affine { scale: Interval, shift: Interval },
    Apply(Function),
}

/// A weight times a chain of functions of one variable.
#[derive(Clone, Debug)]
pub(crate) struct Outer {
    pub weight: Interval,
    steps: Vec<Step>,
}

impl Outer {
    pub const IDENTITY: Self = Self { weight: Interval::ONE, steps: Vec::new() };

    /// Whether it only multiplies by its weight.
    pub fn is_linear(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn steps(&self) -> usize {
        self.steps.len()
    }

    /// `function(self + shift)`.
    pub fn then(&self, shift: Interval, function: Function) -> Self {
        let steps = [&self.steps[..], &[Step::Affine { scale: self.weight, shift }, Step::Apply(function)]].concat();
        Self { weight: Interval::ONE, steps }
    }

    /// The function that takes `y` to `self(scale * exp(y) + shift)`.
    pub fn of_exponential(&self, scale: Interval, shift: f64) -> Self {
        let affine = Step::Affine { scale, shift: Interval::point(shift) };
        Self { weight: self.weight, steps: [&[Step::Apply(Function::Exp), affine], &self.steps[..]].concat() }
    }

    /// The range before each step and after the last, unless the chain is defined nowhere on `x`.
    fn stages(&self, x: Interval) -> Option<[Interval; MOST_STAGES]> {
        let mut stages = [x; MOST_STAGES];
        for (place, step) in self.steps.iter().enumerate() {
            stages[place + 1] = match *step {
                Step::Affine { scale, shift } => stages[place] * scale + shift,
                Step::Apply(function) => function.image(stages[place]),
            };
            if stages[place + 1].is_empty() {
                return None;
            }
        }
        Some(stages)
    }

    /// Holds its value wherever on `x` it is defined.
    pub fn image(&self, x: Interval) -> Interval {
        self.stages(x).map_or(Interval::EMPTY, |stages| stages[self.steps.len()] * self.weight)
    }

    /// NaN where it is not defined.
    fn value(&self, x: f64) -> f64 {
        let apply = |x: f64, step: &Step| match *step {
            Step::Affine { scale, shift } => x * scale.middle() + shift.middle(),
            Step::Apply(function) => function.value(x),
        };
        self.steps.iter().fold(x, apply) * self.weight.middle()
    }

    /// A line below it wherever on `x` it is defined, of the chord's slope if it has a chord. That
    /// is the chord where it is concave, and the parallel tangent where it is convex.
    pub fn line(&self, x: Interval) -> Option<Line> {
        if self.steps.iter().filter(|step| matches!(step, Step::Apply(_))).count() < 2 {
            return self.composed_line(x);
        }
        let slope = (self.value(x.high) - self.value(x.low)) / x.width();
        if !(slope.is_finite() && x.is_bounded()) {
            return self.composed_line(x);
        }
        let end = |place: usize| match place {
            PIECES => x.high,
            _ => x.clamp(x.low + x.width() * place as f64 / PIECES as f64),
        };
        let offsets = (0..PIECES).map(|place| Interval::new(end(place), end(place + 1))).filter_map(|piece| {
            let line = self.composed_line(piece)?;
            Some(((Interval::point(line.slope) - Interval::point(slope)) * piece + Interval::point(line.offset)).low)
        });
        Some(Line { slope, offset: offsets.reduce(smaller)? })
    }

    /// About the most that it rises above `line` on `x`: a guide for branching.
    pub fn gap(&self, line: Line, x: Interval) -> f64 {
        [x.low, x.middle(), x.high].into_iter().fold(0.0, |gap, at| larger(self.value(at) - line.at(at), gap))
    }

    /// Works inward from the last step, each time taking the line on the side that its factor asks for.
    fn composed_line(&self, x: Interval) -> Option<Line> {
        let stages = self.stages(x)?;
        let (mut factor, mut offset) = (self.weight, Interval::ZERO);
        for (place, step) in self.steps.iter().enumerate().rev() {
            let (slope, output) = (factor.middle(), stages[place + 1]);
            let (scale, shift) = match *step {
                Step::Affine { scale, shift } => (scale, shift),
                Step::Apply(function) => match function.central_line(Side::of(slope), stages[place]) {
                    Some(line) => (Interval::point(line.slope), Interval::point(line.offset)),
                    None => (Interval::ZERO, output),
                },
            };
            offset = offset + (factor - Interval::point(slope)) * output + shift * slope;
            factor = scale * slope;
        }
        let slope = factor.middle();
        Some(Line { slope, offset: (offset + (factor - Interval::point(slope)) * x).low })
    }
}
