//! Sets and choices from end to end: their optima, and their names in every output.

use crate::support::{Desk, number};

/// Each member is best for some weight, and each is awkward in some kind of file.
const CATALOGUE: &str = r#"
[sets]
grades = ["2024", "007", "North East, \"old\"", "=1+1"]
sites = ["Pune", "San José"]
[parameters]
price = { over = "grades", values = [1, 2, 4, 8] }
waste = { over = "grades", values = [8, 4, 2, 1] }
need = { Pune = 1, "San José" = 2 }
[variables]
grade = { values = "grades" }
load = { over = "sites", min = "need", max = 5, unit = "t" }
[definitions]
"bill[s]" = "price[grade]*load[s]"
[objectives]
cost = { minimize = "price[grade]*sum(load)" }
loss = { minimize = "waste[grade] + (1 if load['Pune'] < 1 else 0)" }
"#;

#[test]
fn choices_and_conditionals_reach_their_known_optima() {
    let cases = [
        ("q = [1, 500]", "(200 + q*(4 if q >= 100 else 5) + 0.01*q^2)/q", 4.0 + 8f64.sqrt()),
        ("q = [1, 500]", "(50 + q*(4 if q >= 100 else 5) + 0.01*q^2)/q", 5.5),
        // The least value is approached from below the break, and not reached.
        ("q = [0, 5]", "-q if q < 2 else 10", -2.0),
        ("q = [-3, 3]", "(log(q) - 1)^2 if q >= 1 else 2 - q", 0.0),
        ("q = [0, 9]", "(0 if q == 0 else 5 + q) + 4*exp(-q)", 4.0),
        ("q = [0, 9]", "((4 if q >= 3 else 5) - 4.5)^2 + (q - 3)^2", 0.25),
        ("q = { min = 0, max = 500, integer = true }", "(q - 100)^2 + (9 if q >= 100 else 0)", 1.0),
        ("q = { min = 1, max = 4, integer = true }", "Y[q]*Y[5 - q] + q", -13.0),
        ("q = { values = [1.5, 2, 2.5, 4] }\nw = [1, 9]", "(q*w - 7)^2 + (q - 2.3)^2 + 1/q", 0.44),
        ("q = { min = 0, max = 500, integer = true }", "-9 if q == 123 else q", -9.0),
        ("q = [10, 900]", "9000/q + q/20 + (190 if q >= 600 else 194 if q > 300 else 200)", 235.0),
        ("q = [-2, 3]", "-5 if q == 0.3 else q^2", -5.0),
        ("q = [0, 1]", "q*log(q) if q > 0 else 0", -(-1f64).exp()),
        ("q = [4, 9]\nw = [0, 1]", "q + w + (3 if q >= 4 else 0)", 7.0),
        ("q = [-1, 1]", "cosh(q) + sinh(q)/2 + asin(q) + acos(q)", 0.75f64.sqrt() + std::f64::consts::FRAC_PI_2),
    ];
    let desk = Desk::new();
    for (variables, objective, optimum) in cases {
        let text = format!(
            "[parameters]\nY = [3, -2, 7.5, 1]\n[variables]\n{variables}\n[objectives]\nf = {{ minimize = '{objective}' }}"
        );
        desk.write("case.toml", text);
        let answer = desk.run("solve case.toml --json --node-limit 20000").exits(0).json();
        let [value, bound] = ["value", "bound"].map(|field| answer[field].as_f64().unwrap());
        assert!(bound <= optimum + 1e-12 && (optimum - 1e-9..optimum + 2e-5).contains(&value), "{objective}: {answer}");
        assert_eq!(answer["variables"].as_object().unwrap().len(), variables.lines().count(), "{answer}");
    }
}

#[test]
fn members_stay_text_in_every_output() {
    let desk = Desk::new();
    desk.write("catalogue.toml", CATALOGUE);
    desk.run("sweep catalogue.toml --weights 9 --table markdown,latex --columns bill --out run").exits(0).prints("007");
    assert_eq!(desk.header("run/front.csv"), "cost,loss,grade,load[Pune],load[San José],bill[Pune],bill[San José]");
    let front = desk.csv("run/front.csv");
    let grades: Vec<_> = front.iter().map(|row| row["grade"].as_str()).collect();
    assert_eq!(grades, ["2024", "007", "North East, \"old\"", "'=1+1"]);
    assert!((number(&front[2], "bill[San José]") - 8.0).abs() < 1e-5);
    assert!(desk.read("run/front.csv").contains(",\"2024\","));
    assert!(desk.read("run/front.md").contains("| 007 |") && desk.read("run/front.tex").contains("& load[Pune] &"));
    assert!(desk.read("run/report.html").contains("\"007\""));
    assert_eq!(desk.json("run/run.json")["declarations"][0]["members"][0], "2024");

    desk.run("plot run --axes 'grade,load[ \"Pune\" ]' --format svg --out plots").exits(0);
    assert!(["007", "load[Pune] (t)"].iter().all(|label| desk.read("plots/front.svg").contains(label)));
    let solved = desk.run("solve catalogue.toml --objective cost --set 'price[2024]=3' --json").exits(0).json();
    assert_eq!(solved["variables"]["grade"], "007");
    desk.run("check catalogue.toml").exits(0).prints("one of 2024, 007").prints("2 members: Pune, San José");
}

#[test]
fn requirements_name_members() {
    let desk = Desk::new();
    desk.write("catalogue.toml", CATALOGUE);
    desk.run("front catalogue.toml --no-plots --out run").exits(0);
    let pick = |requirement: &str| desk.run(&format!("pick run --json --require '{requirement}'"));
    assert_eq!(pick("grade == 2024").exits(0).json()["variables"]["grade"], "2024");
    assert_eq!(pick("grade == \"=1+1\"").exits(0).json()["variables"]["grade"], "=1+1");
    assert_eq!(pick("bill[San José] >= 9").exits(0).json()["variables"]["grade"], "=1+1");
    assert_ne!(pick("grade != 007").exits(0).json()["variables"]["grade"], "007");
    pick("load[\"Pune\"] >= 3").exits(2).complains("runs from 1");
    pick("grade == 7").exits(2).complains("none of the choices");
}

#[test]
fn a_run_with_choices_is_resumed_and_merged_from_its_stated_variables() {
    let desk = Desk::new();
    desk.copy("scenarios", "scenarios");
    let sweep = "sweep scenarios/gears.toml --weights 6 --no-plots";
    desk.run(&format!("{sweep} --out whole")).exits(0);
    desk.run(&format!("{sweep} --shard 1/2 --out part")).exits(0);
    desk.run("merge part --no-plots --out run").exits(3);
    desk.run(&format!("{sweep} --resume --out run")).exits(0);
    for (found, whole) in desk.csv("run/table.csv").iter().zip(desk.csv("whole/table.csv")) {
        assert_eq!([&found["steel"], &found["module"]], [&whole["steel"], &whole["module"]]);
        assert!((number(found, "value") - number(&whole, "value")).abs() < 2e-6);
    }
}

#[test]
fn the_feasibility_tolerance_carries_no_point_across_a_break() {
    let desk = Desk::new();
    for constraint in ["x + y >= 4", "8 <= 2*(x + y)", "x + y == 4", "(x + y)^2 >= 16"] {
        desk.write(
            "case.toml",
            format!(
                "[variables]\nx = [0, 5]\ny = [0, 5]\n[constraints]\nc = '{constraint}'\n\
                 [objectives]\nf = {{ minimize = 'x + 2*y + (3 if x + y >= 4 else 0)' }}"
            ),
        );
        let answer = desk.run("solve case.toml --json --node-limit 300").json();
        assert!(answer["value"].as_f64().unwrap() > 7.0 - 1e-6, "{constraint}: {answer}");
        assert!(answer["status"] == "optimal" || constraint.contains('^'), "{constraint}: {answer}");
    }
}
