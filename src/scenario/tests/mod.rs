//! Tests of reading, from text to problem.

use super::*;

#[test]
fn every_bundled_scenario_reads() {
    for example in examples() {
        let scenario = Scenario::load(format!("scenarios/{}.toml", example.name)).unwrap();
        assert_eq!(scenario.stored().text, example.files[0].1);
    }
}
