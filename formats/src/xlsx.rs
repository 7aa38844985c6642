//! Excel's `.xlsx`. Each sheet becomes tab-separated text with a line for each of its rows, so
//! that titles, units and footers are treated as in any other table.

use crate::error::Result;
use crate::{PIECE, Seekable, Sink, broken, damaged};
use calamine::{CellErrorType, DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::fmt::Write;
use std::io::BufReader;

/// Excel's own limits.
const MAX_PLACE: (u32, u32) = (1 << 20, 1 << 14);

pub fn read(file: &mut dyn Seekable, sink: &mut dyn Sink) -> Result<()> {
    file.rewind().map_err(broken)?;
    let mut book = Xlsx::new(BufReader::new(file)).map_err(damaged)?;
    for sheet in book.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet || !sink.wants(&sheet.name) {
            continue;
        }
        if sheet.visible != SheetVisible::Visible {
            sink.pass_over(&sheet.name, "a hidden sheet")?;
            continue;
        }
        sink.begin_text(&sheet.name, 0, true)?;
        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let (mut text, mut at, mut last) = (String::new(), (0, 0), None);
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            if row >= MAX_PLACE.0 || column >= MAX_PLACE.1 || Some((row, column)) <= last {
                return Err(damaged("the cells of a sheet are out of order"));
            }
            last = Some((row, column));
            if *cell.get_value() == DataRef::Empty {
                continue;
            }
            // The tab makes an empty row a row.
            (at.0..row).for_each(|_| text.push_str("\t\n"));
            (if row > at.0 { 0 } else { at.1 }..column).for_each(|_| text.push('\t'));
            at = (row, column);
            spell(cell.get_value(), &mut text).expect("writing to a string");
            if text.len() >= PIECE {
                sink.text(&text, text.len())?;
                text.clear();
            }
        }
        text.push_str("\t\n");
        sink.text(&text, text.len())?;
    }
    Ok(())
}

fn spell(value: &DataRef, text: &mut String) -> std::fmt::Result {
    let mut quoted = |words: &str| {
        write!(text, "\"{}\"", words.replace(char::is_control, " ").replace('"', "\"\""))
    };
    match value {
        DataRef::SharedString(words) => quoted(words),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            quoted(words)
        }
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
            write!(text, "{number}")
        }
        DataRef::Float(number) => write!(text, "{number:?}"),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::DateTime(span) if span.is_duration() => {
            write!(text, "{:?}", span.as_f64() * 86400.0)
        }
        DataRef::DateTime(date) if (0.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, hour, minute, second, milli) = date.to_ymd_hms_milli();
            write!(text, "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        DataRef::DateTime(_) => write!(text, "{}", CellErrorType::Value),
        // It is how programs write NaN and infinity.
        DataRef::Error(CellErrorType::Num) | DataRef::Empty => Ok(()),
        DataRef::Error(error) => write!(text, "{error}"),
    }
}
