//! Bytes to text, in whichever encoding and line ending they were saved.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits::Limit;
use super::nl::binary;

/// The text of a file, of which `spent` bytes of the size limit are already gone.
pub(super) fn read(path: &Path, spent: usize) -> Result<String, String> {
    let explain = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => "there is no such file".to_string(),
        ErrorKind::IsADirectory => "it is a folder, not a file".to_string(),
        _ => error.to_string(),
    };
    let file = File::open(path).map_err(explain)?;
    let size = file.metadata().map_or(0, |metadata| usize::try_from(metadata.len()).unwrap_or(usize::MAX));
    Limit::BYTES.check(spent.saturating_add(size))?;
    // A pipe or a device has no size to go by.
    let mut bytes = Vec::with_capacity(size + 1);
    file.take(Limit::BYTES.most as u64 + 1).read_to_end(&mut bytes).map_err(explain)?;
    Limit::BYTES.check(spent + bytes.len())?;
    decode(bytes)
}

/// UTF-16 with no byte-order mark shows in the zero bytes of its ASCII characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(500);
    let mostly_zero = |side: usize| 2 * pairs().filter(|pair| pair[side] == 0).count() > pairs().count();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

pub(super) fn decode(bytes: Vec<u8>) -> Result<String, String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("it is a workbook or an archive, not text; save the sheet as CSV".into());
    }
    if binary::is_binary(&bytes) {
        return binary::to_text(&bytes).map(tidy);
    }
    let text = match Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0))) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| format!("it starts as {} text, but is damaged or cut short", encoding.name()))?
            .into_owned(),
        None => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => legacy(error.as_bytes(), error.utf8_error().valid_up_to())?,
        },
    };
    Ok(tidy(text))
}

/// Text that is not UTF-8 is Windows-1252, unless it is a mixture, whose signs would change their meaning.
fn legacy(bytes: &[u8], valid: usize) -> Result<String, String> {
    if bytes[..valid].is_ascii() {
        return Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned());
    }
    let line = bytes[..valid].iter().filter(|&&byte| byte == b'\n').count() + 1;
    Err(format!("line {line} is not {0}, though the text before it is; save the whole file as {0}", UTF_8.name()))
}

/// Ends every line with a line feed alone, and drops a byte-order mark and the end-of-file mark of DOS.
pub(super) fn tidy(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if !text.contains('\r') {
        return text;
    }
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let mut tidy = String::with_capacity(text.len() + 1);
    lines.for_each(|line| tidy.extend([line, "\n"]));
    tidy.pop();
    tidy
}
