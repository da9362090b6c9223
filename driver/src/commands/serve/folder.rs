//! The files of the folder that is served, which is the working one. No name and no link leads out of it.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Input;
use crate::error::{Error, Result};
use crate::text::quoted;

pub(super) const SETTINGS: &str = "tankroute.toml";
const LONGEST_NAME: usize = 150;

/// A name that makes one file, on any system.
fn checked(name: &str) -> Result<&str> {
    let is_odd = |letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter);
    match name.is_empty() || name.len() > LONGEST_NAME || name.starts_with('.') || name.contains(is_odd) {
        true => Err(Error::input(format!(
            r#"{} cannot name a file; use a short name without / \ : * ? " < > | or a dot in front"#,
            quoted(name)
        ))),
        false => Ok(name),
    }
}

/// Refuses a path that ends outside the folder. The file need not exist.
pub(super) fn inside<P: AsRef<Path>>(path: P) -> Result<P> {
    let whole = Path::new(".").join(&path);
    let existing =
        whole.ancestors().find(|it| it.symlink_metadata().is_ok()).and_then(|it| it.canonicalize().ok());
    match existing.zip(fs::canonicalize(".").ok()).is_some_and(|(real, root)| real.starts_with(root)) {
        true => Ok(path),
        false => Err(Error::input("this is outside the folder of the page; drop the file onto the page")
            .at(path.as_ref().display())),
    }
}

pub(super) fn day(name: &str) -> Result<PathBuf> {
    inside(format!("./{}.day", checked(name)?).into())
}

/// A hidden file in which the page keeps something about a day, such as what is `printed`.
pub(super) fn beside(name: &str, what: &str) -> Result<PathBuf> {
    inside(format!(".{}.day.{what}", checked(name)?).into())
}

/// `what` is `report` or `carry-over`.
pub(super) fn closing(name: &str, what: &str) -> Result<PathBuf> {
    inside(format!("reports/{} {}.csv", checked(name)?, checked(what)?).into())
}

/// `role` is what the file is to the day, such as `orders`.
pub(super) fn upload(role: &str, name: &str) -> Result<PathBuf> {
    if !(Input::FILES.contains(&role) || ["orders", "roads", "actuals"].contains(&role)) {
        return Err(Error::input(format!("a day has no file {}", quoted(role))));
    }
    inside(format!("uploads/{role}/{}", checked(name)?).into())
}

/// The names of the days, with the one that was changed last in front.
pub(super) fn days() -> Vec<String> {
    let named = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?.strip_suffix(".day")?.to_owned();
        Some((day(&name).ok()?.metadata().ok().filter(fs::Metadata::is_file)?.modified().ok()?, name))
    };
    let mut days: Vec<_> = fs::read_dir(".").into_iter().flatten().flatten().filter_map(named).collect();
    days.sort();
    days.into_iter().rev().map(|it| it.1).collect()
}

pub(super) fn unwritten(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |error| Error::failure(format!("could not be written: {error}")).at(path.display())
}

/// Deletes a file, if it is there.
pub(super) fn remove(path: &Path) -> Result<()> {
    if path.exists() { fs::remove_file(path).map_err(unwritten(path)) } else { Ok(()) }
}

/// Writes a file whole, in a folder that may be new.
pub(super) fn write(path: &Path, text: &str) -> Result<()> {
    let written = fs::create_dir_all(crate::write::folder_of(path))
        .and_then(|()| crate::write::replace(path, text.as_bytes()));
    written.map_err(unwritten(path))
}
