//! The code that ends a program: at `end.`, and on a division by zero.

use std::collections::BTreeMap;
use std::path::Path;

use iced_x86::{Code, Register};
use tercet_source::{Place, Sources};

use super::assembler::{Assembler, Label, Operand, Symbol};
use tercet_frame::ir::{Data, DataId, Import, Program};

const KERNEL: &str = "kernel32.dll";
const STD_ERROR_HANDLE: u32 = -12i32 as u32;

pub(super) struct Support<'a> {
    program: &'a Program,
    sources: &'a Sources,
    /// The program's imports, and then those that are needed here.
    imports: Vec<Import>,
    /// By message, the code that reports it.
    failures: BTreeMap<String, Label>,
    exit: Option<Label>,
}

/// What the support code adds to a program.
pub(super) struct Additions {
    /// All of them, starting with the program's.
    pub imports: Vec<Import>,
    /// These are numbered after the program's.
    pub data: Vec<Data>,
    pub routines: Vec<(&'static str, Label)>,
}

impl<'a> Support<'a> {
    pub(super) fn new(program: &'a Program, sources: &'a Sources) -> Self {
        Self {
            program,
            sources,
            imports: program.imports.clone(),
            failures: BTreeMap::new(),
            exit: None,
        }
    }

    /// Ends the process with status 0.
    pub(super) fn exit(&mut self, assembler: &mut Assembler) {
        let exit = *self.exit.get_or_insert_with(|| assembler.label());
        assembler.jump(exit);
    }

    /// Where to jump to report a zero divisor.
    pub(super) fn division_by_zero(&mut self, assembler: &mut Assembler, place: Place) -> Label {
        let span = self.program.places.spans([place])[0];
        let source = &self.sources[span.file];
        let file = Path::new(source.name()).file_name().unwrap_or_default().to_string_lossy();
        let message =
            format!("error: division by zero at {file}:{}\r\n", source.line_of(span.start));
        *self.failures.entry(message).or_insert_with(|| assembler.label())
    }

    /// Writes the routines that were asked for. None returns, so they leave the stack as it falls.
    pub(super) fn finish(mut self, assembler: &mut Assembler) -> Additions {
        let (mut data, mut routines) = (Vec::new(), Vec::new());
        if let Some(exit) = self.exit {
            routines.push(("$exit", exit));
            assembler.bind(exit);
            self.flush(assembler);
            self.terminate(assembler, 0);
        }
        if !self.failures.is_empty() {
            let (text, length, report) =
                (Register::ESI.into(), Register::EDI.into(), assembler.label());
            for (message, label) in std::mem::take(&mut self.failures) {
                let id = DataId((self.program.data.len() + data.len()) as u32);
                let (name, size) = (format!("$message{}", data.len()), message.len() as u32);
                data.push(Data { name, size, bytes: message.into_bytes() });
                assembler.bind(label);
                assembler.mov(text, Operand::Immediate(Some(Symbol::Data(id)), 0));
                assembler.mov(length, Operand::number(size));
                assembler.jump(report);
            }
            routines.push(("$fail", report));
            assembler.bind(report);
            self.flush(assembler);
            self.call(assembler, KERNEL, "GetStdHandle", &[Operand::number(STD_ERROR_HANDLE)]);
            let (handle, written) = (Register::EAX.into(), Register::EBX.into());
            assembler.push(handle);
            assembler.mov(written, Register::ESP.into());
            self.call(
                assembler,
                KERNEL,
                "WriteFile",
                &[handle, text, length, written, Operand::number(0)],
            );
            self.terminate(assembler, 1);
        }
        Additions { imports: self.imports, data, routines }
    }

    /// Writes out what each C library that the program uses has buffered.
    fn flush(&mut self, assembler: &mut Assembler) {
        let mut libraries: Vec<_> =
            self.program.imports.iter().map(|each| each.library.to_ascii_lowercase()).collect();
        libraries.retain(|name| {
            matches!(name.trim_end_matches(".dll"), "msvcrt" | "ucrtbase" | "crtdll")
        });
        libraries.sort();
        libraries.dedup();
        for library in libraries {
            self.call(assembler, &library, "fflush", &[Operand::number(0)]);
        }
    }

    fn terminate(&mut self, assembler: &mut Assembler, status: u32) {
        self.call(assembler, KERNEL, "ExitProcess", &[Operand::number(status)]);
        assembler.emit(Code::Int3, &[]);
    }

    fn call(
        &mut self,
        assembler: &mut Assembler,
        library: &str,
        name: &str,
        arguments: &[Operand],
    ) {
        let known = self
            .imports
            .iter()
            .position(|each| each.name == name && each.library.eq_ignore_ascii_case(library));
        let import = known.unwrap_or_else(|| {
            let (is_cdecl, place) = (library != KERNEL, Place::START);
            self.imports.push(Import {
                library: library.to_owned(),
                name: name.to_owned(),
                is_cdecl,
                place,
            });
            self.imports.len() - 1
        });
        arguments.iter().rev().for_each(|&argument| assembler.push(argument));
        assembler.emit(Code::Call_rm32, &[Operand::import(import as u32)]);
    }
}
