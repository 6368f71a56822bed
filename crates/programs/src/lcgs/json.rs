//! What the readers of CGAAL's JSON games and formulas share: errors with their place.

use amc_syntax::{Diagnostic, Source};

/// The error that serde met in `part`, which is a slice of the source's text.
pub(crate) fn diagnose(source: &Source, part: &str, error: &serde_json::Error) -> Diagnostic {
    let lines = part.split_inclusive('\n').take(error.line().saturating_sub(1));
    let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let start = offset(source, part) + part.floor_char_boundary(at);
    let text = error.to_string();
    let message = text.rsplit_once(" at line ").map_or(text.as_str(), |(message, _)| message);
    Diagnostic::error(source, start..start, message)
}

/// Where a slice of the source's text starts.
pub(crate) fn offset(source: &Source, part: &str) -> usize {
    part.as_ptr().addr() - source.text().as_ptr().addr()
}
