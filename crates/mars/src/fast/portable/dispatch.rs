//! Finds the code for a cell, by a search among the common forms.
//!
//! Processors predict a few comparisons better than one jump through a table. The ranks are tried
//! in bands that double in size, and a band is searched by halves, so the commoner a form is, the
//! sooner it is found. The form with rank 10 takes five:
//!
//! ```text
//! below 8? no    below 16? yes    below 12? yes    below 10? no    below 11? yes
//! ```
//!
//! There stands a copy of [`Step::execute`] in which the form is a constant, and of which the
//! compiler keeps only what that form does. Any other form goes to a copy that reads its flags.

use std::hint::{black_box, cold_path};

use super::Rules;
use super::code::{Code, Flag};
use super::common::{COMMON, IN_USE};
use super::kinds::Kind;
use super::operands::{ANY, Step};
use super::step::{Effect, Fetched, Side};
use super::storage::{Core, Marker};
use crate::PSpace;

impl<K: Kind> Step<'_, K, ANY> {
    /// Executes a side's process, which is at `head` of its queue. Returns the address to queue
    /// for it, or `None` if the player has died. See [`Step::execute`] for `coming`.
    #[inline(always)]
    pub(super) fn dispatch(
        mut self,
        side: &mut Side<K>,
        head: usize,
        coming: &mut Fetched,
        pspace: &mut PSpace,
    ) -> Option<usize> {
        let rank = self.code.rank();

        // A search from `$first` on. The list has the sizes of the ever smaller halves.
        macro_rules! search {
            ($first:expr, []) => {
                self.execute_known::<{ Code::new(&COMMON[$first]).0 }>(side, head, coming)
            };
            ($first:expr, [$half:literal $($smaller:literal)*]) => {
                if rank < $first + $half {
                    search!($first, [$($smaller)*])
                } else {
                    search!($first + $half, [$($smaller)*])
                }
            };
        }

        if const { K::HAS_COMMON_FORMS } {
            if rank < 8 {
                return search!(0, [4 2 1]);
            } else if rank < 16 {
                return search!(8, [4 2 1]);
            } else if rank < 32 {
                return search!(16, [8 4 2 1]);
            } else if rank < 64 {
                return search!(32, [16 8 4 2 1]);
            } else if const { IN_USE > 64 } && rank < 128 {
                return search!(64, [32 16 8 4 2 1]);
            } else if const { IN_USE > 128 } && rank < 256 {
                return search!(128, [64 32 16 8 4 2 1]);
            }
        } else if !self.code.has(Flag::Rare) {
            return self.execute(side, head, coming);
        }
        cold_path();
        let Self { rules, marker, pc, .. } = self;
        let effect = execute_apart::<K>(rules, self.core, marker, pc, side.player.warrior, pspace);
        coming.code = self.code_at(coming.pc);
        self.settle(effect, side, head)
    }

    /// Inlining all of these is most of the crate's time to compile, so builds for testing do not.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn execute_known<const CODE: u32>(
        &mut self,
        side: &mut Side<K>,
        head: usize,
        coming: &mut Fetched,
    ) -> Option<usize> {
        let Self { rules, size, marker, pc, .. } = *self;
        let mut step =
            Step::<K, CODE> { rules, size, core: self.core, marker, pc, code: Code(CODE) };
        let successor = step.execute(side, head, coming)?;
        // This keeps the compiler from sharing the ends of the copies, which it would join with
        // chains of jumps. It is no instruction itself.
        black_box(());
        Some(successor)
    }
}

/// Executes what the loop has no code for. It takes no [`Step`], so that the loop's own can stay in
/// registers.
#[inline(never)]
fn execute_apart<'a, K: Kind>(
    rules: &'a Rules<K::Number>,
    core: &'a mut Core<K>,
    marker: Marker<'a, K>,
    pc: usize,
    warrior: usize,
    pspace: &mut PSpace,
) -> Effect {
    let size = rules.size;
    let mut step = Step::<K, ANY> { rules, size, core, marker, pc, code: Code(ANY) };
    step.code = step.code_at(pc);
    if const { K::HAS_COMMON_FORMS } && !step.code.has(Flag::Rare) {
        // The caller fetches the coming process again.
        let mut nobody = Fetched { pc: usize::MAX, code: step.code };
        return step.operate(&mut nobody, |_, effect| effect);
    }
    step.execute_rare(warrior, pspace)
}
