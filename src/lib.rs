//! The engine of Capacity Lab. It is used through the page and the `caplab` command, and has no
//! Rust API of its own. `docs/architecture.md` maps the modules.

// The page uses more of the engine than the command does, so its build is the judge of dead code.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code))]

mod analysis;
mod basis;
mod capacity;
mod chart;
#[cfg(not(target_arch = "wasm32"))]
#[deny(dead_code)]
mod cli;
mod error;
mod exhibit;
mod export;
#[cfg(feature = "measure")]
#[doc(hidden)]
pub mod measure;
mod numeric;
mod systems;
mod table;
mod text;
#[cfg(target_arch = "wasm32")]
mod wasm;

#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub use cli::main as caplab_main;
