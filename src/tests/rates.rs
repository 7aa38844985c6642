//! How often something held in a study.

/// Asserts that a rate is no further from those allowed than chance explains once in a hundred.
#[track_caller]
pub fn assert_rate(hits: &[bool], [least, most]: [f64; 2]) {
    let (count, rate) = (hits.len() as f64, share(hits));
    let slack = |rate: f64| 2.33 * (rate * (1.0 - rate) / count).sqrt() + 0.5 / count;
    assert!((least - slack(least)..=most + slack(most)).contains(&rate), "{rate} of {count}");
}

pub fn share(hits: &[bool]) -> f64 {
    hits.iter().filter(|&&hit| hit).count() as f64 / hits.len() as f64
}

pub fn percent(hits: &[bool]) -> String {
    format!("{:.1}% of {}", 100.0 * share(hits), hits.len())
}
