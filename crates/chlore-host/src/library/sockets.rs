//! `socket.chloreh`. Families, types and flags are Linux's numbers on every system.

use std::ffi::CStr;
use std::net::SocketAddr;
use std::num::NonZero;

use dns_lookup::AddrInfoHints;
use rustix::fd::OwnedFd;
use rustix::io::retry_on_intr;
use rustix::net::{self, AddressFamily, Protocol, SocketType};
use tercet_chlore::library::Ending;
use tercet_runtime::Permissions;

use super::descriptors::Descriptor;
use super::errors::ErrorNumber;
use super::files::{drain, fill};
use super::{Library, Outcome, done};
use crate::machine::Machine;
use crate::system::{self, linux};

/// No host or service has a longer name.
const NAME_BYTES: usize = 1024;
/// The default, TCP and UDP, whose numbers are the same everywhere.
const PLAIN_PROTOCOLS: [i64; 3] = [0, 6, 17];

fn new_socket(permissions: &Permissions, [family, kind, protocol]: [i64; 3]) -> Option<OwnedFd> {
    permissions.network().ok()?;
    let family = linux::address_family(family)?;
    let (kind, is_blocking) = linux::socket_type(kind)?;
    // Any other kind could reach more than the endpoint that it is connected to.
    let is_plain = [AddressFamily::INET, AddressFamily::INET6].contains(&family)
        && [SocketType::STREAM, SocketType::DGRAM].contains(&kind)
        && PLAIN_PROTOCOLS.contains(&protocol);
    if permissions.is_sandboxed() && !is_plain {
        permissions.deny("a socket that is neither TCP nor UDP");
        return None;
    }
    let protocol = NonZero::new(protocol.try_into().ok()?).map(Protocol::from_raw);
    let socket = system::socket(family, kind, protocol).ok()?;
    if !is_blocking {
        rustix::io::ioctl_fionbio(&socket, true).ok()?;
    }
    Some(socket)
}

pub(super) fn create(library: &mut Library, machine: &mut Machine) -> Outcome {
    let arguments = machine.arguments()?;
    library.output.flush()?;
    let socket = new_socket(&library.permissions, arguments);
    let descriptor = socket.map(|socket| library.descriptors.add(Descriptor::Socket(socket)));
    machine.answer(library.or_failure(descriptor, ErrorNumber::Socket))
}

fn name(text: &CStr) -> Result<&str, ErrorNumber> {
    text.to_str().ok().filter(|name| name.len() <= NAME_BYTES).ok_or(ErrorNumber::Internal)
}

fn resolve(
    service: &str,
    host: &str,
    [family, kind, flags, protocol]: [i64; 4],
) -> Option<Vec<SocketAddr>> {
    let hints = AddrInfoHints {
        flags: linux::lookup_flags(flags)?,
        address: linux::address_family(family)?.as_raw().into(),
        socktype: linux::socket_type(kind)?.0.as_raw().cast_signed(),
        protocol: protocol.try_into().ok()?,
    };
    let found = dns_lookup::getaddrinfo(Some(host), Some(service), Some(hints)).ok()?;
    Some(found.flatten().map(|address| address.sockaddr).collect())
}

fn connect_to(
    library: &Library,
    descriptor: i64,
    service: &CStr,
    host: &CStr,
    hints: [i64; 4],
) -> Result<(), ErrorNumber> {
    let socket = library.descriptors.socket(descriptor).ok_or(ErrorNumber::Connect)?;
    let host = name(host)?;
    library.permissions.look_up(host).map_err(|_| ErrorNumber::Connect)?;
    for address in resolve(name(service)?, host, hints).ok_or(ErrorNumber::Internal)? {
        if library.permissions.connect(host, address).is_ok()
            && net::connect(socket, &address).is_ok()
        {
            return Ok(());
        }
    }
    Err(ErrorNumber::Connect)
}

pub(super) fn connect(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [service, host, hints @ .., descriptor] = machine.arguments::<7>()?;
    library.output.flush()?;
    let memory = machine.memory();
    let result =
        connect_to(library, descriptor, memory.string(service)?, memory.string(host)?, hints);
    if let Err(error) = result {
        library.error = error;
    }
    done(machine, result.is_err().into())
}

/// The number of bytes that were received.
pub(super) fn receive_from(socket: &OwnedFd, buffer: &mut [u8], flags: i64) -> Option<usize> {
    let flags = linux::receive_flags(flags)?;
    match retry_on_intr(|| net::recv(socket, &mut *buffer, flags)) {
        Ok((stored, _sent)) => Some(stored),
        // Windows cuts a long datagram short as others do, but calls that a failure.
        Err(rustix::io::Errno::MSGSIZE) if cfg!(windows) => Some(buffer.len()),
        Err(_) => None,
    }
}

/// The number of bytes that were sent.
pub(super) fn send_to(socket: &OwnedFd, bytes: &[u8], flags: i64) -> Option<usize> {
    let flags = linux::send_flags(flags)?;
    retry_on_intr(|| net::send(socket, bytes, flags)).ok()
}

pub(super) fn receive(library: &mut Library, machine: &mut Machine, ending: Ending) -> Outcome {
    let [descriptor, flags, buffer @ ..] = machine.arguments::<4>()?;
    library.output.flush()?;
    let socket = library.descriptors.socket(descriptor);
    let received = fill(machine, buffer, ending, |buffer| {
        Ok(socket.and_then(|socket| receive_from(socket, buffer, flags)))
    })?;
    library.moved(machine, received, ErrorNumber::Receive)
}

pub(super) fn send(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [descriptor, flags, buffer @ ..] = machine.arguments::<4>()?;
    library.output.flush()?;
    let socket = library.descriptors.socket(descriptor);
    let sent =
        drain(
            machine,
            buffer,
            |bytes| Ok(socket.and_then(|socket| send_to(socket, bytes, flags))),
        )?;
    library.moved(machine, sent, ErrorNumber::Send)
}
