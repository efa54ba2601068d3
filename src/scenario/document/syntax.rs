//! Text to a TOML tree.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::item::Item;
use crate::scenario::message::{Reading, Span};

pub(super) struct Document<'a> {
    pub text: &'a str,
    root: Spanned<DeValue<'a>>,
}

impl<'a> Document<'a> {
    pub fn root(&'a self) -> Item<'a> {
        Item::new(self, &self.root)
    }
}

pub(super) fn parse(text: &str) -> Reading<Document<'_>> {
    let table =
        DeTable::parse(text).map_err(|error| Span::from(error.span().unwrap_or(0..0)).fault(error.message()))?;
    Ok(Document { text, root: Spanned::new(0..0, DeValue::Table(table.into_inner())) })
}
