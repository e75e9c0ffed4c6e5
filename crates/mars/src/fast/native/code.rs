//! The generated handlers, in memory that is never writable and executable at once.

use memmap2::{Mmap, MmapMut};

use super::emit::{self, Routine, dispatch};
use super::layout::{Layout, Variant};
use crate::Instruction;

/// Handlers start on a cache line, which is also the unit that instructions are fetched in.
const ALIGNMENT: usize = 64;
/// The room for one variant's handlers: enough for every form, and touched only as it is used.
/// It is no power of two, so that the variants do not compete for the same cache sets.
const REGION: usize = Instruction::FORMS * 576 + 17 * ALIGNMENT;

/// Four regions, one for each [`Variant`], in which a form's handlers have the same offset.
pub(super) struct Code {
    memory: Mmap,
    contents: Contents,
    guard: u32,
    stop: u32,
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
    used: usize,
    /// By form. Zero is the empty cell's offset, and for any other form means that it is absent.
    offsets: Vec<u32>,
    /// By the line that its handlers start on.
    forms: Vec<Instruction>,
    /// By variant: the places where its handlers hand over the turn, in ascending order.
    exits: [Vec<(Handler, u32)>; 4],
}

impl Code {
    /// Has handlers for these instructions. Returns `None` if the system allows no executable memory.
    pub(super) fn new<'a>(
        layout: &Layout,
        code: impl Iterator<Item = &'a Instruction>,
    ) -> Option<Self> {
        let mut memory = MmapMut::map_anon(4 * REGION).ok()?;
        // Huge pages would make the few kilobytes that are used cost megabytes.
        #[cfg(target_os = "linux")]
        let _ = memory.advise(memmap2::Advice::NoHugePage);
        let mut contents = Contents {
            used: 0,
            offsets: vec![0; Instruction::FORMS],
            forms: Vec::new(),
            exits: Default::default(),
        };
        contents.add(&mut memory, layout, &Instruction::EMPTY);
        let guard = contents.append(&mut memory, |variant| emit::guard(layout, variant));
        let stop = contents.append(&mut memory, |variant| emit::stop(layout, variant));
        let entry = contents.append(&mut memory, |_| emit::entry(layout));
        code.for_each(|instruction| contents.add(&mut memory, layout, instruction));
        Some(Self { memory: memory.make_exec().ok()?, contents, guard, stop, entry })
    }

    /// Adds the handlers that these instructions lack.
    pub(super) fn with<'a>(
        mut self,
        layout: &Layout,
        code: impl Iterator<Item = &'a Instruction> + Clone,
    ) -> Option<Self> {
        if code.clone().all(|instruction| self.contents.has(instruction)) {
            return Some(self);
        }
        let mut memory = self.memory.make_mut().ok()?;
        code.for_each(|instruction| self.contents.add(&mut memory, layout, instruction));
        self.memory = memory.make_exec().ok()?;
        Some(self)
    }

    /// Makes each side's `busy` handlers test for the other side's `likely` ones, in that order.
    pub(super) fn tuned(mut self, busy: [&[Handler]; 2], likely: [&[Handler]; 2]) -> Option<Self> {
        let mut memory = self.memory.make_mut().ok()?;
        let start = memory.as_ptr() as usize;
        for (side, busy) in busy.into_iter().enumerate() {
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

    /// The offsets for the guard cells and the stop cell.
    pub(super) fn extra_handlers(&self) -> [u32; 3] {
        [self.guard, self.guard, self.stop]
    }

    pub(super) fn entry(&self) -> *const u8 {
        self.memory[self.entry as usize..].as_ptr()
    }

    /// The addresses of a side's regions for several processes, and for one.
    pub(super) fn regions(&self, side: usize) -> [usize; 2] {
        let start = self.memory.as_ptr() as usize;
        let region = |single| start + Variant { side, single }.index() * REGION;
        [region(false), region(true)]
    }
}

impl Contents {
    fn has(&self, instruction: &Instruction) -> bool {
        let form = instruction.form();
        self.offsets[form] != 0 || self.forms.first().is_some_and(|first| first.form() == form)
    }

    fn add(&mut self, memory: &mut [u8], layout: &Layout, instruction: &Instruction) {
        if !self.has(instruction) {
            let offset = self.used as u32;
            self.append(memory, |variant| emit::handler(layout, variant, instruction, offset));
            self.offsets[instruction.form()] = offset;
            self.forms.resize(self.used / ALIGNMENT, *instruction);
        }
    }

    /// Returns the routine's offset.
    fn append(&mut self, memory: &mut [u8], emit: impl Fn(Variant) -> Routine) -> u32 {
        let offset = self.used;
        for (variant, region) in Variant::all().into_iter().zip(memory.chunks_mut(REGION)) {
            let (Routine { code, exits }, handler) =
                (emit(variant), Handler::new(variant, offset as u32));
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
    use crate::Settings;

    #[test]
    fn every_form_fits_at_once() {
        let layout = Layout::new(&Settings::preset("94x").unwrap(), true).unwrap();
        let all: Vec<_> =
            (0..Instruction::FORMS).map(|form| Instruction::from_form(form, 0, 0)).collect();
        let code = Code::new(&layout, all.iter()).unwrap();
        assert!(all.iter().all(|each| code.form(code.offset(each)) == each));
    }
}
