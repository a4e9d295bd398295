//! How `migrate` and `check` print what they found.

use super::Console;
use super::options::{Format, FormatArgs};
use super::progress::Bar;
use crate::diagnostic::Diagnostic;
use crate::migrate::{Migrated, Migration};
use crate::report::summary::{List, SHOWN, Summary};
use crate::report::{counted, json};

/// How many warnings are shown unless all are asked for.
const WARNINGS: usize = 5;

#[derive(Debug, clap::Args)]
pub struct ResultArgs {
    /// List in full what the summary only counts
    #[arg(long, value_enum, value_name = "WHAT", value_delimiter = ',')]
    list: Vec<List>,
    #[command(flatten)]
    format: FormatArgs,
}

impl ResultArgs {
    pub fn is_text(&self) -> bool {
        self.format.format == Format::Text
    }

    /// Finds the causes of the differences between versions, if they will be shown. Each takes several runs.
    pub fn explain_versions(&self, migration: &mut Migration, has_report: bool) {
        let is_asked_for = has_report || !self.is_text() || List::Versions.is_in(&self.list);
        if is_asked_for || (migration.is_version_assumed && migration.notable_version_differences().len() <= SHOWN) {
            migration.explain_versions(is_asked_for, &Bar::new());
        }
    }

    pub fn print(&self, migration: &Migration, console: &Console) -> Result<(), Diagnostic> {
        console.report_all(&migration.diagnostics);
        migration.left.iter().flat_map(|left| &left.errors).for_each(|error| console.report(error));
        self.warn(migration, console);
        console.print(match self.is_text() {
            true => Summary { migration, lists: &self.list, color: console.color_out }.text(),
            false => format!("{:#}\n", json::migration(migration)),
        })
    }

    fn warn(&self, migration: &Migration, console: &Console) {
        let is_intended = |file: &Migrated, warning: &Diagnostic| {
            let span = warning.place.as_ref().map(|(_, span)| *span).unwrap_or_default();
            file.intended().any(|applied| applied.old.contains(span) || span.contains(applied.old))
        };
        let (mut room, mut hidden) = (if List::Warnings.is_in(&self.list) { usize::MAX } else { WARNINGS }, 0);
        for file in &migration.files {
            for warning in &file.warnings {
                match room {
                    _ if is_intended(file, warning) => console.report(warning),
                    0 => hidden += 1,
                    _ => {
                        console.report(warning);
                        room -= 1;
                    }
                }
            }
        }
        if hidden > 0 {
            console.eprint(format!("and {} (--list warnings)\n", counted(hidden, "more warning")));
        }
    }
}
