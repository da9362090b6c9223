//! Files as text: the size limit, encodings and line ends.

use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

use super::{At, Notes, foreign};
use crate::error::{Error, Result};
use crate::finding::Spot;
use crate::problem::limits::FILE_BYTES;

/// So many bytes tell a code page.
const SAMPLE_BYTES: usize = 1 << 20;

/// A file's content, and what messages call it.
#[derive(Clone)]
pub struct File {
    pub(crate) label: String,
    pub(crate) bytes: Vec<u8>,
    /// The encoding to assume if it is text but not Unicode.
    pub(crate) code_page: Option<&'static Encoding>,
}

impl std::fmt::Debug for File {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "File({:?}, {} bytes)", self.label, self.bytes.len())
    }
}

impl File {
    /// The content tells the format. The name is for messages, and its extension decides for a file too broken to tell by.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { label: name.into(), bytes: bytes.into(), code_page: None }
    }

    /// Reads a file from the disk, unless it is over the limit of size.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let label = path.as_ref().display().to_string();
        read_file(path.as_ref()).at(&label).map(|bytes| Self::new(label, bytes))
    }

    /// Reads a stream to its end, or to that limit.
    pub fn from_reader(name: &str, source: impl Read) -> Result<Self> {
        read_within_limit(source, 0).at(name).map(|bytes| Self::new(name, bytes))
    }

    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        Path::new(&self.label).extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
    }

    pub(crate) fn is_zipped(&self) -> bool {
        self.bytes.starts_with(b"PK\x03\x04")
    }

    pub(crate) fn is_workbook(&self) -> bool {
        self.is_zipped() || self.bytes.starts_with(b"\xd0\xcf\x11\xe0")
    }

    /// Its lines all end with `\n`.
    pub(crate) fn into_text(self, notes: &mut Notes) -> Result<String> {
        if self.is_workbook() {
            refuse!("{}: this is a workbook, where text is expected", self.label);
        }
        foreign::check_bytes(&self.bytes).at(&self.label)?;
        let is_utf8 = str::from_utf8(&self.bytes).is_ok();
        let encoding =
            self.code_page.filter(|it| !is_utf8 || !it.is_ascii_compatible()).unwrap_or_else(|| {
                let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
                detector.feed(&self.bytes[..self.bytes.len().min(SAMPLE_BYTES)], false);
                if is_utf8 { UTF_8 } else { detector.guess(None, Utf8Detection::Deny) }
            });
        let (text, encoding, is_damaged) = encoding.decode(&self.bytes);
        let (name, advice) = (encoding.name(), "save it as UTF-8, or name its encoding with --encoding");
        if is_damaged || text.contains('\0') {
            refuse!("{}: this is not text in {name}, or it is damaged; {advice}", self.label);
        }
        if self.code_page.is_none() && !name.starts_with("UTF") {
            notes.warn(
                Spot::of(&self.label),
                format_args!("not UTF-8, so read as {name}; if names look wrong, {advice}"),
            );
        }
        check_size(text.len() as u64).at(&self.label)?;
        // DOS programs end a file with Ctrl-Z.
        Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
    }
}

/// An encoding by any of its usual names, or by the number of its code page.
pub(super) fn code_page(name: &str) -> std::result::Result<&'static Encoding, String> {
    let labels = [name.to_owned(), format!("windows-{}", name.to_lowercase().trim_start_matches("cp"))];
    let found = labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    found.ok_or_else(|| "expected a name such as windows-1250, iso-8859-2, koi8-r or shift_jis".into())
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = std::fs::File::open(path).map_err(|error| match error.kind() {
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

pub(super) fn check_size(bytes: u64) -> Result<()> {
    if bytes > FILE_BYTES {
        refuse!("the file is larger than the limit of {} MiB", FILE_BYTES >> 20);
    }
    Ok(())
}
