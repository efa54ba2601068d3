//! Data files as people save them.

use super::*;

/// The rows of the parameter that `keys` describe, read back through the bounds of a variable.
fn read(csv: impl AsRef<[u8]>, keys: &str, size: &str) -> Result<Vec<f64>> {
    let text = format!(
        "[parameters]\nd = {{ csv = 'data.csv'{keys} }}\n[variables]\nx = [0, 1]\nv = {{ size = {size}, max = 'd' }}\n\
         [objectives]\nf = {{ minimize = 'x' }}"
    );
    let scenario = load(&[("model.toml", text.as_bytes()), ("data.csv", csv.as_ref())])?;
    Ok(scenario.problem().variables[1..].iter().map(|variable| variable.high).collect())
}

fn matrix(csv: &str, keys: &str) -> Result<Vec<f64>> {
    println!("{csv}");
    read(csv, keys, "['len(d)', 'len(d[1])']")
}

fn prices(csv: impl AsRef<[u8]>) -> Result<Vec<f64>> {
    println!("{}", String::from_utf8_lossy(csv.as_ref()));
    read(csv, ", column = 'unit price'", "'len(d)'")
}

#[test]
fn a_matrix_reads_alike_however_it_is_laid_out() {
    let forms = [
        "1.5,-2,3\n4,5,1250.25\n",
        "1,5;-2;3\n4;5;1250,25",
        "1,5;−2;3;\n4;5;1.250,25;\n",
        "1,5\t-2\t3\n4\t5\t1 250,25\n",
        "1.5\t-2\t3\n4\t5\t1,250.25\n",
        "\"1,5\",-2,3\n4,5,\"1250,25\"\n",
        "$1.50,-$2,3\n4,5,\"$1,250.25\"\n",
        "  1.5   -2 3\n  4 5   1.25025E+03\n",
        " 1.5 ,\t-2, +3 \n\n,,\n4, \"5\", 1'250.25\n\n",
        "sep=|\n1.5|-2|3\n4|5|1250.25\n",
        "\"sep=;\"\n1.5;-2;3\n4;5;1250.25\n",
        "a,b,c\n1.5,-2,3\n4,5,1250.25\n",
        "# a,b,c\n1.5,-2,3\n4,5,1250.25\n# end\n",
        "North,1.5,-2,3\nSouth,4,5,1250.25\n",
        "2024-01-31,1.5,-2,3\n2024-02-29,4,5,1250.25\n",
        "plant,a,b,c\n\"North, \"\"old\"\"\nsite\",1.5,-2,3\nSouth,4,5,1250.25\n",
        "Costs, in EUR; 2024\n\n;a;b;c\nNorth, old;1,5;-2;3\nSouth;4;5;1250,25\n\nSource: invented\n",
        "Costs, in EUR\n1.5,-2,3\n4,5,1250.25\n",
        "Costs, 2024\n1.5,-2,3\n4,5,1250.25\n",
        "a,b,c,plant\n1.5,-2,3,North\n4,5,1250.25,South\n",
        "a,b,c,\n1.5,-2,3,North\n4,5,1250.25,South\n",
        "2024 costs,,\n1.5,-2,3\n4,5,1250.25\n",
        ",,,\n,a,b,c\n,1.5,-2,3\n,4,5,1250.25\n",
        ",0,1,2\n0,1.5,-2,3\n1,4,5,1250.25\n",
        ",10,20,50\nNorth,1.5,-2,3\nSouth,4,5,1250.25\n",
        "from/to,1,2,3\n1,1.5,-2,3\n2,4,5,1250.25\n",
        "plant,a,b,c\n,kg,-,1/s\nNorth,1.5,-2,3\nSouth,4,5,1250.25\n",
        "a,b,c\n[kg],$/t,%\n1.5,-2,3\n4,5,1250.25\n",
        "ID,a,b,c\n1,1.5,-2,3\n2,4,5,1250.25\n",
        "\"a\",\"b\",\"c\"\n\"North\",1.5,-2,3\n\"South\",4,5,1250.25\n",
    ];
    for csv in forms {
        assert_eq!(
            read(csv, "", "[2, 3]").map_err(|error| error.to_string()),
            Ok(vec![1.5, -2.0, 3.0, 4.0, 5.0, 1250.25]),
            "{csv}"
        );
    }
}

#[test]
fn a_column_is_found_however_its_header_is_spelled() {
    let forms = [
        "item,unit price\na,1.5\nb,2\n",
        "Item ; UNIT  PRICE ;Note\na;1,5;fine, really\n;;\nb;2\n",
        "Unit price\n\nitem,Unit_Price,stock\na,1.5,\nb,2,N/A\n",
        "Exported,2024\nunit price\tstock\n1,5\t7\n2\t8\n",
        "unit price\n1.5\n2\n",
        "Prices, 2024\nunit price\n1.5\n2\n",
        "unit price\n1,5\n2\n",
        "unit price\n\"1,5\"\n2\n",
        "item,unit price,share\n,$/kg,-\na,1.5,1\nb,2,1\n",
        "item;unit price\nUnit;1000 EUR\na;1,5\nb;2\n",
        "unit price\nEUR\n1,5\n2\n",
        "Unit Price,unit price\n9,1.5\n9,2\n",
    ];
    for csv in forms {
        assert_eq!(prices(csv).unwrap(), [1.5, 2.0]);
    }
    for bytes in saved_forms("Désignation;Unit price\ncafé;1,50 €\nthé;2\n") {
        assert_eq!(prices(bytes).unwrap(), [1.5, 2.0]);
    }
}

#[test]
fn a_mark_before_three_digits_needs_evidence() {
    assert_eq!(matrix("1,234;0,5", "").unwrap(), [1.234, 0.5]);
    assert_eq!(matrix("1.234;0.5", "").unwrap(), [1.234, 0.5]);
    assert_eq!(matrix("1.234,5", "").unwrap(), [1.234, 5.0]);
    assert_eq!(matrix("1.234;1.000,5", "").unwrap(), [1234.0, 1000.5]);
    assert_eq!(matrix("\"1,234\",\"1,000,000\"", "").unwrap(), [1234.0, 1e6]);
    for csv in ["1,234;5", "1.234;5", "\"1,234\",5", "1,234\t5", "\"1,234\",0.5", "1.234;0,5", "1,234 €;5"] {
        refusal(matrix(csv, ""), "may be 1234 or 1.234");
    }
    assert_eq!(matrix("1,234;1.234", ", decimal = ','").unwrap(), [1.234, 1234.0]);
    assert_eq!(matrix("1,234;1.234", ", decimal = '.'").unwrap(), [1234.0, 1.234]);
}

#[test]
fn numbers_that_may_be_names_need_a_hint() {
    let years = "plant,2023,2024\nNorth,1,2\nSouth,3,4";
    refusal(matrix(years, ""), "`header = true`");
    assert_eq!(matrix(years, ", header = true").unwrap(), [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(matrix(years, ", header = false").unwrap().len(), 6);
    let pandas = "0,1,2\n4,5,6";
    refusal(matrix(pandas, ""), "`header = true`");
    assert_eq!(matrix(pandas, ", header = true").unwrap(), [4.0, 5.0, 6.0]);
    assert_eq!(matrix(pandas, ", header = false").unwrap().len(), 6);
    let numbered = "week,cost\n1,7\n2,8\n3,9";
    refusal(matrix(numbered, ""), "`labels = true`");
    assert_eq!(matrix(numbered, ", labels = true").unwrap(), [7.0, 8.0, 9.0]);
    assert_eq!(matrix(numbered, ", labels = false").unwrap().len(), 6);
    assert_eq!(matrix("a,1,2\nb,3,4", "").unwrap(), [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn a_faulty_cell_never_passes_for_a_header_or_a_label() {
    let cases = [
        ("1,,3\n4,5,6", "data.csv:1:3: the cell in column 2 is empty"),
        (",2,3\n4,5,6", "column 1 is empty"),
        ("1,2,3\n4,5", "data.csv:2:4: the cell in column 3 is empty"),
        ("n,a,b\nNorth,,\nSouth,1,2", "empty"),
        ("n,a,b\nNorth,1,2\nSouth,,", "empty"),
        ("1,2\n3,4,5", "3 cells"),
        ("a,b\n1,5,2,5\n3,5,4,5", "decimal point"),
        ("x,2,3\n4,5,6", "`x` is not a number"),
        ("1,2O,3\n4,5,6", "`2O` is not a number"),
        ("5%,6%\n7,8", "0.05 for 5%"),
        ("N/A,NaN\n7,8", "`N/A` is not a number"),
        ("1/3,2/3\n7,8", "`1/3` is not a number"),
        ("5 kg,1\n6 kg,2", "`5 kg` is not a number"),
        ("1,(2)", "write `-2`"),
        ("12 34,1", "not a number"),
        ("1234 567,1", "not a number"),
        ("1;1.23.456", "not a number"),
        ("1,1e999", "too large"),
        ("a,1\nb,2\nTotal,3", "row of totals"),
        ("1,2\n3,\"4", "never closed"),
        ("a,b\n", "no row of numbers"),
        ("\n\n", "empty"),
    ];
    for (csv, expected) in cases {
        refusal(matrix(csv, ""), expected);
    }
}

#[test]
fn mistakes_in_a_column_are_named() {
    refusal(prices("item,unit prize\na,1"), "data.csv has no column `unit price`; did you mean `unit prize`?");
    refusal(prices("1,2\n3,4"), "no header row");
    refusal(prices("unit price,unit price\n1,2"), "2 columns named");
    refusal(prices("item,unit price\na,1\nb,\nc,2"), "data.csv:3:");
    for first in ["a,tbd", "a,", "a,5 kg", "a,soon", ",N/A"] {
        refusal(prices(format!("item,unit price\n{first}\nb,2")), "data.csv:2:");
    }
    refusal(prices("item,unit price\na,1,234\nb,2"), "thousands separator");
    refusal(prices("unit price\n1,234\n2"), "ambiguous");
    refusal(prices("item,unit price\na,1\nitem,unit price\nb,2"), "not a number");
}

#[test]
fn a_file_of_one_column_serves_as_a_vector() {
    let text = minimizing("sum(a[k]*p[k] for k in 1..len(a))").replace("[2, 3, 5]", "{ csv = 'a.csv' }");
    let load = |csv: &[u8]| load(&[("model.toml", text.as_bytes()), ("a.csv", csv)]);
    assert_eq!(objectives_at(&load(b"2\n3\n5\n").unwrap(), &POINT), [25.5]);
    refusal(load(b"2,3,5\n"), "as in `a[1,i]`");
}

#[test]
fn one_column_may_have_decimal_commas() {
    let comma = ", decimal = ','";
    for (csv, keys) in
        [("Module (mm)\n1,5\n2\n2,5", ""), ("Module\n1,5\n2,0\n2,5\n\nSource: none", comma), ("1,5\n2\n2,5", comma)]
    {
        assert_eq!(read(csv, keys, "3").unwrap(), [1.5, 2.0, 2.5], "{csv}");
    }
    assert_eq!(matrix("\"1,5\",2\n3,4", comma).unwrap(), [1.5, 2.0, 3.0, 4.0]);
    assert_eq!(matrix("Title\n1,5\n2,5", "").unwrap(), [1.0, 5.0, 2.0, 5.0]);
    refusal(matrix("Module\nabout 1,5\n2\n2,5", comma), "`about 1,5` is not a number");
    refusal(matrix("1,5\n2\n2,5", ""), "say `decimal = \",\"`");
}
