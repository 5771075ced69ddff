//! Command lines that are wrong in a way that clap's own message does not explain.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};
use ellipse_scene::Builtin;

/// Returns the command that a word was probably meant to be, unless it names a scene.
pub(crate) fn command_like(word: &str) -> Option<&'static str> {
    let is_scene =
        Path::new(word).exists() || Builtin::ALL.iter().any(|builtin| builtin.name() == word);
    let is_near = |command: &&str| {
        strsim::damerau_levenshtein(&word.to_lowercase(), command) <= 1 + command.len() / 6
    };
    let commands = ["view", "render", "bench", "stress", "trace", "completions"];
    commands.into_iter().find(|command| {
        !is_scene && (is_near(command) || (*command == "bench" && word == "benchmark"))
    })
}

/// Returns a message that says what was meant, if that is clear.
pub(crate) fn explain(error: &clap::Error, arguments: &[OsString]) -> Option<String> {
    let words: Vec<_> =
        arguments.iter().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let (first, rest) = words.split_first().filter(|_| error.use_stderr())?;
    let line = |command: &str, words: &[String]| {
        let quoted =
            |word: &String| if word.contains(' ') { format!("'{word}'") } else { word.clone() };
        format!("ellipses {command} {}", words.iter().map(quoted).collect::<Vec<_>>().join(" "))
    };
    if let Some(command) = command_like(first).filter(|command| command != first) {
        return Some(format!(
            "there is no command or scene named {first:?}; try: {}",
            line(command, rest)
        ));
    }
    let unknown = error
        .get(ContextKind::InvalidArg)
        .filter(|_| error.kind() == ErrorKind::UnknownArgument)?
        .to_string();
    let is_output = unknown == "-o" || unknown == "--output";
    let words = match command_like(first) {
        Some("view") => rest,
        Some(_) => return None,
        None => &words,
    };
    is_output
        .then(|| format!("a window writes no file; to save one, use: {}", line("render", words)))
}
