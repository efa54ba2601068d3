//! The text of an expression to a tree in which every name is resolved.

mod advice;
mod arrays;
mod grammar;
mod lexer;
mod names;
mod parser;
mod resolve;

use std::borrow::Cow;

pub(super) use advice::comma_in_number;
pub(super) use lexer::{MINUS_SIGNS, is_name};
pub(super) use syntax::{Builtin, Clause, Comparison, Domain, Expression, Fold, Kind, Operator, Target};

use super::message::{Reading, Span};
use super::scope::Scope;
use super::syntax::{self, Formula};
use parser::Parser;
use resolve::Resolver;

/// The text of an expression, and where it lies in its file.
pub(super) struct Snippet<'a> {
    pub text: Cow<'a, str>,
    pub start: u32,
    /// The place in the file of each byte, where escapes make it differ from `start` plus its offset.
    pub places: Vec<u32>,
}

impl<'a> Snippet<'a> {
    pub fn new(text: &'a str, start: usize) -> Self {
        Self { text: text.into(), start: start as u32, places: Vec::new() }
    }

    fn locate(&self, span: Span) -> Span {
        let place = |offset: u32| self.places.get(offset as usize).copied().unwrap_or(self.start + offset);
        Span { start: place(span.start), end: place(span.end) }
    }
}

/// What an expression is for, which decides what it may hold.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// A number or a list that needs no variable: a parameter, a size or a bound.
    Constant,
    Objective,
    /// The body of the definition at this place.
    Definition(u32),
    /// Relations, with loops after them.
    Constraint,
}

/// Parses a snippet and resolves its names. All spans that come back are places in the file.
pub(super) fn compile(snippet: &Snippet, role: Role, scope: &Scope) -> Reading<Formula> {
    let compiled = Parser::formula(&snippet.text, role, &scope.written).and_then(|mut formula| {
        Resolver::formula(snippet, role, scope, &mut formula)?;
        Ok(formula)
    });
    compiled.map_err(|mut fault| {
        fault.span = snippet.locate(fault.span);
        fault
    })
}

/// Whether `text` reads as a name wherever it stands, with no need of backticks.
pub(super) fn is_plain_name(text: &str) -> bool {
    is_name(text) && text != "else" && syntax::callee(text).is_none()
}
