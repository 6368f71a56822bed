//! Output files, written whole or not at all.
//!
//! The text goes to a new file beside the target, which then takes the target's name. A failure or
//! an interrupt before that removes the new file and leaves the old one as it was.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use amc_solver::input::Diagnostic;

use crate::input::Input;

/// An interrupt is noticed between chunks of this size.
const CHUNK: usize = 1 << 20;

/// The symbolic links that are followed before a path counts as a loop, as in Linux.
const MOST_LINKS: usize = 40;

/// The outputs of this run, each with its option. Included files come to light only while it runs.
static PLANNED: Mutex<Vec<(String, PathBuf)>> = Mutex::new(Vec::new());

/// Fails now, before a long search, if `option` cannot write to `path`. There is one job for each
/// of `inputs`, and they also read `shared`.
pub fn check(
    option: &str,
    path: &Path,
    inputs: &[Input],
    shared: Option<&Input>,
) -> Result<(), Diagnostic> {
    let error = |message: &str| Diagnostic::about(&path.display().to_string(), message);
    if inputs.len() > 1 {
        let error = error(&format!("`{option}` names one file, but there are several inputs"));
        return Err(error.help("run them one by one"));
    }
    PLANNED
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .push((option.to_owned(), path.to_owned()));
    inputs.iter().chain(shared).try_for_each(spare)?;
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(
            error("this is a directory").help(format!("give `{option}` the name of a file"))
        );
    }
    if !folder_of(path).is_dir() {
        let error = error("cannot write it: its directory does not exist");
        return Err(error.help("create the directory"));
    }
    try_writing(path).map_err(|error| unwritable(path, &error))
}

/// Fails if one of the outputs that have been [checked](check) would replace the input.
pub fn spare(input: &Input) -> Result<(), Diagnostic> {
    let planned = PLANNED.lock().unwrap_or_else(PoisonError::into_inner);
    let Some((option, path)) = planned.iter().find(|(_, path)| is_same_file(path, input)) else {
        return Ok(());
    };
    let message = format!("this is the input `{}`, which would be lost", input.name());
    Err(Diagnostic::about(&path.display().to_string(), message)
        .help(format!("give `{option}` another name")))
}

/// Whether writing to `path` would change a regular file that is read, under whatever name.
#[cfg(unix)]
fn is_same_file(path: &Path, input: &Input) -> bool {
    use rustix::fs::{FileType, fstat, stat};
    let read = match input {
        Input::File(path) => stat(path),
        Input::Stdin => fstat(io::stdin()),
        Input::Text(_) => return false,
    };
    let (Ok(read), Ok(written)) = (read, stat(path)) else { return false };
    FileType::from_raw_mode(read.st_mode).is_file()
        && (read.st_dev, read.st_ino) == (written.st_dev, written.st_ino)
}

#[cfg(not(unix))]
fn is_same_file(path: &Path, input: &Input) -> bool {
    let Input::File(read) = input else { return false };
    matches!((fs::canonicalize(read), fs::canonicalize(path)), (Ok(a), Ok(b)) if a == b)
}

/// Finds out whether [`write`] will be allowed to, and changes nothing.
fn try_writing(path: &Path) -> io::Result<()> {
    let old = existing(path)?;
    #[cfg(unix)]
    if old.is_some() {
        rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?;
    }
    if old.is_some_and(|about| !about.is_file()) {
        return Ok(());
    }
    let target = behind_links(path)?;
    // A file without a name cannot be left behind by an interrupt. Not every file system has them.
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{Mode, OFlags, open};
        if open(folder_of(&target), OFlags::TMPFILE | OFlags::WRONLY, Mode::empty()).is_ok() {
            return Ok(());
        }
    }
    let (_, temporary) = create_beside(&target)?;
    fs::remove_file(temporary)
}

/// What is at the path now, if anything. A read-only file is an error.
fn existing(path: &Path) -> io::Result<Option<fs::Metadata>> {
    match fs::metadata(path) {
        Ok(about) if about.is_file() && about.permissions().readonly() => {
            Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"))
        }
        Ok(about) => Ok(Some(about)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

/// Through a symbolic link, it is the file behind the link that changes, or is made.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::about(&path.display().to_string(), format!("cannot write it: {error}"))
}

/// The format that the extension of `path` names, in any case; `known` lists the extensions.
pub fn format<F>(
    path: &Path,
    known: &str,
    from_extension: impl FnOnce(&str) -> Option<F>,
) -> Result<F, Diagnostic> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    from_extension(&extension).ok_or_else(|| {
        Diagnostic::about(
            &path.display().to_string(),
            "the name does not say which format to write",
        )
        .help(format!("end it with {known}"))
    })
}

pub fn write(path: &Path, contents: &[u8]) -> Result<(), Diagnostic> {
    replace(path, contents).map_err(|error| unwritable(path, &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = existing(path)?;
    if old.as_ref().is_some_and(|about| !about.is_file()) {
        // A device or a pipe has no contents to keep, and must not be renamed over.
        return fs::write(path, bytes).or_else(|error| match error.kind() {
            ErrorKind::BrokenPipe => Ok(()),
            _ => Err(error),
        });
    }
    let target = behind_links(path)?;
    let interrupts = interrupts::Deferred::start()?;
    let (mut file, temporary) = create_beside(&target)?;
    let mut fill = || {
        for chunk in bytes.chunks(CHUNK) {
            file.write_all(chunk)?;
            interrupts.check()?;
        }
        old.iter().try_for_each(|about| file.set_permissions(about.permissions()))
    };
    let written = fill().and_then(|()| fs::rename(&temporary, &target));
    written.inspect_err(|_| _ = fs::remove_file(&temporary))
}

fn create_beside(target: &Path) -> io::Result<(File, PathBuf)> {
    let mut attempt = 0;
    loop {
        let path = target.with_file_name(format!(".amc-{}-{attempt}.tmp", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            created => return created.map(|file| (file, path)),
        }
    }
}

#[cfg(unix)]
mod interrupts {
    use std::io;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::{flag, low_level};

    /// While it lives, a signal that would end the process is only noted; dropping it delivers it.
    #[derive(Default)]
    pub struct Deferred {
        noted: Arc<AtomicUsize>,
        over: Arc<AtomicBool>,
    }

    impl Deferred {
        pub fn start() -> io::Result<Self> {
            let deferred = Self::default();
            for signal in [SIGINT, SIGTERM, SIGHUP] {
                flag::register_usize(signal, Arc::clone(&deferred.noted), signal as usize)?;
                flag::register_conditional_default(signal, Arc::clone(&deferred.over))?;
            }
            // With a handler, passing the limit on file size fails the write and not the process.
            flag::register(SIGXFSZ, Arc::default())?;
            Ok(deferred)
        }

        pub fn check(&self) -> io::Result<()> {
            match self.noted.load(Ordering::SeqCst) {
                0 => Ok(()),
                _ => Err(io::ErrorKind::Interrupted.into()),
            }
        }
    }

    impl Drop for Deferred {
        fn drop(&mut self) {
            self.over.store(true, Ordering::SeqCst);
            if let signal @ 1.. = self.noted.load(Ordering::SeqCst) {
                _ = low_level::emulate_default_handler(signal as i32);
            }
        }
    }
}

/// Elsewhere an interrupt may leave the temporary file, but still never half a target.
#[cfg(not(unix))]
mod interrupts {
    pub struct Deferred;

    impl Deferred {
        pub fn start() -> std::io::Result<Self> {
            Ok(Self)
        }

        pub fn check(&self) -> std::io::Result<()> {
            Ok(())
        }
    }
}
