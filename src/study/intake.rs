//! Files on their way into a study's table: which are inputs or lists, and whether they are a scan at all.

use super::dimension::Dimension;
use super::manifest::{self, Index};
use super::naming::{self, base, stem};
use super::roster::{Roster, Row, Use};
use crate::table::names;
use serde::Serialize;

/// So many numbered files beside an input are more likely its steps than a scan.
const STEPS: usize = 50;

/// A file that is offered to a study.
pub struct Offer {
    pub name: String,
    /// Its start, or all of a small file, if that is text.
    pub text: Option<String>,
}

/// What came of some offers.
#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Intake {
    /// The row of each, unless it is a list or no table.
    pub rows: Vec<Option<usize>>,
    /// Whether the files should be a study without being asked to be one, or to join this one.
    pub is_scan: bool,
    pub notes: Vec<String>,
}

impl Offer {
    /// Bytes of a file that show whether it lists the others or holds an input.
    pub const fn wanted(size: u64) -> u64 {
        if size < 1 << 19 { size } else { 1 << 16 }
    }

    /// Whether it is a note that lies among the recordings.
    fn is_prose(&self) -> bool {
        let is_row =
            |line: &str| line.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '-');
        names::is_named(base(&self.name), &["readme", "notes", "note", "info", "log", "settings"])
            && self
                .text
                .as_ref()
                .is_some_and(|text| text.lines().filter(|line| is_row(line)).count() < STEPS)
    }

    /// The numbers in a row of it.
    fn width(&self) -> Option<usize> {
        let line =
            self.text.as_ref()?.lines().rev().filter(|line| !line.trim().is_empty()).nth(1)?;
        let marks = [&[';', '\t'][..], &[',', ' ']].into_iter().find(|marks| line.contains(*marks));
        Some(
            marks.map_or(1, |marks| {
                line.split(marks).filter(|cell| !cell.trim().is_empty()).count()
            }),
        )
    }
}

impl Roster {
    /// Adds rows for new files. One that has a row's name takes that row.
    pub fn extend(&mut self, offers: &[Offer]) -> Intake {
        let old = self.rows.len();
        let tables = |offer: &Offer| {
            offer.name.split_once('/').is_none_or(|(_, within)| formats::is_table_name(within))
        };
        let known: Vec<_> =
            offers.iter().map(|offer| self.row_named(&offer.name, offers)).collect();
        let new = offers
            .iter()
            .zip(&known)
            .filter(|(_, row)| row.is_none())
            .map(|(offer, _)| &offer.name[..]);
        let index = Index::of(&self.names().into_iter().chain(new).collect::<Vec<_>>());
        let (mut rows, mut has_list) = (Vec::new(), false);
        for (offer, known) in offers.iter().zip(known) {
            let list = offer.text.as_ref().filter(|text| manifest::read(text, &index).is_some());
            if let Some(list) = list {
                (self.list, has_list) = (Some(list.clone()), true);
            }
            let is_row = list.is_none() && tables(offer);
            rows.push(is_row.then(|| known.unwrap_or(self.rows.len())));
            self.rows.extend(
                (is_row && known.is_none())
                    .then(|| Row { name: offer.name.clone(), ..Row::default() }),
            );
        }
        let added: Vec<_> = rows
            .iter()
            .zip(offers)
            .filter_map(|(row, offer)| Some((row.filter(|&row| row >= old)?, offer.width())))
            .collect();
        self.find_inputs(&added);
        for (row, offer) in rows.iter().zip(offers) {
            if let Some(row) = row.filter(|&row| row >= old && offer.is_prose()) {
                self.rows[row].role = Use::Unused;
            }
        }
        let before = self.parameters.len();
        let notes = self.fill();
        let fits = |row: &Row| {
            row.role != Use::Recording
                || row
                    .values
                    .iter()
                    .zip(&self.parameters)
                    .all(|(value, p)| !value.is_empty() || p.found.is_empty() || p.removed)
        };
        let is_scan = has_list
            || match old {
                0 => self.is_scan(),
                _ => {
                    self.parameters.len() == before
                        && (before > 0 || added.is_empty())
                        && self.rows[old..].iter().all(fits)
                        && rows.iter().any(Option::is_some)
                }
            };
        Intake { rows, is_scan, notes }
    }

    /// A file that came in a folder may come again by itself, or the other way round.
    fn row_named(&self, name: &str, offers: &[Offer]) -> Option<usize> {
        let is_alike =
            |other: &str| other.contains('/') != name.contains('/') && base(other) == base(name);
        let mut alike = (0..self.rows.len()).filter(|&row| is_alike(&self.rows[row].name));
        let is_alone =
            || offers.iter().filter(|offer| base(&offer.name) == base(name)).count() == 1;
        let exact = self.rows.iter().position(|row| row.name == name);
        exact.or(alike.next().filter(|_| alike.next().is_none() && is_alone()))
    }

    /// Among the `added` rows, each with its width.
    fn find_inputs(&mut self, added: &[(usize, Option<usize>)]) {
        let is_called = |row: &Row| {
            let words = naming::read(&[base(&row.name)]).remove(0).words.join(" ");
            names::is_input_table(stem(base(&row.name))) || names::is_input_table(&words)
        };
        let others = self.rows.iter().filter(|row| !is_called(row)).count();
        let narrow = added.iter().filter(|row| row.1 == Some(1)).count();
        let is_input = |&&(row, width): &&(usize, Option<usize>)| match is_called(&self.rows[row]) {
            true => others > 0 && width.is_none_or(|width| width <= 2),
            false => {
                width == Some(1) && narrow == 1 && added.len() > 2 && others == self.rows.len()
            }
        };
        let inputs: Vec<usize> = added.iter().filter(is_input).map(|row| row.0).collect();
        inputs.into_iter().for_each(|row| self.rows[row].role = Use::Input);
    }

    /// Whether the names give a parameter that varies, and that does more than count the files.
    fn is_scan(&self) -> bool {
        let rows: Vec<&[String]> = self
            .rows
            .iter()
            .filter(|row| row.role == Use::Recording)
            .map(|row| &row.values[..])
            .collect();
        let titles = self.titles();
        let varied: Vec<_> = Dimension::all(&titles, &rows)
            .into_iter()
            .filter(|d| d.varies() && d.is_numeric && d.places.iter().flatten().count() > 1)
            .collect();
        let is_padded = |d: &Dimension| {
            let column = titles.iter().position(|title| *title == d.name).unwrap_or(0);
            rows.iter().all(|row| row[column].starts_with('0') && row[column].len() > 3)
        };
        let counts = |d: &Dimension| {
            let is_whole =
                d.levels.iter().all(|level| level.number.fract() == 0.0 && level.number >= 0.0);
            let is_run = d.levels.windows(2).all(|pair| pair[1].number - pair[0].number == 1.0);
            let is_mere = names::is_named(
                &d.name,
                &["number", "ch", "channel", "part", "file", "scan", "x", "states", "data"],
            );
            d.unit.is_empty() && is_whole && (is_run || is_mere || is_padded(d))
                || d.name == "date"
                || names::is_named(&d.name, &names::REPEAT)
        };
        let are_steps = varied.len() == 1
            && varied[0].levels.len() == rows.len()
            && rows.len() >= STEPS
            && rows.len() < self.rows.len();
        !are_steps && !varied.iter().all(counts)
    }
}
