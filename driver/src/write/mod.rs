//! Writers: a plan or a problem in, text out.
