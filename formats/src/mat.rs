//! MATLAB's `.mat`, versions 5 to 7: tagged elements, of which a variable may be compressed.
//!
//! The crates for this format inflate a whole variable without a limit, and either lack structs
//! or panic on damage. So the tags are walked here, and `flate2` inflates them as a stream.

use crate::error::{MAX_BYTES, Result, check_bytes, refuse};
use crate::numbers::{Item, Kind, Number};
use crate::{MAX_RATIO, Parts, Sink, broken, damaged, first, skip_rest};
use flate2::read::ZlibDecoder;
use std::io::{BufReader, Read};

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
/// Of structs and cell arrays within each other.
const MAX_DEPTH: usize = 8;
/// Members of one struct or cell array.
const MAX_MEMBERS: u64 = 5000;
/// Variables and members in all.
const MAX_MATRICES: usize = 200_000;

struct Walk<'a> {
    big_endian: bool,
    sink: &'a mut dyn Sink,
    matrices: usize,
}

struct Tag {
    kind: u32,
    bytes: u64,
    /// Up to four bytes of data share the tag's eight.
    inline: Option<[u8; 4]>,
}

/// `most` bounds the file's bytes.
pub fn read(source: &mut dyn Read, most: u64, sink: &mut dyn Sink) -> Result<()> {
    let source = &mut BufReader::new(source);
    let big_endian = first(source, 128)?.ends_with(b"MI");
    let (mut walk, mut unpacked) = (Walk { big_endian, sink, matrices: 0 }, 0);
    loop {
        let start = first(source, 8)?;
        if start.iter().all(|&byte| byte == 0) {
            return Ok(());
        }
        let tag = walk.tag(&mut &start[..])?;
        if tag.bytes > most {
            return Err(damaged("a variable is longer than the file"));
        }
        if tag.kind != COMPRESSED {
            walk.matrix(source, &tag, None, 0)?;
            continue;
        }
        let packed = &mut source.take(tag.bytes);
        let content = &mut BufReader::new(ZlibDecoder::new(&mut *packed));
        let inner = walk.tag(content)?;
        if inner.bytes > tag.bytes * MAX_RATIO {
            return Err(damaged("a variable is longer than the file"));
        }
        unpacked += inner.bytes;
        check_bytes("The file unpacks to at least", unpacked, MAX_BYTES)?;
        walk.matrix(content, &inner, None, 0)?;
        // The checksum comes last.
        skip_rest(&mut content.take(64))?;
        skip_rest(packed)?;
    }
}

impl Walk<'_> {
    fn word(&self, bytes: [u8; 4]) -> u32 {
        if self.big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) }
    }

    fn tag(&self, source: &mut dyn Read) -> Result<Tag> {
        let mut halves = [[0; 4]; 2];
        source.read_exact(halves.as_flattened_mut()).map_err(broken)?;
        let [kind, bytes] = halves.map(|half| self.word(half));
        Ok(match kind >> 16 {
            0 => Tag { kind, bytes: bytes.into(), inline: None },
            few => Tag { kind: kind & 0xFFFF, bytes: few.min(4).into(), inline: Some(halves[1]) },
        })
    }

    /// The content of an element that describes a matrix.
    fn small(&self, source: &mut dyn Read) -> Result<Vec<u8>> {
        let tag = self.tag(source)?;
        let mut bytes = match tag.inline {
            Some(bytes) => bytes.to_vec(),
            None if tag.bytes > 1 << 20 => return Err(damaged("a variable's name is too long")),
            None => first(source, tag.bytes.next_multiple_of(8) as usize)?,
        };
        bytes.truncate(tag.bytes as usize);
        Ok(bytes)
    }

    fn words(&self, source: &mut dyn Read) -> Result<Vec<u64>> {
        Ok(self.small(source)?.as_chunks().0.iter().map(|&word| self.word(word).into()).collect())
    }

    /// Reads the whole element of `tag`. A member has no name of its own, and comes with one.
    fn matrix(
        &mut self,
        source: &mut dyn Read,
        tag: &Tag,
        name: Option<String>,
        depth: usize,
    ) -> Result<()> {
        self.matrices += 1;
        if self.matrices > MAX_MATRICES {
            refuse!("The file holds too many variables."; "save only the input and the states");
        }
        if tag.kind != MATRIX || tag.inline.is_some() {
            return Err(damaged("something other than a variable stands where one should"));
        }
        let body = &mut source.take(tag.bytes);
        if tag.bytes > 0 {
            self.content(body, tag.bytes, name, depth)?;
        }
        skip_rest(body)?;
        if body.limit() > 0 { Err(damaged("it ends too soon")) } else { Ok(()) }
    }

    fn content(
        &mut self,
        body: &mut dyn Read,
        bytes: u64,
        name: Option<String>,
        depth: usize,
    ) -> Result<()> {
        let flags = self.words(body)?.first().copied().unwrap_or(0);
        let (class, complex) = (flags & 0xFF, flags & 0x800 != 0);
        // Class 17, an object such as a table, has no shape.
        let shape = if class == 17 { Vec::new() } else { self.words(body)? };
        let own = text(&self.small(body)?);
        let name = name.unwrap_or(own);
        let count = shape.iter().fold(1, |count: u64, &side| count.saturating_mul(side));
        let what = match class {
            // Text, a function, or MATLAB's nameless store for objects.
            _ if name.is_empty() || class == 4 || class == 16 => return Ok(()),
            1 | 2 if depth < MAX_DEPTH && count <= MAX_MEMBERS => {
                return self.members(body, &name, count, class == 2, depth);
            }
            _ if !self.sink.wants(&name) => return Ok(()),
            6..=15 => return self.numbers(body, &name, (&shape, complex), bytes),
            1 | 2 => "too many cells: save them as one matrix",
            5 => "sparse: save full() of it",
            _ => "a table or other object: save table2array() of it",
        };
        Ok(self.sink.pass_over(&name, what)?)
    }

    fn members(
        &mut self,
        body: &mut dyn Read,
        name: &str,
        count: u64,
        is_struct: bool,
        depth: usize,
    ) -> Result<()> {
        let mut fields = vec![String::new()];
        if is_struct {
            let length = self.words(body)?.first().map_or(1, |&length| length.max(1) as usize);
            fields = self.small(body)?.chunks(length).map(text).collect();
        }
        for index in 1..=count {
            for field in &fields {
                let name = match (is_struct, count) {
                    (true, 1) => format!("{name}.{field}"),
                    (true, _) => format!("{name}({index}).{field}"),
                    (false, _) => format!("{name}{{{index}}}"),
                };
                let tag = self.tag(body)?;
                self.matrix(body, &tag, Some(name), depth + 1)?;
            }
        }
        Ok(())
    }

    fn numbers(
        &mut self,
        body: &mut dyn Read,
        name: &str,
        (shape, complex): (&[u64], bool),
        most: u64,
    ) -> Result<()> {
        let (mut tag, mut item) = self.part(body, shape)?;
        item.parts = if complex { Parts::Apart } else { Parts::Real };
        let Some(count) = item.begin(name, (shape, true), most, self.sink)? else { return Ok(()) };
        for is_last in [!complex, true] {
            match tag.inline {
                Some(inline) => item.pour(&mut &inline[..], count, self.sink)?,
                None => item.pour(body, count, self.sink)?,
            }
            if is_last {
                break;
            }
            let padding =
                if tag.inline.is_some() { 0 } else { tag.bytes.next_multiple_of(8) - tag.bytes };
            first(body, padding as usize)?;
            (tag, item) = self.part(body, shape)?;
        }
        Ok(())
    }

    /// The start of the real or the imaginary parts. MATLAB stores whole numbers in the smallest type that
    /// holds them, whatever their class.
    fn part(&self, body: &mut dyn Read, shape: &[u64]) -> Result<(Tag, Item)> {
        let tag = self.tag(body)?;
        let (kind, bytes) = match tag.kind {
            1 | 3 | 5 => (Kind::Signed, 1 << (tag.kind / 2)),
            2 | 4 | 6 => (Kind::Unsigned, 1 << (tag.kind / 2 - 1)),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => (Kind::Float, 0),
        };
        let expected = shape.iter().fold(bytes as u64, |all, &side| all.saturating_mul(side));
        let number = Number::new(kind, bytes, self.big_endian).filter(|_| expected == tag.bytes);
        let item = Item::plain(number.ok_or_else(|| damaged("an array does not fit its shape"))?);
        Ok((tag, item))
    }
}

/// A name, which has at most 63 characters in older releases of MATLAB.
fn text(bytes: &[u8]) -> String {
    let end = bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len());
    String::from_utf8_lossy(&bytes[..end.min(128)]).into_owned()
}
