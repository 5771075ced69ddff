//! What ImageJ, OME and tifffile note about a stack in a TIFF file's description.

use crate::backdrop::axes::Axes;

pub(super) struct Description(pub(super) String);

impl Description {
    /// Returns the value of a line `name=value`, if the description is ImageJ's.
    pub(super) fn noted(&self, name: &str) -> Option<&str> {
        let mut lines = self.0.starts_with("ImageJ").then(|| self.0.lines())?;
        lines.find_map(|line| line.strip_prefix(name)?.strip_prefix('=')).map(str::trim)
    }

    /// Returns a count that ImageJ has noted, which is 1 if it has not.
    pub(super) fn count(&self, name: &str) -> usize {
        self.noted(name).and_then(|count| count.parse().ok()).unwrap_or(1)
    }

    /// Returns the axes of a file with this many pages, and samples in each pixel.
    pub(super) fn axes(&self, pages: usize, samples: usize) -> Axes {
        let imagej = Axes::of(
            [('C', "channels"), ('Z', "slices"), ('T', "frames")]
                .map(|(letter, name)| (letter, self.count(name))),
        );
        // An OME file may hold further series after its first.
        let ome = self.ome(samples).filter(|&(_, count)| count > 1 && count <= pages);
        let mut others = imagej.into_iter().chain(self.tifffile(pages));
        ome.or(others.find(|&(_, count)| count == pages))
            .map_or(Axes::plain(pages), |(axes, _)| axes)
    }

    fn ome(&self, samples: usize) -> Option<(Axes, usize)> {
        let at = self.0.find("DimensionOrder=")?;
        let element = self.0[self.0[..at].rfind('<')?..].split('>').next()?;
        let attribute = |name: &str| {
            let is_whole_name =
                |(at, _): &(usize, &str)| element[..*at].ends_with(char::is_whitespace);
            let (at, _) = element.match_indices(&format!("{name}=")).find(is_whole_name)?;
            element[at..].split(['"', '\'']).nth(1)
        };
        let dimension = |letter: char| {
            let len: usize = attribute(&format!("Size{letter}"))?.parse().ok()?;
            // The red, green and blue of one page count as three channels.
            Some((letter, if letter == 'C' { len.div_ceil(samples.max(1)) } else { len }))
        };
        Axes::of(
            attribute("DimensionOrder")?
                .strip_prefix("XY")?
                .chars()
                .map(dimension)
                .collect::<Option<Vec<_>>>()?,
        )
    }

    /// Reads JSON such as `{"shape": [3, 2, 48, 64], "axes": "TCYX"}`, whose first dimensions are
    /// the pages.
    fn tifffile(&self, pages: usize) -> Option<(Axes, usize)> {
        let after = |key: &str, open: char, close: char| {
            self.0.split_once(key)?.1.split_once(open)?.1.split(close).next()
        };
        let shape = after("\"shape\":", '[', ']')?.split(',').map(|len| len.trim().parse().ok());
        // Without letters, the first dimension is taken for time.
        let letters =
            after("\"axes\":", '"', '"').unwrap_or("T").chars().chain(std::iter::repeat('Z'));
        let (mut dimensions, mut count) = (Vec::new(), 1usize);
        for (letter, len) in letters.zip(shape) {
            if count >= pages {
                break;
            }
            count = count.checked_mul(len?)?;
            dimensions.push((letter.to_ascii_uppercase(), len?));
        }
        Axes::of(dimensions.into_iter().rev())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_program_gives_the_strides_of_channels_slices_and_time() {
        let ome = |order: &str, channels: usize| {
            format!(
                "<OME><Image><Pixels PhysicalSizeZ='9' DimensionOrder='{order}' SizeC='{channels}' SizeT='4' SizeZ='3'>"
            )
        };
        for (text, samples, strides) in [
            ("ImageJ=1\nchannels=2\nslices=3\nframes=4".to_owned(), 1, [1, 2, 6]),
            (ome("XYZCT", 2), 1, [3, 1, 6]),
            (ome("XYTZC", 6), 3, [12, 4, 1]),
            (r#"{"shape": [2, 4, 3, 48, 64], "axes": "CTZYX"}"#.to_owned(), 1, [12, 1, 3]),
            (r#"{"shape": [4, 6, 48, 64, 3]}"#.to_owned(), 3, [1, 1, 6]),
            ("ImageJ=1\nchannels=0".to_owned(), 1, [1, 1, 1]),
        ] {
            let Axes { channels, slices, times } = Description(text.clone()).axes(24, samples);
            assert_eq!([channels, slices, times].map(|axis| axis.stride), strides, "{text}");
        }
    }
}
