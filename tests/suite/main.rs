//! The integration tests, in one binary so that they link once. Each module is one topic.

mod ampl;
mod choices;
mod clusters;
mod commands;
mod comparison;
mod cones;
mod conformance;
mod decisions;
mod difficulties;
mod folders;
mod fronts;
mod input;
mod interruption;
mod invariance;
mod library;
mod open;
mod picking;
mod random;
mod removable;
mod single;
mod sizes;
mod studies;
mod support;
mod tables;
