//! `--device`: a serial port, or a TCP connection.

use std::io::{self, ErrorKind};
use std::net::{TcpStream, ToSocketAddrs};

use crate::solve::device::{BAUD, PATIENCE, POLL};
use crate::{Line, Options};

impl Options {
    /// Searches on the board at a serial port, or at `tcp:HOST:PORT`. This needs the feature `command`.
    pub fn with_device(self, name: &str) -> Self {
        let port = name.to_owned();
        self.with_board(name, move || -> io::Result<Box<dyn Line>> {
            Ok(match port.strip_prefix("tcp:") {
                Some(address) => Box::new(connect(address)?),
                None => Box::new(
                    serialport::new(&port, BAUD)
                        .timeout(POLL)
                        .open()
                        .map_err(|error| failed("cannot open it", error))?,
                ),
            })
        })
    }
}

fn connect(address: &str) -> io::Result<TcpStream> {
    let addresses = address.to_socket_addrs().map_err(|error| match error.kind() {
        ErrorKind::InvalidInput => {
            io::Error::new(ErrorKind::InvalidInput, "a TCP device is written tcp:HOST:PORT")
        }
        _ => failed("cannot find it", error),
    })?;
    let mut stream = Err(io::Error::from(ErrorKind::NotFound));
    for address in addresses {
        stream = stream.or_else(|_| TcpStream::connect_timeout(&address, PATIENCE));
    }
    let configured = stream.and_then(|stream| {
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(POLL))?;
        stream.set_write_timeout(Some(POLL))?;
        Ok(stream)
    });
    configured.map_err(|error| failed("cannot connect", error))
}

fn failed(what: &str, error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("{what}: {error}"))
}
