//! Problems of dozens to hundreds of variables, whose structure gives the optimum in closed form.

use crate::single::assert_minimum;

#[test]
fn return_over_risk_of_sixty_assets() {
    // For the covariance I + 11'/2 and equal returns, equal weights are best.
    let variance = "sum(x[i]^2 for i in 1..60) + 0.5*sum(x[i]*x[j] for i in 1..60 for j in 1..60)";
    let ratio = format!("-sum(x[i] for i in 1..60)/sqrt({variance})");
    assert_minimum(
        -(0.5 + 1.0 / 60f64).powf(-0.5),
        "x = { size = 60, min = 0 }",
        &ratio,
        &["sum(x[i] for i in 1..60) == 1"],
    );
}

#[test]
fn few_of_many_units_are_switched_on() {
    // With k units on the cost is 144/k + 4k, which is least for six.
    let variables = "x = { size = 9, min = 0, max = 12 }, z = { size = 9, min = 0, max = 1, integer = true }";
    let constraints = ["x[i] <= 12*z[i] for i in 1..9", "sum(x[i] for i in 1..9) == 12"];
    assert_minimum(48.0, variables, "sum(x[i]^2 + 4*z[i] for i in 1..9)", &constraints);
}

#[test]
fn an_assortment_of_the_dearest_products() {
    // Under one logit model the best assortment holds every product above some price.
    let revenue = |first: u32| f64::from((first..=40).sum::<u32>()) / f64::from(5 + 41 - first);
    let best = (1..=40).map(revenue).fold(0.0, f64::max);
    let ratio = "-sum(i*x[i] for i in 1..40)/(5 + sum(x[i] for i in 1..40))";
    assert_minimum(-best, "x = { size = 40, min = 0, max = 1, integer = true }", ratio, &[]);
}

#[test]
fn s_shaped_returns_on_one_budget() {
    // Each return's ray from zero touches it at i, with slope 1/2, and the budget pays for all those points.
    let returns = "-sum(i*x[i]^2/(i^2 + x[i]^2) for i in 1..80)";
    assert_minimum(-1620.0, "x = { size = 80, min = 0, max = 100 }", returns, &["sum(x[i] for i in 1..80) <= 3240"]);
}

#[test]
fn two_ratios_over_four_hundred_flows() {
    // Every plan ships 20, and the diagonal alone has both the least cost and the least time.
    let total = |rate: &str| format!("sum(({rate})*x[20*(i - 1) + j] for i in 1..20 for j in 1..20)");
    let ratios = format!(
        "{}/{} + {}/{}",
        total("1 + abs(i - j)"),
        total("3 - abs(i - j)/10"),
        total("2 + (i - j)^2"),
        total("5")
    );
    let constraints = [
        "sum(x[20*(i - 1) + j] for j in 1..20) == 1 for i in 1..20",
        "sum(x[20*(i - 1) + j] for i in 1..20) == 1 for j in 1..20",
    ];
    assert_minimum(1.0 / 3.0 + 0.4, "x = { size = 400, min = 0 }", &ratios, &constraints);
}
