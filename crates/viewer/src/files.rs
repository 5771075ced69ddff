//! Reading and watching files away from the window's thread, and saving new ones.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use ellipse_scene::{Backdrop, Scene, Settings, Size};
use notify::event::{AccessKind, AccessMode, EventKind};
use notify::{RecommendedWatcher, RecursiveMode, Watcher};

/// How long a file must be left alone before it is read, since programs save in several writes.
const SETTLE: Duration = Duration::from_millis(120);
/// The most changes that are waited out, so that a file that is written all the time is still
/// shown.
const MAX_WAITS: usize = 200;

/// The result of reading a file.
#[derive(Debug)]
pub(crate) enum Loaded {
    Reloaded(Scene),
    Opened(Scene),
    Picture(Backdrop),
    Failed(ellipse_scene::Error),
    /// Changes to this file will not be noticed.
    Unwatched(PathBuf, notify::Error),
}

enum Order {
    Watch(PathBuf, Box<Settings>),
    Open(PathBuf, Box<Settings>),
    Changed,
    Stop,
}

/// A thread that reads files, until this is dropped.
pub(crate) struct Loader(Sender<Order>);

impl Loader {
    pub(crate) fn start(deliver: impl Fn(Loaded) + Send + 'static) -> io::Result<Self> {
        let (orders, inbox) = mpsc::channel();
        let own = orders.clone();
        std::thread::Builder::new()
            .name("loader".into())
            .spawn(move || serve(&inbox, &own, &deliver))?;
        Ok(Self(orders))
    }

    /// Reloads the scene's file from now on, instead of the one before.
    pub(crate) fn watch(&self, scene: &Scene) {
        // A pipe cannot be read twice.
        if let Some(path) = scene.path().filter(|path| path.is_file()) {
            let mut settings = Box::new(scene.settings().clone());
            (settings.preview, settings.previous_colors) = (None, scene.color_scale().cloned());
            let _ = self.0.send(Order::Watch(path.to_owned(), settings));
        }
    }

    /// Reads the scene's file again, with its settings as they are now.
    pub(crate) fn reload(&self, scene: &Scene) {
        if scene.path().is_some() {
            self.watch(scene);
            let _ = self.0.send(Order::Changed);
        }
    }

    /// Opens a dropped file: a picture as the backdrop, and anything else as a scene.
    pub(crate) fn open(&self, path: PathBuf, current: &Settings) {
        let mut settings = current.clone();
        (settings.count, settings.columns, settings.play) = (None, None, None);
        (settings.units, settings.color_by, settings.color_range) =
            (Default::default(), None, None);
        (settings.filters, settings.region, settings.color_limits, settings.color_norm) =
            Default::default();
        (settings.keep_cells, settings.preview) = (true, None);
        let _ = self.0.send(Order::Open(path, Box::new(settings)));
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        let _ = self.0.send(Order::Stop);
    }
}

fn serve(inbox: &Receiver<Order>, own: &Sender<Order>, deliver: &impl Fn(Loaded)) {
    let (mut watched, mut postponed) = (None, None);
    while let Some(order) = postponed.take().or_else(|| inbox.recv().ok()) {
        match order {
            Order::Stop => return,
            Order::Watch(path, settings) => match watcher(&path, own.clone()) {
                Ok(watcher) => watched = Some((path, settings, watcher)),
                Err(error) => deliver(Loaded::Unwatched(path, error)),
            },
            Order::Open(path, settings) => deliver(open(&path, *settings)),
            Order::Changed => {
                let mut later =
                    std::iter::from_fn(|| inbox.recv_timeout(SETTLE).ok()).take(MAX_WAITS);
                postponed = later.find(|order| !matches!(order, Order::Changed));
                if let Some((path, settings, _)) = watched.as_mut().filter(|_| postponed.is_none())
                {
                    let scene = Scene::open(path, Settings::clone(settings));
                    if let Some(scale) = scene.as_ref().ok().and_then(Scene::color_scale) {
                        settings.previous_colors = Some(scale.clone());
                    }
                    deliver(scene.map_or_else(Loaded::Failed, Loaded::Reloaded));
                }
            }
        }
    }
}

fn open(path: &Path, settings: Settings) -> Loaded {
    let extension = path.extension().unwrap_or_default();
    let is_among = |known: &[&str]| known.iter().any(|known| extension.eq_ignore_ascii_case(known));
    if is_among(&["png", "jpg", "jpeg", "tif", "tiff", "bmp", "pgm"]) {
        return Backdrop::open(path).map_or_else(Loaded::Failed, Loaded::Picture);
    }
    // A FITS file without a picture may hold a table.
    let picture = is_among(&["fits", "fit", "fts"]).then(|| Backdrop::open(path));
    match picture {
        Some(Ok(picture)) => Loaded::Picture(picture),
        _ => Scene::open(path, settings).map_or_else(
            |error| Loaded::Failed(picture.and_then(Result::err).unwrap_or(error)),
            Loaded::Opened,
        ),
    }
}

/// Watches the folder, because editors save by putting a new file in the old one's place.
fn watcher(path: &Path, orders: Sender<Order>) -> notify::Result<RecommendedWatcher> {
    let file = path.canonicalize()?;
    let folder = file.parent().unwrap_or(&file).to_owned();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let Ok(event) = event else { return };
        let is_reading = event.kind.is_access()
            && event.kind != EventKind::Access(AccessKind::Close(AccessMode::Write));
        if !is_reading && event.paths.iter().any(|path| path.file_name() == file.file_name()) {
            let _ = orders.send(Order::Changed);
        }
    })?;
    watcher.watch(&folder, RecursiveMode::NonRecursive)?;
    Ok(watcher)
}

pub(crate) fn save_screenshot(folder: &Path, pixels: &[u8], size: Size) -> io::Result<String> {
    save_new(folder, ["ellipses", "png"], |out| ellipse_scene::export::write_png(out, pixels, size))
}

/// Saves a file in `folder`, under the first numbered name that is free, and returns that.
pub(crate) fn save_new(
    folder: &Path,
    [stem, extension]: [&str; 2],
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<String> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.prefix(".ellipses-").tempfile_in(folder)?;
    let mut out = BufWriter::new(&mut file);
    content(&mut out)?;
    out.flush()?;
    drop(out);
    let mut number = 0u64;
    loop {
        number += 1;
        let name = format!("{stem}-{number:04}.{extension}");
        match file.persist_noclobber(folder.join(&name)) {
            Ok(_) => return Ok(name),
            Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => file = taken.file,
            Err(failure) => return Err(failure.error),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_screenshot_never_replaces_a_file() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("ellipses-0001.png"), "mine").unwrap();
        assert_eq!(
            save_screenshot(folder.path(), &[255; 4], Size::new(1, 1)).unwrap(),
            "ellipses-0002.png"
        );
        assert_eq!(fs::read(folder.path().join("ellipses-0001.png")).unwrap(), b"mine");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[test]
    fn a_dropped_file_is_opened_and_then_followed() {
        let folder = tempfile::tempdir().unwrap();
        let (path, draft) = (folder.path().join("cells.csv"), folder.path().join("draft"));
        fs::write(&path, "x,y,r\n1,2,3").unwrap();
        let (sender, results) = mpsc::channel();
        let loader = Loader::start(move |loaded| drop(sender.send(loaded))).unwrap();
        let mut results = std::iter::from_fn(|| results.recv_timeout(Duration::from_secs(30)).ok());

        loader.open(path.clone(), &Settings::default());
        let Some(Loaded::Opened(scene)) = results.next() else { panic!("the file did not open") };
        loader.watch(&scene);
        // Orders are served in turn, so the answer to this one shows that the watch has begun.
        loader.open(folder.path().join("absent.png"), &Settings::default());
        assert!(results.any(|loaded| matches!(loaded, Loaded::Failed(_))));

        fs::write(&draft, "x,y,r\n1,2,3\n4,5,6").unwrap();
        fs::rename(&draft, &path).unwrap();
        assert!(
            results.any(|loaded| matches!(loaded, Loaded::Reloaded(scene) if scene.count() == 2))
        );
        fs::write(&path, "x,y,r\n1,2,oops").unwrap();
        assert!(
            results.any(|loaded| matches!(loaded, Loaded::Failed(error) if error.line == Some(2)))
        );
    }
}
