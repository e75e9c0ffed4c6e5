//! The space of a source with open places. A genome has the index of a choice for each.

use rand::{Rng, SeedableRng};
use tercet_mars::Warrior;
use tercet_redcode::{Options, assemble};
use tercet_source::{Diagnostic, FileId, Source, Sources, Span};

use crate::equs::Equs;
use crate::markers::{self, Choices, Marker};
use crate::{Change, Error, Genome, Random, Space, Variation};

/// How many random choices are tried, if the start values give no warrior.
const TRIES_FOR_A_START: usize = 2000;

/// A source, with markers or with EQUs that are to be varied.
pub struct Template {
    text: String,
    options: Options,
    /// In the order of the text.
    markers: Vec<Marker>,
    /// For each: its EQU's name, or its line and column.
    names: Vec<String>,
    has_own_markers: bool,
    original: Genome,
}

impl Template {
    /// Reads the markers of a source. The error points at one that cannot be read.
    pub(crate) fn new(
        sources: &Sources,
        file: FileId,
        options: Options,
    ) -> Result<Self, Box<Diagnostic>> {
        let source = &sources[file];
        let markers = markers::find(source.text(), &options).map_err(|bad| {
            Diagnostic::error("bad-marker", Span::new(file, bad.range), bad.reason)
        })?;
        let name = |marker: &Marker| {
            let position = source.position(marker.range.start as u32);
            format!("{}:{}", position.line, position.column)
        };
        let mut template = Self::plain(source.text(), options);
        template.names = markers.iter().map(name).collect();
        template.has_own_markers = !markers.is_empty();
        template.markers = markers;
        template.original = template.first_warrior();
        Ok(template)
    }

    /// A source in which nothing is open yet.
    pub(crate) fn plain(text: &str, options: Options) -> Self {
        Self {
            text: text.to_owned(),
            options,
            markers: Vec::new(),
            names: Vec::new(),
            has_own_markers: false,
            original: Genome::new(),
        }
    }

    /// Whether the source itself has markers, and so is no warrior.
    pub(crate) fn has_markers(&self) -> bool {
        self.has_own_markers
    }

    /// Also leaves the texts of some EQUs open.
    pub(crate) fn vary(&mut self, variations: &[Variation]) -> Result<(), Error> {
        // The markers are filled in first, so the EQUs are found in another text than the template's.
        let filled = self.text(&self.original);
        let mut sources = Sources::default();
        let file = sources.add(Source::new("", &filled));
        let equs = Equs::new(&sources, file, self.options.clone(), variations)?;
        let mut added = Vec::new();
        for (index, Variation { name, range }) in variations.iter().enumerate() {
            let refuse =
                || Error::CannotVary { name: name.clone(), reason: "it has a marker".into() };
            let range_in_text = self.unfilled(equs.span(index).range()).ok_or_else(refuse)?;
            let choices = Choices::Steps {
                low: *range.start(),
                step: 1,
                count: range.end() - range.start() + 1,
            };
            let start = choices.index_of(equs.original_text(index).trim());
            added.push((Marker { range: range_in_text, choices, start }, name.clone()));
        }
        for (marker, name) in added {
            let place =
                self.markers.partition_point(|other| other.range.start < marker.range.start);
            self.markers.insert(place, marker);
            self.names.insert(place, name);
        }
        self.original = self.first_warrior();
        Ok(())
    }

    /// Where a part of the original's text is in the template, unless it holds a marker.
    fn unfilled(&self, range: std::ops::Range<usize>) -> Option<std::ops::Range<usize>> {
        let mut start = range.start;
        for (marker, &choice) in self.markers.iter().zip(&self.original) {
            let filling = marker.choices.text(choice).len();
            if marker.range.start + filling <= start {
                start = start + marker.range.len() - filling;
            } else if marker.range.start < start + range.len() {
                return None;
            }
        }
        Some(start..start + range.len())
    }

    /// The start values, with random ones for the markers that have none: the first such choice that
    /// assembles, if any does.
    fn first_warrior(&self) -> Genome {
        let mut random = Random::seed_from_u64(0);
        let mut choose = || {
            let mut genome = self.random(0, &mut random);
            for (choice, marker) in genome.iter_mut().zip(&self.markers) {
                *choice = marker.start.unwrap_or(*choice);
            }
            genome
        };
        let first = choose();
        let is_fixed = self.markers.iter().all(|marker| marker.start.is_some());
        let others =
            std::iter::repeat_with(choose).take(if is_fixed { 0 } else { TRIES_FOR_A_START });
        let mut tries = std::iter::once(first.clone()).chain(others);
        tries.find(|genome| self.warrior(genome).is_some()).unwrap_or(first)
    }

    /// The choices that a search starts from.
    pub(crate) fn original(&self) -> &Genome {
        &self.original
    }

    /// How many ways there are to fill it in.
    pub(crate) fn combinations(&self) -> u64 {
        self.markers.iter().map(|marker| marker.choices.count() as u64).fold(1, u64::saturating_mul)
    }

    /// How each open place differs between the original and a genome.
    pub(crate) fn changes(&self, genome: &Genome) -> Vec<Change> {
        let mut changes = Vec::new();
        for (index, marker) in self.markers.iter().enumerate() {
            changes.push(Change {
                name: self.names[index].clone(),
                equ: self.equ_around(marker),
                before: marker.choices.text(self.original[index]),
                after: marker.choices.text(genome[index]),
            });
        }
        changes
    }

    /// The name of the EQU whose line a marker is on, if it has that line to itself.
    fn equ_around(&self, marker: &Marker) -> Option<String> {
        let line_start =
            |marker: &Marker| self.text[..marker.range.start].rfind('\n').map_or(0, |end| end + 1);
        let start = line_start(marker);
        if self.markers.iter().filter(|other| line_start(other) == start).count() > 1 {
            return None;
        }
        let before = &self.text[start..marker.range.start];
        let mut words = before
            .split(|c: char| !(c.is_alphanumeric() || c == '_'))
            .filter(|word| !word.is_empty());
        let name = words.next()?;
        words.next()?.eq_ignore_ascii_case("equ").then(|| name.to_owned())
    }

    /// The source, filled in.
    pub(crate) fn text(&self, genome: &Genome) -> String {
        let mut text = String::new();
        let mut at = 0;
        for (marker, &choice) in self.markers.iter().zip(genome) {
            text += &self.text[at..marker.range.start];
            text += &marker.choices.text(choice);
            at = marker.range.end;
        }
        text + &self.text[at..]
    }
}

impl Space for Template {
    fn identity(&self) -> String {
        let places = self
            .markers
            .iter()
            .map(|marker| (&marker.range, marker.choices.text(0), marker.choices.count()));
        format!("template {:?} {:?} {}", self.options.rounds, Vec::from_iter(places), self.text)
    }

    fn founder(&self, lineage: u64) -> Option<Genome> {
        (lineage == 0).then(|| self.original.clone())
    }

    fn random(&self, _: u64, random: &mut Random) -> Genome {
        self.markers.iter().map(|marker| random.random_range(0..marker.choices.count())).collect()
    }

    fn child(&self, parent: &Genome, donor: &Genome, random: &mut Random) -> Genome {
        let mut child = parent.clone();
        while !child.is_empty() {
            let place = random.random_range(0..child.len());
            let count = self.markers[place].choices.count();
            child[place] = match random.random_range(0..10) {
                0..6 => random.random_range(0..count),
                6..9 => (child[place] + random.random_range(-8..=8)).rem_euclid(count),
                _ => donor[place],
            };
            if random.random_bool(0.65) {
                break;
            }
        }
        child
    }

    fn warrior(&self, genome: &Genome) -> Option<Warrior> {
        let is_choice =
            |(marker, choice): (&Marker, &i64)| (0..marker.choices.count()).contains(choice);
        if genome.len() != self.markers.len() || !self.markers.iter().zip(genome).all(is_choice) {
            return None;
        }
        let mut sources = Sources::default();
        let file = sources.add(Source::new("", self.text(genome)));
        assemble(&sources, file, &self.options).warrior
    }
}
