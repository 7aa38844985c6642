//! Zip archives: NumPy's `.npz`, a workbook, or text tables.

use crate::error::{MAX_BYTES, Result, check_bytes, refuse};
use crate::{MAX_RATIO, Seekable, Sink, Size, damaged, first, skip_rest, stream, xlsx};
use std::io::{BufReader, Read, SeekFrom};
use zip::ZipArchive;
use zip::result::ZipError;

/// Extensions of the files that are read from an archive, and of those that only a folder can hold.
const TABLES: &str = "npy csv tsv txt dat lvm odt asc prn tab xy";
const CONTAINERS: &str = "npz mat h5 hdf5 hdf xlsx gz zip";
/// Bytes of a workbook's texts or styles, which are loaded whole.
const MAX_SHARED: u64 = 200_000_000;

/// Whether a file in a folder could be a table, going by its path there.
pub fn is_table_name(path: &str) -> bool {
    has_extension(path, TABLES) || has_extension(path, CONTAINERS)
}

fn has_extension(path: &str, extensions: &str) -> bool {
    let is_hidden = path
        .split('/')
        .any(|name| name == "__MACOSX" || name.starts_with(['.', '~']) && name.len() > 2);
    let extension = path.rsplit_once('.').unwrap_or_default().1;
    !is_hidden && extensions.split(' ').any(|known| known.eq_ignore_ascii_case(extension))
}

pub fn read(file: &mut dyn Seekable, sink: &mut dyn Sink) -> Result<()> {
    let packed = file.seek(SeekFrom::End(0)).map_err(damaged)?;
    let mut zip = ZipArchive::new(BufReader::new(&mut *file)).map_err(damaged)?;
    let unpacked = (0..zip.len()).try_fold(0, |sum: u64, index| {
        zip.by_index_raw(index).map(|member| sum.saturating_add(member.size())).map_err(damaged)
    })?;
    check_bytes("The file unpacks to", unpacked, MAX_BYTES)?;
    if unpacked > packed * MAX_RATIO {
        return Err(damaged("it cannot hold as much as its index says"));
    }
    let has = |name: &str| zip.index_for_name(name).is_some();
    if has("xl/workbook.bin") || has("content.xml") {
        refuse!("This kind of workbook cannot be read."; "save it as .xlsx or CSV");
    }
    let is_workbook = has("xl/workbook.xml");

    for index in 0..zip.len() {
        let mut member = match zip.by_index(index) {
            Err(ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_)) => {
                refuse!("The archive has a password or a rare compression."; "unpack it first")
            }
            member => member.map_err(damaged)?,
        };
        let (path, size) = (member.name().map_err(damaged)?.into_owned(), member.size());
        let (name, extension) = path.rsplit_once('.').unwrap_or_default();
        let is_table = has_extension(&path, TABLES);
        let content = &mut (&mut member).take(size);
        if is_workbook {
            // Its reader believes what the archive holds, so all of that is measured first.
            if !path.starts_with("xl/worksheets/") && extension == "xml" {
                check_bytes("The workbook's text unpacks to", size, MAX_SHARED)?;
            }
        } else if is_table && sink.wants(name) {
            stream(content, name, Size::exactly(size), sink)?;
        } else {
            continue;
        }
        skip_rest(content)?;
        // Reading past the end also tests the checksum.
        if !first(&mut member, 1)?.is_empty() {
            return Err(damaged("it holds more than its index says"));
        }
    }
    if is_workbook { xlsx::read(file, sink) } else { Ok(()) }
}
