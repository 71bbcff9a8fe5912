//! The command line's grammar.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use elr::{
    Aspect, Encoding, Focus, Lexing, Method, Notation, PilotKind, PilotOptions, ReadOptions, Recovery,
    ShowOptions, SideFile, Theme,
};

use super::format::Format;

/// Decide whether an EBNF grammar is deterministic, explain why not, parse with it, and draw its machines
#[derive(Parser)]
#[command(name = "elr", version, max_term_width = 100)]
#[command(
    after_help = "Example:\n  elr report grammar.ebnf\n\nExit status: 0 done, 1 a conflict, a rejected input or a failed test, 2 the job could not be done."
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
    /// Parse files, a text or standard input
    #[command(after_help = "Example:\n  elr parse nets/parens.ebnf --text '(()a)' --trace")]
    Parse(Parse),
    /// Check that files are accepted or rejected, as expected
    #[command(
        after_help = "Example:\n  elr test nets/json.ebnf --accept examples/json/good --reject examples/json/bad"
    )]
    Test(Test),
    /// Show nullable, FIRST and FOLLOW; selection sets; initials, prospect and guide sets
    #[command(after_help = "Example:\n  elr sets nets/expressions.ebnf")]
    Sets(Sets),
    /// Show the ACTION and GOTO table, or the predictive table
    #[command(after_help = "Example:\n  elr table nets/cc.ebnf --method lr1")]
    Table(Table),
    /// Say which classes the grammar is in, and why not the others
    #[command(after_help = "Example:\n  elr classify nets/shared-star.ebnf")]
    Classify(Classify),
    /// Print an equivalent grammar in the native notation
    #[command(after_help = "Example:\n  elr transform nets/expressions.ebnf --left-recursion")]
    Transform(Transform),
    /// Write a recursive-descent parser in Rust for an ELL(1) grammar
    #[command(after_help = "Example:\n  elr generate nets/json.ebnf -o json.rs")]
    Generate(Generate),
    /// Print a script of completions for a shell
    #[command(after_help = "Example:\n  elr completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// A parser for one of some named values.
fn one_of<T: Clone + Send + Sync + 'static>(
    values: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(values.iter().map(|value| value.0));
    names.try_map(move |name| {
        values.iter().find(|value| value.0 == name).map(|value| value.1.clone()).ok_or("no such value")
    })
}

/// A notation, or nothing to have it detected.
#[derive(Clone, Copy)]
struct NotationChoice(Option<Notation>);

fn notations() -> Vec<(&'static str, NotationChoice)> {
    let named = Notation::all().map(|notation| (notation.name(), NotationChoice(Some(notation))));
    [("auto", NotationChoice(None))].into_iter().chain(named).collect()
}

#[derive(Args)]
pub(super) struct Source {
    /// The grammar's file, or - for standard input
    pub grammar: PathBuf,
    /// The grammar's notation
    #[arg(long, default_value = "auto", value_parser = one_of(notations()), help_heading = "Grammar")]
    notation: NotationChoice,
    /// The start rule, instead of the declared or the first one
    #[arg(long, value_name = "RULE", help_heading = "Grammar")]
    start: Option<String>,
    /// Treat these rules as tokens
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Grammar")]
    tokens: Vec<String>,
    /// Read every character as a symbol, as on a blackboard: S -> aSb
    #[arg(long, help_heading = "Grammar")]
    letters: bool,
    /// Read plain BNF in which only spaces part symbols, so that aSb is one
    #[arg(long, conflicts_with = "letters", help_heading = "Grammar", hide_short_help = true)]
    words: bool,
    /// Read literals and tokens character by character, as if there were no lexer
    #[arg(long, help_heading = "Grammar")]
    characters: bool,
    /// Add a file of tokens, directives and rules in the native notation; may be repeated
    #[arg(long, value_name = "FILE", help_heading = "Grammar")]
    pub with: Vec<PathBuf>,
    /// The tokens to try: all, or only those that can come next
    #[arg(long, value_parser = one_of(vec![("longest", Lexing::Longest), ("contextual", Lexing::Contextual)]), help_heading = "Grammar")]
    lexer: Option<Lexing>,
    /// Show every cause and every warning, not only the first few
    #[arg(long)]
    pub all: bool,
    /// Show no warnings; from check, parse, test and report, only errors and the exit status
    #[arg(long, short)]
    pub quiet: bool,
}

impl Source {
    /// This reads the side files.
    pub fn options(&self) -> Result<ReadOptions, elr::Error> {
        let mut options = ReadOptions::default();
        options.notation = self.notation.0;
        options.start = self.start.clone();
        options.tokens = self.tokens.clone();
        options.letters = self.letters;
        options.words = self.words;
        options.characters = self.characters;
        options.lexing = self.lexer;
        options.with = self.with.iter().map(SideFile::open).collect::<Result<_, _>>()?;
        Ok(options)
    }

    pub fn is_standard_input(&self) -> bool {
        self.grammar.as_os_str() == "-"
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    BottomUp(Method),
    /// LL(1) or ELL(1), with the bottom-up method that works on the same net.
    TopDown(Method),
    Glr,
    Earley,
}

impl Way {
    /// The bottom-up method whose net this one works on.
    pub fn method(self) -> Method {
        if let Self::BottomUp(method) | Self::TopDown(method) = self { method } else { Method::Elr1 }
    }
}

fn ways() -> Vec<(&'static str, Way)> {
    let bottom_up = [Method::Elr1, Method::Lr0, Method::Slr1, Method::Lalr1, Method::Lr1]
        .into_iter()
        .map(|method| (method.name(), Way::BottomUp(method)));
    bottom_up
        .chain([
            ("ll1", Way::TopDown(Method::Lr1)),
            ("ell1", Way::TopDown(Method::Elr1)),
            ("glr", Way::Glr),
            ("earley", Way::Earley),
        ])
        .collect()
}

#[derive(Args)]
#[command(next_help_heading = "Analysis")]
pub(super) struct Size {
    /// The pilot to build; auto is canonical up to 10,000 m-states
    #[arg(long, default_value = "auto", value_parser = one_of(vec![("auto", PilotKind::Auto), ("canonical", PilotKind::Canonical), ("compact", PilotKind::Compact)]))]
    pilot: PilotKind,
    #[command(flatten)]
    pub depth: Depth,
    /// The most m-states to build
    #[arg(long, value_name = "N", default_value_t = PilotOptions::default().max_states as u32, value_parser = clap::value_parser!(u32).range(1..=1_000_000_000))]
    max_states: u32,
}

#[derive(Args)]
#[command(next_help_heading = "Analysis")]
pub(super) struct Depth {
    /// How many terminals to look ahead, with elr1 or ell1
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    pub lookahead: u32,
}

impl Size {
    pub fn options(&self, method: Method) -> PilotOptions {
        let mut options = PilotOptions::default();
        options.method = method;
        options.kind = self.pilot;
        options.max_states = self.max_states as usize;
        options
    }
}

#[derive(Args)]
#[command(next_help_heading = "Analysis")]
pub(super) struct Analysis {
    /// The parsing method; glr and earley are for parse and test only
    #[arg(long, default_value = "elr1", value_parser = one_of(ways()))]
    pub method: Way,
    #[command(flatten)]
    pub size: Size,
}

impl Analysis {
    pub fn options(&self) -> PilotOptions {
        self.size.options(self.method.method())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Output {
    /// The format; by default that of -o's extension, or else text
    #[arg(long)]
    pub format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Wrap tikz or latex in a whole document
    #[arg(long)]
    pub standalone: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Pictures")]
pub(super) struct Look {
    /// The colours
    #[arg(long, default_value = "light", value_parser = one_of(vec![("light", Theme::Light), ("dark", Theme::Dark), ("print", Theme::Print)]))]
    theme: Theme,
    /// The shape of the page to lay out for
    #[arg(long, default_value = "16:9", value_parser = one_of(vec![("16:9", Aspect::Wide), ("4:3", Aspect::Narrow), ("a4", Aspect::A4)]))]
    aspect: Aspect,
}

impl Look {
    pub fn apply(&self, options: &mut ShowOptions) {
        options.theme = self.theme;
        options.aspect = self.aspect;
    }
}

#[derive(Args)]
#[command(next_help_heading = "Pictures")]
pub(super) struct Slides {
    #[command(flatten)]
    pub look: Look,
    /// Split the picture until its type is 10 pt: numbered files, or Beamer frames
    #[arg(long)]
    pub pages: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Parser")]
pub(super) struct Driver {
    /// The stack of the bottom-up parser
    #[arg(long = "stack", value_name = "STACK", default_value = "vectored", action = clap::ArgAction::Set, value_parser = one_of(vec![("vectored", false), ("pure", true)]))]
    pub is_pure: bool,
    /// Parse despite conflicts: shift over reduce, the earlier rule, the longer handle
    #[arg(long)]
    pub prefer_shift: bool,
}

#[derive(Args)]
pub(super) struct Report {
    /// The folder in which the grammar gets a folder of its own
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
    pub analysis: Analysis,
    #[command(flatten)]
    pub driver: Driver,
    #[command(flatten)]
    pub look: Look,
}

#[derive(Args)]
pub(super) struct Check {
    /// Run again whenever the grammar is saved
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub analysis: Analysis,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub slides: Slides,
}

#[derive(Args)]
pub(super) struct Net {
    /// Show only these rules' machines
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub rule: Vec<String>,
    /// Draw each rule as it is written, as a railroad diagram, with the places of conflicts marked
    #[arg(long)]
    pub railroad: bool,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub analysis: Analysis,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub slides: Slides,
}

fn focus(text: &str) -> Result<Focus, &'static str> {
    let number = text.trim_start_matches(['I', 'i']).parse().map(Focus::MState);
    if text == "conflicts" {
        Ok(Focus::Conflicts)
    } else {
        number.map_err(|_| "expected an m-state such as I7, or `conflicts`")
    }
}

#[derive(Args)]
pub(super) struct Pilot {
    /// Work the construction, one closure and one shift at a time
    #[arg(long, conflicts_with_all = ["focus", "frames", "blank", "pages"])]
    pub steps: bool,
    /// Show only the neighbourhood of an m-state or of the conflicts, and the path from I0
    #[arg(long, value_name = "I7|conflicts", value_parser = focus)]
    pub focus: Option<Focus>,
    /// Draw the pilot growing one m-state at a time: numbered files, or Beamer overlays
    #[arg(long, conflicts_with = "pages")]
    pub frames: bool,
    /// Draw the look-aheads empty, for an exercise sheet
    #[arg(long)]
    pub blank: bool,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub analysis: Analysis,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub slides: Slides,
}

#[derive(Args)]
pub(super) struct Parse {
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

/// What `parse` and `test` share.
#[derive(Args)]
#[command(next_help_heading = "Parser")]
pub(super) struct Parsing {
    /// How to go on after a syntax error
    #[arg(long, default_value = "none", value_parser = one_of(vec![("none", Recovery::None), ("panic", Recovery::Panic), ("repair", Recovery::Repair)]))]
    pub recover: Recovery,
    /// The encoding of the inputs; with octets, each byte is a character
    #[arg(long, default_value = "auto", value_parser = one_of(vec![("auto", Encoding::Auto), ("utf-8", Encoding::Utf8), ("octets", Encoding::Octets)]))]
    pub encoding: Encoding,
    #[command(flatten)]
    pub driver: Driver,
    #[command(flatten)]
    pub analysis: Analysis,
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
pub(super) struct Sets {
    /// With a method that needs BNF, the sets are those of the converted grammar
    #[arg(long, default_value = "elr1", value_parser = one_of(ways()))]
    pub method: Way,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub depth: Depth,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Table {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub analysis: Analysis,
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
pub(super) struct Transform {
    /// Write these rules out where they are used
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
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub(super) struct Generate {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub source: Source,
}
