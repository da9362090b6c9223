//! How long to search, for whichever back end does it.

mod options;
mod watch;

pub use options::Options;
pub use watch::Progress;
pub(crate) use watch::Watch;
