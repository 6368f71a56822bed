//! Finding the name that was probably meant.

/// Longer names are not compared, since comparing is quadratic.
const LONGEST: usize = 100;

/// The candidate closest to `name`, if one is close enough to be a slip of the finger.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = folded(name);
    let allowed = wanted.len().div_ceil(3);
    let scored = candidates.into_iter().filter_map(|candidate| {
        let other = folded(candidate);
        let comparable = other.len().abs_diff(wanted.len()) <= allowed && other.len() <= LONGEST;
        comparable.then(|| (distance(&wanted, &other), candidate))
    });
    let close = scored.filter(|&(edits, _)| edits <= allowed);
    close.min_by_key(|&(edits, _)| edits).map(|(_, candidate)| candidate)
}

fn folded(name: &str) -> Vec<char> {
    name.chars().flat_map(char::to_lowercase).collect()
}

/// Insertions, deletions, replacements and swaps of neighbours.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut last: Vec<usize> = (0..=b.len()).collect();
    let (mut before_last, mut row) = (last.clone(), last.clone());
    for i in 1..=a.len() {
        row[0] = i;
        for j in 1..=b.len() {
            let replace = last[j - 1] + usize::from(a[i - 1] != b[j - 1]);
            row[j] = replace.min(last[j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                row[j] = row[j].min(before_last[j - 2] + 1);
            }
        }
        (before_last, last, row) = (last, row, before_last);
    }
    last[b.len()]
}

/// Whether one of two different names looks like a typing error for the other. Stricter than
/// [`nearest`], as nothing else is known to be wrong: `has_a` and `has_b` are a family.
pub(crate) fn is_slip(a: &[char], b: &[char]) -> bool {
    let shorter = a.len().min(b.len());
    if shorter < 3 || a.len().abs_diff(b.len()) > 1 {
        return false;
    }
    let same = |(x, y): &(&char, &char)| x.eq_ignore_ascii_case(y);
    let head = a.iter().zip(b).take_while(same).count();
    let tail = a[head..].iter().rev().zip(b[head..].iter().rev()).take_while(same).count();
    let is_index = |name: &[char]| {
        let is_letter = |at: Option<usize>| name.get(at?).filter(|c| c.is_lowercase());
        let starts_word = name[head].is_uppercase() || is_letter(head.checked_sub(1)).is_none();
        name[head].is_alphabetic() && starts_word && is_letter(Some(head + 1)).is_none()
    };
    match (&a[head..a.len() - tail], &b[head..b.len() - tail]) {
        ([], []) => true,
        ([x, y], [z, w]) => shorter > 3 && x == w && y == z,
        ([_], []) => !is_index(a),
        ([], [_]) => !is_index(b),
        ([_], [_]) => shorter > 3 && !(is_index(a) && is_index(b)),
        _ => false,
    }
}
