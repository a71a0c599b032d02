//! What format 3 adds: packed shards and two-step returns, beside the plain shards of earlier formats.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tempfile::TempDir;

use super::{builder, dump, in_edges, roomy, with_intervals};
use crate::resources::{DiskFile, KIB, Resources};
use crate::store::kind::Kind;
use crate::store::manifest::{self, MANIFEST, Manifest, SectionRecord};
use crate::store::paged::PagedFile;
use crate::store::{Store, find_two_step_returns};
use crate::{Budget, Error, Method, OptimizeOptions, Problem, Strategy, optimize};

const NODES: u32 = 3000;

type Edges = BTreeMap<(u32, u32), f64>;

/// Several chunks of edges, with hubs, dead ends, loops and mutual edges.
fn random_edges(weight_step: f64) -> Edges {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(8);
    let mut edges: Edges = (1..NODES).map(|node| ((node / 2, node), weight_step)).collect();
    for _ in 0..15_000 {
        let [one, other] = [(); 2].map(|()| (random.random::<f64>().powi(3) * f64::from(NODES)) as u32);
        edges.insert((one, other), weight_step * f64::from(random.random_range(1..4)));
        if random.random() {
            edges.insert((other, one), weight_step);
        }
    }
    edges
}

/// Without weights, or with ones that are stored narrow or normalised.
fn each_kind_of_weight() -> impl Iterator<Item = (Edges, TempDir)> {
    [(false, 1.0), (true, 1.0), (true, 0.1)].into_iter().map(|(is_weighted, step)| {
        let mut edges = random_edges(step);
        if !is_weighted {
            edges.values_mut().for_each(|weight| *weight = 1.0);
        }
        let mut options = with_intervals(64);
        options.reading.weighted = Some(is_weighted);
        let folder = tempfile::tempdir().unwrap();
        let rows =
            edges.iter().map(|(&(source, target), &weight)| (source.to_string(), target.to_string(), weight));
        Store::build_from_edges(rows, &folder, &options, &roomy()).unwrap();
        (edges, folder)
    })
}

fn edit_manifest(folder: &Path, edit: impl FnOnce(&mut Manifest)) {
    let path = folder.join(MANIFEST);
    let mut manifest = Manifest::decode(&manifest::read_text(folder).unwrap().unwrap(), &path).unwrap();
    edit(&mut manifest);
    fs::write(path, manifest.encode().unwrap()).unwrap();
}

fn section_bytes(folder: &Path, kind: Kind) -> Vec<u8> {
    let mut bytes = Vec::new();
    edit_manifest(folder, |manifest| {
        let record = &manifest.sections[&kind];
        bytes = fs::read(folder.join(kind.file_name(&record.digest))).unwrap();
        bytes.truncate(record.bytes as usize);
    });
    bytes
}

/// Gives the store a section of these bytes, with sound checksums.
fn put_section(folder: &Path, kind: Kind, bytes: &[u8]) {
    let draft = folder.join("draft");
    fs::write(&draft, bytes).unwrap();
    let file = DiskFile::new(File::options().read(true).write(true).open(&draft).unwrap(), &draft);
    let (_, digest) = PagedFile::seal(&roomy(), file, bytes.len() as u64).unwrap();
    fs::rename(draft, folder.join(kind.file_name(&digest))).unwrap();
    let record = SectionRecord { bytes: bytes.len() as u64, digest };
    edit_manifest(folder, |manifest| drop(manifest.sections.insert(kind, record)));
}

fn make_format_2(folder: &Path) {
    let entries = in_edges(&Store::open(folder).unwrap(), &roomy()).unwrap();
    put_section(folder, Kind::InEdges, bytemuck::cast_slice(&entries));
    edit_manifest(folder, |manifest| {
        manifest.info.format_version = 2;
        manifest
            .sections
            .retain(|kind, _| ![Kind::InPacked, Kind::InChunks, Kind::TwoStepReturns].contains(kind));
    });
}

fn some_walks() -> OptimizeOptions {
    OptimizeOptions {
        strategy: Strategy { walks: Some(20), ..Strategy::default() },
        ..OptimizeOptions::default()
    }
}

#[test]
fn two_step_returns_are_just_under_the_plain_sums_in_any_memory() {
    for (edges, folder) in each_kind_of_weight() {
        let mut totals = vec![0.0; NODES as usize];
        edges.iter().for_each(|(&(source, _), weight)| totals[source as usize] += weight);
        let chance =
            |from: u32, to| edges.get(&(from, to)).map_or(0.0, |weight| weight / totals[from as usize]);
        let mut expected = vec![0.0; NODES as usize];
        for &(source, target) in edges.keys().filter(|(source, target)| source != target) {
            expected[source as usize] += chance(source, target) * chance(target, source);
        }
        let store = Store::open(&folder).unwrap();
        let stored = store.two_step_returns().unwrap().map(&roomy(), 0..NODES.into()).unwrap();
        for (&found, expected) in stored.iter().zip(expected) {
            assert!((expected * (1.0 - 1e-6)..=expected).contains(&found.into()), "{found} for {expected}");
        }
        // In this memory, the neighbours come in three stretches and a hub's row in pieces.
        let cramped = builder().cramped(0).build().unwrap();
        let compare = |first: usize, chances: &[f32]| {
            assert_eq!(chances, &stored[first..][..chances.len()]);
            Ok(())
        };
        find_two_step_returns(&store, &cramped, compare).unwrap();
    }
}

#[test]
fn plain_shards_give_the_same_answers_as_packed_ones() {
    for (_, folder) in each_kind_of_weight() {
        let packed = Store::open(&folder).unwrap();
        make_format_2(folder.path());
        let plain = Store::open(&folder).unwrap();
        assert!(
            plain.two_step_returns().is_none()
                && plain.in_edges().bytes() > 3 * packed.in_edges().bytes() / 2
        );
        assert!(dump(&plain).unwrap() == dump(&packed).unwrap());
        let answer = |store, resources: Resources| {
            let problem = Problem::default().target("7");
            let found = optimize(store, &problem, Budget::Count(5), &some_walks(), &resources).unwrap();
            (found.sources, found.after, found.upper_bound)
        };
        let expected = answer(&plain, roomy());
        assert_eq!(answer(&packed, roomy()), expected);
        assert_eq!(answer(&packed, builder().cramped(100 * KIB).build().unwrap()), expected);
    }
}

#[test]
fn a_scan_counts_its_bytes_whether_or_not_the_store_stays_mapped() {
    let folder = tempfile::tempdir().unwrap();
    let edges = (0..200_000).map(|edge| (edge % 5000, edge * 7919 % 4999));
    let store = Store::build_from_edges(edges, &folder, &with_intervals(4096), &roomy()).unwrap();
    let resources = roomy();
    let scan = || {
        let meter = resources.meter();
        (in_edges(&store, &resources).unwrap(), meter().bytes_read)
    };
    scan();
    let unmapped = scan();
    assert!(unmapped.1 >= store.in_edges().bytes());

    let free = resources.spare();
    let _mapping = store.keep_mapped(&resources).unwrap().expect("the store fits");
    assert!(resources.spare() < free - store.in_edges().bytes() as usize);
    assert!(scan() == unmapped);
    let needs = std::iter::repeat_with(|| resources.lease(16 * KIB, "a need that comes first"));
    drop(needs.map_while(Result::ok).collect::<Vec<_>>());
    assert_eq!(resources.spare(), free);
    assert!(scan() == unmapped);
}

/// Checksums catch damage first. This is what would be left if they agreed with it.
#[test]
fn a_damaged_chunk_is_an_error_or_other_edges_of_the_graph() {
    let (_, folder) = each_kind_of_weight().next().unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(9);
    for kind in [Kind::InPacked, Kind::InChunks, Kind::InDirectory] {
        let sound = section_bytes(folder.path(), kind);
        let mut refusals = 0;
        for _ in 0..40 {
            let mut damaged = sound.clone();
            damaged[random.random_range(0..sound.len())] ^= 1 << random.random_range(0..8);
            put_section(folder.path(), kind, &damaged);
            let store = Store::open(&folder).unwrap();
            let problem = Problem::default().target("7").steps(2);
            match crate::evaluate(&store, &problem, None, &Method::Dp.into(), &roomy()) {
                Err(Error::Damaged { .. }) => refusals += 1,
                other => drop(other.unwrap()),
            }
        }
        assert!(refusals > 0, "{kind:?}");
        put_section(folder.path(), kind, &sound);
    }
}
