use serde_json::Value;

use super::*;
use crate::report::plot::samples::{self, HOSTILE};
use crate::search::Status;

fn embedded(page: &str, id: &str) -> Value {
    let (_, rest) = page.split_once(&format!("id=\"{id}\">")).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn a_users_words_stay_text() {
    let scenario = samples::hostile();
    let mut run = samples::sweep(&scenario, 5);
    run.objectives[0].name = HOSTILE.into();
    run.variables[0] = HOSTILE.into();
    run.backend_reason = HOSTILE.into();
    let page = run_page(&scenario, &run, &Columns::default()).unwrap();
    assert!(!page.contains("<img") && !page.contains("<!--"));
    assert_eq!(page.matches("</script>").count(), 2);
    let columns = &embedded(&page, "points-data")["columns"];
    assert_eq!((&columns[3]["name"], &columns[3]["unit"]), (&HOSTILE.into(), &HOSTILE.into()));
}

#[test]
fn the_words_claim_only_what_is_proven() {
    let scenario = samples::sphere(2);
    let mut run = samples::sweep(&scenario, 5);
    assert!(run_page(&scenario, &run, &Columns::default()).unwrap().contains("All 5 solves are proven optimal"));
    samples::leave_open(&mut run, 2..4);
    let page = run_page(&scenario, &run, &Columns::default()).unwrap();
    for words in [">Incomplete<", "3 of 5 solves are proven", "missing for 2 solves", "Time ran out"] {
        assert!(page.contains(words), "{words}");
    }
    let page = run_page(&scenario, &samples::empty(&scenario, Status::Infeasible), &Columns::default()).unwrap();
    assert!(page.contains(">Proven infeasible<") && !page.contains("id=\"points-data\""));
}

#[test]
fn a_huge_run_is_sampled_with_its_ends_and_its_unproven_rows() {
    let scenario = samples::sphere(2);
    let mut run = samples::sweep(&scenario, 100_001);
    samples::leave_open(&mut run, 777..780);
    let page = run_page(&scenario, &run, &Columns::default()).unwrap();
    let table = embedded(&page, "points-data");
    let indices: Vec<_> = table["rows"].as_array().unwrap().iter().map(|row| row[0].as_u64().unwrap()).collect();
    assert!(table["total"] == 100_001 && (20_000..20_010).contains(&indices.len()) && page.len() < 6 << 20);
    assert!([1, 778, 779, 780, 100_001].iter().all(|index| indices.contains(index)));
}

#[test]
fn a_comparison_lists_its_scores_and_what_could_not_run() {
    let scenario = samples::sphere(2);
    let page = comparison_page(&scenario, &samples::comparison(&scenario), &Columns::default()).unwrap();
    assert_eq!(embedded(&page, "scores-data")["rows"][1][0], "adaptive");
    assert!(page.contains("Not run: nbi on box-lifted: x &#60; 0"));
}
