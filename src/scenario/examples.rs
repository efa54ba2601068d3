//! The scenarios that come with the program.

/// A bundled scenario.
pub(crate) struct Example {
    pub name: &'static str,
    /// One line.
    pub summary: &'static str,
    /// The name and the text of each file: the scenario first, then the data that must lie beside it.
    pub files: &'static [(&'static str, &'static str)],
}

macro_rules! example {
    ($name:literal, $summary:literal $(, $data:literal)*) => {
        Example {
            name: $name,
            summary: $summary,
            files: &[
                (concat!($name, ".toml"), include_str!(concat!("../../scenarios/", $name, ".toml"))),
                $(($data, include_str!(concat!("../../scenarios/", $data))),)*
            ],
        }
    };
}

/// All bundled scenarios, the best first ones first.
pub(crate) fn examples() -> &'static [Example] {
    &[
        example!("monsof-1", "Two sums of ratios in two variables, with a nonconvex front"),
        example!("monsof-2", "Two sums of quadratic ratios in four variables"),
        example!("wireless", "Energy efficiency against throughput on three interfering radio links"),
        example!(
            "portfolio",
            "Return, risk and Sharpe ratio, from CSV data",
            "portfolio-assets.csv",
            "portfolio-correlations.csv"
        ),
        example!(
            "transport",
            "Profit over cost against emissions in a transport plan, from named data",
            "transport-plants.csv",
            "transport-markets.csv",
            "transport-distances.csv"
        ),
        example!("gears", "Mass against cost of two gears, with a steel from a catalogue", "gears-steels.csv"),
        example!("spring", "Mass against stress of a spring with a whole number of coils"),
        example!("stocks", "Sharpe ratio against a green score per fee, over 60 stocks"),
        example!("assortment", "Revenue against market share in a choice of 8 from 40 products"),
        example!("campaigns", "S-shaped sales against reach in a budget for 100 campaigns"),
        example!("horai2014-1", "Horai, Kobayashi and Nitta (2014), example 1"),
        example!("horai2014-2", "Horai, Kobayashi and Nitta (2014), example 2"),
        example!("horai2014-3", "Horai, Kobayashi and Nitta (2014), example 3"),
        example!("horai2014-4", "Horai, Kobayashi and Nitta (2014), example 4"),
        example!("horai2016-1", "Horai, Kobayashi and Nitta (2016), example 1"),
        example!("horai2016-2", "Horai, Kobayashi and Nitta (2016), example 2"),
        example!("horai2016-2-as-printed", "The same as printed, which is infeasible"),
        example!("horai2016-3", "Horai, Kobayashi and Nitta (2016), example 3"),
        example!("hou2014-1", "Hou, Shen and Wang (2014), example 1"),
        example!("hou2014-2", "Hou, Shen and Wang (2014), example 2"),
        example!("hou2014-3", "Hou, Shen and Wang (2014), example 3"),
        example!("hou2014-4", "Hou, Shen and Wang (2014), example 4"),
        example!("hou2014-5", "Hou, Shen and Wang (2014), example 5"),
    ]
}
