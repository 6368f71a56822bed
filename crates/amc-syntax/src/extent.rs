//! The text that a term was read from. A tree keeps only the places of operators and names.

use std::ops::Range;

use crate::tree::Tree;

/// For each term, the bytes from its first name or operator to its last.
pub(crate) fn extents(tree: &Tree) -> Vec<Range<usize>> {
    let mut extents: Vec<Range<usize>> = Vec::with_capacity(tree.terms.len());
    for term in &tree.terms {
        let mut extent = term.span.range();
        for operand in term.kind.operands() {
            let inner = &extents[operand.index()];
            extent = extent.start.min(inner.start)..extent.end.max(inner.end);
        }
        extents.push(extent);
    }
    extents
}

/// Widens an extent by the brackets that match those within it.
pub(crate) fn with_brackets(
    text: &str,
    Range { mut start, mut end }: Range<usize>,
) -> Range<usize> {
    let (mut unopened, mut unclosed) = (0, 0);
    for (_, c) in symbols(&text[start..end]) {
        match c {
            '(' | '[' => unclosed += 1,
            ')' | ']' if unclosed > 0 => unclosed -= 1,
            ')' | ']' => unopened += 1,
            _ => {}
        }
    }
    for _ in 0..unopened {
        start = text[..start].trim_end().strip_suffix(['(', '[']).map_or(start, str::len);
    }
    for _ in 0..unclosed {
        let rest = text[end..].trim_start().strip_prefix([')', ']']);
        end = rest.map_or(end, |rest| text.len() - rest.len());
    }
    start..end
}

/// The characters that are in no comment and no quoted name, with their offsets.
pub(crate) fn symbols(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut characters, mut is_quoted) = (text.char_indices(), false);
    std::iter::from_fn(move || {
        loop {
            let (at, c) = characters.next()?;
            match c {
                '"' => is_quoted = !is_quoted,
                '\\' if is_quoted => _ = characters.next(),
                _ if is_quoted => {}
                _ if c == '#' || text[at..].starts_with("//") => {
                    _ = characters.find(|it| it.1 == '\n')
                }
                _ => return Some((at, c)),
            }
        }
    })
}
