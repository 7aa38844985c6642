//! Repeats that were saved in a way that hides them.

use crate::error::{Result, refuse};
use crate::table::names;
use crate::text::listed;

/// Repeats that lie side by side, or whose rows take turns, would pass for further states.
pub fn check_names(states: &[String]) -> Result<()> {
    let stems: Vec<_> =
        states.iter().filter_map(|name| Some((name, names::without_repeat(name)?))).collect();
    let twins = (1..stems.len()).find_map(|i| {
        stems[..i]
            .iter()
            .find(|earlier| earlier.1 == stems[i].1)
            .map(|earlier| [earlier.0, stems[i].0])
    });
    let is_counter =
        |name: &&String| names::REPEAT.iter().any(|word| word.eq_ignore_ascii_case(name));
    let cause = match (twins, states.iter().find(is_counter)) {
        (Some(twins), _) => {
            format!("The states {} are named as repeats of one channel", listed(twins))
        }
        (None, Some(name)) => {
            format!("The column {name} numbers the runs, but their rows take turns")
        }
        (None, None) => return Ok(()),
    };
    refuse!(
        "{cause}. Each repeat would count as further states, which raises the rank and the total.";
        "put the runs below one another, or in a file each";
        States: "name the states if they are different channels"
    )
}
