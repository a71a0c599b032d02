//! Tuning the process's allocator, which a library must not do on its caller's behalf.

/// Makes freed blocks leave the resident set, where `--memory` would count them. By default glibc
/// keeps ever larger ones. It also reserves 64 MiB of addresses for each thread, which `ulimit -v` counts.
pub(super) fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` takes plain numbers, and no other thread is running yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 256 << 10);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 1 << 20);
        if crate::resources::address_space_left().is_some() {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}
