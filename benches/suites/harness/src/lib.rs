//! Times contestants side by side. Rounds are interleaved, so that noise hits all alike, and each
//! contestant's best round counts.

pub mod inputs;
mod memory;

use std::hint::black_box;
use std::time::Instant;

pub use memory::{Counting, Usage, usage};

/// Contestants on one piece of work.
#[derive(Default)]
pub struct Race<'a> {
    contestants: Vec<Contestant<'a>>,
}

struct Contestant<'a> {
    name: &'static str,
    run: Box<dyn FnMut() + 'a>,
}

/// Each contestant's best time.
pub struct Times(Vec<(&'static str, f64)>);

impl<'a> Race<'a> {
    /// Adds a contestant. Dropping its result is part of its time.
    pub fn with<T>(mut self, name: &'static str, mut run: impl FnMut() -> T + 'a) -> Self {
        self.contestants.push(Contestant { name, run: Box::new(move || drop(black_box(run()))) });
        self
    }

    /// Runs every contestant `rounds` times.
    pub fn run(mut self, rounds: usize) -> Times {
        let mut best: Vec<_> = self.contestants.iter().map(|c| (c.name, f64::INFINITY)).collect();
        for _ in 0..rounds {
            for (contestant, (_, best)) in self.contestants.iter_mut().zip(&mut best) {
                let start = Instant::now();
                (contestant.run)();
                *best = best.min(start.elapsed().as_secs_f64());
            }
        }
        Times(best)
    }
}

impl Times {
    /// The best time of `name`.
    pub fn seconds(&self, name: &str) -> f64 {
        self.0.iter().find(|&&(n, _)| n == name).unwrap_or_else(|| panic!("no contestant {name}")).1
    }

    /// How many times faster the first contestant is than `peer`.
    pub fn lead_over(&self, peer: &str) -> f64 {
        self.seconds(peer) / self.0[0].1
    }

    /// Prints each time, the speed over `bytes` of input if given, and the first contestant's lead.
    pub fn print(&self, title: &str, bytes: Option<usize>) {
        println!("{title}");
        for &(name, seconds) in &self.0 {
            let speed = bytes.map_or(String::new(), |n| format!("{:9.0} MB/s", n as f64 / seconds / 1e6));
            println!("  {name:32} {:11.3} ms{speed} {:9.2}x", seconds * 1e3, self.lead_over(name));
        }
    }
}

/// The range of some ratios, and their geometric mean.
pub fn summary(ratios: &[f64]) -> String {
    let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    let most = ratios.iter().copied().fold(0.0, f64::max);
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    format!("{least:.2}x to {most:.2}x, mean {mean:.2}x")
}
