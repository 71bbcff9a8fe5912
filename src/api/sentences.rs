//! Example sentences.

use std::fmt;

use super::{Error, Format, Net, Output, ShowOptions};
use crate::explain;
use crate::grammar::Grammar;
use crate::pilot::Method;
use crate::render::parse::sentences;

/// Sentences of a grammar, all different. None has yacc's `error`, or is forbidden by precedence.
///
/// ```
/// use elr::{Grammar, Net, Sentences};
///
/// let net = Net::new(&Grammar::new("S -> a S b | c ;")?)?;
/// let shortest: Vec<String> = Sentences::shortest(&net, 3)?.iter().map(|each| each.to_string()).collect();
/// assert_eq!(shortest, ["c", "a c b", "a a c b b"]);
/// assert_eq!(Sentences::random(&net, None, 7)?.unused_arcs(), Some(0));
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sentences {
    net: Net,
    sentences: explain::Sentences,
}

impl Sentences {
    /// The first `count`, or all if there are fewer: by their number of terminals, and then in the order
    /// in which the grammar first mentions those.
    pub fn shortest(net: &Net, count: usize) -> Result<Self, Error> {
        let net = net.suiting(Method::Elr1)?;
        let sentences = net.grammar.work(|| explain::Sentences::shortest(&net.net, count))?;
        Ok(Self { net, sentences })
    }

    /// Random ones that between them use every arc of the net: as many as that takes, or else `count`, which
    /// are longer if they are few. One seed gives the same on every machine.
    pub fn random(net: &Net, count: Option<usize>, seed: u64) -> Result<Self, Error> {
        let net = net.suiting(Method::Elr1)?;
        let sentences = net.grammar.work(|| explain::Sentences::random(&net.net, count, seed))?;
        Ok(Self { net, sentences })
    }

    /// Each of them.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Sentence<'_>> {
        self.sentences.list.iter().map(|sentence| Sentence { grammar: &self.net.net.grammar, sentence })
    }

    /// For random ones, how many arcs were left unused: for too small a count, by precedence, or by a limit.
    pub fn unused_arcs(&self) -> Option<usize> {
        self.sentences.unused_arcs
    }

    /// The list as text or JSON. Its [notes](Output::notes) say if it falls short.
    pub fn show(&self, options: &ShowOptions) -> Result<Output<'_>, Error> {
        let (grammar, all) = (&*self.net.net.grammar, &self.sentences);
        let output = match options.format {
            Format::Text => Output::stream(move |out| sentences::text(grammar, all, out))
                .with_notes(sentences::notes_on_text(all)),
            Format::Json => Output::stream(move |out| sentences::json(grammar, all, out)),
            other => return Err(other.refusal()),
        };
        Ok(output.with_notes(sentences::notes(all)))
    }
}

/// One of [`Sentences`]. It displays as its text or, if it has none, as its terminals.
///
/// ```
/// let net = elr::Net::new(&elr::Grammar::new("%token NUMBER /[1-9]+/ \n S -> '-' NUMBER ;")?)?;
/// let sentences = elr::Sentences::shortest(&net, 1)?;
/// let sentence = sentences.iter().next().unwrap();
/// assert_eq!((sentence.terminals(), sentence.text()), (vec!["-", "NUMBER"], Some("- 1")));
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Sentence<'a> {
    grammar: &'a Grammar,
    sentence: &'a explain::Sentence,
}

impl<'a> Sentence<'a> {
    /// The names of its terminals.
    pub fn terminals(&self) -> Vec<&'a str> {
        self.sentence.terminals.iter().map(|&terminal| self.grammar.terminal_name(terminal)).collect()
    }

    /// A text that the lexer reads as those, if one was found.
    pub fn text(&self) -> Option<&'a str> {
        self.sentence.text.as_deref()
    }
}

impl fmt::Display for Sentence<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&sentences::written(self.grammar, self.sentence))
    }
}

impl fmt::Debug for Sentence<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.to_string(), out)
    }
}
