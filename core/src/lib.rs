//! Fuel delivery planning without a heap.
#![no_std]
