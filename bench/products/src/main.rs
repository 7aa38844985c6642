//! `time-product LIBRARY M K N REPEATS` prints the seconds and the result of [`products::multiply`].

use std::time::Instant;

fn main() {
    let numbers = std::env::args().skip(1).map(|word| word.parse().expect("a whole number"));
    let [library, m, k, n, repeats]: [usize; 5] =
        numbers.collect::<Vec<_>>().try_into().expect("five numbers");
    let start = Instant::now();
    let sum = products::multiply(library as u32, m, k, n, repeats as u32);
    println!("[{}, {sum}]", start.elapsed().as_secs_f64());
}
