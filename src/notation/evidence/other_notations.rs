//! Conventions from other notations that are valid here too, but mean something else.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Span};
use crate::notation::draft::{Branch, Definition, Draft, Kind, Node, Role};
use crate::notation::kind::Notation;
use crate::notation::names::means_empty;
use crate::notation::suspicious_names::EMPTY_HELP;
use crate::notation::text::skeleton::skeleton;

/// Warnings for a draft that was read from `text`.
pub(crate) fn foreign_conventions(draft: &Draft, notation: Notation, text: &str) -> Vec<Diagnostic> {
    use Notation::{Bnf, Iso, Native, Pgen, Plain, W3c, Wirth};
    let rules: Vec<&Definition> = draft.definitions.iter().filter(|d| d.role == Role::Syntax).collect();
    let mut warnings = Vec::new();
    if matches!(notation, Native | Iso | Wirth | Bnf) {
        warnings.extend(draft.nodes().filter_map(|node| count_in_braces(node, text)));
    }
    if matches!(notation, Native | Pgen | W3c) {
        warnings.extend(symbols_in_comments(&rules, text));
    }
    if notation == W3c {
        warnings.extend(mistyped_codes(text));
    }
    let branches = || rules.iter().flat_map(|rule| &rule.branches);
    if notation == Bnf {
        warnings.extend(closing_signs(&rules, text));
        warnings.extend(branches().filter_map(|branch| word_for_empty(&branch.node, text)));
    }
    if matches!(notation, Native | Plain) {
        warnings.extend(branches().filter_map(|branch| doubled_bar(branch, text)));
        warnings.extend(union_for_bar(draft));
    }
    if notation == Plain {
        warnings.extend(lone_semicolon(&rules, text));
    }
    if has_no_alternatives(&rules) {
        match notation {
            Plain => warnings.extend(slash_for_bar(draft)),
            Native | Pgen | W3c | Bnf => warnings.extend(rules.iter().find_map(|r| line_for_bar(r, text))),
            _ => {}
        }
    }
    warnings
}

fn has_no_alternatives(rules: &[&Definition]) -> bool {
    let mut names = FxHashSet::default();
    rules.iter().all(|rule| rule.branches.len() == 1 && names.insert(&rule.name))
}

/// `digit{4}`, as in a regular expression.
fn count_in_braces(node: &Node, text: &str) -> Option<Diagnostic> {
    let written = text.get(node.span.range()).filter(|_| matches!(node.kind, Kind::Repeat { .. }))?;
    let inside =
        written.strip_prefix('{')?.split(|c: char| !c.is_ascii_digit() && !", ".contains(c)).next()?;
    let is_count =
        inside.contains(|c: char| c.is_ascii_digit()) && written[inside.len() + 1..].starts_with('}');
    let touches =
        text[..node.span.start as usize].ends_with(|c: char| c.is_alphanumeric() || ")]>'\"".contains(c));
    let warning =
        Diagnostic::assumption("count-or-terminal", "these braces repeat a terminal; they do not count");
    (is_count && touches).then(|| warning.at(node.span).help("for a number of copies, write them out"))
}

/// `S -> A # B`, or `E -> E // T`, where what follows the sign reads as symbols and not as words.
fn symbols_in_comments(rules: &[&Definition], text: &str) -> Vec<Diagnostic> {
    let names: FxHashSet<&str> = rules.iter().map(|rule| rule.name.as_str()).collect();
    let is_symbol = |word: &str| word.chars().count() == 1 || names.contains(word);
    let suspect = |last: Span| {
        let comment = text.get(last.end as usize..)?.trim_start_matches([' ', '\t']);
        let sign = ["#", "//"].into_iter().find(|sign| comment.starts_with(sign))?;
        let rest = Some(&comment[sign.len()..]).filter(|rest| !rest.starts_with('#'))?;
        let mut words = rest.lines().next().unwrap_or("").split_whitespace().peekable();
        let is_numbering = words.peek().is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit()))
            && words.clone().count() == 1;
        let start = text.len() - comment.len();
        (!is_numbering && words.all(is_symbol)).then(|| {
            Diagnostic::assumption("comment-or-terminal", format!("this `{sign}` begins a comment"))
                .at(Span::new(start, start + sign.len()))
                .help("if it is a terminal, quote it")
        })
    };
    rules.iter().filter_map(|rule| suspect(rule.branches.last()?.node.span)).collect()
}

/// `#20` or `#X20` for `#x20`, which begins a comment or puts three characters in a class.
fn mistyped_codes(text: &str) -> Vec<Diagnostic> {
    let outline = skeleton(text);
    let suspect = |(at, _): (usize, &str)| {
        let word = text[at + 1..].split(|c: char| !c.is_alphanumeric()).next()?;
        let digits = word.trim_start_matches("0x").trim_start_matches('X');
        let is_code = digits.chars().all(|c| c.is_ascii_hexdigit())
            && digits.contains(|c: char| c.is_ascii_digit())
            || digits.len() == 1 && "AD".contains(digits);
        let before = text[..at].trim_end_matches([' ', '\t']);
        let is_indented = before.ends_with('\n') && before.len() < at;
        let is_range = digits.len() == 1 && text[at + 1 + word.len()..].starts_with('-');
        let doubt =
            Diagnostic::assumption("mistyped-code", format!("`#{word}` is not read as a character's code"));
        let is_bare = is_indented || outline.as_bytes()[at] == b'#';
        (is_code && is_bare && !is_range)
            .then(|| doubt.at(Span::new(at, at + 1 + word.len())).help(format!("write `#x{digits}`")))
    };
    text.match_indices('#').filter_map(suspect).collect()
}

/// `<list> ::= x <list> | epsilon`, in a notation whose bare words are terminals.
fn word_for_empty(node: &Node, text: &str) -> Option<Diagnostic> {
    let word = text.get(node.span.range()).filter(|_| matches!(node.kind, Kind::Literal(_)))?;
    let warning = || Diagnostic::assumption("empty-by-name", format!("`{word}` is read as a terminal"));
    means_empty(word).then(|| warning().at(node.span).help(EMPTY_HELP))
}

/// A `;` or a `.` at the end of every rule, in a notation whose bare signs are terminals.
fn closing_signs(rules: &[&Definition], text: &str) -> Option<Diagnostic> {
    let closer = |rule: &&Definition| {
        let last = rule.branches.last()?.node.descendants().last()?.span;
        matches!(text.get(last.range())?, ";" | ".").then_some(last)
    };
    let first = *rules.iter().map(closer).collect::<Option<Vec<Span>>>()?.first()?;
    Some(closer_as_terminal(first))
}

pub(crate) fn closer_as_terminal(sign: Span) -> Diagnostic {
    let doubt =
        Diagnostic::assumption("operator-or-terminal", "the sign that ends every rule is read as a terminal");
    doubt.at(sign).help("if it only ends the rules, leave it out")
}

/// The only `;` of a grammar, at the end of a rule. It is doubtful if it touches the symbol before it, or if the
/// rule's other alternatives do not have it.
fn lone_semicolon(rules: &[&Definition], text: &str) -> Option<Diagnostic> {
    let ends_in_semicolon = |node: &&Node| node.as_name().is_some_and(|name| name.ends_with(';'));
    let mut found =
        rules.iter().flat_map(|rule| rule.nodes().filter(ends_in_semicolon).map(move |node| (rule, node)));
    let (rule, node) = found.next().filter(|_| found.next().is_none())?;
    let (last, end) = (rule.branches.last()?.node.span, node.span.end as usize);
    let is_own_alternative = last.start as usize == end - 1;
    let touches = !text.get(..end - 1)?.ends_with(char::is_whitespace);
    if last.end != node.span.end || is_own_alternative || !touches && rule.branches.len() == 1 {
        return None;
    }
    let doubt = Diagnostic::assumption("semicolon-or-terminal", "this `;` is read as a terminal");
    Some(doubt.at(Span::new(end - 1, end)).help("if it only ends the rule, leave it out"))
}

/// `S -> a S b ∪ c`. In a grammar that also has `∩`, the `∪` is surely a terminal.
fn union_for_bar(draft: &Draft) -> Option<Diagnostic> {
    let with_sign =
        |sign: char| draft.nodes().find(|node| node.as_name().is_some_and(|name| name.contains(sign)));
    let union = with_sign('∪').filter(|_| with_sign('∩').is_none())?;
    let doubt = Diagnostic::assumption("union-or-terminal", "this `∪` is read as a terminal");
    Some(doubt.at(union.span).help("if it separates alternatives, write `|`"))
}

/// `E -> E || T`. An alternative in which nothing is written has the place of the bar before it.
fn doubled_bar(branch: &Branch, text: &str) -> Option<Diagnostic> {
    let start = branch.node.span.start as usize;
    (branch.is_implicit && text.get(start..)?.starts_with("||")).then(|| {
        Diagnostic::assumption(
            "operator-or-terminal",
            "this `||` is read as an empty alternative between bars",
        )
        .at(Span::new(start, start + 2))
        .help("if it is a terminal, quote it")
    })
}

/// `S -> a S / b`.
fn slash_for_bar(draft: &Draft) -> Option<Diagnostic> {
    let slash = draft.nodes().find(|node| node.as_name() == Some("/"))?;
    let warning = Diagnostic::assumption("operator-or-terminal", "this `/` is read as a terminal");
    Some(warning.at(slash.span).help("alternatives are separated by `|`"))
}

/// A line for each alternative below the rule's name, as the C and Java standards print them.
fn line_for_bar(rule: &Definition, text: &str) -> Option<Diagnostic> {
    let body = rule.branches[0].node.span;
    let below_name = text.get(rule.span.end as usize..body.start as usize)?.contains('\n');
    let warning = Diagnostic::assumption("lines-or-alternatives", "these lines are read as one sequence");
    (below_name && text.get(body.range())?.contains('\n'))
        .then(|| warning.at(body).help("if each line is an alternative, put `|` between them"))
}
