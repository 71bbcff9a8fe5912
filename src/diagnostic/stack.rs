//! Room for the work that recurses on the nesting of a grammar.
//!
//! That nesting has a limit, but pest takes up to 30 KB for each level. So such work gets a stack of its
//! own, and the caller's thread needs no large one.

/// WebAssembly keeps most of a frame on the engine's own stack, so less room is needed there.
const ROOM: usize = if cfg!(target_family = "wasm") { 2 << 20 } else { 16 << 20 };

/// Does some work with room for the deepest grammar. Pages that it does not touch cost nothing.
pub(crate) fn with_room<T>(work: impl FnOnce() -> T) -> T {
    // Work inside other such work has nearly all of the room still, and gets no more.
    stacker::maybe_grow(ROOM / 4 * 3, ROOM, work)
}
