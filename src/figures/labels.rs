//! Long names cut down to fit beside an axis.

use std::collections::HashSet;

/// Subscripts take little room.
fn length(name: &str) -> usize {
    name.chars().filter(|c| !('₀'..='ₜ').contains(c)).count()
}

fn without_middle(name: &str, limit: usize) -> String {
    if length(name) <= limit {
        return name.into();
    }
    let end = name.char_indices().nth_back(limit / 2 - 2).map_or(0, |c| c.0);
    format!("{}…{}", name.chars().take(limit / 2).collect::<String>(), &name[end..])
}

/// The words of a name, each with the gap after it. A number stays whole, with its sign.
fn pieces(name: &str) -> Vec<&str> {
    name.split_inclusive(['_', ' ', '/', '\\']).collect()
}

/// Without the words that they all start or end with.
fn without_common(names: &[String]) -> Vec<String> {
    let all: Vec<_> = names.iter().map(|name| pieces(name)).collect();
    let spare = all.iter().map(Vec::len).min().unwrap_or(0).saturating_sub(1);
    let agree = |place: &dyn Fn(&[&str]) -> usize| {
        all.iter().all(|own| own[place(own)] == all[0][place(&all[0])])
    };
    let start = (0..spare).take_while(|&at| agree(&|_| at)).count();
    let end = (0..spare - start).take_while(|&at| agree(&|own| own.len() - 1 - at)).count();
    let mark = |cut: usize| if cut > 0 { "…" } else { "" };
    all.iter()
        .map(|own| [mark(start), &own[start..own.len() - end].concat(), mark(end)].concat())
        .collect()
}

/// About `limit` characters of each. Names that differed still do.
pub fn distinct(names: &[String], limit: usize) -> Vec<String> {
    let count = |names: &[String]| names.iter().collect::<HashSet<_>>().len();
    let cut = |names: &[String], limit| {
        names.iter().map(|name| without_middle(name, limit)).collect::<Vec<_>>()
    };
    if count(names) < 2 || names.iter().all(|name| length(name) <= limit) {
        return cut(names, limit);
    }
    let telling = without_common(names);
    let mut tries = [limit, limit + 8].into_iter().map(|limit| cut(&telling, limit));
    tries.find(|short| count(short) == count(names)).unwrap_or_else(|| {
        (1..).zip(cut(&telling, limit)).map(|(number, name)| format!("{name} ({number})")).collect()
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_names_stay_distinct() {
        let short = |names: &[&str]| {
            super::distinct(&names.iter().map(|&name| name.into()).collect::<Vec<_>>(), 18)
        };
        let scan =
            ["device_seven_gain_0.25_room_light.csv", "device_seven_gain_0.5_room_light.csv"];
        assert_eq!(short(&scan), ["…0.25_…", "…0.5_…"]);
        let solid = ["a", "b"].map(|middle| format!("{0}{middle}{0}", "µ".repeat(40)));
        let [a, b] = &short(&[&solid[0], &solid[1]])[..] else { panic!() };
        assert!(a != b && a.chars().count() < 24);
    }
}
