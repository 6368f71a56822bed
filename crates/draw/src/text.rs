//! Measuring, wrapping, aligning and escaping text that users wrote.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::tuning::MAX_COLUMN;

/// The spaces between two columns.
pub(crate) const GAP: usize = 2;

/// The text with an escape such as `\n` for each character that would steer a terminal, reorder
/// its neighbours or be illegal in XML.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    let hidden = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(hidden) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        if hidden(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown.into()
}

/// One line of text as it may stand in an element or a quoted attribute of SVG or HTML.
pub(crate) fn markup(text: &str) -> String {
    let text = visible(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Such as `1 state` or `2 states`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The lines of `text`, broken to at most `width` columns, at spaces where there are any.
pub(crate) fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for word in visible(paragraph).split_inclusive(' ') {
            if !line.is_empty() && line.width() + word.trim_end().width() > width {
                lines.push(std::mem::take(&mut line));
            }
            for c in word.chars() {
                if c != ' ' && line.width() + c.width().unwrap_or(0) > width {
                    lines.push(std::mem::take(&mut line));
                }
                line.push(c);
            }
        }
        lines.push(line);
    }
    lines.iter_mut().for_each(|line| line.truncate(line.trim_end().len()));
    lines
}

/// Pieces with a space between them, as lines of at most `width` columns. A wider piece is not
/// broken, and has a line to itself.
pub(crate) fn pack(pieces: impl IntoIterator<Item = String>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + piece.width() <= width => line.extend([" ", &piece]),
            _ => lines.push(piece),
        }
    }
    lines
}

/// The rows as lines of aligned columns.
pub fn columns(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            let needed = visible(cell).width();
            if needed <= MAX_COLUMN {
                *width = needed.max(*width);
            }
        }
    }
    let mut out = String::new();
    rows.iter().for_each(|row| add_line(&mut out, row.iter().map(String::as_str), &widths));
    out
}

/// Adds a line of a table, with each cell padded to the width of its column.
pub(crate) fn add_line<'a>(
    out: &mut String,
    cells: impl Iterator<Item = &'a str>,
    widths: &[usize],
) {
    for (cell, width) in cells.map(visible).zip(widths) {
        out.push_str(&cell);
        out.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.width()) + GAP));
    }
    out.truncate(out.trim_end_matches(' ').len());
    out.push('\n');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_spaces_and_inside_words_that_cannot_fit() {
        assert_eq!(wrap("a & b & c\nabcdefgh", 5), ["a & b", "& c", "abcde", "fgh"]);
        assert_eq!(wrap("漢字漢字", 5), ["漢字", "漢字"]);
    }

    #[test]
    fn columns_align_by_display_width_and_show_control_characters() {
        let rows =
            [["漢字", "x"], ["é", "y"], ["\n", ""]].map(|row| row.map(String::from).to_vec());
        assert_eq!(columns(&rows), "漢字  x\né     y\n\\n\n");
    }
}
