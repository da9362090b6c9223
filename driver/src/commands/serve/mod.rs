//! `tankroute serve`: the dispatch page.
//!
//! `http` admits requests, and hands them to a `Desk`, which does each through the library: `begin` makes a day of uploads,
//! and `days` changes one. `folder` alone turns names into paths. The page's own files are in `web`.

mod begin;
mod carry_over;
mod days;
mod folder;
mod http;
mod printed;
mod searches;

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

use super::destination::print;
use super::{Answer, tell};
use crate::error::{Error, Result};

/// It is tried first, so that a bookmark and an open tab outlast a restart.
const USUAL_PORT: u16 = 8265;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute serve
  tankroute serve deliveries --port 9000 --no-open

The page can be reached only from this machine. Ctrl-C ends it, and loses nothing.")]
pub(super) struct Arguments {
    /// Where the day files and the settings are kept; it is made if it is missing
    #[arg(default_value = ".")]
    folder: PathBuf,

    /// The port to listen on; 0 for any that is free [default: 8265, or any if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,

    /// Do not open the page in a browser
    #[arg(long)]
    no_open: bool,
}

/// What the requests share.
#[derive(Default)]
struct Desk {
    opened: days::Opened,
    searches: searches::Searches,
}

pub(super) fn run(Arguments { folder, port, no_open }: Arguments) -> Result<Answer> {
    let entered = std::fs::create_dir_all(&folder).and_then(|()| std::env::set_current_dir(&folder));
    entered.map_err(|error| {
        Error::input(format!("this is no folder that can be used: {error}")).at(folder.display())
    })?;
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind);
    let failure = |error: std::io::Error| Error::failure(format!("cannot listen for the browser: {error}"));
    let (port, listener) = listener.and_then(|it| Ok((it.local_addr()?.port(), it))).map_err(failure)?;
    let address = format!("http://127.0.0.1:{port}/");
    print(&format!("{address}\n"))?;
    tell("The dispatch page is at that address for as long as this runs. Ctrl-C ends it.");
    if !no_open && open::that_detached(&address).is_err() {
        tell("note: no browser could be started, so open the address yourself");
    }
    http::serve(listener, port).map(|()| Answer::Yes).map_err(failure)
}
