//! Every way in which a running program stops.

/// Why the host ends a program.
#[derive(Debug)]
pub(crate) enum Stop {
    /// `hlt` or `hltr`, with the status.
    Exit(u8),
    Fault(Fault),
}

/// A run-time error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    StackUnderflow,
    StackOverflow,
    /// `copy`, `put`, `pcopy` or `popa` named a cell that is not on the stack.
    NoSuchCell,
    CallStackOverflow,
    /// A read through a pointer that is in neither the heap nor the code.
    WildLoad,
    /// A write through a pointer that is not in the heap.
    WildStore,
    BadJump,
    RanOffTheEnd,
    ReturnWithoutCall,
    DivisionByZero,
    Panic,
    /// `open` failed, for this reason.
    Open(String),
    /// `invoke` failed, for this reason.
    Invoke(String),
    /// Nobody reads the output any more.
    ClosedOutput,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl Fault {
    /// The exit status: the original's where it has one. It has none for what crashes it.
    pub(crate) fn status(&self) -> u8 {
        match self {
            Self::Open(_) => 2,
            Self::Invoke(_) => 3,
            Self::WildLoad
            | Self::WildStore
            | Self::BadJump
            | Self::RanOffTheEnd
            | Self::ReturnWithoutCall => 5,
            _ => 1,
        }
    }

    /// The diagnostic's code, its message and its help.
    pub(crate) fn describe(&self) -> (&'static str, &str, Option<&'static str>) {
        match self {
            Self::StackUnderflow => {
                ("stack-underflow", "stack underflow: there are too few cells for this", None)
            }
            Self::StackOverflow => (
                "stack-overflow",
                "stack overflow: the data stack is full",
                Some("look for a loop that leaves cells behind, or raise `--stack`"),
            ),
            Self::NoSuchCell => (
                "no-such-cell",
                "stack underflow: there is no cell with this index",
                Some("cells are counted from 0 at the bottom; `pushsp` gives their number"),
            ),
            Self::CallStackOverflow => (
                "call-stack-overflow",
                "call stack overflow: calls are nested too deeply",
                Some("a loop is made with `rcall`; every `call` needs its `ret`"),
            ),
            Self::WildLoad => (
                "wild-pointer",
                "load through a wild pointer: it is in neither the heap nor the code",
                None,
            ),
            Self::WildStore => (
                "wild-pointer",
                "store through a wild pointer: it is not in the heap",
                Some("strings are read-only; the pointer goes on top, above the value"),
            ),
            Self::BadJump => {
                ("bad-jump", "bad jump: the target is not the address of a label", None)
            }
            Self::RanOffTheEnd => (
                "ran-off-the-end",
                "ran off the end of the code",
                Some("end the program with `hlt`"),
            ),
            Self::ReturnWithoutCall => (
                "return-without-call",
                "`ret` with no call to return to",
                Some("`main` ends with `hlt` or `hltr`"),
            ),
            Self::DivisionByZero => ("division-by-zero", "division by zero", None),
            Self::Panic => ("panic", "the program panicked", None),
            Self::Open(reason) => ("open-failed", reason, None),
            Self::Invoke(reason) => ("invoke-failed", reason, None),
            Self::ClosedOutput => ("closed-output", "standard output is closed", None),
        }
    }
}
