//! A list in a slice that the port has sized, which the core can also grow in place.

use core::ops::Deref;

use tankroute_core::wire::Fault;

pub struct SliceVec<'m, T> {
    pub buffer: &'m mut [T],
    pub length: usize,
}

impl<'m, T> SliceVec<'m, T> {
    /// Empty, with room for at most `limit` items.
    pub fn new(buffer: &'m mut [T], limit: usize) -> Self {
        let capacity = buffer.len().min(limit);
        Self { buffer: buffer.get_mut(..capacity).unwrap_or_default(), length: 0 }
    }

    pub fn capacity(&self) -> usize {
        self.buffer.len()
    }

    pub fn push(&mut self, item: T) -> Result<(), Fault> {
        *self.buffer.get_mut(self.length).ok_or(Fault::TooLarge)? = item;
        self.length += 1;
        Ok(())
    }

    pub fn as_mut_slice(&mut self) -> &mut [T] {
        self.buffer.get_mut(..self.length).unwrap_or_default()
    }
}

impl<T> Deref for SliceVec<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.buffer.get(..self.length).unwrap_or_default()
    }
}
