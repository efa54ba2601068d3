//! The columns of the tables, their formats for papers, and a user's text in them.

use crate::support::{CURVE, Desk, number};

#[test]
fn definitions_are_appended_to_both_tables() {
    let desk = Desk::new();
    desk.run("sweep curve.toml --weights 3 --no-plots --out run --columns spare,power[k]").exits(0);
    for table in ["run/table.csv", "run/front.csv"] {
        assert!(desk.header(table).ends_with(",spare,power[1],power[2]"), "{}", desk.header(table));
        assert!(desk.csv(table).iter().all(|row| number(row, "spare") == 2.0 - number(row, "x")));
    }
}

#[test]
fn fixed_columns_keep_their_names_in_a_clash() {
    let desk = Desk::new();
    let variables = "[variables]\ngap = [0, 1]\nx_gap = [2, 2]\nw_b = [3, 3]\n";
    desk.write(
        "clash.toml",
        format!("{variables}[objectives]\nvalue = {{ minimize = \"gap\" }}\nb = {{ maximize = \"gap\" }}"),
    );
    desk.run("sweep clash.toml --weights 2 --no-plots --out run").exits(0);
    assert_eq!(desk.header("run/front.csv"), "f_value,b,x_x_gap,x_gap,x_w_b");
    assert!(
        desk.header("run/table.csv").starts_with("index,w_value,w_b,f_value,b,x_x_gap,x_gap,x_w_b,value,bound,gap,")
    );
    assert_eq!(desk.csv("run/table.csv")[0]["x_gap"], "2");
}

#[test]
fn epsilon_constraint_has_caps_in_place_of_weights() {
    let desk = Desk::new();
    desk.run("sweep curve.toml --strategy epsilon-constraint --weights 4 --no-plots --out run")
        .exits(0)
        .prints("cap_gain");
    assert!(desk.header("run/table.csv").starts_with("index,cap_gain,cost,gain,x,"));
    assert!(desk.csv("run/table.csv").iter().all(|row| number(row, "gain") >= number(row, "cap_gain") - 1e-4));
}

#[test]
fn numbers_in_the_table_are_those_of_the_record() {
    let desk = Desk::new();
    desk.run("sweep curve.toml --weights 7 --no-plots --out run").exits(0);
    let (_, run) = ratiofront::load(desk.path("run")).unwrap();
    for (written, row) in desk.csv("run/table.csv").iter().zip(&run.rows) {
        assert_eq!(number(written, "gain"), row.point.as_ref().unwrap().objectives[1]);
        assert_eq!((number(written, "w_cost"), Some(number(written, "bound"))), (row.weights[0], row.bound));
    }
}

#[test]
fn tables_for_papers_are_rounded_and_have_units() {
    let desk = Desk::new();
    desk.run("sweep curve.toml --weight 0,1 --set top=1/3 --no-plots --out run --table markdown --table latex")
        .exits(0);
    assert_eq!(
        desk.read("run/front.md"),
        "| cost (EUR) | gain (kg) | x |\n| ---: | ---: | ---: |\n| 0.111111 | 2.44444 | 0.333333 |\n"
    );
    let latex = r"\begin{tabular}{rrr}
\hline\noalign{\smallskip}
cost (EUR) & gain (kg) & x \\
\hline\noalign{\smallskip}
$0.111111$ & $2.44444$ & $0.333333$ \\
\hline
\end{tabular}
";
    assert_eq!(desk.read("run/front.tex"), latex);
    assert!(desk.read("run/table.tex").contains("$w_1$ & $w_2$"));
}

#[test]
fn names_and_units_stay_text() {
    let desk = Desk::new();
    let hostile = CURVE.replace("cost =", "'=SUM(A1,2)' =").replace("\"kg\"", r#""50% <b>|\\input{x} & \u001b[2J""#);
    desk.write("text.toml", hostile);
    let ended = desk.run("sweep text.toml --weights 2 --no-plots --out run --table markdown,latex").exits(0);
    assert!(!ended.stdout.contains('\u{1b}'));
    assert_eq!(desk.header("run/front.csv"), "\"'=SUM(A1,2)\",gain,x");
    assert!(desk.read("run/front.md").contains(r"50% &lt;b&gt;\|\\input{x} &amp;"));
    assert!(
        desk.read("run/front.tex").contains(r"50\% \textless{}b\textgreater{}\textbar{}\textbackslash{}input\{x\} \&")
    );
}

#[test]
fn the_user_chooses_columns_headings_and_digits_and_folds_rows() {
    let desk = Desk::new();
    let style = r"--fold --digits 3 --table-columns 'w_cost=$\lambda_{1,2}$,objectives,gain=G'";
    desk.run(&format!(
        "sweep curve.toml --set top=2/3 --weights 3 --normalize none --no-plots --out run --table markdown {style}"
    ))
    .exits(0);
    let lines = ["| $\\lambda_{1,2}$ | cost (EUR) | G |", "| ---: | ---: | ---: |", "| 0.0 to 0.5 | 0.444 | 4.44 |"];
    assert_eq!(desk.read("run/table.md"), lines.join("\n") + "\n| 1.0 | 0.000 | 0.00 |\n");
    assert!(desk.read("run/front.md").starts_with("| cost (EUR) | G |"));
    desk.run("sweep curve.toml --table latex --table-columns price").exits(2).complains("`price`");
    desk.run("sweep curve.toml --table latex --digits 0").exits(2).complains("digits");
    desk.write(
        "kept.toml",
        format!("{CURVE}[run]\ntable = 'markdown'\ntable-columns = ['x=X']\ndigits = 2\nfold = true"),
    );
    desk.run("sweep kept.toml --set top=2/3 --weights 3 --normalize none --no-plots --out kept").exits(0);
    assert_eq!(desk.read("kept/table.md"), "| X |\n| ---: |\n| 0.67 |\n| 0.00 |\n");
    desk.run("sweep curve.toml --fold").exits(2).complains("--table");
}
