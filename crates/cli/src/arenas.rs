//! Keeping a limit on the address space, as from `ulimit -v`, free for the data.

/// Starts the command again with one arena of glibc's allocator, if the address space is limited.
/// Each thread would otherwise reserve 64 MB for its own, and leave too little for even a small
/// table. Safe code can only say so through the environment.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(crate) fn share_one_if_limited() {
    use std::os::unix::process::CommandExt;
    use std::{env, fs, process};

    const VARIABLE: &str = "MALLOC_ARENA_MAX";
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let limit = limits.lines().find_map(|line| line.strip_prefix("Max address space"));
    let is_limited = limit.is_some_and(|limit| !limit.trim_start().starts_with("unlimited"));
    if let Some(program) =
        env::current_exe().ok().filter(|_| is_limited && env::var_os(VARIABLE).is_none())
    {
        // This only returns if it fails, and the command then goes on as it is.
        let _ =
            process::Command::new(program).args(env::args_os().skip(1)).env(VARIABLE, "1").exec();
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn share_one_if_limited() {}
