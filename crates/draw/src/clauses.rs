//! Who plays what, as in `alice: send | wait, bob: sign`, and where that may break into lines.
//!
//! No line has a move without its agent. A list of moves that is too long for one line names the
//! agent again on the next.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::text::{pack, visible};

/// One agent and some of its moves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Clause {
    /// With its colon.
    agent: String,
    moves: Vec<String>,
}

impl Clause {
    pub fn new<'a>(agent: &str, moves: impl Iterator<Item = &'a str>) -> Self {
        let moves = moves.map(|name| visible(name).into_owned()).collect();
        Self { agent: format!("{}: ", visible(agent)), moves }
    }

    /// The clause as pieces of at most `longest` columns where it can be, `before` and `after`
    /// included. All but the last end in `|`.
    fn pieces(&self, before: &str, after: &str, longest: usize) -> Vec<String> {
        let mut pieces: Vec<String> = Vec::new();
        for (at, name) in self.moves.iter().enumerate() {
            let end = if at + 1 < self.moves.len() { " |" } else { after };
            match pieces.last_mut() {
                Some(piece) if piece.width() + 1 + name.width() + end.width() <= longest => {
                    piece.extend([" ", name, end]);
                }
                Some(_) => pieces.push([&self.agent, name, end].concat()),
                None => pieces.push([before, &self.agent, name, end].concat()),
            }
        }
        pieces
    }
}

/// The clauses of some agents, with text around them. Without a clause it is empty, and stays so.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Phrase {
    before: String,
    clauses: Vec<Clause>,
    after: &'static str,
}

impl Phrase {
    pub fn new(clauses: impl Iterator<Item = Clause>) -> Self {
        Self { clauses: clauses.collect(), ..Self::default() }
    }

    /// A word in the place of clauses.
    pub fn word(word: &str) -> Self {
        Self::new(std::iter::once(Clause { agent: String::new(), moves: vec![word.into()] }))
    }

    pub fn is_empty(&self) -> bool {
        self.clauses.is_empty()
    }

    /// The phrase with this text in front.
    pub fn after(self, text: impl Into<String>) -> Self {
        Self { before: text.into() + &self.before, ..self }
    }

    /// The phrase with this text at its end.
    pub fn before(self, text: &'static str) -> Self {
        Self { after: text, ..self }
    }

    /// Lines of at most `width` columns. A wider clause has a line to itself, and is broken between
    /// its moves only if it is wider than `longest`.
    pub fn lines(&self, width: usize, longest: usize) -> Vec<String> {
        let pieces = |(at, clause): (usize, &Clause)| {
            let before = if at == 0 { self.before.as_str() } else { "" };
            clause.pieces(
                before,
                if at + 1 < self.clauses.len() { "," } else { self.after },
                longest,
            )
        };
        pack(self.clauses.iter().enumerate().flat_map(pieces), width)
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lines(usize::MAX, usize::MAX).concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_never_has_a_move_without_its_agent() {
        let clauses = [("alice", &["+a +b", "wait"][..]), ("bob", &["+c"]), ("carol", &["-d"])];
        let phrase = Phrase::new(
            clauses.iter().map(|(agent, moves)| Clause::new(agent, moves.iter().copied())),
        )
        .after("or ");
        assert_eq!(phrase.to_string(), "or alice: +a +b | wait, bob: +c, carol: -d");
        assert_eq!(phrase.lines(18, 40), ["or alice: +a +b | wait,", "bob: +c, carol: -d"]);
        assert_eq!(
            phrase.lines(1, 1),
            ["or alice: +a +b |", "alice: wait,", "bob: +c,", "carol: -d"]
        );
    }
}
