//! What ImageJ, OME and tifffile note about a stack in a TIFF file's description.

use crate::backdrop::axes::Axes;
use crate::backdrop::calibration::Calibration;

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

    /// Reads something from the attributes of the first picture, if the description is OME's.
    fn of_ome<T>(&self, read: impl FnOnce(roxmltree::Node<'_, '_>) -> Option<T>) -> Option<T> {
        let document = roxmltree::Document::parse(&self.0).ok()?;
        read(document.descendants().find(|node| node.tag_name().name() == "Pixels")?)
    }

    pub(super) fn ome_calibration(&self) -> Option<Calibration> {
        self.of_ome(|pixels| {
            let along = |axis: &str| {
                let size = pixels.attribute(&*format!("PhysicalSize{axis}"))?.parse().ok();
                let unit = pixels
                    .attribute(&*format!("PhysicalSize{axis}Unit"))
                    .unwrap_or("µm")
                    .to_owned();
                let pixels_per_unit =
                    [size.filter(|&size: &f64| size.is_normal() && size > 0.0)?.recip(); 2];
                Some(Calibration { pixels_per_unit, origin: [0.0; 2], inverts_y: false, unit })
            };
            let mut across = along("X").filter(|across| across.unit != "pixel")?;
            if let Some(down) = along("Y").and_then(|down| down.in_unit(&across.unit)) {
                across.pixels_per_unit[1] = down.pixels_per_unit[1];
            }
            Some(across)
        })
    }

    fn ome(&self, samples: usize) -> Option<(Axes, usize)> {
        self.of_ome(|pixels| {
            let dimension = |letter: char| {
                let len: usize = pixels.attribute(&*format!("Size{letter}"))?.parse().ok()?;
                // The red, green and blue of one page count as three channels.
                Some((letter, if letter == 'C' { len.div_ceil(samples.max(1)) } else { len }))
            };
            let letters = pixels.attribute("DimensionOrder")?.strip_prefix("XY")?.chars();
            Axes::of(letters.map(dimension).collect::<Option<Vec<_>>>()?)
        })
    }

    /// Reads JSON such as `{"shape": [3, 2, 48, 64], "axes": "TCYX"}`, whose first dimensions are
    /// the pages.
    fn tifffile(&self, pages: usize) -> Option<(Axes, usize)> {
        let json: serde_json::Value = serde_json::from_str(&self.0).ok()?;
        let shape = json["shape"].as_array()?.iter().map(|len| usize::try_from(len.as_u64()?).ok());
        // Without letters, the first dimension is taken for time.
        let letters = json["axes"].as_str().unwrap_or("T").chars().chain(std::iter::repeat('Z'));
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
                "<OME><Image><Pixels PhysicalSizeZ='9' DimensionOrder='{order}' SizeC='{channels}' SizeT='4' SizeZ='3'/></Image></OME>"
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
