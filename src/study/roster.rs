//! The table of a study's files and their parameters. It is saved with the study: add, never rename.

use crate::error::{Result, refuse};
use crate::text::{counted, grouped};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

/// In the page, and among saved results.
pub const MAX_FILES: usize = 2000;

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
}

pub fn check_size(files: usize) -> Result<()> {
    if files > MAX_FILES {
        refuse!("This study would have {}.", counted(files, "file"); "give up to {}", grouped(MAX_FILES as u64));
    }
    Ok(())
}
