//! Files as text: the size limit, standard input, encodings and line ends.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{At, foreign};
use crate::error::{Error, Result};
use crate::problem::limits::FILE_BYTES;

/// The letters beyond ASCII of the languages that Windows-1252 was made for.
const ALPHABETS: [&str; 8] =
    ["àâçéèêëîïôœùûü", "äöüßé", "àèéìòù", "áéíñóúüàèòçï", "ãõáàâçéêíóôú", "åäöæøé", "áéëïóöüè", "áðéíóúýþæö"];

/// A file's content, and what messages call the file.
pub(super) struct Input {
    pub label: String,
    pub bytes: Vec<u8>,
    /// The encoding to assume if it is text but not Unicode.
    pub code_page: Option<&'static Encoding>,
}

/// A file's text, in which every line ends with `\n`.
struct Decoded {
    text: String,
    /// What it was read as, if it is not Unicode.
    code_page: Option<&'static Encoding>,
}

/// The text of a file, or of standard input for `-`. A doubt about its encoding goes to `notes`.
pub(crate) fn text(path: &Path, notes: &mut Vec<String>) -> Result<String> {
    Input::read(path)?.into_text(notes)
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Input {
    /// Reads a file, or standard input for `-`.
    pub fn read(path: &Path) -> Result<Self> {
        let (label, bytes) = if is_standard_input(path) {
            ("standard input".into(), read_within_limit(io::stdin().lock(), 0))
        } else {
            (path.display().to_string(), read_file(path))
        };
        Ok(Self { bytes: bytes.at(&label)?, label, code_page: None })
    }

    pub fn is_zipped(&self) -> bool {
        self.bytes.starts_with(b"PK\x03\x04")
    }

    pub fn is_workbook(&self) -> bool {
        self.is_zipped() || self.bytes.starts_with(b"\xd0\xcf\x11\xe0")
    }

    pub fn into_text(self, notes: &mut Vec<String>) -> Result<String> {
        if self.is_workbook() {
            refuse!("{}: this is a workbook, where text is expected", self.label);
        }
        foreign::check_bytes(&self.bytes).at(&self.label)?;
        let decoded = decode(self.bytes, self.code_page).at(&self.label)?;
        if let Some(guess) = decoded.code_page.filter(|_| self.code_page.is_none()) {
            notes.push(format!(
                "warning: {}: not UTF-8, so read as {}; if names look wrong, save it as UTF-8 or name its \
                 encoding with --encoding",
                self.label,
                guess.name().replace("windows", "Windows")
            ));
        }
        Ok(decoded.text)
    }
}

/// An encoding by any of its usual names, or by the number of its code page.
pub(super) fn code_page(name: &str) -> std::result::Result<&'static Encoding, String> {
    let labels = [name.to_owned(), format!("windows-{}", name.to_lowercase().trim_start_matches("cp"))];
    let found = labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    found.ok_or_else(|| "expected a name such as windows-1250, iso-8859-2, koi8-r or shift_jis".into())
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::input("there is no such file"),
        _ => Error::input(format!("cannot be opened: {error}")),
    })?;
    let metadata = file.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        refuse!("this is a folder, not a file");
    }
    check_size(metadata.len())?;
    read_within_limit(file, metadata.len() as usize)
}

/// Pipes and devices state no length, so the limit is also kept while reading.
fn read_within_limit(source: impl Read, expected: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected);
    source.take(FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check_size(bytes.len() as u64)?;
    bytes.shrink_to_fit();
    Ok(bytes)
}

fn unreadable(error: io::Error) -> Error {
    Error::failure(format!("cannot be read: {error}"))
}

fn check_size(bytes: u64) -> Result<()> {
    if bytes > FILE_BYTES {
        refuse!("the file is larger than the limit of {} MiB", FILE_BYTES >> 20);
    }
    Ok(())
}

/// Reads UTF-8 or UTF-16, each with or without its mark, and anything else in the `stated` or likeliest code page.
fn decode(mut bytes: Vec<u8>, stated: Option<&'static Encoding>) -> Result<Decoded> {
    let marked = Encoding::for_bom(&bytes);
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let declared = marked.map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    let (text, code_page) = match declared {
        Some(encoding) if encoding != UTF_8 => (transcode(&bytes, encoding)?, None),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) if marked.is_some() => (transcode(error.as_bytes(), UTF_8)?, None),
            Err(error) => legacy(error.as_bytes(), stated).map(|(text, encoding)| (text, Some(encoding)))?,
        },
    };
    check_size(text.len() as u64)?;
    if text.contains('\0') {
        refuse!("this is not text in UTF-8, UTF-16 or a code page: it has zero bytes");
    }
    Ok(Decoded { text: with_plain_line_ends(text), code_page })
}

fn transcode(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
        refuse!("the file begins as {} text but is damaged or cut short; save it again", encoding.name());
    };
    let mut text = text.into_owned();
    text.shrink_to_fit();
    Ok(text)
}

/// A code page throughout, or Windows-1252 for only the few stray bytes that were pasted into UTF-8.
fn legacy(bytes: &[u8], stated: Option<&'static Encoding>) -> Result<(String, &'static Encoding)> {
    if let Some(encoding) = stated {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        let text =
            text.ok_or_else(|| Error::input(format!("this is not {}, as --encoding says", encoding.name())))?;
        return Ok((text.into_owned(), encoding));
    }
    let (mut accents, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        accents += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        strays += chunk.invalid().len();
    }
    if accents < strays {
        let encoding = likeliest_code_page(bytes);
        return Ok((encoding.decode_without_bom_handling(bytes).0.into_owned(), encoding));
    }
    let mut text = String::with_capacity(bytes.len() + 2 * strays);
    for chunk in bytes.utf8_chunks() {
        text.extend([chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    }
    Ok((text, WINDOWS_1252))
}

/// A few names are little to go by, so Windows-1252 stands wherever it spells one of its own languages.
fn likeliest_code_page(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(1 << 20)];
    let western = WINDOWS_1252.decode_without_bom_handling(sample).0.to_lowercase().replace("m³", "");
    let spells = |alphabet: &&str| {
        western.chars().all(|c| c.is_ascii() || alphabet.contains(c) || "€°ºª’–\u{a0}".contains(c))
    };
    let has_foreign_word = sample.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    if ALPHABETS.iter().any(spells) && !has_foreign_word {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

/// Digits and separators, which all our formats are full of, have a zero high byte in UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |first: usize| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let stands_out = |high: usize, low: usize| high > sample.len() / 8 && high > 4 * low;
    match (zeros(0), zeros(1)) {
        (even, odd) if stands_out(odd, even) => Some(UTF_16LE),
        (even, odd) if stands_out(even, odd) => Some(UTF_16BE),
        _ => None,
    }
}

fn with_plain_line_ends(mut text: String) -> String {
    // DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if !text.contains('\r') {
        return text;
    }
    let mut after_return = false;
    let plain = text.chars().filter_map(|character| {
        let completes_pair = after_return && character == '\n';
        after_return = character == '\r';
        (!completes_pair).then_some(if after_return { '\n' } else { character })
    });
    let mut result = String::with_capacity(text.len());
    result.extend(plain);
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "id;name\n7;Château €\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let little: Vec<u8> = SAMPLE.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = SAMPLE.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            SAMPLE.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", SAMPLE.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            b"id;name\r\n7;Ch\xe2teau \x80\r\x1a".to_vec(),
            b"id;name\n7;Ch\xc3\xa2teau \x80\n".to_vec(),
        ] {
            assert_eq!(decode(bytes, None).unwrap().text, SAMPLE);
        }
    }

    #[test]
    fn damaged_text_is_refused() {
        for bytes in [&b"\xef\xbb\xbfa\xff"[..], b"\xff\xfea\0b", b"\x7fELF\0\0\0\0"] {
            assert!(decode(bytes.to_vec(), None).is_err(), "{bytes:?}");
        }
    }
}
