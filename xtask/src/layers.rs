//! Checks that the engine's imports point down its layers, and that no modules import each other in a
//! circle. Tests count too.

use anyhow::{Context, Result, anyhow, ensure};
use petgraph::{algo::tarjan_scc, graphmap::DiGraphMap};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::{fs, path::Path};

/// Each module, with those that it may import beyond the `BASE`. `docs/architecture.md` explains them.
const LAYERS: [(&str, &str); 26] = [
    ("table", ""),
    ("trace", "table"),
    ("read", "table"),
    ("input", "table systems"),
    ("naming", "table read"),
    ("arrange", "table trace read input naming"),
    ("systems", "table"),
    ("spikes", "table read arrange systems"),
    ("data", "table read arrange systems spikes"),
    ("recording", "table input systems"),
    ("estimate", ""),
    ("compute", "estimate"),
    ("report", "table spikes data"),
    ("diagnostics", "table input data recording estimate report"),
    ("readout", "table systems recording estimate report"),
    ("score", "table input systems recording report diagnostics readout"),
    ("pipeline", "table systems data recording estimate compute report diagnostics readout score"),
    ("study", "table read input naming arrange systems data report"),
    ("figures", "table naming systems data report study"),
    ("lessons", "systems data compute report pipeline study figures"),
    ("live", "systems"),
    ("benchmark", "systems data recording estimate compute score pipeline"),
    ("native", "table read arrange systems data compute report score pipeline study figures"),
    ("cli", "read systems spikes data report study figures native"),
    (
        "wasm",
        "read arrange systems spikes data recording compute report pipeline study figures lessons live benchmark",
    ),
    ("tests", "table read arrange systems data recording compute report pipeline figures"),
];

/// Every layer may import these, and each of them those before it.
const BASE: [&str; 7] = ["text", "error", "memory", "numeric", "basis", "settings", "finding"];

/// The module that a file holds, and a path that it names. Both start below the crate.
type Import = (Vec<String>, Vec<String>);

pub fn check(source: &Path) -> Result<()> {
    let mut imports = Vec::new();
    gather(source, &[], &mut imports)?;
    let faults = faults(&imports);
    ensure!(faults.is_empty(), "the engine's layers are broken:\n{}", faults.join("\n"));
    println!("The engine's {} imports keep to its layers.", imports.len());
    Ok(())
}

fn gather(folder: &Path, module: &[String], imports: &mut Vec<Import>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_stem().context("a nameless file")?.to_string_lossy().into_owned();
        let own = if name == "mod" { module.to_vec() } else { [module, &[name]].concat() };
        if path.is_dir() {
            gather(&path, &own, imports)?;
        } else if own != ["lib"] && path.extension().is_some_and(|extension| extension == "rs") {
            imports.extend(of_file(&own, &fs::read_to_string(&path)?)?);
        }
    }
    Ok(())
}

fn of_file(module: &[String], text: &str) -> Result<Vec<Import>> {
    let tokens = text.parse().map_err(|error| anyhow!("{}: {error}", module.join("::")))?;
    let mut paths = Vec::new();
    scan(tokens, module, &mut paths);
    Ok(paths.into_iter().map(|path| (module.to_vec(), path)).collect())
}

/// Finds every path that starts with `crate` or `super`, be it in a `use`, in code or in a macro.
fn scan(tokens: TokenStream, module: &[String], paths: &mut Vec<Vec<String>>) {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let mut rest = &tokens[..];
    while let [first, later @ ..] = rest {
        rest = match (first, later) {
            (
                TokenTree::Ident(word),
                [TokenTree::Ident(name), TokenTree::Group(body), later @ ..],
            ) if word == "mod" => {
                scan(body.stream(), &[module, &[name.to_string()]].concat(), paths);
                later
            }
            (TokenTree::Ident(word), [TokenTree::Punct(colon), ..])
                if (word == "crate" || word == "super") && colon.as_char() == ':' =>
            {
                follow(rest, module.to_vec(), paths)
            }
            (TokenTree::Group(group), _) => {
                scan(group.stream(), module, paths);
                later
            }
            _ => later,
        };
    }
}

/// Reads one path or tree of paths, and returns the tokens after it.
fn follow<'a>(
    mut tokens: &'a [TokenTree],
    mut path: Vec<String>,
    paths: &mut Vec<Vec<String>>,
) -> &'a [TokenTree] {
    loop {
        match tokens.split_off_first() {
            Some(TokenTree::Ident(word)) if word == "crate" => path.clear(),
            Some(TokenTree::Ident(word)) if word == "super" => drop(path.pop()),
            Some(TokenTree::Ident(word)) if word != "self" => path.push(word.to_string()),
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
                let items: Vec<_> = group.stream().into_iter().collect();
                for item in
                    items.split(|token| token.to_string() == ",").filter(|item| !item.is_empty())
                {
                    follow(item, path.clone(), paths);
                }
                return tokens;
            }
            _ => {}
        }
        match tokens {
            [a, b, later @ ..] if a.to_string() == ":" && b.to_string() == ":" => tokens = later,
            _ => break,
        }
    }
    paths.push(path);
    tokens
}

fn may_import(from: &str, to: &str) -> bool {
    let rank = |name: &str| BASE.iter().position(|base| *base == name);
    match LAYERS.iter().find(|layer| layer.0 == from) {
        Some((_, below)) => rank(to).is_some() || below.split(' ').any(|layer| layer == to),
        None => rank(from).zip(rank(to)).is_some_and(|(from, to)| to < from),
    }
}

fn faults(imports: &[Import]) -> Vec<String> {
    let (mut faults, mut siblings) = (Vec::new(), DiGraphMap::<&[String], ()>::new());
    for (from, to) in imports {
        // A module and its own parts may know each other. Elsewhere two siblings' ways part.
        let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        if shared == 0 && !to.first().is_some_and(|top| may_import(&from[0], top)) {
            faults.push(format!("{} may not import {}", from.join("::"), to.join("::")));
        } else if shared < from.len().min(to.len()) {
            siblings.add_edge(&from[..=shared], &to[..=shared], ());
        }
    }
    for circle in tarjan_scc(&siblings).into_iter().filter(|circle| circle.len() > 1) {
        let names: Vec<_> = circle.iter().map(|module| module.join("::")).collect();
        faults.push(format!("a circle of imports: {}", names.join(", ")));
    }
    faults
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judged(files: &[(&str, &str)]) -> Vec<String> {
        let imports = files.iter().flat_map(|(module, text)| {
            of_file(&module.split("::").map(String::from).collect::<Vec<_>>(), text).unwrap()
        });
        faults(&imports.collect::<Vec<_>>())
    }

    #[test]
    fn an_import_against_the_layers_is_found_however_it_is_written() {
        for text in [
            "use crate::compute::team::Team;",
            "use crate::{basis::wave, compute::{self as c, job}};",
            "use super::super::compute;",
            "fn f() { println!(\"{}\", crate::pipeline::LIMIT) }",
            "mod tests { use super::super::super::cli::*; }",
            "use crate::Report;",
            "use crate::*;",
        ] {
            assert!(!judged(&[("estimate::screen", text)]).is_empty(), "{text}");
        }
        assert_eq!(
            judged(&[("numeric", "use crate::basis;"), ("new", "use crate::text;")]).len(),
            2
        );
        let sound =
            "use crate::{basis, numeric::*}; pub(crate) mod tests { use super::super::scan; }";
        assert_eq!(judged(&[("estimate::screen", sound)]), [""; 0]);
    }

    #[test]
    fn a_circle_within_a_layer_is_found() {
        let files = [
            ("estimate::a", "use super::b::B;"),
            ("estimate::b::part", "use crate::estimate::c;"),
            ("estimate::c", "fn f() { super::a::f() }"),
        ];
        assert_eq!([judged(&files).len(), judged(&files[..2]).len()], [1, 0]);
    }
}
