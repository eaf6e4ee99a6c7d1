//! The placement kernel at 96 wavelengths, against the same recurrence in plain code.

// The kernel is private to the library, so its source is compiled in here.
#[allow(dead_code, unused_imports)]
#[path = "../src/search/kernel.rs"]
mod kernel;

use kernel::{Block, FORBIDDEN, LANES, Leg, Processor, Sweep};
use std::hint::black_box;
use std::time::Instant;

const WAVELENGTHS: usize = 96;
const WIDTH: usize = WAVELENGTHS / LANES;
const TOLL: u16 = 30;

/// The recurrence as anyone would first write it, one wavelength at a time.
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

/// The best time of several passes, in nanoseconds a route, and the total cost.
fn measure(routes: &[Vec<usize>], mut place: impl FnMut(&[usize]) -> u32) -> (f64, u32) {
    let pass = |_| {
        let started = Instant::now();
        let total = routes.iter().map(|route| place(black_box(route))).sum();
        (started.elapsed().as_secs_f64() * 1e9 / routes.len() as f64, total)
    };
    (0..40).map(pass).min_by(|a: &(f64, u32), b| a.0.total_cmp(&b.0)).expect("there is a pass")
}

fn main() {
    let mut rng = fastrand::Rng::with_seed(1);
    let blocks: Vec<Block> = (0..200 * WIDTH)
        .map(|_| Block(std::array::from_fn(|_| if rng.u8(..10) == 0 { 0 } else { rng.u16(20..60) })))
        .collect();
    let table: Vec<Vec<u32>> =
        blocks.chunks(WIDTH).map(|arc| arc.iter().flat_map(|block| block.0.map(u32::from)).collect()).collect();
    let routes: Vec<Vec<usize>> = (0..10_000).map(|_| (0..6).map(|_| rng.usize(..200)).collect()).collect();
    let mut rows = vec![vec![0; WAVELENGTHS]; 7];
    let (baseline, expected) = measure(&routes, |route| plain(&table, route, &mut rows));
    println!("plain scalar code: {baseline:.0} ns a route of 6 hops");
    for processor in [Processor::Scalar, Processor::detect()] {
        let mut sweep = Sweep::new(WIDTH, processor);
        let (time, total) = measure(&routes, |route| {
            sweep.legs.clear();
            sweep.legs.extend(route.iter().map(|&arc| Leg { start: (arc * WIDTH) as u32, toll: TOLL, least: 0 }));
            sweep.run(&blocks, FORBIDDEN).into()
        });
        assert_eq!(total, expected);
        println!("{} kernel: {time:.0} ns, {:.1} times the speed", processor.name(), baseline / time);
    }
}
