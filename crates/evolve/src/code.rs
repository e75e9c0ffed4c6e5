//! The space of all warriors that a hill admits.
//!
//! A genome is the start, and then six numbers for each instruction: the indexes of its opcode and
//! modifier, and the mode's index and the number of each operand.

use rand::Rng;
use tercet_mars::{Instruction, Mode, Modifier, Opcode, Settings, Warrior};

use crate::mutate::Editor;
use crate::phrases::{self, Opening};
use crate::{Error, Genome, Random, Space};

/// What the random code of each lineage in turn begins with. The last has no phrases at all.
const OPENINGS: [Option<Opening>; 4] =
    [Some(Opening::Scan), Some(Opening::Fork), Some(Opening::Any), None];

/// Any code that the settings admit.
pub struct Code {
    settings: Settings,
    pub(crate) founders: Vec<Genome>,
}

impl Code {
    /// Lineages start from the `founders` in turn, or from random code if there are none.
    pub fn new(settings: Settings, founders: &[Warrior]) -> Result<Self, Error> {
        for founder in founders {
            settings.admit(&[founder])?;
            if founder.start as usize >= founder.code.len() {
                return Err(Error::UselessStart);
            }
        }
        Ok(Self { settings, founders: founders.iter().map(encode).collect() })
    }
}

pub(crate) fn encode(warrior: &Warrior) -> Genome {
    let mut genome = vec![warrior.start.into()];
    for &Instruction { opcode, modifier, a_mode, a, b_mode, b } in &warrior.code {
        genome.extend([
            opcode as i64,
            modifier as i64,
            a_mode as i64,
            a.into(),
            b_mode as i64,
            b.into(),
        ]);
    }
    genome
}

pub(crate) fn decode(genome: &[i64]) -> Option<Warrior> {
    fn nth<T: Copy>(all: &[T], index: i64) -> Option<T> {
        all.get(usize::try_from(index).ok()?).copied()
    }
    let (&start, rows) = genome.split_first()?;
    let mut code = Vec::new();
    for &[opcode, modifier, a_mode, a, b_mode, b] in rows.as_chunks().0 {
        code.push(Instruction {
            opcode: nth(Opcode::ALL, opcode)?,
            modifier: nth(Modifier::ALL, modifier)?,
            a_mode: nth(Mode::ALL, a_mode)?,
            b_mode: nth(Mode::ALL, b_mode)?,
            a: a.try_into().ok()?,
            b: b.try_into().ok()?,
        });
    }
    Some(Warrior { start: start.try_into().ok()?, ..Warrior::new(code) })
}

impl Space for Code {
    fn identity(&self) -> String {
        format!("code {} {} {:?}", self.settings.length, self.settings.icws88, self.founders)
    }

    fn founder(&self, lineage: u64) -> Option<Genome> {
        let index = lineage.checked_rem(self.founders.len() as u64)?;
        Some(self.founders[index as usize].clone())
    }

    fn random(&self, lineage: u64, random: &mut Random) -> Genome {
        let has_room = self.settings.length >= phrases::LEAST_LENGTH;
        let opening = OPENINGS[(lineage % OPENINGS.len() as u64) as usize].filter(|_| has_room);
        let mut editor =
            Editor { settings: &self.settings, random, warrior: Warrior::new(Vec::new()) };
        match opening {
            Some(opening) => phrases::write(&mut editor, opening),
            None => editor.write_lines(),
        }
        encode(&editor.finish())
    }

    fn child(&self, parent: &Genome, donor: &Genome, random: &mut Random) -> Genome {
        let (Some(warrior), Some(donor)) = (decode(parent), decode(donor)) else {
            return parent.clone();
        };
        let mut editor = Editor { settings: &self.settings, random, warrior };
        editor.mutate(&donor);
        while editor.random.random_bool(0.4) {
            editor.mutate(&donor);
        }
        encode(&editor.finish())
    }

    fn warrior(&self, genome: &Genome) -> Option<Warrior> {
        let warrior = decode(genome)?;
        let starts_inside = (warrior.start as usize) < warrior.code.len();
        (starts_inside && self.settings.admit(&[&warrior]).is_ok()).then_some(warrior)
    }
}
