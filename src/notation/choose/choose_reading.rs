//! The plausible readings of a text compete, and the one with the least evidence against it is taken.

use std::rc::Rc;
use std::sync::Arc;

use super::candidates::{Candidate, Candidates, candidates};
use crate::diagnostic::{Control, Diagnostic, Phrase, Result, Severity, Sources, Span, shorten};
use crate::grammar::Grammar;
use crate::notation::document::merge_reprints;
use crate::notation::draft::Draft;
use crate::notation::evidence::{
    BARE_OPERATORS, CLEAR, COULD_BE_PLAIN, Evidence, GRAVE, SLIGHT, other_notations,
};
use crate::notation::kind::Notation;
use crate::notation::options::{Loader, ReadOptions};
use crate::notation::outline::Outline;
use crate::notation::reading::{Failure, Outcome, Reading};
use crate::notation::slips::{missing_arrow, missing_end, open_quote};
use crate::notation::text::excerpt::Excerpt;
use crate::notation::text::skeleton::skeleton;
use crate::notation::textbook::conventions;
use crate::notation::writer::write_rule;
use crate::notation::{detect, lower, readers, suspicious_names};

/// What every reading of one file starts from.
pub(crate) struct ReadingContext<'a> {
    /// The file's name, or for a document one with the extension of its blocks' notation.
    pub name: &'a str,
    pub text: Rc<Excerpt>,
    pub is_document: bool,
    pub sources: &'a Sources,
    pub load: Loader<'a>,
}

/// A reading that got past its reader. An empty language is a reading too.
struct Entry {
    candidate: Candidate,
    outcome: Outcome,
    weight: u32,
    doubts: Vec<Diagnostic>,
    /// Whether it is a native reading with parameters, `%inline` or labels.
    has_additions: bool,
}

impl ReadingContext<'_> {
    /// The best reading, with an assumption if another is nearly as good.
    pub fn judge(&mut self, options: &ReadOptions) -> Outcome {
        let candidates = self.candidates(options)?;
        let likeliest = &candidates.candidates[0];
        let slip = slip_in(likeliest);
        if let Some(error) = slip.as_ref().filter(|slip| slip.severity == Severity::Error) {
            return Err(self.refusal(error.clone()));
        }
        match self.best_reading(&candidates, options) {
            Ok(mut reading) => {
                reading.warnings.splice(0..0, slip);
                Ok(reading)
            }
            Err(mut failure) => {
                let slip =
                    slip.or_else(|| (failure.error.code == "syntax").then(|| cause_of_error(likeliest))?);
                match slip {
                    Some(error) if error.severity == Severity::Error => failure.error = error,
                    doubt => _ = failure.warnings.splice(0..0, doubt),
                }
                failure.later = later_errors(&candidates, &failure);
                Err(failure)
            }
        }
    }

    fn best_reading(&mut self, candidates: &Candidates, options: &ReadOptions) -> Outcome {
        let (Entry { outcome, weight, doubts, .. }, others) = self.run(candidates, options)?;
        let mut reading = outcome?;
        let mut close = others.iter().filter(|other| other.weight < weight + CLEAR);
        let rival = close.find_map(|other| {
            let grammar = &other.outcome.as_ref().ok()?.grammar;
            Some((other.candidate.notation, grammar, difference(&reading.grammar, grammar)?))
        });
        let mut assumed = match rival {
            Some((notation, grammar, doubt)) => vec![self.with_options(doubt, notation, grammar, options)],
            None => doubts,
        };
        // One place gets one warning.
        let places: Vec<Option<Span>> = reading
            .warnings
            .iter()
            .filter(|w| w.severity == Severity::Assumption)
            .map(Diagnostic::span)
            .collect();
        assumed.retain(|doubt| !places.contains(&doubt.span()) || doubt.code == "two-readings");
        assumed.dedup_by_key(|doubt| doubt.span());
        reading.warnings.splice(0..0, assumed);
        Ok(reading)
    }

    fn candidates(&self, options: &ReadOptions) -> std::result::Result<Candidates, Box<Failure>> {
        // A side file's errors are its own, whatever the grammar's notation.
        for side in &options.with {
            let mut sources = Sources::default();
            if let Err(error) = side.read(&mut sources) {
                return Err(Failure::new(error, Vec::new(), Arc::new(sources)));
            }
        }
        candidates(self.name, &self.text, options).map_err(|error| self.refusal(error))
    }

    /// The best entry, and the others from better to worse.
    fn run(
        &mut self,
        candidates: &Candidates,
        options: &ReadOptions,
    ) -> std::result::Result<(Entry, Vec<Entry>), Box<Failure>> {
        let (mut entries, mut failures) = (Vec::<Entry>::new(), Vec::new());
        for candidate in &candidates.candidates {
            if entries.iter().any(|entry| entry.weight + CLEAR <= candidate.handicap && !entry.has_additions)
            {
                continue;
            }
            match self.enter(candidate, options) {
                Ok(entry) => entries.push(entry),
                Err(failure)
                    if failure.error.code != "syntax" && entries.is_empty() && failures.is_empty() =>
                {
                    return Err(failure);
                }
                Err(failure) => failures.push((candidate.handicap, failure)),
            }
        }
        // Other notations had these signs first. A text that one of them takes keeps its meaning.
        if entries.iter().any(|entry| entry.candidate.notation != Notation::Native) {
            entries.retain(|entry| !entry.has_additions);
        }
        entries.sort_by_key(|entry| entry.weight);
        if entries.is_empty() {
            return Err(likeliest_failure(failures, candidates));
        }
        let mut winner = entries.remove(0);
        let could_be_plain =
            candidates.candidates.iter().any(|candidate| candidate.notation == Notation::Plain);
        winner.doubts.retain(|doubt| could_be_plain || doubt.code != COULD_BE_PLAIN);
        let has_ebnf_reading = entries.iter().any(|entry| entry.candidate.notation != Notation::Plain);
        match winner.doubts.iter().find(|doubt| doubt.code == BARE_OPERATORS) {
            Some(doubt) if !has_ebnf_reading && !candidates.is_certain => {
                Err(self.refusal(mixed_signs(doubt)))
            }
            _ => Ok((winner, entries)),
        }
    }

    fn refusal(&self, error: Diagnostic) -> Box<Failure> {
        Failure::new(error, Vec::new(), Arc::new(self.sources.clone()))
    }

    fn enter(
        &mut self,
        candidate: &Candidate,
        options: &ReadOptions,
    ) -> std::result::Result<Entry, Box<Failure>> {
        let (text, mut sources) = (&candidate.text, self.sources.clone());
        let drafted = self.draft(candidate, &mut sources);
        let sides: Result<Vec<(Draft, Span)>> =
            options.with.iter().map(|side| side.read(&mut sources)).collect();
        let sources = Arc::new(sources);
        let failure = |error, warnings| Failure::new(error, warnings, Arc::clone(&sources));
        let (mut draft, mut evidence) =
            drafted.map_err(|error| failure(text.place_all(error), Vec::new()))?;
        let sides = sides.map_err(|error| failure(error, Vec::new()))?;
        draft.relocate(&|span| text.place(span));
        let mut warnings = text.warnings.clone();
        warnings.append(&mut draft.warnings);
        let has_additions = draft.written.has_additions;
        let mut outline = Outline::default();
        outline.add(&draft);
        sides.iter().for_each(|(side, _)| outline.add(side));

        let lowered = lower::lower(draft, sides, options, Arc::clone(&sources), &mut warnings);
        let finished = lowered.and_then(|lowered| {
            finish(lowered, outline, candidate.notation, options, &mut warnings, &mut evidence)
        });
        let outcome = match finished {
            Ok(reading) => Ok(reading),
            Err(error) if error.code == "empty-language" => {
                evidence.note("empty", GRAVE - SLIGHT);
                Err(failure(error, warnings))
            }
            Err(error) => return Err(failure(error, warnings)),
        };
        let weight = candidate.handicap + evidence.weight();
        let doubts = evidence.doubts.into_iter().map(|doubt| text.place_all(doubt)).collect();
        Ok(Entry { candidate: candidate.clone(), outcome, weight, doubts, has_additions })
    }

    /// Runs a candidate's reader, and weighs what it found. Places are still those of its excerpt.
    fn draft(&mut self, candidate: &Candidate, sources: &mut Sources) -> Result<(Draft, Evidence)> {
        let Candidate { notation, spacing, .. } = *candidate;
        let text = candidate.text.text.as_str();
        let read = match candidate.draft.take() {
            Some(draft) => Ok(draft),
            None => readers::read(notation, spacing, candidate.text.input(), sources, self.load),
        };
        let mut draft = read.map_err(|error| blame_last_rule(error, text))?;
        if candidate.is_textbook {
            conventions::apply(&mut draft, text);
        }
        if let Some(name) = candidate.text.start.as_ref().filter(|name| draft.names().contains(name.as_str()))
        {
            draft.start.get_or_insert((name.clone(), Span::NOWHERE));
        }
        if self.is_document {
            merge_reprints(&mut draft, notation);
        }
        draft.may_start_anywhere =
            self.is_document || !notation.starts_with_first_rule() && !candidate.is_bare;
        draft.warnings.extend(candidate.doubts.iter().cloned());
        draft.warnings.extend(other_notations::foreign_conventions(&draft, notation, text));
        draft.warnings.extend(suspicious_names::suspicious_names(&draft));
        if matches!(notation, Notation::Native | Notation::Plain) {
            draft.warnings.extend(suspicious_names::missing_rules(&draft));
        }

        let mut evidence = Evidence::default();
        evidence.of_warnings(&draft.warnings);
        if candidate.is_bare {
            evidence.of_terminals(&draft, text, spacing);
            match notation {
                Notation::Plain => evidence.of_signs(&draft, text, &skeleton(text)),
                _ => evidence.of_operators(&draft, text),
            }
        }
        Ok((draft, evidence))
    }

    /// Adds to a doubt the options that give the rival's grammar. Each is tried, so that it cannot mislead.
    fn with_options(
        &mut self,
        doubt: Diagnostic,
        notation: Notation,
        rival: &Grammar,
        options: &ReadOptions,
    ) -> Diagnostic {
        let choices = [
            (Control::Notation(Some(notation.name())), Some(notation), false, false),
            (Control::Letters(None), None, true, false),
            (Control::Words, None, false, true),
            (Control::Letters(Some(notation.name())), Some(notation), true, false),
        ];
        for (control, notation, letters, words) in choices {
            let options = ReadOptions { notation, letters, words, ..options.clone() };
            let tried = self.candidates(&options).and_then(|candidates| self.run(&candidates, &options));
            let Ok((Entry { outcome: Ok(reading), .. }, _)) = tried else { continue };
            if difference(&reading.grammar, rival).is_none() {
                return doubt.help(Phrase::from(control) + " reads it that way");
            }
        }
        doubt.help("to mean that, write it so")
    }
}

/// The syntax errors on the lines after the first one, if the text can only be in the native notation.
fn later_errors(candidates: &Candidates, failure: &Failure) -> Vec<Diagnostic> {
    let likeliest = &candidates.candidates[0];
    let is_native = likeliest.notation == Notation::Native && !likeliest.is_textbook;
    let first =
        failure.error.span().and_then(Span::checked).filter(|_| is_native && failure.error.code == "syntax");
    let Some(first) = first else { return Vec::new() };
    let line_end = failure.sources.line(first.start).end;
    let errors = readers::read_tree(&likeliest.text.text).errors.into_iter().skip(1);
    let placed = errors.map(|error| likeliest.text.place_all(error));
    placed
        .filter(|error| error.span().and_then(Span::checked).is_some_and(|span| span.start > line_end))
        .collect()
}

/// A typing mistake with which the text may still be read, but as another grammar.
fn slip_in(Candidate { notation, text, .. }: &Candidate) -> Option<Diagnostic> {
    let arrow = match notation {
        Notation::Native | Notation::Plain | Notation::W3c => missing_arrow::find(&text.text),
        Notation::Bnf => missing_arrow::split_after_brackets(&text.text),
        _ => None,
    };
    let quote = || notation.has_only_rules().then(|| open_quote::find(*notation, &text.text))?;
    Some(text.place_all(arrow.or_else(quote)?))
}

/// A typing mistake on an earlier line that has led to a syntax error.
fn cause_of_error(Candidate { notation, text, is_bare, .. }: &Candidate) -> Option<Diagnostic> {
    // Where nothing is quoted, a bracket alone may be a terminal.
    let end = (!is_bare).then(|| missing_end::find(*notation, &text.text)).flatten();
    Some(text.place_all(end.or_else(|| open_quote::find(*notation, &text.text))?))
}

fn finish(
    (grammar, by_character): (Grammar, bool),
    outline: Outline,
    notation: Notation,
    options: &ReadOptions,
    warnings: &mut Vec<Diagnostic>,
    evidence: &mut Evidence,
) -> Result<Reading> {
    let rule_count = grammar.rules.len();
    let reached = Grammar::reachable(&grammar.call_graph(), grammar.start);
    evidence.note("unreached", CLEAR * reached.iter().filter(|&&reached| !reached).count() as u32);
    let has_useless = reached.contains(&false) || grammar.productive().contains(&false);
    let untrimmed = has_useless.then(|| Arc::new(grammar.clone()));
    let grammar = Arc::new(grammar.trim(warnings)?);
    let (warnings, options) = (std::mem::take(warnings), options.clone());
    let left_out = rule_count - grammar.rules.len();
    Ok(Reading {
        grammar,
        notation,
        warnings,
        left_out,
        untrimmed,
        is_transformed: false,
        by_character,
        options,
        outline: Arc::new(outline),
        bytes: Arc::default(),
    })
}

/// When pest runs out of stack, no reader has seen the rule yet.
fn blame_last_rule(error: Diagnostic, text: &str) -> Diagnostic {
    let Some(span) = error.span() else { return error };
    match text.get(..span.start as usize).and_then(detect::last_rule) {
        Some(rule) => error.in_rule(rule, span),
        None => error,
    }
}

/// Among the candidates with no handicap, the error of the one that read furthest.
fn likeliest_failure(failures: Vec<(u32, Box<Failure>)>, candidates: &Candidates) -> Box<Failure> {
    let progress = |failure: &Failure| failure.error.span().map_or(u32::MAX, |span| span.start);
    let likeliest = failures.into_iter().min_by_key(|(handicap, failure)| (*handicap, !progress(failure)));
    let mut failure = likeliest.expect("there is always a candidate").1;
    if failure.error.code == "syntax" {
        failure.error = candidates.advise(failure.error);
    }
    failure
}

fn mixed_signs(doubt: &Diagnostic) -> Diagnostic {
    let message = "this looks like an EBNF operator, but other signs in the file can only be terminals";
    let error = Diagnostic::error("syntax", message).at(doubt.span().unwrap_or(Span::NOWHERE));
    let help = Phrase::from("quote the signs that are terminals, as in `('+' T)*`; if all are, use ");
    error.help(help + Control::Notation(Some("plain")))
}

/// An assumption that shows the first rule in which the grammar `taken` differs from `other`.
fn difference(taken: &Grammar, other: &Grammar) -> Option<Diagnostic> {
    let written =
        |grammar: &Grammar, rule| write_rule(grammar, rule).split_whitespace().collect::<Vec<_>>().join(" ");
    let quoted = |rule: &str| format!("`{}`", shorten(rule.trim_end_matches(" ;"), 100));
    let mut pairs = taken.rule_ids().map(|rule| {
        let theirs = (rule.index() < other.rules.len()).then(|| written(other, rule));
        (rule, written(taken, rule), theirs.unwrap_or_default())
    });
    let (rule, ours, theirs) = pairs.find(|(_, ours, theirs)| ours != theirs)?;
    let message = format!("this is read as {}, but it could be {}", quoted(&ours), quoted(&theirs));
    Some(Diagnostic::assumption("two-readings", message).at(taken.rules[rule].span))
}
