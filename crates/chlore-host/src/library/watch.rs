//! `watch.chloreh`: `select`, on the program's own descriptors.

use std::collections::BTreeSet;

use super::descriptors::Descriptor;
use super::errors::ErrorNumber;
use super::{Library, Outcome};
use crate::machine::Machine;
use crate::system::{self, Channel, Interest, Readiness};

const MOST_WATCHES: usize = 100;
/// What each set is for.
const INTERESTS: [Interest; 3] = [Interest::Reading, Interest::Writing, Interest::Exceptions];

type Set = BTreeSet<u16>;
/// The sets for reading, writing and exceptions.
type Watch = [Set; 3];
/// A descriptor, in one of the sets.
type Member = (usize, u16);

#[derive(Default)]
pub(super) struct Watches(Vec<Option<Watch>>);

impl Watches {
    fn add(&mut self) -> Option<i64> {
        self.0.resize(MOST_WATCHES, None);
        let handle = self.0.iter().position(Option::is_none)?;
        self.0[handle] = Some(Watch::default());
        Some(handle as i64)
    }

    fn slot(&mut self, handle: i64) -> Option<&mut Option<Watch>> {
        self.0.get_mut(usize::try_from(handle).ok()?)
    }

    fn get(&mut self, handle: i64) -> Option<&mut Watch> {
        self.slot(handle)?.as_mut()
    }

    fn set(&mut self, handle: i64, set: i64) -> Option<&mut Set> {
        self.get(handle)?.get_mut(usize::try_from(set).ok()?)
    }

    /// The set and the descriptor that `( fd w set )` names.
    fn member(&mut self, [descriptor, handle, set]: [i64; 3]) -> Option<(&mut Set, u16)> {
        self.set(handle, set).zip(descriptor.try_into().ok())
    }
}

pub(super) fn create(library: &mut Library, machine: &mut Machine) -> Outcome {
    let handle = library.watches.add();
    machine.answer(library.or_failure(handle, ErrorNumber::NewWatch))
}

pub(super) fn close(library: &mut Library, machine: &mut Machine) -> Outcome {
    let closed = library.watches.slot(machine.pop()?).and_then(Option::take);
    library.report(machine, closed.map(|_| 0), ErrorNumber::Watch)
}

pub(super) fn empty(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [handle, set] = machine.arguments()?;
    let emptied = library.watches.set(handle, set).map(Set::clear);
    library.report(machine, emptied.map(|()| 0), ErrorNumber::Watch)
}

pub(super) fn add(library: &mut Library, machine: &mut Machine) -> Outcome {
    let added = library
        .watches
        .member(machine.arguments()?)
        .map(|(set, descriptor)| set.insert(descriptor));
    library.report(machine, added.map(|_| 0), ErrorNumber::Watch)
}

pub(super) fn remove(library: &mut Library, machine: &mut Machine) -> Outcome {
    let removed = library
        .watches
        .member(machine.arguments()?)
        .map(|(set, descriptor)| set.remove(&descriptor));
    library.report(machine, removed.map(|_| 0), ErrorNumber::Watch)
}

pub(super) fn contains(library: &mut Library, machine: &mut Machine) -> Outcome {
    let found = library
        .watches
        .member(machine.arguments()?)
        .map(|(set, descriptor)| set.contains(&descriptor).into());
    machine.push_with_status(found.unwrap_or(0), library.or_failure(found, ErrorNumber::Watch))
}

pub(super) fn wait(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [handle, sets @ .., limit] = machine.arguments::<5>()?;
    library.output.flush()?;
    let ready = select(library, handle, sets.map(|set| set != -1), limit);
    library.report(machine, ready, ErrorNumber::Watch)
}

/// Leaves only the ready descriptors in the chosen sets, and counts them.
fn select(library: &mut Library, handle: i64, chosen: [bool; 3], limit: i64) -> Option<i64> {
    let sets = || (0..chosen.len()).filter(|&set| chosen[set]);
    let watch = library.watches.get(handle)?;
    let members =
        sets().flat_map(|set| watch[set].iter().map(move |&descriptor| (set, descriptor)));
    let members = members.filter(|&(_, descriptor)| i64::from(descriptor) < limit).collect();
    let ready = await_any(library, members)?;
    let watch = library.watches.get(handle)?;
    for set in sets() {
        watch[set].retain(|&descriptor| ready.contains(&(set, descriptor)));
    }
    Some(ready.len() as i64)
}

/// The members that are ready, once there are any. `None` if one is not open, or none can ever be ready.
fn await_any(library: &Library, mut members: Vec<Member>) -> Option<BTreeSet<Member>> {
    let mut ready = BTreeSet::new();
    while ready.is_empty() && !members.is_empty() {
        let mut watched = Vec::with_capacity(members.len());
        for &(set, descriptor) in &members {
            let channel = match library.descriptors.get(descriptor.into())? {
                Descriptor::Input => {
                    if INTERESTS[set] == Interest::Reading && library.input.is_ready() {
                        ready.insert((set, descriptor));
                    }
                    Channel::File(library.input.file().file()?)
                }
                Descriptor::Output(stream) => Channel::File(library.output.file(*stream).file()?),
                Descriptor::File(file) => Channel::File(file),
                Descriptor::Socket(socket) => Channel::Socket(socket),
            };
            watched.push((channel, INTERESTS[set]));
        }
        let states = system::poll(&watched, ready.is_empty())?;
        for (member, state) in std::mem::take(&mut members).into_iter().zip(states) {
            match state {
                Readiness::Ready => _ = ready.insert(member),
                Readiness::NotYet => members.push(member),
                Readiness::Never => {}
            }
        }
    }
    (!ready.is_empty()).then_some(ready)
}
