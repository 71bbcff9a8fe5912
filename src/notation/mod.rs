//! From bytes to a [`Grammar`], and back to the native notation.
//!
//! Text is decoded, and a document's grammar is cut out of it. The plausible readers each make a draft,
//! the drafts are lowered, and the reading with the least evidence against it is taken.

mod contest;
mod decode;
mod detect;
mod document;
mod draft;
mod evidence;
mod excerpt;
mod field;
mod foreign;
mod habits;
mod lexer_draft;
mod lexicon_writer;
mod lower;
mod readers;
mod side_file;
mod skeleton;
mod spelling;
mod textbook;
mod writer;

use std::sync::Arc;

pub use decode::Encoding;
pub(crate) use decode::decode;
use decode::decode_grammar;
pub(crate) use lower::{Extension, parse_pattern};
pub use side_file::SideFile;
pub(crate) use writer::{write_native, write_rule, write_symbol};

use crate::diagnostic::{Diagnostic, Sources, Span, with_room};
use crate::grammar::{Grammar, Lexing};
use contest::{Contest, Outcome};
use excerpt::Excerpt;

/// A way of writing grammars. `docs/notations.md` describes each.
///
/// ```
/// use elr::{Grammar, Notation};
///
/// assert_eq!(Grammar::new("list = item, { ',', item } ;  item = 'x' ;")?.notation(), Notation::Iso);
/// assert_eq!(Notation::all().find(|notation| notation.name() == "w3c"), Some(Notation::W3c));
/// # Ok::<(), elr::Error>(())
/// ```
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
    /// yacc, Bison and grmtools.
    Yacc,
    /// Menhir and ocamlyacc.
    Menhir,
    /// Lark.
    Lark,
    /// A line for each alternative, as the standards of Java, ECMAScript and Web IDL print them.
    Lines,
}

impl Notation {
    pub(crate) const ALL: [Self; 14] = [
        Self::Native,
        Self::Plain,
        Self::Mnet,
        Self::W3c,
        Self::Iso,
        Self::Wirth,
        Self::Bnf,
        Self::Pgen,
        Self::Antlr,
        Self::Abnf,
        Self::Yacc,
        Self::Menhir,
        Self::Lark,
        Self::Lines,
    ];

    /// Every notation.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter()
    }

    /// The notation that the extension of a file's name asks for. Many extensions ask for none.
    ///
    /// ```
    /// assert_eq!(elr::Notation::of_file_name("calc.y"), Some(elr::Notation::Yacc));
    /// assert_eq!(elr::Notation::of_file_name("calc.ebnf"), None);
    /// ```
    pub fn of_file_name(name: &str) -> Option<Self> {
        detect::by_extension(name)
    }

    /// Whether its files can declare levels of precedence.
    pub(crate) fn has_levels(self) -> bool {
        matches!(self, Self::Native | Self::Yacc | Self::Menhir)
    }

    /// Whether the notation itself says that the first rule is the start, unless another is declared.
    fn starts_with_first_rule(self) -> bool {
        matches!(self, Self::Native | Self::Plain | Self::Mnet | Self::Yacc)
    }

    /// Its short name, such as `w3c`.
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
            Self::Menhir => ("menhir", "Menhir"),
            Self::Lark => ("lark", "Lark"),
            Self::Lines => ("lines", "BNF with an alternative a line"),
        }
    }
}

/// How to read a grammar. The default detects the notation and takes the file's own start rule.
///
/// ```
/// use elr::{Grammar, Net, Pilot, ReadOptions};
///
/// let text = "s -> 'ab' | letter+ ; letter -> 'a' | 'b' ;";
/// let by_token = Grammar::new(text)?;
/// assert!(Pilot::new(&Net::new(&by_token)?)?.is_deterministic());
/// assert!(by_token.warnings().any(|warning| warning.is_assumption()));
///
/// // As characters, `ab` has two trees.
/// let mut options = ReadOptions::default();
/// options.characters = true;
/// let by_character = Grammar::with_options(text, &options)?;
/// assert!(!Pilot::new(&Net::new(&by_character)?)?.is_deterministic());
/// # Ok::<(), elr::Error>(())
/// ```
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
    /// Whether the grammar is plain BNF in which only spaces part symbols, so that `aSb` is one.
    pub words: bool,
    /// Whether literals and tokens are sequences of characters, with no lexer to tell them apart.
    pub characters: bool,
    /// Which tokens the lexer tries, if not as the grammar or its notation says.
    pub lexing: Option<Lexing>,
    /// Files to add to the grammar. A later one replaces what an earlier one defines.
    pub with: Vec<SideFile>,
}

/// Finds a file that the grammar names, and gives its path and its bytes.
pub(crate) type Loader<'a> = &'a mut dyn FnMut(&str) -> Option<(String, Vec<u8>)>;

/// A grammar that was read, with its useless rules left out.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub grammar: Arc<Grammar>,
    pub notation: Notation,
    pub warnings: Vec<Diagnostic>,
    /// How many rules were useless.
    pub left_out: usize,
    /// The grammar with those still in it, if there were any.
    pub untrimmed: Option<Arc<Grammar>>,
    /// Whether the grammar has been changed since it was read, so that it is no longer what its text says.
    pub is_transformed: bool,
    /// Whether its literals are split into characters.
    pub by_character: bool,
    pub options: ReadOptions,
}

impl Reading {
    /// Its rules, useless ones too.
    pub fn rule_count(&self) -> usize {
        self.grammar.rules.len() + self.left_out
    }

    /// Reads the same files again, with `options`, and with the text that `text_of` gives for each.
    pub fn again(&self, options: &ReadOptions, text_of: impl Fn(Span) -> String) -> Option<Self> {
        self.read_again(options, text_of, None)
    }

    /// Reads the same files again, and one more side file.
    pub fn again_with(&self, side: SideFile) -> Option<Self> {
        let text = self.grammar.sources.text();
        self.read_again(&self.options, |span| text[span.range()].to_owned(), Some(side))
    }

    fn read_again(
        &self,
        options: &ReadOptions,
        text_of: impl Fn(Span) -> String,
        side: Option<SideFile>,
    ) -> Option<Self> {
        let sources = &self.grammar.sources;
        let mut load = |wanted: &str| {
            let is_wanted = |path: &str| std::path::Path::new(path).ends_with(wanted);
            let (path, span) = sources.files().find(|(path, _)| is_wanted(path))?;
            Some((path.to_owned(), text_of(span).into_bytes()))
        };
        // The side files are the last sources.
        let files: Vec<(&str, Span)> = sources.files().collect();
        let sides = files[files.len().checked_sub(options.with.len())?..].iter();
        let with = sides.map(|&(name, span)| SideFile::new(name, text_of(span))).chain(side).collect();
        let (name, span) = *files.first()?;
        read(name, text_of(span).as_bytes(), &ReadOptions { with, ..options.clone() }, &mut load).ok()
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

pub(crate) fn read(name: &str, bytes: &[u8], options: &ReadOptions, load: Loader<'_>) -> Outcome {
    with_room(|| read_on_this_stack(name, bytes, options, load))
}

fn read_on_this_stack(name: &str, bytes: &[u8], options: &ReadOptions, load: Loader<'_>) -> Outcome {
    let (mut sources, mut warnings) = (Sources::default(), Vec::new());
    let opened = decode_grammar(name, bytes, &mut warnings).and_then(|text| {
        sources.add(name, &text);
        let file = Excerpt::of_file(text, warnings.clone());
        Ok((document::grammar_in(name, &file, options.notation)?, file))
    });
    match opened {
        Ok((Some(found), _)) => {
            Contest { name: &found.name, text: found.text, is_document: true, sources: &sources, load }
                .judge(options)
        }
        Ok((None, text)) => {
            Contest { name, text, is_document: false, sources: &sources, load }.judge(options)
        }
        Err(error) => Err(Box::new(Failure { error, warnings, sources: Arc::new(sources) })),
    }
}
