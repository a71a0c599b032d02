//! Both sorters against the standard library's sort.

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::radix::SortKey;
use super::{Sorter, TextSorter};
use crate::error::Error;
use crate::resources::{KIB, MIB, Resources};

fn check<T: SortKey + std::fmt::Debug>(resources: &Resources, bytes: usize, mut values: Vec<T>) {
    let mut sorter = Sorter::new(resources, bytes).unwrap();
    let (one_by_one, at_once) = values.split_at(values.len() / 3);
    one_by_one.iter().for_each(|&value| sorter.push(value).unwrap());
    sorter.extend(at_once).unwrap();
    let mut sorted = Vec::new();
    let collect = |parcel: &[T]| {
        sorted.extend_from_slice(parcel);
        Ok(())
    };
    sorter.drain(collect).unwrap();
    values.sort_unstable();
    assert!(sorted == values, "{} values in {bytes} bytes", values.len());
}

#[test]
fn integers_sort_in_any_memory_whichever_bits_vary() {
    let resources = Resources::builder().threads(2).build().unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for (len, bytes) in
        [(0, 0), (1, 0), (257, 0), (9000, 0), (30_000, 40 * KIB), (120_000, 600 * KIB), (70_000, 8 * MIB)]
    {
        for mask in [u64::MAX, 0, 5, 0x003f_ffff_003f_ffff, 1 << 63 | 0xff00] {
            let mut word = || random.next_u64() & mask;
            check(&resources, bytes, (0..len).map(|_| word()).collect());
            check(&resources, bytes, (0..len / 2).map(|_| [word(), word(), word()]).collect());
        }
        check(&resources, bytes, (0..len).collect());
        check(&resources, bytes, (0..len).rev().map(|value| [value / 3, value]).collect());
    }
}

#[test]
fn an_error_on_either_side_of_the_merge_reaches_the_caller() {
    let run = |resources: &Resources| {
        let mut sorter = Sorter::new(resources, 600 * KIB)?;
        (0..200_000).try_for_each(|value: u64| sorter.push(value))?;
        sorter.drain(|_| Err(Error::invalid("the reader gave up", "")))
    };
    let builder = || Resources::builder().threads(2);
    assert!(matches!(run(&builder().build().unwrap()), Err(Error::Invalid { .. })));
    assert!(matches!(run(&builder().fail_disk_from(2).build().unwrap()), Err(Error::Io { .. })));
}

#[test]
fn text_sorts_in_any_memory_with_shared_prefixes_zeros_and_long_records() {
    let resources = Resources::builder().build().unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for (count, bytes) in [(0, 0), (5, 0), (3000, 0), (20_000, 100 * KIB), (20_000, 8 * MIB)] {
        let mut records: Vec<Vec<u8>> = (0..count)
            .map(|index| {
                let shared = if index % 997 == 3 { 40_000 } else { [0, 0, 7, 30, 300][index % 5] };
                let mut record = vec![b'p'; shared];
                record
                    .extend((0..random.random_range(0..12)).map(|_| [0, 1, 255][random.random_range(0..3)]));
                record
            })
            .collect();
        let mut sorter = TextSorter::new(&resources, bytes).unwrap();
        records.iter().for_each(|record| sorter.push(record).unwrap());
        let mut sorted = sorter.finish().unwrap();
        records.sort();
        records.iter().for_each(|record| assert_eq!(sorted.next().unwrap(), Some(&record[..])));
        assert_eq!(sorted.next().unwrap(), None);
    }
}
