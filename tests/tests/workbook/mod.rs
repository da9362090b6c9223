//! Writes small XLSX files.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// Style 1 is a time of day, 2 pads a number to three digits, 3 is per cent, and 4 is cubic metres.
const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/>
    <numFmt numFmtId="165" formatCode="0.0&quot; m³&quot;"/></numFmts><cellXfs><xf numFmtId="0"/>
    <xf numFmtId="20"/><xf numFmtId="164"/><xf numFmtId="9"/><xf numFmtId="165"/><xf numFmtId="2"/></cellXfs></styleSheet>"#;

/// The XML of the cells in comma-separated `text`. A cell that is XML already stays as it is.
pub fn rows(text: &str) -> String {
    let cell = |text: &str| match text.parse::<f64>() {
        _ if text.starts_with('<') => text.to_owned(),
        Ok(number) => format!("<c><v>{number}</v></c>"),
        Err(_) => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    text.lines().map(|line| format!("<row>{}</row>", line.split(',').map(cell).collect::<String>())).collect()
}

/// A workbook of these sheets, each a name and the XML of its rows, which `<mergeCells>` or `<comments>` may follow.
pub fn workbook(sheets: &[(&str, String)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, content: &str| {
        archive.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    };
    let relation = |id: &str, sort: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{RELATION}/{sort}" Target="{target}"/>"#)
    };
    let (mut names, mut relations) = (String::new(), String::new());
    for (number, (name, rows)) in (1..).zip(sheets) {
        names += &format!(r#"<sheet name="{name}" sheetId="{number}" r:id="r{number}"/>"#);
        relations += &relation(&format!("r{number}"), "worksheet", &format!("worksheets/sheet{number}.xml"));
        let (rows, comments) = rows.split_at(rows.find("<comments>").unwrap_or(rows.len()));
        if !comments.is_empty() {
            let target = relation("r", "comments", &format!("../comments{number}.xml"));
            add(
                &format!("xl/worksheets/_rels/sheet{number}.xml.rels"),
                &format!("<Relationships>{target}</Relationships>"),
            );
            add(&format!("xl/comments{number}.xml"), comments);
        }
        let (rows, merged) = rows.split_at(rows.find("<mergeCells>").unwrap_or(rows.len()));
        add(
            &format!("xl/worksheets/sheet{number}.xml"),
            &format!("<worksheet><sheetData>{rows}</sheetData>{merged}</worksheet>"),
        );
    }
    add(
        "_rels/.rels",
        &format!("<Relationships>{}</Relationships>", relation("r", "officeDocument", "xl/workbook.xml")),
    );
    add("xl/workbook.xml", &format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{names}</sheets></workbook>"#));
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{relations}</Relationships>"));
    add("xl/styles.xml", STYLES);
    archive.finish().unwrap().into_inner()
}
