//! Straight-line arithmetic on registers, and Runge–Kutta steps of the equations that it computes.

/// The index of a register.
pub type Slot = u32;

#[derive(Clone, Copy)]
pub enum Op {
    Add(Slot, Slot),
    Subtract(Slot, Slot),
    Multiply(Slot, Slot),
    Divide(Slot, Slot),
    /// The product of the first two, plus the third.
    AddProduct(Slot, Slot, Slot),
    One(fn(f64) -> f64, Slot),
    Two(fn(f64, f64) -> f64, Slot, Slot),
}

/// Each operation with the register that takes its result, and the registers that hold the answers.
#[derive(Clone, Default)]
pub struct Program {
    pub ops: Vec<(Slot, Op)>,
    pub answers: Vec<Slot>,
}

impl Op {
    #[inline(always)]
    pub fn value(self, registers: &[f64]) -> f64 {
        let at = |slot: Slot| registers[slot as usize];
        match self {
            Self::Add(a, b) => at(a) + at(b),
            Self::Subtract(a, b) => at(a) - at(b),
            Self::Multiply(a, b) => at(a) * at(b),
            Self::Divide(a, b) => at(a) / at(b),
            Self::AddProduct(a, b, c) => at(a) * at(b) + at(c),
            Self::One(function, a) => function(at(a)),
            Self::Two(function, a, b) => function(at(a), at(b)),
        }
    }
}

impl Program {
    #[inline(never)]
    pub fn run(&self, registers: &mut [f64]) {
        for &(to, op) in &self.ops {
            registers[to as usize] = op.value(registers);
        }
    }
}

/// The pair of orders 5 and 4 of Dormand and Prince (1980), with Shampine's interpolation.
const MOMENTS: [f64; 7] = [0.0, 0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
const WEIGHTS: [[f64; 6]; 6] = [
    [0.2, 0.0, 0.0, 0.0, 0.0, 0.0],
    [3.0 / 40.0, 9.0 / 40.0, 0.0, 0.0, 0.0, 0.0],
    [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0, 0.0, 0.0, 0.0],
    [19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0, 0.0, 0.0],
    [9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0, 0.0],
    [35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
const ERROR: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339200.0,
    22.0 / 525.0,
    -0.025,
];
const BULGE: [f64; 7] = [
    -12715105075.0 / 11282082432.0,
    0.0,
    87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0,
    -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0,
];

/// One variable of a differential equation.
#[derive(Clone, Copy, Default)]
pub struct Variable {
    pub value: f64,
    /// The size that its error is measured against.
    pub scale: f64,
    slopes: [f64; 7],
}

/// A variable during one step, as a polynomial in the share of that step.
#[derive(Clone, Copy)]
pub struct Arc([f64; 5]);

impl Arc {
    pub fn level(value: f64) -> Self {
        Self([value, 0.0, 0.0, 0.0, 0.0])
    }

    pub fn at(&self, share: f64) -> f64 {
        let ([a, b, c, d, e], rest) = (self.0, 1.0 - share);
        a + share * (b + rest * (c + share * (d + rest * e)))
    }
}

#[inline(always)]
fn mixed(weights: &[f64], slopes: &[f64; 7]) -> f64 {
    weights.iter().zip(slopes).fold(0.0, |sum, (weight, slope)| sum + weight * slope)
}

impl Variable {
    pub fn at(value: f64) -> Self {
        Self { value, scale: value.abs(), slopes: [0.0; 7] }
    }

    /// Over the step that was last tried, which ends at `end`.
    pub fn arc(&self, step: f64, end: f64) -> Arc {
        let (rise, [first, .., last]) = (end - self.value, self.slopes);
        let bow = step * first - rise;
        Arc([self.value, rise, bow, rise - step * last - bow, step * mixed(&BULGE, &self.slopes)])
    }
}

/// A step to be tried.
pub struct Trial {
    pub length: f64,
    /// Whether the slopes at its start are known from the last one.
    pub goes_on: bool,
    /// Whether a variable that has only ever been 0, and starts flat, may have any error. It has no scale yet.
    pub is_lenient: bool,
}

/// The `rates` answer with the slopes of the `variables`, whose values they find in the first registers. The step's
/// end is left there. `prepare` is given the share of the step before each evaluation.
///
/// Returns the largest error as a share of its variable's scale, and that variable. The error may be NaN.
#[inline(never)]
pub fn attempt(
    (rates, registers): (&Program, &mut [f64]),
    variables: &mut [Variable],
    Trial { length, goes_on, is_lenient }: Trial,
    prepare: &mut dyn FnMut(f64, &mut [f64]),
) -> (f64, usize) {
    macro_rules! stages {
        ($($stage:literal)*) => {$(
            if $stage > 0 || !goes_on {
                let weights = &WEIGHTS[usize::saturating_sub($stage, 1)][..$stage];
                for (register, variable) in registers.iter_mut().zip(&*variables) {
                    *register = variable.value + length * mixed(weights, &variable.slopes);
                }
                prepare(MOMENTS[$stage], registers);
                rates.run(registers);
                for (variable, &answer) in variables.iter_mut().zip(&rates.answers) {
                    variable.slopes[$stage] = registers[answer as usize];
                }
            }
        )*};
    }
    stages!(0 1 2 3 4 5 6);
    let mut worst = (0.0, 0);
    for (index, (variable, end)) in variables.iter().zip(&*registers).enumerate() {
        let error = (length * mixed(&ERROR, &variable.slopes)).abs();
        if !(error + end).is_finite() {
            return (f64::NAN, index);
        }
        let share = error / variable.scale.max(end.abs()).max(1e-300);
        if share > worst.0 && !(is_lenient && variable.scale == 0.0 && variable.slopes[0] == 0.0) {
            worst = (share, index);
        }
    }
    worst
}

/// Takes the step that was last tried.
#[inline(never)]
pub fn accept(variables: &mut [Variable], registers: &[f64]) {
    for (variable, &end) in variables.iter_mut().zip(registers) {
        (variable.value, variable.scale) = (end, variable.scale.max(end.abs()));
        variable.slopes[0] = variable.slopes[6];
    }
}
