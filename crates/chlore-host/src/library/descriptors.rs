//! A program's descriptors. The numbers are its own, so it cannot name one of the host's.

use std::fs::File;

use rustix::fd::OwnedFd;
use tercet_runtime::streams::Stream;

pub(super) enum Descriptor {
    Input,
    Output(Stream),
    File(File),
    Socket(OwnedFd),
}

pub(super) struct Descriptors(Vec<Option<Descriptor>>);

impl Descriptors {
    pub fn new() -> Self {
        let standard =
            [Descriptor::Input, Descriptor::Output(Stream::Out), Descriptor::Output(Stream::Err)];
        Self(standard.map(Some).into())
    }

    pub fn get(&self, number: i64) -> Option<&Descriptor> {
        self.0.get(usize::try_from(number).ok()?)?.as_ref()
    }

    pub fn socket(&self, number: i64) -> Option<&OwnedFd> {
        match self.get(number)? {
            Descriptor::Socket(socket) => Some(socket),
            _ => None,
        }
    }

    /// Gives a descriptor the lowest unused number.
    pub fn add(&mut self, descriptor: Descriptor) -> i64 {
        let number = self.0.iter().position(Option::is_none).unwrap_or(self.0.len());
        if number == self.0.len() {
            self.0.push(None);
        }
        self.0[number] = Some(descriptor);
        number as i64
    }

    pub fn remove(&mut self, number: i64) -> Option<Descriptor> {
        self.0.get_mut(usize::try_from(number).ok()?)?.take()
    }
}
