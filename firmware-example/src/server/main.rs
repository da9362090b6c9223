//! The planner on an STM32F405. `tankroute-board` does the work, and this lends it the chip.

#![no_std]
#![no_main]

mod firmware;
