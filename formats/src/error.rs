//! Why a file cannot be read.

use std::fmt::Display;
use std::io;

/// Bytes of a file, and of what it unpacks to.
pub const MAX_BYTES: u64 = 4_000_000_000;

#[derive(Debug, Default)]
pub struct Error {
    /// In sentences.
    pub cause: String,
    /// As a clause.
    pub remedy: String,
    /// Whether the remedy is to name another encoding.
    pub about_encoding: bool,
}

pub type Result<T> = std::result::Result<T, Error>;

/// A [`Sink`](crate::Sink) wants no more of the file. It keeps the reason to itself.
pub struct Stop;

impl From<Stop> for Error {
    fn from(_: Stop) -> Self {
        Self::default()
    }
}

/// Returns early with a cause and its remedy.
macro_rules! refuse {
    ($cause:literal; $remedy:literal) => {
        return Err($crate::Error::new(format!($cause), $remedy))
    };
}
pub(crate) use refuse;

impl Error {
    pub(crate) fn new(cause: String, remedy: &str) -> Self {
        Self { cause, remedy: remedy.into(), about_encoding: false }
    }
}

pub fn damaged(cause: impl Display) -> Error {
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(160).collect();
    Error::new(format!("The file is damaged or incomplete ({cause})."), "copy or save it again")
}

pub(crate) fn broken(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::FileTooLarge => {
            too_large("The data run to at least", MAX_BYTES + 1, MAX_BYTES)
        }
        io::ErrorKind::UnexpectedEof => damaged("it ends too soon"),
        _ => damaged(error),
    }
}

/// `what` is the subject and verb of a sentence, such as "The file has".
pub fn check_bytes(what: &str, bytes: u64, limit: u64) -> Result<()> {
    if bytes > limit { Err(too_large(what, bytes, limit)) } else { Ok(()) }
}

fn too_large(what: &str, bytes: u64, limit: u64) -> Error {
    let megabytes = |bytes: u64| match bytes.div_ceil(1_000_000) {
        count @ ..1000 => format!("{count} MB"),
        count => format!("{},{:03} MB", count / 1000, count % 1000),
    };
    let [size, limit] = [bytes, limit].map(megabytes);
    Error::new(format!("{what} {size}, and the limit is {limit}."), "keep fewer rows or columns")
}
