//! `wsprintf`, and `MessageBox` as text.

use tercet_runtime::streams::Stream;

use super::error::{INVALID_MSGBOX_STYLE, Result};
use super::format::{Field, Format, Size, Text, Values, digits};
use super::memory::View;
use super::{Call, Routine, routine};

pub(super) const ROUTINES: &[&[Routine]] = &[&[
    routine("wsprintfA", wsprintf::<1, false>),
    routine("wsprintfW", wsprintf::<2, false>),
    routine("wvsprintfA", wsprintf::<1, true>),
    routine("wvsprintfW", wsprintf::<2, true>),
    routine("MessageBoxA", message_box::<1>),
    routine("MessageBoxW", message_box::<2>),
    routine("MessageBoxExA", message_box::<1>),
    routine("MessageBoxExW", message_box::<2>),
]];

/// The buffer of `wsprintf`, with its closing zero.
const BUFFER_UNITS: u32 = 1024;

/// There is no `+`, space or `*` here.
fn field<const N: usize>(format: &mut Format<N>) -> Field {
    let mut field = Field::default();
    loop {
        match format.peek() {
            b'-' => field.left = true,
            b'#' => field.alternate = true,
            b'0' => field.zeros = true,
            _ => break,
        }
        format.take();
    }
    field.width = format.number();
    if format.eat(b".") {
        field.precision = Some(format.number()).filter(|&precision| precision != 0);
    }
    let sizes = [
        ("I64", Size::Quad),
        ("I32", Size::Plain),
        ("I", Size::Plain),
        ("h", Size::Short),
        ("l", Size::Long),
        ("w", Size::Long),
    ];
    let size = sizes.into_iter().find(|(prefix, _)| format.eat(prefix.as_bytes()));
    Field { size: size.map_or(Size::Plain, |(_, size)| size), ..field }
}

fn integer<const N: usize>(
    out: &mut Text<N>,
    mut field: Field,
    letter: u8,
    values: &mut Values,
    view: View,
) -> Result<()> {
    if letter == b'p' {
        field = Field { precision: Some(8), size: Size::Plain, ..field };
    }
    let (negative, magnitude) = field.integer(values, view, matches!(letter, b'd' | b'i'))?;
    let hexadecimal = matches!(letter, b'x' | b'X' | b'p');
    let mut buffer = [0; 64];
    let digits = digits(magnitude, if hexadecimal { 16 } else { 10 }, &mut buffer);
    if letter != b'x' {
        digits.make_ascii_uppercase();
    }
    let prefix: &[u8] = match letter {
        _ if negative => b"-",
        b'x' if field.alternate => b"0x",
        b'X' | b'p' if field.alternate => b"0X",
        _ => b"",
    };
    if hexadecimal {
        // The prefix does not count towards the width.
        field.width = field.width.saturating_add(prefix.len() as u32);
    }
    let length = digits.len().max(field.precision.unwrap_or(1) as usize);
    field.pad(out, prefix, length, |out| {
        out.repeat(b'0', length - digits.len());
        out.push_ascii(digits);
    });
    Ok(())
}

fn wsprintf<const N: usize, const LIST: bool>(call: &mut Call) -> Result {
    let [buffer, format] = call.arguments()?;
    let mut values = Values::after::<LIST>(call, 2)?;
    let view = call.memory.view();
    let mut format = Format::<N>(view.string::<N>(format)?);
    let mut out = Text::<N>::new(Vec::new(), BUFFER_UNITS - 1);
    while format.copy_text(&mut out) {
        let field = field(&mut format);
        let spaced = Field { zeros: false, ..field };
        let letter = format.peek();
        let unit = format.take();
        match letter {
            b'd' | b'i' | b'u' | b'x' | b'X' | b'p' => {
                integer(&mut out, field, letter, &mut values, view)?;
            }
            b's' | b'S' => spaced.string(&mut out, view, letter, values.dword(view)?)?,
            b'c' | b'C' => spaced.character(&mut out, letter, values.dword(view)?),
            _ => out.push(unit),
        }
    }
    call.memory.write_string::<N>(buffer, &out.bytes)?;
    Ok(out.length.min(BUFFER_UNITS.into()) as u32)
}

/// The names of `IDOK` and the other answers.
const ANSWERS: [&str; 12] =
    ["", "OK", "Cancel", "Abort", "Retry", "Ignore", "Yes", "No", "", "", "Try Again", "Continue"];
/// The buttons of `MB_OK` and the other styles.
const BUTTONS: [&[u32]; 7] =
    [&[1], &[1, 2], &[3, 4, 5], &[6, 7, 2], &[6, 7], &[4, 2], &[2, 10, 11]];

/// Prints the box, and presses its default button.
fn message_box<const N: usize>(call: &mut Call) -> Result {
    let [_window, message, caption, style] = call.arguments()?;
    let buttons = *BUTTONS.get(style as usize & 0xF).ok_or(INVALID_MSGBOX_STYLE)?;
    let answer = *buttons.get((style as usize >> 8) & 0xF).unwrap_or(&buttons[0]);
    let view = call.memory.view();
    let caption = if caption == 0 { "Error".to_owned() } else { view.text::<N>(caption)? };
    let message = if message == 0 { String::new() } else { view.text::<N>(message)? };
    let mut text = if caption.is_empty() { message } else { format!("[{caption}] {message}") };
    if buttons.len() > 1 {
        let names: Vec<_> = buttons.iter().map(|&button| ANSWERS[button as usize]).collect();
        text += &format!("\n({}: {})", names.join(" / "), ANSWERS[answer as usize]);
    }
    call.process.print(Stream::Out, (text.replace("\r\n", "\n") + "\n").as_bytes())?;
    Ok(answer)
}
