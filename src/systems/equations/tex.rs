//! A model's equations in TeX, so that the user can see how they were read.

use super::Equations;
use super::functions;
use super::syntax::{Definition, Expression, Form, Kind};

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega \
                     Gamma Delta Theta Lambda Sigma Phi Psi Omega";

fn word(word: &str) -> String {
    match word.chars().count() {
        _ if GREEK.split(' ').any(|letter| letter == word) => format!("{{\\{word}}}"),
        _ if word.chars().count() == 1 && word.is_ascii() => word.into(),
        _ => format!("\\text{{{}}}", word.replace('_', "\\_")),
    }
}

/// Digits at its end, and what follows an underscore, are subscripts like its `indices`.
fn name(name: &str, indices: Vec<String>) -> String {
    let stem =
        name.split('_').next().unwrap_or(name).trim_end_matches(|c: char| c.is_ascii_digit());
    let own = Some(name[stem.len()..].trim_start_matches('_')).filter(|own| !own.is_empty());
    let below: Vec<String> = own.map(word).into_iter().chain(indices).collect();
    let stem = if name == "noise" { "\\xi".into() } else { word(stem) };
    if below.is_empty() { format!("{stem} ") } else { format!("{stem}_{{{}}}", below.join(",")) }
}

/// It is put in brackets unless it binds at least so tightly.
fn within(expression: &Expression, least: u8) -> String {
    let parts = &expression.parts;
    let all = |parts: &[Expression]| parts.iter().map(|part| within(part, 0)).collect::<Vec<_>>();
    let (binding, text) = match &expression.form {
        Form::Number(number) => match crate::text::significant(*number, 12).split_once('e') {
            Some((digits, power)) => (2, format!("{digits}\\times 10^{{{power}}}")),
            None => (4, crate::text::significant(*number, 12)),
        },
        Form::Name(own) => (4, name(own, all(parts))),
        Form::Negative => (1, format!("-{}", within(&parts[0], 2))),
        Form::Operator('/') => {
            (3, format!("\\frac{{{}}}{{{}}}", within(&parts[0], 0), within(&parts[1], 0)))
        }
        Form::Operator('^') => {
            (3, format!("{{{}}}^{{{}}}", within(&parts[0], 4), within(&parts[1], 0)))
        }
        Form::Operator('*') => {
            let is_signed = parts[0].form == Form::Negative;
            let right = within(&parts[1], 2);
            let sign = if right.trim_start_matches('{').starts_with(|c: char| c.is_ascii_digit()) {
                "\\cdot "
            } else {
                "\\,"
            };
            let left = within(
                &parts[0],
                if is_signed || least < 2 && starts_signed(&parts[0]) { 1 } else { 2 },
            );
            (if left.starts_with('-') { 1 } else { 2 }, format!("{left}{sign}{right}"))
        }
        Form::Operator(sign) => {
            (1, format!("{} {sign} {}", within(&parts[0], 1), within(&parts[1], 2)))
        }
        Form::Call => match (parts[0].name().unwrap_or_default(), &parts[1..]) {
            ("sqrt", [inner]) => (4, format!("\\sqrt{{{}}}", within(inner, 0))),
            ("abs", [inner]) => (4, format!("\\left|{}\\right|", within(inner, 0))),
            (fold @ ("sum" | "prod"), [index, each]) => {
                (1, format!("\\{fold}_{{{}}} {}", within(index, 0), within(each, 2)))
            }
            (called, given) => {
                let head = functions::named(called).map_or_else(
                    || within(&parts[0], 0),
                    |_| format!("\\operatorname{{{called}}}"),
                );
                (4, format!("{head}\\!\\left({}\\right)", all(given).join(", ")))
            }
        },
    };
    if binding < least { format!("\\left({text}\\right)") } else { text }
}

/// Whether it is a product whose first factor has a minus.
fn starts_signed(expression: &Expression) -> bool {
    expression.form == Form::Negative
        || expression.form == Form::Operator('*') && starts_signed(&expression.parts[0])
}

/// A line for each definition.
pub fn lines(model: &Equations) -> Vec<String> {
    let line = |Definition { kind, name: own, indices, value, .. }: &Definition| {
        let (named, value) =
            (name(own, indices.iter().map(|index| word(index)).collect()), within(value, 0));
        match kind {
            Kind::Plain => format!("{named} = {value}"),
            Kind::Rate => format!("\\frac{{d\\,{named}}}{{dt}} = {value}"),
            Kind::Next => format!("{named}(t+1) = {value}"),
            Kind::Start => format!("{named}(0) = {value}"),
        }
    };
    model.body.definitions.iter().map(line).collect()
}
