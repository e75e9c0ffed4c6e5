//! Messages in the layout of pMARS.

#[derive(Clone, Debug, Default)]
pub(crate) struct Log;

impl Log {
    pub(crate) fn aborted(&self) -> bool {
        false
    }
}
