//! Results to bytes and back: CSV, JSON, plots and HTML.
