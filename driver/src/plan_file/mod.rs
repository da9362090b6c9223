//! Readers of plan files.
