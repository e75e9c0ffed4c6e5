//! Steps through Core War battles, forwards and backwards.
