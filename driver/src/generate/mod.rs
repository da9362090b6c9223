//! Seeded problems.
