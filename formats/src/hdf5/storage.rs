//! The bytes of a dataset. hdf5-reader 0.13 gives them, except where it departs from the format's
//! specification:
//!
//! - It numbers the chunks of a fixed array, and implicit ones, by the shape and not by the maximum shape.
//! - It takes version 2 of the layout message to be two bytes shorter than version 1.
//! - It ignores the flag that leaves partial chunks at the edges unfiltered.

use hdf5_reader::btree_v1::{BTreeV1Key, collect_btree_v1_leaves_storage};
use hdf5_reader::chunk_index::{ChunkEntry, collect_implicit_chunk_entries};
use hdf5_reader::error::{Error, Result};
use hdf5_reader::filters::apply_pipeline_with_limit;
use hdf5_reader::fixed_array::collect_fixed_array_chunk_entries_storage;
use hdf5_reader::io::Cursor;
use hdf5_reader::messages::HdfMessage;
use hdf5_reader::messages::layout::{self, ChunkIndexing, DataLayout};
use hdf5_reader::{DEFAULT_MAX_CHUNK_BYTES, Dataset, FilterRegistry, Hdf5File};

const LZF: u16 = 32000;
/// Two bytes of LZF stand for at most 88 times as many.
const MAX_LZF_RATIO: usize = 90;
const LAYOUT: u16 = 8;
const CONTINUATION: u16 = 16;
/// Messages of one header that are looked at.
const MAX_MESSAGES: usize = 10_000;

/// The library's own, and h5py's LZF.
pub fn filters() -> FilterRegistry {
    let mut filters = FilterRegistry::new();
    filters.register(
        LZF,
        Box::new(|filter, packed, _| {
            // A checksum may have been added before the chunk was packed.
            let stated = filter
                .client_data
                .get(2)
                .map_or(usize::MAX, |&bytes| (bytes as usize).saturating_add(64));
            let mut bytes = vec![
                0;
                stated
                    .min(packed.len().saturating_mul(MAX_LZF_RATIO))
                    .min(DEFAULT_MAX_CHUNK_BYTES)
            ];
            let count = lzf_rust::decompress(packed, &mut bytes)
                .map_err(|_| Error::DecompressionError("LZF".into()))?;
            bytes.truncate(count);
            Ok(bytes)
        }),
    );
    filters
}

pub fn bytes(file: &Hdf5File, dataset: &Dataset) -> Result<Vec<u8>> {
    let (storage, offsets, lengths) =
        (file.storage(), file.superblock().offset_size, file.superblock().length_size);
    let header = file.get_or_parse_header(dataset.address())?;
    if header.messages.iter().any(|message| matches!(message, HdfMessage::ExternalFiles(_))) {
        return Err(Error::UnsupportedEncoding("data in other files".into()));
    }
    let mut message = layout_message(file, dataset.address()).unwrap_or_default();
    let (is_old, shape) = (message.first() == Some(&2), dataset.shape());
    match message[..] {
        [4 | 5, 2, flags, ..] if flags & 1 == 1 => {
            return Err(Error::UnsupportedEncoding("unfiltered edge chunks".into()));
        }
        [2, ..] => message[0] = 1,
        [] => return dataset.read_raw_bytes(),
        _ => {}
    }
    let layout = layout::parse(&mut Cursor::new(&message), offsets, lengths, message.len())?.layout;
    let most = dataset.max_dims().unwrap_or(shape);
    let (DataLayout::Contiguous { address, .. } | DataLayout::Chunked { address, .. }) = layout
    else {
        return dataset.read_raw_bytes();
    };
    if !is_old && (most == shape || Cursor::is_undefined_offset(address, offsets)) {
        return dataset.read_raw_bytes();
    }
    let DataLayout::Chunked { dims, chunk_indexing, .. } = layout else {
        return Ok(storage.read_range(address, dataset.raw_byte_len()?)?.as_ref().to_vec());
    };
    let sides =
        dims.get(..shape.len()).filter(|sides| !sides.contains(&0) && most.len() == shape.len());
    let sides =
        sides.ok_or_else(|| Error::InvalidData("the chunks do not fit the shape".into()))?;
    let last: Vec<u64> = shape
        .iter()
        .zip(sides)
        .map(|(all, &side)| all.saturating_sub(1) / u64::from(side))
        .collect();
    let first = vec![0; shape.len()];
    let bounds = Some((&first[..], &last[..]));
    let chunks = match chunk_indexing {
        Some(ChunkIndexing::FixedArray { .. }) => collect_fixed_array_chunk_entries_storage(
            storage, address, offsets, lengths, most, sides, bounds,
        )?,
        Some(ChunkIndexing::Implicit) => collect_implicit_chunk_entries(
            address,
            most,
            sides,
            dataset.raw_element_size()?,
            bounds,
            storage.len(),
        )?,
        None if is_old => {
            let rank = Some(shape.len() as u32);
            let leaves = collect_btree_v1_leaves_storage(
                storage, address, offsets, lengths, rank, sides, bounds,
            )?;
            let entries = leaves.into_iter().filter_map(|(key, address)| match key {
                BTreeV1Key::RawData { chunk_size, filter_mask, offsets } => {
                    Some(ChunkEntry { address, size: chunk_size.into(), filter_mask, offsets })
                }
                _ => None,
            });
            entries.collect()
        }
        _ => return dataset.read_raw_bytes(),
    };
    assembled(file, dataset, sides, &chunks)
}

/// The layout message of an object, which the library does not show as it is stored.
fn layout_message(file: &Hdf5File, address: u64) -> Option<Vec<u8>> {
    let read = |at: u64, count: u64| {
        Some(file.storage().read_range(at, count.try_into().ok()?).ok()?.as_ref().to_vec())
    };
    let whole = |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
    let start = read(address, 16)?;
    let (is_new, flags) = (start.starts_with(b"OHDR"), u64::from(start[5]));
    // The bytes before each message's content, and the blocks of messages that are still to be read.
    let (head, mut blocks) = if is_new {
        let (at, width) = (address + 6 + (flags & 32) / 2 + (flags & 16) / 4, 1 << (flags & 3));
        (4 + (flags & 4) / 2, vec![(at + width, whole(&read(at, width)?))])
    } else {
        (8, vec![(address + 16, whole(&start[8..12]))])
    };
    for _ in 0..MAX_MESSAGES {
        let (at, left) = blocks.pop()?;
        let Some(tag) = read(at, head).filter(|_| left >= head) else { continue };
        let split = if is_new { 1 } else { 2 };
        let (kind, size) = (whole(&tag[..split]) as u16, whole(&tag[split..split + 2]));
        blocks.push((at + head + size, left.saturating_sub(head + size)));
        if kind == LAYOUT {
            return read(at + head, size);
        } else if kind == CONTINUATION {
            let (content, superblock) = (read(at + head, size)?, file.superblock());
            let (place, rest) = content.split_at_checked(superblock.offset_size.into())?;
            let frame = if is_new { 4 } else { 0 };
            let length = whole(rest.get(..superblock.length_size.into())?);
            blocks.push((whole(place).checked_add(frame)?, length.saturating_sub(2 * frame)));
        }
    }
    None
}

/// Chunks that were never written hold the fill value.
fn assembled(
    file: &Hdf5File,
    dataset: &Dataset,
    sides: &[u32],
    chunks: &[ChunkEntry],
) -> Result<Vec<u8>> {
    let header = file.get_or_parse_header(dataset.address())?;
    let pipeline = header.messages.iter().find_map(|message| match message {
        HdfMessage::FilterPipeline(pipeline) => Some(&pipeline.filters[..]),
        _ => None,
    });
    let (shape, item, registry) = (dataset.shape(), dataset.raw_element_size()?, filters());
    let size = sides.iter().fold(item, |size, &side| size.saturating_mul(side as usize));
    if size > DEFAULT_MAX_CHUNK_BYTES {
        return Err(Error::ResourceLimit("chunks of over 256 MB".into()));
    }
    let fill =
        dataset.fill_value().and_then(|fill| fill.value.clone()).filter(|fill| fill.len() == item);
    let mut whole = fill.unwrap_or(vec![0; item]).repeat(dataset.raw_byte_len()? / item.max(1));
    let (Some((&across, outer)), Some(&width)) = (sides.split_last(), shape.last()) else {
        return Ok(whole);
    };
    for chunk in
        chunks.iter().filter(|chunk| chunk.offsets.iter().zip(shape).all(|(at, all)| at < all))
    {
        let packed = file
            .storage()
            .read_range(chunk.address, if chunk.size > 0 { chunk.size as usize } else { size })?;
        let filters = pipeline.unwrap_or_default();
        let bytes = apply_pipeline_with_limit(
            packed.as_ref(),
            filters,
            chunk.filter_mask,
            item,
            Some(&registry),
            Some(size),
        )?;
        if bytes.len() != size {
            return Err(Error::InvalidData("a chunk has the wrong size".into()));
        }
        let left = chunk.offsets[outer.len()];
        let kept = u64::from(across).min(width - left) as usize * item;
        'rows: for (mut index, row) in (0..).zip(bytes.chunks(across as usize * item)) {
            let (mut place, mut stride) = (left, width);
            for (axis, &side) in outer.iter().enumerate().rev() {
                let at = chunk.offsets[axis] + index % u64::from(side);
                if at >= shape[axis] {
                    continue 'rows;
                }
                (place, stride, index) =
                    (place + at * stride, stride * shape[axis], index / u64::from(side));
            }
            whole[place as usize * item..][..kept].copy_from_slice(&row[..kept]);
        }
    }
    Ok(whole)
}
