//! HDF5, which is also MATLAB's version 7.3 and pandas' own store.

mod pandas;
mod storage;
mod types;

use crate::error::{Error, MAX_BYTES, Result};
use crate::numbers::Item;
use crate::{Sink, damaged};
use hdf5_reader::error::Error as Fault;
use hdf5_reader::group::Group;
use hdf5_reader::reference::read_object_references;
use hdf5_reader::{Dataset, Datatype, Hdf5File, OpenOptions};
use std::collections::{HashMap, HashSet};

/// Of groups and cells within each other.
const MAX_DEPTH: usize = 16;
const MAX_CELLS: u64 = 5000;

struct Walk<'a> {
    file: &'a Hdf5File,
    matlab: bool,
    sink: &'a mut dyn Sink,
    /// Links can form cycles.
    seen: HashSet<u64>,
    /// What MATLAB's cells point at, by address.
    cells: HashMap<u64, Dataset>,
}

pub fn read(bytes: Vec<u8>, sink: &mut dyn Sink) -> Result<()> {
    let matlab = bytes.starts_with(b"MATLAB 7.");
    let options =
        OpenOptions::default().with_chunk_cache_bytes(0).with_filter_registry(storage::filters());
    let file = Hdf5File::from_vec_with_options(bytes, options).map_err(unreadable)?;
    let root = file.root_group().map_err(unreadable)?;
    let cells = root.group("#refs#").and_then(|group| group.datasets()).unwrap_or_default();
    let cells = cells.into_iter().map(|dataset| (dataset.address(), dataset)).collect();
    Walk { file: &file, matlab, sink, seen: HashSet::new(), cells }.group(&root, "", 0)
}

/// What a sound file may use, but the library cannot read.
fn unsupported(fault: &Fault) -> Option<String> {
    Some(match fault {
        Fault::Context { source, .. } => return unsupported(source),
        Fault::UnsupportedFilter(filter) => format!("a compression ({filter})"),
        Fault::UnsupportedLayoutClass(3) => "a virtual dataset".into(),
        Fault::UnsupportedDatatypeClass(11) => "the complex type of HDF5 2".into(),
        Fault::UnsupportedEncoding(what) | Fault::ResourceLimit(what) => {
            format!("a feature ({what:.120})")
        }
        _ => return None,
    })
}

fn unreadable(fault: Fault) -> Error {
    let convert = "in MATLAB, save('new.mat', 'u', 'X', '-v7'); in Python, with f = h5py.File(path), \
                   numpy.savez('new.npz', u=f['u'], X=f['X'])";
    match unsupported(&fault) {
        Some(what) => Error::new(
            format!("The file uses {what} that is not supported."),
            &format!("convert it: {convert}"),
        ),
        None => Error::new(
            damaged(fault).cause,
            &format!("copy or save it again. If it is sound, convert it: {convert}"),
        ),
    }
}

impl Walk<'_> {
    fn group(&mut self, group: &Group, path: &str, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH || !self.seen.insert(group.address()) {
            return Ok(());
        }
        let (groups, datasets) = group.members().map_err(unreadable)?;
        let joint = if self.matlab { "." } else { "/" };
        for dataset in datasets {
            self.dataset(&dataset, &format!("{path}{}", dataset.name()), depth)?;
        }
        for group in groups {
            let name = format!("{path}{}", group.name());
            if self.matlab && group.attribute("MATLAB_sparse").is_ok() {
                self.sink.pass_over(&name, "sparse: save full() of it")?;
            } else if let Ok(kind) =
                group.attribute("pandas_type").and_then(|kind| kind.read_string())
            {
                self.pandas(&group, &name, &kind)?;
            } else if !(self.matlab && name.starts_with('#')) {
                self.group(&group, &(name + joint), depth + 1)?;
            }
        }
        Ok(())
    }

    fn dataset(&mut self, dataset: &Dataset, name: &str, depth: usize) -> Result<()> {
        if self.matlab && matches!(dataset.dtype(), Datatype::Reference { .. }) {
            return self.cells(dataset, name, depth);
        }
        let class = dataset.attribute("MATLAB_class").and_then(|class| class.read_string()).ok();
        let is_text = matches!(class.as_deref(), Some("char")) || types::is_text(dataset.dtype());
        if !self.sink.wants(name) || is_text || dataset.attribute("MATLAB_empty").is_ok() {
            return Ok(());
        }
        if dataset.attribute("MATLAB_object_decode").is_ok() {
            return Ok(self
                .sink
                .pass_over(name, "a table or other object: save table2array() of it")?);
        }
        match types::item(dataset, self.sink)? {
            Some(item) => self.numbers(dataset, name, &item),
            None => Ok(self.sink.pass_over(name, "of a type that is not supported")?),
        }
    }

    fn numbers(&mut self, dataset: &Dataset, name: &str, item: &Item) -> Result<()> {
        let mut shape = dataset.shape().to_vec();
        if self.matlab {
            shape.reverse();
        }
        // Packed or absent chunks let an array be larger than its file, so only the limits apply.
        let Some(count) = item.begin(name, (&shape, self.matlab), MAX_BYTES, self.sink)? else {
            return Ok(());
        };
        item.pour(&mut &self.bytes(dataset)?[..], count, self.sink)
    }

    fn bytes(&self, dataset: &Dataset) -> Result<Vec<u8>> {
        storage::bytes(self.file, dataset).map_err(unreadable)
    }

    fn cells(&mut self, dataset: &Dataset, name: &str, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH || dataset.num_elements().map_err(unreadable)? > MAX_CELLS {
            return Ok(self.sink.pass_over(name, "too many cells: save them as one matrix")?);
        }
        let size = self.file.superblock().offset_size;
        let addresses = read_object_references(&self.bytes(dataset)?, size).map_err(unreadable)?;
        for (number, address) in (1..).zip(addresses) {
            let name = format!("{name}{{{number}}}");
            match self.cells.remove(&address) {
                Some(cell) => self.dataset(&cell, &name, depth + 1)?,
                // All empty cells share one address.
                None if self.seen.contains(&address) => {}
                None => self.sink.pass_over(&name, "a struct in a cell: save it with -v7")?,
            }
            self.seen.insert(address);
        }
        Ok(())
    }
}
