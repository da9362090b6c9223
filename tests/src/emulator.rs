//! The firmware in QEMU.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use tankroute_core::wire::{Receiver, Reply, Request};

/// Long enough for any step on a busy machine; it only keeps a failing test from hanging.
const PATIENCE: Duration = Duration::from_secs(120);

/// A running board. Dropping this cuts its power.
pub struct Emulator {
    process: Child,
    port: u16,
    console: u16,
}

impl Emulator {
    /// Builds the firmware if need be, and waits until its serial lines are open.
    pub fn start() -> Self {
        Self::with(&[])
    }

    /// The same, with further options of `emulate`.
    pub fn with(options: &[&OsStr]) -> Self {
        let free = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let [port, console] = free.map(|listener| listener.local_addr().unwrap().port());
        let mut emulate = Command::new(crate::root().join("firmware-example/emulate"));
        emulate.args([&port.to_string(), "--console", &console.to_string()]).args(options);
        let mut emulator = Self { process: emulate.stdin(Stdio::null()).spawn().unwrap(), port, console };
        while TcpStream::connect(("127.0.0.1", console)).is_err() {
            assert_eq!(emulator.process.try_wait().unwrap(), None, "the emulator has ended");
            std::thread::sleep(Duration::from_millis(100));
        }
        // Bytes that come before the firmware has started are lost.
        emulator.client();
        emulator
    }

    /// A connection to the client's line.
    pub fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        stream.set_nodelay(true).unwrap();
        stream
    }

    /// A terminal at the console.
    pub fn console(&self) -> Console {
        let stream = TcpStream::connect(("127.0.0.1", self.console)).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Console(BufReader::new(stream))
    }

    /// The option that makes the command use this board.
    pub fn device(&self) -> String {
        format!("--device tcp:127.0.0.1:{}", self.port)
    }

    /// A client that speaks the protocol itself, once the board answers.
    pub fn client(&self) -> Client {
        let stream = self.connect();
        stream.set_read_timeout(Some(Duration::from_secs(1))).unwrap();
        let mut client = Client { stream, receiver: Receiver::new() };
        let is_greeted = (1..=120).any(|attempt| {
            client.send_bytes(&Request::Hello.frame(attempt));
            std::iter::from_fn(|| client.try_receive()).any(|(sequence, _)| sequence == attempt)
        });
        assert!(is_greeted, "the board does not answer");
        client.stream.set_read_timeout(Some(PATIENCE)).unwrap();
        client
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// One connection to a board's console.
pub struct Console(BufReader<TcpStream>);

impl Console {
    /// Types a line, and returns the whole reply.
    pub fn ask(&mut self, line: &str) -> String {
        self.0.get_mut().write_all(format!("{line}\r\n").as_bytes()).unwrap();
        let mut reply = String::new();
        while !reply.lines().last().is_some_and(|line| line == "ok" || line.starts_with("error: ")) {
            assert!(self.0.read_line(&mut reply).unwrap() > 0, "the console has closed after {reply:?}");
        }
        reply
    }

    /// The same, for a command that must be done.
    #[track_caller]
    pub fn obey(&mut self, line: &str) -> String {
        let reply = self.ask(line);
        assert!(reply.ends_with("ok\r\n"), "{line}: {reply}");
        reply
    }
}

/// One connection to a board.
pub struct Client {
    stream: TcpStream,
    receiver: Receiver,
}

impl Client {
    /// Sends anything at all.
    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.stream.write_all(bytes).unwrap();
    }

    /// The next reply that is not progress.
    pub fn receive(&mut self) -> Reply {
        let mut replies = std::iter::from_fn(|| self.try_receive()).map(|(_, reply)| reply);
        replies.find(|reply| !matches!(reply, Reply::Progress { .. })).expect("the board answers")
    }

    /// Sends a request and returns the reply.
    pub fn ask(&mut self, request: &Request) -> Reply {
        self.send_bytes(&request.frame(200));
        self.receive()
    }

    fn try_receive(&mut self) -> Option<(u8, Reply)> {
        let mut byte = [0];
        loop {
            self.stream.read_exact(&mut byte).ok()?;
            if let Some(Ok(reply)) = self.receiver.reply(byte[0]) {
                return Some(reply);
            }
        }
    }
}

/// What an ELF file takes of flash, and of both kinds of RAM.
#[derive(Debug)]
pub struct Footprint {
    /// In bytes.
    pub flash: u64,
    /// In bytes.
    pub ram: u64,
}

impl Footprint {
    /// Of a file in the checkout.
    pub fn of(binary: &str) -> Self {
        let elf = std::fs::read(crate::root().join(binary)).unwrap();
        let word = |at: usize| u32::from_le_bytes(elf[at..at + 4].try_into().unwrap());
        let sections = (0..usize::from(elf[48])).map(|index| word(32) as usize + 40 * index);
        let (is_allocated, has_content) =
            (|at: &usize| word(at + 8) & 2 != 0, |at: &usize| word(at + 4) != 8);
        let in_ram = |at: &usize| matches!(word(at + 12) >> 24, 0x10 | 0x20);
        let (sections, size) = (sections.filter(is_allocated), |at: usize| u64::from(word(at + 20)));
        Self {
            flash: sections.clone().filter(has_content).map(size).sum(),
            ram: sections.filter(in_ram).map(size).sum(),
        }
    }
}
