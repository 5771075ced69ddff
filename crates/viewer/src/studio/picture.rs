//! Finished pictures of a scene, and the stand-in that they give for a view that is not drawn yet.

use std::ops::Range;

use ellipse_raster::{Canvas, PixelFormat, Renderer};
use ellipse_scene::{Camera, Scene, Size};

use super::marking;

/// All that decides the pixels of a scene that stands still.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shot {
    /// It counts the changes to the scene, its time and its style.
    pub(super) revision: u64,
    pub(super) camera: Camera,
    pub(super) size: Size,
    pub(super) format: PixelFormat,
}

pub(super) struct Picture {
    pub(super) shot: Shot,
    /// The scene as it was drawn.
    pub(super) scene: Scene,
    pub(super) pixels: Vec<u8>,
}

/// Fills `pixels` with an opaque picture of a scene, in which the selected rows are marked.
pub(super) fn draw(
    renderer: &mut Renderer,
    (scene, selection): (&Scene, &[u32]),
    Shot { size: size @ Size { width, height }, format, .. }: Shot,
    pixels: &mut [u8],
) -> Result<(), crate::Error> {
    let canvas = Canvas::with_format(pixels, width, height, 4 * width as usize, format)?;
    scene.draw(renderer, canvas)?;
    if !scene.options().leaves_opaque() {
        ellipse_scene::export::flatten(pixels);
    }
    if !selection.is_empty() {
        marking::mark(renderer, (scene, selection), size, pixels)?;
    }
    Ok(())
}

/// A picture as another camera sees it.
struct Moved<'a> {
    picture: &'a Picture,
    /// The columns and the rows of the window that it covers.
    extent: [Range<usize>; 2],
    /// Its own column and row for each of those.
    sources: [Vec<u32>; 2],
    is_scaled: bool,
}

impl<'a> Moved<'a> {
    fn new(picture: &'a Picture, to: Shot) -> Self {
        let from = picture.shot;
        let [(columns, across), (rows, down)] = [0, 1].map(|axis| {
            let [own, len] = [from.size, to.size].map(|size| [size.width, size.height][axis]);
            let source =
                |at: u32| from.camera.to_canvas(to.camera.to_scene([at.into(); 2]))[axis] + 0.5;
            let first = (0..len).position(|at| source(at) >= 0.0).unwrap_or(0);
            let inside =
                (first as u32..len).map(source).take_while(|at| (0.0..own.into()).contains(at));
            let sources = Vec::from_iter(inside.map(|at| at as u32));
            (first..first + sources.len(), sources)
        });
        let is_scaled = !across.windows(2).all(|pair| pair[0] + 1 == pair[1]);
        Self { picture, extent: [columns, rows], sources: [across, down], is_scaled }
    }

    /// Returns the columns that it covers in a row of the window.
    fn columns(&self, y: usize) -> Range<usize> {
        if self.extent[1].contains(&y) { self.extent[0].clone() } else { 0..0 }
    }

    /// Copies the nearest pixel to some of those columns.
    fn paint(&self, y: usize, columns: Range<usize>, row: &mut [[u8; 4]]) {
        if columns.is_empty() {
            return;
        }
        let (width, source) =
            (self.picture.shot.size.width as usize, self.sources[1][y - self.extent[1].start]);
        let own = &self.picture.pixels.as_chunks().0[source as usize * width..][..width];
        let (sources, row) =
            (&self.sources[0][columns.start - self.extent[0].start..], &mut row[columns]);
        if self.is_scaled {
            row.iter_mut().zip(sources).for_each(|(pixel, &x)| *pixel = own[x as usize]);
        } else {
            row.copy_from_slice(&own[sources[0] as usize..][..row.len()]);
        }
    }
}

/// Fills `pixels` with some pictures as `shot` sees them, of which the first is in front. Each
/// pixel is written once, and on this thread, because the others are busy with the true frame.
pub(super) fn stand_in(pictures: &[&Picture], background: [u8; 4], shot: Shot, pixels: &mut [u8]) {
    fn fill(
        layers: &[Moved<'_>],
        background: [u8; 4],
        y: usize,
        columns: Range<usize>,
        row: &mut [[u8; 4]],
    ) {
        let Some((front, behind)) = layers.split_first() else {
            return row[columns].fill(background);
        };
        let own = front.columns(y);
        let [start, end] = [own.start, own.end].map(|x| x.clamp(columns.start, columns.end));
        fill(behind, background, y, columns.start..start, row);
        front.paint(y, start..end, row);
        fill(behind, background, y, end..columns.end, row);
    }
    let usable = pictures.iter().filter(|picture| picture.shot.format == shot.format);
    let (layers, width) =
        (Vec::from_iter(usable.map(|each| Moved::new(each, shot))), shot.size.width as usize);
    for (y, row) in pixels.as_chunks_mut().0.chunks_mut(width).enumerate() {
        fill(&layers, shot.format.encode(background), y, 0..width, row);
    }
}
