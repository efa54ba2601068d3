//! Reading the values of options. Each message says how the value should be written.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::Normalize;
use crate::pareto::Shard;
use crate::scenario::subscripts;

type Parsed<T> = Result<T, String>;

/// One of `all`, by its name. Listing the names gives clap its help, suggestions and completions.
pub(super) fn named<T>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync,
{
    let find = move |text: String| all.iter().copied().find(|&value| name(value) == text).ok_or("no such name");
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(find)
}

pub(super) fn normalize() -> impl TypedValueParser<Value = Normalize> {
    named(&[Normalize::Range, Normalize::None], |how| if how == Normalize::Range { "range" } else { "none" })
}

pub(super) fn assignment(text: &str) -> Parsed<(String, String)> {
    let sign = subscripts::outside(text).find(|found| found.1 == '=');
    let (at, _) = sign.ok_or("write NAME=VALUE, such as noise=0.2 or \"demand[Delhi]=9\"")?;
    Ok((text[..at].trim().to_owned(), text[at + 1..].trim().to_owned()))
}

pub(super) fn seconds(text: &str) -> Parsed<f64> {
    let valid = |seconds: &f64| seconds.is_finite() && *seconds >= 0.0;
    text.parse().ok().filter(valid).ok_or_else(|| "write a number of seconds, such as 60 or 0.5".into())
}

pub(super) fn count(text: &str) -> Parsed<usize> {
    text.parse().map_err(|cause: std::num::ParseIntError| match cause.kind() {
        std::num::IntErrorKind::PosOverflow => "this is far past the limit on weight vectors".into(),
        _ => "write a count, such as 21; one vector is given as --weight 0.3,0.7".into(),
    })
}

fn pair<T: std::str::FromStr>(text: &str, separators: &[char]) -> Option<(T, T)> {
    let (first, second) = text.split_once(separators)?;
    Some((first.trim().parse().ok()?, second.trim().parse().ok()?))
}

pub(super) fn shard(text: &str) -> Parsed<Shard> {
    let valid = pair(text, &['/']).filter(|&(index, count)| (1..=count).contains(&index));
    valid.map(|(index, count)| Shard { index, count }).ok_or_else(|| "write I/N with I from 1 to N, such as 3/8".into())
}

pub(super) fn size(text: &str) -> Parsed<(u32, u32)> {
    pair(text, &['x', 'X', '×', ',']).ok_or_else(|| "write WIDTHxHEIGHT in pixels, such as 1200x900".into())
}

/// The names in comma-separated lists. A comma between brackets, as in `flow[1,2]`, is part of a name.
pub(super) fn names(lists: &[String]) -> Vec<String> {
    subscripts::items(&lists.join(",")).into_iter().filter(|name| !name.is_empty()).map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comma_in_an_index_separates_nothing() {
        assert_eq!(names(&["a, flow[1,2]".into(), "rate[k],".into()]), ["a", "flow[1,2]", "rate[k]"]);
    }

    #[test]
    fn shards_count_from_one() {
        assert_eq!(shard("3/8"), Ok(Shard { index: 3, count: 8 }));
        assert!(["0/8", "9/8", "0/0", "3", "/8", "-1/8"].iter().all(|text| shard(text).is_err()));
    }
}
