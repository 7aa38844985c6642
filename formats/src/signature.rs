//! A format other than plain text, told by a file's first bytes and never by its name.

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Gzip,
    /// Also `.npz` and `.xlsx`.
    Zip,
    Npy,
    Mat,
    /// Also MATLAB 7.3.
    Hdf5,
    /// Its text format, which holds named arrays.
    Octave,
}

impl Format {
    pub fn of(start: &[u8]) -> Option<Self> {
        let has = |at: usize, mark: &[u8]| start.get(at..at + mark.len()) == Some(mark);
        let marks: [(usize, &[u8], Self); 10] = [
            (0, b"\x1F\x8B", Self::Gzip),
            (0, b"PK\x03\x04", Self::Zip),
            (0, b"PK\x05\x06", Self::Zip),
            (0, b"\x93NUMPY", Self::Npy),
            (124, b"\x00\x01IM", Self::Mat),
            (124, b"\x01\x00MI", Self::Mat),
            (0, HDF5, Self::Hdf5),
            (512, HDF5, Self::Hdf5),
            (1024, HDF5, Self::Hdf5),
            (2048, HDF5, Self::Hdf5),
        ];
        let binary = marks.into_iter().find(|&(at, mark, _)| has(at, mark)).map(|mark| mark.2);
        let mut lines = start.split(|&byte| byte == b'\n');
        let is_octave = lines.by_ref().take(3).any(|line| line.starts_with(b"# name: "))
            && lines.next().is_some_and(|line| line.starts_with(b"# type: "));
        binary.or(is_octave.then_some(Self::Octave))
    }
}

const HDF5: &[u8] = b"\x89HDF\r\n\x1A\n";

/// What a file with this start is, if it is of a well-known kind that cannot be read.
pub(crate) fn unreadable(start: &[u8]) -> Option<&'static str> {
    let kinds: [(&[u8], &str); 8] = [
        (b"\xD0\xCF\x11\xE0", "an Excel workbook in the old .xls format, or with a password"),
        (b"%PDF", "a PDF document"),
        (b"Octave-1-", "in Octave's binary format"),
        (b"II*\0", "a TIFF image"),
        (b"PAR1", "a Parquet table"),
        (b"TDSm", "a LabVIEW TDMS recording"),
        (b"\xFD7zXZ", "xz-compressed"),
        (b"7z\xBC\xAF", "a 7-Zip archive"),
    ];
    kinds.into_iter().find(|(mark, _)| start.starts_with(mark)).map(|kind| kind.1)
}
