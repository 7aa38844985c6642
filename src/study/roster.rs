//! The table of a study's files and their parameters. It is saved with the study: add, never rename.

use super::dimension::Dimension;
use super::manifest::{self, Index};
use super::naming::{self, Named, base, stem};
use crate::error::{Result, refuse};
use crate::table::names;
use crate::text::{counted, grouped, listed};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use std::collections::HashSet;

pub const MAX_FILES: usize = 2000;
/// So many numbered files beside an input are more likely its steps than a scan.
const STEPS: usize = 50;

#[skip_serializing_none]
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Roster {
    pub parameters: Vec<Quantity>,
    pub rows: Vec<Row>,
    /// The text of the list of files, if one was given. Files that come later are looked up in it.
    pub list: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Quantity {
    pub name: String,
    /// Its name in the files' names or their list. It is empty if the user added it.
    pub found: String,
    pub removed: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Use {
    #[default]
    Recording,
    /// It drove the recordings that agree with it in the parameters that it has.
    Input,
    Unused,
}

#[skip_serializing_none]
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Row {
    pub name: String,
    /// Tells the file from another of its name.
    pub print: Option<String>,
    pub role: Use,
    /// One for each parameter, perhaps empty.
    pub values: Vec<String>,
    /// The name of its input's file, if the list gives one.
    pub input: Option<String>,
    /// Whether the values are the user's, which no later file changes.
    pub typed: bool,
}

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
    pub fn names(&self) -> Vec<&str> {
        self.rows.iter().map(|row| &row.name[..]).collect()
    }

    /// The names of the parameters in use.
    pub fn titles(&self) -> Vec<String> {
        self.parameters.iter().filter(|p| !p.removed).map(|p| p.name.clone()).collect()
    }

    /// A row's values of those.
    pub fn values(&self, row: &Row) -> Vec<String> {
        let used = self.parameters.iter().enumerate().filter(|(_, p)| !p.removed);
        used.map(|(index, _)| row.values.get(index).cloned().unwrap_or_default()).collect()
    }

    /// Adds rows for new files. One that has a row's name takes that row.
    pub fn extend(&mut self, offers: &[Offer]) -> Result<Intake> {
        let old = self.rows.len();
        let tables = |offer: &Offer| {
            offer.name.split_once('/').is_none_or(|(_, within)| formats::is_table_name(within))
        };
        check_size(offers.iter().filter(|offer| tables(offer)).count())?;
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
        check_size(self.rows.len())?;
        let added: Vec<_> = rows
            .iter()
            .zip(offers)
            .filter_map(|(row, offer)| Some((row.filter(|&row| row >= old)?, offer.width())))
            .collect();
        self.find_inputs(&added);
        let before = self.parameters.len();
        let notes = self.fill();
        let fits = |row: &Row| {
            row.role == Use::Input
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
        Ok(Intake { rows, is_scan, notes })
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
        let is_called = |row: &Row| names::is_input_table(stem(base(&row.name)));
        let others = || self.rows.iter().filter(|row| !is_called(row));
        let narrow = added.iter().filter(|row| row.1 == Some(1)).count();
        let is_input = |&&(row, width): &&(usize, Option<usize>)| match is_called(&self.rows[row]) {
            true => others().count() > 0 && width.is_none_or(|width| width <= 2),
            false => {
                width == Some(1)
                    && narrow == 1
                    && added.len() > 2
                    && others().count() == self.rows.len()
            }
        };
        let inputs: Vec<usize> = added.iter().filter(is_input).map(|row| row.0).collect();
        inputs.into_iter().for_each(|row| self.rows[row].role = Use::Input);
    }

    /// What each row's name says. An input is read apart from the recordings, whose names differ from its.
    pub(super) fn named(&self) -> Vec<Named> {
        let mut named = vec![Named::default(); self.rows.len()];
        let is_input = |row: usize| self.rows[row].role == Use::Input;
        let together = naming::read(&self.names());
        let recordings: Vec<usize> = (0..named.len()).filter(|&row| !is_input(row)).collect();
        let apart = naming::read(
            &recordings.iter().map(|&row| &self.rows[row].name[..]).collect::<Vec<_>>(),
        );
        recordings.into_iter().zip(apart).for_each(|(row, name)| named[row] = name);
        named
            .into_iter()
            .zip(together)
            .enumerate()
            .map(|(row, (apart, together))| if is_input(row) { together } else { apart })
            .collect()
    }

    /// Reads the values from the list, or else from the names.
    pub(super) fn fill(&mut self) -> Vec<String> {
        let (mut pairs, mut notes) = (vec![Vec::new(); self.rows.len()], Vec::new());
        let index = Index::of(&self.names());
        if let Some(list) = self.list.as_ref().and_then(|text| manifest::read(text, &index)) {
            for entry in list.entries {
                self.rows[entry.file].input =
                    entry.input.map(|input| self.rows[input].name.clone());
                entry.input.iter().for_each(|&input| self.rows[input].role = Use::Input);
                pairs[entry.file] = entry.pairs;
            }
            if !list.absent.is_empty() {
                let count = counted(list.absent.len(), "file");
                notes.push(format!(
                    "The list names {count} that the study lacks: {}.",
                    listed(list.absent)
                ));
            }
        } else {
            pairs = self.pairs_in_names();
        }
        let before = self.parameters.len();
        for (row, pairs) in pairs.into_iter().enumerate() {
            let Row { typed, values, .. } = &mut self.rows[row];
            let from = if *typed { before } else { 0 };
            values.resize(self.parameters.len(), String::new());
            values
                .iter_mut()
                .zip(&self.parameters)
                .skip(from)
                .filter(|(_, p)| !p.found.is_empty())
                .for_each(|(value, _)| value.clear());
            pairs.into_iter().for_each(|(name, value)| self.set(row, &name, value, from));
        }
        self.drop_empty();
        notes
    }

    /// Gives a row its value of a parameter, which may be new. Parameters before `from` stay as they are.
    pub(super) fn set(&mut self, row: usize, name: &str, value: String, from: usize) {
        let found = self.parameters.iter().position(|p| p.found.eq_ignore_ascii_case(name));
        let column = found.unwrap_or(self.parameters.len());
        self.parameters.extend(found.is_none().then(|| Quantity {
            name: name.into(),
            found: name.into(),
            removed: false,
        }));
        self.rows[row].values.resize(self.parameters.len(), String::new());
        if column >= from {
            self.rows[row].values[column] = value;
        }
    }

    fn drop_empty(&mut self) {
        self.rows
            .iter_mut()
            .for_each(|row| row.values.resize(self.parameters.len(), String::new()));
        for column in (0..self.parameters.len()).rev() {
            if !self.parameters[column].found.is_empty()
                && self.rows.iter().all(|row| row.values[column].is_empty())
            {
                self.parameters.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.values.remove(column)));
            }
        }
    }

    fn pairs_in_names(&self) -> Vec<Vec<(String, String)>> {
        let mut named = self.named();
        let is_recording = |&row: &usize| {
            let Row { role, typed, print, .. } = &self.rows[row];
            // The name of a point that was computed elsewhere may be a mere label.
            *role != Use::Input && (!typed || print.is_some())
        };
        let recordings: Vec<usize> = (0..named.len()).filter(is_recording).collect();
        // Only the words in which the names differ say anything.
        let has = |row: usize, word: &str| {
            named[row].words.iter().any(|own| own.eq_ignore_ascii_case(word))
        };
        let telling = |row: usize| {
            let words = named[row]
                .words
                .iter()
                .filter(|word| !recordings.iter().all(|&other| has(other, word)));
            let words = words.filter(|word| recordings.iter().any(|&other| has(other, word)));
            words.cloned().collect::<Vec<_>>().join(" ")
        };
        let kinds: Vec<String> = (0..named.len()).map(telling).collect();
        for (name, kind) in named.iter_mut().zip(kinds).filter(|(_, kind)| !kind.is_empty()) {
            name.pairs.push(("name".into(), kind));
        }
        let essential = |name: &Named| {
            name.pairs
                .iter()
                .filter(|pair| !name.incidental.contains(&pair.0))
                .cloned()
                .collect::<Vec<_>>()
        };
        let mut seen = HashSet::new();
        let suffice = recordings.iter().all(|&row| {
            !essential(&named[row]).is_empty()
                && seen.insert((essential(&named[row]), named[row].repeat.clone()))
        });
        let kept = |name: &Named| if suffice { essential(name) } else { name.pairs.clone() };
        let mut pairs: Vec<_> = named.iter().map(kept).collect();
        let used: HashSet<String> = recordings
            .iter()
            .flat_map(|&row| &pairs[row])
            .map(|pair| pair.0.to_lowercase())
            .collect();
        pairs
            .iter_mut()
            .for_each(|pairs| pairs.retain(|pair| used.contains(&pair.0.to_lowercase())));
        pairs
    }

    /// Whether the names give a parameter that varies, and that does more than count the files.
    fn is_scan(&self) -> bool {
        let rows: Vec<&[String]> = self
            .rows
            .iter()
            .filter(|row| row.role == Use::Recording)
            .map(|row| &row.values[..])
            .collect();
        let varied: Vec<_> = Dimension::all(&self.titles(), &rows)
            .into_iter()
            .filter(|d| d.varies() && d.is_numeric && d.places.iter().flatten().count() > 1)
            .collect();
        let counts = |d: &Dimension| {
            let is_whole =
                d.levels.iter().all(|level| level.number.fract() == 0.0 && level.number >= 0.0);
            let is_run = d.levels.windows(2).all(|pair| pair[1].number - pair[0].number == 1.0);
            let is_mere = names::is_named(
                &d.name,
                &["number", "ch", "channel", "part", "file", "scan", "x", "states", "data"],
            );
            d.unit.is_empty() && is_whole && (is_run || is_mere)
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

pub fn check_size(files: usize) -> Result<()> {
    if files > MAX_FILES {
        refuse!("This study would have {}.", counted(files, "file"); "give up to {}", grouped(MAX_FILES as u64));
    }
    Ok(())
}
