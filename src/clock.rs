//! Clocks.

use std::sync::OnceLock;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use cpu_time::ProcessTime;

/// How long a wait may go without looking for an interrupt.
pub const WAIT_STEP: Duration = Duration::from_millis(20);

/// The processor time that this process has used.
pub fn cpu_seconds() -> f64 {
    ProcessTime::try_now().map_or(0.0, |time| time.as_duration().as_secs_f64())
}

/// Seconds since the start of 1970, UTC.
pub fn time_stamp(time: SystemTime) -> f64 {
    time.duration_since(UNIX_EPOCH)
        .map_or_else(|before| -before.duration().as_secs_f64(), |after| after.as_secs_f64())
}

/// The time stamp of the first call, which the command line makes as it starts.
pub fn start_time() -> f64 {
    static START: OnceLock<f64> = OnceLock::new();
    *START.get_or_init(|| time_stamp(SystemTime::now()))
}
