//! Starting the viewer under an X server of its own, and using it as a person would.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use pinhole::Picture;

use crate::support::{Folder, differing};

/// The window is 640×426, and its status line 26 high.
pub const PICTURE: &str = "640x400";

pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Viewer<'a> {
    pub program: Process,
    _server: Process,
    folder: &'a Folder,
    display: String,
    window: String,
}

/// Polls, since the window answers in its own time. The deadline only keeps a failure from hanging.
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(Instant::now() < deadline, "never saw {what}");
        std::thread::sleep(Duration::from_millis(60));
    }
}

impl<'a> Viewer<'a> {
    /// `setup` is shell commands that set the environment. Unless they say otherwise, the viewer takes its adapter for
    /// hardware, as most users have, and so keeps to the GPU however slow that is.
    pub fn start(folder: &'a Folder, setup: &str, arguments: &str) -> Self {
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1400x900x24"]);
        let mut server = Process(
            server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb is missing; use tests/run"),
        );
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        folder.write("log", "");
        let script = format!(
            "exec 2>log; export WINIT_X11_SCALE_FACTOR=1 PINHOLE_AS_HARDWARE=1; {setup} exec pinhole {arguments} --size 640x426"
        );
        let program = Process(folder.command(&script).env("DISPLAY", &display).spawn().unwrap());
        let mut viewer = Self { program, _server: server, folder, display, window: String::new() };
        viewer.window = viewer.shell("timeout 60 xdotool search --sync --onlyvisible --name '^pinhole'").trim().into();
        viewer.input("windowfocus --sync $WINDOW mousemove --window $WINDOW 5 5");
        viewer
    }

    pub fn shell(&self, script: &str) -> String {
        self.folder.expect(0, &format!("export DISPLAY={} WINDOW={}; {script}", self.display, self.window)).stdout
    }

    pub fn input(&self, commands: &str) {
        self.shell(&format!("timeout 60 xdotool {commands}"));
    }

    pub fn capture(&self, region: &str) -> Picture {
        self.capture_at(region, [0, 0])
    }

    pub fn capture_at(&self, region: &str, [x, y]: [u32; 2]) -> Picture {
        self.shell(&format!("timeout 60 import -window $WINDOW -crop {region}+{x}+{y} +repage PNG32:capture.png"));
        self.folder.picture("capture.png")
    }

    /// Waits until the window shows what `render` draws with these arguments.
    pub fn shows_at(&self, size: &str, arguments: &str) {
        self.folder.expect(0, &format!("pinhole render {arguments} --size {size} -o expected.png"));
        let expected = self.folder.picture("expected.png");
        eventually(arguments, || {
            Some(self.capture(size)).filter(|seen| seen.size() == expected.size() && differing(seen, &expected) <= 30)
        });
    }

    pub fn shows(&self, arguments: &str) {
        self.shows_at(PICTURE, arguments);
    }

    pub fn has_title(&self, title: &str) {
        eventually(title, || (self.shell("xdotool getwindowname $WINDOW").trim() == title).then_some(()));
    }

    /// Waits for a line of the terminal's output that has this in it.
    pub fn says(&self, text: &str) -> String {
        eventually(text, || self.folder.read("log").lines().rfind(|line| line.contains(text)).map(String::from))
    }

    /// The arguments of the command on the clipboard.
    pub fn copied_arguments(&self) -> String {
        let count = || self.folder.read("log").matches("Copied: ").count();
        let before = count();
        self.input("key ctrl+c");
        eventually("a copy", || (count() > before).then_some(()));
        let line = self.says("Copied: ").replace("Copied: ", "");
        eventually("the clipboard", || {
            (self.shell("timeout 5 xclip -o -selection clipboard || true") == line).then_some(())
        });
        line["pinhole render ".len()..line.find(" -o ").unwrap()].replace(&format!("--size={PICTURE}"), "")
    }

    pub fn quit(mut self) {
        self.input("key q");
        assert!(eventually("the end", || self.program.0.try_wait().unwrap()).success());
    }

    pub fn click(&self, [x, y]: [u32; 2]) {
        self.input(&format!("mousemove --window $WINDOW {x} {y} sleep 0.5 click 1 sleep 0.5"));
    }

    pub fn drag(&self, button: u8, [x, y]: [u32; 2], [right, down]: [i32; 2]) {
        let half_way = format!("sleep 0.3 mousemove_relative -- {} {}", right / 2, down / 2);
        self.input(&format!("mousemove --window $WINDOW {x} {y} sleep 0.3 mousedown {button} {half_way} {half_way} sleep 0.3 mouseup {button}"));
    }
}
