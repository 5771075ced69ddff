//! Saving a scene's frames as pictures, animations or shapes. It needs the default feature
//! `record`.
//!
//! ```
//! use ellipse_scene::record::{Error, Format, Recording};
//! use ellipse_scene::{Builtin, Camera, Scene, Settings, Size};
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # let path = folder.path().join("rain.gif");
//! let (mut scene, size) = (Scene::builtin(Builtin::Ripples, Settings::default()), Size::new(64, 48));
//! Recording::new(&path, Format::Gif, size).with_frames(Some(10)).save(&mut scene, |scene, frame| {
//!     scene.update(f64::from(frame) / 30.0, size, Camera::default());
//!     Ok::<_, Error>(true)
//! })?;
//! # Ok::<(), Error>(())
//! ```

mod apng;
mod clip;
mod encode;
mod error;
mod format;
mod gif;
mod output;
mod palette;
mod queue;
mod recording;
mod tiff;
mod y4m;

pub use error::Error;
pub use format::Format;
pub use output::{Inputs, abandon_files, check_folder, is_stdout, write_file};
pub use recording::Recording;
