//! Readers: files in, a problem, a plan or events out.
