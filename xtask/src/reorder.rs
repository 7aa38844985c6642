//! Puts functions that look alike side by side in a module, and drops their names.
//!
//! The bindings generator sorts functions by size. That parts the copies of a generic function by
//! more than gzip can look back, and costs the page 60 KB.

use anyhow::Result;
use std::convert::Infallible;
use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{CodeSectionReader, CustomSectionReader, FunctionSectionReader};
use wasmparser::{Parser, Payload, TypeRef};

type Step<T = ()> = Result<T, Error<Infallible>>;

/// Functions are compared by their runs of so many bytes, hashed to so many bits. A run that many
/// functions have says little.
const RUN: usize = 6;
const BITS: u32 = 21;
const COMMON: usize = 200;

struct Order {
    /// The places that the module's own functions had, in their new order.
    old: Vec<usize>,
    /// For each function, imported ones first, its new index.
    new: Vec<u32>,
}

/// From the first function on, each is followed by the one most like it of those that are left.
fn tour(bodies: &[&[u8]]) -> Vec<usize> {
    let (mut owners, mut runs) = (vec![Vec::new(); 1 << BITS], vec![Vec::new(); bodies.len()]);
    for (place, body) in bodies.iter().enumerate() {
        let mut recent = 0u64;
        for &byte in *body {
            recent = (recent << 8 | u64::from(byte)) & ((1 << (8 * RUN)) - 1);
            let run = (recent.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - BITS)) as usize;
            if owners[run].last() != Some(&place) {
                owners[run].push(place);
                runs[place].push(run);
            }
        }
    }
    let (mut order, mut left, mut shared) =
        (Vec::new(), (0..bodies.len()).collect::<Vec<_>>(), Vec::new());
    let mut next = 0;
    while !left.is_empty() {
        let last = left.swap_remove(next);
        order.push(last);
        shared.clear();
        shared.resize(bodies.len(), 0u32);
        for owners in runs[last].iter().map(|&run| &owners[run]).filter(|o| o.len() < COMMON) {
            for &owner in owners {
                shared[owner] += 1;
            }
        }
        let mut best = 0.0;
        next = 0;
        for (index, &other) in left.iter().enumerate() {
            let likeness =
                f64::from(shared[other]).powi(2) / (runs[other].len() + runs[last].len()) as f64;
            if likeness > best {
                (best, next) = (likeness, index);
            }
        }
    }
    order
}

pub fn by_likeness(wasm: &[u8]) -> Result<Vec<u8>> {
    let (mut bodies, mut imports) = (Vec::new(), 0);
    for payload in Parser::new(0).parse_all(wasm) {
        match payload? {
            Payload::ImportSection(section) => {
                for import in section.into_imports() {
                    imports += usize::from(matches!(import?.ty, TypeRef::Func(_)));
                }
            }
            Payload::CodeSectionEntry(body) => bodies.push(&wasm[body.range()]),
            _ => {}
        }
    }
    let old = tour(&bodies);
    let mut new: Vec<u32> = (0..(imports + bodies.len()) as u32).collect();
    for (index, &place) in (imports as u32..).zip(&old) {
        new[imports + place] = index;
    }
    let mut module = Module::new();
    Order { old, new }.parse_core_module(&mut module, Parser::new(0), wasm)?;
    Ok(module.finish())
}

impl Reencode for Order {
    type Error = Infallible;

    fn function_index(&mut self, index: u32) -> Step<u32> {
        Ok(self.new[index as usize])
    }

    fn parse_function_section(
        &mut self,
        out: &mut FunctionSection,
        from: FunctionSectionReader,
    ) -> Step {
        let types = from.into_iter().collect::<Result<Vec<_>, _>>()?;
        for &place in &self.old {
            out.function(types[place]);
        }
        Ok(())
    }

    fn parse_code_section(&mut self, out: &mut CodeSection, from: CodeSectionReader) -> Step {
        let bodies = from.into_iter().collect::<Result<Vec<_>, _>>()?;
        self.old
            .clone()
            .into_iter()
            .try_for_each(|place| self.parse_function_body(out, bodies[place].clone()))
    }

    fn parse_custom_section(&mut self, _: &mut Module, _: CustomSectionReader) -> Step {
        Ok(())
    }
}
