//! Weights from files, options and the `[run]` table.

use super::*;
use crate::scenario::{parse_weight, read_weights};

fn read(csv: impl AsRef<[u8]>) -> Result<Vec<Vec<f64>>> {
    println!("{}", String::from_utf8_lossy(csv.as_ref()));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("weights.csv"), csv).unwrap();
    read_weights(&folder.path().join("weights.csv"), &["coût".into(), "risk".into()])
}

#[test]
fn a_weights_file_reads_alike_however_it_is_saved() {
    let forms = [
        "0.25,0.75\n1,0\n",
        "0,25;0,75\n\n1;0",
        "0.25 0.75\n1 0\n",
        "sep=\t\nw1\tw2\n0,25\t0,75\n1\t0\n",
        "Risk\n\n RISK , Coût \n0.75,0.25\n0,1\n",
        "case,first,second\ncareful,0.25,0.75\ncheap,1,0\n",
        "index,w_risk,w_coût,coût,risk,status\n1,0.75,0.25,9,8,optimal\n2,0,1,,,infeasible\n",
    ];
    let saved = saved_forms("risk;coût\n0,75;0,25\n0;1\n");
    for csv in forms.iter().map(|form| form.as_bytes()).chain(saved.iter().map(Vec::as_slice)) {
        assert_eq!(read(csv).unwrap(), [[0.25, 0.75], [1.0, 0.0]]);
    }
}

#[test]
fn bad_weights_in_a_file_are_pointed_at() {
    refusal(read("1,1\n1,-1\n"), "weights.csv:2:1: the weight -1 is negative");
    refusal(read("1,1\n0,0\n"), "all zero");
    refusal(read("1,1\n1,1,1\n"), "3 weights for 2 objectives");
    refusal(read("0,3,0,7\n"), "decimal point");
    refusal(read("1,1\n1\n"), "1 weight for 2 objectives");
    refusal(read("1,1\n,1\n"), "empty");
    refusal(read("1,inf\n"), "not a finite number");
    refusal(read("risk,cout\n1,2\n"), "has no column `coût`");
    refusal(read(""), "empty");
}

#[test]
fn an_option_takes_the_usual_ways_to_write_a_vector() {
    for text in ["0.25,0.75", " [0.25, .75] ", "1/4,3/4", "0.25 0.75", "0,25;0,75"] {
        assert_eq!(parse_weight("weight", text, 2).unwrap(), [0.25, 0.75], "{text}");
    }
    let cases = [
        ("1,−1", "negative"),
        ("0,0", "all zero"),
        ("1", "wrong length"),
        ("1,", "empty"),
        ("a,1", "`a`"),
        ("nan,1", "finite"),
    ];
    for (text, expected) in cases {
        refusal(parse_weight("weight", text, 2), expected);
    }
}

#[test]
fn the_run_table_gives_weight_vectors() {
    let run = |line: &str| {
        let text = with(&format!("[objectives]\nf = {{ minimize = 'x' }}\ng = {{ minimize = 'y' }}\n[run]\n{line}"));
        let scenario = load(&[("model.toml", text.as_bytes()), ("w.csv", b"g,f\n3,1\n")])?;
        Ok(Scenario::from_stored(scenario.stored())?.options().weight_vectors)
    };
    for line in ["weight = [1, 3]", "weight = [[1, 3]]", "weight = '1,3'", "weight = ['1,3']", "weights_file = 'w.csv'"]
    {
        assert_eq!(run(line).unwrap(), [[1.0, 3.0]], "{line}");
    }
    refusal(run("weight = [[1, 3], [1, -3]]"), "negative");
}
