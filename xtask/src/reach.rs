//! What the linker would have left out of a module, had it lacked some of its exports.
//!
//! The relocations name every function and every datum that each one refers to.

use anyhow::{Context, Result, bail, ensure};
use petgraph::{graphmap::DiGraphMap, visit::Dfs};
use std::{collections::BTreeSet, ops::Range};
use wasmparser::{ConstExpr, DataKind, ElementItems, ElementKind, ExternalKind, KnownCustom};
use wasmparser::{Linking, Operator, Parser, Payload, RelocationType, SymbolInfo, TypeRef};

/// The bindings generator changes neither slots nor addresses.
pub struct Spare {
    /// Of the table of functions.
    pub slots: BTreeSet<usize>,
    /// Of bytes in the memory.
    pub addresses: BTreeSet<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Item {
    Root,
    Function(u32),
    /// Its first address, and the one after its last.
    Datum(usize, usize),
}

fn constant(expression: &ConstExpr) -> Result<usize> {
    match expression.get_operators_reader().read()? {
        Operator::I32Const { value } => Ok(value as usize),
        _ => bail!("a segment has no fixed place"),
    }
}

/// `linked` comes from the linker, with `--emit-relocs`.
pub fn spare(linked: &[u8], is_dropped: impl Fn(&str) -> bool) -> Result<Spare> {
    let mut uses = DiGraphMap::<Item, ()>::new();
    let (mut functions, mut code, mut data) = (0, 0, 0);
    let (mut table, mut segments, mut symbols) = (Vec::new(), Vec::new(), Vec::new());
    // Where each item and each reference to a symbol is in the file.
    let (mut places, mut references) = (Vec::<(Range<usize>, Item)>::new(), Vec::new());
    for payload in Parser::new(0).parse_all(linked) {
        match payload? {
            Payload::ImportSection(section) => {
                for import in section.into_imports() {
                    functions += u32::from(matches!(import?.ty, TypeRef::Func(_)));
                }
            }
            Payload::ExportSection(section) => {
                for export in section {
                    let export = export?;
                    if export.kind == ExternalKind::Func && !is_dropped(export.name) {
                        uses.add_edge(Item::Root, Item::Function(export.index), ());
                    }
                }
            }
            Payload::ElementSection(section) => {
                for element in section {
                    let element = element?;
                    if let (ElementKind::Active { offset_expr, .. }, ElementItems::Functions(all)) =
                        (element.kind, element.items)
                    {
                        for (slot, function) in (constant(&offset_expr)?..).zip(all) {
                            table.push((slot, Item::Function(function?)));
                        }
                    }
                }
            }
            Payload::CodeSectionStart { range, .. } => code = range.start,
            Payload::CodeSectionEntry(body) => {
                places.push((body.range(), Item::Function(functions)));
                functions += 1;
            }
            Payload::DataSection(section) => {
                data = section.range().start;
                for segment in section {
                    let segment = segment?;
                    let DataKind::Active { offset_expr, .. } = segment.kind else {
                        bail!("a segment has no fixed place")
                    };
                    let place = segment.range.end - segment.data.len();
                    segments.push((place, constant(&offset_expr)?));
                }
            }
            Payload::CustomSection(section) => match section.as_known() {
                KnownCustom::Linking(parts) => {
                    for part in parts {
                        if let Linking::SymbolTable(all) = part? {
                            symbols = all.into_iter().collect::<Result<_, _>>()?;
                        }
                    }
                }
                KnownCustom::Reloc(relocations) => {
                    let start = match section.name() {
                        "reloc.CODE" => code,
                        "reloc.DATA" => data,
                        _ => continue,
                    };
                    for entry in relocations.entries() {
                        let entry = entry?;
                        if entry.ty != RelocationType::TypeIndexLeb {
                            references.push((start + entry.offset as usize, entry.index as usize));
                        }
                    }
                }
                _ => {}
            },
            _ => {}
        }
    }
    ensure!(!references.is_empty(), "the linker has left no relocations");

    let mut item = |symbol: &SymbolInfo| match *symbol {
        SymbolInfo::Func { index, .. } => Some(Item::Function(index)),
        SymbolInfo::Data { symbol: Some(datum), .. } => {
            // Zeros have no segment in the file.
            let (place, address) = segments.get(datum.index as usize)?;
            let (start, end) = (datum.offset as usize, (datum.offset + datum.size) as usize);
            let item = Item::Datum(address + start, address + end);
            places.push((place + start..place + end, item));
            Some(item)
        }
        _ => None,
    };
    let items: Vec<_> = symbols.iter().map(&mut item).collect();
    references.sort_unstable();
    let mut is_owned = vec![false; references.len()];
    for (place, user) in &places {
        let index = |at| references.partition_point(|reference| reference.0 < at);
        for index in index(place.start)..index(place.end) {
            is_owned[index] = true;
            if let Some(used) = items.get(references[index].1).context("a symbol is missing")? {
                uses.add_edge(*user, *used, ());
            }
        }
    }
    ensure!(!is_owned.contains(&false), "a relocation belongs to no function and no datum");

    let (mut search, mut kept) = (Dfs::new(&uses, Item::Root), BTreeSet::new());
    while let Some(item) = search.next(&uses) {
        kept.insert(item);
    }
    let bytes = |item: &Item| if let Item::Datum(start, end) = *item { start..end } else { 0..0 };
    // Texts may overlap.
    let needed: BTreeSet<_> = kept.iter().flat_map(bytes).collect();
    Ok(Spare {
        slots: table.iter().filter(|(_, item)| !kept.contains(item)).map(|entry| entry.0).collect(),
        addresses: items.iter().flatten().flat_map(bytes).filter(|a| !needed.contains(a)).collect(),
    })
}
