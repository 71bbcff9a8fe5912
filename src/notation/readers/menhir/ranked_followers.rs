//! The rules of a grammar in BNF that a token with a level can follow.
//!
//! Precedence acts only on such a token, so it never acts on the end of any other rule.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::notation::draft::{Definition, Node, reach};

/// The name of a rule, and the names in one of its productions.
type Production<'a> = (&'a str, Vec<&'a str>);

pub(super) fn followed_by_ranked(rules: &[Definition], ranked: &FxHashSet<&str>) -> FxHashSet<String> {
    let mut productions: Vec<Production<'_>> = Vec::new();
    for rule in rules {
        for branch in &rule.branches {
            productions.push((&rule.name, branch.node.descendants().filter_map(Node::as_name).collect()));
        }
    }
    let nullable = nullable(&productions);

    // From each symbol to the rules that can begin with it, and from each rule to the symbols that can end it.
    let mut begun_by: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    let mut endings: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for (rule, symbols) in &productions {
        let is_solid = |symbol: &&str| !nullable.contains(symbol);
        let first_count = symbols.iter().position(is_solid).map_or(symbols.len(), |index| index + 1);
        symbols[..first_count].iter().for_each(|symbol| begun_by.entry(symbol).or_default().push(rule));
        let last = symbols.iter().rposition(is_solid).unwrap_or(0);
        endings.entry(rule).or_default().extend(&symbols[last..]);
    }
    let begins_ranked = reach(&begun_by, ranked.iter().copied().collect(), |_| true);

    let mut followed = Vec::new();
    for (_, symbols) in &productions {
        let mut is_followed = false;
        for &symbol in symbols.iter().rev() {
            followed.extend(is_followed.then_some(symbol));
            is_followed = begins_ranked.contains(symbol) || is_followed && nullable.contains(symbol);
        }
    }
    reach(&endings, followed, |_| true).into_iter().map(str::to_owned).collect()
}

/// The rules that derive the empty string.
fn nullable<'a>(productions: &[Production<'a>]) -> FxHashSet<&'a str> {
    // For each production, how many of its symbols are not yet known to be nullable.
    let mut missing: Vec<usize> = productions.iter().map(|(_, symbols)| symbols.len()).collect();
    let mut uses: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, (_, symbols)) in productions.iter().enumerate() {
        symbols.iter().for_each(|symbol| uses.entry(symbol).or_default().push(index));
    }
    let empty = productions.iter().filter(|(_, symbols)| symbols.is_empty());
    let mut pending: Vec<&str> = empty.map(|&(rule, _)| rule).collect();
    let mut nullable = FxHashSet::default();
    while let Some(rule) = pending.pop() {
        nullable.insert(rule);
        for index in uses.remove(rule).unwrap_or_default() {
            missing[index] -= 1;
            pending.extend((missing[index] == 0).then_some(productions[index].0));
        }
    }
    nullable
}
