//! The numbers that programs use, which are those of Linux on x86-64, as this system's own.
//!
//! Each function gives `None` for what this system has no counterpart of. On Linux, a number that
//! is not listed here is passed on as it is.

#[cfg(unix)]
use libc as lookup;
use rustix::net::{AddressFamily, RecvFlags, SendFlags, SocketType};
#[cfg(windows)]
use windows_sys::Win32::Networking::WinSock as lookup;

pub(super) const O_ACCMODE: u32 = 0o3;
pub(super) const O_CREAT: u32 = 0o100;
pub(super) const O_EXCL: u32 = 0o200;
pub(super) const O_NOCTTY: u32 = 0o400;
pub(super) const O_TRUNC: u32 = 0o1000;
pub(super) const O_APPEND: u32 = 0o2000;
pub(super) const O_NONBLOCK: u32 = 0o4000;
pub(super) const O_CLOEXEC: u32 = 0o2_000_000;

const MSG_OOB: u32 = 0x1;
const MSG_PEEK: u32 = 0x2;
const MSG_DONTROUTE: u32 = 0x4;
const MSG_CTRUNC: u32 = 0x8;
#[cfg(unix)]
const MSG_DONTWAIT: u32 = 0x40;
const MSG_EOR: u32 = 0x80;
const MSG_WAITALL: u32 = 0x100;
const MSG_NOSIGNAL: u32 = 0x4000;

pub(super) const IS_LINUX: bool = cfg!(any(target_os = "linux", target_os = "android"));

/// The system's flags for those of Linux, by a table of pairs, and the bits that it does not list.
pub(super) fn translate(flags: u32, table: &[(u32, u32)]) -> (u32, u32) {
    let mut native = 0;
    let mut unlisted = flags;
    for &(linux, own) in table {
        if flags & linux != 0 {
            native |= own;
            unlisted &= !linux;
        }
    }
    (native, unlisted)
}

fn translate_all(flags: i64, table: &[(u32, u32)]) -> Option<u32> {
    let (native, unlisted) = translate(flags.try_into().ok()?, table);
    (unlisted == 0 || IS_LINUX).then_some(native | unlisted)
}

/// Whether the flags of `openf` ask to read, and to write.
pub(super) fn access(flags: u32) -> Option<(bool, bool)> {
    match flags & O_ACCMODE {
        0 => Some((true, false)),
        1 => Some((false, true)),
        2 => Some((true, true)),
        _ => None,
    }
}

pub(crate) fn address_family(family: i64) -> Option<AddressFamily> {
    match family {
        0 => Some(AddressFamily::UNSPEC),
        1 => Some(AddressFamily::UNIX),
        2 => Some(AddressFamily::INET),
        10 => Some(AddressFamily::INET6),
        _ if IS_LINUX => Some(AddressFamily::from_raw(family.try_into().ok()?)),
        _ => None,
    }
}

/// The type, and whether the socket is to block. A type may carry two of the flags of `openf`.
pub(crate) fn socket_type(kind: i64) -> Option<(SocketType, bool)> {
    let bits = u32::try_from(kind).ok()?;
    let kind = match bits & !(O_NONBLOCK | O_CLOEXEC) {
        1 => SocketType::STREAM,
        2 => SocketType::DGRAM,
        3 => SocketType::RAW,
        5 => SocketType::SEQPACKET,
        other if other == 0 || IS_LINUX => SocketType::from_raw(other),
        _ => return None,
    };
    Some((kind, bits & O_NONBLOCK == 0))
}

pub(crate) fn receive_flags(flags: i64) -> Option<RecvFlags> {
    let table = [
        (MSG_OOB, RecvFlags::OOB.bits()),
        (MSG_PEEK, RecvFlags::PEEK.bits()),
        (MSG_WAITALL, RecvFlags::WAITALL.bits()),
        #[cfg(unix)]
        (MSG_DONTWAIT, RecvFlags::DONTWAIT.bits()),
        // Linux ignores these here.
        (MSG_DONTROUTE | MSG_CTRUNC | MSG_EOR | MSG_NOSIGNAL, 0),
    ];
    translate_all(flags, &table).map(RecvFlags::from_bits_retain)
}

pub(crate) fn send_flags(flags: i64) -> Option<SendFlags> {
    let table = [
        (MSG_OOB, SendFlags::OOB.bits()),
        (MSG_DONTROUTE, SendFlags::DONTROUTE.bits()),
        #[cfg(unix)]
        (MSG_DONTWAIT, SendFlags::DONTWAIT.bits()),
        // Elsewhere a stream has no records, and each datagram ends one.
        (MSG_EOR, if IS_LINUX { MSG_EOR } else { 0 }),
        // Linux ignores the first three here, and no broken connection raises a signal.
        (MSG_PEEK | MSG_CTRUNC | MSG_WAITALL | MSG_NOSIGNAL, 0),
    ];
    translate_all(flags, &table).map(SendFlags::from_bits_retain)
}

/// The flags of `getaddrinfo`.
#[allow(clippy::unnecessary_cast, reason = "the constants' types differ between systems")]
pub(crate) fn lookup_flags(flags: i64) -> Option<i32> {
    let table = [
        (0x1, lookup::AI_PASSIVE as u32),
        // `AI_CANONNAME` asks for a name that a program could not see, and that `dns_lookup` panics
        // on unless it is UTF-8.
        (0x2, 0),
        (0x4, lookup::AI_NUMERICHOST as u32),
        (0x8, lookup::AI_V4MAPPED as u32),
        (0x10, lookup::AI_ALL as u32),
        (0x20, lookup::AI_ADDRCONFIG as u32),
        (0x400, lookup::AI_NUMERICSERV as u32),
    ];
    translate_all(flags, &table)?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_take_another_systems_values() {
        // On macOS, Linux's `O_TRUNC` is the number of `O_CREAT`.
        let macos = [(O_CREAT, 0x200), (O_TRUNC, 0x400), (O_APPEND, 0x8)];
        assert_eq!(translate(O_TRUNC, &macos), (0x400, 0));
        assert_eq!(translate(O_CREAT | O_APPEND | O_EXCL, &macos), (0x208, O_EXCL));
    }

    #[test]
    fn the_constants_of_the_header_keep_their_meanings() {
        assert_eq!(address_family(10), Some(AddressFamily::INET6));
        assert_eq!(socket_type(2), Some((SocketType::DGRAM, true)));
        assert_eq!(receive_flags(256 | 2), Some(RecvFlags::WAITALL | RecvFlags::PEEK));
        assert_eq!(send_flags(4), Some(SendFlags::DONTROUTE));
    }
}
