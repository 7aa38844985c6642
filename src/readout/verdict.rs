//! A task's result in plain sentences.

use crate::report::TaskResult;
use crate::text::{listed, percent};

pub fn verdict(task: &TaskResult) -> String {
    let mut sentences = vec![format!(
        "Trained for {}, a linear readout has an NRMSE of {:.3} on held-out samples (0 is \
         perfect, and guessing the mean gives 1).",
        task.name, task.nrmse
    )];
    sentences
        .extend(task.predicted_nrmse.map(|error| format!("The capacities foretell {error:.3}.")));
    sentences.extend(task.baseline_nrmse.map(|error| {
        let outcome = if error < task.nrmse { ", which is better" } else { "" };
        format!("A linear filter of the input, with no device, has {error:.3}{outcome}.")
    }));
    let lacking: Vec<_> = task.needs.iter().filter(|need| need.lacking).collect();
    let share: f64 = lacking.iter().map(|need| need.needed).sum();
    if share >= 0.005 {
        let mut names: Vec<_> = lacking.iter().take(3).map(|need| need.label.clone()).collect();
        names.extend((lacking.len() > 3).then(|| format!("{} more", lacking.len() - 3)));
        let verb = if lacking.len() == 1 { "makes" } else { "make" };
        sentences.push(format!(
            "The output lacks {}, which {verb} up {} of the task.",
            listed(names),
            percent(share)
        ));
    } else if !task.needs.is_empty() {
        sentences.push("The output has at least half of each of the task’s main terms.".into());
    }
    if task.target.total < 0.9 {
        sentences.push(format!(
            "Terms of the input explain only {} of the task itself; the rest is noise, has \
             another cause, or lies beyond the search.",
            percent(task.target.total)
        ));
    }
    if task.nrmse > 1.2 * task.training_nrmse + 0.02 {
        sentences.push(format!(
            "On the training samples the error is only {:.3}: the record is short for so many \
             states, or the system changes.",
            task.training_nrmse
        ));
    }
    sentences.join(" ")
}
