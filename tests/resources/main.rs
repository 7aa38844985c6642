//! Tests that need something from outside the checkout. Rust's own runner cannot skip a test once it is
//! running, so they have a runner that reports them as ignored where that thing is absent.

mod binary;
#[path = "../caplab/common.rs"]
mod common;
mod recordings;
#[path = "../caplab/twins.rs"]
mod twins;

use libtest_mimic::{Arguments, Trial};
use std::path::Path;

/// Real recordings.
const SHARED: &str = "../shared/data";
/// `node scripts/setup.js --browser` installs it, with the libraries that write binary files.
const PYTHON: &str = "target/python/bin/python";

fn trial(name: &str, needs: &[&str], test: fn()) -> Trial {
    let absent = needs.iter().find(|path| !Path::new(path).exists());
    let run = move || {
        test();
        Ok(())
    };
    let why = absent.map_or(String::new(), |path| format!("needs {path}"));
    Trial::test(name, run).with_kind(why).with_ignored_flag(absent.is_some())
}

macro_rules! needing {
    ($needs:expr, $test:path) => {
        trial(stringify!($test), &$needs, $test)
    };
}

fn main() {
    let trials = vec![
        needing!([PYTHON], binary::binary_forms_of_a_simulation_give_the_clean_result),
        needing!([PYTHON], binary::every_type_of_number_keeps_its_value),
        needing!([PYTHON], binary::arrays_and_sheets_are_joined_as_they_belong_or_as_the_user_says),
        needing!([PYTHON], binary::no_damaged_file_makes_the_command_panic_or_hang),
        needing!([SHARED], recordings::nanowire_gives_its_reference_values),
        needing!([SHARED], recordings::the_input_is_found_without_the_help_of_names),
        needing!([SHARED], recordings::a_sine_drive_has_no_capacity_to_report),
        needing!([SHARED], recordings::the_culture_remembers_its_held_temperature),
        needing!([SHARED], recordings::two_cultures_under_one_input_give_their_ceilings),
        needing!([SHARED], recordings::untidy_text_of_the_nanowire_gives_the_clean_result),
        needing!([SHARED, PYTHON], recordings::binary_forms_of_the_nanowire_give_the_clean_result),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit()
}
