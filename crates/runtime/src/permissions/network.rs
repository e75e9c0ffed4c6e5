//! Which hosts a program may connect to.

use std::io;
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::str::FromStr;

use super::Permissions;

const FLAG: &str = "--allow-net HOST:PORT";

/// A host and a port, as in `example.org:80`, `127.0.0.1:8000` or `[::1]:8000`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endpoint {
    host: String,
    port: u16,
}

/// A text is no [`Endpoint`].
#[derive(Debug, thiserror::Error)]
#[error("expected HOST:PORT, as in `localhost:8000` or `[::1]:8000`, with a port from 1 to 65535")]
pub struct BadEndpoint;

impl FromStr for Endpoint {
    type Err = BadEndpoint;

    fn from_str(text: &str) -> Result<Self, BadEndpoint> {
        let (host, port) = text.rsplit_once(':').ok_or(BadEndpoint)?;
        let host = match host.strip_prefix('[') {
            Some(rest) => rest.strip_suffix(']').ok_or(BadEndpoint)?,
            None if host.contains([':', '/']) => return Err(BadEndpoint),
            None => host,
        };
        match port.parse() {
            Ok(port @ 1..) if !host.is_empty() => Ok(Self { host: host.to_owned(), port }),
            _ => Err(BadEndpoint),
        }
    }
}

impl Endpoint {
    fn is_named(&self, host: &str) -> bool {
        self.host.eq_ignore_ascii_case(host)
    }

    fn has_address(&self, address: IpAddr) -> bool {
        let Ok(mut own) = (self.host.as_str(), self.port).to_socket_addrs() else { return false };
        own.any(|own| own.ip().to_canonical() == address.to_canonical())
    }
}

impl Permissions {
    /// May the program make a socket? It may if any endpoint is granted.
    pub fn network(&self) -> io::Result<()> {
        match &self.sandbox {
            Some(sandbox) if sandbox.endpoints.is_empty() => {
                Err(self.deny(&format!("access to the network; `{FLAG}` grants access")))
            }
            _ => Ok(()),
        }
    }

    /// May it look this name up? A query would carry any other name out of the sandbox.
    pub fn look_up(&self, host: &str) -> io::Result<()> {
        let Some(sandbox) = &self.sandbox else { return Ok(()) };
        let is_local = host.parse::<IpAddr>().is_ok() || host.eq_ignore_ascii_case("localhost");
        if is_local || sandbox.endpoints.iter().any(|endpoint| endpoint.is_named(host)) {
            return Ok(());
        }
        Err(self.deny_access(host, FLAG))
    }

    /// May it connect to `address`, which is what `host` was found to stand for?
    pub fn connect(&self, host: &str, address: SocketAddr) -> io::Result<()> {
        let Some(sandbox) = &self.sandbox else { return Ok(()) };
        let grants = |endpoint: &Endpoint| {
            endpoint.port == address.port()
                && (endpoint.is_named(host) || endpoint.has_address(address.ip()))
        };
        if sandbox.endpoints.iter().any(grants) {
            return Ok(());
        }
        Err(self.deny_access(&format!("{host}:{}", address.port()), FLAG))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endpoint_needs_a_host_and_a_port() {
        assert_eq!("[::1]:80".parse::<Endpoint>().unwrap().host, "::1");
        for text in ["localhost", ":80", "localhost:", "localhost:0", "a:65536", "::1:80", "[a:1"] {
            assert!(text.parse::<Endpoint>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_grant_is_for_one_host_and_one_port() {
        let permissions = Permissions::sandbox(&[], &["127.0.0.1:80".parse().unwrap()]).unwrap();
        let allows = |host, address: &str| permissions.connect(host, address.parse().unwrap());
        assert!(allows("127.0.0.1", "127.0.0.1:80").is_ok());
        assert!(allows("localhost", "127.0.0.1:80").is_ok());
        assert!(allows("127.0.0.1", "127.0.0.1:81").is_err());
        assert!(allows("127.0.0.2", "127.0.0.2:80").is_err());
        assert!(permissions.look_up("localhost").is_ok());
        assert!(permissions.look_up("elsewhere.invalid").is_err());
    }
}
