//! Which source belongs to which warrior of a published list.
//!
//! The file's name usually tells. But a class may hand in thirty files called `entry.red`, and a
//! player may keep two versions under one name. So the candidates are narrowed in steps, and if
//! several are left, the import is refused, as a wrong source would falsify every later challenge:
//!
//! ```text
//! listed as                          candidates           told by
//! imp.red             Imp by Ann     imp.red              the file's name
//! entry.red           Walker by Bo   a/entry.red, b/…     its name and author
//! @3f9c01aa/own.red   Own by Cy      v1/own.red, v2/…     the fingerprint of its source
//! ```
//!
//! Only an export writes fingerprints, and only where nothing else would tell two members apart. They
//! look like folders, so other programs still find the file's name.

use std::collections::HashMap;

use sha2::{Digest, Sha256};
use tercet_source::{clean_name, excerpt};

use super::Listed;
use crate::member::file_name;
use crate::{Challenger, Error, Member};

/// A file's name as a hill stores it.
fn stored_name(path: &str) -> String {
    clean_name(file_name(path))
}

/// The same without its case, which counts only if it must.
pub(super) fn file_key(path: &str) -> String {
    stored_name(path).to_ascii_lowercase()
}

fn fingerprint(source: &str) -> String {
    let hash = Sha256::digest(source);
    format!("@{:08x}/", u32::from_be_bytes([hash[0], hash[1], hash[2], hash[3]]))
}

/// Splits a listed file into its fingerprint, if it has one, and the rest.
pub(super) fn split_fingerprint(file: &str) -> (Option<&str>, &str) {
    match file.as_bytes() {
        [b'@', rest @ ..]
            if rest.get(8) == Some(&b'/') && rest[..8].iter().all(u8::is_ascii_hexdigit) =>
        {
            (Some(&file[..10]), &file[10..])
        }
        _ => (None, file),
    }
}

/// What an export lists as each member's file.
pub(super) fn listed_files(members: &[Member]) -> Vec<String> {
    let identity = |member: &Member| {
        (file_key(&member.file), member.name.trim().to_owned(), member.author.trim().to_owned())
    };
    let counts = count(members.iter().map(identity));
    let listed_file = |member: &Member| match &member.source {
        Some(source) if counts[&identity(member)] > 1 => fingerprint(source) + &member.file,
        _ => member.file.clone(),
    };
    members.iter().map(listed_file).collect()
}

fn count<T: Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> HashMap<T, usize> {
    let mut counts = HashMap::new();
    for item in items {
        *counts.entry(item).or_insert(0) += 1;
    }
    counts
}

/// For each listed warrior, its source if that is among `sources`.
pub(super) fn assign<'a>(
    list: &[Listed],
    sources: &'a [Challenger],
) -> Result<Vec<Option<&'a Challenger>>, Error> {
    let mut sources_by_file: HashMap<_, Vec<_>> = HashMap::new();
    for source in sources {
        sources_by_file.entry(file_key(&source.path)).or_default().push(source);
    }
    let warriors_by_key = count(list.iter().map(|listed| file_key(&listed.file)));
    let warriors_by_name = count(list.iter().map(|listed| stored_name(&listed.file)));

    let mut assigned = Vec::new();
    for listed in list {
        let key = file_key(&listed.file);
        let name = stored_name(&listed.file);
        let mut candidates = sources_by_file.get(&key).cloned().unwrap_or_default();
        let mut has_own_file = warriors_by_key[&key] == 1;
        let has_exact_name = |source: &&Challenger| stored_name(&source.path) == name;
        if key.is_empty() {
            // A warrior that came as text from Python has no file, so any source may be its own.
            candidates = sources.iter().collect();
            has_own_file = false;
        } else if warriors_by_name[&name] == 1 && candidates.iter().any(has_exact_name) {
            candidates.retain(has_exact_name);
            has_own_file = true;
        }
        assigned.push(choose(listed, candidates, has_own_file)?);
    }
    check_shared(list, &assigned)?;
    Ok(assigned)
}

/// `has_own_file` says that no other warrior is listed with this file's name.
fn choose<'a>(
    listed: &Listed,
    mut candidates: Vec<&'a Challenger>,
    has_own_file: bool,
) -> Result<Option<&'a Challenger>, Error> {
    let (wanted_fingerprint, file) = split_fingerprint(&listed.file);
    let has_name = |source: &Challenger| source.name.trim() == listed.name.trim();
    let has_author = |source: &Challenger| source.author.trim() == listed.author.trim();
    if let Some(wanted) = wanted_fingerprint {
        candidates.retain(|source| fingerprint(&source.source) == wanted);
    } else if !has_own_file {
        // The others' sources are among the candidates, and its own may be missing.
        candidates.retain(|source| has_name(source) && has_author(source));
    }

    let has_folder = |source: &Challenger| source.path.ends_with(&format!("/{file}"));
    let preferences: [&dyn Fn(&Challenger) -> bool; 3] = [&has_name, &has_author, &has_folder];
    for is_preferred in preferences {
        if candidates.iter().any(|source| is_preferred(source)) {
            candidates.retain(|source| is_preferred(source));
        }
    }

    let Some(&first) = candidates.first() else { return Ok(None) };
    match candidates.iter().find(|other| other.code != first.code) {
        None => Ok(Some(first)),
        Some(other) => Err(Error::BadPublished(format!(
            "both `{}` and `{}` may be the source of {}; give only the right one",
            clean_name(&first.path),
            clean_name(&other.path),
            credit(listed),
        ))),
    }
}

/// Two warriors that are listed alike may be two versions, of which only one was found.
fn check_shared(list: &[Listed], assigned: &[Option<&Challenger>]) -> Result<(), Error> {
    let mut owners = HashMap::new();
    for (listed, source) in list.iter().zip(assigned) {
        let Some(source) = source else { continue };
        let has_fingerprint = split_fingerprint(&listed.file).0.is_some();
        if owners.insert(std::ptr::from_ref(*source), listed).is_some() && !has_fingerprint {
            return Err(Error::BadPublished(format!(
                "{} is listed twice, and nothing tells whose source `{}` is",
                credit(listed),
                clean_name(&source.path),
            )));
        }
    }
    Ok(())
}

fn credit(listed: &Listed) -> String {
    format!("{} by {}", excerpt(listed.name.trim()), excerpt(listed.author.trim()))
}
