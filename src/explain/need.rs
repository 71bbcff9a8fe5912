//! How much look-ahead each cause needs.

use super::group::Group;
use super::pump::{Pump, Pumper};
use crate::diagnostic::Result;
use crate::grammar::Symbol;
use crate::net::Word;
use crate::pilot::{Conflict, Depth, Depths, Pilot, Rival};

/// How many terminals are tried unasked.
pub(crate) const TRIED: usize = 3;
/// The steps for all causes together, to try that many and to prove that none is enough. One cause may
/// use a few times its share.
const DEPTH_STEPS: usize = 6_000_000;
const PUMP_STEPS: usize = 2_000_000;
const SHARES: usize = 4;
const MOST_PUMP_STEPS: usize = 100_000;

#[derive(Clone, Debug)]
pub(crate) enum Need {
    /// This many terminals settle it, and no fewer.
    Terminals(usize),
    /// After the prefix, both choices can go on alike for as long as one likes.
    Unbounded {
        prefix: Vec<Symbol>,
        pump: Pump,
    },
    /// After the prefix, if one was found, both can go on with this string.
    Beyond {
        prefix: Option<Vec<Symbol>>,
        word: Word,
    },
    Unknown,
}

/// A conflict that the terminals tried do not settle.
struct Unsettled {
    conflict: Conflict,
    choices: [Rival; 2],
    word: Word,
}

/// Drops the conflicts that `terminals` settle, and gives the most that any of those needs.
pub(super) fn drop_settled(
    depths: &mut Depths<'_>,
    groups: &mut Vec<Group>,
    terminals: usize,
) -> Result<usize> {
    let mut needed = 1;
    for group in groups.iter_mut() {
        for conflict in std::mem::take(&mut group.conflicts) {
            match depths.of(&conflict, terminals)? {
                Depth::Settled(own) => needed = needed.max(own),
                Depth::Shared(..) => group.conflicts.push(conflict),
            }
        }
    }
    groups.retain(|group| !group.conflicts.is_empty());
    Ok(needed)
}

/// The first conflict of a pilot that some terminals do not settle.
pub(crate) fn first_unsettled(pilot: &Pilot, terminals: usize) -> Result<Option<Conflict>> {
    if pilot.is_deterministic() || terminals == 1 {
        return Ok(pilot.conflicts.first().copied());
    }
    let mut depths = Depths::new(pilot)?;
    for conflict in &pilot.conflicts {
        if let Depth::Shared(..) = depths.of(conflict, terminals)? {
            return Ok(Some(*conflict));
        }
    }
    Ok(None)
}

fn deepest(
    depths: &mut Depths<'_>,
    group: &Group,
    most: usize,
) -> Result<std::result::Result<usize, Unsettled>> {
    let mut needed = 1;
    for &conflict in &group.conflicts {
        match depths.of(&conflict, most)? {
            Depth::Settled(own) => needed = needed.max(own),
            Depth::Shared(choices, word) => return Ok(Err(Unsettled { conflict, choices, word })),
        }
    }
    Ok(Ok(needed))
}

/// Tries up to `most` terminals on each group, within a budget.
pub(super) fn needs(depths: &mut Depths<'_>, pilot: &Pilot, groups: &[Group], most: usize) -> Vec<Need> {
    let mut pumper = Pumper::new(&pilot.kernels);
    let mut steps_left = DEPTH_STEPS;
    let pump_steps = (PUMP_STEPS / groups.len().max(1)).min(MOST_PUMP_STEPS);
    let mut needs = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        let allowed = steps_left.min(steps_left / (groups.len() - index) * SHARES);
        *depths.steps_left() = allowed;
        needs.push(match deepest(depths, group, most) {
            Err(_) => Need::Unknown,
            Ok(Ok(terminals)) => Need::Terminals(terminals),
            Ok(Err(Unsettled { conflict, choices, word })) => {
                let prefix = depths.prefix(&conflict, choices, &word).ok().flatten();
                let pump =
                    prefix.as_ref().and_then(|own| pumper.find(own, choices, conflict.lookahead, pump_steps));
                match (prefix, pump) {
                    (Some(prefix), Some(pump)) => Need::Unbounded { prefix, pump },
                    (prefix, _) => Need::Beyond { prefix, word },
                }
            }
        });
        steps_left -= allowed - *depths.steps_left();
    }
    needs
}
