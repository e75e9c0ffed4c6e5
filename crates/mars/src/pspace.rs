//! The memory that warriors keep from round to round.

use crate::{Outcome, Settings, Warrior};

/// The P-spaces of all the warriors in a battle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PSpace {
    size: u32,
    core_size: u32,
    /// Cell 0 of each warrior, which is never shared.
    results: Vec<u32>,
    bank_of: Vec<usize>,
    /// The cells of all the banks, one bank after another.
    cells: Vec<u32>,
}

impl PSpace {
    /// P-space as it is before the first round.
    pub fn new(settings: &Settings, warriors: &[&Warrior]) -> Self {
        let mut pspace = Self {
            size: settings.pspace_size,
            core_size: settings.core_size,
            results: Vec::new(),
            bank_of: Vec::new(),
            cells: Vec::new(),
        };
        pspace.reset(warriors);
        pspace
    }

    /// Makes it new for these warriors, in the memory that it has.
    pub(crate) fn reset(&mut self, warriors: &[&Warrior]) {
        self.bank_of.clear();
        let mut banks = 0;
        for (index, warrior) in warriors.iter().enumerate() {
            // As in pMARS, a warrior without a PIN joins an earlier one whose PIN is 0.
            let pin = Some(warrior.pin.unwrap_or(0));
            match warriors[..index].iter().position(|earlier| earlier.pin == pin) {
                Some(earlier) => self.bank_of.push(self.bank_of[earlier]),
                None => {
                    self.bank_of.push(banks);
                    banks += 1;
                }
            }
        }
        self.results.clear();
        self.results.resize(warriors.len(), self.core_size - 1);
        self.cells.clear();
        self.cells.resize(banks * self.size as usize, 0);
    }

    /// Where a warrior's bank starts among the cells.
    fn start(&self, warrior: usize) -> usize {
        self.bank_of[warrior] * self.size as usize
    }

    /// Whether it was made for this many warriors, under settings like these.
    pub(crate) fn suits(&self, settings: &Settings, warriors: usize) -> bool {
        self.size == settings.pspace_size
            && self.core_size == settings.core_size
            && self.results.len() == warriors
    }

    /// Which of the distinct P-spaces a warrior uses, counted from 0.
    pub fn bank(&self, warrior: usize) -> usize {
        self.bank_of[warrior]
    }

    /// One of a warrior's cells. The index wraps.
    pub fn get(&self, warrior: usize, index: u32) -> u32 {
        match index % self.size {
            0 => self.results[warrior],
            index => self.cells[self.start(warrior) + index as usize],
        }
    }

    /// Both engines rely on `value` being inside the core, so this is not public.
    pub(crate) fn set(&mut self, warrior: usize, index: u32, value: u32) {
        match index % self.size {
            0 => self.results[warrior] = value,
            index => {
                let start = self.start(warrior);
                self.cells[start + index as usize] = value;
            }
        }
    }

    /// Puts the result of a round in each warrior's cell 0.
    pub(crate) fn record(&mut self, outcome: &Outcome) {
        for (warrior, result) in self.results.iter_mut().enumerate() {
            *result =
                u32::from(outcome.survived(warrior)) * outcome.survivors() as u32 % self.core_size;
        }
    }

    /// Where a warrior's cell 0 and its bank are, for generated code.
    #[cfg(target_arch = "x86_64")]
    pub(crate) fn addresses(&mut self, warrior: usize) -> [usize; 2] {
        assert!(warrior < self.results.len());
        // `Vec::as_mut_ptr` makes no reference, so the pointers of two calls stay valid together.
        let result = self.results.as_mut_ptr().wrapping_add(warrior);
        let bank = self.cells.as_mut_ptr().wrapping_add(self.start(warrior));
        [result.expose_provenance(), bank.expose_provenance()]
    }
}
