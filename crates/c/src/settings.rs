//! `tercet_settings`

use tercet_corewar::{Dialect, Error, Settings, SettingsBuilder};

use crate::pointers::{Output, Text};
use crate::status::{Status, guard};

/// `tercet_rules`
#[repr(C)]
struct Rules {
    preset: Text,
    dialect: Text,
    core_size: u32,
    cycles: u32,
    processes: u32,
    length: u32,
    distance: u32,
    pspace_size: u32,
    read_limit: u32,
    write_limit: u32,
    icws88: u32,
}

type Setter = fn(SettingsBuilder, u32) -> SettingsBuilder;

impl Rules {
    fn settings(&self) -> Result<Settings, Error> {
        let mut builder = Settings::builder();
        if let Some(key) = self.preset.read() {
            builder = builder.preset(&key);
        }
        if let Some(name) = self.dialect.read() {
            let dialect = name.parse::<Dialect>();
            builder = builder.dialect(dialect.map_err(|error| Error::Invalid(error.to_string()))?);
        }
        if self.icws88 != 0 {
            builder = builder.icws88(true);
        }
        let numbers: [(u32, Setter); _] = [
            (self.core_size, SettingsBuilder::core_size),
            (self.cycles, SettingsBuilder::cycles),
            (self.processes, SettingsBuilder::processes),
            (self.length, SettingsBuilder::length),
            (self.distance, SettingsBuilder::distance),
            (self.pspace_size, SettingsBuilder::pspace_size),
            (self.read_limit, SettingsBuilder::read_limit),
            (self.write_limit, SettingsBuilder::write_limit),
        ];
        for (number, set) in numbers {
            if number != 0 {
                builder = set(builder, number);
            }
        }
        builder.build()
    }
}

#[unsafe(no_mangle)]
extern "C" fn tercet_settings_new(rules: Option<&Rules>, made: Output<Box<Settings>>) -> Status {
    guard(|| {
        made.require(1, "settings")?;
        let settings = match rules {
            Some(rules) => rules.settings()?,
            None => Settings::default(),
        };
        made.fill(1, [Box::new(settings)]);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tercet_settings_free(settings: Option<Box<Settings>>) {
    drop(settings);
}

#[unsafe(no_mangle)]
extern "C" fn tercet_settings_core_size(settings: Option<&Settings>) -> u32 {
    settings.map_or(0, Settings::core_size)
}

#[unsafe(no_mangle)]
extern "C" fn tercet_settings_length(settings: Option<&Settings>) -> u32 {
    settings.map_or(0, Settings::length)
}
