//! Sectors 6 to 11 of the chip's flash, for the store.

use core::sync::atomic::{Ordering, compiler_fence};

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use stm32f4::stm32f405::{FLASH, PWR};
use tankroute_board::Flash;
use tankroute_core::Leg;

use super::emulator::{self, FlashFile};

const FIRST_SECTOR: usize = 6;
const SECTOR_BYTES: usize = 128 * 1024;
const BYTES: usize = 6 * SECTOR_BYTES;
const KEYS: [u32; 2] = [0x4567_0123, 0xcdef_89ab];
/// BOR_LEV for level 3, about 2.8 V. The PAC's names for these values are not the manual's.
const BROWN_OUT_LEVEL: u8 = 0;
/// PLS for the voltage detector's highest level, at which it trips between 2.95 and 3.09 V.
const SUPPLY_LEVEL: u8 = 7;
/// PGSERR, PGPERR, PGAERR, WRPERR and OPERR, each cleared by writing a 1.
const ERRORS: u32 = 0xf2;

unsafe extern "C" {
    static mut _store: [u8; BYTES];
}

type Outcome = Result<(), NorFlashErrorKind>;

pub struct Store {
    controller: FLASH,
    power: PWR,
    file: Option<FlashFile>,
}

fn start() -> *mut u8 {
    (&raw mut _store).cast()
}

impl Store {
    /// A new chip runs on down to 1.7 V, but 168 MHz and the writing of words need 2.7 V. The brown-out level is in the
    /// option bytes, which are left alone: a power cut while they are written locks the chip. Nothing is written to the
    /// flash while the voltage detector finds the supply low.
    pub fn new(controller: FLASH, power: PWR) -> Self {
        if !emulator::is_present() && controller.optcr().read().bor_lev().bits() != BROWN_OUT_LEVEL {
            defmt::warn!("the brown-out reset is below 2.7 V; set BOR level 3 with a probe");
        }
        // SAFETY: the field takes any three bits.
        power.cr().modify(|_, w| unsafe { w.pls().bits(SUPPLY_LEVEL).pvde().set_bit() });
        // SAFETY: this is the store, to which there is no reference yet.
        Self {
            controller,
            power,
            file: emulator::is_present().then(|| unsafe { FlashFile::open(start(), BYTES) }),
        }
    }

    /// Runs an operation with the controller unlocked. The processor stalls while the flash is busy.
    fn unlocked(&mut self, operation: impl FnOnce(&FLASH) -> Outcome) -> Outcome {
        let controller = &self.controller;
        if self.power.csr().read().pvdo().bit_is_set() {
            return Err(NorFlashErrorKind::Other);
        }
        // A key that is not asked for locks the controller until the next reset.
        if controller.cr().read().lock().bit_is_set() {
            KEYS.into_iter().for_each(|key| _ = controller.keyr().write(|w| w.key().set(key)));
        }
        // SAFETY: these bits only clear flags.
        controller.sr().write(|w| unsafe { w.bits(ERRORS) });
        let outcome = operation(controller);
        controller.cr().write(|w| w.lock().set_bit());
        // The data cache may hold what was there before, and can be reset only while it is off.
        controller.acr().modify(|_, w| w.dcen().clear_bit());
        controller.acr().modify(|_, w| w.dcrst().set_bit());
        controller.acr().modify(|_, w| w.dcrst().clear_bit());
        controller.acr().modify(|_, w| w.dcen().set_bit());
        compiler_fence(Ordering::SeqCst);
        outcome
    }
}

fn finish(controller: &FLASH) -> Outcome {
    cortex_m::asm::dsb();
    while controller.sr().read().bsy().bit_is_set() {}
    if controller.sr().read().bits() & ERRORS == 0 { Ok(()) } else { Err(NorFlashErrorKind::Other) }
}

impl ErrorType for Store {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Store {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Outcome {
        check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.bytes()[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        BYTES
    }
}

/// Both work 32 bits at a time, for which the supply must be at least 2.7 V.
impl NorFlash for Store {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = SECTOR_BYTES;

    #[inline(never)]
    fn erase(&mut self, from: u32, to: u32) -> Outcome {
        check_erase(self, from, to)?;
        if let Some(file) = &mut self.file {
            return file.erase(from as usize, to as usize).ok_or(NorFlashErrorKind::Other);
        }
        (from as usize / SECTOR_BYTES..to as usize / SECTOR_BYTES).try_for_each(|sector| {
            self.unlocked(|controller| {
                let number = (FIRST_SECTOR + sector) as u8;
                // SAFETY: the sector exists, and holds no code.
                controller.cr().write(|w| unsafe {
                    w.lock().clear_bit().psize().psize32().ser().set_bit().snb().bits(number)
                });
                controller.cr().modify(|_, w| w.strt().set_bit());
                finish(controller)
            })
        })?;
        // The controller has no flag for a worn sector that does not come clean.
        let is_blank = self.bytes()[from as usize..to as usize].iter().all(|&byte| byte == 0xff);
        if is_blank { Ok(()) } else { Err(NorFlashErrorKind::Other) }
    }

    #[inline(never)]
    fn write(&mut self, offset: u32, bytes: &[u8]) -> Outcome {
        check_write(self, offset, bytes.len())?;
        if let Some(file) = &mut self.file {
            return file.write(offset as usize, bytes).ok_or(NorFlashErrorKind::Other);
        }
        self.unlocked(|controller| {
            controller.cr().write(|w| w.lock().clear_bit().psize().psize32().pg().set_bit());
            cortex_m::asm::dsb();
            bytes.as_chunks().0.iter().enumerate().try_for_each(|(index, &word)| {
                // SAFETY: the word is aligned and inside the store, and `&mut self` rules out any reference to it.
                unsafe {
                    start()
                        .add(offset as usize)
                        .cast::<u32>()
                        .add(index)
                        .write_volatile(u32::from_le_bytes(word))
                };
                finish(controller)
            })
        })
    }
}

impl Flash for Store {
    fn bytes(&self) -> &[u8] {
        // SAFETY: the store changes only through `&mut self`.
        unsafe { core::slice::from_raw_parts(start(), BYTES) }
    }

    fn legs(&self, offset: usize, count: usize) -> &[Leg] {
        const { assert!(size_of::<Leg>() == 3 && align_of::<Leg>() == 1) };
        let legs = self
            .bytes()
            .get(offset..)
            .and_then(|bytes| bytes.as_chunks::<3>().0.get(..count))
            .unwrap_or_default();
        // SAFETY: on this target a `Leg` is transparently three bytes, of any value.
        unsafe { core::slice::from_raw_parts(legs.as_ptr().cast(), legs.len()) }
    }
}
