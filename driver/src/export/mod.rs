//! A problem in the formats of other tools.
