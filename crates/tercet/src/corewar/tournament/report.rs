//! A tournament's result as text, CSV and JSON.

use std::io::{self, IsTerminal, Write};

use serde_json::json;
use tercet_arena::{Battle, Duel, Entrant, Standings};
use tercet_source::printable;

use super::super::field::Field;
use super::super::schedule::seed_text;
use crate::table::Table;
use crate::terminal::counted;

/// A matrix of more warriors is wider than a terminal.
const WIDEST_MATRIX: usize = 30;

pub struct Report<'a> {
    battle: &'a Battle,
    field: &'a Field,
    standings: &'a Standings,
    /// Best first.
    pub rows: Vec<Row<'a>>,
}

pub struct Row<'a> {
    pub rank: usize,
    index: usize,
    pub entrant: &'a Entrant,
    pub total: Duel,
}

impl<'a> Report<'a> {
    pub fn new(battle: &'a Battle, field: &'a Field, standings: &'a Standings) -> Self {
        let row = |(rank, index): (usize, usize)| Row {
            rank,
            index,
            entrant: &field.members[index].entrant,
            total: standings.total(index),
        };
        Self { battle, field, standings, rows: (1..).zip(standings.ranking()).map(row).collect() }
    }

    /// A row's duel with each row.
    pub fn cells(&self, row: &Row) -> impl Iterator<Item = Option<Duel>> {
        self.rows.iter().map(|other| self.standings.duel(row.index, other.index))
    }

    pub fn summary(&self) -> String {
        let Battle { settings, rounds, seed, .. } = self.battle;
        format!(
            "{} warriors, {} a pairing, core size {}, {}",
            self.rows.len(),
            counted(*rounds, "round"),
            settings.core_size,
            seed_text(seed)
        )
    }

    pub fn text(&self, out: &mut dyn Write, is_stdout: bool) -> io::Result<()> {
        let mut ranking =
            Table::new(3, ["Rank", "Warrior", "Author", "Wins", "Losses", "Ties", "Score"]);
        for Row { rank, entrant, total, .. } in &self.rows {
            let names =
                [rank.to_string(), entrant.title().to_owned(), entrant.warrior.author.clone()];
            let counts = [total.wins, total.losses, total.ties].map(|count| count.to_string());
            ranking.row(names.into_iter().chain(counts).chain([format!("{:.1}", total.score())]));
        }
        writeln!(out, "{ranking}")?;
        if self.rows.len() > WIDEST_MATRIX && is_stdout && io::stdout().is_terminal() {
            writeln!(out, "The matrix is too wide for a terminal; `-o FILE.html` draws it.\n")?;
        } else {
            let ranks = self.rows.iter().map(|row| row.rank.to_string());
            let mut matrix =
                Table::new(2, ["".to_owned(), "Score against".to_owned()].into_iter().chain(ranks));
            for row in &self.rows {
                let scores = self
                    .cells(row)
                    .map(|duel| duel.map_or("-".to_owned(), |duel| format!("{:.0}", duel.score())));
                matrix.row(
                    [row.rank.to_string(), row.entrant.title().to_owned()]
                        .into_iter()
                        .chain(scores),
                );
            }
            writeln!(out, "{matrix}")?;
        }
        writeln!(out, "{}", self.summary())
    }

    pub fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let names: Vec<_> = self.rows.iter().map(|row| csv_text(row.entrant.title())).collect();
        writeln!(out, "rank,name,author,file,wins,losses,ties,score,{}", names.join(","))?;
        for (row, name) in self.rows.iter().zip(&names) {
            let (author, file, Duel { wins, losses, ties, .. }) =
                (csv_text(&row.entrant.warrior.author), csv_text(&row.entrant.file), row.total);
            let scores: Vec<_> = self
                .cells(row)
                .map(|duel| duel.map(|duel| format!("{:.2}", duel.score())).unwrap_or_default())
                .collect();
            writeln!(
                out,
                "{},{name},{author},{file},{wins},{losses},{ties},{:.2},{}",
                row.rank,
                row.total.score(),
                scores.join(",")
            )?;
        }
        Ok(())
    }

    /// The pairings are written one by one, since a tree of them all would be large.
    pub fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut rows: Vec<_> = self.rows.iter().collect();
        rows.sort_by_key(|row| row.index);
        let warrior = |Row { rank, entrant, total, .. }: &&Row| {
            let mut object = entrant.json();
            for (key, value) in [
                ("rank", *rank as u64),
                ("wins", total.wins),
                ("losses", total.losses),
                ("ties", total.ties),
            ] {
                object[key] = value.into();
            }
            object["score"] = total.score().into();
            object
        };
        let mut head = self.battle.json();
        head["instructions"] = self
            .standings
            .duels()
            .iter()
            .fold(0u64, |sum, duel| sum.saturating_add(duel.steps))
            .into();
        head["left_out"] = json!(self.field.left_out);
        head["warriors"] = rows.iter().map(warrior).collect();
        head["ranking"] = self.rows.iter().map(|row| row.index).collect();
        write!(
            out,
            "{},\n  \"pairings\": [",
            format!("{head:#}").trim_end_matches('}').trim_end()
        )?;
        for (index, Duel { wins, losses, ties, .. }) in self.standings.duels().iter().enumerate() {
            let ([first, second], comma) =
                (Standings::pair(index), if index == 0 { "" } else { "," });
            write!(
                out,
                "{comma}\n    {}",
                json!({ "first": first, "second": second, "wins": wins, "losses": losses, "ties": ties })
            )?;
        }
        writeln!(out, "\n  ]\n}}")
    }
}

/// A quoted field that no spreadsheet takes for a formula.
fn csv_text(text: &str) -> String {
    let text = printable(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, text.replace('"', "\"\""))
}
