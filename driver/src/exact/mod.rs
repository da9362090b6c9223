//! The exact method: dynamic programming over sets of stations.
