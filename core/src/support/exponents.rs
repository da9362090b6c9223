//! Logarithms to base 2 in integers, taken as straight between powers of two.

/// The logarithm of 2.
pub(crate) const OCTAVE: i64 = 1 << 16;

/// Of a value that is taken to be at least 1.
pub(crate) fn logarithm(value: i64) -> i64 {
    let zeros = value.max(1).leading_zeros();
    i64::from(63 - zeros) * OCTAVE + ((value.max(1) as u64) << zeros >> 47) as i64 % OCTAVE
}

/// The inverse of `logarithm`, from 1 up to 2 to the 62.
pub(crate) fn power(logarithm: i64) -> i64 {
    let logarithm = logarithm.clamp(0, 62 * OCTAVE);
    (((OCTAVE + logarithm % OCTAVE) as u64) << 47 >> (63 - logarithm / OCTAVE)) as i64
}
