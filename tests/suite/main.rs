//! The integration tests, in one binary so that they link once. Each module is one topic.

mod choices;
mod clusters;
mod commands;
mod comparison;
mod conformance;
mod difficulties;
mod folders;
mod fronts;
mod input;
mod interruption;
mod invariance;
mod picking;
mod random;
mod removable;
mod support;
mod tables;
