//! The stack's mark.

unsafe extern "C" {
    static _stack_start: u32;
    static _stack_end: u32;
}

/// The most stack used so far, in bytes: `cortex-m-rt` has painted it, and what was used has lost its paint.
pub fn peak() -> u32 {
    let (mut lowest, top) = (&raw const _stack_end, &raw const _stack_start);
    // SAFETY: the whole stack is RAM, and is only read.
    while lowest < top && unsafe { lowest.read_volatile() } == cortex_m_rt::STACK_PAINT_VALUE {
        lowest = lowest.wrapping_add(1);
    }
    (top.addr() - lowest.addr()) as u32
}
