//! Addresses as a user types them: `4000`, `+10`, `label-2`, or `FIRST..LAST`.

use tercet_source::excerpt;

use crate::Debugger;

/// Text that names no cell.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not an address or a label")]
pub struct NotAnAddress(String);

impl Debugger {
    /// Brings any number into the core.
    pub fn wrap(&self, address: i64) -> u32 {
        address.rem_euclid(self.battle().settings.core_size.into()) as u32
    }

    /// Reads a number, a label, or an offset from a label or from `here`. Of labels with one name,
    /// that of `warrior` counts.
    pub fn address(&self, text: &str, warrior: usize, here: u32) -> Result<u32, NotAnAddress> {
        let text = text.replace(' ', "");
        let (base, offset) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
        let base = match base {
            "" => Some(here.into()),
            _ => base.parse().ok().or_else(|| self.label(base, warrior)),
        };
        let offset = if offset.is_empty() { Some(0) } else { offset.parse::<i64>().ok() };
        match base.zip(offset).and_then(|(base, offset)| base.checked_add(offset)) {
            Some(address) => Ok(self.wrap(address)),
            None => Err(NotAnAddress(excerpt(&text))),
        }
    }

    /// Reads `FIRST..LAST`, which may go round the end of the core, or one [address](Self::address).
    pub fn cells(&self, text: &str, warrior: usize, here: u32) -> Result<Vec<u32>, NotAnAddress> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let first = i64::from(self.address(first, warrior, here)?);
        let last = i64::from(self.address(last, warrior, here)?);
        let span = i64::from(self.wrap(last - first));
        Ok((first..=first + span).map(|cell| self.wrap(cell)).collect())
    }

    /// Where a label was loaded.
    fn label(&self, name: &str, preferred: usize) -> Option<i64> {
        for warrior in std::iter::once(preferred).chain(0..self.programs().len()) {
            let labels = &self.programs()[warrior].labels;
            if let Some((_, offset)) = labels.iter().find(|(label, _)| label == name) {
                return Some(i64::from(self.timeline().position(warrior)) + offset);
            }
        }
        None
    }
}
