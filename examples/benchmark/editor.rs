//! How soon the language server answers a keystroke in a model that includes BOSL2, and whether its memory grows.

#[path = "../../tests/it/lsp/client.rs"]
mod client;

use std::fs;
use std::path::Path;
use std::time::Instant;

use serde_json::json;

use crate::measure::Bench;
use crate::packages::{self, Fallible};
use client::{Client, uri};

const EDITS: usize = 10_000;
/// Caches are full by this edit.
const SETTLED: usize = 1000;
/// Definitions in the model, of three lines each.
const PARTS: usize = 100;

/// `NAME` stands for a part's name.
const MODELS: [(&str, &str); 2] = [
    (
        "model.scad",
        "module NAME(size = 10) {\n    cuboid([size, 20, 5], rounding = 1) attach(TOP) cyl(h = size / 2, d = 3);\n}\n",
    ),
    (
        "model.scad2",
        "NAME = (size = 10) -> {\n    cuboid([size, 20, 5], rounding = 1) attach(TOP) cyl(h = size / 2, d = 3);\n};\n",
    ),
];

pub fn all(bench: &Bench) -> Fallible<()> {
    let library = packages::codebase("BOSL2")?;
    let folder = bench.path("editor");
    fs::create_dir_all(&folder)?;
    println!("Editor: {EDITS} keystrokes in {} lines that include BOSL2; median, 95th percentile, most", 3 * PARTS);
    for (name, part) in MODELS {
        let mut client = Client::start(bench.scad2(library.parent().unwrap_or(Path::new(""))).arg("lsp"));
        client.initialize(&folder);
        println!("  {name}");
        type_parts(&mut client, &folder.join(name), part)?;
    }
    Ok(())
}

/// Types one part after another into the middle of the model, a character at a time. Most of these texts do not parse.
fn type_parts(client: &mut Client, path: &Path, part: &str) -> Fallible<()> {
    let named = |name: &str, number: usize| part.replace("NAME", &format!("{name}{number}"));
    let half = |name: &str| (0..PARTS / 2).map(|number| named(name, number)).collect::<String>();
    let (before, after) = (format!("include <BOSL2/std.scad>\n{}", half("upper")), half("lower"));
    client.open(path, &format!("{before}{after}"));
    if client.diagnostics() != json!([]) {
        return Err("the server finds fault with the model".into());
    }
    let typed = (0..).map(|number| named("new", number));
    let keystrokes = typed.flat_map(|whole| (1..=whole.len()).map(move |length| whole[..length].to_owned()));
    let (mut diagnostics, mut completions, mut settled) = (Vec::new(), Vec::new(), None);
    for (number, typed) in keystrokes.take(EDITS).enumerate() {
        let upto = format!("{before}{typed}");
        let position = json!({"line": upto.matches('\n').count(), "character": upto.rsplit('\n').next().map(str::len)});
        let start = Instant::now();
        client.change(path, &format!("{upto}\n{after}"));
        client.diagnostics();
        diagnostics.push(start.elapsed().as_secs_f64());
        let at = json!({"textDocument": {"uri": uri(path)}, "position": position});
        client.request("textDocument/completion", at)["result"].as_array().ok_or("completion failed")?;
        completions.push(start.elapsed().as_secs_f64());
        if number + 1 == SETTLED {
            settled = resident_megabytes(client);
        }
    }
    for (what, mut seconds) in [("diagnostics", diagnostics), ("and completion", completions)] {
        seconds.sort_by(f64::total_cmp);
        let [median, high, most] = [50, 95, 100].map(|percent| seconds[(EDITS - 1) * percent / 100] * 1e3);
        println!("    {what:<16}{median:6.1} {high:6.1} {most:6.1} ms");
    }
    if let Some((settled, last)) = settled.zip(resident_megabytes(client)) {
        println!("    memory          {settled:.0} MB after {SETTLED} edits, {last:.0} MB after {EDITS}");
    }
    Ok(())
}

/// Known on Linux only.
fn resident_megabytes(client: &Client) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{}/status", client.server.id())).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}
