//! Columns of text, aligned by their width on a terminal.

use unicode_width::UnicodeWidthStr;

use crate::text::printable;

/// One very long name must not push every other row's numbers off the screen.
const WIDEST_COLUMN: usize = 60;

#[derive(Clone, Copy)]
pub(super) enum Column<'a> {
    Left(&'a str),
    Right(&'a str),
    Hidden,
}

impl Column<'_> {
    pub fn only_if(self, shown: bool) -> Self {
        if shown { self } else { Self::Hidden }
    }
}

/// The rows under their headings. A column with nothing in it is left out.
pub(super) fn grid<const N: usize>(indent: usize, columns: [Column; N], rows: &[[String; N]]) -> String {
    let mut lines = vec![" ".repeat(indent); rows.len() + 1];
    for (index, column) in columns.into_iter().enumerate() {
        let (Column::Left(heading) | Column::Right(heading)) = column else { continue };
        if rows.iter().all(|row| row[index].is_empty()) {
            continue;
        }
        let cells: Vec<_> =
            [heading].into_iter().chain(rows.iter().map(|row| &*row[index])).map(printable).collect();
        let width = cells.iter().map(|cell| cell.width()).max().unwrap_or(0).min(WIDEST_COLUMN);
        for (line, cell) in lines.iter_mut().zip(&cells) {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            let parts = if matches!(column, Column::Left(_)) { [cell, &padding] } else { [&padding, cell] };
            line.extend([parts[0], parts[1], "  "]);
        }
    }
    lines
        .iter()
        .map(|line| line.trim_end())
        .filter(|line| !line.is_empty())
        .flat_map(|line| [line, "\n"])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_and_combining_characters_line_up() {
        let rows = [["東京", "", "5"], ["e\u{301}", "", "1,000"]].map(|row| row.map(String::from));
        let columns = [Column::Left("Id"), Column::Left("Note"), Column::Right("L")];
        assert_eq!(grid(1, columns, &rows), " Id        L\n 東京      5\n e\u{301}     1,000\n");
    }
}
