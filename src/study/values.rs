//! Fills a study's table with the values in its list of files, or else in their names.

use super::manifest::{self, Index};
use super::roster::{Quantity, Roster, Row, Use};
use crate::finding::Warning;
use crate::naming::{self, Named, base};
use crate::text::{counted, listed};
use std::collections::HashSet;

impl Roster {
    /// What each row's name says. That of a single input has nothing to do with the others'.
    pub(super) fn named(&self) -> Vec<Named> {
        let inputs: Vec<usize> =
            (0..self.rows.len()).filter(|&row| self.rows[row].role == Use::Input).collect();
        let mut names = self.names();
        let [input] = inputs[..] else { return naming::read(&names) };
        let own = naming::read(&[base(names.remove(input))]);
        let mut named = naming::read(&names);
        named.splice(input..input, own);
        named
    }

    /// Reads the values from the list, or else from the names.
    pub(super) fn fill(&mut self) -> Vec<Warning> {
        let (mut pairs, mut notes) = (vec![Vec::new(); self.rows.len()], Vec::new());
        let index = Index::of(&self.names());
        if let Some(list) = self.list.as_ref().and_then(|text| manifest::read(text, &index)) {
            let (mut seen, mut twice) = (HashSet::new(), Vec::new());
            for mut entry in list.entries {
                if !seen.insert(entry.file) && entry.pairs != pairs[entry.file] {
                    twice.push(base(&self.rows[entry.file].name).to_owned());
                    entry.pairs.retain(|pair| pairs[entry.file].contains(pair));
                }
                self.rows[entry.file].input =
                    entry.input.map(|input| self.rows[input].name.clone());
                entry.input.iter().for_each(|&input| self.rows[input].role = Use::Input);
                pairs[entry.file] = entry.pairs;
            }
            if !twice.is_empty() {
                let message = format!(
                    "The list has several rows with different values for {}, so those values were left empty. \
                     Keep one row for each file.",
                    listed(twice)
                );
                notes.push(Warning::new("listed-twice", message));
            }
            if !list.absent.is_empty() {
                let count = counted(list.absent.len(), "file");
                let message = format!(
                    "The list names {count} that the study lacks: {}.",
                    listed(list.absent)
                );
                notes.push(Warning::new("files-absent", message));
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
            let Row { role, typed, print, values, .. } = &self.rows[row];
            // The name of a point that was computed elsewhere may be a mere label.
            *role != Use::Input
                && !(*role == Use::Unused && values.iter().all(String::is_empty))
                && (!typed || print.is_some())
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
}
