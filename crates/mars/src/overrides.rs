//! The settings as a user gives them: a preset, and changes to it.

use serde::{Deserialize, Serialize};

use crate::{Dialect, Preset, Settings, SettingsError};

/// What every front end reads from its user. The fields are those of [`Settings`].
///
/// ```
/// use tercet_mars::Overrides;
///
/// let given = Overrides { preset: Some("nano".into()), length: Some(8), ..Overrides::default() };
/// let settings = given.resolve()?;
/// assert_eq!((settings.core_size, settings.distance), (80, 8));
/// # Ok::<(), tercet_mars::SettingsError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Overrides {
    /// The key of the [`Preset`] to start from. Without one, the start is pMARS's defaults.
    pub preset: Option<String>,
    pub core_size: Option<u32>,
    pub cycles: Option<u32>,
    pub processes: Option<u32>,
    pub length: Option<u32>,
    pub distance: Option<u32>,
    pub pspace_size: Option<u32>,
    pub read_limit: Option<u32>,
    pub write_limit: Option<u32>,
    pub icws88: Option<bool>,
    pub dialect: Option<Dialect>,
    pub allows_pspace: Option<bool>,
    pub play_on: Option<bool>,
}

impl Overrides {
    /// The preset, changed. The result is yet to be [validated](Settings::validate).
    pub fn resolve(&self) -> Result<Settings, SettingsError> {
        Ok(self.apply(self.hill()?.map_or(Settings::DEFAULT, |hill| hill.settings)))
    }

    /// The preset, if one is named.
    pub fn hill(&self) -> Result<Option<&'static Preset>, SettingsError> {
        self.preset.as_deref().map(Preset::chosen).transpose()
    }

    /// Other settings, changed.
    ///
    /// As in pMARS, the P-space size and the limits follow the core size, and the distance follows
    /// the length. Where a preset has a value of its own for one of them, that stays.
    pub fn apply(&self, preset: Settings) -> Settings {
        let core_size = self.core_size.unwrap_or(preset.core_size);
        let length = self.length.unwrap_or(preset.length);

        let usual_before = preset.with_core_size(preset.core_size);
        let usual_after = preset.with_core_size(core_size);
        let following = |field: fn(&Settings) -> u32| {
            let is_usual = field(&preset) == field(&usual_before);
            if is_usual { field(&usual_after) } else { field(&preset) }
        };
        let distance =
            if preset.distance == preset.length { length } else { preset.distance.max(length) };

        Settings {
            core_size,
            cycles: self.cycles.unwrap_or(preset.cycles),
            processes: self.processes.unwrap_or(preset.processes),
            length,
            distance: self.distance.unwrap_or(distance),
            pspace_size: self.pspace_size.unwrap_or(following(|each| each.pspace_size)),
            read_limit: self.read_limit.unwrap_or(following(|each| each.read_limit)),
            write_limit: self.write_limit.unwrap_or(following(|each| each.write_limit)),
            icws88: self.icws88.unwrap_or(preset.icws88),
            dialect: self.dialect.unwrap_or(preset.dialect),
            allows_pspace: self.allows_pspace.unwrap_or(preset.allows_pspace),
            play_on: self.play_on.unwrap_or(preset.play_on),
        }
    }
}
