//! The AMPL solver protocol.

use crate::support::{Desk, Ended};

/// Maximize `x*y` or minimize `x`, with `1 <= x + y <= 4`, a free row and `x - y >= 1`.
const MODEL: &str = "g3 1 1 0\n 2 3 2 1 0\n 0 1\n 0 0\n 0 2 0\n 0 0 0 1\n 0 0 0 0 0\n 5 1\n 0 0\n 0 0 0 0 0\n\
    C0\nn0\nC1\nn0\nC2\nn0\nO0 1\no2\nv0\nv1\nO1 0\nn0\nr\n0 1 4\n3\n2 1\nb\n0 0 9\n0 0 9\n\
    J0 2\n0 1\n1 1\nJ1 1\n0 1\nJ2 2\n0 1\n1 -1\nG1 1\n0 1\n";

/// The numbers after the options, and the last line.
fn answer(desk: &Desk) -> (Vec<f64>, String) {
    let text = desk.read("stub.sol");
    let (_, body) = text.split_once("\n\nOptions\n3\n1\n1\n0\n").unwrap();
    let (numbers, last) = body.trim_end().rsplit_once('\n').unwrap();
    (numbers.lines().map(|line| (line.parse::<f64>().unwrap() * 1e5).round() / 1e5).collect(), last.to_owned())
}

#[test]
fn the_answer_has_the_point_and_a_dual_for_each_row() {
    let desk = Desk::new();
    desk.write("stub.nl", MODEL);
    desk.run("stub -AMPL").exits(0).prints("optimal solution; objective 3.75");
    assert_eq!(answer(&desk), (vec![3.0, 3.0, 2.0, 2.0, 2.0, 0.0, -0.5, 2.5, 1.5], "objno 0 0".into()));
    desk.run("-v").exits(0).prints(concat!("ratiofront ", env!("CARGO_PKG_VERSION")));
    desk.run("-=").exits(0).prints("time_limit");
}

#[test]
fn the_command_line_overrides_the_options_of_the_environment() {
    let desk = Desk::new();
    desk.write("stub.nl", MODEL);
    let run =
        |line: &str| Ended::from(desk.command(line).env("ratiofront_options", "objno 2 tol=1e-7").output().unwrap());
    run("stub.nl -AMPL").exits(0);
    assert_eq!(answer(&desk).1, "objno 1 0");
    run("stub.nl -AMPL objno=1 timelimit=60").exits(0);
    assert_eq!(answer(&desk).1, "objno 0 0");
    run("stub -AMPL colour=red").exits(2).complains("no option `colour`");
    run("stub -AMPL objno=3").exits(2).complains("2 objectives");
    run("other -AMPL").exits(2).complains("other.nl");
}

#[test]
fn only_a_proof_has_the_code_of_one() {
    let desk = Desk::new();
    let code = |model: &str, options: &str| {
        desk.write("stub.nl", model);
        desk.run(&format!("stub -AMPL {options}")).exits(0);
        answer(&desk).1.rsplit(' ').next().unwrap().parse::<u32>().unwrap()
    };
    assert_eq!(code(&MODEL.replace("\n2 1\nb", "\n2 5\nb"), ""), 200);
    assert!(desk.read("stub.sol").contains("c1 (upper), c3"));
    assert_eq!(code(&MODEL.replace("r\n0 1 4", "r\n2 1").replace("0 0 9", "2 0"), ""), 300);
    assert!(
        (400..500).contains(&code(
            &MODEL.replace("o2\nv0\nv1", "o2\nv1\no41\no2\nn99\no2\nv0\nv1"),
            "node_limit=1 tol=1e-13"
        ))
    );
    assert_eq!(code(&MODEL.replace("o2\nv0\nv1", "o41\nv0"), "backend=box-reduce"), 500);
}

#[test]
fn a_model_without_an_objective_gets_a_feasible_point() {
    let desk = Desk::new();
    let model = MODEL.replace(" 2 3 2 1 0", " 2 3 0 1 0").replace(" 5 1\n", " 5 0\n").replace("G1 1\n0 1\n", "");
    desk.write("stub.nl", model.replace("O0 1\no2\nv0\nv1\nO1 0\nn0\n", ""));
    desk.run("stub -AMPL").exits(0);
    let (numbers, last) = answer(&desk);
    assert!(last == "objno 0 0" && numbers[7] - numbers[8] >= 0.99999, "{numbers:?}");
}
