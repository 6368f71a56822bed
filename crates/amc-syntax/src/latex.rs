//! Formulas as they stand in a LaTeX source.
//!
//! The text is respelt before it is split into tokens: `\land` becomes `&` and four spaces. Every
//! symbol keeps its place, so messages show what was written, and no reader has to know of LaTeX.
//! Outside comments and quotes, `\` and `$` have no other use than in `/\` and `\/`, so a text
//! without LaTeX is left as it is.

use std::ops::Range;

use crate::diagnostic::{Diagnostic, clip};
use crate::expression::{is_operator_run, is_reserved};
use crate::lexer::quoted_length;
use crate::source::Source;
use crate::token::continues_name;

/// The commands for each symbol. No symbol is longer than a command for it.
const SYMBOLS: &[(&str, &[&str])] = &[
    ("!", &["neg", "lnot", "sim"]),
    ("&", &["land", "wedge", "&"]),
    ("|", &["lor", "vee"]),
    ("⊕", &["oplus", "veebar", "lxor"]),
    ("->", &["to", "rightarrow", "Rightarrow", "longrightarrow", "Longrightarrow"]),
    ("->", &["implies", "limplies", "supset"]),
    ("<->", &["leftrightarrow", "Leftrightarrow", "longleftrightarrow", "Longleftrightarrow"]),
    ("<->", &["iff", "liff", "equiv"]),
    ("⊤", &["top", "ttrue", "true"]),
    ("⊥", &["bot", "perp", "ffalse", "false"]),
    ("∀", &["forall"]),
    ("∃", &["exists"]),
    ("□", &["Box", "square", "medsquare"]),
    ("◇", &["Diamond", "diamond", "lozenge", "diamondsuit", "meddiamond", "medlozenge"]),
    ("○", &["bigcirc", "Circle", "circ", "ocircle", "medcircle", "fullmoon"]),
    ("μ", &["mu"]),
    ("ν", &["nu"]),
    ("<", &["langle"]),
    (">", &["rangle"]),
    ("<<", &["llangle", "lAngle", "ll"]),
    (">>", &["rrangle", "rAngle", "gg"]),
    ("⟦", &["llbracket", "lBrack"]),
    ("⟧", &["rrbracket", "rBrack"]),
    ("{", &["{", "lbrace"]),
    ("}", &["}", "rbrace"]),
    ("[", &["lbrack"]),
    ("]", &["rbrack"]),
    ("∅", &["emptyset", "varnothing"]),
    ("∞", &["infty"]),
    (".", &["ldotp"]),
    (":", &["colon"]),
    // These are refused later, with a hint that fits.
    ("⊖", &["ominus", "circleddash"]),
    ("⊟", &["boxminus"]),
    ("■", &["blacksquare"]),
    ("⧫", &["blacklozenge", "diamondminus", "Diamondminus", "blackdiamond"]),
    ("⇝", &["leadsto", "rightsquigarrow"]),
    ("⊨", &["models", "vDash"]),
    ("≤", &["le", "leq"]),
    ("≥", &["ge", "geq"]),
    ("≠", &["ne", "neq"]),
];

/// Greek letters, which are names. `μ` and `ν` are binders.
const LETTERS: &str = "α alpha β beta γ gamma δ delta ϵ epsilon ε varepsilon ζ zeta η eta θ theta \
    ϑ vartheta ι iota κ kappa λ lambda ξ xi π pi ρ rho σ sigma τ tau ϕ phi φ varphi χ chi ψ psi \
    ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega";

/// Commands that only space, size or delimit a formula, or switch its font.
const LAYOUT: &str = ", ; : ! > \\ ( ) [ ] quad qquad enspace thinspace medspace thickspace left \
    right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr displaystyle textstyle \
    nonumber notag Biggl Biggr bigm middle negthinspace negmedspace negthickspace space \
    xspace hfill nobreak allowbreak";
/// Commands that are followed by a length, as in `\mkern-4mu`.
const KERNS: &str = "kern mkern hskip mskip";
/// Commands that set their argument in some font or spacing.
const FONTS: &str = "mathit mathrm mathbf mathsf mathtt mathcal mathbb mathscr mathfrak mathnormal \
    boldsymbol bm text textit textrm textbf textsf texttt textsc textnormal emph mbox ensuremath \
    operatorname mathop mathrel mathbin mathord mathopen mathclose";
/// Commands that switch the font within a group, as in `{\cal U}`.
const SWITCHES: &str = "cal bf it rm sf tt sc";
/// Commands whose argument is no part of the formula.
const SKIPPED: &str = "begin end hspace mspace label tag";

fn is_among(list: &str, command: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == command)
}

/// The source with its LaTeX in plain symbols, or the source itself if it has none.
pub(crate) fn respell(source: &Source) -> Result<Source, Diagnostic> {
    let text = source.text();
    if !text.contains('\\') && !text.contains('$') {
        return Ok(source.clone());
    }
    let mut speller = Speller {
        source,
        at: 0,
        plain: String::with_capacity(text.len()),
        groups: Vec::new(),
        name_ends: None,
        statement: Statement::default(),
    };
    while speller.at < text.len() {
        speller.step()?;
    }
    speller.end_statement()?;
    speller.pad();
    Ok(if speller.plain == text { source.clone() } else { source.respelt(speller.plain) })
}

/// The bytes of a statement with the LaTeX on its line that became spaces, such as a last `}`.
pub(crate) fn widen(source: &Source, bytes: Range<usize>) -> Range<usize> {
    let (plain, written) = (source.text().as_bytes(), source.as_written().text().as_bytes());
    let is_blanked = |&at: &usize| plain[at] == b' ' && written[at] != b' ';
    let before = (0..bytes.start).rev().take_while(is_blanked).count();
    let after = (bytes.end..plain.len()).take_while(is_blanked).count();
    bytes.start - before..bytes.end + after
}

/// `~` is a space in LaTeX and a negation here. Each statement decides which.
#[derive(Default)]
struct Statement {
    has_latex: bool,
    /// Where each `~` stands.
    tildes: Vec<usize>,
    /// Whether one of them stands where only a space makes sense.
    has_tie: bool,
}

struct Speller<'s> {
    source: &'s Source,
    at: usize,
    /// The respelt text. It lags behind `at` by the spaces that are still owed.
    plain: String,
    /// For each open `{`, whether LaTeX alone gives it a meaning.
    groups: Vec<bool>,
    /// Where a subscript would continue the name that was written last.
    name_ends: Option<usize>,
    statement: Statement,
}

impl<'s> Speller<'s> {
    fn rest(&self) -> &'s str {
        &self.source.text()[self.at..]
    }

    fn pad(&mut self) {
        self.plain.extend(std::iter::repeat_n(' ', self.at - self.plain.len()));
    }

    /// Writes `piece` in the place of the next `length` bytes.
    fn write(&mut self, piece: &str, length: usize) {
        // The two halves of `\langle\!\langle` make one `<<`.
        let is_second_half = self.statement.has_latex
            && matches!(piece, "<" | ">")
            && self.plain.strip_suffix(piece).is_some_and(|before| !before.ends_with(['-', '=']));
        if !is_second_half {
            self.pad();
        }
        // `G\varphi` is two words. The backslash leaves room for the space.
        let is_command = self.rest().starts_with('\\');
        if is_command && piece.starts_with(continues_name) && self.plain.ends_with(continues_name) {
            self.plain.push(' ');
        }
        self.plain.push_str(piece);
        self.at += length;
    }

    fn copy(&mut self, length: usize) {
        self.write(&self.rest()[..length], length);
    }

    fn step(&mut self) -> Result<(), Diagnostic> {
        let rest = self.rest();
        let name = rest.len() - rest.trim_start_matches(continues_name).len();
        let first = rest.chars().next().map_or(1, char::len_utf8);
        match rest.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] => self.copy(rest.find('\n').unwrap_or(rest.len())),
            [b'/', b'*', ..] => self.copy(rest.find("*/").map_or(rest.len(), |end| end + 2)),
            // In Spot's `F[2..$]` it is a bound.
            [b'/', b'\\', ..] | [b'\\', b'/', ..] | [b'$', b']', ..] => self.copy(2),
            _ if rest.starts_with(['"', '“']) => {
                self.copy(quoted_length(rest).unwrap_or(rest.len()))
            }
            [b'\\', b'_', ..] => {
                self.statement.has_latex = true;
                self.name_part("_", 2);
            }
            [b'\\', ..] => self.command()?,
            [b'$', ..] => {
                self.statement.has_latex = true;
                self.at += 1;
            }
            [b' ', ..] => self.at += 1,
            [b'{', ..] => self.open_group(),
            [b'}', ..] => self.close_group(),
            [b'~', ..] => self.tilde(),
            [b';', ..] => {
                self.end_statement()?;
                self.copy(1);
            }
            _ if name > 0 => self.name_part(&rest[..name], name),
            _ => self.copy(first),
        }
        Ok(())
    }

    /// Writes part of a name. `in\_gate`, `p_{12}` and `\mathit{req}_1` are one name each.
    fn name_part(&mut self, part: &str, length: usize) {
        let joins = part.starts_with('_') || self.plain.ends_with('_');
        if joins && self.name_ends == Some(self.at) {
            self.plain.push_str(part);
            self.at += length;
        } else {
            self.write(part, length);
        }
        self.name_ends = Some(self.at);
    }

    fn open_group(&mut self) {
        let inside = self.rest()[1..].trim_start_matches(' ');
        let command = inside.strip_prefix('\\').map_or("", command_name);
        let after_word = match command {
            "" => inside.trim_start_matches(continues_name),
            _ => &inside[1 + command.len()..],
        };
        // Other braces may be a set of agents, or a grouping that LaTeX would not show.
        let holds_one = after_word.trim_start_matches(' ').starts_with('}');
        let is_subscript = self.name_ends == Some(self.at) && self.plain.ends_with('_');
        let in_latex = self.statement.has_latex || !command.is_empty();
        let is_hidden = holds_one && in_latex || is_among(SWITCHES, command);
        self.groups.push(is_hidden);
        if !is_hidden {
            return self.copy(1);
        }
        self.at += 1;
        if is_subscript {
            self.name_ends = Some(self.at);
        }
    }

    fn close_group(&mut self) {
        if self.groups.pop() != Some(true) {
            return self.copy(1);
        }
        self.name_ends = self.name_ends.filter(|&end| end == self.at).map(|end| end + 1);
        self.at += 1;
    }

    fn command(&mut self) -> Result<(), Diagnostic> {
        self.statement.has_latex = true;
        let name = command_name(&self.rest()[1..]);
        let length = 1 + name.len();
        let argument = self.rest()[length..].trim_start_matches(' ').strip_prefix('{');
        let letters = || LETTERS.split_ascii_whitespace();
        if let Some((symbol, _)) = SYMBOLS.iter().find(|(_, names)| names.contains(&name)) {
            self.write(symbol, length);
        } else if let Some((letter, _)) =
            letters().zip(letters().skip(1)).find(|(_, it)| *it == name)
        {
            self.name_part(letter, length);
        } else if matches!(name, "U" | "R" | "W" | "M" | "V") || is_operator_run(name) {
            // Macros such as `\G` and `\AF` are as common as they are plain.
            self.write(name, length);
        } else if let Some(inside) = argument.filter(|_| is_among(FONTS, name)) {
            self.groups.push(true);
            self.at = self.source.text().len() - inside.len();
        } else if let Some(inside) = argument.filter(|_| is_among(SKIPPED, name))
            && let Some(end) =
                inside.find(['}', '\n']).filter(|&end| inside[end..].starts_with('}'))
        {
            self.at = self.source.text().len() - inside.len() + end + 1;
        } else if is_among(KERNS, name)
            && let Some(after) = after_length(&self.rest()[length..])
        {
            self.at = self.source.text().len() - after.len();
        } else if name == "\n" {
            self.at += 1;
        } else if name == " " || [LAYOUT, FONTS, SWITCHES].iter().any(|list| is_among(list, name)) {
            self.at += length;
        } else {
            return Err(self.unknown(name));
        }
        self.statement.has_tie |= self.rest().starts_with('~');
        Ok(())
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        let cure = match name {
            "overline" | "bar" | "not" => "negation is written `\\neg` or `!`",
            "'" | "`" | "^" | "\"" => "write the accented letter itself",
            "bigwedge" | "bigvee" => "write out each conjunct or disjunct",
            _ => "macros are not expanded: write the operator or the name that it stands for",
        };
        let message = format!("`\\{}` is not a LaTeX command that amc knows", clip(name, 40));
        Diagnostic::error(self.source, self.at..self.at + 1 + name.len(), message).help(cure)
    }

    fn tilde(&mut self) {
        // No negation follows an operand.
        let word = &self.plain[self.plain.trim_end_matches(continues_name).len()..];
        let is_operator =
            is_reserved(word) || matches!(word, "and" | "or" | "xor" | "not" | "V" | "M");
        self.statement.has_tie |= self.plain.ends_with(')') || !word.is_empty() && !is_operator;
        self.statement.has_tie |= self.source.text()[..self.at].ends_with('}');
        self.statement.tildes.push(self.at);
        self.copy(1);
    }

    fn end_statement(&mut self) -> Result<(), Diagnostic> {
        let Statement { has_latex, tildes, has_tie } = std::mem::take(&mut self.statement);
        let Some(&first) = tildes.first().filter(|_| has_latex) else { return Ok(()) };
        if !has_tie {
            let error =
                Diagnostic::error(self.source, first..first + 1, "`~` has two meanings in LaTeX");
            return Err(error.help("write `\\neg` for a negation, or a space for a space"));
        }
        for at in tildes {
            self.plain.replace_range(at..=at, " ");
        }
        Ok(())
    }
}

/// What follows the length, such as `-.2em`, that `rest` starts with.
fn after_length(rest: &str) -> Option<&str> {
    let unit = rest.trim_start_matches(|c: char| c.is_ascii_digit() || " +-.".contains(c));
    ["mu", "pt", "em", "ex", "mm", "cm"].iter().find_map(|name| unit.strip_prefix(name))
}

/// The letters after a backslash, or else the one character after it.
fn command_name(rest: &str) -> &str {
    match rest.bytes().take_while(u8::is_ascii_alphabetic).count() {
        0 => &rest[..rest.chars().next().map_or(0, char::len_utf8)],
        letters => &rest[..letters],
    }
}
