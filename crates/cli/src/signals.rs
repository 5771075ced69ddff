//! Leaving no unfinished file behind when a signal ends the process.

use ellipse_scene::record::abandon_files;

/// Returns whether a signal is ignored, as under `nohup`. Where the system does not tell, a hang-up
/// is taken to be ignored when there is no terminal.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let is_detached = || {
        signal == signal_hook::consts::SIGHUP
            && !std::io::IsTerminal::is_terminal(&std::io::stderr())
    };
    mask.map_or_else(is_detached, |mask| mask >> (signal - 1) & 1 == 1)
}

#[cfg(unix)]
pub(crate) fn clean_up_files() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    let ends = [SIGINT, SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(|&end| !is_ignored(end));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(ends.chain([SIGXFSZ])) else {
        return;
    };
    let _ = std::thread::Builder::new().spawn(move || {
        // With its signal caught, a file past the size limit is an ordinary failed write.
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            abandon_files(|| drop(signal_hook::low_level::emulate_default_handler(signal)));
        }
    });
}

#[cfg(windows)]
pub(crate) fn clean_up_files() {
    /// The exit code that the system's own handler gives.
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    let _ = ctrlc::set_handler(|| {
        abandon_files(|| std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed()))
    });
}
