//! The public API: a facade that offers jobs, and shows no id and no dependency's type.

mod ambiguity;
mod analysis;
mod automaton;
mod baseline;
mod cause;
mod classes;
mod compare;
mod convert;
mod document;
mod error;
mod exam;
pub(crate) mod files;
mod fix;
mod fixed_file;
mod generate;
mod grade;
mod gradebook;
mod grammar;
mod guides;
mod input;
mod lookahead;
mod net;
mod outline;
mod output;
mod parse;
mod parser;
mod pilot;
mod place;
mod project;
mod question;
mod question_page;
mod railroad;
mod recognise;
mod refactor;
mod report;
mod rewrite;
mod sentences;
mod sets;
mod sheet;
mod show;
mod syntax_tree;
mod test;
mod transform;
mod tree;
mod untrimmed;
mod verdict;
mod warning;
mod working;

pub use ambiguity::AmbiguityCheck;
pub use analysis::{Analysis, AnalysisOptions};
pub use automaton::Automaton;
pub use baseline::Baseline;
pub use cause::{Cause, Example, Mark};
pub use classes::{Class, Classes};
pub use compare::{Comparison, Difference};
pub use convert::Conversion;
pub use document::{Document, DocumentFile};
pub use error::{Error, ErrorKind};
pub use exam::{Exam, ExamOptions, Variant};
pub use fix::{Change, Edit, Fix};
pub use fixed_file::FixedFile;
pub use grade::{Grade, Mistake};
pub use gradebook::Gradebook;
pub use grammar::Grammar;
pub use guides::Guides;
pub use input::Input;
pub use lookahead::Lookahead;
pub use net::Net;
pub use outline::{Alternative, Definition, Expression, ExpressionKind, Occurrence, Outline};
pub use output::{LatexPage, Output};
pub use parse::{Ambiguity, Parse};
pub use parser::Parser;
pub use pilot::{Conflict, Pilot};
pub use place::Place;
pub use project::{Project, Settings};
pub use question::{Question, QuestionOptions};
pub use report::{Report, ReportOptions, Section};
pub use rewrite::Rewrite;
pub use sentences::{Sentence, Sentences};
pub use sets::Sets;
pub use show::{Format, ShowOptions};
pub use syntax_tree::{SyntaxNode, SyntaxTree};
pub use test::{TestCase, TestOutcome};
pub use transform::Mending;
pub use tree::{Node, NodeKind, Tree};
pub use untrimmed::Untrimmed;
pub use verdict::Verdict;
pub use warning::Warning;
pub use working::Transformation;

/// The value in a cell. It is built on the first call, and a failure is not stored.
fn get_or_build<T>(
    cell: &std::sync::OnceLock<T>,
    build: impl FnOnce() -> Result<T, Error>,
) -> Result<&T, Error> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = build()?;
    Ok(cell.get_or_init(|| value))
}
