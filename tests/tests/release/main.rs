//! What the first release (`7e27bfe`) promised. These tests never change: if one fails, mend the product.
//!
//! They pin forms and meanings. Where a plan is compared, it is the only best one of a tiny problem,
//! and no test names a size of memory or a capacity of the board.

mod commands;
mod core_items;
mod core_meanings;
mod frames;
mod library;
mod old_board;
mod outputs;
