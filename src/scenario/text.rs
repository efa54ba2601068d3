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

/// The first word that shows the marks of a wrong encoding: UTF-8 that was taken for Windows-1252, or a run of
/// accented letters and signs such as another code page leaves.
pub(super) fn garbled(text: &str) -> Option<&str> {
    const UNLIKELY_RUN: usize = 4;
    let is_garbled = |word: &&str| {
        let (bytes, _, is_foreign) = WINDOWS_1252.encode(word);
        // A rule of dashes or dots is no run.
        let is_run = |run: &[u8]| run.iter().all(|byte| !byte.is_ascii()) && run.iter().any(|&byte| byte != run[0]);
        let is_utf8 = word.contains(['Â', 'Ã', 'â']) && std::str::from_utf8(&bytes).is_ok();
        !is_foreign && (is_utf8 || bytes.windows(UNLIKELY_RUN).any(is_run))
    };
    let words = (!text.is_ascii()).then_some(text)?.split([' ', '\t', '\n', ',', ';', '"']);
    words.filter(|word| !word.is_ascii()).find(is_garbled)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_code_page_is_noticed_and_real_words_are_not() {
        let read = |bytes: &[u8]| garbled(&decode(bytes.into()).unwrap()).map(String::from);
        assert_eq!(read(b"city,size\n\xCC\xEE\xF1\xEA\xE2\xE0,3").unwrap(), "Ìîñêâà");
        assert_eq!(read(b"Ba\xEB,1\nG\xC3\xA2b,2").unwrap(), "GÃ¢b");
        assert_eq!(read(b"Gr\xF6\xDFe;\x84Ma\xDF\x93;S\xC3O PAULO;5\xA0\x80"), None);
        assert_eq!(read("# ———— Москва 北京 Määrä ±5 °C".as_bytes()), None);
    }
}
