//! Files as people write them: encodings, line ends and characters that cannot be seen.
//!
//! It is all settled here, once, so that no reader of any format has to know. The aim is that a
//! text means what it looks like. Plain ASCII costs one vectorised pass and no copy.

use unicode_normalization::char::decompose_compatible;
use unicode_normalization::{UnicodeNormalization, is_nfc};

const ZERO_WIDTH_SPACE: char = '\u{200b}';

/// The normalised text of a file, or `None` if it is binary.
pub(crate) fn text_of(bytes: Vec<u8>) -> Option<String> {
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..0x80, 0, 1..0x80, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..0x80, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| mixed(error.as_bytes())),
    };
    if is_plain(&text) {
        return Some(text);
    }
    let is_control = |byte: &u8| matches!(byte, 1..=8 | 14..=25 | 28..=31);
    let controls = text.bytes().filter(is_control).count();
    (!text.contains('\0') && controls * 100 <= text.len()).then(|| normalise(text))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// UTF-8 where it is valid and Windows-1252 elsewhere, as after pasting one into the other.
fn mixed(bytes: &[u8]) -> String {
    const FROM_0X80: &str = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    let windows =
        |&byte: &u8| FROM_0X80.chars().nth(usize::from(byte - 0x80)).unwrap_or(byte.into());
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(windows));
    }
    text
}

fn is_plain(text: &str) -> bool {
    let plain = |byte: u8| (b' '..=b'~').contains(&byte) | (byte == b'\n') | (byte == b'\t');
    text.as_bytes().chunks(4096).all(|chunk| chunk.iter().fold(true, |all, &b| all & plain(b)))
}

/// Plain line ends and spaces, nothing invisible, no ligatures, and Unicode's composed form.
pub(crate) fn normalise(text: String) -> String {
    if is_plain(&text) {
        return text;
    }
    let mut clean = String::with_capacity(text.len());
    let mut lines = text.split_inclusive(['\n', '\r']).peekable();
    while let Some(line) = lines.next() {
        push_line(line, &mut clean);
        if line.ends_with('\r') {
            lines.next_if_eq(&"\n");
        }
    }
    if clean.contains(is_ligature) {
        clean = without_ligatures(&clean);
    }
    if clean.is_ascii() || is_nfc(&clean) { clean } else { clean.nfc().collect() }
}

/// Text copied from a PDF has `ﬁ` where it shows `fi`.
fn is_ligature(c: char) -> bool {
    matches!(c, '\u{fb00}'..='\u{fb06}' | '\u{fb13}'..='\u{fb17}')
}

fn without_ligatures(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        if is_ligature(c) {
            decompose_compatible(c, |letter| plain.push(letter));
        } else {
            plain.push(c);
        }
    }
    plain
}

fn push_line(line: &str, clean: &mut String) {
    // Web pages put zero-width spaces inside long names, so they normally vanish. On a line with
    // no other space they are all that separates the words.
    let separates = line.contains(ZERO_WIDTH_SPACE) && !line.trim().contains(char::is_whitespace);
    clean.extend(line.chars().filter_map(|c| match c {
        ' '..='~' | '\t' | '\n' => Some(c),
        '\r' | '\u{2028}' | '\u{2029}' => Some('\n'),
        ZERO_WIDTH_SPACE => separates.then_some(' '),
        // End-of-file mark, soft hyphen, joiners, direction marks, variation selectors, BOM.
        '\u{1a}' | '\u{ad}' | '\u{200c}'..='\u{200f}' | '\u{202a}'..='\u{202e}' => None,
        '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' => None,
        _ if c.is_whitespace() => Some(' '),
        _ => Some(c),
    }));
}
