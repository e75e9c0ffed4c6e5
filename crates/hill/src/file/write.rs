//! From values to the tables. The caller holds a transaction.

use std::collections::HashMap;

use rusqlite::{Connection, params};
use serde_json::json;

use super::{read, schema};
use crate::history::Happening;
use crate::member::CodeId;
use crate::results::Finished;
use crate::{Challenger, Error, EventKind, Member, Published, Rules, stored_code};

/// The one row of a new hill.
pub(super) fn rules(connection: &Connection, rules: &Rules) -> Result<(), Error> {
    let secret = rules.secret.as_ref().map(|secret| secret.0);
    let row = (serde_json::to_string(rules)?, schema::VERSION, secret);
    connection.execute("INSERT INTO hill VALUES (?, '[]', ?, ?)", row)?;
    Ok(())
}

/// The id of each challenger's code. Code that the hill has not seen gets a new one.
pub(super) fn code_ids(
    connection: &Connection,
    challengers: &[Challenger],
) -> Result<Vec<CodeId>, Error> {
    let mut query = connection.prepare("SELECT code, id FROM codes WHERE code NOT NULL")?;
    let rows = query.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?;
    let mut known: HashMap<String, CodeId> = rows.collect::<Result<_, _>>()?;
    let mut ids = Vec::new();
    for challenger in challengers {
        let text = stored_code::encode(&challenger.code);
        let id = match known.get(&text) {
            Some(&id) => id,
            None => new_code(connection, Some(&text))?,
        };
        known.insert(text, id);
        ids.push(id);
    }
    Ok(ids)
}

fn new_code(connection: &Connection, text: Option<&str>) -> Result<CodeId, Error> {
    let mut insert =
        connection.prepare_cached("INSERT INTO codes (code) VALUES (?) RETURNING id")?;
    Ok(insert.query_row([text], |row| row.get(0))?)
}

pub(super) fn warrior(connection: &Connection, member: &Member) -> Result<(), Error> {
    let Member { id, code_id, name, author, file, category, source, .. } = member;
    let mut insert =
        connection.prepare_cached("INSERT INTO warriors VALUES (?, ?, ?, ?, ?, ?, ?)")?;
    insert.execute(params![id, code_id, name, author, file, category, source])?;
    Ok(())
}

/// Puts these in the place of all members.
pub(super) fn members(connection: &Connection, members: &[Member]) -> Result<(), Error> {
    connection.execute("DELETE FROM members", [])?;
    let mut insert = connection.prepare("INSERT INTO members VALUES (?, ?)")?;
    for member in members {
        insert.execute((member.id, member.age))?;
    }
    Ok(())
}

pub(super) fn event(connection: &Connection, happening: &Happening) -> Result<(), Error> {
    let Happening { kind, member, rank, score, by } = happening;
    let by = by.map(|challenger| challenger.id);
    let mut insert = connection
        .prepare_cached("INSERT INTO history VALUES (NULL, datetime('now'), ?, ?, ?, ?, ?, ?)")?;
    insert.execute(params![json!(kind).as_str(), member.id, member.age, rank, score, by])?;
    Ok(())
}

/// Another process may have saved the same battle, with the same result.
pub(super) fn battles(connection: &Connection, battles: &[Finished]) -> Result<(), Error> {
    let mut duels =
        connection.prepare_cached("INSERT OR IGNORE INTO duels VALUES (?, ?, ?, ?, ?)")?;
    let mut melees = connection.prepare_cached("INSERT OR IGNORE INTO melees VALUES (?, ?)")?;
    for battle in battles {
        match battle {
            Finished::Duel([first, second], duel) => {
                duels.execute((second, first, duel.wins, duel.losses, duel.ties))?
            }
            Finished::Melee(lineup, melee) => {
                melees.execute((json!(lineup).to_string(), json!(melee).to_string()))?
            }
        };
    }
    Ok(())
}

/// Each warrior gets a code id of its own, since a published hill may hold the same code twice.
pub(super) fn import(
    connection: &Connection,
    published: &Published,
    warriors: Vec<Member>,
) -> Result<Vec<Member>, Error> {
    let first_id = read::next_warrior_id(connection)?;
    let mut insert = connection.prepare("INSERT INTO published VALUES (?, ?, ?, ?)")?;
    let mut imported = Vec::new();
    for (second, mut member) in warriors.into_iter().enumerate() {
        let code = member.code.as_deref().map(stored_code::encode);
        member.id = first_id + second as u64;
        member.code_id = new_code(connection, code.as_deref())?;
        warrior(connection, &member)?;
        event(connection, &Happening::plain(EventKind::Imported, &member))?;
        let code_id = member.code_id;
        imported.push(member);
        for (first, opponent) in imported.iter().enumerate() {
            let [first_score, second_score] = published.pair(first, second);
            insert.execute((code_id, opponent.code_id, first_score, second_score))?;
        }
    }
    members(connection, &imported)?;
    Ok(imported)
}
