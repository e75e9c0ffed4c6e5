//! Named chains of commands, and the files that define them.

use std::fs::File;
use std::path::Path;

use tercet_corewar::operations::source::{Source, excerpt};

use super::Session;
use super::chain::Chain;
use super::console::joined_line;
use crate::failure::Failure;
use crate::{files, terminal};

const DEFAULT_FILE: &str = "pmars.mac";
/// The file name that stands for standard input.
const KEYBOARD: &str = "user";

/// Names in capitals and their texts, in order of definition.
#[derive(Default)]
pub struct Macros(Vec<(String, String)>);

impl Macros {
    /// Takes in lines of `NAME=TEXT`, up to one that is a dot. Any other line is a comment.
    fn read(
        &mut self,
        mut next: impl FnMut() -> Result<Option<String>, Failure>,
    ) -> Result<(), Failure> {
        while let Some(line) = joined_line(&mut next)?.filter(|line| line != ".") {
            let Some((name, text)) = line.split_once('=') else { continue };
            let name = name.split_whitespace().collect::<String>().to_ascii_uppercase();
            match self.0.iter_mut().find(|(known, _)| *known == name) {
                Some((_, old)) => text.clone_into(old),
                None => self.0.push((name, text.to_owned())),
            }
        }
        Ok(())
    }
}

impl Session<'_> {
    /// The `macro` command, whose argument is `[NAME][,FILE]`.
    pub(super) fn call_macro(&mut self, argument: &str) -> Result<(), Failure> {
        let separates = |c: char| c == ',' || c.is_whitespace();
        let (name, file) = argument.split_once(separates).unwrap_or((argument, ""));
        match file.trim_start_matches(separates) {
            "" if self.macros.0.is_empty() => self.load_macros(DEFAULT_FILE)?,
            "" => {}
            file => self.load_macros(file)?,
        }
        if name.is_empty() {
            let lines = self.macros.0.iter().map(|(name, text)| format!("{name}={text}\n"));
            return self.page_text(&lines.collect::<String>());
        }
        let name = name.to_ascii_uppercase();
        let Some((_, text)) = self.macros.0.iter().find(|(known, _)| *known == name) else {
            return self.console.insist(&format!("Unknown macro \"{name}\"\n"));
        };
        if !self.chain.expand(text) {
            self.chain = Chain::default();
            self.console.insist("Macro string expansion too long\n")?;
            self.console.flush()?;
            terminal::error(&format!(
                "stopped at macro `{}`: does it call itself? Use `!!` and `!` for a loop",
                excerpt(&name)
            ));
        }
        Ok(())
    }

    fn load_macros(&mut self, file: &str) -> Result<(), Failure> {
        if file == KEYBOARD {
            self.console.say("[\".\" by itself ends keyboard input]\n")?;
            return self.macros.read(|| self.console.read_line());
        }
        // A pipe or a device might never end.
        let read = |path: &&Path| File::open(path).and_then(files::read_limited).ok();
        let Some(bytes) =
            Some(Path::new(file)).filter(|path| path.is_file()).as_ref().and_then(read)
        else {
            return self.console.insist(&format!("Cannot open macro file \"{file}\"\n"));
        };
        let source = Source::new(file, bytes);
        let mut lines = source.text().lines();
        self.macros.read(|| Ok(lines.next().map(str::to_owned)))
    }
}
