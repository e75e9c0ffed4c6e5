//! What compiled code asks of the host for its own sake: traces, checks, and calls of an address.

use std::fmt::Write;

use tercet_frame::ir::{Service, Width};
use tercet_frame::trace::{Notation, Shape};
use tercet_frame::wasm::Callee;
use tercet_runtime::streams::Stream;
use tercet_source::{excerpt, printable};

use crate::error::{Error, Result, Stop};
use crate::memory::View;
use crate::{Call, Routine, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine(Service::TRACE, trace),
    routine(Service::BAD_INDEX, bad_index),
    routine(Service::CALL_ADDRESS, call_address),
];

/// More than a trace shows of a text.
const MOST_UNITS: u32 = 256;

fn bad_index(call: &mut Call) -> Result {
    let [index, length] = call.arguments()?;
    let last = i64::from(length) - 1;
    let message = format!("index {} is out of range (0 to {last})", index as i32);
    Err(Stop::Fault("out-of-range", message).into())
}

/// The compiled code has called any frame that fits, so this is an import's address or a mistake.
fn call_address(call: &mut Call) -> Result {
    let [address] = call.arguments()?;
    call.arguments += 4;
    call.count -= 1;
    let image = &call.process.image;
    match Callee::at(address) {
        Some(Callee::Frame(index)) if let Some(frame) = image.callbacks.get(index) => {
            Err(wrong_count(&frame.name, frame.parameters, call.count))
        }
        Some(Callee::Import(index))
            if let Some(&linked) = image.imports.get(index)
                && !ROUTINES.iter().any(|service| service.name == linked.routine.name) =>
        {
            match linked.parameters {
                Some(wanted) if wanted != call.count => {
                    Err(wrong_count(linked.routine.name, wanted, call.count))
                }
                _ => Ok(call.run(linked.routine)?),
            }
        }
        _ if address == 0 => Err(bad_call("this calls a null pointer".to_owned())),
        _ => {
            Err(bad_call(format!("this calls ${address:08X}, which is the address of no function")))
        }
    }
}

fn wrong_count(name: &str, wanted: u32, given: u32) -> Error {
    let plural = if wanted == 1 { "" } else { "s" };
    bad_call(format!(
        "this calls `{}`, which takes {wanted} argument{plural}, with {given}",
        excerpt(name)
    ))
}

fn bad_call(message: String) -> Error {
    Stop::Fault("bad-call", message).into()
}

fn trace(call: &mut Call) -> Result {
    let [number, value] = call.arguments()?;
    let statement = &call.process.image.traced[number as usize];
    let mut line = printable(&statement.text).into_owned();
    if let Some(shape) = &statement.value {
        show(&mut line, shape, value, call.memory.view())?;
    }
    line.push('\n');
    call.process.print(Stream::Err, line.as_bytes())?;
    Ok(0)
}

fn show(line: &mut String, shape: &Shape, value: u32, view: View) -> Result<()> {
    match *shape {
        Shape::Scalar(notation, _) => *line += &number(notation, value),
        Shape::Text { unit, room } => {
            let most = room.min(MOST_UNITS);
            let content = match unit {
                Width::Byte => text::decode::<1>(view.string_within::<1>(value, most)?),
                _ => text::decode::<2>(view.string_within::<2>(value, most)?),
            };
            _ = write!(line, "\"{}\"", excerpt(&content));
        }
        Shape::Parts { ref parts, is_cut } => {
            let mut shown = Vec::new();
            for part in parts {
                let mut text =
                    part.name.as_ref().map_or_else(String::new, |name| format!("{name} = "));
                let address = value.wrapping_add(part.offset);
                let value = match part.shape {
                    Shape::Scalar(_, Width::Byte) => view.unit::<1>(address, 0)?.into(),
                    Shape::Scalar(_, Width::Word) => view.unit::<2>(address, 0)?.into(),
                    Shape::Scalar(_, Width::Dword) => view.dword(address)?,
                    _ => address,
                };
                show(&mut text, &part.shape, value, view)?;
                shown.push(text);
            }
            if is_cut {
                shown.push("...".to_owned());
            }
            _ = write!(line, "{{{}}}", shown.join(", "));
        }
    }
    Ok(())
}

fn number(notation: Notation, value: u32) -> String {
    match notation {
        Notation::Signed => (value as i32).to_string(),
        Notation::Pointer => format!("${value:08X}"),
        Notation::Character if (0x20..0x7F).contains(&value) => {
            format!("'{}'", value as u8 as char)
        }
        Notation::Unsigned | Notation::Character => value.to_string(),
        Notation::Condition => (value != 0).to_string(),
    }
}
