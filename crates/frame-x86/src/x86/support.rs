//! The code that starts a program, and that ends it: at `end.`, on a fault, and in a crash.
//!
//! A checked program keeps its current line in a field of the thread's own block, as an offset into
//! a table of texts. `^p := 1` on line 6 is then:
//!
//! ```text
//! mov fs:[20], 3      ; $lines is "\r\n\0 at a.frame:6\r\n\0..."
//! mov [eax], 1
//! ```

use std::collections::BTreeMap;
use std::path::Path;

use iced_x86::{Code, Instruction, MemoryOperand, Register};
use tercet_frame::ir::{Condition, Data, DataId, FunctionId, Import, Program};
use tercet_source::{Place, Sources};

use super::assembler::{Assembler, Label, Operand, Symbol};
use super::emit::function_label;
use super::threads;

const KERNEL: &str = "kernel32.dll";
const STD_ERROR_HANDLE: u32 = -12i32 as u32;
const STACK_SIZE_PARAM_IS_A_RESERVATION: u32 = 0x1_0000;
const INFINITE: u32 = u32::MAX;
/// `ArbitraryUserPointer`, in the thread information block.
const LINE_FIELD: i64 = 0x14;
/// A crash may be for want of stack, so its handler has one of its own.
const CRASH_STACK_BYTES: u32 = 64 << 10;
const EXCEPTIONS: [(u32, &str); 2] =
    [(0xC000_0005, "error: access violation"), (0xC000_00FD, "error: stack overflow")];

const EAX: Operand = Operand::Register(Register::EAX);
const EBX: Operand = Operand::Register(Register::EBX);
const ESI: Operand = Operand::Register(Register::ESI);
const EDI: Operand = Operand::Register(Register::EDI);
const ESP: Operand = Operand::Register(Register::ESP);
const ZERO: Operand = Operand::Immediate(None, 0);

pub(super) struct Support<'a> {
    program: &'a Program,
    sources: &'a Sources,
    additions: Additions,
    /// By message, the code that reports it.
    failures: BTreeMap<String, Label>,
    /// The table of lines, and the offset of each. The first is for a line that is not known.
    lines: String,
    line_offsets: BTreeMap<String, u32>,
    exit: Option<Label>,
}

/// What the support code adds to a program.
pub(super) struct Additions {
    /// All of them, starting with the program's.
    pub imports: Vec<Import>,
    /// These are numbered after the program's.
    pub data: Vec<Data>,
    pub routines: Vec<(&'static str, Label)>,
    /// Where the process starts, and the stack that it starts with.
    pub entry: Label,
    pub stack_bytes: u32,
}

impl<'a> Support<'a> {
    pub(super) fn new(program: &'a Program, sources: &'a Sources) -> Self {
        let additions = Additions {
            imports: program.imports.clone(),
            data: Vec::new(),
            routines: Vec::new(),
            entry: function_label(FunctionId(0)),
            stack_bytes: program.stack_bytes(),
        };
        Self {
            program,
            sources,
            additions,
            failures: BTreeMap::new(),
            lines: "\r\n\0".to_owned(),
            line_offsets: BTreeMap::new(),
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
        self.failure(assembler, "division by zero", place)
    }

    /// Where to jump to report an index that is not below `length`.
    pub(super) fn bad_index(
        &mut self,
        assembler: &mut Assembler,
        length: u32,
        place: Place,
    ) -> Label {
        let last = i64::from(length) - 1;
        self.failure(assembler, &format!("an index is out of range (0 to {last})"), place)
    }

    fn failure(&mut self, assembler: &mut Assembler, what: &str, place: Place) -> Label {
        let message = format!("error: {what}{}", self.line(place));
        *self.failures.entry(message).or_insert_with(|| assembler.label())
    }

    /// The end of a message.
    fn line(&self, place: Place) -> String {
        let span = self.program.places.spans([place])[0];
        let source = &self.sources[span.file];
        let file = Path::new(source.name()).file_name().unwrap_or_default().to_string_lossy();
        format!(" at {file}:{}\r\n", source.line_of(span.start))
    }

    /// Makes a place the current line. It changes no register and no flag.
    pub(super) fn locate(&mut self, assembler: &mut Assembler, place: Place) {
        let line = self.line(place);
        let next = self.lines.len() as u32;
        let offset = *self.line_offsets.entry(line.clone()).or_insert(next);
        if offset == next {
            self.lines += &line;
            self.lines.push('\0');
        }
        let store = Instruction::with2(Code::Mov_rm32_imm32, line_field(), offset);
        assembler.encode(&store.expect("the operands suit the instruction"));
    }

    /// Writes the routines that were asked for. Those that do not return leave the stack as it falls.
    pub(super) fn finish(mut self, assembler: &mut Assembler) -> Additions {
        if let Some(exit) = self.exit {
            self.routine(assembler, "$exit", exit);
            self.flush(assembler);
            self.terminate(assembler, 0);
        }
        self.report_failures(assembler);
        let crash = self.handle_crashes(assembler);
        self.start(assembler, crash);
        self.additions
    }

    fn report_failures(&mut self, assembler: &mut Assembler) {
        if self.failures.is_empty() {
            return;
        }
        let report = assembler.label();
        for (message, label) in std::mem::take(&mut self.failures) {
            assembler.bind(label);
            assembler.mov(ESI, self.text("$message", &message));
            assembler.jump(report);
        }
        self.routine(assembler, "$fail", report);
        self.flush(assembler);
        self.print_esi(assembler);
        self.terminate(assembler, 1);
    }

    /// Writes the filter for unhandled exceptions, unless a crash would lose nothing.
    fn handle_crashes(&mut self, assembler: &mut Assembler) -> Option<Label> {
        if !self.program.is_checked && self.c_libraries().is_empty() {
            return None;
        }
        let crash = assembler.label();
        self.routine(assembler, "$crash", crash);
        let stack = self.add_data("$stack", CRASH_STACK_BYTES, Vec::new());
        assembler.push(EBX);
        assembler.mov(EBX, ESP);
        assembler.mov(ESP, Operand::Immediate(Some(stack), CRASH_STACK_BYTES));
        self.flush(assembler);
        if self.program.is_checked {
            self.report_crash(assembler);
        } else {
            // `EXCEPTION_CONTINUE_SEARCH` leaves the rest to Windows, or to a debugger.
            assembler.mov(ESP, EBX);
            assembler.emit(Code::Pop_r32, &[EBX]);
            assembler.mov(EAX, ZERO);
            assembler.emit(Code::Retnd_imm16, &[Operand::number(4)]);
        }
        Some(crash)
    }

    /// Above `ebx` are its own old value, the return address, and the filter's argument.
    fn report_crash(&mut self, assembler: &mut Assembler) {
        // The argument leads to the exception's record, which starts with its code.
        assembler.mov(EAX, Operand::at(Register::EBX, 8));
        assembler.mov(EAX, Operand::at(Register::EAX, 0));
        let code = Operand::at(Register::EAX, 0);
        let named = assembler.label();
        for (exception, message) in EXCEPTIONS {
            assembler.mov(ESI, self.text("$message", message));
            assembler.emit(Code::Cmp_rm32_imm32, &[code, Operand::number(exception)]);
            assembler.jump_if(Condition::Equal, named);
        }
        assembler.mov(ESI, self.text("$message", "error: unhandled exception"));
        assembler.bind(named);
        self.print_esi(assembler);

        // The loader borrows the field, so it may hold no offset.
        let lines = std::mem::take(&mut self.lines);
        let load = Instruction::with2(Code::Mov_r32_rm32, Register::ESI, line_field());
        assembler.encode(&load.expect("the operands suit the instruction"));
        let is_offset = assembler.label();
        assembler.emit(Code::Cmp_rm32_imm32, &[ESI, Operand::number(lines.len() as u32)]);
        assembler.jump_if(Condition::Below, is_offset);
        assembler.mov(ESI, ZERO);
        assembler.bind(is_offset);
        assembler.emit(Code::Add_rm32_imm32, &[ESI, self.text("$lines", &lines)]);
        self.print_esi(assembler);
        self.terminate(assembler, 1);
    }

    /// Writes what must be done before the main block, if anything.
    fn start(&mut self, assembler: &mut Assembler, crash: Option<Label>) {
        let thread_stack = threads::stack_bytes(self.program);
        if crash.is_none() && thread_stack.is_none() {
            return;
        }
        let main = self.additions.entry;
        self.additions.entry = assembler.label();
        self.routine(assembler, "$start", self.additions.entry);
        let address = |label| Operand::Immediate(Some(Symbol::Code(label)), 0);
        if let Some(crash) = crash {
            self.call(assembler, KERNEL, "SetUnhandledExceptionFilter", &[address(crash)]);
        }
        let Some(thread_stack) = thread_stack else { return assembler.jump(main) };
        let size = Operand::number(self.additions.stack_bytes);
        let flags = Operand::number(STACK_SIZE_PARAM_IS_A_RESERVATION);
        self.additions.stack_bytes = thread_stack;
        self.call(
            assembler,
            KERNEL,
            "CreateThread",
            &[ZERO, size, address(main), ZERO, flags, ZERO],
        );
        assembler.emit(Code::Cmp_rm32_imm8, &[EAX, ZERO]);
        assembler.jump_if(Condition::Equal, main);
        // The wait ends only if the main block calls `ExitThread`.
        self.call(assembler, KERNEL, "WaitForSingleObject", &[EAX, Operand::number(INFINITE)]);
        self.call(assembler, KERNEL, "ExitThread", &[ZERO]);
    }

    fn routine(&mut self, assembler: &mut Assembler, name: &'static str, label: Label) {
        self.additions.routines.push((name, label));
        assembler.bind(label);
    }

    fn add_data(&mut self, name: &str, size: u32, bytes: Vec<u8>) -> Symbol {
        let number = self.additions.data.len();
        self.additions.data.push(Data { name: format!("{name}{number}"), size, bytes });
        Symbol::Data(DataId((self.program.data.len() + number) as u32))
    }

    /// The address of a text with a closing zero.
    fn text(&mut self, name: &str, text: &str) -> Operand {
        Operand::Immediate(Some(self.add_data(name, text.len() as u32 + 1, text.into())), 0)
    }

    /// Writes the text at `esi` to standard error.
    fn print_esi(&mut self, assembler: &mut Assembler) {
        self.call(assembler, KERNEL, "lstrlenA", &[ESI]);
        assembler.mov(EDI, EAX);
        self.call(assembler, KERNEL, "GetStdHandle", &[Operand::number(STD_ERROR_HANDLE)]);
        // Room for the count of bytes written.
        assembler.push(EAX);
        assembler.mov(EBX, ESP);
        self.call(assembler, KERNEL, "WriteFile", &[EAX, ESI, EDI, EBX, ZERO]);
    }

    fn c_libraries(&self) -> Vec<String> {
        let mut libraries: Vec<_> =
            self.program.imports.iter().map(|each| each.library.to_ascii_lowercase()).collect();
        libraries.retain(|name| {
            matches!(name.trim_end_matches(".dll"), "msvcrt" | "ucrtbase" | "crtdll")
        });
        libraries.sort();
        libraries.dedup();
        libraries
    }

    /// Writes out what each C library that the program uses has buffered.
    fn flush(&mut self, assembler: &mut Assembler) {
        for library in self.c_libraries() {
            self.call(assembler, &library, "fflush", &[ZERO]);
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
        let imports = &mut self.additions.imports;
        let is_it = |each: &Import| each.name == name && each.library.eq_ignore_ascii_case(library);
        let index = imports.iter().position(is_it).unwrap_or(imports.len());
        if index == imports.len() {
            imports.push(Import {
                library: library.to_owned(),
                name: name.to_owned(),
                is_cdecl: library != KERNEL,
                parameters: None,
                place: Place::START,
            });
        }
        for &argument in arguments.iter().rev() {
            assembler.push(argument);
        }
        assembler.emit(Code::Call_rm32, &[Operand::import(index as u32)]);
    }
}

fn line_field() -> MemoryOperand {
    MemoryOperand::new(Register::None, Register::None, 1, LINE_FIELD, 4, false, Register::FS)
}
