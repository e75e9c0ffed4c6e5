//! A tournament's result as text, CSV and JSON.

use std::io::{self, IsTerminal, Write};

use serde_json::{Value, json};
use tercet_corewar::operations::{
    Battle, Duel, Entrant, Ranking, Standings, TournamentResult, TournamentRow,
};

use super::formats::{csv_text, json_with_pairings};
use crate::schedule::seed_text;
use crate::table::Table;
use crate::terminal::counted;

/// A matrix of more warriors is wider than a terminal.
const WIDEST_MATRIX: usize = 30;

pub struct Report<'a> {
    pub battle: &'a Battle,
    left_out: &'a [String],
    standings: &'a Standings,
    /// If the user chose one, the report names it and shows the mean beside its score.
    pub ranking: Option<Ranking>,
    /// Best first.
    pub rows: Vec<Row<'a>>,
}

pub struct Row<'a> {
    pub rank: usize,
    index: usize,
    pub entrant: &'a Entrant,
    total: Duel,
    score: f64,
}

impl<'a> Report<'a> {
    pub fn new(result: &'a TournamentResult, ranking: Option<Ranking>) -> Self {
        let TournamentResult { battle, standings, left_out, .. } = result;
        let mut rows = Vec::new();
        for &TournamentRow { rank, index, total, score } in &result.rows {
            rows.push(Row { rank, index, entrant: &result.entrants[index], total, score });
        }
        Self { battle, left_out, standings, ranking, rows }
    }

    /// A row's duel with each row.
    pub fn cells(&self, row: &Row) -> impl Iterator<Item = Option<Duel>> {
        self.rows.iter().map(|other| self.standings.duel(row.index, other.index))
    }

    /// A row's score, and then its mean if that is shown.
    pub fn scores(&self, row: &Row) -> impl Iterator<Item = f64> {
        std::iter::once(row.score).chain(self.ranking.map(|_| row.total.score()))
    }

    pub fn summary(&self) -> String {
        let Battle { settings, rounds, seed, .. } = self.battle;
        let ranked = self.ranking.map(|ranking| format!(", ranked by {ranking}"));
        format!(
            "{} warriors, {} a pairing, core size {}, {}{}",
            self.rows.len(),
            counted(*rounds, "round"),
            settings.core_size,
            seed_text(seed),
            ranked.unwrap_or_default(),
        )
    }

    pub fn text(&self, out: &mut dyn Write, is_stdout: bool) -> io::Result<()> {
        let mut headings = vec!["Rank", "Warrior", "Author", "Wins", "Losses", "Ties", "Score"];
        headings.extend(self.ranking.map(|_| "Mean"));
        let mut ranking = Table::new(3, headings);
        for row @ Row { rank, entrant, total, .. } in &self.rows {
            let mut cells =
                vec![rank.to_string(), entrant.title().to_owned(), entrant.warrior.author.clone()];
            cells.extend([total.wins, total.losses, total.ties].map(|count| count.to_string()));
            cells.extend(self.scores(row).map(|score| format!("{score:.1}")));
            ranking.row(cells);
        }
        writeln!(out, "{ranking}")?;
        if self.rows.len() > WIDEST_MATRIX && is_stdout && io::stdout().is_terminal() {
            writeln!(out, "The matrix is too wide for a terminal; `-o FILE.html` draws it.\n")?;
        } else {
            writeln!(out, "{}", self.matrix())?;
        }
        writeln!(out, "{}", self.summary())
    }

    fn matrix(&self) -> Table {
        let mut headings = vec![String::new(), "Score against".to_owned()];
        headings.extend(self.rows.iter().map(|row| row.rank.to_string()));
        let mut matrix = Table::new(2, headings);
        for row in &self.rows {
            let mut cells = vec![row.rank.to_string(), row.entrant.title().to_owned()];
            for duel in self.cells(row) {
                cells.push(duel.map_or("-".to_owned(), |duel| format!("{:.0}", duel.score())));
            }
            matrix.row(cells);
        }
        matrix
    }

    pub fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let names: Vec<_> = self.rows.iter().map(|row| csv_text(row.entrant.title())).collect();
        let mean = if self.ranking.is_some() { "mean," } else { "" };
        writeln!(out, "rank,name,author,file,wins,losses,ties,score,{mean}{}", names.join(","))?;
        for (row, name) in self.rows.iter().zip(&names) {
            let author = csv_text(&row.entrant.warrior.author);
            let file = csv_text(&row.entrant.file);
            let Duel { wins, losses, ties, .. } = row.total;
            write!(out, "{},{name},{author},{file},{wins},{losses},{ties}", row.rank)?;
            for score in self.scores(row) {
                write!(out, ",{score:.2}")?;
            }
            for cell in self.cells(row) {
                match cell {
                    Some(duel) => write!(out, ",{:.2}", duel.score())?,
                    None => write!(out, ",")?,
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }

    pub fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut rows: Vec<_> = self.rows.iter().collect();
        rows.sort_by_key(|row| row.index);
        let duels = self.standings.duels();
        let steps = duels.iter().chain(self.standings.self_fights()).map(|duel| duel.steps);

        let mut head = self.battle.json();
        head["instructions"] = steps.fold(0, u64::saturating_add).into();
        head["left_out"] = json!(self.left_out);
        head["warriors"] = rows.iter().map(|row| self.warrior_json(row)).collect();
        head["ranking"] = self.rows.iter().map(|row| row.index).collect();
        if let Some(ranking) = self.ranking {
            head["ranked_by"] = json!(ranking);
        }
        let pairings = duels.iter().enumerate().map(|(index, Duel { wins, losses, ties, .. })| {
            let [first, second] = Standings::pair(index);
            json!({ "first": first, "second": second, "wins": wins, "losses": losses, "ties": ties })
        });
        json_with_pairings(out, &head, pairings)
    }

    fn warrior_json(&self, row: &Row) -> Value {
        let mut object = row.entrant.json();
        object["rank"] = row.rank.into();
        object["wins"] = row.total.wins.into();
        object["losses"] = row.total.losses.into();
        object["ties"] = row.total.ties.into();
        for (key, score) in ["score", "mean"].into_iter().zip(self.scores(row)) {
            object[key] = score.into();
        }
        if let Some(self_fight) = self.standings.self_fights().get(row.index) {
            object["self_fight"] = self_fight.score().into();
        }
        object
    }
}
