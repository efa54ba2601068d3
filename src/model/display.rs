//! Expressions back to text, short enough for a message.

use super::{Node, NodeId, Problem};
use crate::numeric::Function;

/// Numbers of these sizes are short enough without an exponent.
const WRITTEN_IN_FULL: std::ops::Range<f64> = 1e-4..1e7;

/// Text stops growing here, which also bounds the depth of the recursion.
const LONGEST: usize = 100;

/// How tightly the surroundings of an expression bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || WRITTEN_IN_FULL.contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

struct Writer<'a> {
    problem: &'a Problem,
    text: String,
    depth: usize,
}

impl Writer<'_> {
    fn write(&mut self, id: NodeId, context: Binding) {
        if self.text.len() > LONGEST || self.depth > LONGEST {
            self.text.push_str(if self.text.ends_with("...") { "" } else { "..." });
            return;
        }
        if let Some(name) = self.problem.table_name(id) {
            self.text += &name;
            return;
        }
        let node = self.problem.graph.node(id);
        let binding = match *node {
            Node::Sum { .. } => Binding::Sum,
            Node::Constant(value) if value < 0.0 => Binding::Sum,
            Node::Product(..) | Node::Quotient(..) | Node::Apply(Function::Power(-1.0), _) => Binding::Product,
            Node::Apply(Function::Power(exponent), _) if exponent != 0.5 => Binding::Power,
            _ => Binding::Atom,
        };
        self.depth += 1;
        self.text.push_str(if binding < context { "(" } else { "" });
        match *node {
            Node::Constant(value) => self.text += &number(value),
            Node::Variable(index) => self.text += &self.problem.variables[index].name,
            Node::Sum { constant, ref terms } => self.sum(constant, terms),
            Node::Product(a, b) => self.pair(a, "*", b, Binding::Product),
            Node::Quotient(a, b) => self.pair(a, "/", b, Binding::Power),
            Node::Apply(Function::Power(-1.0), a) => {
                self.text += "1/";
                self.write(a, Binding::Power);
            }
            Node::Apply(Function::Power(exponent), a) if exponent != 0.5 => {
                self.write(a, Binding::Atom);
                self.text += &format!("^{}", number(exponent));
            }
            Node::Apply(function, a) => self.call(function.name(), &[a]),
            Node::Min(a, b) => self.call("min", &[a, b]),
            Node::Max(a, b) => self.call("max", &[a, b]),
        }
        self.text.push_str(if binding < context { ")" } else { "" });
        self.depth -= 1;
    }

    fn pair(&mut self, a: NodeId, sign: &str, b: NodeId, right: Binding) {
        self.write(a, Binding::Product);
        self.text += sign;
        self.write(b, right);
    }

    fn call(&mut self, name: &str, arguments: &[NodeId]) {
        self.text += name;
        for (place, &argument) in arguments.iter().enumerate() {
            self.text += if place == 0 { "(" } else { ", " };
            self.write(argument, Binding::Sum);
        }
        self.text += ")";
    }

    fn sum(&mut self, constant: f64, terms: &[(f64, NodeId)]) {
        for (place, &(factor, id)) in terms.iter().enumerate() {
            if self.text.len() > LONGEST {
                self.text.push_str(if self.text.ends_with("...") { "" } else { " ..." });
                return;
            }
            self.text += match (place, factor < 0.0) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            };
            if factor.abs() != 1.0 {
                self.text += &format!("{}*", number(factor.abs()));
            }
            self.write(id, if factor == 1.0 { Binding::Sum } else { Binding::Product });
        }
        if constant != 0.0 {
            self.text += &format!(" {} {}", if constant < 0.0 { '-' } else { '+' }, number(constant.abs()));
        }
    }
}

impl Problem {
    /// The expression in the user's names, cut short if it is long.
    pub fn describe(&self, id: NodeId) -> String {
        let mut writer = Writer { problem: self, text: String::new(), depth: 0 };
        writer.write(id, Binding::Sum);
        writer.text
    }
}
