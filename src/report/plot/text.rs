//! Measuring text, and fitting a user's names into the room that there is.

use std::sync::Once;

use plotters::prelude::*;

/// Verdana is as wide as DejaVu Sans, so the layout holds for viewers that lack the latter.
pub(super) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

/// DejaVu Sans's ascent plus descent in ems, which is the size that plotters measures by.
const LINE_HEIGHT: f64 = 1.164;

/// No figure has room for more characters on one line.
const LONGEST: usize = 400;

/// Replaces what XML forbids, or what would break a line or reverse its direction, by spaces.
pub(super) fn printable(text: &str) -> String {
    let unfit = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{fffe}' | '\u{ffff}');
    text.chars().take(LONGEST).map(|character| if unfit(character) { ' ' } else { character }).collect()
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    const MEASURED_AT: f64 = 100.0;
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        let registered = plotters::style::register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular());
        assert!(registered.is_ok(), "the bundled font is valid");
    });
    let text = printable(text);
    let (measured, _) = (FAMILY, MEASURED_AT * LINE_HEIGHT).into_font().box_size(&text).unwrap_or_default();
    // East Asian characters come from another font, where they are wider than this one's placeholder.
    let wide = text.chars().filter(|&character| character >= '\u{2e80}').count();
    size * (f64::from(measured) / MEASURED_AT + 0.4 * wide as f64)
}

/// The length in bytes of the longest start of `text` that fits.
fn fitting(text: &str, size: f64, room: f64) -> usize {
    let ends: Vec<_> = text.char_indices().take(LONGEST).map(|(at, character)| at + character.len_utf8()).collect();
    let count = ends.partition_point(|&end| width(&text[..end], size) <= room);
    count.checked_sub(1).map_or(0, |last| ends[last])
}

/// `text`, less as much of its middle as it takes to fit. Similar names tend to differ at the end.
pub(super) fn shorten(text: &str, size: f64, room: f64) -> String {
    if width(text, size) <= room {
        return text.into();
    }
    let room = room - width("…", size);
    let head = &text[..fitting(text, size, 0.7 * room)];
    let backwards: String = text.chars().rev().take(LONGEST).collect();
    let tail = &text[text.len() - fitting(&backwards, size, room - width(head, size))..];
    format!("{}…{}", head.trim_end(), tail.trim_start())
}

/// `name` and then `suffix`, on one line that has `last_room`, or on two. The suffix is an offset and a
/// bracketed unit, without which ticks mean nothing, so it is the last to be shortened and may take `first_room`.
pub(super) fn wrap(name: &str, suffix: &str, size: f64, first_room: f64, last_room: f64) -> Vec<String> {
    let whole = format!("{name}{suffix}");
    if width(&whole, size) <= last_room {
        return vec![whole];
    }
    let spare = last_room - width(suffix, size);
    if spare < 0.0 {
        let (offset, unit) = suffix.split_at(suffix.find(" (").unwrap_or(suffix.len()));
        let name = shorten(name, size, first_room - width(offset, size));
        return vec![name + offset, shorten(unit.trim_start(), size, first_room)];
    }
    let end = fitting(name, size, first_room);
    if end == name.len() || spare < 4.0 * size {
        return vec![shorten(name, size, first_room), suffix.trim_start().into()];
    }
    let end = name[..end].rfind([' ', '_', '-']).filter(|&gap| gap > end / 2).map_or(end, |gap| gap + 1);
    vec![name[..end].trim_end().into(), shorten(&name[end..], size, spare) + suffix]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_name_is_shortened_but_its_unit_is_kept() {
        let lines = wrap(&"ηλεκτρική_ισχύς_".repeat(50), " (×10⁻⁹ W)", 15.0, 300.0, 240.0);
        assert!(width(&lines[0], 15.0) <= 300.0 && width(&lines[1], 15.0) <= 241.0);
        assert!(lines[1].contains('…') && lines[1].ends_with("χύς_ (×10⁻⁹ W)"), "{lines:?}");
        assert_eq!(wrap("cost", " − 1000000 (k€ a year)", 15.0, 150.0, 90.0), ["cost − 1000000", "(k€ a year)"]);
        assert_eq!(wrap("cost", " (€)", 15.0, 300.0, 240.0), ["cost (€)"]);
    }
}
