//! Expressions in the words of the scenario format. Nothing here recurses, since an expression may be of any depth.

use std::fmt::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::expression::{Condition, Expr, Form, Node, Operator, Role};
use crate::scenario::expression::is_plain_name;

/// A part nested this deeply becomes a definition, which keeps every formula well within the reader's limit.
const MOST_NESTING: usize = 24;

/// How many bytes of an expression are displayed. Written out in full, shared parts can double its length at each level.
const MOST_DISPLAYED: usize = 2000;

/// How tightly each kind of part binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

impl Operator {
    fn syntax(self) -> (&'static str, Binding) {
        match self {
            Self::Or => ("or", Binding::Or),
            Self::And => ("and", Binding::And),
            Self::Compare(sign) => (sign, Binding::Comparison),
            Self::Plus => ("+", Binding::Sum),
            Self::Minus => ("-", Binding::Sum),
            Self::Times => ("*", Binding::Product),
            Self::Over => ("/", Binding::Product),
            Self::Power => ("^", Binding::Power),
        }
    }
}

impl Node {
    fn binding(&self) -> Binding {
        match self.form {
            Form::Number(value) if value.is_sign_negative() => Binding::Product,
            Form::Number(_) | Form::Name(..) | Form::Call(_) | Form::Select => Binding::Atom,
            Form::Infix(operator) => operator.syntax().1,
            Form::Not => Binding::Not,
        }
    }

    /// Whether the operand at `place` needs brackets. Only a chain that groups to the left does without.
    fn brackets(&self, place: usize) -> bool {
        let (outer, inner) = (self.binding(), self.operands[place].0.binding());
        match self.form {
            Form::Number(_) | Form::Name(..) | Form::Call(_) | Form::Select => false,
            Form::Infix(Operator::Power) | Form::Not => inner <= outer,
            Form::Infix(_) => inner < outer || (inner == outer && place > 0),
        }
    }
}

/// A name as an expression refers to it.
pub(super) fn written(name: &str) -> String {
    if is_plain_name(name) { name.to_owned() } else { format!("`{name}`") }
}

/// The shortest digits that read back as the same number.
pub(super) fn number(value: f64) -> String {
    format!("{value:?}").trim_end_matches(".0").to_owned()
}

#[derive(Default)]
struct Usage {
    uses: usize,
    nesting: usize,
    /// The number of the definition that stands for the part, if one does.
    definition: Option<usize>,
}

/// Writes expressions, with a definition such as `` `#1` `` for each part that is shared or deeply nested.
#[derive(Default)]
pub(super) struct Writer<'a> {
    usage: FxHashMap<*const Node, Usage>,
    /// The parts that have become definitions.
    pub parts: Vec<&'a Expr>,
}

enum Piece<'a> {
    Text(&'static str),
    Part(&'a Expr),
}

impl<'a> Writer<'a> {
    /// Plans the definitions for these expressions. `inspect` sees each distinct part of them, with the root's label.
    pub fn new<L: Copy, E>(
        roots: impl Iterator<Item = (L, &'a Expr)>,
        mut inspect: impl FnMut(L, &Expr) -> Result<(), E>,
    ) -> Result<Self, E> {
        let (mut writer, mut order) = (Self::default(), Vec::new());
        for (label, root) in roots {
            let mut pending = vec![(root, false)];
            while let Some((part, is_explored)) = pending.pop() {
                if is_explored {
                    order.push(part);
                    continue;
                }
                let usage = writer.usage.entry(Arc::as_ptr(&part.0)).or_default();
                usage.uses += 1;
                if usage.uses == 1 {
                    inspect(label, part)?;
                    pending.push((part, true));
                    pending.extend(part.0.operands.iter().map(|operand| (operand, false)));
                }
            }
        }
        order.into_iter().for_each(|part| writer.settle(part));
        Ok(writer)
    }

    /// Decides whether a part becomes a definition, once that is known of its operands.
    fn settle(&mut self, part: &'a Expr) {
        let node = &*part.0;
        let nested = |(place, operand): (usize, &Expr)| {
            let is_enclosed = node.brackets(place) || !matches!(node.form, Form::Infix(_));
            self.usage[&Arc::as_ptr(&operand.0)].nesting + usize::from(is_enclosed)
        };
        let Some(nesting) = node.operands.iter().enumerate().map(nested).max() else { return };
        let usage = self.usage.entry(node).or_default();
        // A condition has no value that a definition could hold.
        if node.binding() > Binding::Comparison && (usage.uses > 1 || nesting >= MOST_NESTING) {
            self.parts.push(part);
            usage.definition = Some(self.parts.len());
        } else {
            usage.nesting = nesting;
        }
    }

    fn definition(&self, part: &Expr) -> Option<usize> {
        self.usage.get(&Arc::as_ptr(&part.0))?.definition
    }

    /// An expression, which may be no more than the name of its definition.
    pub fn text(&self, root: &Expr) -> String {
        self.definition(root).map_or_else(|| self.body(root, usize::MAX), |number| format!("`#{number}`"))
    }

    /// An expression with its outermost operation written out, cut off after about `most` bytes.
    pub fn body(&self, root: &Expr, most: usize) -> String {
        let (mut text, mut pending) = (String::new(), Vec::new());
        open(&root.0, &mut text, &mut pending);
        while let Some(piece) = pending.pop() {
            match piece {
                _ if text.len() > most => return text + " ...",
                Piece::Text(words) => text += words,
                Piece::Part(part) => match self.definition(part) {
                    Some(number) => write!(text, "`#{number}`").expect("a string takes any write"),
                    None => open(&part.0, &mut text, &mut pending),
                },
            }
        }
        text
    }
}

/// Writes the start of a part, and stacks the rest of it, last piece first.
fn open<'a>(node: &'a Node, text: &mut String, pending: &mut Vec<Piece<'a>>) {
    let start = pending.len();
    let operand = |place: usize, pending: &mut Vec<Piece<'a>>| match Piece::Part(&node.operands[place]) {
        part if node.brackets(place) => pending.extend([Piece::Text("("), part, Piece::Text(")")]),
        part => pending.push(part),
    };
    let mut joined = |before: [&str; 2], separator: &dyn Fn(usize) -> [&'static str; 3], after: &'static str| {
        text.extend(before);
        for place in 0..node.operands.len() {
            pending.extend(if place > 0 { separator(place) } else { [""; 3] }.map(Piece::Text));
            operand(place, pending);
        }
        pending.push(Piece::Text(after));
    };
    match &node.form {
        Form::Number(value) => *text += &number(*value),
        Form::Name(name, Role::Member) => *text += &format!("ord({})", written(name)),
        Form::Name(name, Role::Parameter | Role::Variable | Role::Definition) => *text += &written(name),
        Form::Infix(operator) => {
            let (sign, binding) = operator.syntax();
            let space = if binding > Binding::Sum { "" } else { " " };
            joined(["", ""], &|_| [space, sign, space], "");
        }
        Form::Call(function) => joined([function, "("], &|_| ["", ",", " "], ")"),
        Form::Not => joined(["not", " "], &|_| [""; 3], ""),
        Form::Select => joined(["(", ""], &|place| [" ", if place == 1 { "if" } else { "else" }, " "], ")"),
    }
    pending[start..].reverse();
}

/// The expression as a scenario would state it. A long one is cut short.
impl fmt::Display for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&Writer::default().body(self, MOST_DISPLAYED))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
