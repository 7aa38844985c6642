//! Whatever a saved report holds, it is either refused or drawn.

use super::Chart;
use super::catalogue::catalogue;
use super::compare::Comparison;
use super::svg::svg;
use crate::numeric::random::{Purpose, Random, stream};
use crate::report::excerpt::Excerpt;
use crate::report::{Report, compare, methods, saved, tables};
use rand::{RngExt, seq::IndexedRandom};
use serde_json::{Value, json};

const REPORTS: [&str; 2] = [
    include_str!("../../tests/data/reports/format-1.json"),
    include_str!("../../tests/data/reports/format-1-with-repeats.json"),
];

fn opened(file: &Value) -> Option<(Report, Excerpt)> {
    let report = serde_json::from_value(file.clone()).ok()?;
    let excerpt = serde_json::from_value(file.get("excerpt").cloned().unwrap_or(json!({}))).ok()?;
    saved::check(&report, &excerpt).ok().map(|()| (report, excerpt))
}

/// Changes one value somewhere, keeping its type so that the file usually still parses.
fn damage(value: &mut Value, random: &mut Random) {
    let deeper = random.random_bool(0.85);
    match value {
        Value::Object(fields) if !fields.is_empty() => {
            let key = fields.keys().nth(random.random_range(0..fields.len())).unwrap().clone();
            if random.random_bool(0.97) {
                damage(&mut fields[&key], random)
            } else {
                drop(fields.remove(&key))
            }
        }
        Value::Array(items) if !items.is_empty() => {
            let place = if random.random() { 0 } else { random.random_range(0..items.len()) };
            if deeper { damage(&mut items[place], random) } else { items.truncate(place) }
        }
        Value::Number(number) if number.is_f64() => {
            *value =
                json!([0.0, -1.0, 1e-300, 5e-324, 1e15, 1e300, f64::MAX, f64::MIN].choose(random));
        }
        Value::Number(_) => {
            *value =
                json!([0i64, 1, 2, 3, -1, 900, 999_999, 1 << 31, u32::MAX.into()].choose(random))
        }
        Value::String(_) => *value = json!(["", "<a>&\u{0}", "[", &"é".repeat(300)].choose(random)),
        _ => {}
    }
}

/// Set FUZZ_RUNS for a longer run.
#[test]
fn a_damaged_report_is_refused_or_drawn() {
    let whole: [Value; 2] = REPORTS.map(|text| serde_json::from_str(text).unwrap());
    let [(sound, _), _] = whole.each_ref().map(|file| opened(file).unwrap());
    let rounds: u32 = std::env::var("FUZZ_RUNS").map_or(500, |rounds| rounds.parse().unwrap());
    let mut drawn = 0;
    for seed in 0..rounds {
        let (mut file, mut random) =
            (whole[seed as usize % 2].clone(), stream(seed, Purpose::Input));
        (0..random.random_range(1..12)).for_each(|_| damage(&mut file, &mut random));
        let Some((report, excerpt)) = opened(&file) else { continue };
        println!("seed {seed}");
        let extra = [Chart::Voltage, Chart::Raster, Chart::Phase { frame: 9 }, Chart::Inputs];
        let charts = catalogue(&report).into_iter().map(|entry| entry.1).chain(extra);
        let beside = [Comparison::Sides, Comparison::Memories, Comparison::Changes]
            .map(|chart| chart.figure([&sound, &report]));
        for figure in charts.map(|chart| chart.figure(&report, &excerpt)).chain(beside).flatten() {
            let svg = svg(&figure);
            assert!(
                svg.len() < 5_000_000 && !svg.contains("<a>") && !svg.contains('\0'),
                "seed {seed}"
            );
        }
        tables::terms(&mut Vec::new(), &report).unwrap();
        tables::totals(&mut Vec::new(), &report).unwrap();
        assert!(
            methods::paragraph(&report).contains("Kubota")
                && compare::sentence([&sound, &report]).contains("pinned")
        );
        drawn += 1;
    }
    assert!(drawn > rounds / 5 && drawn < rounds, "{drawn} of {rounds}");
}
