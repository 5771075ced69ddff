//! The frames of a table that another program is still writing.

use std::collections::HashSet;
use std::fmt;
use std::io::{BufRead, Read};
use std::mem::{Discriminant, discriminant};

use crate::camera::Bounds;
use crate::error::Fault;
use crate::frames::Paging;
use crate::scene::Source;
use crate::table::Stream;
use crate::{Error, Notice, Problem, Scene, Settings, load, text};

/// A table that is read a frame at a time, in constant memory. Each frame is a still [`Scene`].
///
/// A frame ends at an empty line, or where the column [`Settings::play`] changes. Nothing is read
/// before it is asked for, so a writer that is ahead waits. All frames are framed like the first
/// that has an ellipse, and each notice comes with the first frame that it applies to.
///
/// ```
/// let mut settings = ellipse_scene::Settings::default();
/// settings.play = Some("t".into());
/// let table = "t,x,y,r\n0,5,5,1\n0,9,9,1\n1,6,5,1\n".as_bytes();
/// let frames = ellipse_scene::Feed::new("pipe", table, settings).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!((frames[0].count(), frames[1].count()), (2, 1));
/// # Ok::<(), ellipse_scene::Error>(())
/// ```
pub struct Feed {
    name: String,
    settings: Settings,
    input: Input,
    frames: usize,
    bounds: Option<Bounds>,
    paging: Paging,
    told: HashSet<Discriminant<Notice>>,
}

enum Input {
    Unread(Box<dyn Read + Send>),
    Open(Box<Stream<Box<dyn BufRead + Send>>>),
    Ended,
}

impl Feed {
    /// `name` stands for the input in messages. This reads nothing yet.
    pub fn new(name: &str, input: impl Read + Send + 'static, settings: Settings) -> Self {
        let (name, input) = (name.to_owned(), Input::Unread(Box::new(input)));
        Self {
            name,
            settings,
            input,
            frames: 0,
            bounds: None,
            paging: Paging::default(),
            told: HashSet::new(),
        }
    }

    /// A scene without ellipses, to show until the first frame is there.
    pub fn blank(&self) -> Scene {
        Scene::new(&self.name, Source::File(Box::default()), self.settings.clone())
    }

    fn read(&mut self) -> Result<Option<Scene>, Fault> {
        // After an error it stays ended.
        let mut stream = match std::mem::replace(&mut self.input, Input::Ended) {
            Input::Ended => return Ok(None),
            Input::Open(stream) => stream,
            Input::Unread(input) => {
                load::check(&self.settings)?;
                let mut input: Box<dyn BufRead + Send> =
                    Box::new(text::open(input, text::Sniff::FirstLine)?);
                if load::is_markup(input.fill_buf()?) {
                    return Err(Problem::NotPlayable.into());
                }
                Box::new(Stream::open(input, &self.settings)?)
            }
        };
        let Some((mut still, value)) = stream.next_frame()? else { return Ok(None) };
        self.bounds = self.bounds.or(still.bounds);
        still.bounds = self.bounds;
        let stack = self.settings.backdrop.as_ref().filter(|backdrop| backdrop.pages() > 1);
        if let Some(((stack, column), value)) = stack.zip(self.settings.play.as_ref()).zip(value) {
            if self.frames == 0 {
                let range = value.as_index().map(|index| (index, index));
                self.paging = Paging::new(stack, column, range, 1, stream.counts_from_one());
                still.notices.extend(self.paging.notices(stack, column, &value, None));
            }
            still.page_of_stack = Some(self.paging.page(self.frames, &value));
        }
        load::add_backdrop_notices(&mut still, &self.settings);
        still.notices.retain(|notice| self.told.insert(discriminant(notice)));
        (self.input, self.frames) = (Input::Open(stream), self.frames + 1);
        Ok(Some(Scene::new(&self.name, Source::File(Box::new(still)), self.settings.clone())))
    }
}

/// Each call waits for the writer. An error names its line, and ends the feed.
impl Iterator for Feed {
    type Item = Result<Scene, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().map_err(|fault| fault.in_file(&self.name)).transpose()
    }
}

impl fmt::Debug for Feed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed")
            .field("name", &self.name)
            .field("frames", &self.frames)
            .finish_non_exhaustive()
    }
}
