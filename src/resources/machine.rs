//! What the operating system tells about memory, cores and disks, with portable fallbacks.

use std::path::{Path, PathBuf};

use sysinfo::System;

use super::cgroup;

pub(super) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Available memory, within every limit that is set on the process; 0 if the system does not tell.
pub(super) fn available_memory() -> u64 {
    let of_machine = System::new().ok().map(|mut system| {
        system.refresh_memory();
        system.available_memory()
    });
    [of_machine, cgroup::room(Path::new("/")), address_space_left()].into_iter().flatten().min().unwrap_or(0)
}

/// What `ulimit -v` and `ulimit -d` leave, if either is set. They count pages that are never touched.
#[cfg(unix)]
pub(crate) fn address_space_left() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    let left = |(resource, used)| Some(getrlimit(resource).current?.saturating_sub(status_bytes(used)));
    [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")].into_iter().filter_map(left).min()
}

#[cfg(not(unix))]
pub(crate) fn address_space_left() -> Option<u64> {
    None
}

/// A field of Linux's `/proc/self/status`; 0 elsewhere.
#[cfg(unix)]
fn status_bytes(name: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let field = status.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next());
    field.and_then(|kib| kib.parse::<u64>().ok()).map_or(0, |kib| kib * 1024)
}

/// Some network and FUSE file systems report no sizes, or 0 for all.
pub(super) fn free_disk(folder: &Path) -> Option<u64> {
    let sizes =
        folder.ancestors().chain([Path::new(".")]).find(|folder| folder.exists()).map(fs4::statvfs)?.ok()?;
    (sizes.total_space() > 0).then(|| sizes.available_space())
}

/// The first usual place for temporary files that is writable and on real disk.
pub(super) fn default_temp_dir() -> PathBuf {
    let home = std::env::home_dir();
    let others =
        [Some("/var/tmp".into()), home.as_ref().map(|home| home.join(".cache")), home, Some(".".into())];
    std::iter::once(std::env::temp_dir())
        .chain(others.into_iter().flatten())
        .find(|folder| !is_in_ram(folder) && tempfile::tempfile_in(folder).is_ok())
        .unwrap_or_else(std::env::temp_dir)
}

#[cfg(target_os = "linux")]
pub(super) fn is_in_ram(folder: &Path) -> bool {
    const TMPFS: u32 = 0x0102_1994;
    const RAMFS: u32 = 0x8584_58f6;
    rustix::fs::statfs(folder).is_ok_and(|system| matches!(system.f_type as u32, TMPFS | RAMFS))
}

#[cfg(not(target_os = "linux"))]
pub(super) fn is_in_ram(_folder: &Path) -> bool {
    false
}

/// Linux's `getrusage` would report the parent's peak, inherited across `exec`, if that is higher.
#[cfg(target_os = "linux")]
pub(super) fn peak_memory() -> u64 {
    status_bytes("VmHWM:")
}

#[cfg(all(unix, not(target_os = "linux")))]
pub(super) fn peak_memory() -> u64 {
    // SAFETY: `rusage` is plain integers, so zeros are valid, and the call writes only into it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_maxrss as u64 * if cfg!(target_vendor = "apple") { 1 } else { 1024 }
}

#[cfg(not(unix))]
pub(super) fn peak_memory() -> u64 {
    0
}
