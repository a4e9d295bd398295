//! Standard output for results, standard error for diagnostics and progress.

use std::env;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::Path;

use crate::diagnostic::Diagnostic;
use crate::project::Project;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Color {
    /// On a terminal, unless NO_COLOR is set
    #[default]
    Auto,
    Always,
    Never,
}

/// The two output streams. Unlike `println!`, it does not panic when the reader has gone.
#[derive(Clone, Copy, Debug)]
pub struct Console {
    /// Whether standard output takes colour.
    pub color_out: bool,
    /// Whether standard error takes colour.
    pub color_err: bool,
}

impl Console {
    pub fn new(color: Color) -> Self {
        let wanted = env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
        let takes = |is_terminal: bool| color == Color::Always || (color == Color::Auto && wanted && is_terminal);
        Self { color_out: takes(io::stdout().is_terminal()), color_err: takes(io::stderr().is_terminal()) }
    }

    /// Whether a person reads standard output, and not a program.
    pub fn is_terminal(&self) -> bool {
        self.color_out || io::stdout().is_terminal()
    }

    /// Writes to standard output, adding no line end.
    pub fn print(&self, text: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
        self.print_with(|out| out.write_all(text.as_ref()))
    }

    /// Lets `fill` write to standard output. A closed pipe is no error, so the exit status still tells the result.
    pub fn print_with(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Diagnostic> {
        let mut out = BufWriter::new(io::stdout().lock());
        match fill(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Diagnostic::error(format!("cannot write to standard output: {error}")))
            }
            _ => Ok(()),
        }
    }

    /// Writes to standard error, adding no line end.
    pub fn eprint(&self, text: impl AsRef<[u8]>) {
        // There is nowhere left to report a failure.
        let _ = io::stderr().lock().write_all(text.as_ref());
    }

    /// Shows a diagnostic on standard error.
    pub fn report(&self, diagnostic: &Diagnostic) {
        self.eprint(diagnostic.render(self.color_err));
    }

    pub fn report_all<'a>(&self, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
        diagnostics.into_iter().for_each(|diagnostic| self.report(diagnostic));
    }

    /// All of standard input, decoded like a file of the project.
    pub fn read_input_as(&self, project: &Project) -> Result<String, Diagnostic> {
        let most = project.limits().file_size;
        let cannot = |cause: String| Diagnostic::error(format!("cannot read standard input: {cause}"));
        let mut bytes = Vec::new();
        let mut input = io::stdin().lock().take((most as u64).saturating_add(1));
        input.read_to_end(&mut bytes).map_err(|error| cannot(error.to_string()))?;
        if bytes.len() > most {
            let error = cannot(format!("it is larger than {most} bytes"));
            return Err(error.hint("`--limit file-size=BYTES` raises the limit"));
        }
        project.decode(Path::new("standard input"), bytes)
    }
}
