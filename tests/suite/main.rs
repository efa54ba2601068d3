//! The integration tests, in one binary so that they link once. Each module is one topic.

mod clusters;
mod commands;
mod comparison;
mod folders;
mod interruption;
mod picking;
mod support;
mod tables;
