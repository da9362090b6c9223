//! Writing bytes of any length to a flash that takes whole words, each only once.

use heapless::Vec;
use tankroute_core::wire::Fault;

use crate::{Flash, require};

pub const MAX_WORD: usize = 32;

pub struct Writer {
    /// Of the next word.
    offset: usize,
    /// Less than a word.
    waiting: Vec<u8, MAX_WORD>,
}

impl Writer {
    pub fn at(offset: usize) -> Self {
        Self { offset, waiting: Vec::new() }
    }

    #[inline(never)]
    pub fn write<F: Flash>(&mut self, flash: &mut F, mut bytes: &[u8]) -> Result<(), Fault> {
        const { assert!(F::WRITE_SIZE > 0 && F::WRITE_SIZE <= MAX_WORD) };
        while let Some((&first, others)) = bytes.split_first() {
            let whole = if self.waiting.is_empty() { bytes.len() / F::WRITE_SIZE * F::WRITE_SIZE } else { 0 };
            if let Some((words @ [_, ..], rest)) = bytes.split_at_checked(whole) {
                program(flash, &mut self.offset, words)?;
                bytes = rest;
                continue;
            }
            self.waiting.push(first).or(Err(Fault::Flash))?;
            if self.waiting.len() == F::WRITE_SIZE {
                program(flash, &mut self.offset, &self.waiting)?;
                self.waiting.clear();
            }
            bytes = others;
        }
        Ok(())
    }

    /// Fills the last word with zeros.
    pub fn finish(&mut self, flash: &mut impl Flash) -> Result<(), Fault> {
        while !self.waiting.is_empty() {
            self.write(flash, &[0])?;
        }
        Ok(())
    }
}

/// A worn flash may say nothing of a failure, so what is written is read back.
fn program(flash: &mut impl Flash, offset: &mut usize, words: &[u8]) -> Result<(), Fault> {
    let start = core::mem::replace(offset, *offset + words.len());
    flash.write(start as u32, words).or(Err(Fault::Flash))?;
    require(flash.bytes().get(start..*offset) == Some(words), Fault::Flash)
}

/// The length of so many bytes in whole words.
pub fn padded<F: Flash>(length: usize) -> usize {
    length.div_ceil(F::WRITE_SIZE) * F::WRITE_SIZE
}
