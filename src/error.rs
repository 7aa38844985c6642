//! The one error type. It carries its cause, its place and its remedies as data, so that each front
//! end can point to a setting in its own way.

use serde::Serialize;
use std::fmt;

/// Why the input was refused.
///
/// It displays as whole sentences that name no flag and no control.
#[derive(Debug, Clone, PartialEq)]
pub struct Error(Box<Parts>);

#[derive(Debug, Clone, PartialEq)]
struct Parts {
    cause: String,
    place: Place,
    remedies: Vec<Remedy>,
    /// Whether the cause itself names the file, so that the message need not start with it.
    names_file: bool,
}

/// Where the cause of an [`Error`] lies, as far as that is known.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// The file's name.
    pub file: Option<String>,
    /// The sheet or array within the file.
    pub table: Option<String>,
    /// The line of text, or the row of a sheet, from 1.
    pub line: Option<u64>,
    /// The column's name, or its number if it has none.
    pub column: Option<String>,
}

/// One way out of an [`Error`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Remedy {
    /// What to do, as a clause such as “set the decimal mark”.
    pub advice: String,
    /// The setting that does it, if one does.
    pub setting: Option<Setting>,
    /// The value to give that setting, if the error is a question and this is one of its answers.
    pub value: Option<&'static str>,
}

/// The field of [`Reading`](crate::Reading) or [`Settings`](crate::Settings) that has this name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are documented")]
pub enum Setting {
    Encoding,
    Header,
    Decimal,
    Layout,
    Arrays,
    Join,
    Stride,
    Input,
    States,
    Search,
    Washout,
    RankCut,
    /// No field, but the function [`score`](crate::score()) in place of [`analyze`](crate::analyze).
    Score,
    Nodes,
    Period,
    Offset,
    /// No field, but a further file.
    Files,
    Drive,
    /// No field, but a sweep or a study of the files in place of one analysis.
    Sweep,
    /// No field, but the folder that charts are written to.
    Export,
}

impl Setting {
    /// As a report has it.
    pub fn name(self) -> String {
        serde_json::to_value(self)
            .ok()
            .and_then(|name| Some(name.as_str()?.into()))
            .unwrap_or_default()
    }
}

/// A front end's words for a setting, and perhaps for a value of it.
pub type Pointer<'a> = &'a dyn Fn(Setting, Option<&str>) -> String;

/// The outcome of anything that can refuse its input.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// What is wrong, in sentences. They name the line and the column, if it has them.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// Where it is wrong.
    pub fn place(&self) -> &Place {
        &self.0.place
    }

    /// The ways out, of which any one may do.
    pub fn remedies(&self) -> &[Remedy] {
        &self.0.remedies
    }

    /// The whole message, with the words that `pointer` gives for a setting after each remedy that
    /// has one.
    pub fn worded(&self, pointer: impl Fn(Setting) -> String) -> String {
        self.message(&|setting, _| pointer(setting))
    }

    /// The same, where the `pointer` is also given a remedy's value.
    pub fn message(&self, pointer: Pointer) -> String {
        let mut message = self.opening() + self.cause();
        for (index, Remedy { advice, setting, value }) in self.remedies().iter().enumerate() {
            let (initial, rest) = advice.split_at(advice.ceil_char_boundary(1));
            message += &match index {
                0 => format!(" {}{rest}", initial.to_ascii_uppercase()),
                _ => format!(", or {advice}"),
            };
            message.extend(setting.map(|setting| pointer(setting, *value)));
        }
        message + if self.remedies().is_empty() { "" } else { "." }
    }

    pub(crate) fn new(cause: fmt::Arguments) -> Self {
        let cause = fmt::format(cause);
        Self(Box::new(Parts {
            cause,
            place: Place::default(),
            remedies: Vec::new(),
            names_file: false,
        }))
    }

    pub(crate) fn with_remedy(mut self, advice: fmt::Arguments, setting: Option<Setting>) -> Self {
        self.0.remedies.push(Remedy { advice: fmt::format(advice), setting, value: None });
        self
    }

    /// Adds an answer to a question.
    pub(crate) fn answer(mut self, advice: &str, setting: Setting, value: &'static str) -> Self {
        self.0.remedies.push(Remedy {
            advice: advice.into(),
            setting: Some(setting),
            value: Some(value),
        });
        self
    }

    /// Puts some words before the place and the cause.
    pub(crate) fn after(mut self, words: &str) -> Self {
        self.0.cause = format!("{words}{}{}", self.opening(), self.0.cause);
        self.0.names_file = true;
        self
    }

    fn opening(&self) -> String {
        if self.0.names_file { String::new() } else { self.0.place.opening() }
    }

    /// For a cause that may start in lower case.
    pub(crate) fn capitalised(mut self) -> Self {
        crate::text::capitalise(&mut self.0.cause);
        self
    }

    /// For data to which this setting does not apply.
    pub(crate) fn without_remedy(mut self, setting: Setting) -> Self {
        self.0.remedies.retain(|remedy| remedy.setting != Some(setting));
        self
    }

    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.0.place.file = Some(name.to_owned());
        self
    }

    /// For a cause that names the file.
    pub(crate) fn about_file(mut self, name: &str) -> Self {
        self.0.names_file = true;
        self.in_file(name)
    }

    /// A file's only table has an empty name.
    pub(crate) fn in_table(mut self, name: &str) -> Self {
        self.0.place.table = (!name.is_empty()).then(|| name.to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.place.line = Some(line);
        self
    }

    pub(crate) fn in_column(mut self, name: &str) -> Self {
        self.0.place.column = Some(name.to_owned());
        self
    }
}

impl Place {
    /// The file and the table, as a message starts with them.
    fn opening(&self) -> String {
        let file = self.file.iter().map(|file| format!("{file}: "));
        file.chain(self.table.iter().map(|table| crate::text::within(table))).collect()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(&|_, _| String::new()))
    }
}

impl std::error::Error for Error {}

/// An [`Error`] from a cause and its remedies, with a semicolon before each remedy. All are format
/// strings with their arguments, and a remedy may start with its [`Setting`]:
/// `error!("It has {} rows.", rows; "record for longer"; Search: "shorten the search")`.
macro_rules! error {
    ($cause:literal $(, $of_cause:expr)*
        $(; $($setting:ident:)? $advice:literal $(, $of_advice:expr)*)*) => {
        $crate::error::Error::new(format_args!($cause $(, $of_cause)*))
            $(.with_remedy(
                format_args!($advice $(, $of_advice)*),
                None$(.or(Some($crate::error::Setting::$setting)))?,
            ))*
    };
}

/// Returns early with an [`error!`].
macro_rules! refuse {
    ($($parts:tt)*) => {
        return Err($crate::error::error!($($parts)*))
    };
}
pub(crate) use {error, refuse};
