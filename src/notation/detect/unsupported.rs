//! The files of tools whose grammars `elr` cannot judge, refused by name.

use crate::diagnostic::{Control, Diagnostic, Phrase, Result, Span};
use crate::notation::text::excerpt::line_ranges;
use crate::notation::text::input::Input;
use crate::notation::{detect, readers};

struct Tool {
    /// What the file is, in a sentence.
    title: &'static str,
    extensions: &'static [&'static str],
    /// Whether a line, without comments and strings, can only be this tool's.
    is_mark: fn(&str) -> bool,
    why: Why,
}

/// Why a tool's files are not read.
#[derive(Clone, Copy)]
enum Why {
    Peg,
    Rewrite,
    Scanner,
}

impl Why {
    fn help(self) -> Phrase {
        match self {
            Self::Peg => "a PEG tries its alternatives in order and never has conflicts, so no verdict would be about it".into(),
            Self::Rewrite => Phrase::from("write its rules in one of the notations that ") + Control::Notation(None) + " lists",
            Self::Scanner => "it defines tokens only; give `elr` the grammar that uses them".into(),
        }
    }
}

const PEST: Tool = Tool { title: "a pest grammar", extensions: &["pest"], is_mark: is_pest, why: Why::Peg };
const TREE_SITTER: Tool =
    Tool { title: "a tree-sitter grammar", extensions: &[], is_mark: is_tree_sitter, why: Why::Rewrite };
const FLEX: Tool =
    Tool { title: "a flex scanner", extensions: &["flex", "lex"], is_mark: is_flex, why: Why::Scanner };

const TOOLS: [Tool; 10] = [
    PEST,
    Tool {
        title: "a PEG.js or Peggy grammar",
        extensions: &["pegjs", "peggy"],
        is_mark: is_pegjs,
        why: Why::Peg,
    },
    Tool { title: "a TatSu grammar", extensions: &["tatsu"], is_mark: is_tatsu, why: Why::Peg },
    Tool { title: "a PEG", extensions: &["peg"], is_mark: is_peg, why: Why::Peg },
    Tool { title: "a nearley grammar", extensions: &["ne"], is_mark: is_nearley, why: Why::Rewrite },
    Tool { title: "a BNFC grammar", extensions: &["lbnf"], is_mark: is_bnfc, why: Why::Rewrite },
    Tool { title: "a Coco/R grammar", extensions: &["atg"], is_mark: is_coco, why: Why::Rewrite },
    Tool { title: "a JavaCC grammar", extensions: &["jj", "jjt"], is_mark: is_javacc, why: Why::Rewrite },
    TREE_SITTER,
    FLEX,
];

/// Fails if the extension, or a mark in the text's `outline`, is another tool's.
pub(crate) fn refuse(name: &str, text: &str, outline: &str) -> Result<()> {
    let extension = crate::notation::kind::extension(name);
    let has_sections = text.lines().any(|line| line.trim_end() == "%%");
    let extension =
        if has_sections && matches!(extension.as_str(), "l" | "ll") { "flex" } else { &extension };
    if let Some(tool) = TOOLS.iter().find(|tool| tool.extensions.contains(&extension)) {
        return Err(refusal(tool, Span::NOWHERE));
    }
    if text.trim_start().starts_with('{') && text.contains("\"rules\"") && text.contains("\"SYMBOL\"") {
        return Err(refusal(&TREE_SITTER, Span::NOWHERE));
    }
    // The code in yacc and ANTLR files can hold anything.
    let is_antlr = |line: &str| {
        line.split_once("grammar ").is_some_and(|(kind, _)| matches!(kind, "" | "lexer " | "parser "))
    };
    if has_sections || outline.lines().any(is_antlr) {
        return Ok(());
    }
    let opens_with_rule = detect::opening_arrow(text).is_some();
    let mut lines = line_ranges(outline);
    let marked = lines.find_map(|line| {
        let content = outline[line.clone()].trim();
        // Below a rule, `pattern <- value` is one of its alternatives.
        let tool = TOOLS
            .iter()
            .find(|tool| (tool.is_mark)(content))
            .filter(|_| !is_peg(content) || !opens_with_rule)?;
        Some(refusal(tool, Span::new(line.start, line.end)))
    });
    marked.or_else(|| all_in_braces(outline)).filter(|_| !is_well_formed(text)).map_or(Ok(()), Err)
}

/// Whether a text is whole in a notation of `elr`'s that it plainly shows, whatever a line of it looks like.
fn is_well_formed(text: &str) -> bool {
    let input = Input { text, offset: 0 };
    let guess = detect::guess(input);
    (guess.is_closed || guess.is_declared) && readers::takes(guess.likeliest, input)
}

/// The refusal for a file with `%%` that yacc's reader does not take, if it is a scanner.
pub(crate) fn scanner(text: &str) -> Option<Diagnostic> {
    let (_, rules) = text.strip_prefix("%%").map(|rules| ("", rules)).or_else(|| text.split_once("\n%%"))?;
    let opens_with_pattern = rules.trim_start().starts_with(['[', '"', '{', '\\', '.', '<']);
    let has_mark = text.lines().any(is_flex) || text.contains("yytext") && !text.contains("%token");
    (opens_with_pattern || has_mark).then(|| refusal(&FLEX, Span::NOWHERE))
}

fn refusal(tool: &Tool, mark: Span) -> Diagnostic {
    let error = Diagnostic::error("other-tool", format!("this is {}, which `elr` does not read", tool.title));
    let error = error.at(mark).help(tool.why.help());
    if mark == Span::NOWHERE {
        error
    } else {
        error.help(Phrase::from("if it is something else, name it with ") + Control::Notation(None))
    }
}

/// What follows a name and an arrow at the start of a line.
fn body<'a>(line: &'a str, arrow: &str) -> Option<&'a str> {
    let rest = line.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    rest.trim_start().strip_prefix(arrow).filter(|_| rest.len() < line.len()).map(str::trim_start)
}

fn is_pest(line: &str) -> bool {
    let is_marked = |body: &str| {
        body.strip_prefix(['_', '@', '$', '!']).is_some_and(|rest| rest.trim_start().starts_with('{'))
    };
    body(line, "=").is_some_and(|body| is_marked(body) || body.starts_with('{') && body.contains(" ~ "))
}

/// Several rules, each a pair of braces with no `;` or `.` after it, as pest has them.
fn all_in_braces(outline: &str) -> Option<Diagnostic> {
    let mut bodies = outline.lines().filter_map(|line| body(line.trim(), "="));
    let is_pest =
        bodies.clone().count() > 1 && bodies.all(|body| body.starts_with('{') && !body.contains([';', ',']));
    let has_others = outline.contains(['→', ';']) || outline.contains("->") || outline.contains("::=");
    let first = outline.find('{').filter(|_| is_pest && !has_others && outline.trim_end().ends_with('}'))?;
    Some(refusal(&PEST, Span::new(first, first + 1)))
}

fn is_pegjs(line: &str) -> bool {
    let is_label = |word: &str| {
        let is_operand = |c: char| c.is_alphabetic() || "(['_$".contains(c);
        word.split_once(':').is_some_and(|(label, rest)| {
            !label.is_empty() && label.chars().all(char::is_alphanumeric) && rest.starts_with(is_operand)
        })
    };
    let after = body(line, "=").or_else(|| line.strip_prefix(['=', '/']));
    let is_labelled = |body: &str| body.split(';').next().unwrap_or("").split_whitespace().any(is_label);
    after.is_some_and(|body| {
        body.contains("{ return ") && body.contains("; }")
            || is_labelled(body)
                && body.contains(['{', '/'])
                && !body.contains(['<', '?'])
                && !body.ends_with(';')
    })
}

fn is_tatsu(line: &str) -> bool {
    line.starts_with("@@") && line.contains("::")
        || body(line, "=").is_some_and(|body| body.ends_with(" $ ;"))
}

fn is_peg(line: &str) -> bool {
    body(line, "<-").or_else(|| body(line, "←")).is_some_and(|body| !body.is_empty())
}

fn is_nearley(line: &str) -> bool {
    ["@builtin ", "@lexer ", "@preprocessor ", "@{%"].iter().any(|mark| line.starts_with(mark))
        || line.contains(" {% ") && line.contains("%}")
        || line.ends_with(" {%")
        || body(line, "->").is_some_and(|body| body.split(' ').any(has_modifier))
}

/// nearley's `item:+`.
fn has_modifier(word: &str) -> bool {
    word.len() > 2 && [":+", ":*", ":?"].iter().any(|modifier| word.ends_with(modifier))
}

/// A rule with a label, as in `EAdd. Exp ::= Exp "+" Exp1 ;`. A number such as `A1.` or `iv.` is not a label.
fn is_bnfc(line: &str) -> bool {
    let Some((label, rule)) = line.split_once('.') else { return false };
    let label = label.trim_end();
    let is_word =
        label.starts_with(char::is_uppercase) && label.chars().filter(|c| c.is_alphabetic()).count() > 2;
    let is_label = is_word
        && label.chars().all(|c| c.is_alphanumeric() || c == '_')
        && label.contains(char::is_lowercase);
    (is_label || label == "_") && body(rule.trim_start(), "::=").is_some() && line.ends_with(';')
}

fn is_coco(line: &str) -> bool {
    line.strip_prefix("COMPILER ")
        .is_some_and(|name| name.trim().chars().all(|c| c.is_alphanumeric() || c == '_'))
}

fn is_javacc(line: &str) -> bool {
    line.strip_prefix("PARSER_BEGIN").is_some_and(|rest| rest.trim_start().starts_with('('))
}

fn is_tree_sitter(line: &str) -> bool {
    line.contains("grammar(") && (line.contains("module.exports") || line.contains("export default"))
}

fn is_flex(line: &str) -> bool {
    line.starts_with("%option ") || line.starts_with("%x ")
}
