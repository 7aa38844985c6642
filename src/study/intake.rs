//! Files on their way into a study's table: which are inputs or lists, and whether they are a scan at all.

use super::manifest::{self, Index};
use super::roster::{Roster, Row, Use};
use crate::arrange::about::{About, Sign};
use crate::arrange::inputs;
use crate::finding::Warning;
use crate::naming::base;
use crate::naming::scan::{self, Difference};
use crate::read::part::MIN_STEPS;
use crate::read::reader::Reader;
use crate::read::reading::Reading;
use crate::table::{exports, names};
use serde::Serialize;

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
    /// Whether they could be one, since their names do more than count them.
    pub may_be_scan: bool,
    pub notes: Vec<Warning>,
}

impl Offer {
    /// Bytes of a file that show whether it lists the others or holds an input.
    pub const fn wanted(size: u64) -> u64 {
        if size < 1 << 19 { size } else { 1 << 16 }
    }

    fn about(&self) -> About {
        let start = self.text.as_ref().map(|text| &text[..text.floor_char_boundary(1 << 14)]);
        match start.and_then(|start| Reader::glance(base(&self.name), start)) {
            // Its start says nothing of its length.
            Some(tables) => {
                About { rows: 0, ..About::of(&tables, 0, (&Reading::default()).into()) }
            }
            None => About::unread(base(&self.name)),
        }
    }

    /// Whether it is a note that lies among the recordings.
    fn is_prose(&self) -> bool {
        let is_row =
            |line: &&str| line.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '-');
        names::is_named(base(&self.name), &["readme", "notes", "note", "info", "log", "settings"])
            && self
                .text
                .as_ref()
                .is_some_and(|text| text.lines().filter(is_row).count() < MIN_STEPS)
    }

    pub fn is_export(&self) -> bool {
        self.text.as_deref().is_some_and(exports::is_one)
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
            let text = offer.text.as_ref().filter(|_| !offer.is_export());
            let list = text.filter(|text| manifest::read(text, &index).is_some());
            if let Some(list) = list {
                (self.list, has_list) = (Some(list.clone()), true);
            }
            let is_row = list.is_none() && tables(offer) && !offer.is_export();
            rows.push(is_row.then(|| known.unwrap_or(self.rows.len())));
            self.rows.extend(
                (is_row && known.is_none())
                    .then(|| Row { name: offer.name.clone(), ..Row::default() }),
            );
        }
        let added: Vec<_> = rows
            .iter()
            .zip(offers)
            .filter_map(|(row, offer)| Some((row.filter(|&row| row >= old)?, offer)))
            .collect();
        self.find_roles(old, &added);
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
        let difference = self.difference();
        let is_scan = has_list
            || match old {
                0 => matches!(difference, Difference::Parameter(_)),
                _ => {
                    self.parameters.len() == before
                        && (before > 0 || added.is_empty())
                        && self.rows[old..].iter().all(fits)
                        && rows.iter().any(Option::is_some)
                }
            };
        Intake { rows, is_scan, may_be_scan: is_scan || difference != Difference::Count, notes }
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

    /// Of the `added` rows, which follow so many `old` ones.
    fn find_roles(&mut self, old: usize, added: &[(usize, &Offer)]) {
        let (notes, added): (Vec<_>, Vec<&(usize, &Offer)>) =
            added.iter().partition(|row| row.1.is_prose());
        notes.iter().for_each(|row| self.rows[row.0].role = Use::Unused);
        let known = self.rows[..old].iter().map(|row| About::unread(base(&row.name)));
        let mut tables: Vec<About> = added.iter().map(|row| row.1.about()).chain(known).collect();
        tables.iter_mut().enumerate().for_each(|(given, about)| about.given = given);
        let (are_inputs, sign) = inputs::find(&tables);
        for ((row, about), is_input) in added.iter().zip(&tables).zip(are_inputs) {
            // One that has states as well is a recording, whatever the others lack.
            if is_input
                && (about.series < 2
                    || about.series == 2 && sign == Sign::Name && !about.has_input_column)
            {
                self.rows[row.0].role = Use::Input;
            }
        }
    }

    /// What the recordings' names differ in. Very many beside an input are more likely its steps.
    fn difference(&self) -> Difference {
        let recordings = self.rows.iter().filter(|row| row.role == Use::Recording);
        let names: Vec<&str> = recordings.map(|row| &row.name[..]).collect();
        let is_own = |column: usize| {
            let values = self
                .rows
                .iter()
                .filter(|row| row.role == Use::Recording)
                .map(|row| row.values.get(column));
            values.collect::<std::collections::HashSet<_>>().len() == names.len()
        };
        let has_input = self.rows.iter().filter(|row| row.role == Use::Input).count() == 1;
        let are_steps =
            names.len() >= MIN_STEPS && has_input && (0..self.parameters.len()).any(is_own);
        if are_steps { Difference::Count } else { scan::difference(&names) }
    }
}
