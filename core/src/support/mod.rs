//! Slices, sorting, logarithms and random numbers that cannot panic, and that give the same results on every machine.

pub(crate) mod exponents;
pub(crate) mod random;
pub(crate) mod slices;
pub(crate) mod sorting;
