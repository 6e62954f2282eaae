//! How large a number may be, and how work on a large one stays open to interrupts.

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::patience::{Endless, Patience, wait_for};
use crate::term::Number;

/// An integer may take this fraction of the stack limit. A product needs several times its size to be worked out.
const INTEGER_SHARE: usize = 32;
/// The same for a rational number, which costs a greatest common divisor at every use.
const RATIONAL_SHARE: usize = 8192;
/// Any number may have this many bits, however low the stack limit is.
pub(super) const ALWAYS_ALLOWED: usize = 1 << 20;

impl Machine {
    /// Refuses an integer of this size, before any memory is taken for it.
    #[inline]
    pub fn ensure_bits(&self, bits: usize) -> Outcome<()> {
        if bits <= ALWAYS_ALLOWED { Ok(()) } else { self.ensure_share(bits, INTEGER_SHARE, "an integer") }
    }

    /// The same for the numerator and the denominator of a rational number together.
    #[inline]
    pub fn ensure_rational_bits(&self, bits: usize) -> Outcome<()> {
        if bits <= ALWAYS_ALLOWED {
            Ok(())
        } else {
            self.ensure_share(bits, RATIONAL_SHARE, "a rational number")
        }
    }

    #[inline]
    pub fn ensure_size(&self, number: &Number) -> Outcome<()> {
        match number {
            Number::Int(_) | Number::Float(_) => Ok(()),
            Number::Big(_) => self.ensure_bits(number.bits()),
            Number::Rational(_) => self.ensure_rational_bits(number.bits()),
        }
    }

    #[cold]
    fn ensure_share(&self, bits: usize, share: usize, kind: &str) -> Outcome<()> {
        let most = (self.flags.stack_limit / share).saturating_mul(8).max(ALWAYS_ALLOWED);
        if bits > most {
            let reason = format!("under this stack limit, {kind} has at most {most} bits");
            return Err(Exception::resource(atom!("stack_overflow")).because(reason));
        }
        self.ensure_room(bits / u64::BITS as usize)
    }

    /// Does work that takes about as long as a product of so many bits.
    #[inline]
    pub fn patiently<T: Send + 'static>(
        &self,
        bits: usize,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Outcome<T> {
        self.in_steps(bits, |_| Some(work()))
    }

    /// The same for work that gives up, between two of its steps, once the patience is over.
    #[inline]
    pub(super) fn in_steps<T: Send + 'static>(
        &self,
        bits: usize,
        work: impl FnOnce(&dyn Patience) -> Option<T> + Send + 'static,
    ) -> Outcome<T> {
        if bits > Number::QUICK_BITS {
            self.check_time()?;
        }
        let result = if bits <= Number::LONG_BITS { work(&Endless) } else { wait_for(self, work) };
        result.ok_or_else(|| self.interruption())
    }
}
