//! What the window does with files and frames that other threads have read.

use ellipse_scene::Notice;

use super::app::App;
use super::tell;
use crate::Error;
use crate::files::Loaded;

impl App {
    fn report<'a>(&self, name: &str, notices: impl IntoIterator<Item = &'a Notice>) {
        Notice::lines(name, notices, self.config.names_flags).iter().for_each(|line| tell(line));
    }

    /// Looks at a file that has just arrived, now that the size of the window is known.
    pub(super) fn appraise(&mut self) {
        let notices = self.state.appraise();
        self.report(self.state.scene.name(), &notices);
    }

    pub(super) fn follow_feed(&mut self) -> Result<(), Error> {
        let notices = self.state.follow_feed()?;
        self.report(self.state.scene.name(), &notices);
        Ok(())
    }

    pub(super) fn receive(&mut self, loaded: Loaded) {
        let is_reload = matches!(loaded, Loaded::Reloaded(_));
        let accepted = match loaded {
            Loaded::Picture(backdrop) => {
                self.state.say(format!("the backdrop is now a {} picture", backdrop.size()));
                (self.state.scene.settings_mut().backdrop, self.state.stale) =
                    (Some(backdrop), true);
                // A table may be in the new picture's units, or go with its pages.
                return self.loader.reload(&self.state.scene);
            }
            Loaded::Unwatched(path, error) => {
                let path = path.display();
                return tell(&format!("warning: changes to {path} will not be noticed: {error}"));
            }
            Loaded::Failed(error) => Err(error),
            Loaded::Reloaded(scene) | Loaded::Opened(scene) => {
                let known = self
                    .state
                    .file_scene()
                    .filter(|_| is_reload)
                    .map_or(&[][..], |old| old.notices());
                let news = scene
                    .notices()
                    .iter()
                    .filter(|notice| notice.is_warning() || !known.contains(notice));
                self.report(scene.name(), news);
                self.state.accept(scene, is_reload)
            }
        };
        match accepted {
            Ok(()) if is_reload => {}
            Ok(()) => self.loader.watch(&self.state.scene),
            Err(error) => {
                let cause =
                    if self.config.names_flags { format!("{error:#}") } else { error.to_string() };
                let text = format!("error: {cause}; keeping the last good scene");
                tell(&text);
                self.state.say_until_dismissed(text);
            }
        }
    }
}
