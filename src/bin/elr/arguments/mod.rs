//! The command line's grammar.

mod classroom;
mod diff;
mod edit;
mod groups;
mod help;
mod show;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
pub(super) use classroom::{Automaton, Exercise, Grade};
pub(super) use diff::Diff;
pub(super) use edit::{Convert, Fix, Fmt};
use groups::one_of;
pub(super) use groups::{
    Depth, Driver, Look, MethodFlags, Numbering, Output, Parsing, ParsingMethod, Size, Slides, Source,
};
pub(super) use help::command;
pub(super) use show::{Net, Pilot, Sets, Sheet, Table};

/// Decide whether an EBNF grammar is deterministic, explain why not, parse with it, and draw its machines
#[derive(Parser)]
#[command(name = "elr", version, max_term_width = 100)]
#[command(
    after_help = "Example:\n  elr report grammar.ebnf\n\nEach command has its own --help.\n\nExit status: 0 done, 1 a conflict, a rejected input, a failed test, a wrong answer or a difference, 2 the job could not be done, 3 the answer is unknown."
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print the verdict, and write the pictures and a page to explore
    #[command(after_help = "Example:\n  elr report nets/parens.ebnf --text '(()a)'")]
    Report(Report),
    /// Print the verdict, and explain each conflict
    #[command(after_help = "Example:\n  elr check nets/dangling-else.ebnf")]
    Check(Check),
    /// Show the machines
    #[command(after_help = "Example:\n  elr net nets/json.ebnf --rule object,array -o net.svg")]
    Net(Net),
    /// Show the m-states and their arcs
    #[command(after_help = "Example:\n  elr pilot nets/parens.ebnf --frames --standalone -o slides.tex")]
    Pilot(Pilot),
    /// Determinise or minimise a finite automaton, or find its expression
    #[command(after_help = "Example:\n  elr automaton nets/ends-in-ab.mnet --determinise --steps")]
    Automaton(Automaton),
    /// Make fresh grammars for an exam, each with a sheet and a solution
    #[command(
        after_help = "Example:\n  elr exercise --count 2 --is elr1 --not ell1 --m-states 8..11 -o exam"
    )]
    Exercise(Exercise),
    /// Mark answers that were written by hand
    #[command(
        after_help = "Example:\n  elr grade nets/parens.ebnf examples/answer.txt\n\nExit status: 0 right, 1 wrong or unfinished, 2 an answer cannot be read, 3 unknown."
    )]
    Grade(Grade),
    /// Parse files, a text or standard input
    #[command(after_help = "Example:\n  elr parse nets/parens.ebnf --text '(()a)' --trace")]
    Parse(Parse),
    /// Check that files are accepted or rejected, as expected
    #[command(
        after_help = "Example:\n  elr test nets/json.ebnf --accept examples/json/good --reject examples/json/bad"
    )]
    Test(Test),
    /// Print sentences of the grammar: the shortest, or random ones
    #[command(after_help = "Example:\n  elr sentences nets/json.ebnf -n 20")]
    Sentences(Sentences),
    /// Show nullable, FIRST and FOLLOW; selection sets; initials, prospect and guide sets
    #[command(after_help = "Example:\n  elr sets nets/expressions.ebnf")]
    Sets(Sets),
    /// Show the ACTION and GOTO table, or the predictive table
    #[command(after_help = "Example:\n  elr table nets/cc.ebnf --method lr1")]
    Table(Table),
    /// Say which classes the grammar is in, and why not the others
    #[command(after_help = "Example:\n  elr classify nets/shared-star.ebnf")]
    Classify(Classify),
    /// Prove that the grammar is unambiguous, or show a sentence with two trees
    #[command(
        mut_arg("all", |all| all.help("Try longer, and show the whole proof and every warning")),
        after_help = "Example:\n  elr ambiguity nets/palindromes.ebnf\n\nExit status: 0 unambiguous, 1 ambiguous, 2 the job could not be done, 3 unknown."
    )]
    Ambiguity(Ambiguity),
    /// Say whether two grammars have the same sentences, and where they differ
    #[command(
        after_help = "Example:\n  elr diff nets/sums.ebnf nets/expressions.ebnf\n\nExit status: 0 the same, 1 different, 2 the job could not be done, 3 unknown."
    )]
    Diff(Diff),
    /// Make the checked fixes in the grammar's own file, and show the change
    #[command(
        after_help = "Example:\n  elr fix nets/dangling-else.ebnf --dry-run\n\nExit status: 0 no conflict is left, 1 some are left, 2 the job could not be done."
    )]
    Fix(Fix),
    /// Format grammars in the native notation, in place
    #[command(after_help = "Example:\n  elr fmt --check nets/json.ebnf")]
    Fmt(Fmt),
    /// Write the grammar in another notation
    #[command(after_help = "Example:\n  elr convert nets/json.ebnf --to lark")]
    Convert(Convert),
    /// Print an equivalent grammar: in BNF, factored, or without left recursion
    #[command(after_help = "Example:\n  elr transform nets/expressions.ebnf --left-recursion")]
    Transform(Transform),
    /// Write a parser in Rust that needs no crate
    #[command(after_help = "Example:\n  elr generate nets/json.ebnf -o json.rs")]
    Generate(Generate),
    /// Serve an editor, by the Language Server Protocol
    #[command(
        after_help = "An editor starts this command, and talks to it on standard input and output.\n\nExample:\n  elr lsp"
    )]
    Lsp {
        /// Has no effect. Some editors pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print a script of completions for a shell
    #[command(after_help = "Example:\n  elr completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// The one grammar that it reads.
    pub fn source(&mut self) -> Option<&mut Source> {
        match self {
            Self::Report(Report { source, .. })
            | Self::Check(Check { source, .. })
            | Self::Net(Net { source, .. })
            | Self::Pilot(Pilot { source, .. })
            | Self::Automaton(Automaton { source, .. })
            | Self::Grade(Grade { source, .. })
            | Self::Parse(Parse { source, .. })
            | Self::Test(Test { source, .. })
            | Self::Sentences(Sentences { source, .. })
            | Self::Sets(Sets { source, .. })
            | Self::Table(Table { source, .. })
            | Self::Classify(Classify { source, .. })
            | Self::Ambiguity(Ambiguity { source, .. })
            | Self::Fix(Fix { source, .. })
            | Self::Convert(Convert { source, .. })
            | Self::Transform(Transform { source, .. })
            | Self::Generate(Generate { source, .. }) => Some(source),
            Self::Exercise(_)
            | Self::Diff(_)
            | Self::Fmt(_)
            | Self::Lsp { .. }
            | Self::Completions { .. } => None,
        }
    }

    pub fn is_watching(&self) -> bool {
        matches!(self, Self::Report(Report { watch: true, .. }) | Self::Check(Check { watch: true, .. }))
    }
}

#[derive(Args)]
pub(super) struct Report {
    /// Where to write. The files go into a subfolder with the name of the grammar
    #[arg(long, value_name = "FOLDER", default_value = "out")]
    pub out_dir: PathBuf,
    /// An input to step through on the page; may be repeated
    #[arg(long, allow_hyphen_values = true)]
    pub text: Vec<String>,
    /// Run again whenever the grammar is saved
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub analysis: MethodFlags,
    #[command(flatten)]
    pub driver: Driver,
    #[command(flatten)]
    pub look: Look,
}

#[derive(Args)]
pub(super) struct Check {
    /// Go through the conditions, one state at a time
    #[arg(long, conflicts_with = "pages")]
    pub steps: bool,
    /// Pass if this file lists every cause. Only new causes are explained
    #[arg(long, value_name = "FILE", conflicts_with = "steps")]
    pub baseline: Option<PathBuf>,
    /// Write the present causes to the file of --baseline
    #[arg(long, conflicts_with_all = ["watch", "steps"])]
    pub update_baseline: bool,
    #[command(flatten)]
    pub numbering: Numbering,
    /// Run again whenever the grammar is saved
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub analysis: MethodFlags,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub slides: Slides,
}

#[derive(Args)]
pub(super) struct Parse {
    #[command(flatten)]
    pub numbering: Numbering,
    #[command(flatten)]
    pub source: Source,
    /// The files to parse; with none and no --text, standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// A text to parse; may be repeated
    #[arg(long, allow_hyphen_values = true)]
    pub text: Vec<String>,
    /// Show every move and the stack; in a picture, the stack before each reduction
    #[arg(long)]
    pub trace: bool,
    /// Leave the rows of the trace empty, for an exercise sheet
    #[arg(long, requires = "trace", conflicts_with = "frames")]
    pub blank: bool,
    /// In a classical trace, show the symbols between the states
    #[arg(long, requires = "trace")]
    pub interleaved: bool,
    /// Draw the parse one move at a time: numbered files, or Beamer overlays
    #[arg(long, conflicts_with = "pages")]
    pub frames: bool,
    #[command(flatten)]
    pub parsing: Parsing,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub slides: Slides,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("cases").args(["accept", "reject"]).multiple(true).required(true))]
pub(super) struct Test {
    #[command(flatten)]
    pub source: Source,
    /// Files that must be accepted, or folders of them
    #[arg(long, value_name = "PATH", num_args = 1..)]
    pub accept: Vec<PathBuf>,
    /// Files that must be rejected, or folders of them
    #[arg(long, value_name = "PATH", num_args = 1..)]
    pub reject: Vec<PathBuf>,
    #[command(flatten)]
    pub parsing: Parsing,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Sentences {
    /// How many sentences. The default is 10, or with --random enough to use every arc
    #[arg(short = 'n', long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub count: Option<u32>,
    /// Print random sentences. Together they use every arc of the net
    #[arg(long)]
    pub random: bool,
    /// Another seed gives other random sentences
    #[arg(long, default_value_t = 0, requires = "random")]
    pub seed: u64,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Classify {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub size: Size,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Ambiguity {
    /// Count two ways through one regular expression as two trees
    #[arg(long)]
    pub alternatives: bool,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Transform {
    /// Replace each use of these rules by their right parts
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    pub inline: Vec<String>,
    /// Apply the checked fixes for conflicts, one after another
    #[arg(long)]
    pub fix: bool,
    /// Replace options, groups and repetitions by helper rules
    #[arg(long)]
    pub to_bnf: bool,
    /// Remove left recursion: direct, indirect and hidden
    #[arg(long)]
    pub left_recursion: bool,
    /// Factor out the common beginnings of alternatives
    #[arg(long)]
    pub left_factor: bool,
    /// Only drop the useless rules, as every transformation does
    #[arg(long)]
    pub trim: bool,
    /// Write the result in this notation, with its comments. By default it follows the extension of the -o file
    #[arg(long, value_name = "NOTATION", value_parser = edit::targets(), conflicts_with = "steps")]
    pub to: Option<elr::Notation>,
    /// Show each step of --left-recursion and --left-factor
    #[arg(long)]
    pub steps: bool,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Generate {
    /// ell1 is recursive descent, elr1 is bottom-up, and glr takes a grammar with conflicts. The default is ell1 if the grammar is ELL(1)
    #[arg(long, value_parser = one_of(vec![("ell1", ParsingMethod::TopDown(elr::Method::Elr1)), ("elr1", ParsingMethod::BottomUp(elr::Method::Elr1)), ("glr", ParsingMethod::Glr)]))]
    pub method: Option<ParsingMethod>,
    #[command(flatten)]
    pub depth: Depth,
    /// Resolve conflicts: prefer a shift, the earlier rule and the longer handle
    #[arg(long)]
    pub prefer_shift: bool,
    /// Rust, or the recursive procedures as a textbook prints them
    #[arg(long = "language", value_name = "LANGUAGE", default_value = "rust", action = clap::ArgAction::Set, value_parser = one_of(vec![("rust", false), ("pseudocode", true)]))]
    pub is_pseudocode: bool,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub output: Output,
}
