//! Results to bytes and back: CSV, JSON, plots and HTML.

mod html;
pub(crate) mod plot;
