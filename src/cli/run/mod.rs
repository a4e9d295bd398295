//! `scad2 run`.

mod evaluate;
mod inputs;
mod messages;
mod picture;
mod target;
mod watch;

use std::path::PathBuf;
use std::sync::Arc;

use self::evaluate::Runs;
use self::inputs::Inputs;
use self::picture::PictureArgs;
use self::target::Target;
use super::options::{self, EvalArgs, Format, FormatArgs};
use super::{Console, Ending, Status};
use crate::diagnostic::{Diagnostic, display_path};
use crate::eval::{self, Outcome};
use crate::openscad::OpenScad;
use crate::output;
use crate::project::{File, Project, real_path};
use crate::settings::{Enable, Flags, Settings};

/// Run a model in either language
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  scad2 run box.scad2 -o box.stl
  scad2 run box.scad2 -D width=40 -o box.csg -o box.png
  scad2 run box.scad2 --watch -o preview.scad    (then open preview.scad in OpenSCAD)")]
pub struct Args {
    /// A .scad or .scad2 file, or - for standard input
    file: PathBuf,
    /// Write a file; - is standard output. scad2 writes .csg, .echo and flat .scad itself, and has OpenSCAD
    /// make .stl, .3mf, .off, .amf, .svg, .dxf, .pdf, .png and others. May be repeated
    #[arg(short, long = "output", value_name = "FILE")]
    outputs: Vec<PathBuf>,
    /// The format of every output, in place of its extension; also asciistl and binstl [default for -: csg]
    #[arg(long, value_name = "FORMAT")]
    export_format: Option<String>,
    /// Set a variable, as if by a last line of the file and of each file that it uses. May be repeated
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE")]
    defines: Vec<String>,
    /// The Customizer's file of parameter sets [default: the model's, with the extension .json]
    #[arg(short = 'p', long = "parameters", value_name = "FILE", requires = "set")]
    parameter_file: Option<PathBuf>,
    /// The parameter set to use
    #[arg(short = 'P', long, value_name = "NAME")]
    set: Option<String>,
    /// Write the files that the outputs depend on, as a rule for make
    #[arg(short = 'd', long, value_name = "FILE", requires = "outputs", value_parser = parse_rule_path)]
    dependencies: Option<PathBuf>,
    /// Print nothing but errors
    #[arg(short, long)]
    quiet: bool,
    /// Stop at the first warning
    #[arg(long)]
    hardwarnings: bool,
    /// Make $preview false for every output, as it is for meshes, and render a picture in full
    #[arg(long)]
    render: bool,
    /// Seed `rands`, so that every run gives the same
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Run again whenever a file that was read changes
    #[arg(long)]
    watch: bool,
    /// The OpenSCAD program [default: the one on PATH, or in a usual place]
    #[arg(long, value_name = "PATH")]
    openscad: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    eval: EvalArgs,
    #[command(flatten)]
    picture: PictureArgs,
}

/// `-d width=5` is a slip for `-D`, and would make the default part without a word.
fn parse_rule_path(text: &str) -> Result<PathBuf, &'static str> {
    let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_$ ".contains(c));
    let is_assignment = text.split_once('=').is_some_and(|(name, _)| is_name(name));
    let has_rule_extension = [".d", ".deps", ".mk"].iter().any(|extension| text.ends_with(extension));
    match is_assignment && !has_rule_extension {
        true => Err("`-d` names a file of dependencies; `-D` sets a variable"),
        false => Ok(text.into()),
    }
}

/// What stays the same from one run to the next.
struct Job<'a> {
    args: &'a Args,
    console: &'a Console,
    targets: Vec<Target>,
    openscad: Option<OpenScad>,
}

/// What one run has read, which is known even after an error.
#[derive(Default)]
struct Reads {
    /// The files that the outputs depend on, found or not.
    files: Vec<PathBuf>,
    project: Option<Project>,
}

/// A model that has run.
struct Model<'a> {
    project: &'a Project,
    root: &'a Arc<File>,
    options: &'a eval::Options,
    outcome: &'a Outcome,
}

pub fn run(args: Args, console: &Console) -> Ending {
    let targets = args.outputs.iter().map(|path| Target::new(path, args.export_format.as_deref()));
    let targets = targets.collect::<Result<Vec<_>, _>>()?;
    if args.format.format == Format::Json && targets.iter().any(|target| target.path().is_none()) {
        return Err(Diagnostic::error("`--format json` and `-o -` both need standard output"));
    }
    if args.watch && args.reads_input() {
        return Err(Diagnostic::error("`--watch` needs a file, not standard input"));
    }
    let needs_openscad = targets.iter().any(Target::needs_openscad);
    let openscad = needs_openscad.then(|| OpenScad::find(args.openscad.as_deref())).transpose()?;
    let job = Job { args: &args, console, targets, openscad };
    if args.watch { watch::forever(&job) } else { job.once(&mut Reads::default()) }
}

impl Args {
    fn reads_input(&self) -> bool {
        self.file.as_os_str() == "-"
    }
}

impl Job<'_> {
    /// Runs the model and writes the outputs.
    fn once(&self, reads: &mut Reads) -> Ending {
        let flags = Flags { openscad: self.args.openscad.clone(), ..options::flags(&[&self.args.eval]) };
        let settings = Settings::find(&self.args.file, &flags)?;
        let project = reads.project.insert(settings.project()).clone();
        let read = &mut reads.files;
        read.extend(settings.file.clone());
        self.warn(&settings.warnings);
        let inputs = Inputs::load(self, &project, read)?;
        self.warn(overruled_flags(&flags, &inputs.root).as_slice());

        // Every run comes before any write, so that all the files that must not be overwritten are known.
        let Runs { runs, choice } = Runs::of(self, &project, &inputs, &settings)?;
        self.warn(choice.as_ref().map(|choice| choice.note.clone()).as_slice());
        for (index, (options, outcome)) in runs.iter().enumerate() {
            read.extend(outcome.dependencies.iter().cloned());
            if index == 0 {
                inputs.warn_about_set(self, &project, options.version);
            }
            if index == 0 || !messages::are_alike(&runs[0].1, outcome) {
                messages::show(self, &project, outcome);
            }
        }
        messages::show_unread_defines(self, &runs.iter().map(|(_, outcome)| outcome).collect::<Vec<_>>());
        self.warn(&project.encoding_warnings(|_| false));
        read.sort();
        read.dedup();
        self.refuse_to_overwrite(read)?;
        if !self.targets.is_empty() {
            super::finish_writes_on_interrupt();
        }

        let mut failed = runs.iter().any(|(_, outcome)| outcome.failure.is_some());
        let mut written = Vec::new();
        for (options, outcome) in &runs {
            let model = Model { project: &project, root: &inputs.root, options, outcome };
            for target in self.targets.iter().filter(|target| self.wants_preview(target) == options.preview) {
                if target.write(self, &model)? { written.extend(target.path()) } else { failed = true }
            }
        }
        if let Some(path) = self.args.dependencies.as_ref().filter(|_| !failed) {
            output::write_atomic(path, output::make_rule(&written, read))?;
        }
        if self.args.format.format == Format::Json
            && let Some((_, outcome)) = runs.iter().find(|(_, outcome)| outcome.failure.is_some()).or(runs.last())
        {
            let json = messages::json(&project, outcome, choice.as_ref(), !failed, &written, read);
            self.console.print(format!("{json:#}\n"))?;
        }
        if !self.args.watch {
            // The process is about to end, and freeing a big tree takes as long as writing it.
            std::mem::forget((runs, project));
        }
        Ok(Status::failed_if(failed))
    }

    fn wants_preview(&self, target: &Target) -> bool {
        !self.args.render && target.is_preview()
    }

    fn warn(&self, warnings: &[Diagnostic]) {
        self.console.report_all(warnings.iter().filter(|_| !self.args.quiet));
    }

    fn refuse_to_overwrite(&self, read: &[PathBuf]) -> Result<(), Diagnostic> {
        for output in self.targets.iter().filter_map(Target::path).chain(self.args.dependencies.as_deref()) {
            if output.is_file() && read.iter().any(|input| output::is_same_file(input, output)) {
                let title = format!("will not overwrite {}, which the model reads", output.display());
                return Err(Diagnostic::error(title).hint("choose another name for the output"));
            }
            target::refuse_to_replace_source(output)?;
            if output.is_symlink() {
                target::refuse_to_replace_source(&real_path(output))?;
            }
        }
        let rule_path = self.args.dependencies.as_deref();
        rule_path.map_or(Ok(()), |path| output::refuse_other_kind(path, "a rule for make", output::is_make_rule))
    }
}

/// A warning if the flags ask for another version than a model in the dialect states.
fn overruled_flags(flags: &Flags, root: &File) -> Option<Diagnostic> {
    let stated = root.version()?;
    let lacks_feature = |enable: &Enable| matches!(enable, Enable::Feature(feature) if !stated.enables(*feature));
    let differs =
        flags.version.is_some_and(|asked| asked.date() != stated.date()) || flags.enable.iter().any(lacks_feature);
    let title = format!(
        "{} runs as `{}`, whatever the flags say",
        display_path(root.path()),
        stated.statement().trim_end_matches(';')
    );
    differs.then(|| Diagnostic::warning(title).hint("a .scad2 file gives its version in its first statement"))
}
