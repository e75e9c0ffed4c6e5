//! Speeds up loops of one block, for WebAssembly: Cranelift neither unrolls a loop nor reduces its
//! addresses to pointers.
//!
//! Every access stays in its order and keeps its place, so a fault is reported just as it would be.

mod fill;
mod linear;
mod unroll;

use self::linear::Loop;
use super::simplify::{replay, rewrite, simplify};
use crate::builder::Builder;
use crate::ir::{BlockId, Function};

/// How many instructions of a program's loops are worked on. It bounds the growth of the code.
pub(super) const ALLOWANCE: usize = 4000;
/// In a longer loop, the jump and the addresses are a small part of the work.
const LONGEST: usize = 80;

pub(super) fn speed_up(function: &mut Function, allowance: &mut usize) {
    let mut loops = Vec::new();
    for (id, block) in (0..).map(BlockId).zip(&function.blocks) {
        let size = block.instructions.len();
        let found = if size <= LONGEST.min(*allowance) { Loop::new(id, block) } else { None };
        if found.is_some() {
            *allowance -= size;
        }
        loops.push(found);
    }
    if loops.iter().all(Option::is_none) {
        return;
    }
    rewrite(function, |builder, blocks| {
        for ((id, block), found) in (0..).map(BlockId).zip(blocks).zip(loops) {
            if id != BlockId(0) {
                builder.start(id);
            }
            builder.place = block.place;
            match found {
                Some(found) => match fill::Fill::new(&found) {
                    Some(fill) => fill.write(builder),
                    None => unroll::write(builder, &found),
                },
                None => {
                    let exit = replay(builder, block, Builder::push);
                    builder.end(exit);
                }
            }
        }
    });
    simplify(function);
}
