//! What `to_hdf` writes. pandas keeps the columns of each type together in a block, and their names apart.

use super::{Walk, types, unreadable};
use crate::error::{MAX_BYTES, Result};
use crate::numbers::{Item, MAX_FIELDS};
use crate::{Meaning, damaged};
use hdf5_reader::group::Group;
use hdf5_reader::{Attribute, Dataset, Datatype};
use serde_pickle::{DeOptions, Value};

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
        let Datatype::Compound { fields: blocks, .. } = table.dtype() else { return Ok(()) };
        let mut meanings = Vec::new();
        for stem in blocks.iter().map(|block| &block.name) {
            let about = |what: &str| table.attribute(&format!("{stem}_{what}")).ok();
            let is_own = |field: &&mut String| {
                let rest = field.strip_prefix(stem);
                rest.is_some_and(|rest| {
                    rest.is_empty() || stem.starts_with("values_block") && rest.starts_with('_')
                })
            };
            let mut fields: Vec<&mut String> = item.fields.iter_mut().filter(is_own).collect();
            let names = about("kind").and_then(pickled).map(names).unwrap_or_default();
            if names.len() == fields.len() {
                fields.iter_mut().zip(names).for_each(|(field, name)| **field = name);
            }
            let meaning =
                self.categories(group, stem).or_else(|| time(about("dtype").or(about("kind"))));
            meanings.extend(
                fields.into_iter().filter_map(|field| Some((field.clone(), meaning.clone()?))),
            );
        }
        // The one axis that is no index, with its number.
        let axis = group
            .attribute("non_index_axes")
            .ok()
            .and_then(pickled)
            .and_then(|axes| items(axes).pop());
        put_in_order(
            &mut item,
            1,
            &axis.and_then(|axis| items(axis).pop()).map(names).unwrap_or_default(),
        );
        self.numbers(table, name, &item)?;
        meanings.into_iter().for_each(|(field, meaning)| self.sink.explain(&field, meaning));
        Ok(())
    }

    /// A block of codes has a table of its own for what they stand for.
    fn categories(&self, group: &Group, block: &str) -> Option<Meaning> {
        let table = group
            .group("meta")
            .ok()?
            .group(block)
            .ok()?
            .group("meta")
            .ok()?
            .dataset("table")
            .ok()?;
        let Datatype::Compound { size, fields } = table.dtype() else { return None };
        let (values, bytes) = (fields.last()?, self.bytes(&table).ok()?);
        let cells = bytes
            .chunks_exact(*size as usize)
            .filter_map(|row| row.get(values.byte_offset as usize..));
        Some(match types::number(&values.datatype) {
            Some(number) => Meaning::Levels(cells.map(|cell| number.value(cell)).collect()),
            None => Meaning::Labels(
                cells.map(|cell| String::from_utf8_lossy(cell).replace('\0', "")).collect(),
            ),
        })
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
        let mut meanings = Vec::new();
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
            let meaning =
                time(dataset.attribute("value_type").or_else(|_| dataset.attribute("kind")).ok());
            meanings.extend(names.iter().filter_map(|name| Some((name, meaning.clone()?))));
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
        meanings.into_iter().for_each(|(field, meaning)| self.sink.explain(field, meaning));
        Ok(())
    }

    /// Names, or numbers as names. Those of several levels are joined.
    fn labels(&self, group: &Group, list: &str) -> Result<Vec<String>> {
        let mut joined: Vec<String> = Vec::new();
        for level in 0..8 {
            let texts = self.texts(group, &format!("{list}_level{level}"))?;
            let codes = group.dataset(&format!("{list}_label{level}"));
            let Some((number, codes)) =
                codes.ok().and_then(|codes| Some((types::number(codes.dtype())?, codes)))
            else {
                break;
            };
            for (column, code) in
                self.bytes(&codes)?.chunks_exact(number.bytes).take(MAX_FIELDS).enumerate()
            {
                joined.resize(joined.len().max(column + 1), String::new());
                let text = texts.get(number.value(code) as usize).map_or("", String::as_str);
                joined[column] = format!("{} {text}", joined[column]).trim().into();
            }
        }
        if joined.is_empty() { self.texts(group, list) } else { Ok(joined) }
    }

    fn texts(&self, group: &Group, list: &str) -> Result<Vec<String>> {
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

/// Of a type such as `datetime64[us]`.
fn time(kind: Option<Attribute>) -> Option<Meaning> {
    let kind = kind?.read_string().ok()?;
    let unit = kind.strip_prefix("datetime64").or(kind.strip_prefix("timedelta64"))?;
    let units = [("[s", 1.0), ("[ms", 1e-3), ("[us", 1e-6)];
    Some(Meaning::Time(
        units.iter().find(|known| unit.starts_with(known.0)).map_or(1e-9, |known| known.1),
    ))
}

fn pickled(attribute: Attribute) -> Option<Value> {
    serde_pickle::value_from_slice(
        &attribute.raw_data,
        DeOptions::new().replace_unresolved_globals(),
    )
    .ok()
}

fn items(list: Value) -> Vec<Value> {
    match list {
        Value::List(items) | Value::Tuple(items) => items,
        _ => Vec::new(),
    }
}

/// A tuple is a name of several levels.
fn names(list: Value) -> Vec<String> {
    let name = |item| match item {
        Value::String(text) => text,
        Value::Tuple(_) => names(item).join(" ").trim().into(),
        other => other.to_string(),
    };
    items(list).into_iter().map(name).collect()
}
