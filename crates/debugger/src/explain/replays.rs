//! Checks the blame for a death, by playing the victim again without its opponent's moves.
//!
//! The last process can give a wrong impression in either direction:
//!
//! - It ran a bomb, but the cell was fatal anyway. Alone, the warrior dies on the same turn.
//! - It ran the warrior's own bomb, but only because an earlier hit on a boot pointer had put the code
//!   in that bomb's way. Beside an opponent that never moves, the warrior does not die like that.

use tercet_arena::{Error, Start, Workers};
use tercet_mars::{PSpace, Placement, Settings, Stepper, Warrior};

use super::blame::{Death, Fate};
use super::follow;
use crate::Ancestor;

/// How a warrior dies and in which cycle, unless it lives.
type End = Option<(Death, u32)>;

pub(super) struct Replays<'a> {
    settings: &'a Settings,
    warriors: [&'a Warrior; 2],
    workers: Workers<'a>,
    /// Each warrior's end with the core to itself, once that has been played.
    ends_alone: [Option<End>; 2],
}

impl<'a> Replays<'a> {
    pub fn new(settings: &'a Settings, warriors: [&'a Warrior; 2], workers: Workers<'a>) -> Self {
        Self { settings, warriors, workers, ends_alone: [None; 2] }
    }

    /// Corrects the cause of a warrior's death in the round that began at `start`.
    pub fn reconsider(&mut self, fate: &mut Fate, side: usize, start: &Start) -> Result<(), Error> {
        let Some((death, cycle)) = fate.death else { return Ok(()) };
        if let Some((own_death, own_cycle)) = self.end_alone(side, start)?
            && own_cycle == cycle
        {
            fate.death = Some((own_death, cycle));
        } else if death.looks_self_inflicted()
            && let Some(hit) = fate.first_hit.or(fate.last_met)
        {
            let undisturbed = self.end_beside_idle_opponent(side, start)?;
            if !undisturbed.is_some_and(|(other, _)| other.is_same_mistake(death)) {
                fate.death = Some((Death::Misled(hit), cycle));
            }
        }
        Ok(())
    }

    fn end_alone(&mut self, side: usize, start: &Start) -> Result<End, Error> {
        // Without P-space, a warrior that is alone does the same in every round.
        if let Some(end) = self.ends_alone[side]
            && !self.warriors[side].remembers()
        {
            return Ok(end);
        }
        let end = self.play(side, start, |_| {})?;
        self.ends_alone[side] = Some(end);
        Ok(end)
    }

    /// The opponent's code lies in the core, where a scanner can find it, but gets no turns.
    fn end_beside_idle_opponent(&self, side: usize, start: &Start) -> Result<End, Error> {
        let code = &self.warriors[1 - side].code;
        self.play(side, start, |stepper| {
            for (address, &instruction) in start.placement.cells(1 - side, code.len()).zip(code) {
                stepper.set_cell(address, instruction);
            }
        })
    }

    /// Plays one warrior from its place and its P-space at `start`, in a core that `prepare` has seen.
    fn play(
        &self,
        side: usize,
        start: &Start,
        prepare: impl FnOnce(&mut Stepper),
    ) -> Result<End, Error> {
        let settings = self.settings;
        let only = [self.warriors[side]];
        let placement = Placement::new(settings, 1, &[start.placement.position(side)], 0)?;
        let mut stepper = Stepper::new(settings, &only, &placement, PSpace::new(settings, &only))?;
        for index in 0..settings.pspace_size {
            stepper.set_pspace(0, index, start.pspace.get(side, index));
        }
        prepare(&mut stepper);
        let [fate, _] = follow(&mut stepper, &only, &placement, self.workers)?;
        Ok(fate.death.map(|(death, cycle)| (on_side(death, side), cycle)))
    }
}

/// The death of a warrior that was alone, and so number 0, as that of warrior `side`.
fn on_side(death: Death, side: usize) -> Death {
    let moved = |ancestor: Ancestor| Ancestor { warrior: side as u8, ..ancestor };
    match death {
        Death::SelfBombed(mut hit) => {
            hit.by = moved(hit.by);
            hit.target = hit.target.map(moved);
            Death::SelfBombed(hit)
        }
        Death::OwnInstruction(instruction) => Death::OwnInstruction(moved(instruction)),
        Death::RanOff(instruction) => Death::RanOff(instruction.map(moved)),
        Death::Bombed(_) | Death::Misled(_) => death,
    }
}
