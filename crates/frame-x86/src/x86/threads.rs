//! The stacks of a program that starts threads.
//!
//! An executable's header has one size of stack, and every thread reserves at least that. With the
//! main block's 16 MiB, a hundred threads would fill the address space. So such a program's header
//! has a small size, and its main block runs in a thread that is started with the large one.

use tercet_frame::ir::{Op, Program};

/// What Microsoft's linker gives each thread.
const THREAD_STACK_BYTES: u32 = 1 << 20;
const STARTERS: [&str; 7] = [
    "CreateThread",
    "CreateRemoteThread",
    "SHCreateThread",
    "QueueUserWorkItem",
    "CreateFiber",
    "_beginthread",
    "_beginthreadex",
];

/// The size for the header, if it is not that of the main block. It has room for the locals of
/// every frame that a thread can reach.
pub(super) fn stack_bytes(program: &Program) -> Option<u32> {
    program.imports.iter().find(|import| STARTERS.contains(&import.name.as_str()))?;
    let mut is_reached: Vec<_> = program.functions.iter().map(|each| each.is_callback).collect();
    let mut pending: Vec<_> = program.functions.iter().filter(|each| each.is_callback).collect();
    let mut bytes = THREAD_STACK_BYTES;
    while let Some(function) = pending.pop() {
        for slot in &function.slots {
            bytes = bytes.saturating_add(slot.size);
        }
        for instruction in function.blocks.iter().flat_map(|block| &block.instructions) {
            if let Op::Call(callee, _) = instruction.op
                && !is_reached[callee.index()]
            {
                is_reached[callee.index()] = true;
                pending.push(&program.functions[callee.index()]);
            }
        }
    }
    Some(bytes.min(program.stack_bytes()).next_multiple_of(1 << 16))
}
