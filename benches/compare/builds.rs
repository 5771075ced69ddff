//! Building this program against the libraries of another commit.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Result;

/// Returns the program, built with the rasteriser and the profile of `commit`. It has today's
/// workloads, so that both builds draw the same shapes.
pub(crate) fn of(commit: &str) -> Result<PathBuf> {
    let benches = Path::new(env!("CARGO_MANIFEST_DIR"));
    let git =
        |folder: &Path, words: &[&str]| run(Command::new("git").current_dir(folder).args(words));
    let hash = git(benches, &["rev-parse", "--quiet", "--verify", &format!("{commit}^{{commit}}")])
        .map_err(|_| format!("{commit} is neither a commit nor a workload"))?;

    // This program is in the folder `release` of the target folder.
    let work = std::env::current_exe()?.with_file_name("").join("..").join("compare");
    let (tree, target) = (work.join(&hash), work.join("target"));
    if !tree.exists() {
        let draft = work.join("draft");
        if draft.exists() {
            fs::remove_dir_all(&draft)?;
        }
        let clone = ["clone", "--quiet", "--shared", "--no-checkout"];
        run(Command::new("git").args(clone).arg(benches.join("..")).arg(&draft))?;
        git(&draft, &["checkout", "--quiet", &hash])?;
        fs::rename(&draft, &tree)?;
    }
    for (from, to) in [("src", "src"), ("compare", "src/bin/timer")] {
        let to = tree.join("benches").join(to);
        fs::create_dir_all(&to)?;
        for file in fs::read_dir(benches.join(from))? {
            let file = file?;
            fs::write(to.join(file.file_name()), fs::read(file.path())?)?;
        }
    }
    let build = ["build", "--release", "-p", "ellipse-benches", "--bin", "timer", "--target-dir"];
    // Cargo would take the sources of one commit for those of another in a shared folder.
    let target = target.join(&hash);
    run(Command::new(env!("CARGO")).current_dir(&tree).args(build).arg(&target))?;
    Ok(target.join("release").join("timer").with_extension(std::env::consts::EXE_EXTENSION))
}

/// Returns the output of a command that must succeed.
fn run(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(String::from_utf8(output.stdout)?.trim().to_owned())
}
