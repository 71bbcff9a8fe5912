//! A change as edits of the user's own text.
//!
//! Nothing here knows a notation well. Edits are proposed, the edited text is read again, and they are
//! given only if that yields the changed grammar.

use rustc_hash::FxHashMap;

use super::levels::Line;
use super::{Change, Levels};
use crate::diagnostic::Span;
use crate::grammar::{Grammar, Rule, RuleId, Symbol, TerminalId, quote};
use crate::notation::{Notation, Reading, SideFile, write_symbol};
use crate::regular::Expr;

/// Replaces a range of the source, which may be empty.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edit {
    pub span: Span,
    pub text: String,
}

impl Change {
    /// The edits that make this change, in the order of the source, if its notation can express it.
    pub fn edits(&self, reading: &Reading) -> Option<Vec<Edit>> {
        if reading.is_transformed {
            return None;
        }
        let proposals = match self {
            // A rule's text may or may not need parentheses where it is called.
            Self::Inline(rules) => [false, true].map(|groups| inline(reading, rules, groups)).into(),
            Self::Precedence(levels) => vec![declare(reading, levels)],
        };
        let changed = self.apply(&reading.grammar)?;
        proposals.into_iter().flatten().find(|edits| {
            let text = |range| spliced(reading.grammar.sources.text(), range, edits);
            let again = reading.again(&reading.options, text);
            again.is_some_and(|again| {
                again.notation == reading.notation && are_alike(&again.grammar, &changed)
            })
        })
    }
}

/// Whether one more side file with these lines would declare the levels.
pub(crate) fn fit_a_side_file(reading: &Reading, levels: &Levels) -> bool {
    let lines = levels.before.iter().chain(&levels.after).map(|line| declaration(reading, line) + "\n");
    let side = SideFile::new("levels", lines.collect::<String>());
    let again = reading.again_with(side).filter(|_| !reading.is_transformed);
    again.is_some_and(|again| are_alike(&again.grammar, &levels.declare_in(&reading.grammar)))
}

/// A range of `text`, with the edits that lie in it made.
fn spliced(text: &str, range: Span, edits: &[Edit]) -> String {
    let (mut result, mut done) = (String::new(), range.start);
    for edit in edits {
        if done <= edit.span.start && edit.span.end <= range.end {
            result += &text[done as usize..edit.span.start as usize];
            result += &edit.text;
            done = edit.span.end;
        }
    }
    result + &text[done as usize..range.end as usize]
}

/// A level as the user's notation would declare it, or else as the native one does.
pub(crate) fn declaration(reading: &Reading, Line { associativity, terminals }: &Line) -> String {
    let grammar = &reading.grammar;
    // A place in Lemon's rules may be that of a whole class of tokens.
    let has_written_spellings = reading.notation.is_like_yacc() && reading.notation != Notation::Lemon;
    let spelling = |&terminal: &TerminalId| {
        let symbol = Symbol::Terminal(terminal);
        match grammar.rules.iter().flat_map(Rule::symbols).find(|&(found, _)| found == symbol) {
            // yacc has several spellings of a token, and its first use shows one that it takes.
            Some((_, span)) if has_written_spellings && span != Span::NOWHERE => {
                grammar.sources.text()[span.range()].to_owned()
            }
            _ => write_symbol(grammar, symbol),
        }
    };
    let (directive, words) =
        (associativity.directive(), terminals.iter().map(spelling).collect::<Vec<String>>());
    match reading.notation {
        Notation::Lemon => format!("{directive} {}.", words.join(" ")),
        Notation::Cup => format!("precedence {} {};", &directive[1..], words.join(", ")),
        Notation::Ply => {
            let strings = terminals.iter().map(|&terminal| quote(grammar.terminal_name(terminal)));
            format!("('{}', {}),", &directive[1..], strings.collect::<Vec<String>>().join(", "))
        }
        _ => format!("{directive} {}", words.join(" ")),
    }
}

fn declare(reading: &Reading, levels: &Levels) -> Option<Vec<Edit>> {
    let (grammar, sources) = (&reading.grammar, &reading.grammar.sources);
    let lines =
        |lines: &[Line]| lines.iter().map(|line| declaration(reading, line) + "\n").collect::<String>();
    let insert = |at: u32, text: String| Edit { span: Span { start: at, end: at }, text };
    let (before, after) = (lines(&levels.before), lines(&levels.after));
    let first_rule = grammar.rules.iter().map(|rule| rule.span.start).min()?;
    let mut edits = match (reading.notation, grammar.levels.first().zip(grammar.levels.last())) {
        (notation, Some((first, last))) if notation.has_levels() => {
            let (first, last) = (first.span.checked()?, last.span.checked()?);
            let after = after.lines().map(|line| format!("\n{line}")).collect();
            vec![insert(sources.line(first.start).start, before), insert(sources.line(last.end).end, after)]
        }
        (Notation::Yacc | Notation::Menhir | Notation::Happy | Notation::Jison, None) => {
            let separator = sources.text()[..first_rule as usize].rfind("%%")? as u32;
            let starts_line = sources.line(separator).start == separator;
            vec![insert(separator, if starts_line { "" } else { "\n" }.to_owned() + &before + &after)]
        }
        (Notation::Native | Notation::Lemon, None) => {
            vec![insert(sources.line(first_rule).start, before + &after)]
        }
        (Notation::Cup, None) => {
            // CUP wants its levels before the line that names the start rule.
            let start =
                sources.text()[..first_rule as usize].rfind("start with").map_or(first_rule, |at| at as u32);
            vec![insert(sources.line(start).start, before + &after)]
        }
        _ => return None,
    };
    edits.retain(|edit| !edit.text.is_empty());
    Some(edits)
}

/// Each call of `rules` replaced by the rule's text, in parentheses if `groups`, and the rules removed.
fn inline(reading: &Reading, rules: &[RuleId], groups: bool) -> Option<Vec<Edit>> {
    let (grammar, text) = (&reading.grammar, reading.grammar.sources.text());
    // Actions count the symbols before them or bind their values, and an ANTLR label names a call.
    let has_actions = match reading.notation {
        Notation::Yacc | Notation::Jison => text.contains('$'),
        other => other.is_like_yacc() || matches!(other, Notation::Menhir | Notation::Lalrpop),
    };
    let is_labelled = |call: Span| {
        reading.notation == Notation::Antlr && text[..call.start as usize].trim_end().ends_with('=')
    };
    let calls_in = |caller: RuleId, bodies: &FxHashMap<RuleId, String>| {
        let mut edits = Vec::new();
        for (symbol, span) in grammar.rules[caller].symbols() {
            if let Some(callee) = symbol.rule().filter(|callee| rules.contains(callee)) {
                let span = span.checked().filter(|&span| !has_actions && !is_labelled(span))?;
                edits.push(Edit { span, text: bodies.get(&callee)?.clone() });
            }
        }
        edits.sort();
        edits.dedup();
        Some(edits)
    };
    // One rule may call another, and each round finishes those whose callees are finished.
    let mut bodies = FxHashMap::default();
    for &rule in rules.iter().cycle().take(rules.len() * rules.len()) {
        let Some(edits) = calls_in(rule, &bodies) else { continue };
        let written = |alternative: &crate::grammar::Alternative| match alternative.expr.is_empty() {
            true => Some(String::new()),
            false => Some(spliced(text, alternative.span.checked()?, &edits)),
        };
        let body = grammar.rules[rule].alternatives.iter().map(written).collect::<Option<Vec<_>>>()?;
        let body = body.join(if reading.notation == Notation::Abnf { " / " } else { " | " });
        bodies.insert(rule, if groups { format!("({body})") } else { body });
    }
    let mut edits = Vec::new();
    for rule in grammar.rule_ids() {
        if !rules.contains(&rule) {
            edits.extend(calls_in(rule, &bodies)?);
        } else if reading.left_out == 0 {
            // Otherwise a rule that was left out might still call it.
            edits.push(Edit { span: definition(text, &grammar.rules[rule])?, text: String::new() });
        }
    }
    edits.sort();
    edits.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start).then_some(edits)
}

/// A rule from its name through its terminator, and its whole lines if it has them to itself.
fn definition(text: &str, rule: &Rule) -> Option<Span> {
    let (mut start, mut end) =
        (rule.span.checked()?.start as usize, rule.alternatives.last()?.span.checked()?.end as usize);
    if let Some(rest) =
        text[end..].trim_start().strip_prefix(';').or_else(|| text[end..].trim_start().strip_prefix('.'))
    {
        end = text.len() - rest.len();
    }
    let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[end..].find('\n').map_or(text.len(), |at| end + at + 1);
    let is_numbering =
        text[line_start..start].chars().all(|c| c.is_whitespace() || c.is_ascii_digit() || "[]".contains(c));
    if is_numbering && text[end..line_end].trim().is_empty() {
        (start, end) = (line_start, line_end);
    }
    (start < end).then(|| Span::new(start, end))
}

/// Whether two grammars have the same rules and precedence, however their terminals are numbered.
fn are_alike(mine: &Grammar, theirs: &Grammar) -> bool {
    let key = |grammar: &Grammar, id: TerminalId| {
        let terminal = &grammar.terminals[id];
        (terminal.name.clone(), terminal.kind, terminal.level)
    };
    let ids: FxHashMap<_, TerminalId> =
        TerminalId::all(theirs.terminals.len()).map(|id| (key(theirs, id), id)).collect();
    let mut translate = |symbol: Symbol, span: Span| match symbol {
        Symbol::Terminal(id) => {
            ids.get(&key(mine, id)).map_or(Expr::nothing(), |&id| Expr::Leaf(Symbol::Terminal(id), span))
        }
        Symbol::Rule(_) => Expr::Leaf(symbol, span),
    };
    let mut same_rule = |(original, other): (&Rule, &Rule)| {
        let precedences = |rule: &Rule| rule.alternatives.iter().map(|a| a.precedence).collect::<Vec<_>>();
        let is_plain = |rule: &Rule| {
            precedences(rule).iter().all(|&precedence| precedence == crate::grammar::Precedence::LastTerminal)
        };
        original.name == other.name
            && original.expr().substitute(&mut translate).same_as(&other.expr())
            && (is_plain(original) && is_plain(other) || precedences(original) == precedences(other))
    };
    let associativities =
        |grammar: &Grammar| grammar.levels.iter().map(|level| level.associativity).collect::<Vec<_>>();
    (mine.start, mine.rules.len(), associativities(mine))
        == (theirs.start, theirs.rules.len(), associativities(theirs))
        && mine.rules.iter().zip(&theirs.rules).all(&mut same_rule)
}
