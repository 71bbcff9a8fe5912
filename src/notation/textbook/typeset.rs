//! What Word, PDFs and LaTeX paste, turned into the letters and signs that they print.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use super::{ARROWS, BARS};
use crate::notation::text::excerpt::Excerpt;
use crate::notation::text::skeleton::skeleton;

/// What LaTeX's commands print.
const COMMANDS: &[(&[&str], &str)] = &[
    (&["to", "rightarrow", "longrightarrow", "Rightarrow", "Longrightarrow", "Coloneqq", "mapsto"], " → "),
    (&["mid", "vert", "|", "textbar"], " | "),
    (&["varepsilon", "epsilon"], "ε"),
    (&["lambda"], "λ"),
    (&["Lambda"], "Λ"),
    (&["ldots", "dots", "cdots"], "…"),
    (&["\\", "newline", "item", "par"], "\n"),
    (&[",", ";", ":", " ", "quad", "qquad"], " "),
    (&["!", "[", "]", "(", ")", "left", "right", "big", "Big", "nonumber", "notag", "noindent"], ""),
    (&["prime"], "'"),
    (&["ast", "star"], "*"),
    (&["times"], "×"),
    (&["div"], "÷"),
    (&["cdot"], "·"),
    (&["lor", "vee"], "∨"),
    (&["land", "wedge"], "∧"),
    (&["neg", "lnot"], "¬"),
    (&["dashv"], "⊣"),
    (&["langle"], "<"),
    (&["rangle"], ">"),
    (&["{", "lbrace"], "{"),
    (&["}", "rbrace"], "}"),
    (&["$"], "$"),
    (&["#"], "#"),
    (&["%"], "%"),
    (&["&"], "&"),
    (&["_"], "_"),
];

/// Commands that only choose a font for their argument.
const FONTS: [&str; 16] = [
    "text",
    "texttt",
    "textbf",
    "textit",
    "textrm",
    "textsf",
    "textsc",
    "mathtt",
    "mathbf",
    "mathit",
    "mathrm",
    "mathsf",
    "mbox",
    "emph",
    "underline",
    "operatorname",
];

/// The text as it was meant to look. Strings and comments stay as they are.
pub(in crate::notation) fn untypeset(source: &Rc<Excerpt>) -> Rc<Excerpt> {
    let text = source.text.as_str();
    if text.is_ascii() && !text.contains(['\\', '^']) {
        return Rc::clone(source);
    }
    let outline = skeleton(text);
    let is_latex = outline.match_indices('\\').any(|(at, _)| printed_by(command(&text[at..])) == Some(" → "));
    let has_unions_for_bars = has_unions_for_bars(&outline);
    let mut result = Excerpt::from(source);
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let is_bare = outline.as_bytes()[at] == text.as_bytes()[at];
        let markup = if is_latex {
            latex(&text[at..])
        } else {
            formula(&text[at..]).or_else(|| superscript(text, at)).filter(|_| is_bare)
        };
        let length = markup.map_or(first.len_utf8(), |(length, _)| length);
        match (markup, plain_form(first).filter(|_| is_bare)) {
            (Some((_, printed)), _) => result.put(printed, at..at + length),
            _ if first == '∪' && is_bare && has_unions_for_bars => result.put("|", at..at + length),
            (None, Some(printed)) => result.put(&printed, at..at + length),
            (None, None) => result.copy(at..at + length),
        }
        at += length;
    }
    result.finish()
}

/// Whether `∪` separates alternatives. It does if no rule would have a second alternative otherwise.
fn has_unions_for_bars(outline: &str) -> bool {
    let mut names = FxHashSet::default();
    let mut heads =
        outline.lines().filter_map(|line| ARROWS.iter().find_map(|arrow| Some(line.split_once(arrow)?.0)));
    let is_new_name = |head| str::split_whitespace(head).last().is_some_and(|name| names.insert(name));
    outline.contains('∪')
        && !outline.contains(BARS)
        && !outline.contains(['∩', '*', '{'])
        && heads.all(is_new_name)
}

/// The ordinary character for one that only a font or a typesetter tells from it.
pub(in crate::notation) fn plain_form(c: char) -> Option<String> {
    let symbol_font = |code: u32| match code {
        0x65 => Some('ε'),
        0x6C => Some('λ'),
        0x4C => Some('Λ'),
        0xAE | 0xE0 | 0xDE => Some('→'),
        0x7C | 0xBD | 0xE7 | 0xEA | 0xEF => Some('|'),
        0xA2 => Some('\''),
        0xB7 | 0xA7 => Some('•'),
        0xBC => Some('…'),
        0xCE => Some('∈'),
        0x20 | 0x21 | 0x23 | 0x25 | 0x26 | 0x28..=0x3F | 0x5B | 0x5D | 0x7B | 0x7D => char::from_u32(code),
        _ => None,
    };
    match c {
        '\u{F020}'..='\u{F0FF}' => symbol_font(c as u32 - 0xF000).map(String::from),
        '𝐀'..='𝟿' | 'ℎ' | 'ﬀ'..='ﬆ' | '！'..='～' | '₀'..='₉' => {
            Some(std::iter::once(c).nfkc().collect())
        }
        '➝' | '➞' | '➜' | '⭢' | '🡒' | '🡪' | '↦' => Some("→".to_owned()),
        _ => None,
    }
}

/// The name of the command at the start of `text`: letters, or else one character.
fn command(text: &str) -> &str {
    let rest = text.strip_prefix('\\').unwrap_or("");
    let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
    let length = if letters > 0 { letters } else { rest.chars().next().map_or(0, char::len_utf8) };
    &rest[..length]
}

fn printed_by(name: &str) -> Option<&'static str> {
    COMMANDS.iter().find(|(names, _)| names.contains(&name)).map(|(_, printed)| *printed)
}

/// The length of a formula of one command, such as `$\epsilon$`, and what it prints.
fn formula(text: &str) -> Option<(usize, &'static str)> {
    let name = command(text.strip_prefix('$')?);
    let printed = printed_by(name)?;
    text[2 + name.len()..].starts_with('$').then_some((name.len() + 3, printed))
}

/// The length of a superscript that is typed with a caret right after a symbol, as in `a^*`, and what it prints.
fn superscript(text: &str, at: usize) -> Option<(usize, &'static str)> {
    let forms = [("^*", "*"), ("^+", "+"), ("^{*}", "*"), ("^{+}", "+")];
    let (typed, printed) = forms.into_iter().find(|(typed, _)| text[at..].starts_with(typed))?;
    let follows_symbol =
        text[..at].ends_with(|letter: char| letter.is_alphanumeric() || ")'\"".contains(letter));
    follows_symbol.then_some((typed.len(), printed))
}

/// The length of the markup at the start of `text`, and what it prints.
fn latex(text: &str) -> Option<(usize, &'static str)> {
    let line = || text.find('\n').unwrap_or(text.len());
    let name = command(text);
    match text.chars().next()? {
        '$' | '^' | '_' | '{' | '}' => Some((1, "")),
        '&' | '~' => Some((1, " ")),
        '%' => Some((line(), "")),
        ' ' if text.starts_with(" \\rangle") => Some((1, "")),
        '\\' if text.starts_with("\\langle ") => Some((2 + name.len(), "<")),
        '\\' if matches!(name, "begin" | "end" | "label") => {
            let mut length = 1 + name.len();
            while text[length..].starts_with('{') {
                length += text[length..].find(['}', '\n', '\\'])? + 1;
            }
            Some((length, ""))
        }
        '\\' if FONTS.contains(&name) => Some((1 + name.len(), "")),
        '\\' => Some((1 + name.len(), printed_by(name)?)),
        _ => None,
    }
}
