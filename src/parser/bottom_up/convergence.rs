//! What a parser does where several threads arrive in one item.
//!
//! A *thread* is one attempt at a rule, with the place where it began. At a convergence, the thread that began
//! first has the longer handle, and is preferred.

use crate::net::{SetId, Sets};

/// Drops each thread from `first` on that could never be chosen. They are in order, the longest handle first.
///
/// A thread is chosen only on a look-ahead that no earlier one has. If the others stayed, their number could grow
/// with the input.
pub(super) fn drop_hidden_threads<T>(
    threads: &mut Vec<T>,
    first: usize,
    sets: &Sets,
    lookahead: impl Fn(&T) -> SetId,
) {
    for index in (first + 1..threads.len()).rev() {
        let earlier = &threads[first..index];
        let is_taken = |terminal| earlier.iter().any(|thread| sets.contains(lookahead(thread), terminal));
        if sets.iter(lookahead(&threads[index])).all(is_taken) {
            threads.remove(index);
        }
    }
}
