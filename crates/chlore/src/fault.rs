//! The errors of a running program.

/// A run-time error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// An instruction or a routine found too few cells.
    #[error("stack underflow: there are too few cells for this")]
    StackUnderflow,
    /// There are more cells than the limit.
    #[error("stack overflow: the data stack is full")]
    StackOverflow,
    /// `copy`, `put`, `pcopy` or `popa` named a cell that is not on the stack.
    #[error("stack underflow: there is no cell with this index")]
    NoSuchCell,
    /// Too many calls are unfinished.
    #[error("call stack overflow: calls are nested too deeply")]
    CallStackOverflow,
    /// A read through a pointer that is in neither the heap nor the code.
    #[error("load through a wild pointer: it is in neither the heap nor the code")]
    WildLoad,
    /// A write through a pointer that is not in the heap.
    #[error("store through a wild pointer: it is not in the heap")]
    WildStore,
    /// `call` or `rcall` was given something that no label or `pushpc` gave.
    #[error("bad jump: the target is not the address of a label")]
    BadJump,
    /// Control passed the last statement.
    #[error("ran off the end of the code")]
    RanOffTheEnd,
    /// `ret` outside any call.
    #[error("`ret` with no call to return to")]
    ReturnWithoutCall,
    /// A divisor is 0 once narrowed.
    #[error("division by zero")]
    DivisionByZero,
    /// `panic` or `force_panic`.
    #[error("the program panicked")]
    Panic,
    /// `open` failed, for this reason.
    #[error("{0}")]
    Open(String),
    /// `invoke` failed, for this reason.
    #[error("{0}")]
    Invoke(String),
}

impl Fault {
    /// The exit status: the original's where it has one. It has none for what crashes it.
    pub fn status(&self) -> u8 {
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

    /// The code of its diagnostic.
    pub fn code(&self) -> &'static str {
        match self {
            Self::StackUnderflow => "stack-underflow",
            Self::StackOverflow => "stack-overflow",
            Self::NoSuchCell => "no-such-cell",
            Self::CallStackOverflow => "call-stack-overflow",
            Self::WildLoad | Self::WildStore => "wild-pointer",
            Self::BadJump => "bad-jump",
            Self::RanOffTheEnd => "ran-off-the-end",
            Self::ReturnWithoutCall => "return-without-call",
            Self::DivisionByZero => "division-by-zero",
            Self::Panic => "panic",
            Self::Open(_) => "open-failed",
            Self::Invoke(_) => "invoke-failed",
        }
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&'static str> {
        Some(match self {
            Self::StackOverflow => "look for a loop that leaves cells behind, or raise `--stack`",
            Self::NoSuchCell => {
                "cells are counted from 0 at the bottom; `pushsp` gives their number"
            }
            Self::CallStackOverflow => "a loop is made with `rcall`; every `call` needs its `ret`",
            Self::WildStore => "strings are read-only; the pointer goes on top, above the value",
            Self::RanOffTheEnd => "end the program with `hlt`",
            Self::ReturnWithoutCall => "`main` ends with `hlt` or `hltr`",
            _ => return None,
        })
    }
}
