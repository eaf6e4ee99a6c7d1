//! The placement kernel at 96 wavelengths, against the same recurrence in plain code.

#[expect(
    dead_code,
    unused_imports,
    reason = "the kernel is private to the library, so all its source is compiled in here"
)]
#[path = "../src/search/kernel/mod.rs"]
mod kernel;

use kernel::{LANES, Lanes, Sweep};
use std::hint::black_box;
use std::time::Instant;

const WAVELENGTHS: usize = 96;
const ROW_LENGTH: usize = WAVELENGTHS / LANES;
const ARCS: usize = 200;
const ROUTES: usize = 10_000;
const HOPS: usize = 6;
const PASSES: usize = 40;
const TOLL: u16 = 30;

/// The recurrence as anyone would first write it, one wavelength at a time.
// Inlined into `main` it compiles to slower code, which would flatter the kernel.
#[inline(never)]
fn plain(table: &[Vec<u32>], route: &[usize], rows: &mut [Vec<u32>]) -> u32 {
    let mut least = 0;
    for (hop, &arc) in route.iter().enumerate() {
        let ceiling = least + u32::from(TOLL);
        least = u32::MAX;
        for (wavelength, cost) in table[arc].iter().enumerate() {
            rows[hop + 1][wavelength] = cost + rows[hop][wavelength].min(ceiling);
            least = least.min(rows[hop + 1][wavelength]);
        }
    }
    least
}

struct Measured {
    /// For one route, in the quickest pass.
    nanoseconds: f64,
    total_cost: u32,
}

fn measure(routes: &[Vec<usize>], mut place: impl FnMut(&[usize]) -> u32) -> Measured {
    let mut measured = Measured {
        nanoseconds: f64::INFINITY,
        total_cost: 0,
    };
    for _ in 0..PASSES {
        let started = Instant::now();
        measured.total_cost = routes.iter().map(|route| place(black_box(route))).sum();
        let nanoseconds = started.elapsed().as_secs_f64() * 1e9 / routes.len() as f64;
        measured.nanoseconds = measured.nanoseconds.min(nanoseconds);
    }
    measured
}

fn main() {
    let mut rng = fastrand::Rng::with_seed(1);
    // One slot in ten is free.
    let mut cost = |_| {
        if rng.u8(..10) == 0 {
            0
        } else {
            rng.u16(20..60)
        }
    };
    let lanes: Vec<Lanes> = (0..ARCS * ROW_LENGTH)
        .map(|_| Lanes(std::array::from_fn(&mut cost)))
        .collect();
    let widened = |row: &[Lanes]| {
        row.iter()
            .flat_map(|lanes| lanes.0.map(u32::from))
            .collect()
    };
    let table: Vec<Vec<u32>> = lanes.chunks(ROW_LENGTH).map(widened).collect();
    let routes: Vec<Vec<usize>> = (0..ROUTES)
        .map(|_| (0..HOPS).map(|_| rng.usize(..ARCS)).collect())
        .collect();

    let mut rows = vec![vec![0; WAVELENGTHS]; HOPS + 1];
    let baseline = measure(&routes, |route| plain(&table, route, &mut rows));

    let mut sweep = Sweep::new(ROW_LENGTH);
    let vectors = measure(&routes, |route| {
        sweep.clear();
        for &arc in route {
            sweep.push(arc, TOLL);
        }
        sweep.run(&lanes, u32::MAX).map_or(0, u32::from)
    });
    assert_eq!(vectors.total_cost, baseline.total_cost);
    println!(
        "Plain scalar code takes {:.0} ns. The {} kernel takes {:.0} ns, which is {:.1} times the speed.",
        baseline.nanoseconds,
        kernel::instruction_set(),
        vectors.nanoseconds,
        baseline.nanoseconds / vectors.nanoseconds
    );
}
