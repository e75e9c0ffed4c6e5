//! `socket.chloreh`. Families, types and flags are Linux's numbers, and go to the system as they are.

use std::ffi::CStr;
use std::num::NonZero;
use std::os::fd::{BorrowedFd, OwnedFd};

use dns_lookup::{AddrInfoHints, AddrInfoIter};
use rustix::io::{FdFlags, retry_on_intr};
use rustix::net::{self, AddressFamily, Protocol, RecvFlags, SendFlags, SocketType};
use tercet_chlore::library::Ending;

use super::files::{drain, fill};
use crate::library::errors::ErrorNumber;
use crate::library::{Library, Outcome, done};
use crate::machine::Machine;

/// No host or service has a longer name.
const NAME_BYTES: usize = 1024;
/// Asks for a name that a program could not see, and that `dns_lookup` panics on unless it is UTF-8.
const AI_CANONNAME: i32 = 2;

fn new_socket([family, kind, protocol]: [i64; 3]) -> Option<OwnedFd> {
    let family = AddressFamily::from_raw(family.try_into().ok()?);
    let protocol = NonZero::new(protocol.try_into().ok()?).map(Protocol::from_raw);
    let socket = net::socket(family, SocketType::from_raw(kind.try_into().ok()?), protocol).ok()?;
    rustix::io::fcntl_setfd(&socket, FdFlags::CLOEXEC).ok()?;
    Some(socket)
}

pub(in crate::library) fn create(library: &mut Library, machine: &mut Machine) -> Outcome {
    let descriptor = new_socket(machine.arguments()?).map(|socket| library.descriptors.add(socket));
    machine.answer(library.or_failure(descriptor, ErrorNumber::Socket))
}

fn resolve(service: &CStr, host: &CStr, hints: [i64; 4]) -> Option<AddrInfoIter> {
    let [service, host] =
        [service, host].map(|name| name.to_str().ok().filter(|name| name.len() <= NAME_BYTES));
    let [family, kind, flags, protocol] = hints.map(|hint| i32::try_from(hint).ok());
    let hints = AddrInfoHints {
        flags: flags? & !AI_CANONNAME,
        address: family?,
        socktype: kind?,
        protocol: protocol?,
    };
    dns_lookup::getaddrinfo(Some(host?), Some(service?), Some(hints)).ok()
}

fn connect_to(
    socket: Option<BorrowedFd>,
    service: &CStr,
    host: &CStr,
    hints: [i64; 4],
) -> Result<(), ErrorNumber> {
    let socket = socket.ok_or(ErrorNumber::Connect)?;
    let mut addresses = resolve(service, host, hints).ok_or(ErrorNumber::Internal)?.flatten();
    if addresses.any(|address| net::connect(socket, &address.sockaddr).is_ok()) {
        Ok(())
    } else {
        Err(ErrorNumber::Connect)
    }
}

pub(in crate::library) fn connect(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [service, host, hints @ .., descriptor] = machine.arguments::<7>()?;
    library.output.flush()?;
    let memory = machine.memory();
    let result = connect_to(
        library.descriptors.opened(descriptor),
        memory.string(service)?,
        memory.string(host)?,
        hints,
    );
    if let Err(error) = result {
        library.error = error;
    }
    done(machine, result.is_err().into())
}

pub(in crate::library) fn receive(
    library: &mut Library,
    machine: &mut Machine,
    ending: Ending,
) -> Outcome {
    let [descriptor, flags, buffer @ ..] = machine.arguments::<4>()?;
    library.output.flush()?;
    let receive = |buffer: &mut [u8]| {
        let (socket, flags) = (library.descriptors.opened(descriptor)?, u32::try_from(flags).ok()?);
        let received =
            retry_on_intr(|| net::recv(socket, &mut *buffer, RecvFlags::from_bits_retain(flags)));
        received.ok().map(|(stored, _sent)| stored)
    };
    let received = fill(machine, buffer, ending, |buffer| Ok(receive(buffer)))?;
    library.moved(machine, received, ErrorNumber::Receive)
}

pub(in crate::library) fn send(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [descriptor, flags, buffer @ ..] = machine.arguments::<4>()?;
    library.output.flush()?;
    let send = |bytes: &[u8]| {
        let (socket, flags) = (library.descriptors.opened(descriptor)?, u32::try_from(flags).ok()?);
        retry_on_intr(|| net::send(socket, bytes, SendFlags::from_bits_retain(flags))).ok()
    };
    let sent = drain(machine, buffer, |bytes| Ok(send(bytes)))?;
    library.moved(machine, sent, ErrorNumber::Send)
}
