//! Puts a module's functions in the order of their names, and drops the names.
//!
//! The bindings generator sorts functions by size. That parts the copies of a generic function by
//! more than gzip can look back, and costs the page 50 KB.

use anyhow::Result;
use std::convert::Infallible;
use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{CodeSectionReader, CustomSectionReader, FunctionSectionReader};
use wasmparser::{KnownCustom, Name, Parser, Payload, TypeRef};

type Step<T = ()> = Result<T, Error<Infallible>>;

struct Order {
    /// The places that the module's own functions had, in their new order.
    old: Vec<usize>,
    /// For each function, imported ones first, its new index.
    new: Vec<u32>,
}

pub fn by_name(wasm: &[u8]) -> Result<Vec<u8>> {
    // Each function's name without its hash, and its size. Imports have no size.
    let (mut keys, mut imports) = (Vec::new(), 0);
    for payload in Parser::new(0).parse_all(wasm) {
        match payload? {
            Payload::ImportSection(section) => {
                for import in section.into_imports() {
                    imports += usize::from(matches!(import?.ty, TypeRef::Func(_)));
                }
                keys.resize(imports, ("", 0));
            }
            Payload::CodeSectionEntry(body) => keys.push(("", body.range().len())),
            Payload::CustomSection(section) => {
                let KnownCustom::Name(parts) = section.as_known() else { continue };
                for part in parts {
                    let Name::Function(names) = part? else { continue };
                    for naming in names {
                        let (index, name) = naming.map(|naming| (naming.index, naming.name))?;
                        keys[index as usize].0 = name.rsplit_once("::h").map_or(name, |cut| cut.0);
                    }
                }
            }
            _ => {}
        }
    }
    let mut old: Vec<usize> = (0..keys.len() - imports).collect();
    old.sort_by_key(|&place| keys[imports + place]);
    let mut new: Vec<u32> = (0..keys.len() as u32).collect();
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
