//! The IR as text, for `--emit ir`.

use std::fmt::{self, Write};

use crate::ir::{Base, Exit, Function, Op, Program, Value};

pub(crate) fn program(program: &Program) -> String {
    let mut text = String::new();
    write_program(&mut text, program).expect("a string takes any text");
    text
}

fn write_program(text: &mut String, program: &Program) -> fmt::Result {
    for import in &program.imports {
        let convention = if import.is_cdecl { "cdecl" } else { "stdcall" };
        writeln!(text, "import {} from {:?} {convention}", import.name, import.library)?;
    }
    for (index, data) in program.data.iter().enumerate() {
        let (shown, more) = data.bytes.split_at(data.bytes.len().min(48));
        let dots = if more.is_empty() { "" } else { "..." };
        writeln!(
            text,
            "data {}#{index}: {} bytes \"{}\"{dots}",
            data.name,
            data.size,
            shown.escape_ascii()
        )?;
    }
    program.functions.iter().try_for_each(|function| write_function(text, program, function))
}

fn list(values: &[Value]) -> String {
    values.iter().map(|value| format!("%{}", value.0)).collect::<Vec<_>>().join(", ")
}

fn write_function(text: &mut String, program: &Program, function: &Function) -> fmt::Result {
    let parameters: Vec<_> = (0..function.parameters).map(|index| format!("v{index}")).collect();
    writeln!(
        text,
        "\n{} {}({})",
        if function.is_callback { "callback" } else { "frame" },
        function.name,
        parameters.join(", ")
    )?;
    for (index, slot) in function.slots.iter().enumerate() {
        writeln!(text, "    slot{index}: {} bytes", slot.size)?;
    }
    for (index, block) in function.blocks.iter().enumerate() {
        writeln!(text, "  b{index}:")?;
        for (index, instruction) in block.instructions.iter().enumerate() {
            let result =
                if instruction.op.has_result() { format!("%{index} = ") } else { String::new() };
            writeln!(text, "    {result}{}", operation(program, &instruction.op))?;
        }
        match block.exit {
            Exit::Goto(target) => writeln!(text, "    Goto b{}", target.0)?,
            Exit::Branch(value, [then, otherwise]) => {
                writeln!(text, "    If %{} b{} else b{}", value.0, then.0, otherwise.0)?
            }
            Exit::Return(value) => writeln!(text, "    Return %{}", value.0)?,
        }
    }
    Ok(())
}

fn operation(program: &Program, op: &Op) -> String {
    let operands = list(&op.operands().collect::<Vec<_>>());
    match op {
        Op::Const(number) => (*number as i32).to_string(),
        Op::Address(Base::Data(id), offset) => {
            format!("@{}#{} + {offset}", program.data[id.index()].name, id.0)
        }
        Op::Address(Base::Slot(id), offset) => format!("@slot{} + {offset}", id.0),
        Op::Address(Base::Function(id), offset) => {
            format!("@{} + {offset}", program.functions[id.index()].name)
        }
        Op::Get(variable) => format!("v{}", variable.0),
        Op::Set(variable, _) => format!("v{} := {operands}", variable.0),
        Op::Binary(operation, ..) => format!("{operation:?} {operands}"),
        Op::Compare(condition, ..) => format!("{condition:?} {operands}"),
        Op::Select(_) => format!("Select {operands}"),
        Op::Load(width, _) => format!("Load{width:?} {operands}"),
        Op::Store(width, ..) => format!("Store{width:?} {operands}"),
        Op::Clear(_, size) => format!("Clear {operands}, {size} bytes"),
        Op::Fill(_) => format!("Fill {operands}"),
        Op::Copy(.., size) => format!("Copy {operands}, {size} bytes"),
        Op::Call(id, _) => format!("Call {}({operands})", program.functions[id.index()].name),
        Op::CallAddress(values) => format!("CallAddress %{}({})", values[0].0, list(&values[1..])),
        Op::ImportAddress(id) => format!("@{}", program.imports[id.index()].name),
        Op::CheckIndex(_, length) => format!("CheckIndex {operands} below {length}"),
        Op::CallImport(id, _) => {
            format!("CallImport {}({operands})", program.imports[id.index()].name)
        }
    }
}
