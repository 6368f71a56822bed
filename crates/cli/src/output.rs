//! Output files, written whole or not at all.
//!
//! The text goes to a new file beside the target, which then takes the target's name. A failure or
//! an interrupt before that removes the new file and leaves the old one as it was.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use amc_solver::input::Diagnostic;

/// An interrupt is noticed between chunks of this size.
const CHUNK: usize = 1 << 20;

/// Fails now, before a long search, if `-o` cannot work for this many inputs.
pub fn check(path: &Path, inputs: usize) -> Result<(), Diagnostic> {
    let error = |message: &str| Diagnostic::about(&path.display().to_string(), message);
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if inputs > 1 {
        Err(error("`-o` names one file, but there are several inputs").help("run them one by one"))
    } else if path.is_dir() {
        Err(error("this is a directory").help("give `-o` the name of a file"))
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        Err(error("cannot write it: its directory does not exist").help("create the directory"))
    } else {
        Ok(())
    }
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

pub fn write(path: &Path, text: &str) -> Result<(), Diagnostic> {
    replace(path, text.as_bytes()).map_err(|error| {
        Diagnostic::about(&path.display().to_string(), format!("cannot write it: {error}"))
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|about| !about.is_file()) {
        // A device or a pipe has no contents to keep, and must not be renamed over.
        return fs::write(path, bytes).or_else(|error| match error.kind() {
            ErrorKind::BrokenPipe => Ok(()),
            _ => Err(error),
        });
    }
    if old.as_ref().is_some_and(|about| about.permissions().readonly()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // Through a symbolic link, it is the file behind the link that changes.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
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
