//! Sparse vectors, and lists that share one allocation.

/// Stands for an entry that has cancelled, so that it is not listed a second time.
const CANCELLED: f64 = 1e-100;

/// Clearing an entry by its index costs about as much as clearing this many in a row.
const COST_OF_SCATTERING: usize = 4;

pub(super) type Entry = (u32, f64);

/// Every value, with a list of where the nonzero ones are.
#[derive(Clone, Debug, Default)]
pub(super) struct SparseVector {
    pub values: Vec<f64>,
    pub indices: Vec<u32>,
}

impl SparseVector {
    /// Makes this the zero vector of the given size.
    pub fn reset(&mut self, size: usize) {
        if COST_OF_SCATTERING * self.indices.len() > self.values.len() {
            self.values.fill(0.0);
        } else {
            self.indices.iter().for_each(|&index| self.values[index as usize] = 0.0);
        }
        self.indices.clear();
        self.values.resize(size, 0.0);
    }

    #[inline]
    pub fn add(&mut self, index: u32, amount: f64) {
        let value = &mut self.values[index as usize];
        if *value == 0.0 {
            self.indices.push(index);
        }
        let sum = *value + amount;
        *value = if sum == 0.0 { CANCELLED } else { sum };
    }

    #[inline]
    pub fn add_multiple(&mut self, factor: f64, entries: &[Entry]) {
        entries.iter().for_each(|&(index, entry)| self.add(index, factor * entry));
    }

    #[inline]
    pub fn entries(&self) -> impl Iterator<Item = Entry> + Clone + '_ {
        self.indices.iter().map(|&index| (index, self.values[index as usize]))
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    length: u32,
    capacity: u32,
}

/// Growable lists. One that outgrows its room moves to the end.
#[derive(Clone, Debug, Default)]
pub(super) struct Lists<T = Entry> {
    spans: Vec<Span>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Makes this so many empty lists.
    pub fn reset(&mut self, count: usize) {
        self.spans.clear();
        self.items.clear();
        self.grow(count);
    }

    /// Adds empty lists until there are so many.
    pub fn grow(&mut self, count: usize) {
        self.spans.resize(count, Span::default());
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[T] {
        let span = self.spans[list];
        &self.items[span.start as usize..][..span.length as usize]
    }

    #[inline]
    pub fn get_mut(&mut self, list: usize) -> &mut [T] {
        let span = self.spans[list];
        &mut self.items[span.start as usize..][..span.length as usize]
    }

    #[inline]
    pub fn set(&mut self, list: usize, items: impl Iterator<Item = T>) {
        let start = self.items.len();
        self.items.extend(items);
        let length = (self.items.len() - start) as u32;
        self.spans[list] = Span { start: start as u32, length, capacity: length };
    }

    #[inline]
    pub fn clear(&mut self, list: usize) {
        self.spans[list].length = 0;
    }

    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        let span = &mut self.spans[list];
        if span.length == span.capacity {
            let (old, start) = (span.start as usize, self.items.len());
            self.items.extend_from_within(old..old + span.length as usize);
            (span.start, span.capacity) = (start as u32, 2 * span.length + 4);
            self.items.resize(start + span.capacity as usize, T::default());
        }
        self.items[(span.start + span.length) as usize] = item;
        span.length += 1;
    }

    /// Takes out an item that `is_wanted`, and puts the last one in its place.
    #[inline]
    pub fn take(&mut self, list: usize, is_wanted: impl Fn(&T) -> bool) -> Option<T> {
        let items = self.get_mut(list);
        let place = items.iter().rposition(is_wanted)?;
        let item = items[place];
        items[place] = items[items.len() - 1];
        self.spans[list].length -= 1;
        Some(item)
    }
}

impl Lists {
    /// Makes this the transpose of `other`, as `count` lists that each have a little room to grow.
    pub fn transpose(&mut self, other: &Self, count: usize) {
        self.reset(count);
        let lists = || (0..other.spans.len()).map(|list| (list as u32, other.get(list)));
        for (_, entries) in lists() {
            entries.iter().for_each(|entry| self.spans[entry.0 as usize].capacity += 1);
        }
        let mut end = 0;
        for span in self.spans.iter_mut().filter(|span| span.capacity > 0) {
            span.capacity += 1 + span.capacity / 4;
            span.start = end;
            end += span.capacity;
        }
        self.items.resize(end as usize, (0, 0.0));
        for (list, entries) in lists() {
            entries.iter().for_each(|&(index, value)| self.push(index as usize, (list, value)));
        }
    }
}
