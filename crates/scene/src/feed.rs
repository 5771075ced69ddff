//! The frames of a table that another program is still writing.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::sync::Arc;

use crate::data::Dataset;
use crate::mapping::Made;
use crate::read::Pipe;
use crate::{Error, Scene, Settings};

/// A table that is read a frame at a time, in constant memory. Each frame is a still [`Scene`].
///
/// A frame ends at an empty line, or where the value in the column [`Settings::play`] changes.
/// Nothing is read before it is asked for, so a writer that is ahead waits. All frames use the
/// camera of the first one that has an ellipse. Each notice comes with the first frame that it
/// applies to.
///
/// ```
/// let mut settings = ellipse_scene::Settings::default();
/// settings.play = Some("t".into());
/// let table = "t,x,y,r\n0,5,5,1\n0,9,9,1\n1,6,5,1\n".as_bytes();
/// let frames = ellipse_scene::Feed::new("pipe", table, settings).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!((frames[0].count(), frames[1].count()), (2, 1));
/// # Ok::<(), ellipse_scene::Error>(())
/// ```
#[doc(alias = "Stream", alias = "Pipe")]
pub struct Feed {
    name: String,
    settings: Settings,
    pipe: Pipe,
    /// The last frames, as many as a trail needs.
    recent: VecDeque<Arc<Dataset>>,
}

impl Feed {
    /// Creates a feed, and reads nothing yet. `name` stands for the input in errors and notices.
    pub fn new(name: &str, input: impl Read + Send + 'static, settings: Settings) -> Self {
        Self { name: name.to_owned(), settings, pipe: Pipe::new(input), recent: VecDeque::new() }
    }

    /// Returns a scene without ellipses, to show until the first frame arrives.
    pub fn blank(&self) -> Scene {
        Scene::of_dataset(&self.name, Dataset::default(), self.settings.clone())
    }

    fn scene_of(&mut self, (frame, origin): Made) -> Scene {
        // The text is left out of the trail, which shows only shapes.
        let frame = Arc::new(frame);
        let scene = Scene::of_frame(
            &self.name,
            Arc::clone(&frame),
            self.settings.clone(),
            origin,
            self.recent.clone().into(),
        );
        self.recent.push_back(frame);
        self.recent.drain(..self.recent.len().saturating_sub(self.settings.trail));
        scene
    }
}

/// Each call waits for the writer. An error names its line, and ends the feed.
impl Iterator for Feed {
    type Item = Result<Scene, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let frame = self.pipe.next_frame(&self.settings).transpose()?;
        Some(frame.map(|dataset| self.scene_of(dataset)).map_err(|fault| fault.in_file(&self.name)))
    }
}

impl fmt::Debug for Feed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed")
            .field("name", &self.name)
            .field("frames", &self.pipe.frames)
            .finish_non_exhaustive()
    }
}
