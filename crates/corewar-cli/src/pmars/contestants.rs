//! Assembles and lists the warriors in turn, as pMARS does.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::rc::Rc;

use tercet_corewar::operations::pmars::{
    Assembly, Battle, DebugMode, Options, Reading, Warrior, assemble, listing, load_file,
    pmars_messages, split_warriors,
};
use tercet_corewar::operations::source::{Source, Sources, clean_name, printable};

use super::arguments::{Arguments, Input};
use crate::failure::Failure;
use crate::{files, terminal};

/// A warrior that assembled.
pub struct Contestant {
    /// If the output is a terminal, its name and author are cut short and cleaned.
    pub warrior: Warrior,
    /// The name as the file has it.
    whole_name: String,
    /// For each instruction, whether the debugger stops at it.
    pub marks: Vec<bool>,
    pub debug: DebugMode,
    /// The file or stream that it came from.
    origin: Rc<Source>,
}

impl Contestant {
    fn new(mut warrior: Warrior, assembly: Assembly, origin: Rc<Source>) -> Self {
        let whole_name = warrior.name.clone();
        if io::stdout().is_terminal() {
            warrior.name = clean_name(&warrior.name);
            warrior.author = clean_name(&warrior.author);
        }
        Self { warrior, whole_name, marks: assembly.marks, debug: assembly.debug, origin }
    }

    /// The warrior's name in its file's own encoding.
    pub fn name_as_saved(&self) -> Vec<u8> {
        self.origin.encode(&self.whole_name).into_owned()
    }

    /// The bytes for text that holds this warrior's name. Programs get the file's own, as from
    /// pMARS; a terminal gets nothing that it would obey.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        match io::stdout().is_terminal() {
            true => printable_lines(text).into_bytes(),
            false => self.origin.encode(text).into_owned(),
        }
    }
}

pub fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

/// Returns the warriors up to the first that has an error, and the text that followed them on
/// standard input.
pub fn assemble_all(
    arguments: &Arguments,
    battle: &Battle,
) -> Result<(Vec<Contestant>, String), Failure> {
    let (mut contestants, mut stdin) = (Vec::new(), None);
    for (index, input) in arguments.inputs.iter().enumerate() {
        let (origin, source) = match read(input, &mut stdin) {
            Ok(read) => read,
            Err(message) => {
                terminal::note(&format!("Error:\n        {}", printable(&message)));
                break;
            }
        };
        let mut sources = Sources::default();
        let file = sources.add(source);
        let options = Options {
            reading: if arguments.is_server { Reading::PmarsServer } else { Reading::Pmars },
            ..battle.options(arguments.inputs.len(), index)
        };
        let assembly = assemble(&sources, file, &options);
        if arguments.has('V') {
            terminal::note(&printable_lines(&describe(&sources, &assembly)));
        }
        let messages = pmars_messages(&sources, file, &assembly, matches!(input, Input::Stdin));
        if let Some(messages) = messages.strip_suffix('\n') {
            terminal::note(&printable_lines(messages));
        }
        let Some(warrior) = assembly.warrior.clone().filter(|_| !assembly.pmars_aborts()) else {
            break;
        };
        let contestant = Contestant::new(warrior, assembly, origin);
        if !arguments.has('b') {
            terminal::print(contestant.encode(&match arguments.has('A') {
                true => load_file(&contestant.warrior, &battle.settings),
                false => listing(&contestant.warrior, &contestant.marks, &battle.settings),
            }))?;
        }
        contestants.push(contestant);
    }
    let unread = stdin.map(|(_, parts)| parts.as_slice().join(";redcode\n"));
    Ok((contestants, unread.unwrap_or_default()))
}

/// All of standard input, and the warriors on it that are not yet taken.
type Stream = (Rc<Source>, std::vec::IntoIter<String>);

/// Returns the whole file or stream, and this warrior's part of it.
fn read(input: &Input, stdin: &mut Option<Stream>) -> Result<(Rc<Source>, Source), String> {
    let unreadable =
        |name: &str, error| format!("Unable to open file '{name}': {}", files::reason(&error));
    match input {
        Input::File(path) => {
            let name = path.display().to_string();
            let bytes = File::open(path)
                .and_then(files::read_limited)
                .map_err(|error| unreadable(&name, error))?;
            let source = Source::new(name, bytes);
            Ok((Rc::new(source.clone()), source))
        }
        Input::Stdin => {
            let (whole, parts) = match stdin {
                Some(stream) => stream,
                None => {
                    let whole = Source::new(
                        "-",
                        files::read_limited(io::stdin()).map_err(|error| unreadable("-", error))?,
                    );
                    let parts: Vec<_> =
                        split_warriors(whole.text()).into_iter().map(str::to_owned).collect();
                    stdin.insert((Rc::new(whole), parts.into_iter()))
                }
            };
            Ok((Rc::clone(whole), Source::new("-", parts.next().unwrap_or_default())))
        }
    }
}

/// What `-V` shows: the line that each instruction came from, and the symbols.
fn describe(sources: &Sources, assembly: &Assembly) -> String {
    let mut lines = vec!["Instructions (source line, text):".to_owned()];
    for origin in &assembly.origins {
        let source = &sources[origin.span.file];
        lines.push(format!(
            "({:5}) {}",
            source.line_of(origin.span.start),
            &source.text()[origin.span.range()]
        ));
    }
    lines.push("\nSymbols:".to_owned());
    for symbol in &assembly.symbols {
        let text = symbol.text.map(|span| sources[span.file].text()[span.range()].to_owned());
        let meaning = text.or(symbol.value.map(|value| value.to_string())).unwrap_or_default();
        lines.push(format!("{} ({:?}): {meaning}", symbol.name, symbol.kind));
    }
    lines.join("\n") + "\n"
}
