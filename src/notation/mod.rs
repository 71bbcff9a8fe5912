//! From bytes to a [`Grammar`], and back to the native notation.
//!
//! Text is decoded, its notation detected, a reader makes a draft of it, and the draft is lowered.

mod decode;
mod detect;
mod draft;
mod habits;
mod lower;
mod readers;
mod skeleton;
mod spelling;
mod writer;

use std::sync::Arc;

pub(crate) use decode::decode;
use decode::decode_grammar;
pub(crate) use lower::parse_pattern;
pub(crate) use writer::{write_native, write_rule, write_symbol};

use crate::diagnostic::{Diagnostic, Result, Sources, Span};
use crate::grammar::Grammar;
use draft::Draft;
use readers::Input;

/// A way of writing grammars. `docs/notations.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// elr's own EBNF.
    Native,
    /// Textbook BNF, in which only the arrow, `|` and `ε` are special.
    Plain,
    /// A hand-drawn net.
    Mnet,
    /// The EBNF of the W3C's recommendations.
    W3c,
    /// ISO 14977.
    Iso,
    /// Wirth's EBNF, as in the Oberon and Go reports.
    Wirth,
    /// BNF with names in angle brackets.
    Bnf,
    /// CPython's grammar files.
    Pgen,
    /// ANTLR 4.
    Antlr,
    /// RFC 5234 and RFC 7405.
    Abnf,
    /// yacc and Bison.
    Yacc,
}

impl Notation {
    pub(crate) const ALL: [Self; 11] = {
        use Notation::{Abnf, Antlr, Bnf, Iso, Mnet, Native, Pgen, Plain, W3c, Wirth, Yacc};
        [Native, Plain, Mnet, W3c, Iso, Wirth, Bnf, Pgen, Antlr, Abnf, Yacc]
    };

    /// The name that `--notation` takes.
    pub fn name(self) -> &'static str {
        self.names().0
    }

    /// The name in a sentence.
    pub(crate) fn title(self) -> &'static str {
        self.names().1
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Native => ("native", "native EBNF"),
            Self::Plain => ("plain", "plain BNF"),
            Self::Mnet => ("mnet", "a hand-drawn net"),
            Self::W3c => ("w3c", "W3C EBNF"),
            Self::Iso => ("iso", "ISO EBNF"),
            Self::Wirth => ("wirth", "Wirth EBNF"),
            Self::Bnf => ("bnf", "BNF"),
            Self::Pgen => ("pgen", "pgen"),
            Self::Antlr => ("antlr", "ANTLR"),
            Self::Abnf => ("abnf", "ABNF"),
            Self::Yacc => ("yacc", "yacc"),
        }
    }
}

/// How to read a grammar. The default detects the notation and takes the file's own start rule.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The notation, if it is not to be detected.
    pub notation: Option<Notation>,
    /// The start rule, if it is not the declared or the first one.
    pub start: Option<String>,
    /// Rules to treat as tokens.
    pub tokens: Vec<String>,
    /// Whether every character is a symbol, as on a blackboard.
    pub letters: bool,
}

/// Finds a file that the grammar names, and gives its path and its bytes.
pub(crate) type Loader<'a> = &'a mut dyn FnMut(&str) -> Option<(String, Vec<u8>)>;

/// A grammar that was read, with its useless rules left out.
#[derive(Debug)]
pub(crate) struct Reading {
    pub grammar: Arc<Grammar>,
    pub notation: Notation,
    pub warnings: Vec<Diagnostic>,
    /// The rules that were read, useless ones too.
    pub rule_count: usize,
    /// Whether its literals are split into characters.
    pub by_character: bool,
    pub options: ReadOptions,
}

impl Reading {
    /// Reads the same files again, with `options`, and with the text that `text_of` gives for each.
    pub fn again(&self, options: &ReadOptions, text_of: impl Fn(Span) -> String) -> Option<Self> {
        let sources = &self.grammar.sources;
        let mut load = |wanted: &str| {
            let is_wanted = |path: &str| path.rsplit(['/', '\\']).next() == Some(wanted);
            let (path, span) = sources.files().find(|(path, _)| is_wanted(path))?;
            Some((path.to_owned(), text_of(span).into_bytes()))
        };
        let (name, span) = sources.files().next()?;
        read(name, text_of(span).as_bytes(), options, &mut load).ok()
    }
}

/// An error, with the text that it points into.
#[derive(Debug)]
pub(crate) struct Failure {
    pub error: Diagnostic,
    /// The warnings before it, which may tell how it came about.
    pub warnings: Vec<Diagnostic>,
    pub sources: Arc<Sources>,
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self { error, warnings: Vec::new(), sources: Arc::default() }
    }
}

pub(crate) fn read(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
    load: Loader<'_>,
) -> std::result::Result<Reading, Box<Failure>> {
    let (mut sources, mut warnings) = (Sources::default(), Vec::new());
    let drafted = decode_grammar(name, bytes, &mut warnings).and_then(|text| {
        sources.add(name, &text);
        draft_of(name, Input { text: &text, offset: 0 }, options, &mut sources, load)
    });
    let sources = Arc::new(sources);
    let finish = |(mut draft, notation): (Draft, Notation)| {
        warnings.append(&mut draft.warnings);
        warnings.extend(spelling::suspicious_names(&draft));
        let is_start_chosen = options.start.is_some() || draft.start.is_some();
        let (grammar, by_character) = lower::lower(draft, options, Arc::clone(&sources), &mut warnings)?;
        warnings.extend(if is_start_chosen { None } else { grammar.likely_starts() });
        let rule_count = grammar.rules.len();
        let grammar = Arc::new(grammar.trim(&mut warnings)?);
        let (warnings, options) = (std::mem::take(&mut warnings), options.clone());
        Ok(Reading { grammar, notation, warnings, rule_count, by_character, options })
    };
    drafted.and_then(finish).map_err(|error| Box::new(Failure { error, warnings, sources }))
}

/// Tries the likely notations in turn. If none fits, the error is that of the likeliest.
fn draft_of(
    name: &str,
    input: Input<'_>,
    options: &ReadOptions,
    sources: &mut Sources,
    load: Loader<'_>,
) -> Result<(Draft, Notation)> {
    let guess = match (options.notation, options.letters) {
        (None | Some(Notation::Plain), true) => detect::Guess::certain(Notation::Plain),
        (Some(_), true) => {
            return Err(Diagnostic::error("usage", "`--letters` goes with the plain notation only"));
        }
        (Some(notation), false) => detect::Guess::certain(notation),
        (None, false) => detect::guess(name, input),
    };
    let mut attempt = |notation| match notation {
        Notation::Native => readers::native::read(input),
        Notation::Plain => readers::plain::read(input, options.letters),
        Notation::Mnet => readers::mnet::read(input),
        Notation::W3c => readers::w3c::read(input),
        Notation::Iso | Notation::Wirth => readers::equations::read(input, notation == Notation::Wirth),
        Notation::Bnf => readers::bnf::read(input),
        Notation::Pgen => readers::pgen::read(input),
        Notation::Antlr => readers::antlr::read(input, sources, load),
        Notation::Abnf => readers::abnf::read(input, sources),
        Notation::Yacc => readers::yacc::read(input),
    };
    // When pest runs out of stack, no reader has seen the rule yet.
    let blame = |error: Diagnostic| match error
        .span()
        .and_then(|span| Some((detect::last_rule(input.text.get(..span.start as usize)?)?, span)))
    {
        Some((rule, span)) => error.in_rule(rule, span),
        None => error,
    };
    let mut notation = guess.likeliest;
    let mut draft = attempt(notation).map_err(blame).or_else(|error| {
        let mut others = guess.fallbacks.iter().filter(|_| error.code == "syntax");
        let found = others.find_map(|&other| Some((attempt(other).ok()?, other)));
        let (draft, other) = found.ok_or_else(|| guess.advise(error.clone()))?;
        notation = other;
        Ok::<_, Diagnostic>(draft)
    })?;
    draft
        .warnings
        .splice(0..0, guess.doubts.into_iter().filter(|doubt| doubt.0 == notation).map(|doubt| doubt.1));
    draft.warnings.extend(habits::foreign_habits(&draft, notation, input.text));
    Ok((draft, notation))
}
