//! `tercet hill show`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;
use tercet_corewar::operations::hills::{
    self, Event, Hill, History, Member, Row, Rules, ShowRequest, Shown,
};
use tercet_corewar::operations::{Ranking, Standings};
use tercet_corewar_cli::tournament::formats::{csv_text, json_with_pairings};
use tercet_corewar_cli::tournament::ranking_parser;
use tercet_source::{excerpt, printable};

use super::failure;
use crate::cli::Global;
use crate::failure::Failure;
use crate::files;
use crate::table::Table;
use crate::terminal::counted;

#[derive(Args)]
pub struct Arguments {
    /// The hill's file
    hill: PathBuf,
    /// Rank in another way than the hill does
    #[arg(long, value_name = "RANKING", value_parser = ranking_parser())]
    rank: Option<Ranking>,
    /// Show what has happened, oldest first
    #[arg(long, conflicts_with = "rank")]
    history: bool,
    /// The form of the result [default: by the output's extension, or text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Where to write the result
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// The usual table
    #[value(alias = "table")]
    Text,
    /// A row for each member: its rank, its totals and its score against each
    Csv,
    /// For programs
    Json,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let output = &arguments.output;
    files::protect_inputs(output, &[&arguments.hill])?;
    let extension = output.extension().and_then(|extension| extension.to_str());
    let by_extension = extension.and_then(|extension| Format::from_str(extension, true).ok());
    let format = arguments.format.or(by_extension).unwrap_or(Format::Text);

    if arguments.history {
        let History { rules, events } =
            hills::history(&arguments.hill, global.context()).map_err(failure)?;
        files::write_with(output, |out| history(&events, &rules, format, out))?;
        return Ok(0);
    }
    let request = ShowRequest { hill: arguments.hill.clone(), ranking: arguments.rank };
    let Shown { hill, rows } = request.run(global.context()).map_err(failure)?;
    files::write_with(output, |out| match format {
        Format::Text => text(&hill, &rows, out),
        Format::Csv => csv(&hill, &rows, out),
        Format::Json => json(&hill, &rows, out),
    })?;
    Ok(0)
}

/// The table that hills have always mailed.
pub fn table(rows: &[Row]) -> Table {
    let headings = ["#", "%W/ %L/ %T", "Name", "Author", "Score", "Age"];
    let mut table = Table::with_text_in(2..4, headings);
    for row in rows {
        let shares = match row.percentages() {
            Some([won, lost, tied]) => format!("{won:.0}/{lost:3.0}/{tied:3.0}"),
            None => "-/  -/  -".to_owned(),
        };
        let Member { name, author, age, .. } = &row.member;
        let score = format!("{:.1}", row.score);
        table.row([&row.rank.to_string(), &shares, name, author, &score, &age.to_string()]);
    }
    table
}

fn text(hill: &Hill, rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    let name = excerpt(&hill.rules().name);
    let warriors = counted(rows.len() as u64, "warrior");
    writeln!(out, "{}\n{name}: {warriors}, {}", table(rows), printable(&hill.rules().summary()))
}

fn csv(hill: &Hill, rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    let opponents = if hill.rules().melee { &[] } else { rows };
    write!(out, "rank,name,author,file,wins,losses,ties,score,mean,age,id")?;
    for opponent in opponents {
        write!(out, ",{}", csv_text(&opponent.member.name))?;
    }
    writeln!(out)?;
    for row in rows {
        let Member { id, name, author, file, age, .. } = &row.member;
        let texts = [name, author, file].map(|text| csv_text(text)).join(",");
        let counts = match row.total {
            Some(total) => format!("{},{},{}", total.wins, total.losses, total.ties),
            None => ",,".to_owned(),
        };
        write!(out, "{},{texts},{counts},{:.2},{:.2},{age},{id}", row.rank, row.score, row.mean)?;
        for pairing in opponents.iter().filter_map(|other| hill.pairing(row.seat, other.seat)) {
            write!(out, ",{:.2}", pairing.score())?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// In the shape of a tournament's.
fn json(hill: &Hill, rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    let mut warriors = vec![json!(null); rows.len()];
    for row in rows {
        warriors[row.seat] = row.json();
        if let Some(self_fight) = hill.pairing(row.seat, row.seat) {
            warriors[row.seat]["self_fight"] = self_fight.score().into();
        }
    }
    let mut head = hill.rules().json();
    head["warriors"] = warriors.into();
    head["ranking"] = rows.iter().map(|row| row.seat).collect();
    let pairs = (0..Standings::count(rows.len())).map(Standings::pair);
    let pairings =
        pairs.filter_map(|[first, second]| Some(hill.pairing(first, second)?.json(first, second)));
    json_with_pairings(out, &head, pairings)
}

fn history(events: &[Event], rules: &Rules, format: Format, out: &mut dyn Write) -> io::Result<()> {
    match format {
        Format::Text => {
            for event in events {
                let [time, name, author] =
                    [&event.time, &event.name, &event.author].map(|text| excerpt(text.trim()));
                writeln!(out, "{time}  {name} by {author} {}", event.description())?;
            }
        }
        Format::Csv => {
            writeln!(out, "time,name,author,kind,id,age,rank,score,by")?;
            for Event { time, kind, id, name, author, age, rank, score, by } in events {
                let texts = [time, name, author].map(|text| csv_text(text)).join(",");
                let rank = rank.map(|rank| rank.to_string()).unwrap_or_default();
                let score = score.map(|score| format!("{score:.2}")).unwrap_or_default();
                let by = by.as_deref().map(csv_text).unwrap_or_default();
                writeln!(out, "{texts},{},{id},{age},{rank},{score},{by}", json!(kind))?;
            }
        }
        Format::Json => {
            let mut result = rules.json();
            result["history"] = json!(events);
            writeln!(out, "{result:#}")?;
        }
    }
    Ok(())
}
