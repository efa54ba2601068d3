//! Sets of named members, and the axes of arrays, which may run over them.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::message::{quoted, suggestion};

/// Distinct names, in the order in which they were given.
#[derive(Default)]
pub(super) struct Set {
    pub name: String,
    members: Vec<String>,
    exact: FxHashMap<String, usize>,
    /// `None` where two members differ in no more than a loose spelling ignores.
    loose: FxHashMap<String, Option<usize>>,
    /// The members that read as numbers, by the bits of those.
    numbers: FxHashMap<u64, Option<usize>>,
}

/// A name without its letter case, and with single plain spaces.
pub(super) fn loosely(name: &str) -> String {
    name.nfkc().collect::<String>().to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

fn as_number(name: &str) -> Option<f64> {
    name.parse().ok().filter(|value: &f64| value.is_finite()).map(|value| value + 0.0)
}

/// Files a place under a key, or notes that the key is ambiguous.
fn file<K>(entry: Entry<K, Option<usize>>, place: usize) {
    entry.and_modify(|known| *known = None).or_insert(Some(place));
}

impl Set {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Appends a member, and says whether it is new.
    pub fn insert(&mut self, member: &str) -> bool {
        let (member, place) = (member.trim(), self.members.len());
        let Entry::Vacant(slot) = self.exact.entry(member.nfc().collect()) else { return false };
        slot.insert(place);
        file(self.loose.entry(loosely(member)), place);
        as_number(member).into_iter().for_each(|number| file(self.numbers.entry(number.to_bits()), place));
        self.members.push(member.into());
        true
    }

    pub fn members(&self) -> &[String] {
        &self.members
    }

    /// The place of a member, from 0. Letter case and spacing matter only where they tell members apart.
    pub fn place(&self, name: &str) -> Option<usize> {
        let exact = self.exact.get(name).or_else(|| self.exact.get(&name.trim().nfc().collect::<String>()));
        exact.copied().or_else(|| *self.loose.get(&loosely(name))?)
    }

    /// Whether any member reads as a number. A number then means a member, and never a place.
    pub fn has_numbers(&self) -> bool {
        !self.numbers.is_empty()
    }

    pub fn place_of_number(&self, number: f64) -> Option<usize> {
        *self.numbers.get(&(number + 0.0).to_bits())?
    }

    pub fn number(&self, place: usize) -> Option<f64> {
        as_number(&self.members[place])
    }

    /// The refusal of a name that is no member.
    pub fn lacks(&self, name: &str) -> String {
        let advice = suggestion(name, self.members.iter().map(String::as_str));
        format!("{} is no member of {}{advice}", quoted(name), quoted(&self.name))
    }
}

/// A member, by the places of its set and in its set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Member {
    pub set: u32,
    pub place: u32,
}

/// The value of a loop's index, or of a subscript.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Index {
    Number(i64),
    Member(Member),
}

/// One dimension of an array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    pub length: usize,
    pub names: Names,
}

/// What an axis's entries are called.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Names {
    /// They are counted from 1.
    None,
    /// They are counted from 1, but came from a data file that labels them.
    Labels(u32),
    /// The members of a set.
    Set(u32),
}

impl Axis {
    pub fn counted(length: usize) -> Self {
        Self { length, names: Names::None }
    }

    pub fn set(self) -> Option<u32> {
        match self.names {
            Names::Set(set) => Some(set),
            Names::None | Names::Labels(_) => None,
        }
    }

    /// The index of the entry at `place`, from 0.
    #[inline]
    pub(super) fn index(self, place: usize) -> Index {
        self.set().map_or(Index::Number(place as i64 + 1), |set| Index::Member(Member { set, place: place as u32 }))
    }
}

/// The number of entries in an array.
pub(super) fn size(shape: &[Axis]) -> usize {
    shape.iter().fold(1, |count: usize, axis| count.saturating_mul(axis.length))
}

/// The place along each axis of the entry at `offset`. The last axis runs fastest.
pub(super) fn places(shape: &[Axis], mut offset: usize) -> Vec<usize> {
    let mut places = vec![0; shape.len()];
    for (place, axis) in places.iter_mut().zip(shape).rev() {
        (*place, offset) = (offset % axis.length, offset / axis.length);
    }
    places
}

/// Far more than arithmetic on indices can lose, and far less than any fraction that is meant.
const INDEX_ROUNDING: f64 = 1e-9;
/// Just below 2^53, past which doubles skip integers.
const LARGEST_INDEX: f64 = 9e15;

/// The integer that `value` is, but for rounding.
#[inline]
pub(super) fn as_integer(value: f64) -> Option<i64> {
    let nearest = (value + 0.5f64.copysign(value)) as i64;
    ((value - nearest as f64).abs() <= INDEX_ROUNDING && value.abs() < LARGEST_INDEX).then_some(nearest)
}
