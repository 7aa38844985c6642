//! HDF5, which is also MATLAB's version 7.3.

use crate::error::{Error, MAX_BYTES, Result};
use crate::numbers::{COMPLEX, Item, Kind, Number};
use crate::{Sink, damaged};
use hdf5_reader::group::Group;
use hdf5_reader::{ByteOrder, Dataset, Datatype, Hdf5File, OpenOptions};
use std::collections::HashSet;

/// Of groups within each other.
const MAX_DEPTH: usize = 16;

struct Walk<'a> {
    matlab: bool,
    sink: &'a mut dyn Sink,
    /// Links can form cycles.
    seen: HashSet<u64>,
}

pub fn read(bytes: Vec<u8>, sink: &mut dyn Sink) -> Result<()> {
    let matlab = bytes.starts_with(b"MATLAB 7.3");
    let options = OpenOptions::default().with_chunk_cache_bytes(0);
    let file = Hdf5File::from_vec_with_options(bytes, options).map_err(unreadable)?;
    let root = file.root_group().map_err(unreadable)?;
    Walk { matlab, sink, seen: HashSet::new() }.group(&root, "", 0)
}

fn unreadable(error: hdf5_reader::error::Error) -> Error {
    let remedy = "copy or save it again. If it is sound, convert it: in MATLAB, \
                  save('new.mat', 'u', 'X', '-v7'); in Python, with f = h5py.File(path), \
                  numpy.savez('new.npz', u=f['u'], X=f['X'])";
    Error::new(damaged(error).cause, remedy)
}

impl Walk<'_> {
    fn group(&mut self, group: &Group, path: &str, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH || !self.seen.insert(group.address()) {
            return Ok(());
        }
        let (groups, datasets) = group.members().map_err(unreadable)?;
        let joint = if self.matlab { "." } else { "/" };
        for dataset in datasets {
            let name = format!("{path}{}", dataset.name());
            if self.sink.wants(&name) {
                self.dataset(&dataset, &name)?;
            }
        }
        for group in groups {
            let name = format!("{path}{}", group.name());
            if self.matlab && group.attribute("MATLAB_sparse").is_ok() {
                self.sink.pass_over(&name, "sparse: save full() of it")?;
            } else if !(self.matlab && name.starts_with('#')) {
                self.group(&group, &(name + joint), depth + 1)?;
            }
        }
        Ok(())
    }

    fn dataset(&mut self, dataset: &Dataset, name: &str) -> Result<()> {
        let class = dataset.attribute("MATLAB_class").and_then(|class| class.read_string()).ok();
        if class.as_deref() == Some("char") || dataset.attribute("MATLAB_empty").is_ok() {
            return Ok(());
        }
        let item = match dataset.dtype() {
            _ if dataset.attribute("MATLAB_object_decode").is_ok() => {
                Err("a table or other object: save table2array() of it")
            }
            Datatype::String { .. } | Datatype::VarLen { .. } => return Ok(()),
            Datatype::Compound { fields, .. } if matches!(&fields[..], [_, last] if ["i", "imag"].contains(&&*last.name)) => {
                Err(COMPLEX)
            }
            Datatype::Compound { size, fields } => {
                let numeric = fields.iter().filter_map(|field| {
                    let place = (field.byte_offset as usize, number(&field.datatype)?);
                    Some((place, field.name.clone()))
                });
                let (numbers, fields) = numeric.unzip();
                Ok(Item { bytes: *size as usize, numbers, fields })
            }
            Datatype::Reference { .. } if self.matlab => Err("a cell array: save it with -v7"),
            other => number(other).map(Item::plain).ok_or("not plain numbers"),
        };
        let item = match item {
            Ok(item) => item,
            Err(what) => return Ok(self.sink.pass_over(name, what)?),
        };
        let mut shape = dataset.shape().to_vec();
        if self.matlab {
            shape.reverse();
        }
        // Packed or absent chunks let an array be larger than its file, so only the limits apply.
        let Some(count) = item.begin(name, (&shape, self.matlab), MAX_BYTES, self.sink)? else {
            return Ok(());
        };
        item.pour(&mut &dataset.read_raw_bytes().map_err(unreadable)?[..], count, self.sink)
    }
}

fn number(datatype: &Datatype) -> Option<Number> {
    let (kind, size, order) = match datatype {
        Datatype::FixedPoint { size, signed: true, byte_order } => (Kind::Signed, size, byte_order),
        Datatype::FixedPoint { size, byte_order, .. } => (Kind::Unsigned, size, byte_order),
        Datatype::FloatingPoint { size, byte_order } => (Kind::Float, size, byte_order),
        Datatype::Enum { base, .. } => return number(base),
        _ => return None,
    };
    Number::new(kind, (*size).into(), *order == ByteOrder::BigEndian)
}
