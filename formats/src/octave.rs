//! Octave's text format, which its `save` writes by default. Lines such as `# rows: 500` describe each
//! variable, and its numbers follow. The members of a struct or a cell array are variables too.

use crate::error::{Result, refuse};
use crate::{PIECE, Parts, Shape, Sink, broken, damaged};
use std::io::{BufRead, BufReader, Read};

/// Bytes of one line, which is a row of a matrix.
const MAX_LINE: u64 = 100_000_000;
/// Of structs and cell arrays within each other.
const MAX_DEPTH: usize = 8;

struct Walk<'a> {
    source: BufReader<&'a mut dyn Read>,
    sink: &'a mut dyn Sink,
    /// The line that is next, without its ends, and its number. It is `None` at the end.
    line: Option<String>,
    number: u64,
}

/// The names of the variables in a file within an archive begin with that `file`.
pub fn read(source: &mut dyn Read, file: &str, sink: &mut dyn Sink) -> Result<()> {
    let mut walk = Walk { source: BufReader::new(source), sink, line: None, number: 0 };
    let path = if file.is_empty() { String::new() } else { format!("{file}/") };
    walk.advance()?;
    while let Some(name) = walk.name()? {
        walk.variable(&format!("{path}{name}"), 0)?;
    }
    Ok(())
}

impl Walk<'_> {
    /// Goes to the next line that is not blank.
    fn advance(&mut self) -> Result<()> {
        loop {
            let mut bytes = Vec::new();
            self.source.by_ref().take(MAX_LINE).read_until(b'\n', &mut bytes).map_err(broken)?;
            self.number += 1;
            if bytes.len() as u64 == MAX_LINE {
                let number = self.number;
                refuse!("Line {number} is longer than the limit of 100 MB."; "save the file with -v7");
            }
            if bytes.is_empty() || !bytes.trim_ascii().is_empty() {
                self.line = (!bytes.is_empty())
                    .then(|| String::from_utf8_lossy(bytes.trim_ascii()).into_owned());
                return Ok(());
            }
        }
    }

    /// Takes the next line if it has this key.
    fn value(&mut self, key: &str) -> Result<Option<String>> {
        let value = self
            .line
            .as_ref()
            .and_then(|line| line.strip_prefix("# ")?.strip_prefix(key)?.strip_prefix(": "));
        let Some(value) = value.map(|value| value.chars().take(128).collect()) else {
            return Ok(None);
        };
        self.advance()?;
        Ok(Some(value))
    }

    fn count(&mut self, key: &str) -> Result<Option<u64>> {
        self.value(key)?.map(|count| count.parse().map_err(|_| self.odd())).transpose()
    }

    fn odd(&self) -> crate::Error {
        damaged(format_args!("line {} is not what Octave writes", self.number))
    }

    /// Skips to the next variable.
    fn name(&mut self) -> Result<Option<String>> {
        while self.line.is_some() {
            match self.value("name")? {
                None => self.advance()?,
                name => return Ok(name),
            }
        }
        Ok(None)
    }

    /// The sides, and whether the first changes fastest.
    fn shape(&mut self) -> Result<(Vec<u64>, bool)> {
        if self.count("ndims")?.is_none() {
            return Ok((
                [self.count("rows")?, self.count("columns")?].into_iter().flatten().collect(),
                false,
            ));
        }
        let sides = self.line.iter().flat_map(|line| line.split_whitespace()).map(str::parse);
        let sides = sides.collect::<std::result::Result<_, _>>().map_err(|_| self.odd())?;
        self.advance()?;
        Ok((sides, true))
    }

    fn variable(&mut self, name: &str, depth: usize) -> Result<()> {
        let kind = self.value("type")?.ok_or_else(|| self.odd())?;
        let kind = kind.trim_start_matches("global ");
        let (sides, column_major) = self.shape()?;
        let count = sides.iter().fold(1, |count: u64, &side| count.saturating_mul(side));
        if kind.ends_with("struct") || kind == "cell" {
            if depth == MAX_DEPTH {
                refuse!("The file's structs lie too deep within each other."; "save only the input and the states");
            }
            for index in 1..=self.count("length")?.unwrap_or(count) {
                let member = self.name()?.ok_or_else(|| damaged("it ends too soon"))?;
                let name = if kind == "cell" {
                    format!("{name}{{{index}}}")
                } else {
                    format!("{name}.{member}")
                };
                self.variable(&name, depth + 1)?;
            }
            return Ok(());
        }
        let is_plain = kind.ends_with("matrix")
            && !["sparse", "diagonal", "permutation"].iter().any(|word| kind.contains(word));
        let sides: Vec<u64> = sides.into_iter().filter(|&side| side > 1).collect();
        let what = match kind {
            _ if kind.contains("string")
                || kind.ends_with("scalar")
                || kind == "bool"
                || (is_plain && count < 2) =>
            {
                return Ok(());
            }
            _ if !self.sink.wants(name) => return Ok(()),
            _ if is_plain && sides.len() > 3 => "more dimensions than are supported",
            _ if is_plain => {
                let parts = if kind.contains("complex") { Parts::Paired } else { Parts::Real };
                self.sink
                    .begin_array(name, Shape { sides, column_major, parts, fields: Vec::new() })?;
                return self.numbers(count.saturating_mul(if parts == Parts::Paired {
                    2
                } else {
                    1
                }));
            }
            _ if kind.contains("range") => "a range: save [] around it",
            _ => "of a type that is not supported: save it as a full matrix",
        };
        Ok(self.sink.pass_over(name, what)?)
    }

    fn numbers(&mut self, mut left: u64) -> Result<()> {
        let mut numbers = Vec::new();
        while left > 0 {
            let line = self.line.as_ref().ok_or_else(|| damaged("it ends too soon"))?;
            for word in line.split([' ', '\t', '(', ',', ')']).filter(|word| !word.is_empty()) {
                numbers.push(if word == "NA" {
                    f64::NAN
                } else {
                    word.parse().map_err(|_| self.odd())?
                });
                left = left.checked_sub(1).ok_or_else(|| self.odd())?;
            }
            if left == 0 || numbers.len() > PIECE / 8 {
                self.sink.numbers(&numbers);
                numbers.clear();
            }
            self.advance()?;
        }
        Ok(())
    }
}
