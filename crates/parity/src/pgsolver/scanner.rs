//! The tokens of a game file.
//!
//! Reading takes longer than solving most games, so this works on bytes, and leaves comments,
//! unusual spaces and errors to paths that a plain file never takes.

use std::ops::Range;

use super::Mistake;

pub(super) struct Scanner<'a> {
    text: &'a str,
    at: usize,
    number_start: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, number_start: 0 }
    }

    /// The first byte of the next token.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                byte @ (b'0'..=b';' | b',' | b'"') => return Some(byte),
                b' ' | b'\n' => self.at += 1,
                byte if !self.skip_unusual() => return Some(byte),
                _ => {}
            }
        }
    }

    #[cold]
    fn skip_unusual(&mut self) -> bool {
        let rest = &self.text[self.at..];
        let skipped = if rest.starts_with('#') || rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else {
            rest.len() - rest.trim_start().len()
        };
        self.at += skipped;
        skipped > 0
    }

    #[inline]
    pub fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    pub fn keyword(&mut self, word: &str) -> bool {
        let found = self.peek().is_some()
            && (self.text[self.at..].strip_prefix(word))
                .is_some_and(|rest| !rest.starts_with(char::is_alphabetic));
        self.at += if found { word.len() } else { 0 };
        found
    }

    #[inline]
    pub fn number(&mut self, what: &str, cure: &'static str) -> Result<u32, Mistake> {
        self.peek();
        self.number_start = self.at;
        let mut value = 0u64;
        while let Some(&byte @ b'0'..=b'9') = self.text.as_bytes().get(self.at) {
            value = (value * 10 + u64::from(byte - b'0')).min(1 << 32);
            self.at += 1;
        }
        if self.at == self.number_start {
            return Err(self.unexpected(what, cure));
        }
        u32::try_from(value).map_err(|_| Mistake {
            bytes: self.last_number(),
            message: "this number is too large".into(),
            cure: "ids and priorities go up to 4294967295",
        })
    }

    #[inline]
    pub fn last_number(&self) -> Range<usize> {
        self.number_start..self.at
    }

    /// Skips a name in double quotes, if one follows. It ends at the next quote on its line.
    #[inline]
    pub fn skip_name(&mut self) -> Result<(), Mistake> {
        if !self.take(b'"') {
            return Ok(());
        }
        let rest = &self.text.as_bytes()[self.at..];
        match rest.iter().position(|&byte| byte == b'"' || byte == b'\n') {
            Some(length) if rest[length] == b'"' => self.at += length + 1,
            _ => {
                let (bytes, message) = (self.at - 1..self.at, "this name never ends".into());
                return Err(Mistake {
                    bytes,
                    message,
                    cure: "close it with `\"` on the same line",
                });
            }
        }
        Ok(())
    }

    /// The last `;` of a file may be missing.
    #[inline]
    pub fn end_of_statement(&mut self, cure: &'static str) -> Result<(), Mistake> {
        if self.take(b';') || self.peek().is_none() {
            Ok(())
        } else {
            Err(self.unexpected("`;`", cure))
        }
    }

    /// At the end: whether a text of several lines stops in the middle of one, after a number.
    pub fn ends_abruptly(&self) -> bool {
        let after_number =
            self.text[self.number_start..].trim_start_matches(|c: char| c.is_ascii_digit());
        after_number.bytes().all(|byte| byte == b' ') && self.text.contains('\n')
    }

    #[cold]
    fn unexpected(&self, what: &str, cure: &'static str) -> Mistake {
        let (bytes, found) = match self.text[self.at..].chars().next() {
            Some(c) => (self.at..self.at + c.len_utf8(), format!("`{}`", c.escape_debug())),
            None if self.text.trim().is_empty() => (0..0, "an empty file".into()),
            None => (
                self.text.trim_end().len()..self.text.trim_end().len(),
                "the end of the file".into(),
            ),
        };
        Mistake { bytes, message: format!("expected {what}, found {found}"), cure }
    }
}
