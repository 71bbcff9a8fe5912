//! A grammar that has been read, and the steps that several commands take with it.

use std::path::PathBuf;
use std::sync::Arc;

use super::arguments::{Analysis, Source, Way};
use super::{terminal, usage};
use crate::api::files;
use crate::diagnostic::{Diagnostic, Result, Sources, limits};
use crate::grammar::RuleId;
use crate::net::Net;
use crate::notation::{self, Failure, Reading};
use crate::pilot::{AUTO_CANONICAL, MStateId, Method, Pilot, PilotKind, PilotOptions};
use crate::render::verdict;

pub(super) const STANDARD_INPUT: &str = "<stdin>";

impl Source {
    pub fn warn(&self, warnings: &[Diagnostic], sources: &Sources) {
        if !self.quiet && !warnings.is_empty() {
            terminal::note(&verdict::warnings(warnings, sources, self.all, terminal::colours_messages()));
        }
    }
}

pub(super) struct Job<'a> {
    pub source: &'a Source,
    pub reading: Reading,
    /// The files that must not be written over.
    pub inputs: Vec<PathBuf>,
}

impl<'a> Job<'a> {
    /// Reads the grammar and prints its warnings. Other files that it names are added to `files`.
    pub fn open(source: &'a Source, files: &mut Vec<PathBuf>) -> std::result::Result<Self, Box<Failure>> {
        let reading = if source.grammar.as_os_str() == "-" {
            let bytes = files::read_from(STANDARD_INPUT, std::io::stdin(), 0, limits::GRAMMAR_BYTES)
                .map_err(Failure::from)?;
            notation::read(STANDARD_INPUT, &bytes, &source.options(), &mut |_| None)?
        } else {
            files::read_grammar(&source.grammar, &source.options(), files)?
        };
        let job = Self { source, reading, inputs: files.clone() };
        job.warn(&job.reading.warnings);
        Ok(job)
    }

    pub fn warn(&self, warnings: &[Diagnostic]) {
        self.source.warn(warnings, &self.reading.grammar.sources);
    }

    pub fn note(&self, text: &str) {
        if !self.source.quiet {
            terminal::note(&format!("note: {text}\n"));
        }
    }

    /// The name of the grammar's folder among the results. It never comes from inside the grammar.
    pub fn stem(&self) -> &std::ffi::OsStr {
        let is_name = |stem: &&std::ffi::OsStr| !matches!(stem.to_str(), Some("-" | "." | ".."));
        self.source.grammar.file_stem().filter(is_name).unwrap_or("stdin".as_ref())
    }

    /// The net that a method works on, with its warnings printed.
    pub fn net(&self, method: Method) -> Result<Arc<Net>> {
        if method != Method::Elr1 && !self.reading.grammar.is_bnf() {
            self.note("this method needs BNF, so the grammar is converted; `elr transform --to-bnf` prints the result");
        }
        let net = method.net(&self.reading.grammar)?;
        self.warn(&net.warnings);
        Ok(net)
    }

    /// The net for a command that analyses the grammar, which Earley's method does not.
    pub fn net_to_analyse(&self, analysis: &Analysis) -> Result<Arc<Net>> {
        if analysis.method == Way::Earley {
            Err(usage("`--method earley` is for `elr parse` only"))
        } else {
            self.net(analysis.method.method())
        }
    }

    pub fn pilot(&self, net: Arc<Net>, options: PilotOptions) -> Result<Pilot> {
        terminal::with_progress(self.source.quiet, |progress| Pilot::new(net, options, progress))
    }

    /// For each state of an LALR(1) automaton, the LR(1) states merged into it, unless they are too many.
    pub fn merged_states(&self, pilot: &Pilot) -> Option<Vec<Vec<MStateId>>> {
        let options =
            PilotOptions { method: Method::Lr1, kind: PilotKind::Canonical, max_states: 2 * AUTO_CANONICAL };
        let canonical = (pilot.method == Method::Lalr1)
            .then(|| Pilot::over(Arc::clone(&pilot.kernels), options, &|_| {}))?;
        if canonical.is_err() {
            self.note("the LR(1) automaton is too large for its states to be named");
        }
        canonical.ok().map(|canonical| canonical.kernel_classes())
    }
}

/// The rules with these names.
pub(super) fn rules_named(grammar: &crate::grammar::Grammar, names: &[String]) -> Result<Vec<RuleId>> {
    let find = |name: &String| {
        let found =
            grammar.rule_named(name).or_else(|| grammar.rule_named(name.trim_matches([' ', '<', '>'])));
        found.ok_or_else(|| {
            Diagnostic::error(
                "no-such-rule",
                format!("there is no rule `{name}` among those that the start rule uses"),
            )
            .suggest(name, grammar.rules.iter().map(|rule| rule.name.as_str()))
        })
    };
    names.iter().map(find).collect()
}
