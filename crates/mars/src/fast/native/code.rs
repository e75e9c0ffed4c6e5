//! The generated handlers, in memory that is never writable and executable at once.

use memmap2::{Mmap, MmapMut};

use super::emit::{self, Routine, dispatch};
use super::plan::{Plan, Variant};
use crate::Instruction;
use crate::fast::runner::IDLE;

/// Handlers start on a cache line, which is also the unit that instructions are fetched in.
const ALIGNMENT: usize = 64;
/// The room for one variant's handlers: enough for every form, and touched only as it is used.
/// It is no power of two, so that the variants do not compete for the same cache sets.
const REGION: usize = Instruction::FORMS * 640 + 17 * ALIGNMENT;

/// A region for each [`Variant`], in which a form's handlers have the same offset.
pub(super) struct Code {
    memory: Mmap,
    contents: Contents,
    guard: u32,
    entry: u32,
}

/// Where one variant of a handler is in the memory.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Handler(u32);

impl Handler {
    pub(super) fn new(variant: Variant, offset: u32) -> Self {
        Self((variant.index() * REGION) as u32 + offset)
    }
}

/// What is where in the regions.
struct Contents {
    /// Those that have handlers. A melee's are left out until one is played.
    variants: &'static [Variant],
    used: usize,
    /// By form. Zero is the empty cell's offset, and for any other form means that it is absent.
    offsets: Vec<u32>,
    /// By the line that its handlers start on.
    forms: Vec<Instruction>,
    /// By variant: the places where its handlers hand over the turn, in ascending order.
    exits: [Vec<(Handler, u32)>; Variant::ALL.len()],
}

impl Code {
    /// Has handlers for these instructions. Returns `None` if the system allows no executable memory.
    pub(super) fn new<'a>(
        plan: &Plan,
        plays_melees: bool,
        code: impl Iterator<Item = &'a Instruction>,
    ) -> Option<Self> {
        let variants: &[Variant] = match plays_melees {
            true => &Variant::ALL,
            false => &Variant::ALL[..Variant::Melee.index()],
        };
        let mut memory = MmapMut::map_anon(variants.len() * REGION).ok()?;
        // Huge pages would make the few kilobytes that are used cost megabytes.
        #[cfg(target_os = "linux")]
        let _ = memory.advise(memmap2::Advice::NoHugePage);
        let mut contents = Contents {
            variants,
            used: 0,
            offsets: vec![0; Instruction::FORMS],
            forms: Vec::new(),
            exits: Default::default(),
        };
        contents.add(&mut memory, plan, &Instruction::EMPTY);
        let guard = contents.append(&mut memory, |variant| emit::guard(plan, variant));
        let entry = contents.append(&mut memory, |variant| emit::entry(plan, variant));
        contents.add(&mut memory, plan, &IDLE);
        code.for_each(|instruction| contents.add(&mut memory, plan, instruction));
        Some(Self { memory: memory.make_exec().ok()?, contents, guard, entry })
    }

    /// Adds the handlers that these instructions lack.
    pub(super) fn with<'a>(
        mut self,
        plan: &Plan,
        code: impl Iterator<Item = &'a Instruction> + Clone,
    ) -> Option<Self> {
        if code.clone().all(|instruction| self.contents.has(instruction)) {
            return Some(self);
        }
        let mut memory = self.memory.make_mut().ok()?;
        code.for_each(|instruction| self.contents.add(&mut memory, plan, instruction));
        self.memory = memory.make_exec().ok()?;
        Some(self)
    }

    /// Makes each side's `busy` handlers test for the other side's `likely` ones, in that order.
    pub(super) fn tuned(
        mut self,
        busy: &[Vec<Handler>; 2],
        likely: &[Vec<Handler>; 2],
    ) -> Option<Self> {
        let mut memory = self.memory.make_mut().ok()?;
        let start = memory.as_ptr() as usize;
        for (side, busy) in busy.iter().enumerate() {
            let targets: Vec<_> = likely[1 - side].iter().map(|to| start + to.0 as usize).collect();
            for exit in busy.iter().flat_map(|&handler| self.contents.exits_of(handler)) {
                let chain = dispatch::chain(1 - side, start + exit, &targets);
                memory[exit..][..chain.len()].copy_from_slice(&chain);
            }
        }
        self.memory = memory.make_exec().ok()?;
        Some(self)
    }

    /// The offset of the handlers for an instruction that was added.
    pub(super) fn offset(&self, instruction: &Instruction) -> u32 {
        self.contents.offsets[instruction.form()]
    }

    /// An instruction that has this offset.
    pub(super) fn form(&self, offset: u32) -> &Instruction {
        &self.contents.forms[offset as usize / ALIGNMENT]
    }

    /// The offset for the guard cells.
    pub(super) fn guard(&self) -> u32 {
        self.guard
    }

    pub(super) fn plays_melees(&self) -> bool {
        self.contents.variants.len() == Variant::ALL.len()
    }

    pub(super) fn entry(&self, is_duel: bool) -> *const u8 {
        let variant = if is_duel { Variant::ALL[0] } else { Variant::Melee };
        self.memory[variant.index() * REGION + self.entry as usize..].as_ptr()
    }

    /// The address of a variant's region.
    pub(super) fn region(&self, variant: Variant) -> usize {
        self.memory.as_ptr().addr() + variant.index() * REGION
    }
}

impl Contents {
    fn has(&self, instruction: &Instruction) -> bool {
        let form = instruction.form();
        self.offsets[form] != 0 || self.forms.first().is_some_and(|first| first.form() == form)
    }

    fn add(&mut self, memory: &mut [u8], plan: &Plan, instruction: &Instruction) {
        if !self.has(instruction) {
            let offset = self.used as u32;
            self.append(memory, |variant| emit::handler(plan, variant, instruction, offset));
            self.offsets[instruction.form()] = offset;
            self.forms.resize(self.used / ALIGNMENT, *instruction);
        }
    }

    /// Returns the routine's offset.
    fn append(&mut self, memory: &mut [u8], emit: impl Fn(Variant) -> Routine) -> u32 {
        let offset = self.used;
        for (&variant, region) in self.variants.iter().zip(memory.chunks_mut(REGION)) {
            let Routine { code, exits } = emit(variant);
            let handler = Handler::new(variant, offset as u32);
            region[offset..][..code.len()].copy_from_slice(&code);
            self.used = self.used.max((offset + code.len()).next_multiple_of(ALIGNMENT));
            self.exits[variant.index()]
                .extend(exits.iter().map(|&exit| (handler, handler.0 + exit as u32)));
        }
        offset as u32
    }

    fn exits_of(&self, handler: Handler) -> impl Iterator<Item = usize> {
        let exits = &self.exits[handler.0 as usize / REGION];
        let from = &exits[exits.partition_point(|&(of, _)| of < handler)..];
        from.iter().take_while(move |&&(of, _)| of == handler).map(|&(_, exit)| exit as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Mode, Modifier, Opcode, Settings};

    #[test]
    fn every_form_fits_at_once() {
        let large = Settings::preset("94x").unwrap();
        let limited = Settings { read_limit: 27_720, write_limit: 13_860, ..large };
        let plan = Plan::new(&limited, true).unwrap();
        let mut all = Vec::new();
        for &opcode in Opcode::ALL {
            for &modifier in Modifier::ALL {
                for &a_mode in Mode::ALL {
                    let form =
                        |&b_mode| Instruction { opcode, modifier, a_mode, b_mode, a: 0, b: 0 };
                    all.extend(Mode::ALL.iter().map(form));
                }
            }
        }
        let code = Code::new(&plan, true, all.iter()).unwrap();
        assert!(all.iter().all(|each| code.form(code.offset(each)) == each));
    }
}
