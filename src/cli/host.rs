//! An interpreter that runs the command inside its own process.

use std::ffi::OsString;
use std::sync::OnceLock;

use crate::resources::LEAST_MEMORY;

static HOST: OnceLock<Host> = OnceLock::new();

struct Host {
    arguments: Vec<OsString>,
    resident_bytes: u64,
}

pub(super) fn declare(arguments: Vec<OsString>, resident_bytes: u64) {
    HOST.get_or_init(|| Host { arguments, resident_bytes });
}

/// The command's name and arguments. Those of a host's process begin with the host's own.
pub(super) fn arguments() -> Vec<OsString> {
    HOST.get().map_or_else(|| std::env::args_os().collect(), |host| host.arguments.clone())
}

/// The cap on the whole process, less what the host takes, but not below the least that a job needs.
pub(super) fn memory_for_job(cap: u64) -> u64 {
    let taken = HOST.get().map_or(0, |host| host.resident_bytes);
    cap.saturating_sub(taken).max(cap.min(LEAST_MEMORY))
}
