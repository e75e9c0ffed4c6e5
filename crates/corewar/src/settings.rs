//! Rules that are known to be playable.

use tercet_mars::{Dialect, Overrides};

use crate::Error;
use crate::operations::{Context, Rules};

/// The rules of a battle. Every value of this type is valid. The default is pMARS's.
///
/// ```
/// use tercet_corewar::Settings;
///
/// let settings = Settings::builder().preset("nano").length(8).build()?;
/// assert_eq!((settings.core_size(), settings.distance()), (80, 8));
/// assert!(Settings::builder().core_size(0).build().is_err());
/// # Ok::<(), tercet_corewar::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Settings {
    pub(crate) values: tercet_mars::Settings,
    /// The preset's own score formula, if it has one.
    pub(crate) formula: Option<&'static str>,
}

impl Settings {
    /// The rules of a well-known hill, such as `94nop`, `88`, `tiny` or `nano`. They include its
    /// score formula: on `94m`, only a sole survivor gets a point.
    pub fn preset(key: &str) -> Result<Self, Error> {
        Self::builder().preset(key).build()
    }

    /// Rules of your own.
    pub fn builder() -> SettingsBuilder {
        SettingsBuilder(Overrides::default())
    }

    /// The number of cells.
    pub fn core_size(&self) -> u32 {
        self.values.core_size
    }

    /// The turns of each warrior before a tie.
    pub fn cycles(&self) -> u32 {
        self.values.cycles
    }

    /// The most processes of each warrior.
    pub fn processes(&self) -> u32 {
        self.values.processes
    }

    /// The most instructions in a warrior.
    pub fn length(&self) -> u32 {
        self.values.length
    }

    /// The least distance between the first cells of two warriors.
    pub fn distance(&self) -> u32 {
        self.values.distance
    }

    /// The cells of P-space of each warrior.
    pub fn pspace_size(&self) -> u32 {
        self.values.pspace_size
    }

    /// The width of the window that reads and jumps reach.
    pub fn read_limit(&self) -> u32 {
        self.values.read_limit
    }

    /// The width of the window that writes reach.
    pub fn write_limit(&self) -> u32 {
        self.values.write_limit
    }

    /// Whether only ICWS'88 instructions assemble.
    pub fn icws88(&self) -> bool {
        self.values.icws88
    }

    /// The version of pMARS that is followed.
    pub fn dialect(&self) -> Dialect {
        self.values.dialect
    }
}

/// Changes to a preset, in any order.
///
/// Unless they are given, the P-space size and the two limits follow the core size, and the
/// distance follows the length.
#[derive(Clone, Debug)]
#[must_use]
pub struct SettingsBuilder(Overrides);

impl SettingsBuilder {
    /// Checks the rules. Whether the core has room for all its warriors is left to the battle.
    pub fn build(&self) -> Result<Settings, Error> {
        let rules = Rules::resolve(&self.0, [], Context::default()).map_err(Error::of_operation)?;
        Ok(Settings { values: rules.settings, formula: rules.formula })
    }

    /// The hill to start from, in place of pMARS's defaults.
    pub fn preset(mut self, key: &str) -> Self {
        self.0.preset = Some(key.to_owned());
        self
    }

    /// The number of cells.
    pub fn core_size(mut self, core_size: u32) -> Self {
        self.0.core_size = Some(core_size);
        self
    }

    /// The turns of each warrior before a tie.
    pub fn cycles(mut self, cycles: u32) -> Self {
        self.0.cycles = Some(cycles);
        self
    }

    /// The most processes of each warrior.
    pub fn processes(mut self, processes: u32) -> Self {
        self.0.processes = Some(processes);
        self
    }

    /// The most instructions in a warrior.
    pub fn length(mut self, length: u32) -> Self {
        self.0.length = Some(length);
        self
    }

    /// The least distance between the first cells of two warriors.
    pub fn distance(mut self, distance: u32) -> Self {
        self.0.distance = Some(distance);
        self
    }

    /// The cells of P-space of each warrior.
    pub fn pspace_size(mut self, pspace_size: u32) -> Self {
        self.0.pspace_size = Some(pspace_size);
        self
    }

    /// The width of the window that reads and jumps reach.
    pub fn read_limit(mut self, read_limit: u32) -> Self {
        self.0.read_limit = Some(read_limit);
        self
    }

    /// The width of the window that writes reach.
    pub fn write_limit(mut self, write_limit: u32) -> Self {
        self.0.write_limit = Some(write_limit);
        self
    }

    /// Whether only ICWS'88 instructions assemble.
    pub fn icws88(mut self, icws88: bool) -> Self {
        self.0.icws88 = Some(icws88);
        self
    }

    /// The version of pMARS that is followed.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.0.dialect = Some(dialect);
        self
    }
}
