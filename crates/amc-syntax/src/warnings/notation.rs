//! Operators that mean something else, or group otherwise, in another tool.

use super::Warnings;
use crate::cursor::Span;
use crate::read::Syntax;
use crate::tree::{Brackets, Infix, Kind, Prefix, Term, Tree};

impl Warnings<'_, '_> {
    pub(super) fn finite_traces(&mut self) {
        let Some(first) = self.document.requirements.first() else { return };
        if self.source.has_extension("ltlf") {
            let message = "this is read as LTL on infinite traces; amc does not decide finite ones";
            let cure = "if infinite traces are meant, rename the file to `.ltl`";
            self.add(first.span, message.to_owned(), cure);
        }
    }

    /// Spin's users name their propositions with the C preprocessor.
    pub(super) fn macros(&mut self) {
        let text = self.source.text();
        let starts_line = |&(at, _): &(usize, &str)| at == 0 || text[..at].ends_with('\n');
        let is_used = |&(at, mark): &(usize, &str)| {
            let mut words = text[at + mark.len()..].split_whitespace();
            words.next().is_some_and(|name| self.document.tree.props.0.contains_key(name))
        };
        if let Some((at, mark)) = text.match_indices("#define ").filter(starts_line).find(is_used) {
            let message = "`#define` is read as a comment, and the name as a proposition";
            let cure = match self.surroundings.syntax {
                Syntax::Amc => {
                    "write `let name = formula;` for an abbreviation, or remove the line"
                }
                _ => "write the formula in the place of the name, or remove the line",
            };
            self.add(Span::new(at..at + mark.len() - 1), message.to_owned(), cure);
        }
    }

    /// In Spin and UPPAAL `[]` and `<>` are always and eventually. The first of each is reported.
    pub(super) fn modalities(&mut self) {
        let tree = &self.document.tree;
        let mut firsts: [Option<(Span, bool)>; 2] = [None, None];
        for (at, term) in tree.terms.iter().enumerate().filter(|(_, it)| tree.is_modality(it)) {
            // An operator's term comes right after that of its last operand.
            let above = tree.terms.get(at + 1).map(|above| above.kind);
            let is_quantified = matches!(above, Some(Kind::Prefix(Prefix::Quantifier(..), _)));
            let is_box = matches!(term.kind, Kind::Prefix(Prefix::ALL_PATHS, _));
            let first = &mut firsts[usize::from(is_box)];
            let is_first = first.is_none_or(|(span, _)| term.span.start < span.start);
            if is_first && (is_quantified || tree.variables.is_empty()) {
                *first = Some((term.span, is_quantified));
            }
        }
        let readings =
            [["<>", "EX", "some", "eventually", "F"], ["[]", "AX", "every", "always", "G"]];
        for (first, [symbol, next, which, word, temporal]) in firsts.into_iter().zip(readings) {
            let Some((span, is_quantified)) = first else { continue };
            let message = format!("`{symbol}` is read as `{next}`: in {which} next state");
            if is_quantified {
                let message = format!("{message}, so the quantifier before it has no effect");
                let cure = format!(
                    "for {word} write `{temporal} (f)`, with all of the operand in the \
                     parentheses; for the next state, `{next} f` alone"
                );
                self.add(span, message, cure);
            } else {
                let cure = format!(
                    "for {word} write `{temporal}`, or use `--syntax spot`; \
                     for the next state write `{next}`"
                );
                self.add(span, message, cure);
            }
        }
    }

    /// Papers on game logic write `∃` and `∀` before a coalition.
    pub(super) fn strategy_glyphs(&mut self) {
        let tree = &self.document.tree;
        for term in &tree.terms {
            if let Kind::Prefix(Prefix::Quantifier(..), operand) = term.kind
                && matches!(tree[operand].kind, Kind::Prefix(Prefix::Quantifier(_, who), _) if who.is_written)
                && tree[operand].brackets == Brackets::None
                && let glyph @ ("∃" | "∀") = self.text(term.span)
            {
                let (letter, word) = if glyph == "∃" { ("E", "exists") } else { ("A", "forall") };
                let message = format!(
                    "`{glyph}` is read as `{letter}`, which has no effect before a quantifier"
                );
                let cure = format!("for game logic write `{word}<<C>>`; otherwise remove it");
                return self.add(term.span, message, cure);
            }
        }
    }

    /// In UPPAAL `-->` is "leads to".
    pub(super) fn long_arrows(&mut self) {
        let arrows = self.document.tree.terms.iter().filter(|term| {
            matches!(term.kind, Kind::Infix(Infix::Implies, ..)) && self.text(term.span) == "-->"
        });
        if let Some(span) = arrows.map(|term| term.span).min_by_key(|span| span.start) {
            let message = "`-->` is read as `->`, an implication about the present".to_owned();
            self.add(span, message, "write `->` for that, or `AG (f -> AF g)` for \"leads to\"");
        }
    }

    /// In PSL `X! f` is the strong next of finite traces.
    pub(super) fn strong_next(&mut self) {
        let text = self.source.text();
        let strong = self.document.tree.terms.iter().find(|term| {
            matches!(term.kind, Kind::Prefix(Prefix::Next, _))
                && text[term.span.range().start..].starts_with("X! ")
        });
        if let Some(term) = strong {
            let message = "`X! f` is read as `X !f`, not as the strong next of finite traces";
            let cure = "write `X !f` for that, or `X f`: every play is infinite here";
            self.add(term.span, message.to_owned(), cure);
        }
    }

    pub(super) fn grouping(&mut self) {
        let tree = &self.document.tree;
        let is_cgaal = self.source.has_extension("atl");
        for term in &tree.terms {
            match term.kind {
                Kind::Prefix(Prefix::Quantifier(..), path) => self.path_in_brackets(&tree[path]),
                Kind::Infix(operator @ (Infix::And | Infix::Or), left, right) => {
                    if let Some((quantifier, path)) = last_open_path(tree, &tree[left]) {
                        self.path_before(quantifier, path, term, &tree[right], is_cgaal);
                    }
                    if operator == Infix::Or && bare_infix(&tree[right]) == Some(Infix::Xor) {
                        let message = "`f | g xor h` is read as `f | (g xor h)`".to_owned();
                        let cure = "write those parentheses, or `(f | g) xor h` as NuSMV reads it";
                        self.add(tree[right].span, message, cure);
                    }
                }
                _ => {}
            }
        }
    }

    /// In CTL as NuSMV and PRISM write it, the temporal operator in `A [ … ]` binds loosest.
    fn path_in_brackets(&mut self, path: &Term) {
        let tree = &self.document.tree;
        let is_square = path.brackets == Brackets::Square;
        let is_boolean = |term: &Term| match term.kind {
            Kind::Infix(Infix::And | Infix::Or | Infix::Xor, ..) => true,
            Kind::Infix(operator, ..) => is_square && !operator.is_temporal(),
            _ => false,
        };
        if !is_boolean(path) {
            return;
        }
        // The operands that the Boolean operators join, from the left, each with the one beside it.
        let mut operands = Vec::new();
        let mut open = vec![(path, path, true)];
        while let Some((term, beside, is_left)) = open.pop() {
            match term.kind {
                Kind::Infix(_, left, right)
                    if is_boolean(term)
                        && (term.brackets == Brackets::None || term.span == path.span) =>
                {
                    open.extend([(&tree[right], term, false), (&tree[left], term, true)]);
                }
                _ => operands.push((term, beside, is_left)),
            }
        }
        let until =
            operands.iter().find(|(term, ..)| bare_infix(term).is_some_and(Infix::is_temporal));
        if let Some(&(until, beside, is_left)) = until {
            let [u, op] = [until, beside].map(|term| self.text(term.span));
            let (read, other) = if is_left {
                (format!("(f {u} g) {op} h"), format!("f {u} (g {op} h)"))
            } else {
                (format!("f {op} (g {u} h)"), format!("(f {op} g) {u} h"))
            };
            let message = format!("`{u}` binds tighter than `{op}`, so this is read as `{read}`");
            self.add(until.span, message, format!("write those parentheses, or `{other}`"));
        } else if let [(first, beside, _), others @ ..] = &operands[..]
            && is_square
            && is_bare_unary_temporal(first)
            && others.iter().all(|(term, ..)| term.state)
        {
            let [f, op] = [first, beside].map(|term| self.text(term.span));
            let message =
                format!("`{f}` binds tighter than `{op}`, so this is read as `({f} f) {op} g`");
            self.add(beside.span, message, format!("write those parentheses, or `{f} (f {op} g)`"));
        }
    }

    /// A quantifier's path ends at `&` or `|` here, and goes on in TATL and CGAAL.
    fn path_before(
        &mut self,
        quantifier: &Term,
        path: &Term,
        junction: &Term,
        right: &Term,
        is_cgaal: bool,
    ) {
        let [q, t, op] = [quantifier, path, junction].map(|term| self.text(term.span));
        if bare_infix(path).is_some() && right.linear && right.state {
            let message = format!(
                "`{t}` binds tighter than `{op}`, so this is read as `{q} (f {t} g) {op} h`"
            );
            self.add(
                junction.span,
                message,
                format!("write those parentheses, or `{q} (f {t} (g {op} h))`"),
            );
        } else if is_cgaal
            && is_bare_unary_temporal(path)
            && q.starts_with(['<', '['])
            && !self.document.tree.is_modality(quantifier)
        {
            let message = format!(
                "this is read as `({q} {t} f) {op} g`, \
                 but CGAAL and `amc check` read `{q} {t} (f {op} g)`"
            );
            self.add(junction.span, message, "write the parentheses of the one that you mean");
        }
    }
}

/// The binary operator of a term that has no brackets around it.
fn bare_infix(term: &Term) -> Option<Infix> {
    match term.kind {
        Kind::Infix(operator, ..) if term.brackets == Brackets::None => Some(operator),
        _ => None,
    }
}

fn is_bare_unary_temporal(term: &Term) -> bool {
    term.brackets == Brackets::None && matches!(term.kind, Kind::Prefix(op, _) if op.is_temporal())
}

/// The quantifier that a term ends in, and its path, unless a bracket closes after them.
fn last_open_path<'t>(tree: &'t Tree, mut term: &'t Term) -> Option<(&'t Term, &'t Term)> {
    while term.brackets == Brackets::None {
        match term.kind {
            Kind::Prefix(Prefix::Quantifier(..), path) => return Some((term, &tree[path])),
            Kind::Prefix(_, last) | Kind::Infix(_, _, last) => term = &tree[last],
            _ => return None,
        }
    }
    None
}
