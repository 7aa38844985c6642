//! Writes a program. Whatever is known beforehand is worked out at once.

use crate::numeric::machine::{Op, Program, Slot};

#[derive(Clone, Copy, PartialEq)]
pub enum Term {
    Known(f64),
    In(Slot),
}

use Term::{In, Known};

#[derive(Default)]
pub struct Builder {
    pub registers: Vec<f64>,
    ops: Vec<(Slot, Op)>,
    /// The operations before this one may have several readers.
    shared: usize,
}

impl Builder {
    pub fn register(&mut self, value: f64) -> Slot {
        self.registers.push(value);
        self.registers.len() as Slot - 1
    }

    pub fn slot(&mut self, term: Term) -> Slot {
        match term {
            Known(value) => self.register(value),
            In(slot) => slot,
        }
    }

    /// All terms so far may be used more than once.
    pub fn share(&mut self) {
        self.shared = self.ops.len();
    }

    pub fn finish(&mut self, answers: &[Term]) -> Program {
        let answers = answers.iter().map(|&answer| self.slot(answer)).collect();
        self.shared = 0;
        Program { ops: std::mem::take(&mut self.ops), answers }
    }

    fn emit(&mut self, op: &dyn Fn(Slot, Slot) -> Op, a: Term, b: Term) -> Term {
        if let (Known(a), Known(b)) = (a, b) {
            return Known(op(0, 1).value(&[a, b]));
        }
        let (op, to) = (op(self.slot(a), self.slot(b)), self.register(0.0));
        self.ops.push((to, op));
        In(to)
    }

    pub fn one(&mut self, function: fn(f64) -> f64, a: Term) -> Term {
        self.emit(&|a, _| Op::One(function, a), a, a)
    }

    pub fn two(&mut self, function: fn(f64, f64) -> f64, a: Term, b: Term) -> Term {
        self.emit(&|a, b| Op::Two(function, a, b), a, b)
    }

    pub fn apply(&mut self, operator: char, a: Term, b: Term) -> Term {
        match (operator, a, b) {
            ('+', Known(0.0), other) | ('+' | '-', other, Known(0.0)) => other,
            ('*', Known(1.0), other) | ('*' | '/' | '^', other, Known(1.0)) => other,
            ('*', Known(0.0), In(_)) | ('*', In(_), Known(0.0)) => Known(0.0),
            ('^', In(_), Known(power)) if power.fract() == 0.0 && (2.0..=64.0).contains(&power) => {
                let half = self.apply('^', a, Known((power / 2.0).floor()));
                let square = self.apply('*', half, half);
                if power % 2.0 == 1.0 { self.apply('*', square, a) } else { square }
            }
            ('^', ..) => self.two(libm::pow, a, b),
            ('+', ..) => match self.ops.last() {
                Some(&(to, Op::Multiply(x, y))) if b == In(to) && self.ops.len() > self.shared => {
                    let (sum, last) = (self.slot(a), self.ops.len() - 1);
                    self.ops[last].1 = Op::AddProduct(x, y, sum);
                    b
                }
                _ => self.emit(&Op::Add, a, b),
            },
            ('-', ..) => self.emit(&Op::Subtract, a, b),
            ('*', ..) => self.emit(&Op::Multiply, a, b),
            _ => self.emit(&Op::Divide, a, b),
        }
    }
}
