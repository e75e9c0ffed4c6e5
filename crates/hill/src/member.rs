//! Warriors that ask for a place on a hill, and those that have one.

use std::sync::Arc;

use tercet_arena::Entrant;
use tercet_mars::{Opcode, Warrior};
use tercet_redcode::assemble;
use tercet_source::{Diagnostic, FileId, Sources, clean_name, excerpt};

use crate::{Error, Rules};

/// Stands for a [`Code`] in results, which so outlast a warrior's name and its stay on the hill.
pub(crate) type CodeId = u32;

/// Koenigstuhl's label for a warrior that uses P-space.
pub(crate) const P_SPACE: &str = "P-Space";

/// What is loaded into the core, without names. Two warriors with equal code are the same warrior.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Code {
    pub first: Warrior,
    /// As it assembles in any later place, where pMARS leaves registers W and S unset.
    pub later: Warrior,
}

impl Code {
    /// For a place in a battle, counted from 0.
    pub fn in_place(&self, place: usize) -> &Warrior {
        if place == 0 { &self.first } else { &self.later }
    }

    /// Which instruction is the first `LDP` or `STP`.
    fn pspace_use(&self) -> Option<usize> {
        self.first.code.iter().position(|cell| matches!(cell.opcode, Opcode::Ldp | Opcode::Stp))
    }
}

/// A warrior that was [assembled](Rules::assemble) for a hill.
#[derive(Clone, Debug)]
pub struct Challenger {
    /// From `;name`, or else its file's.
    pub name: String,
    /// The name of its source, with any folders.
    pub path: String,
    /// The assembler's warnings.
    pub warnings: Vec<Diagnostic>,
    pub(crate) author: String,
    category: &'static str,
    pub(crate) source: Arc<str>,
    pub(crate) code: Arc<Code>,
}

/// A warrior on a hill. Its name, author and file have been through [`clean_name`].
#[derive(Clone, Debug)]
pub struct Member {
    /// No other warrior of this hill ever has it. Later challengers have higher ones.
    pub id: u64,
    /// From `;name`, or else its file's.
    pub name: String,
    /// From `;author`.
    pub author: String,
    /// The name of its file, without folders.
    pub file: String,
    /// How many successful challenges it has survived.
    pub age: u32,
    /// Its Redcode, unless it was imported without.
    pub source: Option<Arc<str>>,
    /// Koenigstuhl's label: `88`, `94` or `P-Space`.
    pub(crate) category: String,
    pub(crate) code_id: CodeId,
    pub(crate) code: Option<Arc<Code>>,
}

impl Rules {
    /// Assembles a source for this hill, or returns its errors.
    pub fn assemble(&self, sources: &Sources, file: FileId) -> Result<Challenger, Vec<Diagnostic>> {
        self.assemble_as(sources[file].name(), sources, file)
    }

    /// The same, with another `path` than the source's own name. It is empty if there is no file.
    pub fn assemble_as(
        &self,
        path: &str,
        sources: &Sources,
        file: FileId,
    ) -> Result<Challenger, Vec<Diagnostic>> {
        let battle = self.battle();
        let in_place = |place: usize| {
            let options = battle.options(self.warriors_in_core(), place);
            let mut assembly = assemble(sources, file, &options);
            let Some(warrior) = assembly.warrior.take() else {
                assembly.diagnostics.retain(Diagnostic::is_error);
                return Err(assembly.diagnostics);
            };
            Ok((warrior, assembly))
        };
        let (first, assembly) = in_place(0)?;
        let (later, _) = in_place(1)?;
        let code = Code { first: nameless(&first), later: nameless(&later) };
        let category = match code.pspace_use() {
            Some(at) if !self.settings.allows_pspace => {
                let span = assembly.origins[at].span;
                let message = "this hill does not allow P-space";
                return Err(vec![Diagnostic::error("no-pspace", span, message)]);
            }
            Some(_) => P_SPACE,
            None if self.settings.icws88 => "88",
            None => "94",
        };
        let entrant = Entrant { file: path.to_owned(), warrior: first };
        Ok(Challenger {
            name: clean_name(entrant.title()),
            path: entrant.file,
            warnings: assembly.diagnostics,
            author: clean_name(&entrant.warrior.author),
            category,
            source: sources[file].text().into(),
            code: Arc::new(code),
        })
    }
}

fn nameless(warrior: &Warrior) -> Warrior {
    Warrior { start: warrior.start, pin: warrior.pin, ..Warrior::new(warrior.code.clone()) }
}

/// The last part of a path, as any system writes it.
pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

impl Challenger {
    /// Whether it has any instruction.
    pub fn has_instructions(&self) -> bool {
        !self.code.first.code.is_empty()
    }

    /// Whether it is this member, under whatever name.
    pub fn is(&self, member: &Member) -> bool {
        member.code.as_ref() == Some(&self.code)
    }

    pub(crate) fn as_member(&self, id: u64, code_id: CodeId) -> Member {
        Member {
            id,
            name: self.name.clone(),
            author: self.author.clone(),
            file: clean_name(file_name(&self.path)),
            age: 0,
            source: Some(Arc::clone(&self.source)),
            category: self.category.to_owned(),
            code_id,
            code: Some(Arc::clone(&self.code)),
        }
    }
}

impl Member {
    /// As it assembled, unless it was imported without its source.
    pub fn warrior(&self) -> Result<Warrior, Error> {
        self.warrior_in_place(0)
    }

    /// As it assembled for a place in a battle, counted from 0.
    pub fn warrior_in_place(&self, place: usize) -> Result<Warrior, Error> {
        let code = self.playable()?.in_place(place).clone();
        Ok(Warrior { name: self.name.clone(), author: self.author.clone(), ..code })
    }

    pub(crate) fn playable(&self) -> Result<&Code, Error> {
        self.code.as_deref().ok_or_else(|| Error::NoSource(excerpt(&self.name)))
    }
}
