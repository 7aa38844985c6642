//! The file formats of Capacity Lab: any file's bytes to streams of text and numbers.
//!
//! It is a crate of its own so that the page can fetch it only once there is a file to read. It
//! knows nothing of tables or recordings, and it serves `capacity-lab` alone: it has no stable API.

mod archive;
mod error;
mod hdf5;
mod mat;
mod npy;
mod numbers;
mod octave;
mod signature;
mod text;
mod xlsx;

pub use archive::is_table_name;
pub use error::{Error, MAX_BYTES, Result, Stop, check_bytes, damaged};
pub use signature::Format;
pub use text::Decoder;

use error::{broken, refuse};
use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};

/// Bytes that are enough to tell the format.
const SIGNATURE: usize = 4096;
/// Bytes to pass on at a time.
const PIECE: usize = 1 << 20;
/// Bytes of a file that has to be in memory as a whole.
const MAX_WHOLE: u64 = 1_000_000_000;
/// Deflate packs no better than this.
const MAX_RATIO: u64 = 1032;

/// Takes the tables of one file. Each ends where the next begins. A file that can hold only one
/// table gives it an empty name.
pub trait Sink {
    /// The name of the text's encoding, unless it is to be detected.
    fn encoding(&self) -> Option<String>;
    fn wants(&mut self, name: &str) -> bool;
    /// `size` is a guess at its bytes, or 0. A `sheet` has tabs and decimal points.
    fn begin_text(&mut self, name: &str, size: u64, sheet: bool) -> Flow;
    /// Lines end in `\n`. The piece stands for so many `bytes` of the text's size.
    fn text(&mut self, piece: &str, bytes: usize) -> Flow;
    fn begin_array(&mut self, name: &str, shape: Shape) -> Flow;
    fn numbers(&mut self, numbers: &[f64]);
    /// Says what the numbers of a field of the last array stand for.
    fn explain(&mut self, field: &str, meaning: Meaning);
    /// Something that might have been a recording, but is `what`.
    fn pass_over(&mut self, name: &str, what: &str) -> Flow;
}

/// How the numbers of an array arrive.
#[derive(Default)]
pub struct Shape {
    /// One to three, each longer than 1.
    pub sides: Vec<u64>,
    /// Whether the first side changes fastest.
    pub column_major: bool,
    pub parts: Parts,
    /// If it is a list of records: the names of the numbers in each. The two parts of a complex field end in
    /// [`PARTS`].
    pub fields: Vec<String>,
}

/// What the numbers of a field stand for. Codes count from 0, and any other is a gap.
#[derive(Clone)]
pub enum Meaning {
    /// Dates or durations, in units of so many seconds.
    Time(f64),
    /// Codes for these numbers.
    Levels(Vec<f64>),
    /// Codes for these texts.
    Labels(Vec<String>),
}

/// The parts of each number.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Parts {
    #[default]
    Real,
    /// Each real part is followed by its imaginary part.
    Paired,
    /// All real parts come first.
    Apart,
}

/// What the names of a complex number's parts end in.
pub const PARTS: [&str; 2] = [" re", " im"];

/// Whether a [`Sink`] wants more.
pub type Flow = std::result::Result<(), Stop>;

pub trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

/// What is known of a stream's length.
#[derive(Clone, Copy)]
struct Size {
    /// 0 if unknown.
    likely: u64,
    most: u64,
}

impl Size {
    const UNKNOWN: Self = Self { likely: 0, most: MAX_BYTES };

    fn exactly(bytes: u64) -> Self {
        Self { likely: bytes, most: bytes }
    }
}

/// Reads a file of any format, text included.
pub fn read_file(file: &mut dyn Seekable, size: u64, sink: &mut dyn Sink) -> Result<()> {
    let format = Format::of(&first(file, SIGNATURE)?);
    let mut trailer = [0; 4];
    if format == Some(Format::Gzip) {
        file.seek(SeekFrom::End(-4)).and_then(|_| file.read_exact(&mut trailer)).map_err(broken)?;
    }
    file.rewind().map_err(broken)?;
    match format {
        Some(Format::Zip) => archive::read(file, sink),
        Some(Format::Gzip) => {
            // A file that was cut off ends in arbitrary bytes instead of its size.
            let (stated, most) = (u32::from_le_bytes(trailer).into(), size * MAX_RATIO);
            let likely = if stated <= most { stated } else { 0 };
            gzip(file, Size { likely, most: most.min(MAX_BYTES) }, sink)
        }
        _ => stream(file, "", Size::exactly(size), sink),
    }
}

/// Reads what can be read only once.
pub fn read_pipe(pipe: &mut dyn Read, sink: &mut dyn Sink) -> Result<()> {
    let start = first(pipe, SIGNATURE)?;
    let whole = &mut Limited(start.chain(pipe), MAX_BYTES);
    match Format::of(&start) {
        Some(Format::Gzip) => gzip(whole, Size::UNKNOWN, sink),
        _ => stream(whole, "", Size::UNKNOWN, sink),
    }
}

/// The text that a file starts with, as reading it would give it. `None` if it is not plain text.
pub fn first_text(start: &[u8], encoding: Option<&str>) -> Option<String> {
    Format::of(start).is_none().then(|| Some(Decoder::new(start, encoding).ok()?.push(start)))?
}

/// The content of a gzip file, or the bytes as they are. `None` if it is damaged or too large.
pub fn unzipped(bytes: Vec<u8>) -> Option<Vec<u8>> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Some(bytes);
    }
    let mut content = Vec::new();
    Limited(GzDecoder::new(&bytes[..]), MAX_BYTES).read_to_end(&mut content).ok().map(|_| content)
}

fn gzip(packed: &mut dyn Read, size: Size, sink: &mut dyn Sink) -> Result<()> {
    let content = &mut Limited(Members(Some(GzDecoder::new(BufReader::new(packed)))), MAX_BYTES);
    stream(content, "", size, sink)?;
    // The checksum comes last.
    skip_rest(content)
}

fn stream(source: &mut dyn Read, name: &str, size: Size, sink: &mut dyn Sink) -> Result<()> {
    let start = first(source, SIGNATURE)?;
    let source = &mut start.chain(source);
    match Format::of(&start) {
        None => {
            let mut piece = first(source, PIECE)?;
            let mut decoder = Decoder::new(&piece, sink.encoding().as_deref())?;
            sink.begin_text(name, size.likely, false)?;
            loop {
                sink.text(&decoder.push(&piece), piece.len())?;
                if piece.is_empty() {
                    return Ok(());
                }
                piece = first(source, PIECE)?;
            }
        }
        Some(Format::Npy) => npy::read(source, name, size.most, sink),
        Some(Format::Octave) => octave::read(source, name, sink),
        Some(Format::Mat) if name.is_empty() => mat::read(source, size.most, sink),
        Some(Format::Hdf5) if name.is_empty() => hdf5::read(whole(source, size)?, sink),
        Some(Format::Zip) if name.is_empty() => {
            archive::read(&mut Cursor::new(whole(source, size)?), sink)
        }
        Some(_) => refuse!("The file holds another packed file."; "unpack it first"),
    }
}

/// Up to `count` bytes.
fn first(source: &mut dyn Read, count: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count);
    source.take(count as u64).read_to_end(&mut bytes).map_err(broken)?;
    Ok(bytes)
}

fn whole(source: &mut dyn Read, size: Size) -> Result<Vec<u8>> {
    let what = "This kind of file is loaded whole. It has at least";
    check_bytes(what, size.likely, MAX_WHOLE)?;
    let mut bytes = Vec::new();
    if bytes.try_reserve_exact(size.likely as usize).is_err() {
        refuse!("There is not enough memory for the file."; "keep fewer rows or columns");
    }
    source.take(MAX_WHOLE + 1).read_to_end(&mut bytes).map_err(broken)?;
    check_bytes(what, bytes.len() as u64, MAX_WHOLE)?;
    Ok(bytes)
}

fn skip_rest(source: &mut dyn Read) -> Result<()> {
    io::copy(source, &mut io::sink()).map(drop).map_err(broken)
}

/// The members of a gzip file, which zeros may follow. `MultiGzDecoder` refuses those.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let mut rest = self.0.take().expect("a member").into_inner();
            while rest.fill_buf()?.first() == Some(&0) {
                rest.consume(1);
            }
            self.0 = (!rest.fill_buf()?.is_empty()).then(|| GzDecoder::new(rest));
        }
        Ok(0)
    }
}

/// A stream that fails after so many more bytes.
struct Limited<R>(R, u64);

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1 = self.1.checked_sub(count as u64).ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(count)
    }
}
