//! All that is known of one table before it is compared with others.

use super::events::Events;
use super::{Told, name};
use crate::input;
use crate::naming;
use crate::read::part::{Part, Stack};
use crate::read::reader::Tables;
use crate::read::reading::Reading;
use crate::table::limits::MAX_INPUTS;
use crate::table::timeline;
use crate::text::shortened;

/// Where a table's numbers are, by the places of the parts that were read.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Whole(usize),
    /// One run among the columns of a part, which has so many of them for each number.
    Slice {
        part: usize,
        columns: Vec<usize>,
        each: usize,
    },
    /// Parts that are one step each, with that step.
    Steps(Vec<(usize, usize)>),
    /// Parts whose every column has the spike times of one unit.
    Units(Vec<usize>),
}

/// What speaks for a table being the input, from the weakest sign on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    None,
    Column,
    Name,
    Told,
}

#[derive(Clone)]
pub struct About {
    pub source: Source,
    /// Its place among all tables as they were given, and its file's.
    pub given: usize,
    pub file: usize,
    /// The name of its file, and whether that holds no other table.
    pub file_name: String,
    pub is_alone: bool,
    /// As messages call it, and what its columns are named by.
    pub title: String,
    pub label: String,
    /// Of its file's name and its own.
    pub pieces: Vec<String>,
    pub rows: usize,
    pub width: usize,
    pub is_turned: bool,
    /// Its columns of measurements.
    pub series: usize,
    /// Those of its columns, sorted, if the file gives any. Each says whether it is a clock's.
    pub names: Vec<(String, bool)>,
    pub has_input_column: bool,
    pub is_told: bool,
    pub stack: Option<Stack>,
    pub events: Events,
}

impl About {
    pub fn all(tables: &Tables, told: Told) -> Vec<Self> {
        (0..tables.parts.len()).map(|index| Self::of(tables, index, told)).collect()
    }

    pub fn of(Tables { parts, files, .. }: &Tables, index: usize, told: Told) -> Self {
        let part = &parts[index];
        let columns = part.table.columns.iter().filter(|_| part.named);
        let mut names: Vec<_> =
            columns.map(|column| (column.name.clone(), timeline::is_clock(column))).collect();
        names.sort();
        let is_beside =
            |other: usize| parts.get(other).is_some_and(|other| other.file == part.file);
        let mut about = Self {
            source: Source::Whole(index),
            given: index,
            file: part.file,
            file_name: files[part.file].clone(),
            is_alone: false,
            title: part.title.clone(),
            label: part.label.clone(),
            pieces: Vec::new(),
            rows: part.rows(),
            width: part.width(),
            is_turned: part.turned,
            series: part.measured().len(),
            has_input_column: names.iter().any(|(name, _)| input::is_called(name)),
            names,
            is_told: false,
            stack: part.stack,
            events: Events::of(&part.table),
        };
        about.pieces = name::pieces(&about.path());
        if !is_beside(index.wrapping_sub(1)) && !is_beside(index + 1) {
            about.go_by_file();
        }
        let drives = told.reading.drive.iter().flat_map(|list| list.split(',').chain([&list[..]]));
        let columns =
            told.inputs.iter().filter(|name| name.parse::<usize>().is_err() && about.series == 1);
        about.is_told =
            drives.chain(columns.map(String::as_str)).any(|name| about.answers_to(name));
        about
    }

    /// A table that is known only by its file's name.
    pub fn unread(file_name: &str) -> Self {
        let tables = Tables {
            parts: vec![Part::default()],
            files: vec![file_name.into()],
            ..Tables::default()
        };
        Self::of(&tables, 0, (&Reading::default()).into())
    }

    /// Its file's name within any folder, without an extension.
    fn stem(&self) -> &str {
        naming::stem(self.file_name.split_once('/').map_or(&self.file_name, |(_, within)| within))
    }

    /// What tells it from any other table.
    pub fn path(&self) -> String {
        match self.is_alone || self.label.is_empty() {
            true => self.stem().into(),
            false => format!("{}/{}", self.stem(), self.label),
        }
    }

    /// A lone table goes by its file's name, unless its own says more.
    pub fn go_by_file(&mut self) {
        (self.title, self.is_alone) = (self.file_name.clone(), true);
        if !self.is_called_input() {
            self.label = self.stem().into();
            self.pieces = name::pieces(&self.label);
        }
    }

    pub fn answers_to(&self, name: &str) -> bool {
        let names = [&self.title, &self.label, &self.path(), naming::base(&self.file_name)];
        names[..if self.is_alone { 4 } else { 3 }]
            .iter()
            .any(|own| own.eq_ignore_ascii_case(name.trim()))
    }

    pub fn is_called_input(&self) -> bool {
        name::is_input(&self.label)
    }

    pub fn is_called_target(&self) -> bool {
        self.width == 1 && name::is_target(&self.label)
    }

    /// Whether it could be the input of a single run.
    pub fn is_narrow(&self) -> bool {
        self.series <= MAX_INPUTS
    }

    pub fn family(&self) -> Vec<String> {
        name::family(&self.pieces)
    }

    pub fn has_columns_of(&self, other: &Self) -> bool {
        self.width == other.width
            && self.names.iter().map(|name| &name.0).eq(other.names.iter().map(|name| &name.0))
    }

    /// Its part, if it is the whole of one.
    pub fn part<'a>(&self, parts: &'a [Part]) -> Option<&'a Part> {
        let Source::Whole(index) = self.source else { return None };
        parts.get(index)
    }

    /// Its title and shape, as the file has it.
    pub fn described(&self) -> String {
        let [rows, columns] =
            if self.is_turned { [self.width, self.rows] } else { [self.rows, self.width] };
        format!("{} ({rows} × {columns})", shortened(&self.title))
    }
}
