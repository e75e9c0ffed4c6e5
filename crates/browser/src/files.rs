//! Files that a visitor brings, and what the playground must know to offer its choices.

use serde::Deserialize;
use serde_json::{Value, json};
use tercet_archive::{File, MOST_BYTES, MOST_FILE_BYTES};
use tercet_mars::{MAX_WARRIORS, Preset};
use tercet_redcode::EXTENSIONS;
use tercet_source::Source;

use crate::failure::{Answer, Failure};

pub(crate) fn catalogue() -> Value {
    let preset = |preset: &Preset| json!({ "key": preset.key, "settings": preset.settings });
    json!({
        "presets": Preset::ALL.iter().map(preset).collect::<Value>(),
        "extensions": EXTENSIONS,
        "most_warriors": MAX_WARRIORS,
        "most_archive_bytes": MOST_BYTES,
    })
}

/// The bytes of the call are one warrior in any usual encoding, or an archive of many.
#[derive(Deserialize)]
pub(crate) struct Read {
    file: String,
}

impl Read {
    pub fn run(self, bytes: &[u8]) -> Answer {
        let files = if tercet_archive::is_archive(bytes) {
            tercet_archive::read(bytes, EXTENSIONS)?.files
        } else if bytes.len() > MOST_FILE_BYTES {
            let limit = MOST_FILE_BYTES >> 20;
            return Err(Failure::new(format!(
                "it is no archive, and over the limit of {limit} MiB"
            )));
        } else {
            vec![File { name: self.file, bytes: bytes.to_vec() }]
        };
        let text =
            |file: &File| json!({ "file": file.name, "text": Source::new("", &file.bytes).text() });
        Ok(files.iter().map(text).collect())
    }
}
