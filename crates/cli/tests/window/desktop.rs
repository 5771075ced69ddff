//! A virtual X desktop with a window manager, and the viewer on it.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use image::RgbaImage;

use crate::common::{Folder, eventually};

const TOOLS: [&str; 4] = ["Xvfb", "openbox", "xdotool", "xwd"];
/// Where this is set, a test that cannot run fails.
const REQUIRED: &str = "ELLIPSES_REQUIRE_WINDOW_TESTS";

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub(crate) struct Desktop {
    _manager: Running,
    _server: Running,
    display: String,
    pub(crate) folder: Folder,
    /// Software Vulkan takes every core, so desktops take turns.
    _turn: MutexGuard<'static, ()>,
}

fn missing() -> Vec<&'static str> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_installed =
        |tool: &&str| std::env::split_paths(&path).any(|folder| folder.join(tool).is_file());
    let mut drivers =
        Path::new("/usr/share/vulkan/icd.d").read_dir().into_iter().flatten().flatten();
    let has_vulkan = drivers.any(|driver| driver.file_name().to_string_lossy().starts_with("lvp"));
    TOOLS
        .into_iter()
        .filter(|tool| !is_installed(tool))
        .chain((!has_vulkan).then_some("software Vulkan"))
        .collect()
}

impl Desktop {
    /// Starts a desktop. On a machine that lacks the tools, it says so and returns `None`.
    pub(crate) fn start() -> Option<Self> {
        static TURN: Mutex<()> = Mutex::new(());
        let missing = missing().join(", ");
        if !missing.is_empty() {
            assert!(
                std::env::var_os(REQUIRED).is_none(),
                "{REQUIRED} is set, but these are missing: {missing}"
            );
            // Write past the test harness, which would hide the message.
            let _ = writeln!(std::io::stderr(), "skipped a window test; missing: {missing}");
            return None;
        }
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-screen",
            "0",
            "1024x768x24",
            "-nolisten",
            "tcp",
            "-noreset",
        ]);
        let mut server =
            Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let display = format!(
            ":{}",
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap()
        );

        let folder = Folder::new();
        let mut manager = Command::new("openbox");
        let when_ready = format!("touch '{}'", folder.path("ready").display());
        manager.args(["--sm-disable", "--startup", &when_ready]).env("DISPLAY", &display);
        let manager = Running(manager.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
        eventually("the window manager runs", || folder.path("ready").exists());
        Some(Self { _manager: manager, _server: server, display, folder, _turn: turn })
    }

    fn tool(&self, name: &str, arguments: &str) -> Vec<u8> {
        Command::new(name)
            .args(arguments.split_whitespace())
            .env("DISPLAY", &self.display)
            .output()
            .unwrap()
            .stdout
    }

    pub(crate) fn xdotool(&self, arguments: &str) -> String {
        String::from_utf8_lossy(&self.tool("xdotool", arguments)).trim().to_owned()
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = self.folder.command(arguments);
        command
            .env("DISPLAY", &self.display)
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .env("XDG_RUNTIME_DIR", self.folder.path(""));
        command
    }

    pub(crate) fn open(&self, arguments: &str) -> Window<'_> {
        self.open_reading(arguments, Stdio::null())
    }

    pub(crate) fn open_reading(&self, arguments: &str, input: Stdio) -> Window<'_> {
        self.xdotool("mousemove 0 767");
        let log = File::create(self.folder.path("log")).unwrap();
        let mut command = self.command(arguments);
        let process = Running(
            command.stdin(input).stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap(),
        );
        let mut id = String::new();
        eventually("the window has the focus", || {
            id = self.xdotool("getactivewindow");
            !id.is_empty()
                && self.xdotool(&format!("getwindowpid {id}")) == process.0.id().to_string()
        });
        Window { desktop: self, process, id }
    }
}

pub(crate) struct Window<'a> {
    desktop: &'a Desktop,
    process: Running,
    id: String,
}

impl Window<'_> {
    /// Runs xdotool, with `WINDOW` standing for this window.
    pub(crate) fn send(&self, arguments: &str) -> String {
        self.desktop.xdotool(&arguments.replace("WINDOW", &self.id))
    }

    /// Returns the window's standard input, which is a pipe that closes when it is dropped.
    pub(crate) fn input(&mut self) -> impl Write + use<> {
        self.process.0.stdin.take().unwrap()
    }

    pub(crate) fn log(&self) -> String {
        std::fs::read_to_string(self.desktop.folder.path("log")).unwrap()
    }

    /// Returns what the X server shows, from xwd's dump of 32-bit pixels.
    pub(crate) fn screenshot(&self) -> Option<RgbaImage> {
        let dump = self.desktop.tool("xwd", &format!("-silent -nobdrs -id {}", self.id));
        let field = |index: usize| {
            Some(u32::from_be_bytes(*dump.get(4 * index..)?.first_chunk()?) as usize)
        };
        let (start, width, height, stride) =
            (field(0)? + 12 * field(19)?, field(4)?, field(5)?, field(12)?);
        let bytes_per_pixel = field(11)? / 8;
        let pixels = dump.get(start..start + stride * height)?;
        Some(RgbaImage::from_fn(width as u32, height as u32, |x, y| {
            let pixel = &pixels[y as usize * stride + x as usize * bytes_per_pixel..];
            [pixel[2], pixel[1], pixel[0], 255].into()
        }))
    }

    /// Waits until the window shows exactly what `render` gives for these arguments.
    #[track_caller]
    pub(crate) fn shows(&self, arguments: &str) {
        let wanted = Some(self.desktop.folder.render(arguments));
        eventually(&format!("the window shows {arguments}"), || self.screenshot() == wanted);
    }

    #[track_caller]
    pub(crate) fn is_titled(&self, title: &str) {
        eventually(&format!("the title is {title}"), || self.send("getwindowname WINDOW") == title);
    }

    /// Waits until the process passes a whole half second without being charged any time.
    #[track_caller]
    pub(crate) fn goes_idle(&self) {
        let ticks = || {
            let stat =
                std::fs::read_to_string(format!("/proc/{}/stat", self.process.0.id())).unwrap();
            stat.rsplit_once(')')
                .unwrap()
                .1
                .split(' ')
                .skip(12)
                .take(2)
                .map(|ticks| ticks.parse::<u64>().unwrap())
                .sum::<u64>()
        };
        eventually("the viewer is idle", || {
            let before = ticks();
            std::thread::sleep(std::time::Duration::from_millis(500));
            ticks() == before
        });
    }

    #[track_caller]
    pub(crate) fn closes_on_escape(mut self) {
        self.send("key Escape");
        let mut status: Option<ExitStatus> = None;
        eventually("the viewer ends", || {
            status = self.process.0.try_wait().unwrap();
            status.is_some()
        });
        assert!(status.is_some_and(|status| status.success()), "{}", self.log());
    }
}
