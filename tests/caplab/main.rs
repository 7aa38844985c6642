//! Tests of the real `caplab` command. They are one program, because each takes long to link.

mod arrangements;
mod checkup;
mod command;
mod common;
mod drives;
mod export;
mod formats;
mod instruments;
mod known_systems;
mod library;
mod long;
mod mending;
mod neural;
mod outputs;
mod repeats;
mod roles;
mod scans;
mod scores;
mod study;
mod sweeps;
mod temporal;
mod traces;
mod twins;
mod whole;
