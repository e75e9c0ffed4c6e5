//! From the tables to values. The file may be anybody's, so all that is read is checked.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use rusqlite::{Connection, Row};
use tercet_arena::{Duel, Tournament};
use tercet_source::clean_name;

use crate::member::CodeId;
use crate::results::{Melee, Results};
use crate::{
    Error, Event, FormerMember, Hill, Member, Pairing, Rules, Secret, koenigstuhl, stored_code,
};

fn require(holds: bool, what: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Damaged(format!("{what} is not valid"))) }
}

pub(super) fn rules(connection: &Connection) -> Result<Rules, Error> {
    let both = |row: &Row| Ok((row.get::<_, String>(0)?, row.get::<_, Option<[u8; 32]>>(1)?));
    let (text, secret) = connection.query_one("SELECT rules, secret FROM hill", [], both)?;
    let mut rules: Rules = serde_json::from_str(&text)?;
    rules.name = clean_name(&rules.name);
    rules.secret = secret.map(Secret);
    rules.validate().map_err(|error| Error::Damaged(error.to_string()))?;
    Ok(rules)
}

/// A number that grows with every change of the members.
pub(super) fn revision(connection: &Connection) -> Result<u64, Error> {
    Ok(connection.query_row("SELECT ifnull(max(id), 0) FROM history", [], |row| row.get(0))?)
}

pub(super) fn next_warrior_id(connection: &Connection) -> Result<u64, Error> {
    Ok(connection.query_row("SELECT ifnull(max(id), 0) + 1 FROM warriors", [], |row| row.get(0))?)
}

/// The hill, with the results among its members and the codes of `challengers`. The caller holds a
/// transaction, so that all is of one moment.
pub(super) fn hill(
    connection: &Connection,
    rules: &Rules,
    challengers: &[CodeId],
) -> Result<Hill, Error> {
    let members = members(connection, rules)?;
    let mut results = Results::default();
    if rules.melee {
        results.melees = melees(connection, rules)?;
    } else {
        let mut codes: BTreeSet<_> = members.iter().map(|member| member.code_id).collect();
        results.pairings.reserve(codes.len() * (codes.len() + 1) / 2);
        codes.extend(challengers);
        read_pairings(connection, rules, &codes, &mut results.pairings)?;
    }
    let lineup: String = connection.query_row("SELECT lineup FROM hill", [], |row| row.get(0))?;
    let hill = Hill {
        rules: rules.clone(),
        members,
        results,
        lineup: serde_json::from_str(&lineup)?,
        next_id: next_warrior_id(connection)?,
    };
    hill.check_complete()?;
    Ok(hill)
}

pub(super) fn members(connection: &Connection, rules: &Rules) -> Result<Vec<Member>, Error> {
    let mut query = connection.prepare(
        "SELECT warriors.id, name, author, file, category, source, age, codes.id, codes.code
        FROM members JOIN warriors ON warriors.id = warrior JOIN codes ON codes.id = warriors.code
        ORDER BY warrior",
    )?;
    let mut rows = query.query([])?;
    let mut members = Vec::new();
    while let Some(row) = rows.next()? {
        members.push(member(row, rules)?);
    }
    let codes: BTreeSet<_> = members.iter().map(|member| member.code_id).collect();
    let most = rules.size.unwrap_or(Tournament::MOST_WARRIORS);
    require(members.len() <= most && codes.len() == members.len(), "the list of members")?;
    Ok(members)
}

/// Those whose leaving is in `history`.
pub(super) fn former_members(
    connection: &Connection,
    rules: &Rules,
    history: &[Event],
) -> Result<Vec<FormerMember>, Error> {
    let mut query = connection.prepare(
        "SELECT warriors.id, name, author, file, category, source, ?2, codes.id, codes.code
        FROM warriors JOIN codes ON codes.id = warriors.code WHERE warriors.id = ?1",
    )?;
    let mut former_members = Vec::new();
    for left in history.iter().filter(|event| event.kind.is_leaving()) {
        let member = query.query_row((left.id, left.age), |row| Ok(member(row, rules)))??;
        former_members.push(FormerMember { member, left: left.clone() });
    }
    former_members.sort_by_key(|former| former.member.id);
    Ok(former_members)
}

fn member(row: &Row, rules: &Rules) -> Result<Member, Error> {
    let text: Option<String> = row.get(8)?;
    let code = text.map(|text| stored_code::decode(&text, &rules.settings)).transpose()?;
    Ok(Member {
        id: row.get(0)?,
        name: name(row, 1)?,
        author: name(row, 2)?,
        file: name(row, 3)?,
        category: name(row, 4)?,
        source: row.get(5)?,
        age: row.get(6)?,
        code_id: row.get(7)?,
        code: code.map(Arc::new),
    })
}

/// Version 1 stored names of any length and content, so they are cleaned as they are read.
fn name(row: &Row, column: usize) -> Result<String, Error> {
    Ok(clean_name(&row.get::<_, String>(column)?))
}

fn read_pairings(
    connection: &Connection,
    rules: &Rules,
    codes: &BTreeSet<CodeId>,
    pairings: &mut HashMap<[CodeId; 2], Pairing>,
) -> Result<(), Error> {
    let mut duels =
        connection.prepare("SELECT first, wins, losses, ties FROM duels WHERE second = ?")?;
    let mut published = connection
        .prepare("SELECT first, first_score, second_score FROM published WHERE second = ?")?;
    for &second in codes {
        let mut keep = |first: CodeId, pairing: Pairing| {
            if codes.contains(&first) {
                pairings.insert([first, second], pairing);
            }
        };
        let mut rows = duels.query([second])?;
        while let Some(row) = rows.next()? {
            let duel = Duel { wins: row.get(1)?, losses: row.get(2)?, ties: row.get(3)?, steps: 0 };
            require(sum(&[duel.wins, duel.losses, duel.ties]) == rules.rounds, "a result")?;
            keep(row.get(0)?, Pairing::Played(duel));
        }
        let mut rows = published.query([second])?;
        while let Some(row) = rows.next()? {
            let scores: [u32; 2] = [row.get(1)?, row.get(2)?];
            require(scores.iter().all(|&score| score <= koenigstuhl::BEST), "a score")?;
            keep(row.get(0)?, Pairing::Published(scores));
        }
    }
    Ok(())
}

fn melees(connection: &Connection, rules: &Rules) -> Result<HashMap<Vec<CodeId>, Melee>, Error> {
    let mut query = connection.prepare("SELECT lineup, survivals FROM melees")?;
    let mut rows = query.query([])?;
    let mut melees = HashMap::new();
    while let Some(row) = rows.next()? {
        let lineup: Vec<CodeId> = serde_json::from_str(&row.get::<_, String>(0)?)?;
        let melee: Melee = serde_json::from_str(&row.get::<_, String>(1)?)?;
        let count = BTreeSet::from_iter(&lineup).len();
        let fits =
            |survivals: &Vec<u64>| survivals.len() == count && sum(survivals) <= rules.rounds;
        require((1..=rules.warriors_in_core()).contains(&count), "a lineup")?;
        require(lineup.len() == count && melee.0.len() == count, "a lineup")?;
        require(melee.0.iter().all(fits), "a result")?;
        melees.insert(lineup, melee);
    }
    Ok(melees)
}

fn sum(counts: &[u64]) -> u64 {
    counts.iter().copied().fold(0, u64::saturating_add)
}

pub(super) fn history(connection: &Connection) -> Result<Vec<Event>, Error> {
    let mut query = connection.prepare(
        "SELECT time, kind, own.id, own.name, own.author, age, rank, score, other.name
        FROM history JOIN warriors AS own ON own.id = warrior
        LEFT JOIN warriors AS other ON other.id = challenger
        ORDER BY history.id",
    )?;
    let mut rows = query.query([])?;
    let mut events = Vec::new();
    while let Some(row) = rows.next()? {
        let kind: String = row.get(1)?;
        events.push(Event {
            time: row.get(0)?,
            kind: serde_json::from_value(kind.into())?,
            id: row.get(2)?,
            name: name(row, 3)?,
            author: name(row, 4)?,
            age: row.get(5)?,
            rank: row.get(6)?,
            score: row.get(7)?,
            by: row.get::<_, Option<String>>(8)?.as_deref().map(clean_name),
        });
    }
    Ok(events)
}
