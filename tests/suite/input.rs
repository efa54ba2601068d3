//! Files of every kind, through the command line.

use crate::support::{CURVE, Desk, number};

/// These columns of each row of a run's table.
fn cells(desk: &Desk, folder: &str, columns: [&str; 2]) -> Vec<[f64; 2]> {
    desk.csv(&format!("{folder}/table.csv")).iter().map(|row| columns.map(|column| number(row, column))).collect()
}

#[test]
fn a_model_from_pyomo_gives_the_table_of_its_scenario() {
    let desk = Desk::new();
    desk.copy("tests/fixtures/pyomo", "pyomo");
    desk.copy("scenarios/monsof-1.toml", "monsof.toml");
    desk.run("sweep monsof.toml --weights 5 --normalize none --no-plots --out typed").exits(0);
    desk.run("sweep pyomo/monsof.nl --weights 5 --normalize none --no-plots --out written").exits(0);
    let [typed, written] = ["typed", "written"].map(|folder| cells(&desk, folder, ["w_F1", "value"]));
    assert_eq!(written.len(), 5);
    for (typed, written) in typed.iter().zip(written) {
        assert!(typed[0] == written[0] && (typed[1] - written[1]).abs() < 1e-5, "{typed:?} {written:?}");
    }
    std::fs::remove_dir_all(desk.path("pyomo")).unwrap();
    desk.run("pick written").exits(0).prints("F2");
}

#[test]
fn files_from_a_spreadsheet_give_the_table_of_clean_ones() {
    let desk = Desk::new();
    let pasted = CURVE.replace("top = 2", "top = { csv = 'données.csv', column = 'top' }").replace("top - x", "−x²");
    let pasted = pasted.replace("x <= top", "x ≤ top[1]").replace("maximize", "maximise").replace('\n', "\r\n");
    desk.write(
        "pasted.toml",
        format!("\u{feff}{pasted}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    desk.write("données.csv", b"Capacit\xe9s\r\n\r\nSite; TOP\r\nLyon;1,5\r\n");
    desk.write("weights.csv", "sep=;\nGain;Cost\n0,75;0,25\n1;0\n");
    desk.run("sweep pasted.toml --weights-file weights.csv --no-plots --out pasted").exits(0);
    desk.run("sweep curve.toml --set top=1.5 --weight 0.25,0.75 --weight 0,1 --no-plots --out clean").exits(0);
    assert_eq!(cells(&desk, "pasted", ["w_cost", "x"]), cells(&desk, "clean", ["w_cost", "x"]));
}

#[test]
fn a_mistake_is_pointed_at_and_earlier_results_stay() {
    let desk = Desk::new();
    desk.run("sweep curve.toml --weights 3 --no-plots --out run").exits(0);
    let before = desk.snapshot("run");
    desk.write("curve.toml", CURVE.replace("x <= top", "x <= tpo"));
    desk.run("sweep curve.toml --out run")
        .exits(2)
        .complains("curve.toml:14:17: unknown name `tpo`; did you mean `top`?");
    assert_eq!(desk.snapshot("run"), before);
}

#[test]
fn the_realistic_scenarios_are_proven_and_have_a_trade_off() {
    let desk = Desk::new();
    desk.copy("scenarios", "scenarios");
    for (name, column) in [
        ("wireless", "rate[k]"),
        ("portfolio", "deviation"),
        ("transport", "margin"),
        ("gears", "bending"),
        ("spring", "surge"),
    ] {
        desk.run(&format!("sweep scenarios/{name}.toml --weights 3 --columns {column} --no-plots")).exits(0);
        assert_eq!(desk.csv(&format!("output/{name}/front.csv")).len(), 3, "{name}");
    }
}
