//! Which files make one point of a study.

use super::roster::{Roster, Use};
use crate::naming::base;
use crate::naming::dimension::Dimension;
use crate::table::names;
use serde::Serialize;

#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct FilePoint {
    pub label: String,
    /// Of the parameters in use.
    pub values: Vec<String>,
    /// The rows of its recordings, and then of their inputs.
    pub recordings: Vec<usize>,
    pub inputs: Vec<usize>,
}

/// With `group`, recordings that agree in every parameter share a point. The points are `sorted` by their
/// values, or else in the order of their first files.
pub fn points(roster: &Roster, group: bool, sorted: bool) -> Vec<FilePoint> {
    let rows = &roster.rows;
    let values: Vec<_> = rows.iter().map(|row| roster.values(row)).collect();
    let dimensions =
        Dimension::all(&roster.titles(), &values.iter().map(Vec::as_slice).collect::<Vec<_>>());
    let spots: Vec<Vec<_>> =
        (0..rows.len()).map(|row| dimensions.iter().map(|d| d.places[row]).collect()).collect();
    let named = roster.named();
    let having = |role| (0..rows.len()).filter(move |&row| rows[row].role == role);
    let input_of = |row: usize| {
        let drives = |&input: &usize| {
            spots[input].iter().zip(&spots[row]).all(|(own, theirs)| own.is_none() || own == theirs)
                && (named[input].repeat.is_none() || named[input].repeat == named[row].repeat)
        };
        let closeness = |&input: &usize| {
            spots[input].iter().flatten().count() + usize::from(named[input].repeat.is_some())
        };
        let closest = having(Use::Input).filter(drives).map(|input| closeness(&input)).max();
        match &rows[row].input {
            Some(name) => having(Use::Input).filter(|&input| rows[input].name == *name).collect(),
            None => having(Use::Input)
                .filter(|input| drives(input) && Some(closeness(input)) == closest)
                .collect::<Vec<_>>(),
        }
    };
    let mut order: Vec<usize> = having(Use::Recording).collect();
    if sorted {
        order.sort_by_cached_key(|&row| (spots[row].clone(), names::in_order(&rows[row].name)));
    }
    let mut points: Vec<FilePoint> = Vec::new();
    for row in order {
        let stem = names::without_repeat(&rows[row].name).filter(|_| group);
        let is_repeat = |point: &FilePoint| {
            let first = point.recordings[0];
            let is_placed = || spots[row].iter().any(Option::is_some);
            group
                && spots[first] == spots[row]
                && (is_placed()
                    || stem.is_some() && names::without_repeat(&rows[first].name) == stem)
        };
        let place = points.iter().position(is_repeat).unwrap_or(points.len());
        if place == points.len() {
            let label = stem.unwrap_or(rows[row].name.clone());
            points.push(FilePoint {
                label,
                values: values[row].clone(),
                recordings: Vec::new(),
                inputs: Vec::new(),
            });
        }
        let point = &mut points[place];
        point.recordings.push(row);
        for input in input_of(row) {
            point.inputs.extend((!point.inputs.contains(&input)).then_some(input));
        }
    }
    // A folder is named only where it tells the points apart.
    let folder = |point: &FilePoint| point.label.rsplit_once('/').map(|parts| parts.0.to_owned());
    let folders: Vec<_> = points.iter().filter_map(folder).collect();
    if folders.iter().all(|folder| *folder == folders[0]) {
        points.iter_mut().for_each(|point| point.label = base(&point.label).into());
    }
    points
}
