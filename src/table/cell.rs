//! What one field holds.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cell {
    Number(f64),
    /// Empty, a marker such as NA, or not finite.
    Gap,
    Text,
}

const GAP_MARKERS: [&str; 9] = ["", "na", "n/a", "#n/a", "null", "none", "-", "--", "<na>"];

impl Cell {
    pub fn parse(field: &str, decimal_comma: bool) -> Self {
        let respelled = || {
            let plain = field.replace('−', "-");
            if decimal_comma { plain.replace(',', ".") } else { plain }.parse()
        };
        match field.parse::<f64>().or_else(|_| respelled()) {
            // Beside decimal commas, a point could be a thousands separator.
            Ok(_) if decimal_comma && field.contains('.') => Self::Text,
            Ok(number) if number.is_finite() => Self::Number(number),
            Ok(_) => Self::Gap,
            Err(_) if GAP_MARKERS.iter().any(|gap| field.eq_ignore_ascii_case(gap)) => Self::Gap,
            Err(_) if field.eq_ignore_ascii_case("true") => Self::Number(1.0),
            Err(_) if field.eq_ignore_ascii_case("false") => Self::Number(0.0),
            Err(_) => Self::Text,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Number(_))
    }
}
