//! What `to_hdf` writes. pandas keeps the columns of each type together in a block, and their names apart.

use super::{Walk, types, unreadable};
use crate::damaged;
use crate::error::{MAX_BYTES, Result};
use crate::numbers::{Item, MAX_FIELDS};
use hdf5_reader::group::Group;
use hdf5_reader::{Attribute, Dataset};

impl Walk<'_> {
    pub(super) fn pandas(&mut self, group: &Group, name: &str, kind: &str) -> Result<()> {
        if !self.sink.wants(name) {
            return Ok(());
        }
        let dataset = |name: &str| group.dataset(name).map_err(unreadable);
        match kind {
            "frame" => self.frame(group, name),
            "series" => self.dataset(&dataset("values")?, name, 0),
            "frame_table" | "series_table" => self.table(group, &dataset("table")?, name),
            _ => Ok(self.sink.pass_over(name, "a kind of pandas object that is not supported")?),
        }
    }

    /// The format `table` is a list of records, in which a block is a field that holds an array.
    fn table(&mut self, group: &Group, table: &Dataset, name: &str) -> Result<()> {
        let Some(mut item) = types::item(table, self.sink)? else {
            return Err(damaged("a table has no fields"));
        };
        for block in 0..item.fields.len() {
            let stem = format!("values_block_{block}");
            let Ok(names) = table.attribute(&format!("{stem}_kind")) else { break };
            let is_own = |field: &&mut String| {
                field
                    .strip_prefix(&stem)
                    .is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
            };
            let mut fields: Vec<&mut String> = item.fields.iter_mut().filter(is_own).collect();
            let names = pickled(&names);
            if names.len() == fields.len() {
                fields.iter_mut().zip(names).for_each(|(field, name)| **field = name);
            }
        }
        let order =
            group.attribute("non_index_axes").map(|order| pickled(&order)).unwrap_or_default();
        put_in_order(&mut item, 1, &order);
        self.numbers(table, name, &item)
    }

    /// The format `fixed` has a matrix for each block, and a list for each level of the index.
    fn frame(&mut self, group: &Group, name: &str) -> Result<()> {
        let mut blocks: Vec<(Dataset, Vec<String>)> = Vec::new();
        let title = |dataset: &Dataset| {
            let own = dataset.attribute("name").and_then(|name| name.read_string()).ok();
            vec![own.filter(|own| own != "N.").unwrap_or("index".into())]
        };
        blocks.extend(group.dataset("axis1").map(|index| (index.clone(), title(&index))));
        let level = |level| {
            Some((
                group.dataset(&format!("axis1_label{level}")).ok()?,
                title(&group.dataset(&format!("axis1_level{level}")).ok()?),
            ))
        };
        blocks.extend((0..8).map_while(level));
        let index = blocks.len();
        for block in 0..MAX_FIELDS {
            let Ok(values) = group.dataset(&format!("block{block}_values")) else { break };
            blocks.push((values, self.labels(group, &format!("block{block}_items"))?));
        }

        let (mut record, mut read, mut rows, mut fixed) = (Item::default(), Vec::new(), None, 0);
        for (place, (dataset, names)) in blocks.iter().enumerate() {
            let item = types::item(dataset, self.sink)?.filter(|item| item.fields.is_empty());
            let (Some(item), &[count, ref across @ ..]) = (item, dataset.shape()) else {
                names.iter().try_for_each(|name| {
                    self.sink.pass_over(name, "a column that holds no numbers")
                })?;
                continue;
            };
            let across = across.first().map_or(1, |&across| across.min(MAX_FIELDS as u64) as usize);
            if *rows.get_or_insert(count) != count
                || dataset.raw_byte_len().ok() != (count as usize).checked_mul(across * item.bytes)
            {
                return Err(damaged("the blocks of a pandas frame do not fit together"));
            }
            for column in 0..across {
                record.add(names.get(column).map_or("", String::as_str), record.bytes, &item);
                record.bytes += item.bytes;
            }
            read.push((dataset, across * item.bytes));
            fixed = if place < index { record.fields.len() } else { fixed };
        }
        put_in_order(&mut record, fixed, &self.labels(group, "axis0")?);

        let Some(rows) = record.begin(name, (&[rows.unwrap_or(0)], false), MAX_BYTES, self.sink)?
        else {
            return Ok(());
        };
        let blocks = read.into_iter().map(|(dataset, width)| Ok((self.bytes(dataset)?, width)));
        let (blocks, mut records) = (blocks.collect::<Result<Vec<_>>>()?, Vec::new());
        for first in (0..rows as usize).step_by(256) {
            let batch = first..(first + 256).min(rows as usize);
            records.clear();
            for row in batch.clone() {
                blocks
                    .iter()
                    .for_each(|(bytes, width)| records.extend(&bytes[row * width..][..*width]));
            }
            record.pour(&mut &records[..], batch.len() as u64, self.sink)?;
        }
        Ok(())
    }

    /// Names, or numbers as names. Columns with several levels of names are left without.
    fn labels(&self, group: &Group, list: &str) -> Result<Vec<String>> {
        let Ok(dataset) = group.dataset(list) else { return Ok(Vec::new()) };
        if dataset.num_elements().map_err(unreadable)? > MAX_FIELDS as u64 {
            return Ok(Vec::new());
        }
        let numbers =
            || dataset.read_array::<i64>().map(|all| all.iter().map(i64::to_string).collect());
        let fractions =
            || dataset.read_array::<f64>().map(|all| all.iter().map(f64::to_string).collect());
        Ok(dataset
            .read_strings()
            .or_else(|_| numbers())
            .or_else(|_| fractions())
            .unwrap_or_default())
    }
}

/// Gives the fields after the first so many, which are the index, the order of the frame's columns.
fn put_in_order(record: &mut Item, index: usize, order: &[String]) {
    let mut columns: Vec<_> = record.fields.drain(..).zip(record.numbers.drain(..)).collect();
    if let Some(columns) = columns.get_mut(index..) {
        columns.sort_by_cached_key(|column| {
            order.iter().rposition(|name| *name == column.0).unwrap_or(usize::MAX)
        });
    }
    (record.fields, record.numbers) = columns.into_iter().unzip();
}

/// The texts and numbers in a list that Python pickled with protocol 0, which gives each a line in Latin-1
/// with `\uXXXX` for other characters.
fn pickled(attribute: &Attribute) -> Vec<String> {
    let text = encoding_rs::mem::decode_latin1(&attribute.raw_data);
    let items = text
        .split('\n')
        .filter_map(|line| line.strip_prefix('a').unwrap_or(line).strip_prefix(['V', 'I', 'F']));
    let unescaped = |item: &str| {
        let mut pieces = item.split("\\u");
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |text, piece| {
            let (code, rest) = piece.split_at_checked(4).unwrap_or(("", piece));
            let letter = u32::from_str_radix(code, 16).ok().and_then(char::from_u32);
            format!("{text}{}{rest}", letter.unwrap_or(char::REPLACEMENT_CHARACTER))
        })
    };
    items.map(unescaped).collect()
}
