//! Which parts of a scope share an accessor, and how many children it gives.
//!
//! Parts with one label share an accessor. So do parts with the same symbols and no label. But if those come a few
//! times and not in a loop, they are numbered.
//!
//! # Worked example
//!
//! `S -> a '=' a? b (',' b)*` has the fields `a1`, `=`, an optional `a2`, many `b` and many `,`.

use rustc_hash::FxHashMap;

use super::parts::{Content, Part, Shape};
use crate::grammar::Symbol;
use crate::id::OrderedMap;
use crate::regular::Expr;

/// Symbols that come more often than this are not numbered.
const MOST_NUMBERED: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    One,
    Optional,
    Many,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key<'a> {
    Label(&'a str),
    /// With their number, if they are numbered.
    Symbols(Vec<Symbol>, Option<usize>),
}

pub(super) struct Field<'a> {
    pub key: Key<'a>,
    pub parts: Vec<usize>,
    pub count: Count,
}

/// How often a field comes in the strings of a shape.
#[derive(Clone, Copy, Default)]
struct Times {
    least: usize,
    /// `usize::MAX` in a loop.
    most: usize,
}

/// The fields of a scope, in the order of their first parts. Each part gets the number of its field.
pub(super) fn fields<'a>(shape: &Shape, parts: &mut [Part<'a>]) -> Vec<Field<'a>> {
    let mut numbers = FxHashMap::default();
    group(shape, parts, &numbers);
    let unnumbered = times(shape, parts);
    let is_numbered =
        |part: &Part<'_>| part.label.is_none() && (2..=MOST_NUMBERED).contains(&unnumbered[&part.field].most);
    number(shape, parts, &is_numbered, &mut FxHashMap::default(), &mut numbers);

    let groups = group(shape, parts, &numbers);
    let times = times(shape, parts);
    let count = |field: u32| match times[&field] {
        Times { most: 2.., .. } => Count::Many,
        Times { least: 0, .. } => Count::Optional,
        _ => Count::One,
    };
    (0..).zip(groups).map(|(field, (key, parts))| Field { key, parts, count: count(field) }).collect()
}

fn group<'a>(
    shape: &Shape,
    parts: &mut [Part<'a>],
    numbers: &FxHashMap<usize, usize>,
) -> OrderedMap<Key<'a>, Vec<usize>> {
    let mut groups: OrderedMap<Key<'a>, Vec<usize>> = OrderedMap::default();
    for (part, _) in shape.leaves() {
        let key = match &parts[part] {
            Part { label: None, content: Content::Symbols(symbols), .. } => {
                Key::Symbols(symbols.clone(), numbers.get(&part).copied())
            }
            Part { label, .. } => Key::Label(label.expect("a group in a scope has a label")),
        };
        let entry = groups.entry(key);
        parts[part].field = entry.index() as u32;
        entry.or_default().push(part);
    }
    groups
}

fn times(shape: &Shape, parts: &[Part<'_>]) -> FxHashMap<u32, Times> {
    if let Expr::Leaf(part, _) = shape {
        return FxHashMap::from_iter([(parts[*part].field, Times { least: 1, most: 1 })]);
    }
    // For each field, its times in each inner shape that has it.
    let mut inner: FxHashMap<u32, Vec<Times>> = FxHashMap::default();
    for (field, found) in shape.parts().iter().flat_map(|part| times(part, parts)) {
        inner.entry(field).or_default().push(found);
    }
    let combine = |all: Vec<Times>| {
        let (least, most) = (all.iter().map(|times| times.least), all.iter().map(|times| times.most));
        match shape {
            Expr::Choice(branches) => Times {
                least: least.min().filter(|_| all.len() == branches.len()).unwrap_or(0),
                most: most.max().unwrap_or(0),
            },
            Expr::Optional(_) => Times { least: 0, ..all[0] },
            Expr::Star(_) | Expr::Plus(_) => Times { least: 0, most: usize::MAX },
            _ => Times { least: least.sum(), most: most.fold(0, usize::saturating_add) },
        }
    };
    inner.into_iter().map(|(field, all)| (field, combine(all))).collect()
}

/// Numbers each such part by how many of its field can come `before` it. So the branches of a choice share numbers.
fn number(
    shape: &Shape,
    parts: &[Part<'_>],
    is_numbered: &dyn Fn(&Part<'_>) -> bool,
    before: &mut FxHashMap<u32, usize>,
    numbers: &mut FxHashMap<usize, usize>,
) {
    match shape {
        Expr::Leaf(part, _) if is_numbered(&parts[*part]) => {
            let count = before.entry(parts[*part].field).or_default();
            *count += 1;
            numbers.insert(*part, *count);
        }
        Expr::Choice(branches) => {
            let start = before.clone();
            for branch in branches {
                let mut after = start.clone();
                number(branch, parts, is_numbered, &mut after, numbers);
                for (field, count) in after {
                    let most = before.entry(field).or_default();
                    *most = count.max(*most);
                }
            }
        }
        _ => shape.parts().iter().for_each(|part| number(part, parts, is_numbered, before, numbers)),
    }
}
