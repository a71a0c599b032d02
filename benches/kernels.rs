//! The parser and sort, the sweep and the walk, each beside a plain in-memory loop on one thread.
//!
//! The graph is synthetic. `cargo bench -- sweep` runs one group.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use findable::{
    BuildOptions, Method, NodeList, Problem, Resources, Store, Strategy, evaluate, marginal_gains,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const NODES: usize = 2_000_000;
const EDGES: u64 = 16_000_000;
/// Walks of ten steps to a new target move nine times.
const MOVES: u64 = 9;
const WALKS_PER_NODE: u64 = 2;
const LIMITS_MIB: [u64; 2] = [32, 512];

/// Out-neighbours by node, the way that a plain program would hold them.
struct Rows {
    offsets: Vec<usize>,
    targets: Vec<u32>,
}

impl Rows {
    fn read(file: &Path) -> Self {
        let text = std::fs::read_to_string(file).expect("the generated file is readable");
        let number = |field: &str| field.parse::<u32>().expect("generated labels are numbers");
        let pairs =
            text.lines().filter_map(|line| line.split_once('\t')).filter(|pair| !pair.0.starts_with('#'));
        let mut edges: Vec<(u32, u32)> = pairs.map(|(from, to)| (number(from), number(to))).collect();
        edges.sort_unstable();
        let mut offsets = vec![0; NODES + 1];
        edges.iter().for_each(|edge| offsets[edge.0 as usize + 1] += 1);
        for node in 0..NODES {
            offsets[node + 1] += offsets[node];
        }
        Self { offsets, targets: edges.into_iter().map(|edge| edge.1).collect() }
    }

    fn of(&self, node: usize) -> &[u32] {
        &self.targets[self.offsets[node]..self.offsets[node + 1]]
    }

    fn sweep(&self, values: &[f64]) -> Vec<f64> {
        let mean =
            |row: &[u32]| row.iter().map(|&to| values[to as usize]).sum::<f64>() / row.len().max(1) as f64;
        (0..NODES).map(|node| mean(self.of(node))).collect()
    }

    fn walk(&self, start: usize, generator: &mut Xoshiro256PlusPlus) -> usize {
        (0..MOVES).fold(start, |at, _| match self.of(at) {
            [] => at,
            row => row[generator.random_range(0..row.len())] as usize,
        })
    }
}

fn group<'a>(criterion: &'a mut Criterion, name: &str, elements: u64) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat).warm_up_time(Duration::from_millis(500));
    group.throughput(Throughput::Elements(elements));
    group
}

fn under_each_limit(group: &mut BenchmarkGroup<'_, WallTime>, name: &str, work: impl Fn(&Resources)) {
    for limit in LIMITS_MIB {
        let resources = Resources::builder().memory(limit << 20).build().expect("the limit is valid");
        group.bench_function(format!("{name} in {limit} MiB"), |bencher| bencher.iter(|| work(&resources)));
    }
}

fn kernels(criterion: &mut Criterion) {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("the target folder is writable");
    let file = folder.path().join("edges.tsv");
    let shape = ["generate", "--quiet", "--nodes", &NODES.to_string(), "--edges", &EDGES.to_string(), "-o"];
    let generated = Command::new(env!("CARGO_BIN_EXE_findable")).args(shape).arg(&file).status();
    assert!(generated.is_ok_and(|status| status.success()));
    let build = |resources: &Resources| {
        Store::temporary(&[&file], &BuildOptions::default(), resources).expect("it builds")
    };
    let rows = Rows::read(&file);
    let store = build(&Resources::builder().build().expect("the defaults are valid"));
    let problem = Problem::default();
    let sources = NodeList::Labels(vec!["0".into()]);
    let score = |strategy: &Strategy, resources: &Resources| {
        black_box(evaluate(&store, &problem, Some(&sources), strategy, resources).expect("it scores"));
    };

    let mut building = group(criterion, "parse and sort", EDGES);
    building.bench_function("plain", |bencher| bencher.iter(|| Rows::read(&file)));
    under_each_limit(&mut building, "build", |resources| drop(build(resources)));
    building.finish();

    let mut sweeping = group(criterion, "sweep", MOVES * EDGES);
    let plain_pass = || (0..MOVES).fold(vec![1.0; NODES], |values, _| rows.sweep(&values));
    sweeping.bench_function("plain", |bencher| bencher.iter(plain_pass));
    under_each_limit(&mut sweeping, "one lane", |resources| score(&Method::Dp.into(), resources));
    under_each_limit(&mut sweeping, "four lanes", |resources| {
        let nodes = ["0", "1", "2", "3"];
        let none = NodeList::Labels(Vec::new());
        black_box(
            marginal_gains(&store, &problem, &nodes, &none, &Method::Dp.into(), resources)
                .expect("it scores"),
        );
    });
    sweeping.finish();

    let mut walking = group(criterion, "walk", MOVES * WALKS_PER_NODE * NODES as u64);
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(1);
    let starts = || (0..NODES).flat_map(|node| std::iter::repeat_n(node, WALKS_PER_NODE as usize));
    walking.bench_function("plain", |bencher| {
        bencher.iter(|| starts().map(|start| rows.walk(start, &mut generator)).sum::<usize>());
    });
    let mut strategy = Strategy::from(Method::Walk);
    strategy.walks = Some(WALKS_PER_NODE);
    under_each_limit(&mut walking, "buckets", |resources| score(&strategy, resources));
    walking.finish();
}

criterion_group!(benches, kernels);
criterion_main!(benches);
