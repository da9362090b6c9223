//! Where text goes: files that are replaced whole or not at all, devices, and standard output.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::write::{folder_of, replace};

const STANDARD_OUTPUT: [&str; 4] = ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];
/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// A path that was found to be writable. Nothing is made there before [`Self::save`].
#[derive(Debug)]
pub(crate) struct Destination {
    /// As the user gave it.
    path: PathBuf,
    target: Target,
}

#[derive(Debug, PartialEq)]
enum Target {
    StandardOutput,
    /// A device, a pipe or an open descriptor, which cannot be replaced.
    Stream,
    /// The file at the end of any links. It need not exist yet.
    File(PathBuf),
}

impl Destination {
    /// Refuses a path that cannot be written, or that is one of the `inputs` under any name.
    pub(crate) fn prepare(path: impl AsRef<Path>, inputs: &[&Path]) -> Result<Self> {
        let path = path.as_ref();
        let refuse = |cause: String| Error::input(cause).at(path.display());
        let target = Target::at(path).map_err(|error| refuse(format!("cannot be written: {error}")))?;
        if target != Target::StandardOutput
            && let Some(input) = inputs.iter().find(|input| is_same_file(path, input))
        {
            return Err(refuse(format!(
                "would overwrite the input {}; choose another name",
                input.display()
            )));
        }
        if let Target::File(file) = &target {
            probe(file).map_err(|error| refuse(format!("cannot be written: {error}")))?;
        }
        Ok(Self { path: path.to_owned(), target })
    }

    /// Writes the content. If that fails, a file keeps its old one.
    pub(crate) fn save(self, content: &(impl AsRef<[u8]> + ?Sized)) -> Result<()> {
        let bytes = content.as_ref();
        let written = match &self.target {
            Target::StandardOutput => return print(bytes),
            Target::Stream => OpenOptions::new().append(true).open(&self.path).and_then(|to| pour(to, bytes)),
            Target::File(file) => replace(file, bytes),
        };
        written
            .map_err(|error| Error::failure(format!("could not be written: {error}")).at(self.path.display()))
    }

    pub(super) fn is_file(&self) -> bool {
        matches!(self.target, Target::File(_))
    }

    pub(super) fn is_standard_output(&self) -> bool {
        self.target == Target::StandardOutput
    }
}

/// Writes to standard output. A reader that has gone away is not an error.
pub(crate) fn print(content: &(impl AsRef<[u8]> + ?Sized)) -> Result<()> {
    pour(io::stdout().lock(), content.as_ref())
        .map_err(|error| Error::failure(format!("standard output could not be written: {error}")))
}

fn pour(mut stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

impl Target {
    /// Follows links by hand, since the last one may point to a file that does not exist yet.
    fn at(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            if STANDARD_OUTPUT.iter().any(|name| path == Path::new(name)) {
                return Ok(Self::StandardOutput);
            }
            let is_descriptor = path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd");
            let is_folder = || io::Error::other("it names a folder");
            match fs::symlink_metadata(&path) {
                Ok(_) if is_descriptor => return Ok(Self::Stream),
                Ok(found) if found.is_symlink() => path = folder_of(&path).join(fs::read_link(&path)?),
                Ok(found) if found.is_dir() => return Err(is_folder()),
                Ok(found) if found.is_file() => return Ok(Self::File(path)),
                Ok(_) => return Ok(Self::Stream),
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => {
                    return Err(is_folder());
                }
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its links lead in a circle"))
    }
}

/// Tries what [`replace`] will do, and leaves no trace.
fn probe(file: &Path) -> io::Result<()> {
    let folder = folder_of(file);
    if !folder.is_dir() {
        return Err(io::Error::other(format!("there is no folder {}", folder.display())));
    }
    // A rename would replace a read-only file too, which is not what its owner meant.
    if file.exists() {
        OpenOptions::new().write(true).open(file)?;
    }
    tempfile::tempfile_in(folder).map(drop)
}

#[cfg(unix)]
fn is_same_file(output: &Path, input: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
    let identity =
        |path| fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()));
    identity(output).is_some_and(|output| Some(output) == identity(input))
}

#[cfg(not(unix))]
fn is_same_file(output: &Path, input: &Path) -> bool {
    fs::canonicalize(output).is_ok_and(|output| fs::canonicalize(input).is_ok_and(|input| input == output))
}
