//! What the user is told of a run: how it ended, and the top of its stack.

use std::fmt;

use tercet_chlore::layout::{HEAP_BIT, NULL, SHOWN_CELLS};
use tercet_chlore::{Executable, Fault};
use tercet_runtime::{Cause, Ending, Exit, Trap};
use tercet_source::{Sources, Span, excerpt, printable};

use crate::machine::Machine;
use crate::session::Session;
use crate::stop::Stop;

/// The last few cells of the stack.
pub(crate) struct StackTop {
    /// The top last.
    cells: Vec<i64>,
    depth: u32,
}

impl StackTop {
    pub(crate) fn of(machine: &mut Machine) -> Self {
        let bottom = machine.layout.stack;
        let depth = machine.top.saturating_sub(bottom) / 8;
        let memory = machine.memory();
        let shown = depth.saturating_sub(SHOWN_CELLS)..depth;
        Self { cells: shown.map(|index| memory.cell(bottom + 8 * index)).collect(), depth }
    }

    fn note(&self) -> String {
        match self.depth {
            0 => "the stack is empty".to_owned(),
            1..=SHOWN_CELLS => format!("the top of the stack is on the right: {self}"),
            depth => format!("the top of the stack is on the right: {self}, of {depth} cells"),
        }
    }
}

impl fmt::Display for StackTop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.depth > SHOWN_CELLS { "[... " } else { "[" })?;
        for (index, &cell) in self.cells.iter().enumerate() {
            let space = if index > 0 { " " } else { "" };
            match u32::try_from(cell ^ HEAP_BIT) {
                Ok(offset) => write!(f, "{space}heap+{offset}")?,
                Err(_) if cell == NULL => write!(f, "{space}NULL")?,
                Err(_) => write!(f, "{space}{cell}")?,
            }
        }
        f.write_str("]")
    }
}

/// How a statement's line of a trace starts.
pub(crate) fn heading(sources: &Sources, statement: Span) -> String {
    let source = &sources[statement.file];
    let text = excerpt(&sources.text(statement).replace('\n', " "));
    format!("{}:{}: {text}", printable(source.name()), source.line_of(statement.start))
}

pub(crate) fn exit(executable: &Executable, ending: Ending<Session>) -> Exit {
    let Ending { cause, trace, host } = ending;
    let quietly = |status, output| Exit { status, errors: Vec::new(), output };
    let expected = trace.first().and_then(|&site| executable.fault_at(site));
    // The module says where the stack is before a trap that it can foresee, and the host always.
    let (fault, has_stack) = match cause {
        Cause::Returned => return quietly(0, host.output),
        Cause::Stopped(Stop::Exit(status)) => return quietly(status, host.output),
        Cause::Stopped(Stop::ClosedOutput) => return quietly(1, Ok(())),
        Cause::Stopped(Stop::Fault(fault)) => (fault, true),
        Cause::Trapped(Trap::CallStackFull) => {
            (Fault::CallStackOverflow, expected == Some(&Fault::CallStackOverflow))
        }
        // The only accesses that are not checked first are those of the stack.
        Cause::Trapped(_) => {
            (expected.cloned().unwrap_or(Fault::StackOverflow), expected.is_some())
        }
    };
    let places = trace.iter().map(|&site| executable.place(site));
    let mut error = executable.places().fault(fault.code(), &fault.to_string(), places);
    error.notes.extend(host.final_stack.as_ref().filter(|_| has_stack).map(StackTop::note));
    error.help = fault.help().map(str::to_owned);
    Exit { status: fault.status(), errors: vec![error], output: host.output }
}
