use super::examples::EXAMPLES;
use super::*;
use crate::memory::Memory;
use crate::numeric::stats::Spread;
use crate::systems::Simulation;
use crate::table::Columns;

fn typed(text: &str) -> Simulation {
    Simulation::new(SYSTEM.name).with(MODEL, text)
}

fn run(text: &str) -> Columns {
    typed(text).run(Memory::default()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn assert_near(ours: &[f64], truth: impl IntoIterator<Item = f64>, error: f64) {
    for (row, (ours, truth)) in ours.iter().zip(truth).enumerate() {
        assert!((ours - truth).abs() <= error, "row {row}: {ours} against {truth}");
    }
}

#[test]
fn a_row_holds_the_state_before_its_input_and_a_map_uses_old_values() {
    let columns = run("next a = b + u\nnext b = 0.5*a\nobserve b, a");
    assert_eq!(columns.iter().map(|column| &column.0[..]).collect::<Vec<_>>(), ["input", "b", "a"]);
    let states = columns[0].1.iter().scan([0.0; 2], |[a, b], u| {
        let old = *a;
        (*a, *b) = (*b + u, 0.5 * old);
        Some(old)
    });
    assert_near(&columns[2].1, states, 1e-14);
}

#[test]
fn arithmetic_is_read_as_on_paper() {
    for (text, value) in [
        ("-2^2", -4.0),
        ("2^-1", 0.5),
        ("2^3^2", 512.0),
        ("8/4/2 - 1 - 1", -1.0),
        ("2**2 − 1.5e1 × .2", 1.0),
        ("(1 +\n 2)*\n3", 9.0),
        ("one^7*3 + (2*one)^5 + one*one", 36.0),
        ("sum(i, i^2) + prod(i, i*one)", 20.0),
        ("mod(-1, 3) + step(0) + step(-one) + sign(-2)", 2.0),
    ] {
        let columns =
            run(&format!("index i = 1 .. 3; start one = 1; next one = one; observe y = {text}"));
        assert!((columns[1].1[1] - value).abs() < 1e-12, "{text}: {}", columns[1].1[1]);
    }
}

#[test]
fn a_linear_equation_meets_its_closed_form_in_any_units() {
    for (time, size) in [(1.0, 1.0), (1e-9, 1e24), (1e4, 1e-12)] {
        let columns = run(&format!(
            "dx/dt = (u - x)/{time}; set interval = {}; set amplitude = {size}; set nodes = 2",
            3.0 * time
        ));
        let ends = columns[0].1.iter().scan(0.0, |x, u| {
            Some(std::mem::replace(x, u * size + (*x - u * size) * libm::exp(-3.0)))
        });
        assert_eq!(columns[2].0, "x#2");
        assert_near(&columns[2].1, ends, 1e-6 * size);
    }
}

#[test]
fn a_fast_variable_is_right_from_its_first_step() {
    let columns = run("x' = 3e4*(u - x); s' = x; set steps = 5");
    let sums = columns[0].1.iter().scan(0.0, |sum, u| Some(std::mem::replace(sum, *sum + u)));
    assert_near(&columns[2].1, sums, 1e-4);
}

#[test]
fn a_delay_equation_meets_its_closed_form() {
    // On [n − 1, n] the solution is the sum over k ≤ n of (k − 1 − t)ᵏ/k!.
    let truth = |t: f64| {
        (0..=t.ceil() as i32)
            .map(|k| (f64::from(k - 1) - t).powi(k) / (1..=k).map(f64::from).product::<f64>())
            .sum()
    };
    let columns = run("x' = -x(t - 1); start x = 1; set interval = 0.37; set steps = 25");
    assert_near(&columns[1].1, (0..25).map(|row| truth(0.37 * f64::from(row))), 5e-6);
    for delay in [2.0, 0.3] {
        let columns = run(&format!("x' = u(t - {delay}); set steps = 50"));
        let held = |row: usize| {
            columns[0]
                .1
                .iter()
                .zip(0..)
                .map(|(u, at)| u * (row as f64 - delay - f64::from(at)).clamp(0.0, 1.0))
                .sum()
        };
        assert_near(&columns[1].1, (0..50).map(held), 1e-3);
    }
}

#[test]
fn white_noise_gives_the_variance_of_an_ornstein_uhlenbeck_process() {
    for (rate, interval) in [(1.0, 2.0), (20.0, 1.0)] {
        let columns = run(&format!(
            "x' = -{rate}*x + 0.5*noise; set interval = {interval}; set steps = 8000"
        ));
        let variance = Spread::of_slice(&columns[1].1).unwrap().deviation.powi(2);
        // Four standard errors.
        assert!(
            (variance * 2.0 * rate / 0.25 - 1.0).abs() < 4.0 * (2.0 / 8000f64).sqrt(),
            "{variance}"
        );
    }
}

#[test]
fn random_weights_follow_the_seed_and_outlast_a_change_of_size() {
    let model = typed(
        "param N = 300; index i = 1 .. N; w[i] = normal(1, 2); next x = u; observe w; set steps = 1",
    );
    let weights = |model: Simulation| {
        model.run(Memory::default()).unwrap()[1..]
            .iter()
            .map(|column| column.1[0])
            .collect::<Vec<_>>()
    };
    let Spread { mean, deviation } = Spread::of_slice(&weights(model.clone())).unwrap();
    assert!((mean - 1.0).abs() < 0.46 && (deviation - 2.0).abs() < 0.33);
    assert_eq!(weights(model.with("N", 5)), weights(model.clone())[..5]);
    assert_ne!(weights(Simulation { seed: 2, ..model.clone() })[0], weights(model)[0]);
}

#[test]
fn a_fault_has_its_place_and_its_remedy() {
    let deep = format!("x' = {}u{}", "(".repeat(5000), ")".repeat(5000));
    for (text, words) in [
        ("x' = -x + 2u", "Line 1, column 12: “u” does not belong here. Write a product with *"),
        ("x' = v\n\nv' = -k*x", "Line 3, column 7: “k” is not defined"),
        ("x'' = -x", "Give the derivative a name"),
        ("x' = (u - x\ny' = x", "Line 1, column 6: This bracket is never closed"),
        ("x' = 0,5*u", "decimal with a point"),
        ("param a = 1; x' = a(1 - x)", "“a” is no function"),
        ("x' = u; next y = x", "mixes a map"),
        ("x' = a; a = b; b = a", "defined by itself"),
        ("x' = x(t + 1)", "no moment of the past"),
        ("x' = x(t - x)", "A delay may not change"),
        ("param nodes = 3; x' = u", "is a setting"),
        ("index i = 1 .. 3; x[i]' = x[4]", "has no element 4"),
        ("x' = u; observe x^2", "observe power = x^2"),
        ("# nothing", "has no variable"),
        ("x' = x^2 + 1", "diverged"),
        ("x' = 0.05*x + u", "diverged"),
        ("next x = 2*x + u", "diverged"),
        ("x' = sqrt(u)", "has no value for “x”"),
        ("x' = -1e9*(x - u)", "too stiff"),
        ("y' = u - y; x' = -1e7*(x - y)", "too stiff"),
        (&deep, "over 200 levels"),
        (&"#".repeat(20_001), "over 20,000 characters"),
        ("index i, j, k = 1 .. 1000; x' = sum(i, sum(j, sum(k, u)))", "over 1,000,000 terms"),
        ("index i = 1 .. 5000; x[i]' = u", "over 2,000 variables"),
        (
            "index i, j = 1 .. 300; next x[i] = tanh(sum(j, x[j])); set steps = 300000",
            "times the work",
        ),
        ("next x = x + u; set interval = 1e15", "times the work"),
    ] {
        let message = typed(text).run(Memory::default()).expect_err(text).to_string();
        assert!(message.contains(words), "{text:.60}: {message}");
    }
}

/// `FUZZ_RUNS` lengthens it.
#[test]
fn no_mangled_model_panics() {
    const PIECES: [&str; 30] = [
        "(",
        ")",
        "[",
        "]",
        "'",
        "=",
        ",",
        "..",
        "\n",
        "-",
        "^",
        "/0",
        "*1e300",
        "t",
        "u",
        "i",
        "noise",
        "next ",
        "start ",
        "param ",
        "index ",
        "observe ",
        "set ",
        "sum(",
        "(t - 1)",
        "[i]",
        "0",
        "é",
        "_",
        "uniform(0, 1)",
    ];
    let runs = std::env::var("FUZZ_RUNS").map_or(3000, |runs| runs.parse().unwrap());
    let (mut random, mut ran) = (stream(29, Purpose::Noise), 0);
    for turn in 0..runs {
        let mut text = in_a_line(EXAMPLES[turn % EXAMPLES.len()].1);
        for _ in 0..random.random_range(1..3) {
            let from = text.floor_char_boundary(random.random_range(0..text.len()));
            let to = text.floor_char_boundary(from + random.random_range(0..3));
            text.replace_range(from..to, PIECES[random.random_range(0..PIECES.len())]);
        }
        drop(Equations::parse(&text).map(|model| tex::lines(&model)));
        match typed(&text).with("steps", 5).run(Memory::default()) {
            Ok(columns) => {
                assert!(
                    columns.iter().flat_map(|column| &column.1).all(|x| x.is_finite()),
                    "{text}"
                );
                ran += 1;
            }
            Err(error) => assert!(!error.remedies().is_empty(), "{text}"),
        }
    }
    assert!(ran > runs / 100);
}
