//! Random numbers. They are not fit for cryptography.

use dashu::base::BitTest;
use dashu::integer::UBig;

/// The machine's generator, seeded by the system until `set_random/1` says otherwise.
#[derive(Default)]
pub struct Generator(pub fastrand::Rng);

impl Generator {
    /// Uniform in `0..limit`, which is not empty.
    pub fn below(&mut self, limit: &UBig) -> UBig {
        if let Ok(limit) = u64::try_from(limit) {
            return self.0.u64(..limit).into();
        }
        let mut bytes = vec![0; limit.bit_len().div_ceil(8)];
        loop {
            self.0.fill(&mut bytes);
            let mut drawn = UBig::from_le_bytes(&bytes);
            drawn.clear_high_bits(limit.bit_len());
            if drawn < *limit {
                return drawn;
            }
        }
    }

    /// Uniform between 0 and 1, and equal to neither.
    pub fn fraction(&mut self) -> f64 {
        const STEPS: u64 = 1 << f64::MANTISSA_DIGITS;
        self.0.u64(1..STEPS) as f64 / STEPS as f64
    }
}
