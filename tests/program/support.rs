use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use pinhole::Picture;
use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_pinhole");
pub const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// A new folder to work in, with a copy of `assets`.
pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub status: i32,
    pub bytes: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        assert!(Command::new("cp").arg("-r").args([in_project("assets"), folder.path("")]).status().unwrap().success());
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Replaces every occurrence; there must be one.
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        assert!(self.read(name).contains(old), "{name} has no {old}");
        self.write(name, self.read(name).replace(old, new));
    }

    pub fn picture(&self, name: &str) -> Picture {
        Picture::open(self.path(name)).unwrap()
    }

    pub fn names_in(&self, name: &str) -> Vec<String> {
        let mut names: Vec<String> = self
            .path(name)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// A shell in the folder, with no display, in which `pinhole` is the program under test.
    pub fn command(&self, script: &str) -> Command {
        let path = format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("bash");
        command.args(["-o", "pipefail", "-c", script]).current_dir(self.path("")).env("PATH", path);
        command
            .env("HOME", self.path(""))
            .env("XDG_RUNTIME_DIR", self.path(""))
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn run(&self, script: &str) -> Run {
        let Output { status, stdout, stderr } = self.command(script).output().unwrap();
        let [text, stderr] = [&stdout, &stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        assert!(!stderr.contains("panicked"), "{script}\n{stderr}");
        Run { status: status.code().unwrap_or(-1), bytes: stdout, stdout: text, stderr }
    }

    /// Runs a script that must end with this status.
    pub fn expect(&self, status: i32, script: &str) -> Run {
        let run = self.run(script);
        assert_eq!(run.status, status, "{script}\n{}\n{}", run.stdout, run.stderr);
        run
    }

    pub fn json(&self, script: &str) -> Value {
        serde_json::from_str(&self.expect(0, &format!("{script} --json")).stdout).unwrap()
    }

    /// The unlit colour that is seen straight down the z axis at this point. `model` is a file and any flags.
    pub fn color_at(&self, model: &str, [x, y]: [f64; 2]) -> [u8; 3] {
        let camera = format!("--eye={x},{y},100 --target={x},{y},0 --up y --fov 0.01 --size 1x1 --samples 1");
        self.expect(0, &format!("pinhole render {model} {camera} --shading unlit --backend cpu -o point.png"));
        *self.picture("point.png").pixels()[0].first_chunk().unwrap()
    }

    /// Runs a script that must fail with an error that says this.
    pub fn refused(&self, script: &str, cause: &str) {
        let stderr = self.expect(2, script).stderr;
        assert!(stderr.contains(cause), "{script}\n{stderr}");
    }
}

/// A second Vulkan driver, from Debian's chromium-common. `tests/run` says where it is.
pub const ON_SWIFTSHADER: &str =
    "export WGPU_BACKEND=vulkan VK_ICD_FILENAMES=${SWIFTSHADER_ICD:-/usr/lib/chromium/vk_swiftshader_icd.json};";

/// Hides every Vulkan driver, and allows no other back end.
pub const WITHOUT_ADAPTER: &str = "export WGPU_BACKEND=vulkan VK_ICD_FILENAMES=/none VK_DRIVER_FILES=/none;";

/// How many pixels have a channel off by more than 2.
pub fn differing(a: &Picture, b: &Picture) -> usize {
    assert_eq!(a.size(), b.size());
    a.pixels().iter().zip(b.pixels()).filter(|(p, q)| (0..4).any(|i| p[i].abs_diff(q[i]) > 2)).count()
}
