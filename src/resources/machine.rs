//! What the operating system tells about memory, cores and disks, with portable fallbacks.

use std::path::{Path, PathBuf};

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

pub(super) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Available memory, within the limit of a container if there is one; 0 if the system does not tell.
pub(super) fn available_memory() -> u64 {
    let Ok(mut system) = System::new() else { return 0 };
    system.refresh_memory();
    let own_group = sysinfo::get_current_pid().ok().and_then(|pid| {
        system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[pid]),
            false,
            ProcessRefreshKind::nothing(),
        );
        system.process(pid)?.cgroup_limits()
    });
    // A group's free memory counts its page cache as used, though the kernel would reclaim it.
    let groups = [own_group, system.cgroup_limits()].into_iter().flatten();
    groups.map(|group| group.total_memory.saturating_sub(group.rss)).fold(system.available_memory(), u64::min)
}

pub(super) fn free_disk(folder: &Path) -> Option<u64> {
    folder.ancestors().chain([Path::new(".")]).find_map(|folder| fs4::available_space(folder).ok())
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
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let field = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    field.and_then(|kib| kib.parse::<u64>().ok()).map_or(0, |kib| kib * 1024)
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
