//! A temporary folder of files, and the `scad2` binary run inside it.
#![allow(dead_code)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub struct Folder {
    root: PathBuf,
    cache: PathBuf,
    _guard: tempfile::TempDir,
}

impl Folder {
    /// A folder that holds these (relative path, text) pairs.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let guard = tempfile::tempdir().unwrap();
        let base = dunce::canonicalize(guard.path()).unwrap();
        let folder = Self { root: base.join("work"), cache: base.join("cache"), _guard: guard };
        fs::create_dir(&folder.root).unwrap();
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The relative paths of all files, sorted, with `/` between their parts.
    pub fn files(&self) -> Vec<String> {
        let entries = walkdir::WalkDir::new(&self.root).sort_by_file_name().into_iter().map(Result::unwrap);
        let files = entries.filter(|entry| !entry.file_type().is_dir());
        files.map(|entry| entry.path().strip_prefix(&self.root).unwrap().to_string_lossy().replace('\\', "/")).collect()
    }

    /// The binary, ready to run here, away from the user's libraries and cache.
    pub fn command(&self, args: &[&str]) -> assert_cmd::Command {
        self.process(args).into()
    }

    fn process(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_scad2"));
        command.args(args).current_dir(&self.root).env("SCAD2_CACHE", &self.cache);
        command.env_remove("OPENSCADPATH").env_remove("GITHUB_ACTIONS").env_remove("NO_COLOR");
        command
    }

    /// Starts a command that does not end by itself, with its standard error in the file `log`.
    pub fn spawn(&self, args: &[&str], log: &str) -> Spawned {
        let log = fs::File::create(self.path(log)).unwrap();
        Spawned(self.process(args).stdout(Stdio::null()).stderr(log).spawn().unwrap())
    }

    /// Returns once a file contains `text`, and panics if that takes a minute.
    #[track_caller]
    pub fn wait_for(&self, name: &str, text: &str) {
        let start = Instant::now();
        while !fs::read_to_string(self.path(name)).is_ok_and(|found| found.contains(text)) {
            assert!(start.elapsed() < Duration::from_secs(60), "no {text:?} in {name}:\n{}", self.read(name));
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    pub fn scad2(&self, args: &[&str]) -> Run {
        Run::of(&mut self.command(args))
    }

    pub fn scad2_with_input(&self, args: &[&str], input: &str) -> Run {
        Run::of(self.command(args).write_stdin(input))
    }
}

/// A running command, which is ended when this is dropped.
pub struct Spawned(Child);

impl Drop for Spawned {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// A finished command. Its methods assert, and show both streams when they fail.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut assert_cmd::Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    fn expect(self, holds: bool, wanted: &str) -> Self {
        assert!(holds, "expected {wanted}\nstatus {:?}\nstdout:\n{}\nstderr:\n{}", self.code, self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        let holds = self.code == Some(code);
        self.expect(holds, &format!("status {code}"))
    }

    /// Standard output contains `text`.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        let holds = self.stdout.contains(text);
        self.expect(holds, &format!("{text:?} on standard output"))
    }

    /// Standard error contains `text`.
    #[track_caller]
    pub fn reports(self, text: &str) -> Self {
        let holds = self.stderr.contains(text);
        self.expect(holds, &format!("{text:?} on standard error"))
    }

    /// Neither stream contains `text`.
    #[track_caller]
    pub fn omits(self, text: &str) -> Self {
        let holds = !self.stdout.contains(text) && !self.stderr.contains(text);
        self.expect(holds, &format!("no {text:?}"))
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}
