//! The documents that an export writes. They may lie among recordings, and are none.

/// A file's name, and the text that it always starts with.
pub type Document = (&'static str, &'static str);

pub const REPORT: Document = ("report.json", r#"{"format":1,"version":""#);
pub const TERMS: Document = ("terms.csv", "term,degree,longest_delay,");
pub const TOTALS: Document = ("totals.csv", "quantity,capacity,low,high");
pub const METHODS: Document = ("methods.txt", "We measured the ");
pub const SCORES: Document = ("scores.json", REPORT.1);
pub const SCORE_TABLE: Document = ("scores.csv", "task,nmse,low,high,");
pub const SWEEP: Document = ("sweep.csv", "value,runs,failed,");
pub const SWEEP_METHODS: Document = ("sweep-methods.txt", METHODS.1);

pub fn is_one(text: &str) -> bool {
    [TERMS, TOTALS, METHODS, SCORE_TABLE, SWEEP].iter().any(|document| text.starts_with(document.1))
}
