//! A model's text as words, numbers and signs.

use crate::error::{Error, Result, error};
use crate::text::printable;

/// A line and a column, both from 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spot(pub usize, pub usize);

impl Spot {
    pub fn blame(self, error: Error) -> Error {
        let Self(line, column) = self;
        let words = format!("Line {line}, column {column}: ");
        error.after(&words).at_line(line as u64).in_column(&column.to_string())
    }
}

/// Returns early with an error at a [`Spot`].
macro_rules! fault {
    ($spot:expr, $($parts:tt)*) => {
        return Err($spot.blame($crate::error::error!($($parts)*)))
    };
}
pub(super) use fault;

#[derive(Debug, Clone, PartialEq)]
pub enum Token {
    Name(String),
    Number(f64),
    /// Two dots are `…`.
    Sign(char),
    /// Of a statement, with the comment after it.
    End(String),
}

/// What people type or paste for each sign.
const SPELLINGS: [(&str, char); 13] = [
    ("...", '…'),
    ("..", '…'),
    ("**", '^'),
    (":=", '='),
    ("−", '-'),
    ("–", '-'),
    ("×", '*'),
    ("·", '*'),
    ("⋅", '*'),
    ("’", '\''),
    ("′", '\''),
    ("‘", '\''),
    ("´", '\''),
];

fn number_length(text: &str) -> usize {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits(0);
    if text[end..].starts_with('.') && !text[end..].starts_with("..") {
        end = digits(end + 1);
    }
    let exponents =
        ["e-", "e+", "e", "E-", "E+", "E"].into_iter().filter(|mark| text[end..].starts_with(mark));
    exponents.map(|mark| end + mark.len()).find(|&from| digits(from) > from).map_or(end, digits)
}

fn first(text: &str, spot: Spot) -> Result<(Token, usize)> {
    let letter = text.chars().next().unwrap_or_default();
    if let Some((spelling, sign)) = SPELLINGS.iter().find(|known| text.starts_with(known.0)) {
        return Ok((Token::Sign(*sign), spelling.len()));
    }
    if text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit()) {
        let length = number_length(text);
        let number = text[..length].parse().ok().filter(|number: &f64| number.is_finite());
        let number = number
            .ok_or_else(|| spot.blame(error!("This number is too large."; "rescale the model")))?;
        return Ok((Token::Number(number), length));
    }
    if letter.is_alphabetic() {
        let is_within = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
        let length = text.find(|c| !is_within(c)).unwrap_or(text.len());
        return Ok((Token::Name(text[..length].into()), length));
    }
    match letter {
        _ if "+-*/^=,'()[]…".contains(letter) => Ok((Token::Sign(letter), letter.len_utf8())),
        ';' => Ok((Token::End(String::new()), 1)),
        '<' | '>' | '?' => {
            fault!(spot, "A model has no conditions."; "use step(x), which is 1 from x = 0 on and 0 below, or min and max")
        }
        '.' => {
            fault!(spot, "A point stands only in a number."; "write tanh(x) for np.tanh(x), and * for .*")
        }
        '²' | '³' => fault!(spot, "“{letter}” has no meaning here."; "write a power as x^2"),
        _ => {
            fault!(spot, "“{}” has no meaning here.", printable(&letter.to_string()); "remove it"; "start a comment with #")
        }
    }
}

/// A statement goes on over the end of a line while a bracket is open, or after a sign that needs more.
pub fn tokens(text: &str) -> Result<Vec<(Token, Spot)>> {
    let (mut all, mut open) = (Vec::new(), Vec::new());
    for (line, text) in (1..).zip(text.trim_start_matches('\u{FEFF}').lines()) {
        let (mut rest, comment) = text.split_once('#').unwrap_or((text, ""));
        let mut column = 1;
        while let Some(letter) = rest.chars().next() {
            let (spot, mut length) = (Spot(line, column), letter.len_utf8());
            if !letter.is_whitespace() {
                let token;
                (token, length) = first(rest, spot)?;
                match token {
                    Token::Sign('(' | '[') => open.push(spot),
                    Token::Sign(')' | ']') if open.pop().is_none() => {
                        fault!(spot, "This bracket closes nothing."; "remove it"; "open it earlier")
                    }
                    _ => {}
                }
                all.push((token, spot));
            }
            column += rest[..length].chars().count();
            rest = &rest[length..];
        }
        if open.is_empty()
            && !matches!(all.last(), Some((Token::Sign('+' | '-' | '*' | '/' | ','), _)))
        {
            all.push((Token::End(comment.trim().into()), Spot(line, column)));
        }
    }
    if let Some(spot) = open.pop() {
        fault!(spot, "This bracket is never closed."; "close it");
    }
    let end = all.last().map_or(Spot(1, 1), |last| last.1);
    all.push((Token::End(String::new()), end));
    Ok(all)
}
