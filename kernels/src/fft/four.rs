//! Four numbers that rustfft can take for one.

use rustfft::num_traits::{FromPrimitive, Num, One, Signed, Zero};
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};
use wide::f32x4;

#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Four(pub f32x4);

impl Four {
    fn each(self, change: impl Fn(f32) -> f32) -> Self {
        Self(self.0.to_array().map(change).into())
    }
}

macro_rules! lane_by_lane {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Four {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
lane_by_lane!(Add add, Sub sub, Mul mul, Div div, Rem rem);

impl Neg for Four {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zero for Four {
    fn zero() -> Self {
        Self(f32x4::ZERO)
    }

    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }
}

impl One for Four {
    fn one() -> Self {
        Self(f32x4::ONE)
    }
}

impl Num for Four {
    type FromStrRadixErr = <f32 as Num>::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        f32::from_str_radix(text, radix).map(|value| Self(value.into()))
    }
}

impl Signed for Four {
    fn abs(&self) -> Self {
        self.each(f32::abs)
    }

    fn abs_sub(&self, other: &Self) -> Self {
        (*self - *other).each(|value| value.max(0.0))
    }

    fn signum(&self) -> Self {
        self.each(f32::signum)
    }

    fn is_positive(&self) -> bool {
        self.0.to_array().iter().all(|&value| value > 0.0)
    }

    fn is_negative(&self) -> bool {
        (-*self).is_positive()
    }
}

impl FromPrimitive for Four {
    fn from_i64(value: i64) -> Option<Self> {
        Self::from_f64(value as f64)
    }

    fn from_u64(value: u64) -> Option<Self> {
        Self::from_f64(value as f64)
    }

    fn from_f64(value: f64) -> Option<Self> {
        Some(Self(f32x4::splat(value as f32)))
    }
}
