//! Files that are paired by position although their names come in different orders.

use super::*;

const FILES: [(&str, &str); 5] = [
    ("cost.csv", "Plant,Delhi,Goa\nPune,1,2\nSurat,3,4"),
    ("same.csv", "City,Code,Demand\nDELHI,x,5\nGoa,y,6"),
    ("sorted.csv", "Code,City,Demand\ny,Goa,6\nx,Delhi,5"),
    ("other.csv", "City,Demand\nGoa,6\nAgra,5"),
    ("square.csv", ",Goa,Delhi\nDelhi,1,2\nGoa,3,4"),
];

/// A scenario with the matrix `cost`, the column `d` of a file, and `x` of the same shape as `cost`.
fn with_files(file: &str, tables: &str) -> String {
    format!(
        "[parameters]\ncost = {{ csv = 'cost.csv' }}\nd = {{ csv = '{file}', column = 'Demand' }}\ntwice = '2*d'\n\
         square = {{ csv = 'square.csv' }}\n[variables]\nx = {{ size = [2, 2], min = 0 }}\ny = {{ size = 2 }}\n{tables}"
    )
}

fn read(text: &str) -> Result<Scenario> {
    let files = [("model.toml", text)].into_iter().chain(FILES).map(|(name, text)| (name, text.as_bytes()));
    load(&files.collect::<Vec<_>>())
}

const EXPENSE: &str = "[objectives]\nf = { minimize = 'sum(cost[i,j]*x[i,j] for i in 1..2 for j in 1..2)' }\n";

#[test]
fn a_shared_index_needs_one_order_however_indirectly_it_is_shared() {
    let pairings = [
        format!("{EXPENSE}[constraints]\nc = 'sum(x[i,k] for i in 1..2) >= d[k] for k in 1..2'"),
        format!(
            "{EXPENSE}[definitions]\n'got[k]' = 'x[1,k]'\n[constraints]\nc = 'got[t+1] >= twice[t+1] for t in 0..1'"
        ),
        format!("{EXPENSE}[constraints]\nc = 'x[1,2] >= d[2]'"),
        format!("{EXPENSE}[constraints]\nc = 'x[1] >= y'\ne = 'y >= d'"),
        "z = { size = 2, max = 'd' }\n[objectives]\nf = { minimize = 'dot(cost[1], z)' }".into(),
        "k = { min = 1, max = 2, integer = true }\n[objectives]\nf = { minimize = 'cost[1,k]*d[k]' }".into(),
    ];
    for tables in pairings {
        let message = refusal(read(&with_files("sorted.csv", &tables)), "in different orders");
        assert!(["cost.csv", "sorted.csv", "`over`"].iter().all(|part| message.contains(part)), "{message}");
        for file in ["same.csv", "other.csv"] {
            read(&with_files(file, &tables)).unwrap();
        }
    }
    let quadratic = "[objectives]\nf = { minimize = 'y @ square @ y' }";
    refusal(read(&with_files("same.csv", quadratic)), "square.csv (`Goa`, `Delhi`)");
}

#[test]
fn files_that_no_index_pairs_may_have_any_order() {
    read(&with_files("sorted.csv", &format!("{EXPENSE}[constraints]\nc = 'sum(x) >= dot(d, y)'"))).unwrap();
}

#[test]
fn a_run_that_was_stored_with_doubtful_files_still_opens() {
    let text = with_files("sorted.csv", &format!("{EXPENSE}[constraints]\nc = 'x[1] >= d'"));
    let mut data: std::collections::BTreeMap<String, String> =
        FILES.map(|(name, text)| (name.into(), text.into())).into();
    data.insert("cost.csv".into(), "0,1\n2,3".into());
    let scenario = Scenario::from_stored(&Stored { file: "model.toml".into(), text, data, ..Stored::default() });
    assert_eq!(objectives_at(&scenario.unwrap(), &[1.0; 6]), [6.0]);
}
