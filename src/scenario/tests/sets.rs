//! Sets, and data that is matched to them by name.

use super::*;

const SETS: &str = "[sets]\nplants = ['Pune', 'Surat']\ncities = ['Delhi', 'San José', '2024']\nnorth = ['Delhi']\n";
const COSTS: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.5];

/// The values of `d`, read back through the bounds of a variable over `over`.
fn read(parameter: &str, over: &str, csv: &str) -> Result<Vec<f64>> {
    println!("{parameter}\n{csv}");
    let text = format!(
        "{SETS}[parameters]\nd = {parameter}\n[variables]\nv = {{ over = {over}, max = 'd' }}\n\
         [objectives]\nf = {{ minimize = 'sum(v)' }}"
    );
    let scenario = load(&[("model.toml", text.as_bytes()), ("data.csv", csv.as_bytes())])?;
    Ok(scenario.stated().variables.iter().map(|variable| variable.high).collect())
}

fn pairs(keys: &str, csv: &str) -> Result<Vec<f64>> {
    read(&format!("{{ csv = 'data.csv', over = ['plants', 'cities']{keys} }}"), "['plants', 'cities']", csv)
}

fn by_city(keys: &str, csv: &str) -> Result<Vec<f64>> {
    read(&format!("{{ csv = 'data.csv', over = 'cities'{keys} }}"), "'cities'", csv)
}

/// A scenario with the sets, `d` over the cities, and `x` over the plants and cities.
fn with_sets(tables: &str) -> String {
    format!(
        "{SETS}years = '2023..2025'\n[parameters]\nd = {{ Delhi = 10, 'San José' = 20, 2024 = 40 }}\n\
         g = {{ over = 'years', values = [1, 2, 4] }}\nplain = [7, 8]\n\
         [variables]\nx = {{ over = ['plants', 'cities'], min = 0 }}\n{tables}\n"
    )
}

fn objective(expression: &str) -> String {
    with_sets(&format!("[objectives]\nf = {{ minimize = \"{expression}\" }}"))
}

#[test]
fn a_matrix_is_matched_by_name_however_it_is_laid_out() {
    let forms = [
        "Plant,Delhi,San José,2024\nPune,1,2,3\nSurat,4,5,6.5",
        ",2024,Delhi,San José\nSurat,6.5,4,5\nPune,3,1,2",
        "2024,Delhi,San José,\n3,1,2,Pune\n6.5,4,5,Surat",
        "Plant,Delhi,San José,2024,Note\n,-,,-,checked\nPune,1,2,3,a\nSurat,4,5,6.5,b",
        "City;Surat;Pune\n2024;6,5;3\nDelhi;4;1\nSan José;5;2",
        "Costs\n\n,no,Plant,DELHI,san  jose\u{301},2024,Remark\n,,,EUR,EUR,EUR\n,1,pune,1,2,3,old\n,2,Surat,4,5,6.5,\n\nSource: none",
        "\"Delhi\",\"San José\",\"2024\"\n\"Pune\",1,2,3\n\"Surat\",4,5,6.5",
        "City,Plant,cost\nDelhi,Surat,4\n2024,Pune,3\nDelhi,Pune,1\nSan José,Pune,2\nSan José,Surat,5\n2024,Surat,6.5",
    ];
    for csv in forms {
        assert_eq!(pairs("", csv).unwrap(), COSTS);
    }
    let long = "to,from,km,h\nDelhi,Surat,9,4\n2024,Pune,9,3\nDelhi,Pune,9,1\nSan José,Pune,9,2\nSan José,Surat,9,5\n2024,Surat,9,6.5";
    assert_eq!(pairs(", column = 'h'", long).unwrap(), COSTS);
    assert_eq!(pairs(", default = 9", "Plant,2024,Delhi\nSurat,6,").unwrap(), [9.0, 9.0, 9.0, 9.0, 9.0, 6.0]);
}

#[test]
fn a_vector_is_matched_by_name_down_a_column_or_along_a_row() {
    for csv in ["City,Demand\n2024,3\nDelhi,1\nSan José,2", "2024,3\nDelhi,1\nSan José,2", "2024,San José,Delhi\n3,2,1"]
    {
        assert_eq!(by_city("", csv).unwrap(), [1.0, 2.0, 3.0]);
    }
    assert_eq!(by_city(", column = 'b'", "a,b,Town\n0,2,San José\n0,3,2024\n0,1,Delhi").unwrap(), [1.0, 2.0, 3.0]);
}

#[test]
fn one_set_twice_goes_from_left_to_right_unless_the_columns_are_named() {
    let square = |keys: &str, csv| {
        read(&format!("{{ csv = 'data.csv', over = ['plants', 'plants']{keys} }}"), "['plants', 'plants']", csv)
    };
    assert_eq!(square("", ",Surat,Pune\nPune,2,1\nSurat,4,3").unwrap(), [1.0, 2.0, 3.0, 4.0]);
    let long = "a,b,km\nPune,Surat,2\nSurat,Pune,3";
    assert_eq!(square(", default = 0", long).unwrap(), [0.0, 2.0, 3.0, 0.0]);
    assert_eq!(square(", column = 'km', default = 0, by = ['b', 'a']", long).unwrap(), [0.0, 3.0, 2.0, 0.0]);
}

#[test]
fn a_missing_unknown_or_repeated_member_is_named_with_its_file() {
    let cases = [
        ("Plant,Delhi,2024\nPune,1,3\nSurat,4,6", "data.csv:1:1: the file has no column for `San José` of `cities`"),
        ("Plant,Delhi,San José,2024\nPune,1,2,3", "no row for `Surat` of `plants`"),
        (
            "Plant,Dehli,San José,2024\nPune,1,2,3\nSurat,4,5,6",
            "`Dehli` is no member of `cities`; did you mean `Delhi`?",
        ),
        (
            "Plant,Delhi,San José,2024\nPune,1,2,3\nSurat,4,5,6\nGoa,7,8,9",
            "data.csv:4:1: `Goa` is no member of `plants`",
        ),
        ("Plant,Delhi,San José,2024\nPune,1,2,3\nSurat,4,5,6\nPune,7,8,9", "second row for `Pune`"),
        ("Plant,Delhi,San José,Delhi\nPune,1,2,3\nSurat,4,5,6", "second column for `Delhi`"),
        ("Plant,City,cost\nPune,Delhi,1", "no row for `Pune` of `plants` with `San José` of `cities`"),
        ("a,b\n1,2", "has the members of `plants`"),
    ];
    for (csv, expected) in cases {
        assert!(refusal(pairs("", csv), expected).contains("data.csv:"));
    }
    refusal(by_city("", "City,a,b\nDelhi,1,2"), "name one with `column`");
}

#[test]
fn values_are_typed_by_name_in_order_or_once_for_all() {
    let over = "['plants', 'cities']";
    let forms = [
        "{ over = ['plants', 'cities'], values = [[1, 2, 3], [4, 5, 6.5]] }",
        "{ over = ['plants', 'cities'], values = { Surat = [4, 5, '13/2'], Pune = { 2024 = 3, Delhi = 1, 'San José' = 2 } } }",
        "{ over = ['plants', 'cities'], default = 2, Surat = [4, 5, 6.5], Pune = { 2024 = 3, Delhi = 1 } }",
        "{ Surat = { Delhi = 4, 'San José' = 5, 2024 = 6.5 }, Pune = { Delhi = 1, 'San José' = 2, 2024 = 3 } }",
    ];
    for form in forms {
        assert_eq!(read(form, over, "").unwrap(), COSTS);
    }
    assert_eq!(read("{ over = 'plants', value = 3 }", over, "").unwrap(), [3.0; 6]);
    assert_eq!(read("{ over = 'cities', values = [1, 2, 3] }", over, "").unwrap(), [1.0, 2.0, 3.0, 1.0, 2.0, 3.0]);
    assert_eq!(read("{ over = 'cities', values = [5, 2, 3] }", "'north'", "").unwrap(), [5.0]);
    refusal(read("{ over = 'plants', values = { Pune = 1 } }", over, ""), "no value for `Surat` of `plants`");
    refusal(read("{ Pune = 1, Surta = 2 }", over, ""), "did you mean `Surat`?");
    refusal(read("{ over = 'plants', values = [1, 2, 3] }", over, ""), "3 entries, but must be over `plants`");
    refusal(read("{ over = 'plant', values = 1 }", over, ""), "did you mean `plants`?");
}

#[test]
fn sets_come_from_columns_and_from_the_names_of_a_matrix() {
    let members = |set: &str, csv: &str| -> Result<String> {
        let text = format!(
            "[sets]\ns = {set}\n[variables]\nv = {{ over = 's' }}\n[objectives]\nf = {{ minimize = 'sum(v)' }}"
        );
        let scenario = load(&[("model.toml", text.as_bytes()), ("s.csv", csv.as_bytes())])?;
        Ok(scenario.stated().variables.iter().map(|variable| &variable.name[1..]).collect())
    };
    let column = "{ csv = 's.csv', column = 'name' }";
    assert_eq!(
        members(column, "Name,a\n,kg\n007,1\n\"A, \"\"b\"\"\",2\n42CrMo4,3").unwrap(),
        "[007]['A, \"b\"'][42CrMo4]"
    );
    assert_eq!(members(column, "Name\nNorth East\n\nSouth\n\nSource: none").unwrap(), "[North East][South]");
    assert_eq!(members("{ csv = 's.csv', names = 'columns' }", "p,2023,2024\nu,1,2\nw,3,4").unwrap(), "[2023][2024]");
    assert_eq!(members("{ csv = 's.csv', names = 'rows' }", ",a,b\n7,1,2\n3,3,4").unwrap(), "[7][3]");
    assert_eq!(members("[1.50, 'a', 2024-01-31]", "").unwrap(), "[1.50][a][2024-01-31]");
    refusal(members(column, "Name,a\nu,1\nu,2"), "s.csv:3:1: `u` is a member of `s` already");
    refusal(members(column, "Name,a\nu,1\n,2"), "has no name");
    refusal(members("['a', 'a']", ""), "`a` is a member of `s` already");
    refusal(members("[]", ""), "at least one member");
    refusal(members("'s.csv'", ""), "column = ");
}

#[test]
fn a_file_with_a_row_for_each_pair_gives_its_sets_too() {
    let text = "[sets]\na = { csv = 'r.csv', column = 'From' }\nb = { csv = 'r.csv', column = 'To' }\n[parameters]\n\
                km = { csv = 'r.csv', column = 'km', over = ['a', 'b'] }\n[variables]\nx = [0, 9]\n\
                [objectives]\nf = { minimize = \"x*km['v', 'p'] + len(a)\" }";
    let scenario = load(&[("model.toml", text.as_bytes()), ("r.csv", b"From,To,km\nu,p,1\nu,q,2\nv,p,3\nv,q,4")]);
    assert_eq!(objectives_at(&scenario.unwrap(), &[2.0]), [8.0]);
}

#[test]
fn members_index_loop_and_compare() {
    let cases = [
        ("x['Surat', 'San José'] + d[2024] + d[‘Delhi’]", 55.0),
        ("sum(d[c]*x[p,c] for p in plants for c in north)", 50.0),
        ("sum(d[c] for c in cities if c not in north and c != 2024) + x[1, 'Delhi']", 21.0),
        ("sum(x[p,c] for p in plants for c in ['Delhi', '2024'] if p == 'Pune')", 4.0),
        ("sum(d[a]*ord(b) for a in cities for b in cities if a < b)", 110.0),
        ("sum(g[y - 1]*(y - 2020) for y in years if y > 2023)", 14.0),
        ("len(cities)*d[cities[2]] + sum(k for k in [1, 3] if k in 2..5)", 63.0),
    ];
    for (expression, expected) in cases {
        assert_eq!(objectives_at(&parse(&objective(expression)), &COSTS), [expected], "{expression}");
    }
    let mistakes = [
        ("sum(x[c,p] for p in plants for c in cities)", "`Delhi` is no member of `plants`"),
        ("d['Dehli']", "did you mean `Delhi`?"),
        ("d[Delhi]", "goes in quotes, as in `'Delhi'`"),
        ("d[1]", "`1` is no member of `cities`"),
        ("sum(plain[p] for p in plants)", "declare it with `over = \"plants\"` (where p = Pune)"),
        ("sum(p for p in plants)", "`ord(...)`"),
        ("sum(d[c] for c in north if c == 1)", "not a number"),
        ("plants", "is a set"),
        ("sum(1 for i in plain)", "write `1..len(plain)`"),
        ("sum(x[p,c] for p in plants, c in cities)", "its own `for`"),
    ];
    for (expression, expected) in mistakes {
        refusal(Scenario::parse(&objective(expression)), expected);
    }
}

#[test]
fn constraints_columns_and_overrides_go_by_name() {
    let text = objective("sent['Pune']")
        + "[definitions]\n'sent[p]' = 'dot(d, x[p])'\n'got[c]' = 'x[\"Surat\", c] / d[c]'\n\
           [constraints]\nlimit = 'x[p] <= d for p in plants if p != \"Pune\"'";
    let scenario = parse(&text);
    let names: Vec<_> = scenario.stated().constraints.iter().map(|row| row.name.as_str()).collect();
    assert_eq!(names, ["limit[Surat,Delhi]", "limit[Surat,San José]", "limit[Surat,2024]"]);
    let columns = |list: &str| scenario.columns(&[list.into()]).map(|columns| columns.names().join(" "));
    assert_eq!(columns("sent,sent[Surat],got[north]").unwrap(), "sent[Pune] sent[Surat] got[Delhi]");
    assert_eq!(columns("got[c]").unwrap(), "got[Delhi] got[San José] got[2024]");
    refusal(columns("sent[Surta]"), "did you mean `Surat`?");

    let with = |name, value| overriding(&text, name, value).map(|scenario| objectives_at(&scenario, &COSTS)[0]);
    assert_eq!(
        [with("d[San José]", "0"), with("d['2024']", "1"), with("d", "2")].map(Result::unwrap),
        [130.0, 53.0, 12.0]
    );
    assert_eq!(with("d", "[1, 0, 1]").unwrap(), 4.0);
    refusal(with("d[Goa]", "1"), "`Goa` is no member of `cities`");
    refusal(with("d", "[1, 2]"), "must be over `cities`");
    refusal(with("plain[3]", "1"), "out of range");
    refusal(with("plain[1,1]", "1"), "takes 1 index");
}

#[test]
fn whole_arrays_mean_their_loops() {
    let cases = [
        ("sum(p)", 6.0),
        ("dot(a, p) + max(p) * min(a) + prod(a)", 63.5),
        ("sum(m[2] * p^2)", 108.25),
        ("sum(m @ p)", 49.0),
        ("2 * p @ a / x", 25.5),
        ("(m @ p) @ (m @ p)", 15.5 * 15.5 + 33.5 * 33.5),
        ("[x] * (m @ a) @ m @ (p - 1)", 2.0 * (23.0 * 9.5 + 53.0 * 18.5)),
        ("sum(max(p - 1, 0)) + sum(1 if p > 1 else 0)", 5.5),
        ("sum(sum(m[i] * p) * i for i in 1..2)", 82.5),
    ];
    for (expression, expected) in cases {
        assert_close(value(&minimizing(expression)), expected, expression);
    }
    let computed = minimizing("sum(b * p)").replace("[variables]", "b = '2*a - m[1] + sum(a)'\n[variables]");
    assert_eq!(value(&computed), 95.5);
    for (expression, expected) in [
        ("p @ m", "a vector of 2 entries, but what it is paired with is a vector of 3 entries"),
        ("m @ p", "where a number is needed"),
        ("x @ p", "numbers take `*`"),
        ("x / p @ a", "two readings"),
        ("p @ a @ p", "write `*`"),
        ("sum(zz)", "unknown name"),
    ] {
        refusal(Scenario::parse(&minimizing(expression)), expected);
    }
    refusal(Scenario::parse(&objective("dot(plain, x['Pune'])")), "declare both `over` the set");
}
