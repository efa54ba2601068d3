//! Counts and lists as they are written in a sentence.

/// Replaces line breaks and other control characters, which could steer a terminal, by spaces.
pub(crate) fn one_line(text: &str) -> String {
    text.chars().map(|character| if character.is_control() { ' ' } else { character }).collect()
}

/// A count with its thousands set apart.
pub(crate) fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// A count with its noun, such as `1 row` or `1,001 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let noun = match noun {
        _ if count == 1 => noun.to_owned(),
        "index" => "indices".to_owned(),
        "entry" => "entries".to_owned(),
        _ if noun.ends_with("ch") => format!("{noun}es"),
        _ => format!("{noun}s"),
    };
    format!("{} {noun}", grouped(count as u64))
}

/// The first few items, and how many more there are.
pub(crate) fn listed(items: impl IntoIterator<Item = impl ToString>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(|item| one_line(&item.to_string())).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), grouped(more as u64)),
    }
}
