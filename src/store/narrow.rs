//! Arrays of numbers in the narrowest type that holds them all exactly, read as `f64`.

use std::ops::Range;

use bytemuck::Pod;
use serde::{Deserialize, Serialize};

use super::files::Sections;
use super::kind::Kind;
use super::section::Section;
use super::window::{BufferPool, Window};
use crate::error::Result;
use crate::resources::{Resources, prefetch};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum NumberType {
    U8,
    U16,
    U32,
    F32,
    #[default]
    F64,
}

/// Evaluates `$body` with `$T` standing for a [`NumberType`], so that a loop is compiled for each.
macro_rules! with_type {
    ($type:expr, $T:ident => $body:expr) => {
        with_type!(@match $type, $T, $body, U8 u8, U16 u16, U32 u32, F32 f32, F64 f64)
    };
    (@match $type:expr, $T:ident, $body:expr, $($name:ident $primitive:ty),*) => {
        match $type {$(
            $crate::store::narrow::NumberType::$name => {
                type $T = $primitive;
                $body
            }
        )*}
    };
}
pub(super) use with_type;

impl NumberType {
    pub(super) fn size(self) -> usize {
        with_type!(self, T => size_of::<T>())
    }
}

/// What a [`NumberType`] stands for.
pub(super) trait Number: Pod + Into<f64> {
    /// `value` must be one that the type holds.
    fn narrowed(value: f64) -> Self;

    /// The numbers in `bytes`, which need not be aligned.
    #[inline(always)]
    fn widened(bytes: &[u8]) -> impl Iterator<Item = f64> {
        bytes.chunks_exact(size_of::<Self>()).map(|bytes| bytemuck::pod_read_unaligned::<Self>(bytes).into())
    }
}

macro_rules! numbers {
    ($($primitive:ty),*) => {$(
        impl Number for $primitive {
            #[inline(always)]
            fn narrowed(value: f64) -> Self {
                value as Self
            }
        }
    )*};
}

numbers!(u8, u16, u32, f32, f64);

/// Finds the narrowest type for the positive numbers that it is shown.
#[derive(Default)]
pub(super) struct Narrowest {
    /// The bits that any of them has as a `u32`.
    bits: u32,
    exceeds_u32: bool,
    exceeds_f32: bool,
}

impl Narrowest {
    #[inline]
    pub(super) fn see(&mut self, value: f64) {
        self.bits |= value as u32;
        self.exceeds_u32 |= f64::from(value as u32) != value;
        self.exceeds_f32 |= f64::from(value as f32) != value;
    }

    pub(super) fn number_type(&self) -> NumberType {
        match self {
            Self { exceeds_u32: false, bits: ..=0xff, .. } => NumberType::U8,
            Self { exceeds_u32: false, bits: ..=0xffff, .. } => NumberType::U16,
            Self { exceeds_u32: false, .. } => NumberType::U32,
            Self { exceeds_f32: false, .. } => NumberType::F32,
            _ => NumberType::F64,
        }
    }
}

pub(crate) struct NarrowSection {
    number_type: NumberType,
    bytes: Section<u8>,
}

impl NarrowSection {
    pub(super) fn open(
        sections: Sections<'_>,
        kind: Kind,
        number_type: NumberType,
        len: u64,
    ) -> Result<Self> {
        Ok(Self { number_type, bytes: sections.array(kind, len.saturating_mul(number_type.size() as u64))? })
    }

    pub(crate) fn item_bytes(&self) -> usize {
        self.number_type.size()
    }

    /// Brings a range of items into memory, for which the caller holds a lease.
    pub(crate) fn map(&self, resources: &Resources, items: Range<u64>) -> Result<NarrowWindow> {
        self.load(resources, items, None)
    }

    /// Like [`map`](Self::map), perhaps into one of `buffers`.
    pub(super) fn load(
        &self,
        resources: &Resources,
        items: Range<u64>,
        buffers: Option<&BufferPool>,
    ) -> Result<NarrowWindow> {
        let [start, end] = [items.start, items.end].map(|item| item.saturating_mul(self.item_bytes() as u64));
        Ok(NarrowWindow {
            number_type: self.number_type,
            bytes: self.bytes.load(resources, start..end, buffers)?,
        })
    }
}

/// A range of a [`NarrowSection`], in memory until it is dropped.
pub(crate) struct NarrowWindow {
    number_type: NumberType,
    bytes: Window<u8>,
}

impl NarrowWindow {
    #[inline]
    pub(crate) fn get(&self, index: usize) -> f64 {
        let mut value = [0.0];
        self.read(index, &mut value);
        value[0]
    }

    /// Starts to fetch an item, which need not exist, into the cache.
    #[inline(always)]
    pub(crate) fn prefetch(&self, index: usize) {
        prefetch(&self.bytes, index * self.number_type.size());
    }

    /// Fills `values` with the items from `start` on.
    #[inline(always)]
    pub(crate) fn read(&self, start: usize, values: &mut [f64]) {
        with_type!(self.number_type, T => {
            let items = self.items::<T>(start..start + values.len());
            values.iter_mut().zip(items).for_each(|(value, item)| *value = item);
        })
    }

    /// Adds `items` to `sum` in order, and stops before one that would take it past `limit`. Returns
    /// how many were added, and the sum.
    #[inline(always)]
    pub(super) fn add_up(&self, items: Range<usize>, mut sum: f64, limit: f64) -> (usize, f64) {
        let mut added = 0;
        with_type!(self.number_type, T => for item in self.items::<T>(items) {
            if sum + item > limit {
                break;
            }
            sum += item;
            added += 1;
        });
        (added, sum)
    }

    #[inline(always)]
    fn items<T: Number>(&self, items: Range<usize>) -> impl Iterator<Item = f64> {
        T::widened(&self.bytes[items.start * size_of::<T>()..items.end * size_of::<T>()])
    }
}
