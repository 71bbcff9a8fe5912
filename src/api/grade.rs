//! Marking a pilot that was worked by hand.

use super::{Error, ErrorKind, Format, Input, Output, Pilot, ShowOptions, files};
use crate::classroom::marking;
use crate::diagnostic::{Control, Diagnostic, Phrase, Sources, limits};
use crate::render::classroom::grade::{Marking, kind};
use crate::render::markup::rich::typed;
use crate::render::markup::stream::Json;
use crate::render::words::names::Numbering;

/// How an answer differs from the right pilot.
///
/// ```
/// use elr::{Grammar, Input, Net, Pilot};
///
/// let pilot = Pilot::new(&Net::new(&Grammar::new("S -> a ;")?)?)?;
/// let answer = "I1\n 0_S {$}\n a -> I2\nI2\n 1_S {$}";
/// assert!(pilot.grade(&Input::new("answer", answer))?.is_right());
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grade {
    pilot: Pilot,
    name: String,
    grade: marking::Grade,
    numbering: Vec<u32>,
}

impl Pilot {
    /// Compares an answer with this pilot, which has to be the one that a textbook builds. The answer is in the form
    /// of [`Pilot::show`]'s text, read leniently: `docs/classroom.md` says how.
    pub fn grade(&self, answer: &Input<'_>) -> Result<Grade, Error> {
        if !self.pilot.merging.is_textbook() {
            let error =
                Diagnostic::error(limits::CODE, "only the canonical pilot can be compared with an answer");
            return Err(Error::placeless(
                error.help(Phrase::from("this is the pilot of ") + Control::Compact),
            ));
        }
        self.check_listing(1)?;
        let text = answer.text().replace("\r\n", "\n").replace('\r', "\n");
        let grade = marking::Grade::new(&self.pilot, &text).map_err(|error| {
            let mut sources = Sources::default();
            sources.add(answer.name(), &text);
            let kind = if error.code == limits::CODE { ErrorKind::Limit } else { ErrorKind::Request };
            Error::in_sources(error, &sources.into()).of_kind(kind)
        })?;
        Ok(Grade { pilot: self.clone(), name: answer.name().to_owned(), numbering: grade.numbering(), grade })
    }
}

impl Grade {
    /// Fails if an answer of so many bytes would be over the limit, so that it need not be read.
    ///
    /// ```
    /// assert!(elr::Grade::check_size("answer.txt", 1 << 30).is_err());
    /// ```
    pub fn check_size(name: &str, bytes: u64) -> Result<(), Error> {
        files::check_size(name, bytes, limits::ANSWER_BYTES).map_err(Error::placeless)
    }

    /// Whether it has no mistake. Conflicts that it does not mention are none.
    pub fn is_right(&self) -> bool {
        self.grade.mistakes.is_empty()
    }

    /// The first 500 mistakes: each that follows from no other, and after it those that follow from it.
    pub fn mistakes(&self) -> impl ExactSizeIterator<Item = Mistake<'_>> {
        self.grade.mistakes.iter().map(|mistake| Mistake { grade: self, mistake })
    }

    /// The mistakes with their reasons, as text, JSON, Markdown or LaTeX.
    pub fn show(&self, options: &ShowOptions) -> Result<Output<'static>, Error> {
        self.marks(false, options)
    }

    /// Only the place of the first mistake, in the same formats.
    pub fn hint(&self, options: &ShowOptions) -> Result<Output<'static>, Error> {
        self.marks(true, options)
    }

    /// The right pilot with the answer's numbers, as [`Pilot::show`] gives it, but not as JSON. The m-states that
    /// the answer lacks are numbered after its own.
    pub fn show_pilot(&self, options: &ShowOptions) -> Result<Output<'_>, Error> {
        if options.format == Format::Json {
            return Err(options.format.refusal());
        }
        self.pilot.show_numbered(Numbering(Some(&self.numbering)), options)
    }

    fn marking(&self, quotes: bool) -> Marking<'_> {
        Marking { pilot: &self.pilot.pilot, grade: &self.grade, name: &self.name, quotes }
    }

    fn marks(&self, is_hint: bool, options: &ShowOptions) -> Result<Output<'static>, Error> {
        let marking = self.marking(matches!(options.format, Format::Text | Format::Json));
        if options.format == Format::Json {
            let json = marking.json(is_hint);
            return Ok(Output::stream(move |out| Json::from(json.clone()).write_pretty(out)));
        }
        Output::document(if is_hint { marking.hint() } else { marking.document() }, options)
    }
}

/// One mistake of an answer.
///
/// ```
/// use elr::{Grammar, Input, Net, Pilot};
///
/// let pilot = Pilot::new(&Net::new(&Grammar::new("S -> a ;")?)?)?;
/// let grade = pilot.grade(&Input::new("answer", "I0\n 0_S {$}\n a -> I1\nI1\n 1_S {}"))?;
/// let first = grade.mistakes().next().unwrap();
/// assert_eq!((first.line(), first.kind(), first.follows()), (5, "missing-lookahead", None));
/// assert_eq!(first.message(), "in I1, `1_S` lacks the look-ahead `⊣`, which it brings from `0_S` of I0");
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Mistake<'a> {
    grade: &'a Grade,
    mistake: &'a marking::Mistake,
}

impl Mistake<'_> {
    /// Its line in the answer, from 1. A missing item is at its m-state's heading.
    pub fn line(&self) -> usize {
        self.mistake.line as usize
    }

    /// A stable name. `docs/json.md` lists them.
    pub fn kind(&self) -> &'static str {
        kind(&self.mistake.fault)
    }

    /// What is wrong, and why.
    pub fn message(&self) -> String {
        typed(&self.grade.marking(true).message(self.mistake))
    }

    /// The index of the earlier mistake that it follows from.
    pub fn follows(&self) -> Option<usize> {
        self.mistake.follows
    }
}
