//! Tests that need something from outside the checkout. Rust's own runner cannot skip a test once it is
//! running, so they have a runner that reports them as ignored where that thing is absent.

mod binary;
#[path = "../caplab/common.rs"]
mod common;
mod recordings;
mod shapes;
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
        needing!([PYTHON], shapes::every_layout_of_hdf5_gives_the_numbers_that_were_written),
        needing!([PYTHON], shapes::records_and_frames_of_pandas_keep_their_fields_and_names),
        needing!([PYTHON], shapes::a_third_side_counts_repeats_trials_or_pixels),
        needing!([PYTHON], shapes::complex_arrays_give_both_parts_or_the_intensity),
        needing!([PYTHON], shapes::spikes_in_cells_are_units),
        needing!([PYTHON], shapes::an_old_file_from_matlab_itself_is_read),
        needing!([SHARED], recordings::the_nanowire_with_its_states_a_row_early_keeps_its_input),
        needing!([SHARED], recordings::the_grasshopper_is_read_as_it_is),
        needing!([SHARED], recordings::instruments_give_their_channels_with_names_and_values),
        needing!(
            [SHARED, PYTHON],
            recordings::each_bad_twin_of_the_shared_cases_equals_its_good_one
        ),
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
