//! Earley's algorithm, directly on the net. An item is a state and the position where its machine began.
//!
//! On right recursion it takes [Leo's shortcut](super::right_recursion), unless its sets are to be shown.
//!
//! # Worked example
//!
//! With `S -> a S | a`, the input `a a` has these sets:
//!
//! | Set | Scanned | Predicted | Completed |
//! | --- | --- | --- | --- |
//! | E0 | | `⟨0_S, 0⟩` | |
//! | E1 | `⟨1_S, 0⟩` | `⟨0_S, 1⟩` | |
//! | E2 | `⟨1_S, 1⟩` | `⟨0_S, 2⟩` | `⟨2_S, 0⟩`, as `1_S` is final and `⟨1_S, 0⟩` waits for `S` in E1 |

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::forest::{Forest, Link, LinkKind, VertexId};
use super::right_recursion::{Call, Callers, TailCall, TailCalls};
use crate::diagnostic::{Result, limits};
use crate::grammar::{RuleId, TerminalId};
use crate::lexer::{Lexer, Reader, Token};
use crate::net::{Net, StateId};
use crate::parser::options::ParseOptions;
use crate::parser::result::{Parse, Rejection};
use crate::parser::tokens::{Feed, Tokens};

#[derive(Clone, Copy, Debug)]
pub(crate) struct EarleyItem {
    pub state: StateId,
    pub origin: u32,
    vertex: VertexId,
}

/// A set of the Earley vector, with the token after it.
#[derive(Clone, Debug)]
pub(crate) struct EarleySet {
    pub items: Vec<EarleyItem>,
    pub next: Token,
}

#[derive(Debug)]
pub(crate) struct Earley {
    net: Arc<Net>,
    scans: FxHashMap<(StateId, TerminalId), StateId>,
    /// For each state, the rules that it calls, each with the state to return to.
    calls: Vec<Vec<(RuleId, StateId)>>,
}

/// A rule that is called at a position.
type Begun = Call<u32>;

/// An item that waits for a rule to finish.
#[derive(Clone, Copy)]
struct Caller {
    /// It is already in the state that it returns to.
    item: EarleyItem,
    /// The one before it that waits for the same, in [`Chart::callers`].
    earlier: Option<u32>,
    /// Its rule, if that can only end after the call.
    ends: Option<RuleId>,
}

/// Earlier sets are not kept. Only their callers are ever looked at again.
#[derive(Default)]
struct Chart {
    forest: Forest,
    /// The set being built, with its items by state and origin, and the rules that finish in it.
    items: Vec<EarleyItem>,
    known: FxHashMap<(StateId, u32), VertexId>,
    finished: FxHashMap<Begun, VertexId>,
    last_caller: FxHashMap<Begun, u32>,
    callers: Vec<Caller>,
    /// The position of the set being built.
    position: u32,
    /// The call of the start rule, and whether the shortcut may be taken.
    whole: Option<Begun>,
    takes_shortcuts: bool,
    tail_calls: TailCalls<u32>,
}

impl Callers for Chart {
    type Origin = u32;

    fn tail(&self, callee: Begun) -> Option<TailCall<u32>> {
        // A rule that began in this set may get more callers, and the whole input may be accepted.
        if callee.origin == self.position || Some(callee) == self.whole {
            return None;
        }
        let Caller { item, earlier, ends } = self.callers[*self.last_caller.get(&callee)? as usize];
        let caller = Begun { rule: ends.filter(|_| earlier.is_none())?, origin: item.origin };
        Some(TailCall { callee, caller, before: item.vertex })
    }

    fn tail_calls(&mut self) -> &mut TailCalls<u32> {
        &mut self.tail_calls
    }

    fn add_vertex(&mut self, link: Link) -> VertexId {
        self.forest.add(link)
    }
}

impl Chart {
    /// Adds the item in which a machine begins.
    fn begin(&mut self, state: StateId, origin: u32) {
        if self.known.insert((state, origin), VertexId::START).is_none() {
            self.items.push(EarleyItem { state, origin, vertex: VertexId::START });
        }
    }

    /// Adds the item that `before` becomes, in `state`, by a step.
    fn advance(&mut self, before: EarleyItem, state: StateId, step: LinkKind) {
        let link = Link::new(before.vertex, step);
        match self.known.entry((state, before.origin)) {
            Entry::Occupied(known) => self.forest.link(*known.get(), link),
            Entry::Vacant(place) => {
                let vertex = *place.insert(self.forest.add(link));
                self.items.push(EarleyItem { state, vertex, ..before });
            }
        }
    }

    /// `caller`, in the state that it returns to, calls a rule.
    fn predict(&mut self, caller: EarleyItem, begun: Begun, net: &Net) {
        let after = &net.states[caller.state];
        let ends = after.arcs.is_empty().then_some(after.rule);
        let earlier = self.last_caller.insert(begun, self.callers.len() as u32);
        self.callers.push(Caller { item: caller, earlier, ends });
        self.begin(net.initial(begun.rule), begun.origin);
        // The rule may have finished here already, on the empty string.
        if let Some(&done) = self.finished.get(&begun) {
            self.advance(caller, caller.state, LinkKind::Rule(done));
        }
    }

    /// A final item finishes its rule.
    fn complete(&mut self, item: EarleyItem, rule: RuleId) {
        let mut begun = Begun { rule, origin: item.origin };
        let mut link = Link::new(item.vertex, LinkKind::Finish(rule));
        if self.takes_shortcuts && self.ends_many(begun) {
            (begun, link) = self.climb(begun, link);
        }
        if let Some(&done) = self.finished.get(&begun) {
            // Its callers have moved on already. This is one more way to derive what they read.
            self.forest.link(done, link);
            return;
        }
        let done = self.forest.add(link);
        self.finished.insert(begun, done);
        let mut next = self.last_caller.get(&begun).copied();
        while let Some(index) = next {
            let caller = self.callers[index as usize];
            self.advance(caller.item, caller.item.state, LinkKind::Rule(done));
            next = caller.earlier;
        }
    }

    /// Moves the items into `set`, and begins the next set.
    fn end_set(&mut self, set: &mut Vec<EarleyItem>) {
        std::mem::swap(set, &mut self.items);
        self.items.clear();
        self.known.clear();
        self.finished.clear();
        self.position += 1;
    }
}

impl Earley {
    pub fn new(net: Arc<Net>) -> Self {
        let mut scans = FxHashMap::default();
        for state in net.state_ids() {
            for arc in &net.states[state].arcs {
                if let Some(terminal) = arc.symbol.terminal() {
                    scans.insert((state, terminal), arc.to);
                }
            }
        }
        let calls = net.states.iter().map(|state| state.calls().collect()).collect();
        Self { net, scans, calls }
    }

    /// Predicts and completes until the set being built is closed.
    fn close(&self, chart: &mut Chart) -> Result<()> {
        let mut next = 0;
        while let Some(&item) = chart.items.get(next) {
            for &(rule, state) in &self.calls[item.state] {
                let begun = Begun { rule, origin: chart.position };
                chart.predict(EarleyItem { state, ..item }, begun, &self.net);
            }
            let state = &self.net.states[item.state];
            if state.is_final() {
                chart.complete(item, state.rule);
            }
            self.net.grammar.cancel.check()?;
            limits::EARLEY_ITEMS.check(chart.forest.size() + 2 * chart.callers.len())?;
            next += 1;
        }
        Ok(())
    }

    /// Parses a text only for its tokens, which are lexed by context up to the first error.
    pub fn lex_in_context(&self, lexer: &Lexer, text: &str) -> Result<Parse<Vec<EarleySet>>> {
        let reader = &RefCell::new(Reader::new(lexer, text));
        let tokens =
            Tokens { lexer, text, reader, given: None, last: None, is_contextual: true, threads: false };
        self.parse(Feed::new(tokens), ParseOptions { trace: true, no_tree: true, ..ParseOptions::default() })
    }

    pub fn parse(&self, mut feed: Feed<'_>, options: ParseOptions) -> Result<Parse<Vec<EarleySet>>> {
        let net = &self.net;
        let whole = Begun { rule: net.axiom(), origin: 0 };
        let mut chart = Chart { whole: Some(whole), takes_shortcuts: !options.trace, ..Chart::default() };
        chart.begin(net.initial(net.axiom()), 0);
        let mut parse = Parse::default();
        let mut set: Vec<EarleyItem> = Vec::new();
        let (mut vector, mut traced) = (Vec::new(), 0);
        loop {
            self.close(&mut chart)?;
            let root = chart.finished.get(&whole).copied();
            chart.end_set(&mut set);
            let token =
                feed.next(|terminal| set.iter().any(|item| self.scans.contains_key(&(item.state, terminal))));
            if options.trace {
                traced += set.len();
                limits::TRACE_SIZE.check(traced)?;
                vector.push(EarleySet { items: set.clone(), next: token });
            }

            for &item in &set {
                if let Some(&next) = self.scans.get(&(item.state, token.terminal)) {
                    chart.advance(item, next, LinkKind::Token);
                }
            }
            if let Some(root) = root.filter(|_| feed.place.is_over) {
                if !options.no_tree {
                    let (tree, count) = chart.forest.trees(root, feed.listed(), |tree| tree)?;
                    parse.tree = Some(Arc::new(tree));
                    parse.count = Some(count);
                }
                break;
            }
            if chart.items.is_empty() {
                parse.rejections.push(Rejection::new(token, self.expected(&set, root.is_some())));
                break;
            }
        }
        if options.trace {
            parse.tokens = feed.finish();
        }
        parse.trace = options.trace.then_some(vector);
        Ok(parse)
    }

    fn expected(&self, set: &[EarleyItem], can_end: bool) -> Vec<TerminalId> {
        let arcs = set.iter().flat_map(|item| &self.net.states[item.state].arcs);
        let mut expected: BTreeSet<TerminalId> = arcs.filter_map(|arc| arc.symbol.terminal()).collect();
        if can_end {
            expected.insert(self.net.grammar.end());
        }
        expected.into_iter().collect()
    }
}

#[test]
fn the_worked_example() {
    let parser = crate::parser::Parser::earley(Net::of_text("S -> a S | a ;")).unwrap();
    let parse = parser.parse("a a", ParseOptions { trace: true, ..ParseOptions::default() }).unwrap();
    let Some(crate::parser::Trace::Earley(vector)) = parse.trace else { panic!() };
    let item = |item: &EarleyItem| format!("{} {}", parser.net.state_name(item.state), item.origin);
    let sets: Vec<Vec<String>> = vector.iter().map(|set| set.items.iter().map(item).collect()).collect();
    assert_eq!(sets, [&["0_S 0"][..], &["1_S 0", "0_S 1"], &["1_S 1", "0_S 2", "2_S 0"]]);
}
