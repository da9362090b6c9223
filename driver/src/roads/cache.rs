//! Answers that are kept between runs. Each can be worked out again, so one that is missing or damaged is no error.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// It changes with the form of what is kept, and with the rules for roads.
const VERSION: u32 = 1;
const EXTENSION: &str = "roads";
/// A file that has not been used for so long is deleted.
const LIFE: Duration = Duration::from_secs(30 * 24 * 3600);

pub(super) fn key(subject: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    (VERSION, env!("CARGO_PKG_VERSION"), subject).hash(&mut hasher);
    hasher.finish()
}

fn folder() -> Option<PathBuf> {
    std::env::var_os("TANKROUTE_CACHE")
        .map(PathBuf::from)
        .or_else(|| Some(dirs::cache_dir()?.join("tankroute")))
}

fn path(sort: &str, key: u64) -> Option<PathBuf> {
    Some(folder()?.join(format!("{sort}-{key:016x}.{EXTENSION}")))
}

pub(super) fn load<T: DeserializeOwned>(sort: &str, key: u64) -> Option<T> {
    let path = path(sort, key)?;
    let bytes = fs::read(&path).ok()?;
    let (content, checksum) = bytes.split_last_chunk::<4>()?;
    let _ =
        fs::File::options().append(true).open(&path).and_then(|file| file.set_modified(SystemTime::now()));
    postcard::from_bytes(content).ok().filter(|_| crc32fast::hash(content).to_le_bytes() == *checksum)
}

/// False if it cannot be kept.
pub(super) fn save(sort: &str, key: u64, value: &impl Serialize) -> bool {
    let write = || {
        let (folder, mut bytes) = (folder()?, postcard::to_stdvec(value).ok()?);
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        fs::create_dir_all(&folder).ok()?;
        for entry in fs::read_dir(&folder)
            .ok()?
            .flatten()
            .filter(|it| it.path().extension() == Some(EXTENSION.as_ref()))
        {
            if entry
                .metadata()
                .and_then(|it| it.modified())
                .is_ok_and(|time| time.elapsed().is_ok_and(|age| age > LIFE))
            {
                let _ = fs::remove_file(entry.path());
            }
        }
        // A temporary file is its owner's alone, as the positions of customers should be.
        let mut draft = tempfile::NamedTempFile::new_in(folder).ok()?;
        std::io::Write::write_all(&mut draft, &bytes).ok()?;
        draft.persist(path(sort, key)?).ok()
    };
    write().is_some()
}
