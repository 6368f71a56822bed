//! A text table that keeps within a width by wrapping its cells.
//!
//! The columns go from the general to the particular. So a cell that wraps runs on beside the rows
//! that follow, until one of them has something in its column or to the left of it.

use unicode_width::UnicodeWidthStr;

use crate::clauses::Phrase;
use crate::text::{GAP, add_line, pack, visible, wrap};
use crate::tuning::TABLE_WIDTH;

pub(crate) enum Cell {
    /// A line breaks between them, and within one only if nothing else helps.
    Words(Vec<String>),
    Moves(Phrase),
}

impl Default for Cell {
    fn default() -> Self {
        Self::Words(Vec::new())
    }
}

impl Cell {
    pub fn words(words: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::Words(words.into_iter().map(|word| visible(word.as_ref()).into_owned()).collect())
    }

    pub fn text(text: impl AsRef<str>) -> Self {
        Self::words([text])
    }

    /// Items with commas between them.
    pub fn list<'a>(items: impl IntoIterator<Item = &'a str>) -> Self {
        let mut words: Vec<String> = items.into_iter().map(|item| format!("{item},")).collect();
        if let Some(last) = words.last_mut() {
            last.pop();
        }
        Self::words(words)
    }

    /// This text in place of an empty cell.
    pub fn or(self, text: &str) -> Self {
        if self.is_empty() { Self::text(text) } else { self }
    }

    fn is_empty(&self) -> bool {
        match self {
            Self::Words(words) => words.is_empty(),
            Self::Moves(phrase) => phrase.is_empty(),
        }
    }

    /// Its lines, which are wider than `width` only where there is no good place to break them.
    fn lines(&self, width: usize) -> Vec<String> {
        match self {
            Self::Words(words) => pack(words.iter().cloned(), width),
            Self::Moves(phrase) => phrase.lines(width, width),
        }
    }
}

pub(crate) struct Grid {
    /// The heads come first. A row may end early.
    rows: Vec<Vec<Cell>>,
    /// For each column, the width at which it wraps even if there is room.
    wishes: Vec<usize>,
}

impl Grid {
    pub fn new(heads: &[&str]) -> Self {
        Self {
            rows: vec![heads.iter().map(Cell::text).collect()],
            wishes: vec![TABLE_WIDTH; heads.len()],
        }
    }

    pub fn narrow(mut self, column: usize, width: usize) -> Self {
        self.wishes[column] = width;
        self
    }

    pub fn add(&mut self, row: Vec<Cell>) {
        self.rows.push(row);
    }

    pub fn without_empty_columns(mut self) -> Self {
        for column in (0..self.wishes.len()).rev() {
            if self.rows[1..].iter().filter_map(|row| row.get(column)).all(Cell::is_empty) {
                self.wishes.remove(column);
                self.rows
                    .iter_mut()
                    .filter(|row| column < row.len())
                    .for_each(|row| _ = row.remove(column));
            }
        }
        self
    }

    /// The widest line of a column that wraps at `width`.
    fn extent(&self, column: usize, width: usize) -> usize {
        let lines =
            self.rows.iter().filter_map(|row| row.get(column)).flat_map(|cell| cell.lines(width));
        lines.map(|line| line.width()).max().unwrap_or(0)
    }

    /// Takes from the widest column until all fit: first as far as wrapping at good places goes.
    fn widths(&self, room: usize) -> Vec<usize> {
        let columns = 0..self.wishes.len();
        let mut widths: Vec<usize> =
            columns.clone().map(|at| self.extent(at, self.wishes[at]).min(room)).collect();
        let excess =
            |widths: &[usize]| widths.iter().map(|width| width + GAP).sum::<usize>() > room + GAP;
        if excess(&widths) {
            let unbroken: Vec<usize> = columns.clone().map(|at| self.extent(at, 1)).collect();
            for least in [unbroken, vec![1; widths.len()]] {
                while excess(&widths)
                    && let Some(widest) = columns
                        .clone()
                        .filter(|&at| widths[at] > least[at])
                        .max_by_key(|&at| widths[at])
                {
                    widths[widest] -= 1;
                }
            }
        }
        widths
    }

    /// The table, with each line after `indent` spaces.
    pub fn text(&self, indent: usize) -> String {
        let widths = self.widths(TABLE_WIDTH - indent);
        let mut columns = vec![Vec::<String>::new(); widths.len()];
        for row in &self.rows {
            let Some(first) = row.iter().position(|cell| !cell.is_empty()) else { continue };
            let top = columns[first..].iter().map(Vec::len).max().unwrap_or(0);
            for ((cell, column), &width) in row.iter().zip(&mut columns).zip(&widths).skip(first) {
                column.resize(top, String::new());
                for line in cell.lines(width) {
                    column.extend(if line.width() > width {
                        wrap(&line, width)
                    } else {
                        vec![line]
                    });
                }
            }
        }
        let widths: Vec<usize> = columns
            .iter()
            .map(|lines| lines.iter().map(|line| line.width()).max().unwrap_or(0))
            .collect();
        let mut out = String::new();
        for at in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
            out.extend(std::iter::repeat_n(' ', indent));
            let cells = columns.iter().map(|column| column.get(at).map_or("", String::as_str));
            add_line(&mut out, cells, &widths);
        }
        out
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_runs_on_beside_later_rows_but_not_into_the_next_group() {
        let mut grid = Grid::new(&["in", "holds", "next"]).narrow(1, 5);
        grid.add(vec![Cell::text("a"), Cell::list(["p", "q", "long", "r"]), Cell::text("b")]);
        grid.add(vec![Cell::default(), Cell::default(), Cell::text("c")]);
        grid.add(vec![Cell::text("b"), Cell::default(), Cell::text("a")]);
        let expected = "in  holds  next\na   p, q,  b\n    long,  c\n    r\nb          a\n";
        assert_eq!(grid.text(0), expected);
    }

    #[test]
    fn words_too_long_for_any_column_are_broken_and_none_is_lost() {
        let mut grid = Grid::new(&["a", "b", "c"]);
        grid.add(["x", "y", "漢"].map(|letter| Cell::text(letter.repeat(200))).into());
        let text = grid.text(4);
        assert!(text.lines().all(|line| line.width() <= TABLE_WIDTH), "{text}");
        assert_eq!(["x", "y", "漢"].map(|letter| text.matches(letter).count()), [200; 3]);
    }
}
