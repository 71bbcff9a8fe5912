//! A grammar's tokens in the native notation.

use super::write_name;
use crate::grammar::{
    Grammar, Lexing, ModeId, ModeMove, Outcome, Pattern, Rule, Space, TerminalId, TerminalKind, quote,
};

/// A pattern between slashes, on one line.
fn write_regex(regex: &str) -> String {
    let (mut text, mut escaped) = (String::new(), false);
    for c in regex.chars() {
        if c == '/' && !escaped {
            text.push('\\');
        }
        text.push(c);
        escaped = c == '\\' && !escaped;
    }
    format!("/{text}/")
}

fn write_token(grammar: &Grammar, terminal: TerminalId) -> String {
    let name = grammar.terminal_name(terminal);
    if grammar.terminals[terminal].kind == TerminalKind::Literal { quote(name) } else { write_name(name) }
}

fn write_pattern(grammar: &Grammar, pattern: &Pattern) -> String {
    let directive = match pattern.outcome {
        Outcome::Token(terminal) => format!("%token {}", write_token(grammar, terminal)),
        Outcome::Skip => "%skip".to_owned(),
        Outcome::More => "%more".to_owned(),
    };
    let mode = |mode: ModeId| write_name(&grammar.lexicon.modes[mode]);
    let change = |change: &ModeMove<ModeId>| match *change {
        ModeMove::Push(to) => format!(" %push {}", mode(to)),
        ModeMove::Switch(to) => format!(" %switch {}", mode(to)),
        ModeMove::Pop => " %pop".to_owned(),
    };
    let order = pattern.order.map_or(String::new(), |order| format!(" %order {order}"));
    // A literal that is only given its order needs no pattern.
    let terminal = pattern.outcome.terminal().map(|terminal| &grammar.terminals[terminal]);
    let literal =
        terminal.filter(|terminal| terminal.kind == TerminalKind::Literal && pattern.order.is_some());
    let is_as_spelled = literal.is_some_and(|literal| regex_syntax::escape(&literal.name) == pattern.regex);
    format!(
        "{directive}{}{order}{}",
        if is_as_spelled { String::new() } else { format!(" {}", write_regex(&pattern.regex)) },
        pattern.moves.iter().map(change).collect::<String>()
    )
}

fn write_caseless(grammar: &Grammar) -> Option<String> {
    let caseless = &grammar.lexicon.caseless;
    let literals = grammar.terminals.iter().filter(|terminal| terminal.kind == TerminalKind::Literal);
    let with_cases = literals.filter(|literal| literal.name.to_lowercase() != literal.name.to_uppercase());
    let listed = caseless.iter().map(|&literal| format!(" {}", write_token(grammar, literal)));
    let listed: String = if with_cases.count() == caseless.len() { String::new() } else { listed.collect() };
    (!caseless.is_empty()).then(|| format!("%caseless{listed}"))
}

/// The tokens that neither a pattern nor the layout gives.
fn external_tokens(grammar: &Grammar) -> Vec<TerminalId> {
    let lexicon = &grammar.lexicon;
    let mut is_external: Vec<bool> =
        grammar.terminals.iter().map(|terminal| terminal.kind == TerminalKind::Token).collect();
    let matched = lexicon.patterns.iter().filter_map(|pattern| pattern.outcome.terminal());
    for terminal in matched.chain(lexicon.layout.iter().flat_map(|layout| layout.tokens()).copied()) {
        is_external[terminal] = false;
    }
    TerminalId::all(is_external.len()).filter(|&terminal| is_external[terminal]).collect()
}

/// The literals that no rule has. They still keep a pattern from matching their text.
fn reserved_literals(grammar: &Grammar) -> Vec<TerminalId> {
    let patterns = &grammar.lexicon.patterns;
    let mut is_reserved: Vec<bool> =
        grammar.terminals.iter().map(|terminal| terminal.kind == TerminalKind::Literal).collect();
    let in_rules = grammar.rules.iter().flat_map(Rule::symbols).filter_map(|(symbol, _)| symbol.terminal());
    for terminal in in_rules.chain(patterns.iter().filter_map(|pattern| pattern.outcome.terminal())) {
        is_reserved[terminal] = false;
    }
    // A pattern that nobody wrote matches only a name or an alias.
    let has_patterns = patterns.iter().any(|pattern| pattern.span.checked().is_some());
    TerminalId::all(is_reserved.len()).filter(|&terminal| has_patterns && is_reserved[terminal]).collect()
}

pub(crate) fn write_lexicon(grammar: &Grammar) -> String {
    let lexicon = &grammar.lexicon;
    let mut lines: Vec<String> = Vec::new();
    if lexicon.lexing == Lexing::Contextual {
        lines.push("%lexer contextual".to_owned());
    }
    lines.extend(write_caseless(grammar));
    if let Some(layout) = &lexicon.layout {
        lines
            .push(format!("%indent {}", layout.tokens().map(|&token| write_token(grammar, token)).join(" ")));
    }
    lines.extend(
        external_tokens(grammar)
            .into_iter()
            .map(|token| format!("%external {}", write_token(grammar, token))),
    );
    lines.extend(
        lexicon.parts.iter().map(|part| format!("%fragment {} {}", part.name, write_regex(&part.regex))),
    );

    let reserved = reserved_literals(grammar).into_iter();
    lines.extend(reserved.map(|literal| format!("%token {}", write_token(grammar, literal))));

    let mut patterns = lexicon.patterns.iter().peekable();
    for (mode, name) in ModeId::all(lexicon.modes.len()).zip(&lexicon.modes) {
        if mode != ModeId::default() {
            lines.push(format!("%mode {}", write_name(name)));
        }
        while let Some(pattern) = patterns.next_if(|pattern| pattern.mode == mode) {
            lines.push(write_pattern(grammar, pattern));
        }
    }
    if lexicon.space != Space::Skipped
        && lexicon.patterns.iter().all(|pattern| pattern.outcome != Outcome::Skip)
    {
        lines.push("%noskip".to_owned());
    }
    lines.into_iter().map(|line| line + "\n").collect()
}
