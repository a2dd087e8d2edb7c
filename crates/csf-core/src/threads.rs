//! How many threads a call may use.

use std::sync::OnceLock;
use std::thread;

/// How many threads may share the work of one call, counting the caller's. The result is the same
/// whatever their number, and they end before the call returns.
///
/// Pulling rows takes a further thread, which ends when the rows are dropped.
///
/// ```
/// use csf_core::{Threads, WriteOptions};
///
/// let options = WriteOptions::default().with_threads(Threads::at_most(6));
/// assert_eq!(options.threads, Threads::Four);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Threads {
    /// A codec may start a second thread.
    Two,
    /// All work is done on the caller's thread. A parser cannot pause there, so rows that are pulled
    /// are all read before the first is given.
    One,
    /// One for each core that the process may use. In writing, one more may check the formulae.
    #[default]
    All,
    /// Up to four.
    Four,
    /// Up to eight.
    Eight,
    /// Up to sixteen.
    Sixteen,
}

impl Threads {
    /// The highest bound that is no more than `count`. 0 gives [`One`](Self::One).
    pub fn at_most(count: usize) -> Self {
        let bounds = [Self::Sixteen, Self::Eight, Self::Four, Self::Two];
        bounds.into_iter().find(|bound| bound.count() <= count).unwrap_or(Self::One)
    }

    /// Their number on this machine, at least 1.
    pub fn count(self) -> usize {
        // Asking the system means reading several files.
        static CORES: OnceLock<usize> = OnceLock::new();
        match self {
            Self::One => 1,
            Self::Two => 2,
            Self::Four => 4,
            Self::Eight => 8,
            Self::Sixteen => 16,
            Self::All => {
                *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
            }
        }
    }
}
