//! Which readings of a text are worth trying.

use std::cell::Cell;
use std::rc::Rc;

use crate::diagnostic::{Control, Diagnostic, Phrase, Result};
use crate::notation::detect::{Guess, unsupported};
use crate::notation::draft::Draft;
use crate::notation::evidence::{CLEAR, SLIGHT};
use crate::notation::kind::Notation;
use crate::notation::kind::Notation::{
    Abnf, Bnf, Happy, Jison, Lemon, Lines, Menhir, Native, Pgen, Plain, W3c, Yacc,
};
use crate::notation::options::ReadOptions;
use crate::notation::text::excerpt::Excerpt;
use crate::notation::text::input::Input;
use crate::notation::text::skeleton::skeleton;
use crate::notation::textbook::symbols::{Spacing, is_letter};
use crate::notation::textbook::{rules_of_sheet, untypeset};
use crate::notation::{detect, document, readers};

/// The handicap of a reading that is tried only if no other reader takes the text.
const LAST_RESORT: u32 = u32::MAX / 2;

/// One way to read a text.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub notation: Notation,
    pub spacing: Spacing,
    pub text: Rc<Excerpt>,
    /// What speaks against it before it is read.
    pub handicap: u32,
    /// Nothing is quoted, so how its signs and words stand is evidence.
    pub is_bare: bool,
    /// The conventions of textbooks hold, such as `λ` for the empty string.
    pub is_textbook: bool,
    pub doubts: Vec<Diagnostic>,
    /// What its reader gives, if that has been run already.
    pub draft: Rc<Cell<Option<Draft>>>,
}

/// The candidates, the likeliest first. It wins a tie.
pub(crate) struct Candidates {
    pub candidates: Vec<Candidate>,
    /// The user or the extension has named the notation.
    pub is_certain: bool,
}

impl Candidate {
    fn new(notation: Notation, text: &Rc<Excerpt>) -> Self {
        let text = if notation == Abnf { document::without_sentences(text) } else { Rc::clone(text) };
        let (spacing, is_textbook) = (Spacing::Words, notation == Bnf);
        let (doubts, draft) = Default::default();
        Self { notation, spacing, text, handicap: 0, is_bare: false, is_textbook, doubts, draft }
    }

    fn textbook(notation: Notation, spacing: Spacing, sheet: &Rc<Excerpt>) -> Self {
        Self { spacing, is_bare: true, is_textbook: true, ..Self::new(notation, sheet) }
    }

    fn behind(self, handicap: u32) -> Self {
        Self { handicap: self.handicap + handicap, ..self }
    }
}

impl Candidates {
    /// Adds to a syntax error in the likeliest notation what else the file might be.
    pub fn advise(&self, error: Diagnostic) -> Diagnostic {
        let likeliest = &self.candidates[0];
        if likeliest.notation == Yacc
            && let Some(refusal) = unsupported::scanner(&likeliest.text.text)
        {
            return refusal;
        }
        match likeliest.notation {
            Native | Plain => error,
            _ if self.is_certain => error,
            other => {
                let taken = format!("the file was taken for {}; ", other.title());
                error.help(Phrase::from(taken) + Control::Notation(None) + " chooses another")
            }
        }
    }
}

pub(crate) fn candidates(name: &str, text: &Rc<Excerpt>, options: &ReadOptions) -> Result<Candidates> {
    let asks_for_spacing = options.letters || options.words;
    let named =
        options.notation.or_else(|| crate::notation::kind::by_extension(name).filter(|_| !asks_for_spacing));
    let may_be_any_tool =
        options.notation.is_none() && !asks_for_spacing && matches!(named, None | Some(Yacc));
    let mut as_yacc = None;
    if let Some(tool) = may_be_any_tool.then(|| tool_of(&text.text, named, &mut as_yacc)).flatten() {
        return Ok(Candidates { candidates: vec![Candidate::new(tool, text)], is_certain: false });
    }
    if options.notation.is_none() {
        let outline = if named.is_none() { skeleton(&text.text) } else { String::new() };
        unsupported::refuse(name, &text.text, &outline).map_err(|error| text.place_all(error))?;
    }
    let candidates = match named {
        _ if asks_for_spacing => with_spacing(text, options)?,
        Some(notation) => in_notation(notation, text),
        None => detected(text),
    };
    if let Some(yacc) = candidates.iter().find(|candidate| candidate.notation == Yacc) {
        yacc.draft.set(as_yacc);
    }
    Ok(Candidates { candidates, is_certain: named.is_some() || options.words })
}

/// The tool whose marks a text has. `named` is what its extension says: several tools use `.y`. If the text had
/// to be read as yacc, `as_yacc` gets its draft.
fn tool_of(text: &str, named: Option<Notation>, as_yacc: &mut Option<Draft>) -> Option<Notation> {
    let input = Input { text, offset: 0 };
    let Some(tool) = detect::tools::of_text(text) else {
        // A small file may have no mark, but only its own reader takes it.
        let others = [Lemon, Happy, Jison].into_iter();
        *as_yacc = (named == Some(Yacc)).then(|| readers::read_alone(Yacc, input).ok()).flatten();
        let is_other = named == Some(Yacc) && as_yacc.is_none() && !readers::takes(Menhir, input);
        let has_lemons_arrow = || text.contains("::=") && !text.contains("%%");
        let mut readers =
            others.filter(|&other| other == Lemon && has_lemons_arrow() || readers::takes(other, input));
        return if is_other { readers.next() } else { None };
    };
    // A text that the tool's reader refuses may have the mark by chance, and be whole in another notation.
    let is_by_chance = || match tool {
        Notation::Gbnf => true,
        _ => named.is_none() && readers::takes(detect::guess(input).likeliest, input),
    };
    let is_native = || detect::guess(input).is_closed && readers::takes(Native, input);
    let is_tools =
        if readers::takes(tool, input) { named.is_some() || !is_native() } else { !is_by_chance() };
    is_tools.then_some(tool)
}

fn sheet_of(text: &Rc<Excerpt>) -> Rc<Excerpt> {
    rules_of_sheet(&untypeset(text))
}

/// The candidates when the options say how symbols are separated.
fn with_spacing(text: &Rc<Excerpt>, options: &ReadOptions) -> Result<Vec<Candidate>> {
    let usage = |message: Phrase| Err(Diagnostic::error("usage", message));
    let (letters, words) = (Phrase::from(Control::Letters(None)), Phrase::from(Control::Words));
    let (spacing, notations): (Spacing, &[Notation]) =
        match (options.letters, options.words, options.notation) {
            (true, true, _) => return usage(letters + " and " + words + " exclude each other"),
            (true, _, None) => (Spacing::Letters, &[Plain, Native]),
            (true, _, Some(Plain)) => (Spacing::Letters, &[Plain]),
            (true, _, Some(Native)) => (Spacing::Letters, &[Native]),
            (true, ..) => return usage(letters + " goes with the plain and native notations only"),
            (false, _, None | Some(Plain)) => (Spacing::Words, &[Plain]),
            (false, ..) => return usage(words + " goes with the plain notation only"),
        };
    let sheet = sheet_of(text);
    Ok(notations.iter().map(|&notation| Candidate::textbook(notation, spacing, &sheet)).collect())
}

fn in_notation(notation: Notation, text: &Rc<Excerpt>) -> Vec<Candidate> {
    let as_it_is = Candidate::new(notation, text);
    match notation {
        Plain => plain(&sheet_of(text)),
        Native => {
            let is_bare = !detect::has_quotes(&skeleton(&text.text));
            vec![
                Candidate { is_bare, ..as_it_is },
                Candidate::new(Native, &sheet_of(text)).behind(LAST_RESORT),
            ]
        }
        Bnf => vec![Candidate::new(Bnf, &untypeset(text))],
        // A `.y` file may be ocamlyacc's, in which a first bar is no empty alternative.
        Yacc if detect::has_ocaml_marks(&text.text) => {
            vec![as_it_is, Candidate::new(Menhir, text)]
        }
        _ => vec![as_it_is],
    }
}

/// Plain BNF with each spacing that the rules' names allow.
fn plain(sheet: &Rc<Excerpt>) -> Vec<Candidate> {
    let mut spacings = vec![Spacing::Words, Spacing::Tight];
    spacings.extend(has_letters(sheet).then_some(Spacing::Blackboard));
    spacings.into_iter().map(|spacing| Candidate::textbook(Plain, spacing, sheet)).collect()
}

fn has_letters(sheet: &Excerpt) -> bool {
    let is_capital = |name: &str| is_letter(name) && !name.starts_with(char::is_lowercase);
    detect::rule_names(&skeleton(&sheet.text)).into_iter().all(is_capital)
}

fn detected(text: &Rc<Excerpt>) -> Vec<Candidate> {
    let guess = detect::guess(text.input());
    if guess.is_declared {
        return guessed(&guess, text);
    }
    let typeset = untypeset(text);
    let sheet = rules_of_sheet(&typeset);
    let tidied = (!Rc::ptr_eq(&sheet, text)).then(|| detect::guess(sheet.input()));
    let on_sheet = tidied.as_ref().unwrap_or(&guess);
    let is_open = !on_sheet.is_closed && !on_sheet.is_declared;
    let is_textbook = is_open
        && on_sheet.is_bare
        && matches!(on_sheet.likeliest, Native | Pgen | W3c)
        && guess.likeliest != Abnf;
    let is_closed_native = guess.likeliest == Native && guess.is_closed && !guess.is_bare;

    let mut candidates = match on_sheet.likeliest {
        _ if is_textbook => textbook(on_sheet, &sheet),
        Native if is_open && guess.likeliest != Abnf => guessed(on_sheet, &sheet),
        Bnf if is_open && !is_closed_native => vec![Candidate::new(Bnf, &typeset)],
        _ => guessed(&guess, text),
    };
    let lines_text = Rc::clone(&candidates[0].text);
    if let Some(tidied) = tidied.as_ref().filter(|tidied| tidied.likeliest == Native && tidied.is_closed) {
        candidates.push(guessed(tidied, &sheet).remove(0).behind(LAST_RESORT));
    }
    if is_open && matches!(candidates[0].notation, Native | Plain | Pgen | W3c) {
        let handicap =
            detect::alternatives_by_line(&lines_text.text).map(|is_sure| if is_sure { 0 } else { SLIGHT });
        let lines = Candidate { is_textbook: true, ..Candidate::new(Lines, &lines_text) };
        match handicap {
            Some(0) => candidates.insert(0, lines),
            Some(handicap) if matches!(candidates[0].notation, Native | Plain) => {
                candidates.push(lines.behind(handicap))
            }
            _ => {}
        }
    }
    candidates
}

/// The notations that a text's marks suggest.
fn guessed(guess: &Guess, text: &Rc<Excerpt>) -> Vec<Candidate> {
    // A native file with its rules closed, or with directives, means what the manual says.
    let is_settled = guess.likeliest == Native && (guess.is_closed || guess.is_declared);
    let handicap = if is_settled { LAST_RESORT } else { CLEAR };
    let candidate = |notation: Notation| {
        let doubts =
            guess.doubts.iter().filter(|doubt| doubt.0 == notation).map(|doubt| doubt.1.clone()).collect();
        let is_bare = notation == Native && guess.is_bare && !guess.is_declared;
        Candidate { doubts, is_bare, ..Candidate::new(notation, text) }
    };
    let equals = guess.equals.iter().map(|&notation| candidate(notation));
    let fallbacks = guess.fallbacks.iter().map(|&notation| candidate(notation).behind(handicap));
    std::iter::once(candidate(guess.likeliest)).chain(equals).chain(fallbacks).collect()
}

/// A text with no quotes and no closed rules: its signs may be operators or terminals.
fn textbook(guess: &Guess, sheet: &Rc<Excerpt>) -> Vec<Candidate> {
    let has_operators = sheet.text.contains(['(', '[', '{', '*', '+', '?']);
    let likeliest = guessed(guess, sheet).remove(0);
    // The W3C and pgen give a meaning to signs that a textbook has as terminals, such as `-` and `=`.
    let is_published = match guess.likeliest {
        W3c => !likeliest.doubts.is_empty(),
        Pgen => !sheet.text.contains('='),
        _ => false,
    };
    let native = Candidate::textbook(Native, Spacing::Words, sheet);
    let mut candidates = match is_published {
        true => vec![Candidate { is_bare: true, is_textbook: true, ..likeliest }, native.behind(CLEAR)],
        false => vec![Candidate { doubts: likeliest.doubts, ..native }],
    };
    candidates.extend(plain(sheet));
    if has_letters(sheet) && has_operators {
        candidates.push(Candidate::textbook(Native, Spacing::Blackboard, sheet));
    }
    candidates
}
