//! Finds the member that a user means.

use tercet_source::{clean_name, excerpt};

use crate::member::file_name;
use crate::{Error, Event, Member};

/// How many members an error offers to choose from.
const MOST_CHOICES: usize = 20;

/// The member that `text` stands for: `id:N`, a name or a file's name. Case counts only if it must.
pub(crate) fn find<'a>(
    members: &'a [Member],
    history: &[Event],
    text: &str,
) -> Result<&'a Member, Error> {
    let name = clean_name(text);
    let name = name.trim();
    let file = clean_name(file_name(text));
    let tests: [&dyn Fn(&Member) -> bool; 4] = [
        &|member| name == format!("id:{}", member.id),
        &|member| member.name.trim() == name,
        &|member| !file.is_empty() && member.file == file,
        &|member| member.name.trim().to_lowercase() == name.to_lowercase(),
    ];
    for fits in tests {
        let found: Vec<_> = members.iter().filter(|member| fits(member)).collect();
        match found[..] {
            [] => {}
            [member] => return Ok(member),
            _ => {
                let choices = choices(&found, history);
                return Err(Error::SeveralMembers { name: excerpt(text), choices });
            }
        }
    }
    Err(Error::NoSuchMember(excerpt(text)))
}

/// Each member's id, and what may tell it from the others: `id:3 (imp.red, by Ann, added TIME)`.
fn choices(members: &[&Member], history: &[Event]) -> String {
    let mut choices = Vec::new();
    for member in members.iter().take(MOST_CHOICES) {
        let mut facts =
            vec![excerpt(&member.file), format!("by {}", excerpt(member.author.trim()))];
        let arrival = history.iter().find(|event| event.id == member.id);
        facts.extend(arrival.map(|event| format!("added {} UTC", excerpt(&event.time))));
        facts.retain(|fact| !fact.is_empty());
        choices.push(format!("id:{} ({})", member.id, facts.join(", ")));
    }
    if members.len() > MOST_CHOICES {
        choices.push(format!("and {} more", members.len() - MOST_CHOICES));
    }
    choices.join(", ")
}
