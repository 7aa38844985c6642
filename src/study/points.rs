//! Which files make one point of a sweep.

use crate::table::names;

/// Each point's label and its files, in the order of their first ones. With `group`, files whose names
/// differ only in the number of a repeat share a point.
pub fn points(files: &[String], group: bool) -> Vec<(String, Vec<usize>)> {
    let mut points: Vec<(String, Vec<usize>)> = Vec::new();
    for (index, name) in files.iter().enumerate() {
        let label = names::without_repeat(name).filter(|_| group);
        match points.iter_mut().find(|point| Some(&point.0) == label.as_ref()) {
            Some(point) => point.1.push(index),
            None => points.push((label.unwrap_or(name.clone()), vec![index])),
        }
    }
    points
}
