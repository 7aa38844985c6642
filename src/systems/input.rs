//! Drawing an input from any of the laws.

use super::laws::{LAWS, OtherLaw};
use super::parameter::{Control, Parameter, Values};
use crate::basis::law::{ASKEY, Law};
use crate::numeric::random::{Purpose, Random, stream};
use rand::RngExt;
use rand_distr::{Beta, Binomial, Distribution, Gamma, Hypergeometric, Poisson, StandardNormal};

#[derive(Clone, Copy)]
pub enum InputLaw {
    Askey(Law),
    Other(&'static OtherLaw),
}

const COUNT: usize = ASKEY.len() + LAWS.len();

pub const NAMES: [&str; COUNT] = {
    let (mut names, mut i) = ([""; COUNT], 0);
    while i < names.len() {
        names[i] = if i < ASKEY.len() { ASKEY[i].name } else { LAWS[i - ASKEY.len()].name };
        i += 1;
    }
    names
};

pub const PARAMETER: Parameter = Parameter {
    name: "law",
    label: "Input law",
    help: "The distribution that each input value is drawn from",
    control: Control::choice(&NAMES),
};

impl InputLaw {
    pub(super) fn chosen(values: &Values) -> Self {
        Self::named(values.choice(PARAMETER.name)).expect("a checked choice")
    }

    pub fn named(name: &str) -> Option<Self> {
        let askey = ASKEY.iter().map(|askey| (askey.name, Self::Askey(askey.law)));
        askey
            .chain(LAWS.map(|law| (law.name, Self::Other(law))))
            .find(|entry| entry.0 == name)
            .map(|entry| entry.1)
    }

    pub fn draw(self, count: usize, seed: u32) -> Vec<f64> {
        let mut random = stream(seed, Purpose::Input);
        (0..count).map(|_| self.sample(&mut random).expect("valid parameters")).collect()
    }

    /// The law's own mean and standard deviation.
    pub fn spread(self) -> (f64, f64) {
        let (mean, variance) = match self {
            Self::Askey(law) => law.step(0),
            Self::Other(OtherLaw { moment, .. }) => {
                let mean = moment(1) / moment(0);
                (mean, moment(2) / moment(0) - mean * mean)
            }
        };
        (mean, variance.sqrt())
    }

    pub(super) fn sample(self, random: &mut Random) -> Option<f64> {
        Some(match self {
            Self::Askey(Law::Uniform) => random.random_range(-1.0..1.0),
            Self::Askey(Law::Gaussian) => StandardNormal.sample(random),
            Self::Askey(Law::Gamma { alpha }) => Gamma::new(alpha + 1.0, 1.0).ok()?.sample(random),
            Self::Askey(Law::Beta { alpha, beta }) => {
                2.0 * Beta::new(beta + 1.0, alpha + 1.0).ok()?.sample(random) - 1.0
            }
            Self::Askey(Law::Poisson { mean }) => Poisson::new(mean).ok()?.sample(random),
            Self::Askey(Law::Binomial { trials, p }) => {
                Binomial::new(trials as u64, p).ok()?.sample(random) as f64
            }
            // A Poisson count whose mean is gamma distributed.
            Self::Askey(Law::NegativeBinomial { beta, c }) => {
                let mean = Gamma::new(beta, c / (1.0 - c)).ok()?.sample(random);
                Poisson::new(mean).ok()?.sample(random)
            }
            Self::Askey(Law::Hypergeometric { marked, unmarked, drawn }) => {
                let law =
                    Hypergeometric::new((marked + unmarked) as u64, marked as u64, drawn as u64);
                law.ok()?.sample(random) as f64
            }
            Self::Other(law) => (law.sample)(random)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::family::Family;
    use crate::numeric::stats::Spread;

    #[test]
    fn draws_have_their_laws_mean_and_deviation() {
        for name in NAMES {
            let law = InputLaw::named(name).unwrap();
            let sample = Spread::of(law.draw(200_000, 1).into_iter()).unwrap();
            let (mean, deviation) = law.spread();
            assert!((sample.mean - mean).abs() < 0.01 * deviation, "{name}: {sample:?}");
            assert!((sample.deviation / deviation - 1.0).abs() < 0.02, "{name}: {sample:?}");
        }
    }

    #[test]
    fn a_family_fits_its_own_law_in_any_units_and_with_other_parameters() {
        let fits = |family: &str, law, unit: fn(f64) -> f64| {
            let series: Vec<_> =
                InputLaw::Askey(law).draw(20_000, 2).into_iter().map(unit).collect();
            family.parse::<Family>().unwrap().polynomials(&series, 3).1
        };
        for askey in &ASKEY {
            assert!(fits(askey.family, askey.law, |x| x), "{}", askey.family);
            assert!(fits(askey.family, askey.law, |x| 0.003 * x + 12.0), "{}", askey.family);
        }
        assert!(fits("charlier", Law::Poisson { mean: 2.0 }, |x| x));
        assert!(fits("laguerre", Law::Gamma { alpha: 4.0 }, |x| 3.0 * x));
        assert!(fits("jacobi", Law::Beta { alpha: 0.5, beta: -0.4 }, |x| x));
        assert!(fits("krawtchouk", Law::Binomial { trials: 4.0, p: 0.3 }, |x| x));
        assert!(!fits("hermite", Law::Uniform, |x| x));
        assert!(!fits("legendre", Law::Gaussian, |x| x));
        assert!(!fits("charlier", Law::Uniform, |x| x));
    }
}
