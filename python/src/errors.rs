//! The engine's errors and defects as Python's exceptions.

use capacity_lab::{Error, Setting};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::any::Any;

pyo3::import_exception!(capacity_lab._findings, InputError);

/// The keyword of a remedy.
pub fn pointer(setting: Setting, value: Option<&str>) -> String {
    match setting {
        Setting::Score | Setting::Sweep => format!(" (capacity_lab.{})", setting.name()),
        Setting::Files => String::new(),
        _ => format!(
            " ({}={})",
            setting.name(),
            value.map_or("...".into(), |value| format!("'{value}'"))
        ),
    }
}

pub fn raised(error: Error) -> PyErr {
    InputError::new_err(error.message(&pointer))
}

pub fn defect(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    PyRuntimeError::new_err(format!(
        "Capacity Lab met a defect of its own ({text}). Please report it."
    ))
}
