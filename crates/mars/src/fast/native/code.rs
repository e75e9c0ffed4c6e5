//! The generated handlers, in memory that is never writable and executable at once.

use memmap2::{Mmap, MmapMut};

use super::emit;
use super::layout::{Layout, Variant};
use crate::Instruction;

/// Handlers start on a cache line, which is also the unit that instructions are fetched in.
const ALIGNMENT: usize = 64;
/// The room for one variant's handlers: enough for every form, and touched only as it is used.
/// It is no power of two, so that the variants do not compete for the same cache sets.
const REGION: usize = Instruction::FORMS * 448 + 17 * ALIGNMENT;
const ABSENT: u32 = u32::MAX;

/// Four regions, one for each [`Variant`], in which a form's handlers have the same offset.
pub(super) struct Code {
    memory: Mmap,
    used: usize,
    /// By form.
    offsets: Vec<u32>,
    /// Each added form after its offset, in ascending order.
    forms: Vec<(u32, usize)>,
    guard: u32,
    entry: u32,
}

impl Code {
    /// Returns `None` if the system allows no executable memory.
    pub(super) fn new(layout: &Layout) -> Option<Self> {
        let (mut memory, mut used) = (MmapMut::map_anon(4 * REGION).ok()?, 0);
        // Huge pages would make the few kilobytes that are used cost megabytes.
        #[cfg(target_os = "linux")]
        let _ = memory.advise(memmap2::Advice::NoHugePage);
        let mut offsets = vec![ABSENT; Instruction::FORMS];
        // The empty cell's handler comes first, at offset 0.
        let empty = Instruction::EMPTY;
        offsets[empty.form()] =
            append(&mut memory, &mut used, |variant| emit::handler(layout, variant, &empty));
        let guard = append(&mut memory, &mut used, |variant| emit::guard(layout, variant));
        let entry = append(&mut memory, &mut used, |_| emit::entry(layout));
        Some(Self {
            memory: memory.make_exec().ok()?,
            used,
            offsets,
            forms: vec![(0, empty.form())],
            guard,
            entry,
        })
    }

    /// Adds the handlers that these instructions lack.
    pub(super) fn with<'a>(
        mut self,
        layout: &Layout,
        code: impl Iterator<Item = &'a Instruction> + Clone,
    ) -> Option<Self> {
        if code.clone().all(|instruction| self.offsets[instruction.form()] != ABSENT) {
            return Some(self);
        }
        let mut memory = self.memory.make_mut().ok()?;
        for instruction in code {
            let offset = &mut self.offsets[instruction.form()];
            if *offset == ABSENT {
                *offset = append(&mut memory, &mut self.used, |variant| {
                    emit::handler(layout, variant, instruction)
                });
                self.forms.push((*offset, instruction.form()));
            }
        }
        self.memory = memory.make_exec().ok()?;
        Some(self)
    }

    /// The offset of the handlers for an instruction that was added.
    pub(super) fn offset(&self, instruction: &Instruction) -> u32 {
        self.offsets[instruction.form()]
    }

    /// The inverse of [`Code::offset`].
    pub(super) fn form(&self, offset: u32) -> usize {
        self.forms[self.forms.partition_point(|&(start, _)| start < offset)].1
    }

    pub(super) fn guard(&self) -> u32 {
        self.guard
    }

    pub(super) fn entry(&self) -> *const u8 {
        self.memory[self.entry as usize..].as_ptr()
    }

    pub(super) fn region(&self, variant: Variant) -> usize {
        self.memory[variant.index() * REGION..].as_ptr() as usize
    }
}

fn append(memory: &mut [u8], used: &mut usize, emit: impl Fn(Variant) -> Vec<u8>) -> u32 {
    let offset = *used;
    for (variant, region) in Variant::all().into_iter().zip(memory.chunks_mut(REGION)) {
        let code = emit(variant);
        region[offset..][..code.len()].copy_from_slice(&code);
        *used = (*used).max((offset + code.len()).next_multiple_of(ALIGNMENT));
    }
    offset as u32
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
        let code = Code::new(&layout).unwrap().with(&layout, all.iter()).unwrap();
        assert!(all.iter().all(|each| code.form(code.offset(each)) == each.form()));
    }
}
