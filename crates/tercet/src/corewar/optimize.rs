//! `tercet optimize`

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};
use tercet_arena::{Battle, Estimate, Found, Search};
use tercet_mars::Seed;
use tercet_redcode::{Assembly, Options, SymbolKind, assemble};
use tercet_source::{FileId, Source, Sources, Span, excerpt, suggest};

use super::entrants::{self, Assembled};
use super::field::Field;
use super::rules::{Rules, battle_json};
use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::{files, terminal};

#[derive(Args)]
pub struct Arguments {
    /// The warrior to tune
    warrior: PathBuf,
    /// An EQU and its values, both ends included; give it again for another
    #[arg(long, required = true, value_name = "NAME=LOW..HIGH", value_parser = parse_variation)]
    vary: Vec<Variation>,
    /// The opponents: folders, or files
    #[arg(long, required = true, num_args = 1.., value_name = "DIR")]
    against: Vec<PathBuf>,
    /// The rounds that a full search would give each candidate against each opponent
    #[arg(short, long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    rounds: u64,
    /// If there are more combinations than this, try a sample and then refine it
    #[arg(long, value_name = "N", default_value_t = 8000, value_parser = clap::value_parser!(u64).range(2..=1_000_000))]
    candidates: u64,
    /// The seed of the search's choices and positions
    #[arg(short = 'F', long, default_value_t = 4000)]
    seed: u64,
    /// Where to write the improved source [default: NAME.opt.red beside the warrior]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    rules: Rules,
}

#[derive(Clone)]
struct Variation {
    name: String,
    range: RangeInclusive<i64>,
}

fn parse_variation(text: &str) -> Result<Variation, &'static str> {
    let parsed = text.split_once('=').and_then(|(name, range)| {
        let (low, high) = range.split_once("..")?;
        let [low, high] =
            [low, high.trim_start_matches('=')].map(|end| end.trim().parse::<i32>().ok());
        Some(Variation { name: name.trim().to_owned(), range: low?.into()..=high?.into() })
    });
    match parsed {
        Some(variation) if variation.range.is_empty() => Err("the lower end comes first"),
        parsed => parsed.ok_or("expected a form like STEP=1..7999"),
    }
}

/// The warrior's source, and where the text of each varied EQU is.
struct Subject<'a> {
    sources: Sources,
    file: FileId,
    options: Options,
    variations: &'a [Variation],
    texts: Vec<Span>,
}

impl Subject<'_> {
    fn assemble_with(&self, values: &[i64]) -> Assembly {
        let overrides = self
            .variations
            .iter()
            .map(|variation| variation.name.clone())
            .zip(values.iter().copied())
            .collect();
        assemble(&self.sources, self.file, &Options { overrides, ..self.options.clone() })
    }

    /// The source with these values written in.
    fn text_with(&self, values: &[i64]) -> String {
        let (mut text, mut edits) = (
            self.sources[self.file].text().to_owned(),
            Vec::from_iter(self.texts.iter().zip(values)),
        );
        edits.sort();
        edits
            .into_iter()
            .rev()
            .for_each(|(span, value)| text.replace_range(span.range(), &value.to_string()));
        text
    }
}

/// The text of the EQU that each variation names.
fn texts(
    variations: &[Variation],
    assembly: &Assembly,
    sources: &Sources,
) -> Result<Vec<Span>, Failure> {
    let equs = || assembly.symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Equ);
    let mut texts = Vec::new();
    for Variation { name, .. } in variations {
        let refuse = |why: &str| Failure::usage(format!("cannot vary `{}`: {why}", excerpt(name)));
        let Some(symbol) = equs().find(|symbol| symbol.name == *name) else {
            let near = suggest(name, equs().map(|symbol| symbol.name.as_str()));
            return Err(refuse(&near.map_or("the warrior has no such EQU".to_owned(), |near| {
                format!("did you mean `{near}`?")
            })));
        };
        match symbol
            .text
            .filter(|&text| !sources.text(text).contains('\n') && sources.text(symbol.span) == name)
        {
            None => return Err(refuse("it must be an EQU of one line, outside any FOR")),
            Some(text) if texts.contains(&text) => return Err(refuse("it is given twice")),
            Some(_) if symbol.uses.is_empty() => return Err(refuse("the warrior never uses it")),
            Some(text) => texts.push(text),
        }
    }
    Ok(texts)
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let battle = Battle {
        settings: arguments.rules.settings(global, 2)?,
        rounds: arguments.rounds,
        seed: Seed::Checksum,
        permute: false,
    };
    let options = entrants::options(&battle, 2, 0);
    let Assembled { entrant, assembly, sources, file } =
        Assembled::new(files::read_source(&arguments.warrior)?, &options)?;
    let original = entrant.warrior;
    let subject = Subject {
        texts: texts(&arguments.vary, &assembly, &sources)?,
        sources,
        file,
        options,
        variations: &arguments.vary,
    };
    let field = Field::opponents(&arguments.against, &battle)?;
    let output =
        arguments.output.clone().unwrap_or_else(|| arguments.warrior.with_extension("opt.red"));
    files::prepare_output(&output, &[&arguments.warrior])?;

    let (opponents, ranges) = (
        field.seconds(),
        Vec::from_iter(arguments.vary.iter().map(|variation| variation.range.clone())),
    );
    let search = Search {
        battle: &battle,
        ranges: &ranges,
        opponents: &opponents,
        most_candidates: arguments.candidates,
        seed: arguments.seed,
    };
    let (found, text, scores) =
        terminal::with_progress(global, search.expected_rounds(), |workers| {
            let found = search.run(|values| subject.assemble_with(values).warrior, workers)?;
            let found = found.ok_or_else(|| {
                Failure::new("the warrior assembles with none of the values that were tried")
            })?;
            // What is compared is the very text that will be written.
            let (text, mut sources) = (subject.text_with(&found.values), Sources::default());
            let file = sources.add(Source::new("", &text));
            let tuned = assemble(&sources, file, &subject.options)
                .warrior
                .ok_or_else(|| Failure::new("the values cannot be written into the source"))?;
            let (both, count) = ([&original, &tuned], opponents.len());
            let duels = found.comparison.duels(
                2 * count,
                |index| [both[index / count], opponents[index % count]],
                workers,
            )?;
            let scores = [&duels[..count], &duels[count..]]
                .map(|duels| Estimate::of(duels, &found.comparison));
            Ok::<_, Failure>((found, text, scores))
        })?;

    let is_better = scores[1].value > scores[0].value;
    if is_better {
        files::write(&output, &subject.sources[file].encode(&text))?;
    }
    let outcome = Outcome {
        subject: &subject,
        search: &search,
        found,
        scores,
        written: is_better.then(|| output.display().to_string()),
    };
    match arguments.format {
        Format::Text => terminal::print(outcome.text())?,
        Format::Json => terminal::print_json(&outcome.json())?,
    }
    Ok(field.status())
}

struct Outcome<'a> {
    subject: &'a Subject<'a>,
    search: &'a Search<'a>,
    found: Found,
    /// Before and after.
    scores: [Estimate; 2],
    written: Option<String>,
}

impl Outcome<'_> {
    /// The rounds played, with the comparison's, and those of a full search.
    fn rounds(&self) -> (u64, u64) {
        let opponents = self.search.opponents.len() as u64;
        let full = self.search.combinations().saturating_mul(opponents * self.search.battle.rounds);
        (self.found.rounds + 2 * opponents * self.found.comparison.rounds, full)
    }

    fn text(&self) -> String {
        let Subject { sources, variations, texts, .. } = self.subject;
        let change = |((variation, &text), value): ((&Variation, &Span), &i64)| {
            format!("{}: {} -> {value}\n", variation.name, excerpt(sources.text(text)))
        };
        let changes: String =
            variations.iter().zip(texts).zip(&self.found.values).map(change).collect();
        let ([before, after], (rounds, full)) = (self.scores, self.rounds());
        let (gain, shown) = (after.gain_over(&before), |score: Estimate| {
            format!("{:6.1} ± {:.1}", score.value, score.margin)
        });
        let verdict = match &self.written {
            Some(path) if gain.value > gain.margin => {
                format!("Wrote {}", tercet_source::printable(path))
            }
            Some(path) => format!(
                "Wrote {}, but so small a gain may be chance",
                tercet_source::printable(path)
            ),
            None => "Nothing better than the original was found, so nothing was written".to_owned(),
        };
        format!(
            "{changes}\nOn fresh positions, {} rounds against each opponent (95% intervals):\n  before {}\n  after  {}\n  gain   {}\n\n\
             Tried {} in {rounds} rounds, {:.1}% of a full search.\n{verdict}\n",
            self.found.comparison.rounds,
            shown(before),
            shown(after),
            shown(gain),
            terminal::counted(self.found.candidates, "candidate"),
            100.0 * rounds as f64 / full as f64,
        )
    }

    fn json(&self) -> Value {
        let ([before, after], (rounds, full)) = (self.scores, self.rounds());
        let mut result = battle_json(&self.found.comparison);
        result["values"] = self
            .subject
            .variations
            .iter()
            .map(|variation| &variation.name)
            .zip(self.found.values.iter().copied())
            .collect();
        for (key, estimate) in
            [("before", before), ("after", after), ("gain", after.gain_over(&before))]
        {
            result[key] = json!({ "score": estimate.value, "margin": estimate.margin });
        }
        (result["candidates"], result["rounds_played"], result["full_search_rounds"]) =
            (self.found.candidates.into(), rounds.into(), full.into());
        result["output"] = json!(self.written);
        result
    }
}
