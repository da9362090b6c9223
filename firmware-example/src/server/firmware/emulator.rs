//! Stand-ins, by semihosting, for the flash controller and the probe that QEMU lacks.
//!
//! Only a symbol of the memory map selects them, so the emulator runs the very code that is flashed, and
//! what it measures holds for the chip.

use cortex_m_semihosting::{nr, syscall};

unsafe extern "C" {
    /// Its address is the answer.
    static _is_emulated: u8;
    static mut _SEGGER_RTT: RttHeader;
}

pub fn is_present() -> bool {
    // The compiler would take it that no static lies at address 0.
    core::hint::black_box(&raw const _is_emulated).addr() == 1
}

/// A host file that stands in for the store. QEMU's flash is ROM to the processor, but semihosting can read
/// a file into it.
pub struct FlashFile {
    handle: usize,
    memory: *mut u8,
}

impl FlashFile {
    /// Reads the file that the command line names.
    ///
    /// # Safety
    ///
    /// `memory` has `length` bytes, which nothing else writes, and which nothing borrows during a call here.
    #[inline(never)]
    pub unsafe fn open(memory: *mut u8, length: usize) -> Self {
        let mut path = [0u8; 1024];
        let mut command_line = [path.as_mut_ptr() as usize, path.len()];
        // SAFETY: the host writes only to `path` and `command_line`.
        let handle = unsafe {
            cortex_m_semihosting::syscall1(nr::GET_CMDLINE, command_line.as_mut_ptr() as usize);
            syscall!(OPEN, command_line[0], nr::open::RW_BINARY, command_line[1])
        };
        let file = Self { handle, memory };
        // Without a file every write fails, which the board reports.
        let _ = file.load(0, length);
        file
    }

    pub fn write(&mut self, offset: usize, bytes: &[u8]) -> Option<()> {
        self.save(offset, bytes).and_then(|()| self.load(offset, bytes.len()))
    }

    pub fn erase(&mut self, from: usize, to: usize) -> Option<()> {
        // It is filled here, since as a constant it would take flash.
        let mut erased = [0; 512];
        core::hint::black_box(&mut erased).fill(0xff);
        (from..to).step_by(erased.len()).try_for_each(|offset| self.save(offset, &erased))?;
        self.load(from, to - from)
    }

    fn save(&self, offset: usize, bytes: &[u8]) -> Option<()> {
        // SAFETY: the host only reads `bytes`.
        let is_done = unsafe {
            syscall!(SEEK, self.handle, offset) == 0
                && syscall!(WRITE, self.handle, bytes.as_ptr(), bytes.len()) == 0
        };
        is_done.then_some(())
    }

    fn load(&self, offset: usize, length: usize) -> Option<()> {
        // SAFETY: the store has checked that the range is inside it.
        let is_done = unsafe {
            syscall!(SEEK, self.handle, offset) == 0
                && syscall!(READ, self.handle, self.memory.add(offset), length) == 0
        };
        is_done.then_some(())
    }
}

/// SEGGER's control block, with its one channel to the host.
#[repr(C)]
struct RttHeader {
    id: [u8; 16],
    channels: [u32; 2],
    name: *const u8,
    buffer: *const u8,
    size: usize,
    write: usize,
    read: usize,
}

/// Does a probe's work in the emulator: moves the log from its RTT buffer to standard output.
pub fn drain_log() {
    if !is_present() {
        return;
    }
    let rtt = &raw mut _SEGGER_RTT;
    // SAFETY: the block is `defmt-rtt`'s, in which `read` is the host's to write, and no interrupt logs.
    unsafe {
        let RttHeader { buffer, size, write, read, .. } = rtt.read_volatile();
        let output = syscall!(OPEN, c":tt".as_ptr(), nr::open::W_TRUNC, 3);
        for part in if read <= write { [read..write, 0..0] } else { [read..size, 0..write] } {
            syscall!(WRITE, output, buffer.add(part.start), part.len());
        }
        syscall!(CLOSE, output);
        (&raw mut (*rtt).read).write_volatile(write);
    }
}
