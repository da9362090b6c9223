//! Slice access that cannot panic.
//!
//! A panic stops a controller in a cab, so a release build answers a wrong index with a default
//! value, and the verifier has the last word. Tests and fuzzing build with the assertions on.

pub(crate) trait Access<T> {
    fn at(&self, index: impl Index) -> T;
    fn put(&mut self, index: impl Index, value: T);
    fn edit(&mut self, index: impl Index, change: impl FnOnce(&mut T));
    fn trade(&mut self, one: impl Index, other: impl Index);
    fn span(&self, start: usize, length: usize) -> &[T];
    fn span_mut(&mut self, start: usize, length: usize) -> &mut [T];
}

pub(crate) trait Index: Copy {
    fn index(self) -> usize;
}

impl Index for usize {
    #[cfg_attr(feature = "inlining", inline(always))]
    fn index(self) -> usize {
        self
    }
}

impl Index for u16 {
    #[cfg_attr(feature = "inlining", inline(always))]
    fn index(self) -> usize {
        self.into()
    }
}

impl<T: Copy + Default> Access<T> for [T] {
    #[cfg_attr(feature = "inlining", inline(always))]
    fn at(&self, index: impl Index) -> T {
        debug_assert!(index.index() < self.len());
        match self.get(index.index()) {
            Some(value) => *value,
            None => {
                unexpected();
                T::default()
            }
        }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn put(&mut self, index: impl Index, value: T) {
        self.edit(index, |slot| *slot = value);
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn edit(&mut self, index: impl Index, change: impl FnOnce(&mut T)) {
        debug_assert!(index.index() < self.len());
        match self.get_mut(index.index()) {
            Some(slot) => change(slot),
            None => unexpected(),
        }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn trade(&mut self, one: impl Index, other: impl Index) {
        let kept = self.at(one);
        self.put(one, self.at(other));
        self.put(other, kept);
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn span(&self, start: usize, length: usize) -> &[T] {
        debug_assert!(start + length <= self.len());
        self.get(start..start + length).unwrap_or_default()
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn span_mut(&mut self, start: usize, length: usize) -> &mut [T] {
        debug_assert!(start + length <= self.len());
        self.get_mut(start..start + length).unwrap_or_default()
    }
}

/// Tells the optimiser that a branch is not taken.
#[cold]
#[cfg_attr(feature = "inlining", inline(always))]
fn unexpected() {}

/// Cuts `length` items off the front of `rest`. A suspended search has no memory, and gets empty slices.
pub(crate) fn take<'a, T>(rest: &mut &'a mut [T], length: usize) -> &'a mut [T] {
    debug_assert!(length <= rest.len() || rest.is_empty());
    let (front, back) = core::mem::take(rest).split_at_mut_checked(length).unwrap_or_default();
    *rest = back;
    front
}

/// Copies as much as both slices have room for.
pub(crate) fn copy<T: Copy>(from: &[T], to: &mut [T]) {
    to.iter_mut().zip(from).for_each(|(slot, value)| *slot = *value);
}

/// The positions of the set bits, ascending.
pub(crate) fn bits(mut mask: u16) -> impl Iterator<Item = usize> + Clone {
    core::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

/// A quotient, rounded towards zero; zero where there is none.
#[cfg_attr(feature = "inlining", inline)]
#[cfg_attr(not(feature = "inlining"), inline(never))]
pub(crate) fn divide(dividend: i64, divisor: i64) -> i64 {
    dividend.checked_div(divisor).unwrap_or(0)
}

/// As `reverse` in `core`, whose checks a build for size keeps.
pub(crate) fn reverse(mut genes: &mut [u16]) {
    while let [first, middle @ .., last] = genes {
        core::mem::swap(first, last);
        genes = middle;
    }
}
