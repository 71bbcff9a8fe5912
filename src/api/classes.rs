//! The classes that a grammar is in.

use super::{Error, Format, Grammar, Lookahead, Output, ShowOptions};
use crate::explain;
use crate::explain::Membership;
use crate::explain::ambiguity::{AmbiguityVerdict, Finding};
use crate::pilot::PilotOptions;
use crate::render::markup::rich::typed;
use crate::render::markup::stream::Json;
use crate::render::verdict::classes;
use crate::render::verdict::classes::ClassRow;

/// Whether a grammar is LR(0), SLR(1), LALR(1), LR(1) and LL(1) once it is in BNF, and whether it is ELL(1)
/// and ELR(1) as it is written.
///
/// ```
/// let classes = elr::Classes::new(&elr::Grammar::new("E -> E '+' n | n ;")?)?;
/// let held: Vec<&str> = classes.iter().filter(|class| class.holds()).map(|class| class.name()).collect();
/// assert_eq!(held, ["lr0", "slr1", "lalr1", "lr1", "elr1"]);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Classes {
    rows: Vec<ClassRow>,
    is_bnf: bool,
    ambiguity: AmbiguityVerdict,
}

impl Classes {
    /// Tries every method.
    pub fn new(grammar: &Grammar) -> Result<Self, Error> {
        Self::with_progress(grammar, PilotOptions::default(), &|_| {})
    }

    /// The same, with the kind of pilot and the limit in `options`, whose method is passed over.
    /// `progress` is told now and then how many m-states the pilot being built has.
    pub fn with_progress(
        grammar: &Grammar,
        options: PilotOptions,
        progress: &dyn Fn(usize),
    ) -> Result<Self, Error> {
        let found = grammar.work(|| explain::classify(grammar.model(), options, progress))?;
        let Some(Membership::BottomUp(as_written)) = found.last() else {
            unreachable!("ELR(1) is the last class")
        };
        let ambiguity = grammar.work(|| Finding::brief(as_written))?.verdict();
        Ok(Self { rows: found.iter().map(ClassRow::new).collect(), is_bnf: grammar.is_bnf(), ambiguity })
    }

    /// Adds ELL and ELR with a longer look-ahead, named as `ell2` and `elr2`.
    pub fn with_lookahead(mut self, lookahead: &Lookahead, options: PilotOptions) -> Result<Self, Error> {
        if lookahead.terminals > 1 {
            let found = lookahead
                .net
                .grammar
                .work(|| explain::classify_deeper(&lookahead.net.net, options, lookahead.terminals))?;
            self.rows.extend(found.iter().map(ClassRow::new));
        }
        Ok(self)
    }

    /// Each class, in that order.
    pub fn iter(&self) -> impl Iterator<Item = Class<'_>> {
        self.rows.iter().map(Class)
    }

    /// What a quick check says of ambiguity. An [`AmbiguityCheck`](crate::AmbiguityCheck) tries longer.
    pub fn ambiguity(&self) -> AmbiguityVerdict {
        self.ambiguity
    }

    /// A table of them, as text, JSON, Markdown or LaTeX.
    pub fn show(&self, options: &ShowOptions) -> Result<Output<'_>, Error> {
        match options.format {
            Format::Json => Ok(Output::stream(|out| {
                Json::from(classes::json(&self.rows, self.ambiguity)).write_pretty(out)
            })),
            _ => Output::document(self.document(), options),
        }
    }

    pub(super) fn document(&self) -> crate::render::markup::document::Document<'_> {
        classes::document(&self.rows, self.is_bnf, self.ambiguity)
    }
}

/// What one method says of a grammar.
///
/// ```
/// let classes = elr::Classes::new(&elr::Grammar::new("E -> E '+' n | n ;")?)?;
/// let class = classes.iter().find(|class| class.title() == "LL(1)").unwrap();
/// assert_eq!(class.why_not().unwrap(), "left recursion: E -> E");
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Class<'a>(&'a ClassRow);

impl Class<'_> {
    /// The method's short name, such as `lalr1`.
    pub fn name(&self) -> &'static str {
        self.0.name
    }

    /// Its name for people, such as `LALR(1)`.
    pub fn title(&self) -> &'static str {
        self.0.title
    }

    /// Whether the grammar is in the class.
    pub fn holds(&self) -> bool {
        self.0.holds
    }

    /// How many states the method's automaton has. LL(1) has none.
    pub fn states(&self) -> Option<usize> {
        self.0.states
    }

    /// If the grammar is not in the class, the first reason in a few words.
    pub fn why_not(&self) -> Option<String> {
        self.0.why_not.as_ref().map(typed)
    }
}
