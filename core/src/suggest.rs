//! Finds the name that a mistyped one was meant to be.

/// A name may be this many edits away from what was meant, and a short one fewer.
pub const MOST_EDITS: usize = 3;

/// The candidate that differs least from `written`, if one is close enough to be a slip. Of equals, the first.
pub fn nearest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (lowercase, letters) = (written.to_lowercase(), count_letters(written));
    let most_edits = (written.chars().count() / 3).min(MOST_EDITS);
    // An edit changes at most two counts, by one each. This rules out nearly all of a library's names, cheaply.
    let has_similar_letters = |candidate: &&str| {
        let differences = count_letters(candidate).into_iter().zip(letters).map(|(a, b)| usize::from(a.abs_diff(b)));
        differences.sum::<usize>() <= 2 * most_edits
    };
    let others = candidates.into_iter().filter(|candidate| *candidate != written).filter(has_similar_letters);
    let scored = others.map(|candidate| (strsim::osa_distance(&lowercase, &candidate.to_lowercase()), candidate));
    scored.filter(|(edits, _)| *edits <= most_edits).min_by_key(|(edits, _)| *edits).map(|(_, candidate)| candidate)
}

/// How often each letter occurs, in either case. Other characters share the counts of letters.
fn count_letters(text: &str) -> [u8; 32] {
    let mut counts = [0u8; 32];
    for letter in text.chars() {
        let count = &mut counts[letter as usize % 32];
        *count = count.saturating_add(1);
    }
    counts
}
