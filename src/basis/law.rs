//! The eight laws of the Askey scheme, each with the recurrence of its polynomials.
//!
//! The paper's appendix misprints several; `docs/method.md` lists the readings used here.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Law {
    /// Standard normal: Hermite.
    Gaussian,
    /// Weight x^α·e^(−x): Laguerre.
    Gamma { alpha: f64 },
    /// Weight (1 − x)^α·(1 + x)^β on [−1, 1]: Jacobi.
    Beta { alpha: f64, beta: f64 },
    /// On [−1, 1]: Legendre.
    Uniform,
    /// Charlier.
    Poisson { mean: f64 },
    /// Krawtchouk.
    Binomial { trials: f64, p: f64 },
    /// Failures, of probability `c` each, before success number `beta`: Meixner.
    NegativeBinomial { beta: f64, c: f64 },
    /// Marked items among those drawn without replacement: Hahn.
    Hypergeometric { marked: f64, unmarked: f64, drawn: f64 },
}

pub struct Askey {
    pub family: &'static str,
    pub name: &'static str,
    /// With the paper's parameters.
    pub law: Law,
}

pub const ASKEY: [Askey; 8] = [
    Askey { family: "legendre", name: "uniform", law: Law::Uniform },
    Askey { family: "hermite", name: "gaussian", law: Law::Gaussian },
    Askey { family: "laguerre", name: "gamma", law: Law::Gamma { alpha: 1.0 } },
    Askey { family: "jacobi", name: "beta", law: Law::Beta { alpha: -0.25, beta: -0.25 } },
    Askey { family: "charlier", name: "poisson", law: Law::Poisson { mean: 6.0 } },
    Askey { family: "krawtchouk", name: "binomial", law: Law::Binomial { trials: 10.0, p: 0.5 } },
    Askey {
        family: "meixner",
        name: "negative-binomial",
        law: Law::NegativeBinomial { beta: 10.0, c: 0.2 },
    },
    Askey {
        family: "hahn",
        name: "hypergeometric",
        law: Law::Hypergeometric { marked: 100.0, unmarked: 50.0, drawn: 20.0 },
    },
];

impl Law {
    /// aₙ and bₙ₊₁ of the monic recurrence πₙ₊₁ = (x − aₙ)πₙ − bₙπₙ₋₁.
    /// For n = 0 they are the law's mean and variance.
    pub fn step(self, n: usize) -> (f64, f64) {
        let (first, n, next) = (n == 0, n as f64, n as f64 + 1.0);
        match self {
            Self::Gaussian => (0.0, next),
            Self::Gamma { alpha } => (2.0 * n + alpha + 1.0, next * (next + alpha)),
            Self::Uniform => (0.0, next * next / (4.0 * next * next - 1.0)),
            Self::Beta { alpha, beta } => {
                let (g, h) = (2.0 * n + alpha + beta, 2.0 * next + alpha + beta);
                let spread = 4.0 * next * (next + alpha) * (next + beta) / (h * h * (h + 1.0));
                // The general forms are 0/0 at the start when α + β is 0 or −1.
                if first {
                    ((beta - alpha) / h, spread)
                } else {
                    let centre = (beta * beta - alpha * alpha) / (g * h);
                    (centre, spread * (next + alpha + beta) / (h - 1.0))
                }
            }
            Self::Poisson { mean } => (n + mean, next * mean),
            Self::Binomial { trials, p } => {
                (p * (trials - n) + n * (1.0 - p), next * p * (1.0 - p) * (trials - n))
            }
            Self::NegativeBinomial { beta, c } => {
                ((n + (n + beta) * c) / (1.0 - c), next * c * (n + beta) / (1.0 - c).powi(2))
            }
            Self::Hypergeometric { marked, unmarked, drawn } => {
                let all = marked + unmarked;
                let up = (all + 1.0 - n) * (marked - n) * (drawn - n)
                    / ((all + 1.0 - 2.0 * n) * (all - 2.0 * n));
                let down = |n: f64| {
                    n * (all + 1.0 - drawn - n) * (unmarked + 1.0 - n)
                        / ((all + 2.0 - 2.0 * n) * (all + 1.0 - 2.0 * n))
                };
                (up + down(n), up * down(next))
            }
        }
    }

    pub fn is_discrete(self) -> bool {
        !matches!(self, Self::Gaussian | Self::Gamma { .. } | Self::Beta { .. } | Self::Uniform)
    }

    /// The law of the same kind with this mean and variance, where its parameters allow one.
    /// A hypergeometric law has three parameters, which two moments do not settle.
    pub fn matching(self, mean: f64, variance: f64) -> Option<Self> {
        let ratio = variance / mean;
        match self {
            Self::Gaussian | Self::Uniform | Self::Hypergeometric { .. } => Some(self),
            Self::Gamma { .. } => (mean > 0.0).then_some(Self::Gamma { alpha: mean - 1.0 }),
            Self::Beta { .. } => {
                let half = ((1.0 - mean * mean) / variance - 1.0) / 2.0;
                let (alpha, beta) = (half * (1.0 - mean) - 1.0, half * (1.0 + mean) - 1.0);
                (half > 1e-6).then_some(Self::Beta { alpha, beta })
            }
            Self::Poisson { .. } => (mean > 0.0).then_some(Self::Poisson { mean }),
            Self::Binomial { .. } => {
                let trials = (mean / (1.0 - ratio)).round();
                (trials > mean && mean > 0.0).then_some(Self::Binomial { trials, p: mean / trials })
            }
            Self::NegativeBinomial { .. } => {
                let (beta, c) = (mean / (ratio - 1.0), 1.0 - 1.0 / ratio);
                (ratio > 1.0).then_some(Self::NegativeBinomial { beta, c })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use statrs::distribution::{self as laws, Continuous, Discrete};

    /// Points and weights that integrate against the law, from statrs's densities.
    fn measure(law: Law) -> Vec<(f64, f64)> {
        let lattice = |mass: &dyn Fn(u64) -> f64| (0..200).map(|k| (k as f64, mass(k))).collect();
        // The substitution x = sin θ tames the ends of a beta density.
        let arc = |middle: f64, radius: f64, density: &dyn Fn(f64) -> f64| {
            let step = std::f64::consts::PI / 200_000.0;
            let point = |i| {
                let (sin, cos) = ((f64::from(i) + 0.5) * step).sin_cos();
                (middle + radius * cos, density(middle + radius * cos) * radius * sin * step)
            };
            (0..200_000).map(point).collect()
        };
        match law {
            Law::Gaussian => arc(0.0, 15.0, &|x| laws::Normal::standard().pdf(x)),
            Law::Uniform => arc(0.0, 1.0, &|_| 0.5),
            Law::Gamma { alpha } => {
                arc(50.0, 50.0, &|x| laws::Gamma::new(alpha + 1.0, 1.0).unwrap().pdf(x))
            }
            Law::Beta { alpha, beta } => {
                let law = laws::Beta::new(beta + 1.0, alpha + 1.0).unwrap();
                arc(0.0, 1.0, &|x| law.pdf((x + 1.0) / 2.0) / 2.0)
            }
            Law::Poisson { mean } => lattice(&|k| laws::Poisson::new(mean).unwrap().pmf(k)),
            Law::Binomial { trials, p } => {
                lattice(&|k| laws::Binomial::new(p, trials as u64).unwrap().pmf(k))
            }
            Law::NegativeBinomial { beta, c } => {
                lattice(&|k| laws::NegativeBinomial::new(beta, 1.0 - c).unwrap().pmf(k))
            }
            Law::Hypergeometric { marked, unmarked, drawn } => {
                let law = laws::Hypergeometric::new(
                    (marked + unmarked) as u64,
                    marked as u64,
                    drawn as u64,
                );
                lattice(&|k| law.unwrap().pmf(k))
            }
        }
    }

    #[test]
    fn each_family_is_orthonormal_under_its_law() {
        let lopsided =
            [(2.0, 0.5), (0.3, -0.3), (-0.5, -0.5)].map(|(alpha, beta)| Law::Beta { alpha, beta });
        for law in ASKEY.iter().map(|askey| askey.law).chain(lopsided) {
            let mut gram = nalgebra::SMatrix::<f64, 7, 7>::zeros();
            for (x, weight) in measure(law) {
                let (mut values, mut before) = (nalgebra::SVector::<f64, 7>::repeat(1.0), 0.0);
                for n in 0..6 {
                    let (centre, b) = law.step(n);
                    values[n + 1] = ((x - centre) * values[n] - before) / b.sqrt();
                    before = b.sqrt() * values[n];
                }
                gram += weight * values * values.transpose();
            }
            assert!(gram.is_identity(1e-4), "{law:?}: {gram}");

            let (mean, variance) = law.step(0);
            let again = law.matching(mean, variance).unwrap();
            assert!((again.step(3).1 - law.step(3).1).abs() < 1e-9, "{law:?} became {again:?}");
        }
    }
}
