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

/// A line for each member, with all that may tell it from the others.
fn choices(members: &[&Member], history: &[Event]) -> String {
    let mut lines = String::new();
    for member in members.iter().take(MOST_CHOICES) {
        let name = excerpt(member.name.trim());
        let author = excerpt(member.author.trim());
        lines += &format!("\n  id:{}  {name} by {author}", member.id);
        if !member.file.is_empty() {
            lines += &format!(", from {}", excerpt(&member.file));
        }
        if let Some(arrival) = history.iter().find(|event| event.id == member.id) {
            lines += &format!(", added {} UTC", excerpt(&arrival.time));
        }
    }
    if members.len() > MOST_CHOICES {
        lines += &format!("\n  and {} more", members.len() - MOST_CHOICES);
    }
    lines
}
