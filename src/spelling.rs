//! Guessing which name was meant.

/// How many near names a message offers.
const SUGGESTIONS: usize = 3;

/// The items whose names are the closest to `wanted`, if they are close enough to be a slip.
pub fn nearest<'a, T>(wanted: &str, named: impl Iterator<Item = (&'a str, T)>) -> Vec<T> {
    let wanted = wanted.to_lowercase();
    let distance = |name: &str| strsim::osa_distance(&wanted, &name.to_lowercase());
    let limit = (wanted.chars().count() / 3).min(3);
    let close = named.filter(|(name, _)| name.len().abs_diff(wanted.len()) <= 4 * limit);
    let mut close: Vec<(usize, T)> = close.map(|(name, item)| (distance(name), item)).collect();
    let best = close.iter().map(|(distance, _)| *distance).min().unwrap_or(0).min(limit);
    close.retain(|(distance, _)| *distance == best);
    close.into_iter().take(SUGGESTIONS).map(|(_, item)| item).collect()
}
