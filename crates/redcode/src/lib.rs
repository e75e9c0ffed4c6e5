//! Redcode text to a warrior, and listings. Runs nothing and does no I/O.
#![allow(missing_docs, unused_variables)]

mod assembly;
mod pmars;

pub use assembly::{
    Assembly, DebugMode, Expansion, Info, Mark, Options, Origin, Symbol, SymbolKind,
};
use tercet_mars::{Dialect, Instruction, Settings, Warrior};
use tercet_source::{FileId, Sources};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Registers([i64; 26]);

impl Registers {
    pub fn get(&self, letter: char) -> i64 {
        self.0[0]
    }
    pub fn set(&mut self, letter: char, value: i64) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EvalError {
    #[error("not a valid expression")]
    Syntax,
    #[error("division by zero")]
    DivisionByZero,
    #[error("nested too deeply")]
    TooDeep,
}

pub fn assemble(sources: &Sources, file: FileId, options: &Options) -> Assembly {
    todo!()
}
pub fn listing(warrior: &Warrior, marks: &[bool], settings: &Settings) -> String {
    todo!()
}
pub fn load_file(warrior: &Warrior, settings: &Settings) -> String {
    todo!()
}
pub fn instruction_text(instruction: &Instruction, settings: &Settings) -> String {
    todo!()
}
pub fn evaluate(text: &str, registers: &mut Registers, dialect: Dialect) -> Result<i64, EvalError> {
    todo!()
}
pub fn pmars_messages(
    sources: &Sources,
    file: FileId,
    assembly: &Assembly,
    from_stdin: bool,
) -> String {
    todo!()
}
pub fn split_warriors(text: &str) -> Vec<&str> {
    todo!()
}
