//! A program's descriptors. The numbers are its own, so it cannot name one of the host's.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

use super::streams::Stream;

pub(in crate::library) enum Descriptor {
    Input,
    Output(Stream),
    /// A file or a socket that the program has opened.
    Opened(OwnedFd),
}

pub(in crate::library) struct Descriptors(Vec<Option<Descriptor>>);

impl Descriptors {
    pub fn new() -> Self {
        Self(
            [Descriptor::Input, Descriptor::Output(Stream::Out), Descriptor::Output(Stream::Err)]
                .map(Some)
                .into(),
        )
    }

    pub fn get(&self, number: i64) -> Option<&Descriptor> {
        self.0.get(usize::try_from(number).ok()?)?.as_ref()
    }

    /// The file or socket of this number, unless it is a standard stream.
    pub fn opened(&self, number: i64) -> Option<BorrowedFd<'_>> {
        match self.get(number)? {
            Descriptor::Opened(file) => Some(file.as_fd()),
            _ => None,
        }
    }

    /// Gives a file the lowest unused number.
    pub fn add(&mut self, file: OwnedFd) -> i64 {
        let number = self.0.iter().position(Option::is_none).unwrap_or_else(|| {
            self.0.push(None);
            self.0.len() - 1
        });
        self.0[number] = Some(Descriptor::Opened(file));
        number as i64
    }

    pub fn remove(&mut self, number: i64) -> Option<Descriptor> {
        self.0.get_mut(usize::try_from(number).ok()?)?.take()
    }
}
