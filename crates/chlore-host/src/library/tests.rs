use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use tercet_chlore::Fault;
use tercet_chlore::Limits;
use tercet_chlore::layout::{HEAP_BIT, Layout, NULL, PADDING_BYTES};
use tercet_chlore::library::{NATIVES, Native, format_arity, native};
use tercet_runtime::Guest;

use super::*;

struct Bytes(Vec<u8>);

impl Guest for Bytes {
    fn memory(&mut self) -> &mut [u8] {
        &mut self.0
    }

    fn grow_to(&mut self, bytes: usize) -> bool {
        self.0.resize(bytes.max(self.0.len()), 0);
        true
    }
}

/// Runs a routine on these cells, with no input and nowhere for output, and gives the cells that it leaves.
/// The heap is zeros, so the only path or name that it can come by is `code`.
fn run(native: &Native, code: &[u8], cells: &[i64]) -> Result<Vec<i64>, Stop> {
    let layout =
        Layout::new(code.len() as u32 + 1, Limits { stack_cells: 16, heap_bytes: 1 << 16 }, true);
    let mut bytes = Bytes(vec![0; (layout.heap + 256 + PADDING_BYTES) as usize]);
    bytes.0[..code.len()].copy_from_slice(code);
    let mut machine = Machine { guest: &mut bytes, layout: &layout, top: layout.stack };
    cells.iter().try_for_each(|&cell| machine.answer(cell))?;
    let mut library = Library {
        input: Input::new(Standard::MISSING),
        output: Output::new(Standard::MISSING, Standard::MISSING),
        ..Library::new(vec![b"one".into()], Permissions::default(), false)
    };
    library.run(native.routine, &mut machine)?;
    let (top, memory) = (machine.top, machine.memory());
    assert!(
        (1..8).all(|register| memory.cell(layout.registers + 8 * register) == 0),
        "{}",
        native.name
    );
    Ok((layout.stack..top).step_by(8).map(|address| memory.cell(address)).collect())
}

#[test]
fn every_declared_effect_holds_whatever_the_arguments() {
    const BELOW: i64 = 0x5eed;
    let values = [
        0,
        1,
        2,
        -1,
        300,
        1 << 32,
        i64::MIN,
        i64::MAX,
        NULL,
        HEAP_BIT,
        HEAP_BIT + 255,
        HEAP_BIT + 256,
    ];
    let mut random = SmallRng::seed_from_u64(1);
    for native in NATIVES {
        let Some((pops, pushes)) = native.effect else { continue };
        let mut returned = 0;
        for _ in 0..300 {
            let values = if random.random() { &values[..] } else { &[0, 1, HEAP_BIT] };
            let mut cells = vec![BELOW];
            cells.extend((0..pops).map(|_| values.choose(&mut random).unwrap()));
            match run(native, b"", &cells) {
                Ok(left) => {
                    assert_eq!(
                        (left[0], left.len()),
                        (BELOW, 1 + usize::from(pushes)),
                        "{} {cells:?}",
                        native.name
                    );
                    returned += 1;
                }
                Err(fault) => {
                    assert!(
                        matches!(fault, Stop::Fault(Fault::WildLoad | Fault::WildStore)),
                        "{}",
                        native.name
                    )
                }
            }
        }
        // A table of zeros has no pointers to write through.
        assert!(returned > 0 || native.name == "filllctable", "{}", native.name);
        if pops > 0 {
            assert_eq!(
                run(native, b"", &vec![0; usize::from(pops) - 1]),
                Err(Fault::StackUnderflow.into())
            );
        }
    }
}

#[test]
fn format_arity_is_what_putfmt_pops() {
    let formats = [
        ("", 0),
        ("%", 0),
        ("%%l", 0),
        ("%l%", 1),
        ("%uc%xs%oi %h%t%p", 6),
        ("%c%d%l", 1),
        ("%xl%l", 0),
        ("%s%u", 1),
    ];
    for (format, arity) in formats {
        assert_eq!(format_arity(format.as_bytes()), arity, "{format}");
        for name in ["print_fmt", "print_fmt_err"] {
            let left = run(native(name.as_bytes()).unwrap(), format.as_bytes(), &[0; 9]).unwrap();
            assert_eq!(left.len(), 8 - arity, "{format}");
        }
    }
}
