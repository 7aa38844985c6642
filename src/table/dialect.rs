//! How a text table separates its fields and writes its decimals.

use super::cell::Cell;
use csv::{ReaderBuilder, StringRecord};
use std::ops::ControlFlow;

/// Lines that are enough to tell the dialect and the header.
const SAMPLE_LINES: usize = 400;

/// What counts as a space where spaces separate.
const BLANKS: [char; 2] = ['\t', '\u{A0}'];

#[derive(Clone, Copy)]
pub struct Dialect {
    /// A space stands for any run of spaces and tabs.
    delimiter: u8,
    pub decimal_comma: bool,
}

/// A line that is not blank, with its trimmed fields.
#[derive(Clone)]
pub struct Line {
    pub number: u64,
    pub fields: Vec<String>,
}

impl Dialect {
    /// The dialect in which most of the sample reads as numbers, and the sample's lines in it.
    pub fn detect(text: &str) -> (Self, Vec<Line>) {
        let line_ends = text.match_indices('\n').take(SAMPLE_LINES).enumerate();
        let mut last =
            line_ends.filter(|&(count, (at, _))| count == SAMPLE_LINES - 1 || at > 1 << 21);
        let end = last.next().map_or(text.len(), |(_, (at, _))| at);
        let sample =
            &text[..(0..=end.min(1 << 23)).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)];

        let candidates = b" |,;\t".map(|delimiter| {
            let mut lines = Vec::new();
            let _ = Self { delimiter, decimal_comma: false }.each_line(sample, |number, fields| {
                lines.push(Line { number, fields: fields.iter().map(|&f| f.to_owned()).collect() });
                ControlFlow::<()>::Continue(())
            });
            let dialect = Self { delimiter, decimal_comma: has_decimal_commas(&lines) };
            // Spaces also split dates and labels, so they have to win clearly.
            let handicap = if delimiter == b' ' { 0.8 } else { 1.0 };
            (handicap * dialect.numeric_share(&lines), dialect, lines)
        });
        let best = candidates.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, dialect, lines)| (dialect, lines)).expect("there are candidates")
    }

    pub fn is_spaced(self) -> bool {
        self.delimiter == b' '
    }

    pub fn cell(self, field: &str) -> Cell {
        Cell::parse(field, self.decimal_comma)
    }

    /// Calls `each` with the number and the fields of every line that holds anything.
    pub fn each_line<B>(
        self,
        text: &str,
        mut each: impl FnMut(u64, &[&str]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let untabbed =
            (self.is_spaced() && text.contains(BLANKS)).then(|| text.replace(BLANKS, " "));
        let text = untabbed.as_deref().unwrap_or(text).as_bytes();
        let mut builder = ReaderBuilder::new();
        let mut reader =
            builder.delimiter(self.delimiter).has_headers(false).flexible(true).from_reader(text);
        let mut record = StringRecord::new();
        // Reading valid text from memory, with any number of fields, has no way to fail.
        while reader.read_record(&mut record).expect("a flexible reader of valid text") {
            let fields = record.iter().filter(|field| !(self.is_spaced() && field.is_empty()));
            let fields: Vec<&str> = fields.map(|field| field.trim().trim_matches('"')).collect();
            if fields.iter().any(|field| !field.is_empty()) {
                // The reader's position lies before any blank lines that it skipped.
                let position = record.position().expect("set by the reader");
                let blank = text[position.byte() as usize..]
                    .iter()
                    .take_while(|byte| b"\r\n".contains(byte));
                each(
                    position.line() + blank.filter(|&&byte| byte == b'\n').count() as u64,
                    &fields,
                )?;
            }
        }
        ControlFlow::Continue(())
    }

    fn numeric_share(self, lines: &[Line]) -> f64 {
        let share = |line: &Line| {
            let cells =
                line.fields.iter().map(|field| self.cell(field)).filter(|&cell| cell != Cell::Gap);
            cells.clone().filter(|cell| cell.is_number()).count() as f64
                / cells.count().max(1) as f64
        };
        lines.iter().filter(|line| line.fields.len() > 1).map(share).sum()
    }
}

/// Commas are decimal when they outnumber points, unless all of them could separate thousands
/// among other large whole numbers. Cells of the losing kind are then refused, not guessed at.
fn has_decimal_commas(lines: &[Line]) -> bool {
    let fields = lines.iter().flat_map(|line| &line.fields);
    let with = |mark: char| {
        fields.clone().filter(move |f| f.contains(mark) && Cell::parse(f, mark == ',').is_number())
    };
    let could_group = |field: &String| {
        let parts = field.trim_start_matches(['-', '+']).split_once(',');
        parts.is_some_and(|(whole, rest)| {
            rest.len() == 3 && whole.len() <= 3 && !whole.starts_with('0')
        })
    };
    let is_hundreds = |field: &String| {
        field.parse::<i32>().is_ok_and(|n| (100..1000).contains(&n.unsigned_abs()))
    };
    with(',').count() > with('.').count()
        && !(with(',').all(could_group) && fields.clone().any(is_hundreds))
}
