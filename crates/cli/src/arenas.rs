//! Keeping a limit on the address space, as from `ulimit -v`, free for the data.

/// Starts the command again with one arena of glibc's allocator, if the address space is limited.
/// Each thread would otherwise reserve 64 MB for its own, and leave too little for even a small
/// table. Safe code can only say so through the environment.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(crate) fn share_one_if_limited() {
    use std::ffi::{CString, OsString};
    use std::os::unix::ffi::OsStringExt;
    use std::{env, fs};

    const VARIABLE: &str = "MALLOC_ARENA_MAX";
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let limit = limits.lines().find_map(|line| line.strip_prefix("Max address space"));
    let is_limited = limit.is_some_and(|limit| !limit.trim_start().starts_with("unlimited"));
    if !is_limited || env::var_os(VARIABLE).is_some() {
        return;
    }
    let c_string = |text: OsString| CString::new(text.into_vec()).ok();
    let arguments: Vec<_> = env::args_os().filter_map(c_string).collect();
    let variables: Vec<_> = (env::vars_os().chain([(VARIABLE.into(), "1".into())]))
        .filter_map(|(name, value)| c_string([name, value].join("=".as_ref())))
        .collect();
    if let Some(program) = env::current_exe().ok().and_then(|path| c_string(path.into())) {
        // This only returns if it fails, as it may under an emulator, and the command then goes on
        // as it is. The standard library's `exec` would hand the program to a shell instead.
        let _ = nix::unistd::execve(&program, &arguments, &variables);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn share_one_if_limited() {}
