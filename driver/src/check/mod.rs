//! Checks a plan against its problem, in the input's own numbers.
