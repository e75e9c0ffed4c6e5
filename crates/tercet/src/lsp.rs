//! `tercet lsp`

use std::io::{self, BufReader};

use crate::cli::Global;
use crate::failure::Failure;
use crate::files::{Disk, reason};

/// The protocol asks for status 1 if the client leaves without `shutdown`.
pub fn run(global: Global) -> Result<u8, Failure> {
    let input = BufReader::new(io::stdin());
    let mut output = io::stdout().lock();
    match tercet_lsp::serve(input, &mut output, &Disk, global.dialect) {
        Ok(is_shut_down) => Ok(u8::from(!is_shut_down)),
        Err(error) => {
            Err(Failure::output(&error, format!("cannot serve the editor: {}", reason(&error))))
        }
    }
}
