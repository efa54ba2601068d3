//! Names with subscripts, such as `ship[Pune,Delhi]`, as tables show them and as options take them.

use std::borrow::Cow;

use super::array::describe;
use super::message::quoted;
use super::scope::Scope;
use super::set::{Axis, Index, Member, places};

const QUOTES: [char; 2] = ['\'', '"'];

/// `name[a,b]`, or the name alone with no subscripts. One that could be taken apart wrongly gets quotes.
pub(crate) fn joined<T: AsRef<str>>(name: &str, subscripts: impl IntoIterator<Item = T>) -> String {
    let mut text = String::from(name);
    for (place, subscript) in subscripts.into_iter().enumerate() {
        let subscript = subscript.as_ref();
        text.push(if place == 0 { '[' } else { ',' });
        match subscript.contains([',', '[', ']']) || subscript.starts_with(QUOTES) {
            true if subscript.contains('\'') => text.extend(["\"", subscript, "\""]),
            true => text.extend(["'", subscript, "'"]),
            false => text += subscript,
        }
    }
    if text.len() > name.len() { text + "]" } else { text }
}

/// The characters of a text that lie outside all brackets and quotes, with their places.
///
/// A quote opens only where a name may begin, so the one in `O'Hare` is a letter like any other.
pub(crate) fn outside(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut depth, mut quote, mut may_open) = (0_usize, None, true);
    text.char_indices().filter(move |&(at, character)| {
        let was_outside = depth == 0 && quote.is_none();
        match character {
            _ if quote.is_some() => quote = quote.filter(|&open| open != character),
            '\'' | '"' | '`' if may_open && text[at + 1..].contains(character) => quote = Some(character),
            '[' | '(' => depth += 1,
            ']' | ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        may_open = "[,=<>".contains(character) || (may_open && character.is_whitespace());
        was_outside && depth == 0 && quote.is_none()
    })
}

/// The items between the commas that lie outside brackets and quotes.
pub(crate) fn items(list: &str) -> Vec<&str> {
    let ends = outside(list).filter(|found| found.1 == ',').map(|found| found.0).chain([list.len()]);
    ends.scan(0, |start, end| Some(list[std::mem::replace(start, end + 1)..end].trim())).collect()
}

pub(crate) fn unquoted(text: &str) -> &str {
    QUOTES.iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}

/// `gain[i, j]` as its name and its subscripts, which may be in quotes.
pub(crate) fn split(text: &str) -> (&str, Vec<&str>) {
    match text.trim().strip_suffix(']').and_then(|text| text.split_once('[')) {
        Some((name, subscripts)) => (name.trim(), items(subscripts).into_iter().map(unquoted).collect()),
        None => (text.trim(), Vec::new()),
    }
}

/// A name as the tables spell it, whatever spaces and quotes it was typed with.
pub(crate) fn respelled(text: &str) -> String {
    let (name, subscripts) = split(text);
    joined(name, subscripts)
}

impl Scope {
    pub fn member_name(&self, member: Member) -> &str {
        &self.sets[member.set as usize].members()[member.place as usize]
    }

    pub fn index_name(&self, index: Index) -> Cow<'_, str> {
        match index {
            Index::Number(number) => number.to_string().into(),
            Index::Member(member) => self.member_name(member).into(),
        }
    }

    pub fn indexed(&self, name: &str, indices: &[Index]) -> String {
        joined(name, indices.iter().map(|&index| self.index_name(index)))
    }

    /// The name of an array's entry.
    pub fn entry_name(&self, name: &str, shape: &[Axis], offset: usize) -> String {
        joined(name, shape.iter().zip(places(shape, offset)).map(|(axis, place)| self.index_name(axis.index(place))))
    }

    /// The member of this name in the first set that has one. Sets find each other's members by name.
    pub fn member(&self, name: &str) -> Option<Member> {
        let found =
            || (0..).zip(&self.sets).filter_map(|(set, of)| Some(Member { set, place: of.place(name)? as u32 }));
        found().find(|&member| self.member_name(member) == name).or_else(|| found().next())
    }

    /// The place of a member in `set`, if it is there.
    #[inline]
    pub fn place_in(&self, set: u32, member: Member) -> Option<usize> {
        if member.set == set {
            Some(member.place as usize)
        } else {
            self.sets[set as usize].place(self.member_name(member))
        }
    }

    /// The place, from 0, that `index` picks along one of the axes of the array `name`.
    #[inline]
    pub fn place(&self, name: &str, shape: &[Axis], dimension: usize, index: Index) -> Result<usize, String> {
        let axis = shape[dimension];
        let counted = |number: i64| (1..=axis.length as i64).contains(&number).then(|| number as usize - 1);
        let place = match (index, axis.set()) {
            (Index::Number(number), Some(set)) if self.sets[set as usize].has_numbers() => {
                self.sets[set as usize].place_of_number(number as f64)
            }
            (Index::Number(number), _) => counted(number),
            (Index::Member(member), Some(set)) => self.place_in(set, member),
            (Index::Member(member), None) => self.number(member).and_then(super::set::as_integer).and_then(counted),
        };
        place.ok_or_else(|| self.out_of_range(name, shape, axis, index))
    }

    pub fn number(&self, member: Member) -> Option<f64> {
        self.sets[member.set as usize].number(member.place as usize)
    }

    #[cold]
    fn out_of_range(&self, name: &str, shape: &[Axis], axis: Axis, index: Index) -> String {
        let (name, shown) = (quoted(name), self.index_name(index));
        match (index, axis.set().map(|set| &self.sets[set as usize])) {
            (Index::Number(number), set) if set.is_none_or(|set| !set.has_numbers()) => {
                let start = if number < 1 { ", and indices start at 1" } else { "" };
                format!("the index {number} is out of range: {name} is {}{start}", describe(shape))
            }
            (_, Some(set)) => format!("{name} is {}, and {}", self.describe(shape), set.lacks(&shown)),
            (Index::Member(member), None) if self.number(member).is_none() => format!(
                "{name} is {}, whose entries have no names such as {}; declare it with `over = \"{}\"`",
                describe(shape),
                quoted(&shown),
                super::message::clipped(&self.sets[member.set as usize].name)
            ),
            (_, None) => format!("the index {shown} is out of range: {name} is {}", describe(shape)),
        }
    }

    /// A shape in words, by its sets if it has any.
    pub fn describe(&self, shape: &[Axis]) -> String {
        let along = |axis: &Axis| match axis.set() {
            Some(set) => quoted(&self.sets[set as usize].name),
            None => format!("1..{}", axis.length),
        };
        match shape.iter().any(|axis| axis.set().is_some()) {
            true => format!("over {}", shape.iter().map(along).collect::<Vec<_>>().join(" and ")),
            false => describe(shape),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_members_come_apart_as_they_were_joined() {
        let members =
            ["North East", "O'Hare", "Washington, DC", "a]b", "'s-Hertogenbosch", "6\" pipe", "x=1", "A (old)"];
        for (first, second) in members.iter().flat_map(|first| members.map(|second| (*first, second))) {
            let name = joined("ship", [first, second]);
            assert_eq!(split(&name), ("ship", vec![first, second]), "{name}");
            assert_eq!(items(&format!("{name}, {name}")), [&name, &name]);
        }
        assert_eq!(respelled(" ship[ 'Pune', \"Delhi\" ]"), "ship[Pune,Delhi]");
    }
}
