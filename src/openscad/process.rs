//! One run of the OpenSCAD program.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use super::log;

/// A run that has ended.
#[derive(Clone, Debug)]
pub struct Finished {
    /// `None` if it was stopped for taking too long.
    pub status: Option<ExitStatus>,
    /// Its standard error.
    pub log: String,
    /// Its standard output.
    pub printed: String,
}

impl Finished {
    pub fn succeeded(&self) -> bool {
        self.status.is_some_and(|status| status.success())
    }

    /// The lines of the log, without its statistics.
    pub fn remarks(&self) -> impl Iterator<Item = &str> {
        self.log.lines().filter(|line| !log::is_statistic(line))
    }

    /// The warnings and errors in the log.
    pub fn complaints(&self) -> impl Iterator<Item = &str> {
        self.log.lines().filter(|line| log::is_complaint(line))
    }
}

pub fn run(command: &mut Command, time: Option<Duration>) -> io::Result<Finished> {
    // A Snap may not write to a file that it inherits, so the log comes through pipes.
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let readers = [child.stderr.take().map(read_in_background), child.stdout.take().map(read_in_background)];
    let status = wait(&mut child, time)?;
    // The children of a launcher that was stopped may hold the pipes open.
    let [log, printed] = readers
        .map(|reader| reader.filter(|_| status.is_some()).and_then(|reader| reader.join().ok()).unwrap_or_default());
    Ok(Finished { status, log, printed })
}

fn read_in_background(mut pipe: impl Read + Send + 'static) -> thread::JoinHandle<String> {
    thread::spawn(move || {
        let mut bytes = Vec::new();
        // What came before an error is still worth showing.
        pipe.read_to_end(&mut bytes).ok();
        String::from_utf8_lossy(&bytes).replace("\r\n", "\n")
    })
}

fn wait(child: &mut Child, time: Option<Duration>) -> io::Result<Option<ExitStatus>> {
    let Some(time) = time else { return child.wait().map(Some) };
    let start = Instant::now();
    while start.elapsed() < time {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        thread::sleep((start.elapsed() / 50).clamp(Duration::from_millis(2), Duration::from_millis(50)));
    }
    child.kill()?;
    child.wait().map(|_| None)
}
