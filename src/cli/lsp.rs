//! `scad2 lsp`.

use std::io;
use std::time::Duration;

use super::options::LimitArgs;
use super::{Console, Ending, Status, finish_writes_on_interrupt};
use crate::limits::Limits;
use crate::lsp;

/// A model runs at every save, so it gets less time than on the command line.
const TIME_FOR_A_RUN: Duration = Duration::from_secs(10);

/// Serve an editor over the Language Server Protocol
///
/// The editor starts this, and speaks to it on standard input and output. A model that is saved may run for 10 s, unless
/// `--limit time=SECONDS` says otherwise.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Has no effect; many editors pass it
    #[arg(long)]
    stdio: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

pub fn run(args: Args, _: &Console) -> Ending {
    finish_writes_on_interrupt();
    let limits = args.limits.applied_to(Limits { time: TIME_FOR_A_RUN, ..Limits::default() });
    let was_shut_down = lsp::serve(io::stdin(), io::stdout(), limits);
    // A translation that is being written is finished, and no other is begun.
    std::mem::forget(crate::output::pause());
    Ok(Status::failed_if(!was_shut_down))
}
