//! How a text table separates its fields and writes its decimals.

use super::cell::{self, Cell, Marks};
use crate::error::Result;
use crate::read::reading::Decimal;
use csv::{ReaderBuilder, StringRecord};

/// Either of these is enough to tell the dialect and the header.
pub const SAMPLE_LINES: usize = 400;
pub const SAMPLE_BYTES: usize = 1 << 21;

/// What counts as a space where spaces separate.
const BLANKS: [char; 2] = ['\t', '\u{A0}'];

#[derive(Clone, Copy)]
pub struct Dialect {
    /// A space stands for any run of spaces and tabs.
    delimiter: u8,
    marks: Marks,
    /// Whether a row may leave out its last cells when they are empty, as in a workbook.
    pub is_sheet: bool,
}

/// A line that is not blank, with its trimmed fields.
#[derive(Clone, Default)]
pub struct Line {
    pub number: u64,
    pub fields: Vec<String>,
    /// As it is written, if it is a comment or is spaced unlike the rows.
    pub written: String,
}

impl Dialect {
    /// The dialect in which most of the sample reads as numbers, and the sample's lines in it.
    /// The text follows `before` other lines.
    pub fn detect(text: &str, before: u64, decimal: Option<Decimal>) -> (Self, Vec<Line>) {
        let candidate = |delimiter| {
            let plain = Self { delimiter, marks: Marks::default(), is_sheet: false };
            let lines = plain.sample(text, before);
            let marks = match decimal {
                Some(mark) => Marks { decimal_comma: mark == Decimal::Comma, thousands: true },
                None => marks(&lines, delimiter),
            };
            let dialect = Self { marks, ..plain };
            let handicap = match delimiter {
                // Spaces also split dates and labels, so they have to win clearly.
                b' ' => 0.8,
                b',' if splits_decimals(&lines, decimal) => -1.0,
                _ => 1.0,
            };
            (handicap * dialect.numeric_share(&lines), dialect, lines)
        };
        // A separator that does not occur gives lines of one field, as the last one does.
        let start = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        let occurs = |&delimiter: &u8| match delimiter {
            b' ' => start.contains(' ') || start.contains('\t') || start.contains('\u{A0}'),
            _ => delimiter == b'\t' || start.contains(char::from(delimiter)),
        };
        let delimiters = b" |,;\t".iter().copied().filter(occurs);
        let best = delimiters.map(candidate).max_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, dialect, lines)| (dialect, lines)).expect("there are candidates")
    }

    /// As [`Self::detect`], for a sheet of a workbook. Only numbers stored as text have commas.
    pub fn of_sheet(text: &str, before: u64) -> (Self, Vec<Line>) {
        let plain = Self { delimiter: b'\t', marks: Marks::default(), is_sheet: true };
        let mut lines = plain.sample(text, before);
        let width = lines.iter().map(|line| line.fields.len()).max().unwrap_or(0);
        lines.iter_mut().for_each(|line| line.fields.resize(width, String::new()));
        (Self { marks: Marks { thousands: false, ..marks(&lines, b'\t') }, ..plain }, lines)
    }

    fn sample(self, text: &str, before: u64) -> Vec<Line> {
        let start = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        let end = match start.match_indices('\n').take(SAMPLE_LINES).enumerate().last() {
            Some((count, (at, _))) if count + 1 == SAMPLE_LINES => at,
            // A short last piece of a line would pass for a row of its own.
            Some((_, (at, _))) if start.len() < text.len() && at > SAMPLE_BYTES / 2 => at,
            _ => start.len(),
        };
        let (mut lines, written) = (Vec::new(), start[..end].split('\n').collect::<Vec<_>>());
        let _ = self.each_line(&start[..end], before, &mut |number, fields| {
            if !fields.is_empty() {
                let text = written.get((number - before - 1) as usize).filter(|text| {
                    text.starts_with(['#', '%']) || fields.len() == 1 && text.contains("  ")
                });
                let fields = fields.iter().map(|&field| field.to_owned()).collect();
                lines.push(Line {
                    number,
                    fields,
                    written: text.copied().unwrap_or_default().into(),
                });
            }
            Ok(())
        });
        lines
    }

    pub fn is_spaced(self) -> bool {
        self.delimiter == b' '
    }

    pub fn is_comma_separated(self) -> bool {
        self.delimiter == b','
    }

    pub fn cell(self, field: &str) -> Cell {
        Cell::parse(field, self.marks)
    }

    /// Calls `each` with the number and the fields of every line that is not blank. A line of bare
    /// separators comes with no fields.
    pub fn each_line(
        self,
        text: &str,
        before: u64,
        each: &mut dyn FnMut(u64, &[&str]) -> Result<()>,
    ) -> Result<()> {
        let untabbed =
            (self.is_spaced() && text.contains(BLANKS)).then(|| text.replace(BLANKS, " "));
        let text = untabbed.as_deref().unwrap_or(text).as_bytes();
        let mut builder = ReaderBuilder::new();
        let mut reader =
            builder.delimiter(self.delimiter).has_headers(false).flexible(true).from_reader(text);
        let mut record = StringRecord::new();
        let mut spare = Vec::new();
        // Reading valid text from memory, with any number of fields, has no way to fail.
        while reader.read_record(&mut record).expect("a flexible reader of valid text") {
            let mut fields: Vec<&str> = std::mem::take(&mut spare);
            let written = record.iter().filter(|field| !(self.is_spaced() && field.is_empty()));
            fields.extend(written.map(trimmed));
            if fields.iter().all(|field| field.is_empty()) {
                if self.is_spaced() || record.len() == 1 {
                    continue;
                }
                fields.clear();
            }
            // The reader's position lies before any blank lines that it skipped.
            let position = record.position().expect("set by the reader");
            let blank = text[position.byte() as usize..]
                .iter()
                .take_while(|byte| matches!(byte, b'\r' | b'\n'));
            let blank = blank.filter(|&&byte| byte == b'\n').count() as u64;
            each(before + position.line() + blank, &fields)?;
            // This keeps the allocation, and lets go of the record.
            fields.clear();
            spare = fields.into_iter().map(|_| "").collect();
        }
        Ok(())
    }

    fn numeric_share(self, lines: &[Line]) -> f64 {
        let share = |line: &Line| {
            let cells =
                line.fields.iter().map(|field| self.cell(field)).filter(|&cell| cell != Cell::Gap);
            let (numbers, all) = cells
                .fold((0.0, 0.0), |(n, all), cell| (n + f64::from(cell.is_number()), all + 1.0));
            numbers / f64::max(all, 1.0)
        };
        lines.iter().filter(|line| line.fields.len() > 1).map(share).sum()
    }
}

/// A line end stays, as the sign of a quotation that was not closed.
fn trimmed(field: &str) -> &str {
    match field.as_bytes() {
        [b'#'..=b'~', .., b'#'..=b'~'] => field,
        _ => field.trim_matches(|c: char| c.is_whitespace() && c != '\n').trim_matches('"'),
    }
}

/// Whether the commas at which these lines were split are decimal ones.
fn splits_decimals(lines: &[Line], decimal: Option<Decimal>) -> bool {
    if let Some(mark) = decimal {
        let quoted = lines.iter().flat_map(|line| &line.fields).any(|field| field.contains(','));
        return mark == Decimal::Comma && !quoted;
    }
    // One column of `0,5` looks like two of whole numbers, but for its name or a telling zero.
    let is_whole = |field: &String| field.parse::<i64>().is_ok();
    let is_fraction = |field: &String| {
        field.starts_with(|c: char| c.is_ascii_digit())
            && !field.contains('.')
            && field.parse::<f64>().is_ok()
    };
    let start = lines.iter().position(|line| is_whole(&line.fields[0])).unwrap_or(lines.len());
    let (above, rows) = lines.split_at(start);
    let pairs = rows.iter().map(|line| &line.fields).filter(|fields| fields.len() > 1);
    let has_zero =
        |pair: &Vec<String>| pair[0] == "-0" || (pair[1].len() > 1 && pair[1].starts_with('0'));
    let one_name = above.last().is_some_and(|line| {
        line.fields.len() == 1 && !line.fields[0].contains(' ') && !line.fields[0].starts_with('#')
    });
    pairs.clone().all(|pair| pair.len() == 2 && is_whole(&pair[0]) && is_fraction(&pair[1]))
        && above.last().is_none_or(|line| line.fields.len() == 1)
        && (one_name || pairs.clone().any(has_zero) || pairs.clone().all(|pair| pair[0] == "0"))
}

/// Commas are decimal when they outnumber points. A mark that could always separate thousands,
/// among other large whole numbers, is not taken as decimal: its cells are refused, not guessed at.
fn marks(lines: &[Line], delimiter: u8) -> Marks {
    let fields = lines.iter().flat_map(|line| line.fields.iter().enumerate());
    let spelled = |decimal_comma: bool, thousands: bool| {
        let marked = move |f: &str| {
            let [point, comma] = [f.contains('.'), f.contains(',')];
            if thousands { point && comma } else { [point, comma][usize::from(decimal_comma)] }
        };
        let marks = Marks { decimal_comma, thousands };
        fields.clone().filter(move |(_, f)| marked(f) && Cell::parse(f, marks).is_number())
    };
    if delimiter != b';' && !fields.clone().any(|(_, field)| field.contains(',')) {
        return Marks::default();
    }
    let [points, commas] = [false, true].map(|comma| spelled(comma, false).count());
    // A number such as 1.234,5 shows both marks.
    let [both_point, both_comma] = [false, true].map(|comma| spelled(comma, true).count());
    if (both_point > 0) != (both_comma > 0) {
        return Marks { decimal_comma: both_comma > 0, thousands: true };
    }
    let could_group = |decimal_comma: bool| {
        let is_hundreds = |field: &str| {
            field.parse::<i32>().is_ok_and(|n| (100..1000).contains(&n.unsigned_abs()))
        };
        let mut hundreds: Vec<usize> =
            fields.clone().filter(|(_, f)| is_hundreds(f)).map(|(column, _)| column).collect();
        hundreds.sort_unstable();
        let mut marked = spelled(decimal_comma, false);
        marked.clone().any(|(column, _)| hundreds.binary_search(&column).is_ok())
            && marked.all(|(_, f)| {
                cell::is_grouped(f.trim_start_matches(['-', '+']), |c| c == ',' || c == '.')
            })
    };
    let decimal_comma = match commas > points {
        true => !could_group(true),
        false => delimiter == b';' && could_group(false),
    };
    Marks { decimal_comma, thousands: false }
}
