//! The zipped XML of `.xlsx` and `.ods` files, which is measured before it is read.

use std::io::{self, BufReader, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::{Bytes, damaged};
use crate::error::{Error, Result};
use crate::problem::limits::FILE_BYTES;
use crate::read::names::at_most;

const PARTS: usize = 10_000;
/// About what one style takes in memory, its names aside.
const STYLE_BYTES: usize = 512;

pub(super) struct Package(ZipArchive<Bytes>);

impl Package {
    pub fn open(bytes: Bytes) -> Result<Self> {
        let mut archive = ZipArchive::new(bytes).map_err(damaged)?;
        check_unpacked_size(&mut archive).map(|()| Self(archive))
    }

    /// The index of the first part whose path ends so, in any letter case.
    pub fn find(&mut self, end: &str) -> Option<usize> {
        let end = format!("/{}", end.trim_start_matches('/').to_ascii_lowercase());
        let path = |name: &[u8]| {
            format!("/{}", String::from_utf8_lossy(name).to_ascii_lowercase().replace('\\', "/"))
        };
        (0..self.0.len())
            .find(|&index| self.0.by_index(index).is_ok_and(|part| path(part.name_raw()).ends_with(&end)))
    }

    /// Shows each event of a part to `visit`. An empty element is a start and an end.
    pub fn walk(&mut self, part: usize, mut visit: impl FnMut(Event) -> Result<()>) -> Result<()> {
        let mut reader =
            quick_xml::Reader::from_reader(BufReader::new(self.0.by_index(part).map_err(damaged)?));
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().check_end_names = false;
        let mut buffer = Vec::new();
        loop {
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Eof => return Ok(()),
                event => visit(event)?,
            }
            buffer.clear();
        }
    }

    /// Shows each element of a part to `visit`, with its name.
    pub fn elements(
        &mut self,
        part: usize,
        mut visit: impl FnMut(&str, &BytesStart) -> Result<()>,
    ) -> Result<()> {
        self.walk(part, |event| match event {
            Event::Start(element) => visit(element.local_name().as_ref(), &element),
            _ => Ok(()),
        })
    }
}

/// The value of an attribute, whatever its prefix.
pub(super) fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = element.attributes();
    let found = attributes
        .with_checks(false)
        .map_while(|each| each.ok())
        .find(|each| each.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

pub(super) fn count(element: &BytesStart, name: &str) -> Option<usize> {
    attribute(element, name)?.parse::<u32>().ok().map(|count| count as usize)
}

/// Unpacks every part without keeping it, since the sizes that an archive states can be false.
fn check_unpacked_size(archive: &mut ZipArchive<Bytes>) -> Result<()> {
    at_most(archive.len(), PARTS, "parts in the workbook")?;
    let too_large = || {
        Error::input(format!("unpacked, the workbook is larger than the limit of {} MiB", FILE_BYTES >> 20))
    };
    if archive.decompressed_size().is_some_and(|stated| stated > FILE_BYTES.into()) {
        return Err(too_large());
    }
    let mut room = FILE_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let is_styles = part.name_raw().to_ascii_lowercase().ends_with(b"styles.xml");
        let (mut part, mut styles) = (part.take(room + 1), Vec::new());
        let size =
            if is_styles { io::copy(&mut part, &mut styles) } else { io::copy(&mut part, &mut io::sink()) };
        room = room.checked_sub(size.map_err(damaged)?).ok_or_else(too_large)?;
        // Each style gets its own copy of the names that it refers to.
        let tags = || styles.split(|&byte| byte == b'<');
        let each = tags().map(<[u8]>::len).max().unwrap_or(0) + STYLE_BYTES;
        if tags().count().saturating_mul(each) as u64 > FILE_BYTES {
            refuse!("the workbook's styles are over the limit; copy the values into a new workbook");
        }
    }
    Ok(())
}
