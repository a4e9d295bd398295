//! Finds the name that a mistyped one was meant to be.

/// The candidate that differs least from `written`, if one is close enough to be a slip. Of equals, the first.
pub fn nearest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lowercase = written.to_lowercase();
    let most_edits = written.chars().count() / 3;
    let others = candidates.into_iter().filter(|candidate| *candidate != written);
    let scored = others.map(|candidate| (strsim::osa_distance(&lowercase, &candidate.to_lowercase()), candidate));
    scored.filter(|(edits, _)| *edits <= most_edits).min_by_key(|(edits, _)| *edits).map(|(_, candidate)| candidate)
}
