//! Delimited text to columns.

use super::cell::Cell;
use super::dialect::Dialect;
use super::{Column, Content, Table, decode, header};
use crate::error::{Error, Result, refuse};
use crate::text::{counted, grouped, shortened};
use std::ops::ControlFlow;

pub const MAX_BYTES: u64 = 1_000_000_000;
const MAX_COLUMNS: usize = 5000;
const MAX_CELLS: u64 = 100_000_000;
/// Lines of other text that may follow the table.
const MAX_FOOTER: usize = 20;

/// Call it before loading a file.
pub fn check_size(name: &str, bytes: u64) -> Result<()> {
    if bytes > MAX_BYTES {
        let [size, limit] = [bytes, MAX_BYTES].map(|bytes| grouped(bytes.div_ceil(1_000_000)));
        refuse!(
            "{name}: The file has {size} MB, and the limit is {limit} MB. Keep fewer rows or \
             columns."
        );
    }
    Ok(())
}

pub(super) fn check_cells(rows: usize, columns: usize) -> Result<()> {
    if columns > MAX_COLUMNS {
        refuse!(
            "The table has {}, and the limit is {}. If each row is a channel, transpose it, so \
             that each row is a time step.",
            counted(columns, "column"),
            grouped(MAX_COLUMNS as u64)
        );
    }
    if rows as u64 * columns as u64 > MAX_CELLS {
        refuse!(
            "The table has more than {} cells. Keep fewer rows or columns.",
            grouped(MAX_CELLS)
        );
    }
    Ok(())
}

/// Every message starts with the file's `name`.
pub fn read(name: &str, bytes: &[u8]) -> Result<Table> {
    check_size(name, bytes.len() as u64)?;
    let mut table = parse(bytes).map_err(|error| Error(format!("{name}: {error}")))?;
    let flaws = table.columns.iter_mut().filter_map(|column| column.flaw.as_mut());
    for message in flaws.chain(&mut table.skipped) {
        *message = format!("{name}: {message}");
    }
    Ok(table)
}

fn parse(bytes: &[u8]) -> Result<Table> {
    let text = decode::decode(bytes)?;
    let (dialect, sample) = Dialect::detect(&text);
    let header = header::find(dialect, &sample)?;
    let width = header.names.len();
    let lines = text.bytes().filter(|&byte| byte == b'\n').count() + 1;
    check_cells(lines.saturating_sub(header.first_line as usize), width)?;

    let mut columns: Vec<_> = (0..width).map(|_| Growing::new(lines)).collect();
    // Lines that are no rows of the table: a footer, unless another row follows.
    let mut strays: Vec<(u64, usize)> = Vec::new();
    let ragged = |(line, fields): (u64, usize)| {
        let fields = counted(fields, "value");
        format!(
            "Line {line} has {fields} and is not a row of this table of {width} columns. \
             Complete or remove it."
        )
    };
    let outcome = dialect.each_line(&text, |line, fields| {
        if line < header.first_line || header::is_comment(fields[0]) {
            return ControlFlow::Continue(());
        }
        if fields.iter().any(|field| field.contains('\n')) {
            return ControlFlow::Break(format!(
                "Line {line} opens a quotation that it does not close. Remove the quote mark."
            ));
        }
        if fields.len() < width || header::filled(fields) > width || is_summary(fields[0]) {
            strays.push((line, header::filled(fields)));
            if strays.len() <= MAX_FOOTER {
                return ControlFlow::Continue(());
            }
        }
        if let Some(&stray) = strays.first() {
            return ControlFlow::Break(ragged(stray));
        }
        columns
            .iter_mut()
            .zip(fields)
            .for_each(|(column, field)| column.push(dialect.cell(field), field, line));
        ControlFlow::Continue(())
    });
    if let ControlFlow::Break(message) = outcome {
        return Err(Error(message));
    }

    let skipped = strays.first().map(|(line, _)| {
        let count = counted(strays.len(), "line");
        format!(
            "Left out {count} at the end, from line {line}: incomplete, or not part of the table."
        )
    });
    let columns = columns.into_iter().zip(header.names).map(|(column, name)| column.finish(name));
    Ok(Table {
        columns: columns.collect(),
        skipped: skipped.into_iter().collect(),
        ..Table::default()
    })
}

/// The label of a row that a spreadsheet adds below the data.
fn is_summary(field: &str) -> bool {
    let labels = ["total", "totals", "sum", "mean", "average"];
    labels.iter().any(|label| field.trim_end_matches(':').eq_ignore_ascii_case(label))
}

/// A column while it is read, before it is known to hold numbers or text.
struct Growing {
    values: Vec<f64>,
    texts: usize,
    first_text: Option<(u64, String)>,
    last_text: String,
    /// The rows at which the text differs from the text before.
    changes: Vec<usize>,
}

impl Growing {
    fn new(rows: usize) -> Self {
        let (first_text, last_text, changes) = Default::default();
        Self { values: Vec::with_capacity(rows), texts: 0, first_text, last_text, changes }
    }

    fn push(&mut self, cell: Cell, field: &str, line: u64) {
        if cell == Cell::Text {
            self.texts += 1;
            self.first_text.get_or_insert_with(|| (line, shortened(field)));
            if self.last_text != field {
                field.clone_into(&mut self.last_text);
                self.changes.push(self.values.len());
            }
        }
        self.values.push(if let Cell::Number(number) = cell { number } else { f64::NAN });
    }

    fn finish(self, name: String) -> Column {
        let numbers = self.values.iter().filter(|x| x.is_finite()).count();
        // Even a minority of numbers marks a measurement that is being misread, not a label.
        if self.texts > 20 * numbers {
            let values = (0..self.values.len())
                .map(|row| self.changes.partition_point(|&c| c <= row) as f64);
            return Column { name, content: Content::Text, values: values.collect(), flaw: None };
        }
        let flaw = self.first_text.map(|(line, text)| {
            format!(
                "Line {line}, column “{}”: “{text}” is not a number like those around it ({} in \
                 all). Write a plain number, or leave the cell empty to mark a gap, or ignore \
                 the column.",
                shortened(&name),
                counted(self.texts, "such cell")
            )
        });
        Column { flaw, ..Column::of_numbers(name, self.values) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::{Purpose, stream};
    use rand::{RngExt, seq::IndexedRandom};

    const VALUES: [[f64; 3]; 2] = [[0.5, -1.25, 3.0], [10.0, 0.002, 7.5]];

    #[track_caller]
    fn check(text: impl AsRef<[u8]>, names: [&str; 2]) {
        let table = read("f", text.as_ref()).unwrap();
        assert!(table.columns.iter().all(|column| column.flaw.is_none()));
        let numbers = table.columns.iter().filter(|column| column.content == Content::Numbers);
        let found: Vec<_> = numbers.map(|column| (&column.name[..], &column.values[..])).collect();
        assert_eq!(found, [(names[0], &VALUES[0][..]), (names[1], &VALUES[1][..])]);
    }

    #[track_caller]
    fn check_refused(text: impl AsRef<[u8]>, words: &str) {
        let flaw = |table: Table| {
            table.columns.into_iter().find_map(|column| column.flaw).expect("no complaint")
        };
        let message = read("f", text.as_ref()).map_or_else(|error| error.0, flaw);
        assert!(message.starts_with("f: ") && message.contains(words), "{message}");
    }

    #[test]
    fn untidy_tables_read_like_their_clean_twin() {
        for text in [
            "u,x\n0.5,10\n-1.25,0.002\n3,7.5\n",
            "\u{feff}\"u\", \"x\",\r\n5.0E-01, 10,\r\n\r\n−1.25, 2e-3,\r\n3, 7.5,\r\n,,\r\n",
            "u;x\r0,5;10\r-1,25;0,002\r3;7,5",
            "u,x\n\"0,5\",10\n\"-1,25\",\"0,002\"\n3,\"7,5\"",
            "u\tx\tlabel\n0.5\t10\trun 1\n-1.25\t0.002\trun 1\n3\t7.5\trun 2\n",
            "# made today\n# u x\n  0.5\u{a0}10\n -1.25\t0.002\n# pause\n 3 7.5 \n",
            "Device 7\nGain,3\n\nu,x,spare,fixed\nV,V,V,V\n0.5,10,nan,1\n-1.25,0.002,NA,1\n3,7.5,,1\n",
            "sep=;\nday;u;x\nMon;0.5;10\nTue;-1.25;0.002\nWed;3;7.5\nTotal;2.25;17.502\n",
            "```csv\nu,x\n0.5,10\n-1.25,0.002\n3,7.5\n```\n",
        ] {
            check(text, ["u", "x"]);
        }
        check("0.5 10\n-1.25 0.002\n3 7.5", ["column 1", "column 2"]);
        check("v,v\n0.5,10\n-1.25,0.002\n3,7.5", ["v", "v (column 2)"]);
        check("in,1550.1\n0.5,10\n-1.25,0.002\n3,7.5", ["in", "1550.1"]);
        check("u (V) x [A]\n0.5 10\n-1.25 0.002\n3 7.5", ["u (V)", "x [A]"]);
        check(b"\xb5V,x\n0.5,10\n-1.25,0.002\n3,7.5", ["µV", "x"]);
        let wide = "\u{feff}ζ\tx\n0.5\t10\n-1.25\t0.002\n3\t7.5".encode_utf16();
        check(wide.clone().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), ["ζ", "x"]);
        check(wide.flat_map(u16::to_be_bytes).collect::<Vec<_>>(), ["ζ", "x"]);
    }

    #[test]
    fn gaps_keep_their_rows() {
        let table = read("f", b"u,x\n1,2\nNA,3\n4,inf\n5,6").unwrap();
        let gaps = |column: &Column| column.values.iter().map(|x| x.is_nan()).collect::<Vec<_>>();
        assert_eq!(gaps(&table.columns[0]), [false, true, false, false]);
        assert_eq!(gaps(&table.columns[1]), [false, false, true, false]);
    }

    #[test]
    fn what_cannot_be_read_is_named_with_its_place() {
        check_refused(" \n", "empty");
        check_refused([0, 159, 146, 150, 0, 0, 1, 2], "binary");
        check_refused(b"PK\x03\x04...", "spreadsheet");
        check_refused("u,x\n", "no rows of numbers");
        check_refused("1\n2\n3\n", "one column");
        check_refused("u,x\r\n1,2\r\n\r\n3,ERR\r\n5,6\r\n", "Line 4, column “x”: “ERR”");
        check_refused("u,x\nabout 1,2\n3,4\n5,6\n", "Line 2, column “u”");
        check_refused("u,x,a,b,c\n1,２,NA,NA,NA\n3,4,NA,NA,NA\n5,6,NA,NA,NA", "Line 2, column “x”");
        check_refused("u,x\n1,2\n3\n5,6\n", "Line 3 has 1 value");
        check_refused("u,x\n1,2\n3,4,5\n5,6\n", "Line 3 has 3 values");
        check_refused("u,x\n1,2\n3,4\n3,\"4\n5,6\n7,8", "Line 4 opens a quotation");
        check_refused("u;x\n1;987\n2;1,204\n3;850\n", "“1,204” is not a number");
        check_refused("my input x\n1 2\n3 4\n", "Line 1 has 3 names");
        check_refused("1,".repeat(6000), "transpose");
        assert!(check_size("f", 2 * MAX_BYTES).unwrap_err().0.contains("limit is 1,000 MB"));
    }

    #[test]
    fn no_jumble_of_fragments_makes_the_reader_panic() {
        let fragments = [
            "1", "0,5", "2.5", ",", ",", ";", "\t", " ", "\n", "\n", "\r", "\"", "#", "é", "x",
            "nan", "(", "%",
        ];
        let (mut random, mut tables) = (stream(9, Purpose::Input), 0);
        for _ in 0..20_000 {
            let text: String = (0..random.random_range(0..40))
                .map(|_| *fragments.choose(&mut random).unwrap())
                .collect();
            if let Ok(table) = read("f", text.as_bytes()) {
                assert!(table.columns.iter().all(|column| column.values.len() == table.rows()));
                tables += 1;
            }
        }
        assert!(tables > 1000);
    }
}
