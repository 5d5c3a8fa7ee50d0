//! The inner loops, eight samples at a time. The compiler does not find these instructions by itself.

use wide::{i16x8, i32x4};

pub(crate) const LANES: usize = 8;

/// The sum of the products, wrapping.
#[inline(always)]
pub(crate) fn dot_product(left: &[[i16; LANES]], right: &[[i16; LANES]]) -> i32 {
    let products = left.iter().zip(right).map(|(&a, &b)| i16x8::new(a).dot(i16x8::new(b)));
    products.fold(i32x4::ZERO, |sum, product| sum + product).reduce_add()
}

/// Adds `values`, times `gain` 65536ths, to `sums`.
#[inline]
pub(crate) fn add_scaled(values: &[i16], gain: i16, sums: &mut [i16]) {
    let (value_groups, last_values) = values.as_chunks::<LANES>();
    let (sum_groups, last_sums) = sums.as_chunks_mut::<LANES>();
    for (sum, &value) in sum_groups.iter_mut().zip(value_groups) {
        *sum = (i16x8::new(*sum) + i16x8::mul_keep_high(i16x8::new(value), i16x8::splat(gain))).to_array();
    }
    for (sum, &value) in last_sums.iter_mut().zip(last_values) {
        *sum = sum.wrapping_add(((i32::from(value) * i32::from(gain)) >> 16) as i16);
    }
}
