//! A small NOR flash that holds the board to its rules, and can fail at any byte.

use std::cell::Cell;
use std::rc::Rc;

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use tankroute_core::Leg;

const WORD: usize = 4;
const BLOCK: usize = 2048;
/// A log of this holds a few snapshots of a tiny day.
const BYTES: usize = 24 * BLOCK;

#[derive(Debug, Clone, Copy)]
pub struct Mishap {
    /// How many bytes are written or erased before it. An erasure counts as 64.
    pub after: usize,
    /// Whether the power goes. Otherwise one operation fails, and says so or not.
    pub is_power_cut: bool,
    /// Which bits of the operation are done, and whether a failure is told.
    pub luck: u8,
}

#[derive(Default)]
pub struct Controls {
    pub mishap: Cell<Option<Mishap>>,
    pub has_failed: Cell<bool>,
    pub is_off: Cell<bool>,
    /// So far, counted as `Mishap::after` does.
    pub work: Cell<usize>,
    erasures_since_feeding: Rc<Cell<usize>>,
}

#[derive(Clone)]
pub struct Cells {
    pub bytes: Vec<u8>,
    /// Whether each word is known to be erased in full.
    is_clean: Vec<bool>,
    /// The leg at each offset, among those of the same remainder by three.
    legs: [Vec<Leg>; 3],
}

pub struct Chip {
    pub cells: Cells,
    controls: Controls,
}

pub struct Flash<'a>(&'a mut Cells, &'a Controls);

impl Default for Chip {
    /// It reads blank, but a cut may have ended its erasure too soon.
    fn default() -> Self {
        let legs = std::array::from_fn(|_| vec![Leg::NONE; BYTES / 3]);
        Self::from(Cells { bytes: vec![0xff; BYTES], is_clean: vec![false; BYTES / WORD], legs })
    }
}

impl From<Cells> for Chip {
    fn from(cells: Cells) -> Self {
        Self { cells, controls: Controls::default() }
    }
}

impl Chip {
    pub(super) fn power_up(&mut self, erasures_since_feeding: Rc<Cell<usize>>) -> (Flash<'_>, &Controls) {
        self.controls = Controls { erasures_since_feeding, ..Controls::default() };
        (Flash(&mut self.cells, &self.controls), &self.controls)
    }
}

impl Cells {
    pub fn set(&mut self, offset: usize, bytes: &[u8]) {
        self.bytes[offset..][..bytes.len()].copy_from_slice(bytes);
        for at in offset.saturating_sub(2)..(offset + bytes.len()).min(BYTES - 2) {
            let length = u32::from_le_bytes([self.bytes[at], self.bytes[at + 1], self.bytes[at + 2], 0]);
            self.legs[at % 3][at / 3] = Leg::new(length);
        }
    }
}

impl Controls {
    /// The mishap, if it strikes within so much work, with `after` counted from the start of that.
    fn spend(&self, work: usize) -> Option<Mishap> {
        self.work.set(self.work.get() + work);
        let mishap = self.mishap.take()?;
        if let Some(after) = mishap.after.checked_sub(work) {
            self.mishap.set(Some(Mishap { after, ..mishap }));
            return None;
        }
        self.has_failed.set(true);
        self.is_off.set(mishap.is_power_cut);
        Some(mishap)
    }
}

impl ErrorType for Flash<'_> {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash<'_> {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.0.bytes[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        BYTES
    }
}

impl NorFlash for Flash<'_> {
    const WRITE_SIZE: usize = WORD;
    const ERASE_SIZE: usize = BLOCK;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to).expect("whole blocks are erased");
        for start in (from as usize..to as usize).step_by(BLOCK) {
            if self.1.is_off.get() {
                return Err(NorFlashErrorKind::Other);
            }
            let mishap = self.1.spend(64);
            // A cut erasure has raised some bits, of the first bytes or of all.
            let raised = |at: usize| match mishap {
                Some(Mishap { after, luck, .. }) if at >= after * BLOCK / 64 => {
                    if luck & 1 == 0 {
                        0
                    } else {
                        luck
                    }
                }
                _ => 0xff,
            };
            let bytes: Vec<_> = (0..BLOCK).map(|at| self.0.bytes[start + at] | raised(at)).collect();
            self.0.set(start, &bytes);
            self.0.is_clean[start / WORD..][..BLOCK / WORD].fill(mishap.is_none());
            assert_eq!(
                self.1.erasures_since_feeding.replace(1),
                0,
                "the watchdog is fed between any two erasures"
            );
            if mishap.is_some() {
                return Err(NorFlashErrorKind::Other);
            }
        }
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len()).expect("whole words are written");
        if self.1.is_off.get() {
            return Err(NorFlashErrorKind::Other);
        }
        let (mut written, mishap) = (bytes.to_vec(), self.1.spend(bytes.len()));
        if let Some(Mishap { after, luck, .. }) = mishap {
            written[after] |= luck;
            written[after + 1..].fill(0xff);
        }
        for (word, bytes) in (offset as usize / WORD..).zip(written.chunks(WORD)) {
            assert!(self.0.is_clean[word], "the word at {} is not known to be erased", word * WORD);
            self.0.is_clean[word] = bytes == [0xff; WORD];
        }
        self.0.set(offset as usize, &written);
        let is_told = |mishap: Mishap| mishap.is_power_cut || mishap.luck & 2 == 0;
        if mishap.is_some_and(is_told) { Err(NorFlashErrorKind::Other) } else { Ok(()) }
    }
}

impl tankroute_board::Flash for Flash<'_> {
    fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    fn legs(&self, offset: usize, count: usize) -> &[Leg] {
        self.0.legs[offset % 3].get(offset / 3..offset / 3 + count).unwrap_or_default()
    }
}
