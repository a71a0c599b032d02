//! Signals: a request to stop, and the two that a failing disk raises.

use std::thread;
use std::time::Duration;

use super::console::Console;

/// How long a cancelled job has to wind down. One that waits on a pipe never would.
const GRACE: Duration = Duration::from_millis(1200);
const TIME_FOR_LAST_NOTE: Duration = Duration::from_millis(100);

/// Makes Ctrl-C and SIGTERM end the process with the status `interrupted`, unless its parent had it
/// ignore them, and a mapped file that has vanished end it with `failed`.
///
/// An abrupt end loses nothing: scratch files have no names, and a checkpoint is always whole.
pub(super) fn install(console: &Console, interrupted: u8, failed: u8) {
    let console = console.clone();
    let stop = move || {
        console.cancel.cancel();
        thread::sleep(GRACE);
        let console = console.clone();
        // On a thread of its own, because standard error may be what blocks the job.
        let _ = thread::Builder::new().spawn(move || {
            console.hide_progress();
            console.note("interrupted");
        });
        thread::sleep(TIME_FOR_LAST_NOTE);
        platform::exit_now(interrupted);
    };
    // Without the handler a signal still ends the process, and as safely.
    platform::install(|| drop(ctrlc::set_handler(stop)), failed);
}

#[cfg(unix)]
mod platform {
    use std::ffi::{c_int, c_void};
    use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

    static BUS_ERROR_STATUS: AtomicU8 = AtomicU8::new(1);

    pub(super) fn install(handle_stops: impl FnOnce(), failed: u8) {
        BUS_ERROR_STATUS.store(failed, Relaxed);
        // A job under `nohup` must outlive its terminal, and one in a script's background its Ctrl-C.
        let stops = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM];
        let ignored: Vec<c_int> = stops.into_iter().filter(|&signal| is_ignored(signal)).collect();
        handle_stops();
        ignored.into_iter().for_each(ignore);
        // A write past `ulimit -f` then fails like one to a full disk.
        ignore(libc::SIGXFSZ);
        catch_bus_errors();
    }

    /// Ends the process without flushing standard output, which may block.
    pub(super) fn exit_now(status: u8) -> ! {
        // SAFETY: `_exit` has no preconditions.
        unsafe { libc::_exit(status.into()) }
    }

    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and without a new action the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }

    fn ignore(signal: c_int) {
        // SAFETY: ignoring a signal installs no code.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }

    fn catch_bus_errors() {
        // SAFETY: all zeros is a valid `sigaction`, and the handler has the signature of SA_SIGINFO.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_bus_error as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO;
            libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut());
        }
    }

    /// The system raises SIGBUS when a mapped file is cut short or its disk fails. The faulting
    /// thread was reading that file's pages, so it is not inside the allocator and may allocate.
    extern "C" fn on_bus_error(_: c_int, fault: *mut libc::siginfo_t, _: *mut c_void) {
        // SAFETY: with SA_SIGINFO the system passes a valid record, which has an address for SIGBUS.
        let address = unsafe { (*fault).si_addr() } as usize;
        let file = mapped_file(address).unwrap_or_else(|| "a file of the store".into());
        let message = format!(
            "error: {} is damaged: it was cut short, or its disk failed, while in use; check it with `findable verify`\n",
            crate::report::text::harmless(&file)
        );
        // SAFETY: the pointer and length are the message's. Rust's own handle might be locked.
        unsafe { libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len()) };
        exit_now(BUS_ERROR_STATUS.load(Relaxed));
    }

    /// The file mapped at an address, on systems that list a process's mappings.
    fn mapped_file(address: usize) -> Option<String> {
        String::from_utf8_lossy(&std::fs::read("/proc/self/maps").ok()?).lines().find_map(|line| {
            let (start, end) = line.split_once(' ')?.0.split_once('-')?;
            let range = usize::from_str_radix(start, 16).ok()?..usize::from_str_radix(end, 16).ok()?;
            line.find('/').filter(|_| range.contains(&address)).map(|path| line[path..].into())
        })
    }
}

#[cfg(not(unix))]
mod platform {
    pub(super) fn install(handle_stops: impl FnOnce(), _failed: u8) {
        handle_stops();
    }

    pub(super) fn exit_now(status: u8) -> ! {
        std::process::exit(status.into())
    }
}
