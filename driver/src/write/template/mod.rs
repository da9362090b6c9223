//! A workbook to start from: a small day that plans as it is, with a note on each column.

mod content;

use rust_xlsxwriter::{Color, DataValidation, Format, FormatAlign, Note, Workbook, Worksheet, XlsxError};

use crate::error::{Error, Result};
use content::{Column, HELP, Kind, TABLES, Table};

const NAVY: Color = Color::RGB(0x12_283f);
const PALE: Color = Color::RGB(0xdf_e4ea);
/// How far down a column offers its choices.
const ROWS_WITH_CHOICES: u32 = 2000;

type Written = std::result::Result<(), XlsxError>;

/// The bytes of an `.xlsx` file.
pub(crate) fn workbook() -> Result<Vec<u8>> {
    let build = || {
        let mut book = Workbook::new();
        TABLES.iter().try_for_each(|table| write_table(book.add_worksheet(), table))?;
        write_help(book.add_worksheet())?;
        book.save_to_buffer()
    };
    build().map_err(|error| Error::failure(format!("the workbook could not be made: {error}")))
}

fn write_table(sheet: &mut Worksheet, table: &Table) -> Written {
    sheet.set_name(table.name)?.set_freeze_panes(1, 1)?.set_default_note_author("tankroute");
    for (index, column) in (0..).zip(table.columns) {
        write_column(sheet, index, column)?;
    }
    Ok(())
}

fn write_column(sheet: &mut Worksheet, index: u16, column: &Column) -> Written {
    let &Column { heading, kind, needed, examples, note } = column;
    // As text, `007` keeps its zeros, and `6-12` or `1/2` does not turn into a date.
    let format = match kind {
        Kind::Number => Format::new().set_align(FormatAlign::Left),
        Kind::Text | Kind::Choice(_) => Format::new().set_num_format("@"),
    };
    let widest = examples.split('|').chain([heading]).map(str::len).max().unwrap_or(0);
    sheet.set_column_format(index, &format)?.set_column_width(index, widest.max(8) as f64 + 3.0)?;
    sheet.write_with_format(0, index, heading, &heading_format(needed))?;
    sheet.insert_note(0, index, &Note::new(note).add_author_prefix(false).set_width(320).set_height(130))?;
    for (row, example) in (1..).zip(examples.split('|')).filter(|(_, example)| !example.is_empty()) {
        match example.parse::<f64>() {
            Ok(number) if kind == Kind::Number => sheet.write_with_format(row, index, number, &format)?,
            _ => sheet.write_with_format(row, index, example, &format)?,
        };
    }
    if let Kind::Choice(choices) = kind {
        let list = DataValidation::new().allow_list_strings(choices)?;
        sheet.add_data_validation(1, index, ROWS_WITH_CHOICES, index, &list)?;
    }
    Ok(())
}

fn heading_format(needed: bool) -> Format {
    let (ink, ground) = if needed { (Color::White, NAVY) } else { (NAVY, PALE) };
    Format::new().set_bold().set_font_color(ink).set_background_color(ground)
}

/// The notes once more, since phones and previews do not show a cell's note.
fn write_help(sheet: &mut Worksheet) -> Written {
    let prose = Format::new().set_text_wrap().set_align(FormatAlign::Top);
    sheet.set_name("help")?.set_column_width(0, 26)?.set_column_width(1, 110)?;
    let steps = ("How to use this workbook".to_owned(), HELP.to_vec());
    let tables = TABLES.iter().map(|table| {
        let notes = table.columns.iter().map(|column| (column.heading, column.note));
        (format!("The sheet {}", table.name), notes.collect())
    });
    let mut row = 0;
    for (title, lines) in [steps].into_iter().chain(tables) {
        sheet.write_row_with_format(row, 0, [title.as_str(), ""], &heading_format(true))?;
        for (subject, text) in lines {
            row += 1;
            sheet.write_row_with_format(row, 0, [subject, text], &prose)?;
        }
        row += 2;
    }
    Ok(())
}
