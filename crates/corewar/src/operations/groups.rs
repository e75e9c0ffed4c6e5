//! The groups of a benchmark, and how much each opponent counts.
//!
//! Players keep a benchmark as a folder for each strategy. So every folder with opponents in it is
//! a group, and has the folder's own name: `fsh/pap/silk.red` is in the group `pap`. Where two such
//! folders have one name, each group has its whole path.

use std::collections::HashMap;
use std::path::Path;

use super::notice::some_names;
use super::{Error, Field};

/// The groups of a field's members.
#[derive(Clone, Debug)]
pub struct Groups {
    /// In the order of their first members.
    groups: Vec<Group>,
    /// For each member, the index of its group.
    of_members: Vec<usize>,
}

/// The opponents that share a folder.
#[derive(Clone, Debug)]
pub struct Group {
    /// That of the folder. Opponents that came from none are in the group `.`.
    pub name: String,
    /// How many times each of them counts in a total.
    pub weight: f64,
    /// Their indexes in the field.
    pub members: Vec<usize>,
}

impl Groups {
    /// Applies the user's `weights`. A group that has none has 1, and one that has 0 leaves the field.
    pub fn new(field: &mut Field, weights: &[(String, f64)]) -> Result<Self, Error> {
        let names = group_names(field);
        let weights = checked(weights, &names)?;
        let weight_of = |name: &str| weights.get(name).copied().unwrap_or(1.0);
        let counts: Vec<bool> = names.iter().map(|name| weight_of(name) > 0.0).collect();
        if !counts.contains(&true) && !names.is_empty() {
            return Err(Error::invalid("every group has the weight 0, so no opponent is left"));
        }
        keep(&mut field.members, &counts);
        keep(&mut field.indexes, &counts);

        let mut groups: Vec<Group> = Vec::new();
        let mut of_members = Vec::new();
        let mut indexes = HashMap::new();
        for name in names.iter().filter(|name| weight_of(name) > 0.0) {
            let index = *indexes.entry(name).or_insert_with(|| {
                groups.push(Group {
                    name: name.clone(),
                    weight: weight_of(name),
                    members: Vec::new(),
                });
                groups.len() - 1
            });
            groups[index].members.push(of_members.len());
            of_members.push(index);
        }
        Ok(Self { groups, of_members })
    }

    /// How many times each member of the field counts.
    pub fn weights(&self) -> Vec<f64> {
        self.of_members.iter().map(|&group| self.groups[group].weight).collect()
    }

    /// The groups that are worth a subtotal: none, if all members are in one.
    pub fn with_subtotals(&self) -> &[Group] {
        if self.groups.len() > 1 { &self.groups } else { &[] }
    }

    /// The name of a member's group, unless all members are in one.
    pub fn name_of(&self, member: usize) -> Option<String> {
        self.with_subtotals().get(self.of_members[member]).map(|group| group.name.clone())
    }
}

fn keep<T>(items: &mut Vec<T>, keeps: &[bool]) {
    let mut keeps = keeps.iter();
    items.retain(|_| keeps.next() == Some(&true));
}

/// The name of each member's group.
fn group_names(field: &Field) -> Vec<String> {
    let files = field.members.iter().map(|member| Path::new(&member.entrant.file));
    let folders: Vec<&Path> = files.map(|file| file.parent().unwrap_or(Path::new(""))).collect();
    let short_name = |folder: &Path| match folder.iter().next_back() {
        Some(name) => name.display().to_string(),
        None => ".".to_owned(),
    };
    // For each short name, its one folder, or `None` if it has several.
    let mut owners: HashMap<String, Option<&Path>> = HashMap::new();
    for &folder in &folders {
        let owner = owners.entry(short_name(folder)).or_insert(Some(folder));
        *owner = owner.filter(|&earlier| earlier == folder);
    }
    let name = |folder: &&Path| match short_name(folder) {
        short if owners[&short].is_some() || short == "." => short,
        _ => folder.display().to_string().replace(std::path::MAIN_SEPARATOR, "/"),
    };
    folders.iter().map(name).collect()
}

/// The weights by the names of their groups.
fn checked<'w>(
    weights: &'w [(String, f64)],
    names: &[String],
) -> Result<HashMap<&'w str, f64>, Error> {
    /// Beyond these, a mean would lose its smaller parts to rounding.
    const LIGHTEST: f64 = 1e-6;
    const HEAVIEST: f64 = 1e6;

    let mut by_name = HashMap::new();
    for (given, weight) in weights {
        // A shell completes the name of a folder with a slash.
        let name = given.trim_end_matches(['/', '\\']);
        if !names.iter().any(|known| known == name) {
            let mut known = names.to_vec();
            known.sort();
            known.dedup();
            let known = some_names(&known, 20);
            return Err(Error::Invalid(format!(
                "there is no group `{name}`; the opponents are in {known}"
            )));
        }
        if *weight != 0.0 && !(LIGHTEST..=HEAVIEST).contains(weight) {
            return Err(Error::Invalid(format!(
                "the weight of `{name}` must be 0, or from {LIGHTEST} to {HEAVIEST}"
            )));
        }
        if by_name.insert(name, *weight).is_some() {
            return Err(Error::Invalid(format!("the group `{name}` has two weights")));
        }
    }
    Ok(by_name)
}
