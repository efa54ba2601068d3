//! Choices, variables as indices, and conditionals: as stated, and as the solver gets them.

use super::*;
use crate::model::{Problem, Relation};

/// `q` is continuous, `k` whole, `size` one of three numbers, and `hub` and `spare` are members.
fn with_choices(expression: &str, constraint: &str) -> String {
    format!(
        "[sets]\ntowns = ['A', 'B', 'C']\nnear = ['C', 'A']\n[parameters]\nY = [5, -2, 9]\n\
         far = {{ over = ['towns', 'towns'], values = [[0, 1, 2], [3, 0, 4], [5, 6, 0]] }}\n\
         [variables]\nq = [-4, 4]\nk = {{ min = 1, max = 3, integer = true }}\nsize = {{ values = [2.5, 0, 0.1] }}\n\
         hub = {{ values = 'towns' }}\nspare = {{ values = 'near' }}\n\
         [definitions]\n'logarithm[i]' = 'log(q - i)'\n\
         [objectives]\nf = {{ minimize = \"{expression}\" }}\n[constraints]\nc = \"{constraint}\""
    )
}

/// The objective at a point, if the point is feasible.
fn outcome(problem: &Problem, point: &[f64]) -> Option<f64> {
    let mut values = Vec::new();
    let is_defined = problem.graph.evaluate(point, &mut values);
    let is_within =
        problem.variables.iter().zip(point).all(|(variable, at)| (variable.low..=variable.high).contains(at));
    let holds = problem.constraints.iter().all(|row| {
        match (values[row.left.index()], row.relation, values[row.right.index()]) {
            (left, Relation::AtMost, right) => left <= right,
            (left, Relation::AtLeast, right) => left >= right,
            (left, Relation::Equal, right) => left == right,
        }
    });
    (is_defined && is_within && holds).then(|| values[problem.objectives[0].expression.index()])
}

/// The values of the variables, with members as their places among the towns.
struct At {
    q: f64,
    k: usize,
    size: f64,
    hub: usize,
    spare: usize,
}

/// Compares both forms of the problem with `expected`, at every combination of values.
#[track_caller]
fn assert_means(expression: &str, constraint: &str, expected: fn(&At) -> Option<f64>) {
    let scenario = parse(&with_choices(expression, constraint));
    let (stated, lowered) = (scenario.stated(), scenario.problem());
    for case in 0..5 * 3 * 3 * 3 * 2 {
        let (q, size) = ([-3.0, 0.0, 1.0, 2.5, 4.0][case % 5], [0.0, 0.1, 2.5][case / 15 % 3]);
        let at = At { q, k: case / 5 % 3 + 1, size, hub: case / 45 % 3, spare: [2, 0][case / 135] };
        let point = [q, at.k as f64, size, at.hub as f64 + 1.0, (case / 135) as f64 + 1.0];
        let mut restored = lowered.lowered_point(&point);
        assert_eq!(lowered.stated_point(&restored), point);
        for found in [outcome(stated, &point), outcome(lowered, &restored)] {
            assert_eq!(found.is_some(), expected(&at).is_some(), "{expression} subject to {constraint} at {point:?}");
            found
                .zip(expected(&at))
                .into_iter()
                .for_each(|(found, expected)| assert_close(found, expected, expression));
        }
        // No binary has any freedom, or the solver could take a branch that the point does not.
        for binary in point.len()..restored.len() {
            restored[binary] = 1.0 - restored[binary];
            assert!(expected(&at).is_none() || outcome(lowered, &restored).is_none(), "{expression} at {point:?}");
            restored[binary] = 1.0 - restored[binary];
        }
    }
}

const Y: [f64; 3] = [5.0, -2.0, 9.0];
const FAR: [[f64; 3]; 3] = [[0.0, 1.0, 2.0], [3.0, 0.0, 4.0], [5.0, 6.0, 0.0]];
const FREE: &str = "q <= 9";

#[test]
fn a_variable_picks_an_entry() {
    assert_means("Y[k]*Y[4 - k] + size^2*q", FREE, |at| Some(Y[at.k - 1] * Y[3 - at.k] + at.size * at.size * at.q));
    assert_means("far[hub, spare] + far['B', k]*ord(hub)", FREE, |at| {
        Some(FAR[at.hub][at.spare] + FAR[1][at.k - 1] * (at.hub + 1) as f64)
    });
    assert_means("Y[k - 1] if k > 1 else q", FREE, |at| Some(if at.k > 1 { Y[at.k - 2] } else { at.q }));
}

#[test]
fn a_point_is_feasible_where_the_branch_that_it_takes_is_defined() {
    assert_means("1/size", FREE, |at| (at.size > 0.0).then(|| 1.0 / at.size));
    assert_means("logarithm[k]", FREE, |at| (at.q > at.k as f64).then(|| (at.q - at.k as f64).ln()));
    assert_means("Y[k - 1] if q > 0 else 7", FREE, |at| {
        if at.q > 0.0 { Y.get(at.k.checked_sub(2)?).copied() } else { Some(7.0) }
    });
    assert_means("q*logarithm[0] if q > 0 else sqrt(-q)", FREE, |at| {
        Some(if at.q > 0.0 { at.q * at.q.ln() } else { (-at.q).sqrt() })
    });
    assert_means("1/q if q >= 0 else exp(-200*q) - 1e260", FREE, |at| match at.q {
        0.0 => None,
        q => Some(if q > 0.0 { 1.0 / q } else { (-200.0 * q).exp() - 1e260 }),
    });
    assert_means("1 if q != 0 and size/q > 0.05 else 2 if q < 0 or log(q + 1) > 1 else 3", FREE, |at| {
        Some(match at.q {
            q if q != 0.0 && at.size / q > 0.05 => 1.0,
            q if q < 0.0 || (q + 1.0).ln() > 1.0 => 2.0,
            _ => 3.0,
        })
    });
}

#[test]
fn the_boundary_belongs_to_the_side_that_has_the_equals_sign() {
    assert_means("(4 if q >= 1 else 5) + (10 if q > 1 else 20) + (100 if not 0 < q <= 1 else 0)", FREE, |at| {
        Some(match at.q {
            1.0 => 24.0,
            q if q > 1.0 => 114.0,
            _ => 125.0,
        })
    });
    assert_means("0.3 if (2*q if q > 0 else 1) == k + 1 else 4.1e9", FREE, |at| {
        Some(if at.q == 1.0 && at.k == 1 { 0.3 } else { 4.1e9 })
    });
}

#[test]
fn chosen_members_compare_in_conditionals_and_constraints() {
    assert_means("1 if hub == 'B' else 2 if hub < spare else 3", FREE, |at| {
        Some(if at.hub == 1 {
            1.0
        } else if at.hub < at.spare {
            2.0
        } else {
            3.0
        })
    });
    assert_means("q", "hub != spare", |at| (at.hub != at.spare).then_some(at.q));
    assert_means("q", "hub == 'C'", |at| (at.hub == 2).then_some(at.q));
    assert_means("q", "hub not in near", |at| (at.hub == 1).then_some(at.q));
}

#[test]
fn gathering_the_factors_of_a_choice_changes_no_value() {
    assert_means("Y[k]*q/(size*k*(q + 5))^2*far['A', hub]/Y[4 - k]", FREE, |at| {
        let below = (at.size * at.k as f64 * (at.q + 5.0)).powi(2) * Y[3 - at.k];
        (at.size > 0.0).then(|| Y[at.k - 1] * at.q * FAR[0][at.hub] / below)
    });
    assert_means("1 if 2*q - k >= 1 else 5", "1 + k <= 2*q", |at| (2.0 * at.q >= 1.0 + at.k as f64).then_some(1.0));
    assert_means("1 if q >= 2 else 5", "q >= 1", |at| (at.q >= 1.0).then_some(if at.q >= 2.0 { 1.0 } else { 5.0 }));
}

#[test]
fn a_ratio_of_choices_is_compared_exactly() {
    let scenario = parse(
        "[variables]\na = { values = [49, 50] }\nb = { values = [7, 49] }\n\
         [objectives]\nf = { minimize = '(1 if a/b >= 1 else 5) + sqrt(a/b - 1)' }",
    );
    assert_eq!(outcome(scenario.problem(), &scenario.problem().lowered_point(&[49.0, 49.0])), Some(1.0));
}

#[test]
fn a_function_of_one_choice_is_linear() {
    let scenario = parse(&with_choices("exp(size)/(1 + size) + Y[k]^3 + far[hub, 'A']*far['C', hub]", FREE));
    let is_linear = |node: &_| {
        matches!(
            node,
            crate::model::Node::Constant(_) | crate::model::Node::Variable(_) | crate::model::Node::Sum { .. }
        )
    };
    assert!(scenario.problem().graph.nodes().iter().all(is_linear));
}

#[test]
fn a_condition_on_indices_expands_one_branch_and_adds_nothing() {
    let text = minimizing("total[K]") + "[definitions]\n'total[t]' = 'p[t] + (total[t-1] if t > 1 else x)'";
    assert_eq!((value(&text), parse(&text).problem().variables.len()), (8.0, 5));
}

#[test]
fn mistakes_with_choices_are_named() {
    for (expression, constraint, expected) in [
        ("Y[k + 1]", FREE, "for a value that its variable can take, the index 4 is out of range"),
        ("Y[q]", FREE, "`q`, which then needs `integer = true`"),
        ("Y[size]", FREE, "is out of range"),
        ("Y[k + size]", FREE, "one variable only"),
        ("2*hub", FREE, "the name `A`, not a number"),
        ("4 if q >= 1", FREE, "no `else`"),
        ("4 if q else 5", FREE, "compares two things"),
        ("4 if q in [1, 2] else 5", FREE, "`a <= x <= b`"),
        ("q", "q <= 1 if k == 1 else 2", "in brackets"),
    ] {
        refusal(Scenario::parse(&with_choices(expression, constraint)), expected);
    }
    for (declaration, expected) in [
        ("[1.5, 2, 2.5]", "{ values = [1.5, 2, 2.5] }"),
        ("'towns'", "{ values = \"towns\" }"),
        ("{ values = ['steel', 'iron'] }", "list them under [sets]"),
        ("['steel', 'cast iron']", "list them under [sets]"),
        ("{ values = [] }", "list of finite numbers"),
        ("{ values = [1, 2], max = 1 }", "by a constraint"),
    ] {
        refusal(Scenario::parse(&with_choices("q", FREE).replace("[-4, 4]", declaration)), expected);
    }
}
