//! Cuts the engine in two: what the page's first view needs, and the rest.
//!
//! The first part has all exports, but some only lead to an empty slot of its table. The rest imports
//! the first's memory, tables and functions, and fills in those slots and its own data. So the two
//! become one engine, and whatever was made before stays in use.

use crate::reach::{self, Spare};
use anyhow::{Context, Result, bail, ensure};
use std::{collections::HashSet, mem};
use walrus::ir::Value;
use walrus::{ConstExpr, DataKind, ElementItems, ElementKind, ExportItem, FunctionBuilder};
use walrus::{FunctionId, FunctionKind, GlobalKind, ImportKind, ImportedFunction, Module, TableId};

/// The starts of the names of the exports that need the rest. `www/engine/rest.ts` fetches it.
const LATER: &[&str] = &[
    // The jobs that `needsRest` in `www/engine/scheduler.ts` picks, and the views of their results.
    "files_",
    "firstlook_",
    "stimulusTable",
    "experiment_",
    "voltages_",
    "data_preview",
    "offers_",
    "data_score",
    "drawing_ofScores",
    "compareScores",
    "scoresCsv",
    "lessonFigure",
    "drawing_unpack",
    "seriesCsv",
    // The lessons' sweeps.
    "drawing_ofSweep",
    // The comparison with a pinned result, and the menu beside the headline.
    "figures_beside",
    "figures_against",
    "figures_methods",
    "figures_termsCsv",
    "figures_totalsCsv",
    // Saved results, and studies.
    "checkSaved",
    "filePoints",
    "figures_digest",
    "adopt",
    "checkStudy",
    "findings_",
    // A chart's menu, and the figure.
    "drawing_svg",
    "drawing_rows",
    "drawing_titles",
    "drawing_colours",
    "panels_",
    // The npm package, which has the engine whole.
    "data_ofColumns",
    "data_append",
    "simulateColumns",
];

/// What the rest calls the module that it imports from.
const FIRST: &str = "first";

fn is_later(export: &str) -> bool {
    LATER.iter().any(|start| export.starts_with(start))
}

/// `linked` is the module as the linker wrote it, and `bound` as the bindings generator did.
pub fn in_two(linked: &[u8], bound: &[u8]) -> Result<[Vec<u8>; 2]> {
    let spare = reach::spare(linked, is_later)?;
    let (mut first, mut rest) = (Module::from_buffer(bound)?, Module::from_buffer(bound)?);
    for start in LATER {
        let is_used = first.exports.iter().any(|export| export.name.starts_with(start));
        ensure!(is_used, "no export starts with “{start}”: take it off the list LATER");
    }
    let twins: Vec<_> =
        first.funcs.iter().zip(rest.funcs.iter()).map(|(a, b)| (a.id(), b.id())).collect();

    keep_slots(&mut first, |slot| !spare.slots.contains(&slot))?;
    for (slot, export) in later_slots(&mut first)? {
        forward(&mut first, export, slot)?;
    }
    blank(&mut first, &spare)?;
    share_state(&mut first, &mut rest);
    shed(&mut first);

    keep_slots(&mut rest, |slot| spare.slots.contains(&slot))?;
    let (table, later) = (function_table(&rest)?, later_slots(&mut rest)?);
    let functions = later.iter().map(|(_, export)| rest.exports.get_func(export));
    let functions = functions.collect::<Result<_>>()?;
    fill(&mut rest, table, later[0].0, functions);
    keep_spare_data(&mut rest, &spare)?;
    (rest.exports, rest.start) = Default::default();
    share_functions(&mut first, &mut rest, &twins);
    Ok([first.emit_wasm(), rest.emit_wasm()])
}

fn at(place: usize) -> ConstExpr {
    ConstExpr::Value(Value::I32(place as i32))
}

fn place(offset: &ConstExpr) -> Result<usize> {
    match offset {
        ConstExpr::Value(Value::I32(place)) => Ok(*place as usize),
        _ => bail!("a segment has no fixed place"),
    }
}

/// The unbroken runs of the items that are wanted, each with its place.
fn runs<T: Copy>(start: usize, all: &[T], wanted: impl Fn(usize) -> bool) -> Vec<(usize, Vec<T>)> {
    let chosen: Vec<_> = (start..).zip(all).filter(|&(place, _)| wanted(place)).collect();
    let runs = chosen.chunk_by(|a, b| a.0 + 1 == b.0);
    runs.map(|run| (run[0].0, run.iter().map(|entry| *entry.1).collect())).collect()
}

fn function_table(module: &Module) -> Result<TableId> {
    module.tables.main_function_table()?.context("the engine has no table of functions")
}

fn fill(module: &mut Module, table: TableId, slot: usize, functions: Vec<FunctionId>) {
    let kind = ElementKind::Active { table, offset: at(slot) };
    let segment = module.elements.add(kind, ElementItems::Functions(functions));
    module.tables.get_mut(table).elem_segments.insert(segment);
}

fn keep_slots(module: &mut Module, wanted: impl Fn(usize) -> bool) -> Result<()> {
    let table = function_table(module)?;
    module.tables.get_mut(table).elem_segments.clear();
    for segment in mem::take(&mut module.elements).iter() {
        let (ElementKind::Active { offset, .. }, ElementItems::Functions(functions)) =
            (&segment.kind, &segment.items)
        else {
            bail!("the table is filled in an unknown way")
        };
        for (slot, functions) in runs(place(offset)?, functions, &wanted) {
            fill(module, table, slot, functions);
        }
    }
    Ok(())
}

/// Adds a slot to the table for each export that needs the rest.
fn later_slots(module: &mut Module) -> Result<Vec<(usize, String)>> {
    let table = module.tables.get_mut(function_table(module)?);
    let names = module.exports.iter().map(|export| export.name.clone());
    let slots: Vec<_> = (table.initial as usize..).zip(names.filter(|n| is_later(n))).collect();
    table.initial += slots.len() as u64;
    table.maximum = None;
    Ok(slots)
}

/// Makes an export call whatever is in a slot.
fn forward(module: &mut Module, export: String, slot: usize) -> Result<()> {
    let ty = module.funcs.get(module.exports.get_func(&export)?).ty();
    let (table, signature) = (function_table(module)?, module.types.get(ty).clone());
    let arguments: Vec<_> = signature.params().iter().map(|&ty| module.locals.add(ty)).collect();
    let mut stub = FunctionBuilder::new(&mut module.types, signature.params(), signature.results());
    for &argument in &arguments {
        stub.func_body().local_get(argument);
    }
    stub.func_body().i32_const(slot as i32).call_indirect(ty, table);
    let stub = ExportItem::Function(stub.finish(arguments, &mut module.funcs));
    module.exports.iter_mut().filter(|old| old.name == export).for_each(|old| old.item = stub);
    Ok(())
}

/// Zeros cost next to nothing once they are compressed.
fn blank(first: &mut Module, spare: &Spare) -> Result<()> {
    for id in first.data.iter().map(walrus::Data::id).collect::<Vec<_>>() {
        let segment = first.data.get_mut(id);
        let DataKind::Active { offset, .. } = &segment.kind else { continue };
        for (address, byte) in (place(offset)?..).zip(&mut segment.value) {
            if spare.addresses.contains(&address) {
                *byte = 0;
            }
        }
    }
    Ok(())
}

/// All other data are in use by then, and must not be written again.
fn keep_spare_data(rest: &mut Module, spare: &Spare) -> Result<()> {
    rest.memories.iter_mut().for_each(|memory| memory.data_segments.clear());
    for segment in mem::take(&mut rest.data).iter() {
        let DataKind::Active { memory, offset } = &segment.kind else {
            bail!("a segment has no fixed place")
        };
        let is_spare = |address| spare.addresses.contains(&address);
        for (address, bytes) in runs(place(offset)?, &segment.value, is_spare) {
            rest.data.add(DataKind::Active { memory: *memory, offset: at(address) }, bytes);
        }
    }
    Ok(())
}

fn share_state(first: &mut Module, rest: &mut Module) {
    rest.imports = Default::default();
    let mut share = |own: ExportItem, borrowed: ImportKind| {
        let name = format!("state{}", rest.imports.iter().count());
        first.exports.add(&name, own);
        rest.imports.add(FIRST, &name, borrowed)
    };
    for (own, borrowed) in first.memories.iter().zip(rest.memories.iter_mut()) {
        borrowed.import = Some(share(own.id().into(), borrowed.id().into()));
    }
    for (own, borrowed) in first.tables.iter().zip(rest.tables.iter_mut()) {
        borrowed.import = Some(share(own.id().into(), borrowed.id().into()));
    }
    let globals: Vec<_> = rest.globals.iter().map(walrus::Global::id).collect();
    for (own, id) in first.globals.iter().zip(globals) {
        rest.globals.get_mut(id).kind = GlobalKind::Import(share(own.id().into(), id.into()));
    }
}

/// Drops what is out of reach, except for JavaScript's functions, which the rest gets from here.
fn shed(first: &mut Module) {
    let imported = first.funcs.iter().filter(|f| matches!(f.kind, FunctionKind::Import(_)));
    let held: Vec<_> = imported.map(|function| first.exports.add("", function.id())).collect();
    walrus::passes::gc::run(first);
    held.into_iter().for_each(|export| first.exports.delete(export));
}

/// The rest imports each function that it calls and the first part has.
fn share_functions(first: &mut Module, rest: &mut Module, twins: &[(FunctionId, FunctionId)]) {
    let ids = |module: &Module| module.funcs.iter().map(|f| f.id()).collect::<HashSet<_>>();
    let (present, mut shared) = (ids(first), Vec::new());
    for &(own, borrowed) in twins.iter().filter(|(own, _)| present.contains(own)) {
        let function = rest.funcs.get_mut(borrowed);
        let import = rest.imports.add(FIRST, "", borrowed);
        function.kind = FunctionKind::Import(ImportedFunction { import, ty: function.ty() });
        shared.push((own, borrowed, import));
    }
    walrus::passes::gc::run(rest);
    let called = ids(rest);
    shared.retain(|(_, borrowed, _)| called.contains(borrowed));
    for (number, (own, _, import)) in shared.into_iter().enumerate() {
        first.exports.add(&number.to_string(), own);
        rest.imports.get_mut(import).name = number.to_string();
    }
}
