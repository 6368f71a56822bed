//! Reading a source from a file or a stream, with a message for each way that it can fail.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// No format is read past this size, which also ends an endless stream.
const MAX_FILE_BYTES: u64 = 2 << 30;
/// How much of a large input is looked at before the rest is read.
const SAMPLE_BYTES: u64 = 1 << 20;

impl Source {
    /// Reads a file and [decodes](Source::decode) it.
    ///
    /// # Errors
    /// If it cannot be read, or is empty, binary or larger than 2 GiB.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        let size = file.metadata().map_or(0, |about| about.len());
        read(&name, file, size)
    }

    /// Like [`Source::open`], for a stream.
    #[doc(hidden)]
    pub fn from_reader(name: &str, stream: impl Read) -> Result<Self, Diagnostic> {
        read(name, stream, 0)
    }
}

fn read(name: &str, mut stream: impl Read, size: u64) -> Result<Source, Diagnostic> {
    let too_large = || {
        Diagnostic::about(name, format!("the input is larger than {} GiB", MAX_FILE_BYTES >> 30))
    };
    if size > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    let mut read_up_to = |limit, bytes: &mut Vec<u8>| {
        let count = stream.by_ref().take(limit).read_to_end(bytes);
        count.map(|count| count as u64 == limit).map_err(|error| unreadable(name, &error))
    };
    if read_up_to(SAMPLE_BYTES, &mut bytes)? {
        if bytes.contains(&0) {
            Source::decode(name, &bytes[..])?;
        }
        if read_up_to(MAX_FILE_BYTES - SAMPLE_BYTES + 1, &mut bytes)? {
            return Err(too_large());
        }
    }
    Source::decode(name, bytes)
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    if Path::new(name).is_dir() {
        Diagnostic::about(name, "this is a directory, not a file").help("name the files in it")
    } else if error.kind() == ErrorKind::NotFound {
        Diagnostic::about(name, "there is no such file")
    } else {
        Diagnostic::about(name, format!("cannot read it: {error}"))
    }
}
