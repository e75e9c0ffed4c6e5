//! The error number, and `errors.chloreh`.

use tercet_runtime::streams::Stream;

use super::{Library, Outcome, count, done};
use crate::machine::Machine;

/// What `geterrn` gives. No routine fails with 11, which stands for a lack of the host's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ErrorNumber {
    None = 0,
    Internal = 1,
    HeapFull = 2,
    Print = 3,
    Close = 4,
    Input = 5,
    Read = 6,
    Write = 7,
    Open = 8,
    Seek = 9,
    Locale = 10,
    Socket = 12,
    Connect = 13,
    Receive = 14,
    Send = 15,
    NewWatch = 16,
    Watch = 17,
}

impl ErrorNumber {
    fn text(self) -> &'static [u8] {
        match self {
            Self::None => b"nothing has failed\n",
            Self::Internal => b"the request makes no sense\n",
            Self::HeapFull => b"the heap is full\n",
            Self::Print => b"cannot print\n",
            Self::Close => b"cannot close the descriptor\n",
            Self::Input => b"cannot read standard input\n",
            Self::Read => b"cannot read from the descriptor\n",
            Self::Write => b"cannot write to the descriptor\n",
            Self::Open => b"cannot open the file\n",
            Self::Seek => b"cannot seek\n",
            Self::Locale => b"no such locale\n",
            Self::Socket => b"cannot make a socket\n",
            Self::Connect => b"cannot connect\n",
            Self::Receive => b"cannot receive\n",
            Self::Send => b"cannot send\n",
            Self::NewWatch => b"too many watches\n",
            Self::Watch => b"cannot watch that\n",
        }
    }
}

pub(super) fn number(library: &mut Library, machine: &mut Machine) -> Outcome {
    machine.answer(library.error as i64)
}

pub(super) fn print(library: &mut Library, machine: &mut Machine) -> Outcome {
    let prefix = machine.pop()?;
    library.output.write(Stream::Err, machine.memory().string(prefix)?.to_bytes())?;
    library.output.write(Stream::Err, library.error.text())?;
    library.printed(machine, Stream::Err, 0)
}

pub(super) fn copy_text(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [buffer, most] = machine.arguments()?;
    machine.memory().write_string(buffer, library.error.text(), count(most))?;
    done(machine, 0)
}
