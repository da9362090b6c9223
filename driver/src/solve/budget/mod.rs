//! How long to search, for whichever back end does it.

mod options;
mod watch;

pub use options::Options;
pub(crate) use watch::{Status, Watch};
