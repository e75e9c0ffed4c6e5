//! The web pages that Tercet writes. Their scripts are in `scripts`.
