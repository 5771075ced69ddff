//! Reading a table one frame at a time, while another program is still writing it.

use std::collections::HashSet;
use std::io::{BufRead, Read};
use std::mem::{Discriminant, discriminant};

use super::delimited::Stream;
use super::sniff;
use crate::camera::Bounds;
use crate::data::Paging;
use crate::mapping::Made;
use crate::report::Fault;
use crate::{Notice, Problem, Settings, text};

/// A table that arrives over time, and what all its frames share.
pub(crate) struct Pipe {
    input: Input,
    /// The number of frames read so far.
    pub(crate) frames: usize,
    /// The box around the first frame that had an ellipse.
    bounds: Option<Bounds>,
    paging: Paging,
    /// The kinds of notice that earlier frames have carried.
    told: HashSet<Discriminant<Notice>>,
}

enum Input {
    Unread(Box<dyn Read + Send>),
    Open(Box<Stream<Box<dyn BufRead + Send>>>),
    Ended,
}

impl Pipe {
    pub(crate) fn new(input: impl Read + Send + 'static) -> Self {
        let (input, paging) = (Input::Unread(Box::new(input)), Paging::default());
        Self { input, frames: 0, bounds: None, paging, told: HashSet::new() }
    }

    /// Waits for the next frame, and returns `None` once the input has ended.
    pub(crate) fn next_frame(&mut self, settings: &Settings) -> Result<Option<Made>, Fault> {
        // The input is only put back on success, so an error ends the pipe.
        let mut stream = match std::mem::replace(&mut self.input, Input::Ended) {
            Input::Ended => return Ok(None),
            Input::Open(stream) => stream,
            Input::Unread(input) => {
                settings.check()?;
                let (start, input) = text::unpack(input, text::Sniff::FirstLine)?;
                sniff::other_format(&start).map_or(Ok(()), Err)?;
                let mut input: Box<dyn BufRead + Send> =
                    Box::new(text::open(input, text::Sniff::FirstLine)?);
                if sniff::is_surely_markup(input.fill_buf()?) {
                    return Err(Problem::NotPlayable.into());
                }
                Box::new(Stream::open(input, settings)?)
            }
        };
        let Some(((mut dataset, origin), frame)) = stream.next_frame()? else { return Ok(None) };
        self.bounds = self.bounds.or(dataset.bounds);
        dataset.framed = self.bounds;
        let stack = settings.backdrop.as_ref().filter(|backdrop| backdrop.pages() > 1);
        if let Some(((stack, column), frame)) = stack.zip(settings.play.as_ref()).zip(frame) {
            if self.frames == 0 {
                let range = frame.index.as_index().map(|index| (index, index));
                self.paging = Paging::new(stack, column, range, 1, stream.first_frame());
                dataset.notices.extend(self.paging.notices(stack, column, &frame, None));
            }
            dataset.page_of_stack = Some(self.paging.page(self.frames, &frame.index));
        }
        dataset.add_notices_of(settings.backdrop.as_ref());
        dataset.notices.retain(|notice| self.told.insert(discriminant(notice)));
        (self.input, self.frames) = (Input::Open(stream), self.frames + 1);
        Ok(Some((dataset, origin)))
    }
}
