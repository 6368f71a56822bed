//! Standard output and standard error. `println!` panics on a closed pipe, so nothing uses it.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::job::Failure;

const ERASE_LINE: &str = "\r\x1b[K";

static PROGRESS_SHOWN: AtomicBool = AtomicBool::new(false);
static READER_GONE: AtomicBool = AtomicBool::new(false);

/// Writes to standard output. A reader that has had enough is no error.
pub fn print(text: &str) -> Result<(), Failure> {
    erase_progress(&mut io::stderr().lock());
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            READER_GONE.store(true, Ordering::Relaxed)
        }
        Err(error) => {
            return Err(Failure::usage(format!("cannot write to standard output: {error}")));
        }
        Ok(()) => {}
    }
    Ok(())
}

/// Whether standard output is a pipe that nobody reads any more.
pub fn reader_gone() -> bool {
    READER_GONE.load(Ordering::Relaxed)
}

/// Writes a warning, an error or a remark to standard error, and ends the line.
pub fn note(message: impl Display) {
    let line = format!("{message}\n");
    let mut stderr = io::stderr().lock();
    erase_progress(&mut stderr);
    // There is nowhere left to report that this failed.
    _ = stderr.write_all(line.as_bytes());
}

/// Shows a line that the next output replaces. A line too long for the terminal is cut.
pub fn progress(line: &str) {
    const NO_WRAP: &str = "\x1b[?7l";
    const WRAP: &str = "\x1b[?7h";
    let mut stderr = io::stderr().lock();
    _ = stderr.write_all(format!("{ERASE_LINE}{NO_WRAP}{line}{WRAP}").as_bytes());
    PROGRESS_SHOWN.store(true, Ordering::Relaxed);
}

fn erase_progress(stderr: &mut io::StderrLock) {
    if PROGRESS_SHOWN.swap(false, Ordering::Relaxed) {
        _ = stderr.write_all(ERASE_LINE.as_bytes());
    }
}
