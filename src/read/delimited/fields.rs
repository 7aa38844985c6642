//! Plain facts about a line's fields.

/// A spreadsheet's `#N/A`, `#DIV/0!` or `#NAME?` is a cell, not a comment.
pub fn is_comment(first_field: &str) -> bool {
    let is_error =
        first_field == "#N/A" || (first_field.ends_with(['!', '?']) && !first_field.contains(' '));
    first_field.starts_with(['#', '%']) && !is_error
}

/// Fields up to the last that holds anything.
pub fn filled<S: AsRef<str>>(fields: &[S]) -> usize {
    fields.iter().rposition(|field| !field.as_ref().is_empty()).map_or(0, |last| last + 1)
}
