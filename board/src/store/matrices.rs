//! The matrices, which the search reads in place. One slot has those of the kept day. The other takes
//! new ones, one after another until it is full, so that small problems seldom cost an erasure.

use heapless::Vec;
use tankroute_core::wire::{self, Fault, LEGS_PER_FRAME};
use tankroute_core::{Leg, Travel};

use super::writer::{Writer, padded};
use super::{Feed, Span, Store};
use crate::{Flash, require};

const LEG_BYTES: usize = 3;

/// Whole matrices in the flash: the distances, and from the next word on the durations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Matrices {
    pub(super) offset: usize,
    pub(super) cells: usize,
    pub(super) checksum: u32,
}

#[derive(Default)]
pub struct SpareSlot {
    /// What is erased and not yet written.
    blank: Span,
    upload: Option<Upload>,
    /// The last whole upload.
    latest: Option<Matrices>,
}

struct Upload {
    offset: usize,
    cells_left: usize,
    writers: [Writer; 2],
}

impl SpareSlot {
    /// If these matrices, which are now kept, are in it, the other slot becomes the spare one.
    pub fn forget(&mut self, kept: Matrices) {
        if self.latest == Some(kept) {
            *self = Self::default();
        }
    }
}

impl<F: Flash> Store<F> {
    pub fn travel(&self, matrices: Matrices) -> Travel<'_> {
        let [distances, durations] = self.both(matrices);
        Travel::matrices(distances, durations)
    }

    /// Each distance with its duration, row by row, from a cell on.
    pub fn legs(&self, matrices: Matrices, first: usize) -> impl Iterator<Item = (Leg, Leg)> {
        let [distances, durations] = self.both(matrices).map(|legs| legs.get(first..).unwrap_or_default());
        distances.iter().copied().zip(durations.iter().copied())
    }

    pub(super) fn are_intact(&self, matrices: Matrices) -> bool {
        wire::checksum(&mut self.legs(matrices, 0)) == matrices.checksum
    }

    /// Matrices that are in the flash already, which saves their transfer and an erasure.
    pub fn find_matrices(&self, places: usize, checksum: u32) -> Option<Matrices> {
        let mut known = self.day().ok().map(|day| day.matrices).into_iter().chain(self.slot.latest);
        known.find(|&it| (it.cells, it.checksum) == (places * places, checksum) && self.are_intact(it))
    }

    /// Gives up matrices that have arrived in part.
    pub fn cancel_upload(&mut self) {
        self.slot.upload = None;
    }

    /// Takes the next cells of the matrices for so many places, and gives those once they are whole.
    #[inline(never)]
    pub fn add_legs(
        &mut self,
        places: usize,
        legs: &[(Leg, Leg)],
        feed: Feed,
    ) -> Result<Option<Matrices>, Fault> {
        let cells = places * places;
        let cells_left = self.slot.upload.as_ref().map_or(cells, |upload| upload.cells_left);
        require(cells > 0 && legs.len() <= cells_left, Fault::OutOfOrder)?;
        let mut upload = self.slot.upload.take().map_or_else(|| self.begin_upload(cells, feed), Ok)?;
        let written = upload.write(&mut self.flash, legs);
        self.has_failed |= written.is_err();
        written?;
        if upload.cells_left > 0 {
            self.slot.upload = Some(upload);
            return Ok(None);
        }
        let matrices = Matrices { offset: upload.offset, cells, checksum: 0 };
        let checksum = wire::checksum(&mut self.legs(matrices, 0));
        self.slot.latest = Some(Matrices { checksum, ..matrices });
        Ok(self.slot.latest)
    }

    fn begin_upload(&mut self, cells: usize, feed: Feed) -> Result<Upload, Fault> {
        let size = padded::<F>(cells * LEG_BYTES);
        require(size <= self.log_size, Fault::TooLarge)?;
        let is_first_taken = self.commit.is_some_and(|commit| commit.matrices.offset < 4 * self.log_size);
        let slot = if is_first_taken { 4 * self.log_size } else { 2 * self.log_size };
        let mut blank = self.slot.blank;
        if blank.start < slot || blank.start + 2 * size > slot + 2 * self.log_size {
            blank = Span { start: slot, end: slot };
        }
        let (offset, end) = (blank.start, blank.start + 2 * size);
        self.slot = SpareSlot::default();
        blank.end = self.erase(Span { start: blank.end, end }, feed)?;
        self.slot.blank = Span { start: end, ..blank };
        Ok(Upload { offset, cells_left: cells, writers: [offset, offset + size].map(Writer::at) })
    }

    fn both(&self, Matrices { offset, cells, .. }: Matrices) -> [&[Leg]; 2] {
        [offset, offset + padded::<F>(cells * LEG_BYTES)].map(|offset| self.flash.legs(offset, cells))
    }
}

impl Upload {
    fn write(&mut self, flash: &mut impl Flash, legs: &[(Leg, Leg)]) -> Result<(), Fault> {
        self.cells_left -= legs.len();
        for (writer, is_duration) in self.writers.iter_mut().zip([false, true]) {
            let mut bytes = Vec::<[u8; LEG_BYTES], LEGS_PER_FRAME>::new();
            for &(distance, duration) in legs {
                let leg = if is_duration { duration } else { distance };
                bytes.push(leg.to_bytes()).or(Err(Fault::TooLarge))?;
            }
            writer.write(flash, bytes.as_flattened())?;
            if self.cells_left == 0 {
                writer.finish(flash)?;
            }
        }
        Ok(())
    }
}
