//! The results of a corpus in the forms that CI services read.

use super::Case;
use crate::report::github;

/// A failing case's headline, and the text that shows it.
pub type Failure = (&'static str, String);

/// JUnit XML, with one test case for each file.
pub fn junit(results: &[(&Case, Option<Failure>)]) -> String {
    let (tests, failures) = (results.len(), results.iter().filter(|(_, failure)| failure.is_some()).count());
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  \
         <testsuite name=\"scad2 corpus\" tests=\"{tests}\" failures=\"{failures}\" errors=\"0\">\n"
    );
    for (case, failure) in results {
        text += &format!("    <testcase classname=\"corpus\" name=\"{}\"", xml(&case.name));
        text += &match failure {
            Some((headline, details)) => {
                format!("><failure message=\"{headline}\">{}</failure></testcase>\n", xml(details))
            }
            None => "/>\n".to_owned(),
        };
    }
    text + "  </testsuite>\n</testsuites>\n"
}

/// XML cannot hold most control characters, even escaped.
fn xml(text: &str) -> String {
    let is_barred = |c: char| (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(is_barred, "\u{fffd}")
}

/// A line that GitHub Actions shows on the file in a pull request.
pub fn annotation(case: &Case, (headline, details): &Failure) -> String {
    let path = if case.actual.is_some() { &case.original } else { &case.record };
    let file = github::file(path);
    let details: Vec<&str> = details.lines().take(40).collect();
    format!("::error file={file},title=scad2 corpus%3A {headline}::{}\n", github::message(&details.join("\n")))
}
