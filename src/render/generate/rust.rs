//! A recursive-descent parser in Rust, for an ELL(1) net. `parser.rs.in` holds its fixed part.

use rustc_hash::FxHashSet;

use crate::grammar::{RuleId, Symbol, TerminalId, TerminalKind};
use crate::net::{Choice, Guides};
use crate::notation::write_rule;
use crate::parser::Lexer;
use crate::render::say;

const TEMPLATE: &str = include_str!("parser.rs.in");

const SIGNS: [(char, &str); 31] = [
    ('!', "bang"),
    ('"', "quote"),
    ('#', "hash"),
    ('$', "dollar"),
    ('%', "percent"),
    ('&', "and"),
    ('\'', "prime"),
    ('(', "left paren"),
    (')', "right paren"),
    ('*', "star"),
    ('+', "plus"),
    (',', "comma"),
    ('-', "minus"),
    ('.', "dot"),
    ('/', "slash"),
    (':', "colon"),
    (';', "semicolon"),
    ('<', "less"),
    ('=', "equals"),
    ('>', "greater"),
    ('?', "question"),
    ('@', "at"),
    ('[', "left bracket"),
    ('\\', "backslash"),
    (']', "right bracket"),
    ('^', "caret"),
    ('`', "backquote"),
    ('{', "left brace"),
    ('|', "bar"),
    ('}', "right brace"),
    ('~', "tilde"),
];

/// The lower-case ASCII words that stand for a name.
fn words(name: &str) -> Vec<String> {
    let (mut spelled, mut last) = (String::new(), ' ');
    for c in name.chars().take(40) {
        match SIGNS.iter().find(|sign| sign.0 == c) {
            _ if c.is_ascii_uppercase() && last.is_ascii_lowercase() => spelled.extend([' ', c]),
            _ if c.is_ascii_alphanumeric() => spelled.push(c),
            _ if c == '_' || c == ' ' || c == '-' && last.is_alphanumeric() => spelled.push(' '),
            Some((_, word)) => spelled += &format!(" {word} "),
            None => spelled += &format!(" u{:x} ", c as u32),
        }
        last = c;
    }
    let words: Vec<String> = spelled.split_whitespace().map(str::to_lowercase).collect();
    if words.is_empty() { vec!["blank".to_owned()] } else { words }
}

fn unique(stem: &str, taken: &mut FxHashSet<String>) -> String {
    (1..)
        .map(|n| if n == 1 { stem.to_owned() } else { format!("{stem}{n}") })
        .find(|name| taken.insert(name.clone()))
        .unwrap_or_default()
}

struct Generator<'a> {
    guides: &'a Guides,
    variants: Vec<String>,
    functions: Vec<String>,
}

pub(crate) fn parser(guides: &Guides, lexer: &Lexer) -> String {
    let grammar = &guides.net.grammar;
    let mut taken: FxHashSet<String> =
        ["Self", "End", "Unknown", "Skipped"].map(str::to_owned).into_iter().collect();
    let mut variant = |terminal: &crate::grammar::Terminal| {
        let camel: String =
            words(&terminal.name).iter().map(|word| word[..1].to_uppercase() + &word[1..]).collect();
        let stem =
            if camel.starts_with(|c: char| c.is_ascii_digit()) { format!("Digit{camel}") } else { camel };
        if terminal.kind == TerminalKind::EndMarker { "End".to_owned() } else { unique(&stem, &mut taken) }
    };
    let variants: Vec<String> = grammar.terminals.iter().map(&mut variant).collect();
    let functions = grammar
        .rules
        .iter()
        .map(|rule| unique(&format!("parse_{}", words(&rule.name).join("_")), &mut taken))
        .collect();
    let generator = Generator { guides, variants, functions };
    let (mut kinds, mut names) = (String::new(), String::new());
    for (variant, terminal) in generator.variants.iter().zip(&grammar.terminals) {
        say!(kinds, "    {variant},");
        say!(names, "            Kind::{variant} => {:?},", terminal.name);
    }
    let end_of_file = grammar
        .terminal_of_kind(TerminalKind::EndOfFile)
        .map_or("None".to_owned(), |t| format!("Some({})", generator.kind(t)));
    let parts = [
        (
            "START",
            format!(
                "{:?}, Parser::{}",
                (&grammar.rules[grammar.start].name, grammar.start.0),
                generator.functions[grammar.start]
            ),
        ),
        ("RULES", grammar.rule_ids().map(|rule| generator.function(rule)).collect::<Vec<_>>().join("\n")),
        ("KINDS", kinds),
        ("NAMES", names),
        ("END_OF_FILE", end_of_file),
        ("LEXER", super::lexer::lexer(&guides.net, lexer, &|terminal| generator.kind(terminal))),
    ];
    super::fill(TEMPLATE, &parts)
}

impl Generator<'_> {
    fn kind(&self, terminal: TerminalId) -> String {
        format!("Kind::{}", self.variants[terminal])
    }

    fn function(&self, rule: RuleId) -> String {
        let (net, grammar, mut text) = (&self.guides.net, &self.guides.net.grammar, String::new());
        let source = if grammar.rules[rule].drawing.is_some() {
            format!("machine {}", net.rule(rule))
        } else {
            write_rule(grammar, rule)
        };
        for line in source.lines() {
            say!(
                text,
                "    // {}",
                line.chars()
                    .map(|c| if "'\"\\".contains(c) { c.to_string() } else { c.escape_debug().to_string() })
                    .collect::<String>()
            );
        }
        if net.entry(rule).arcs.is_empty() {
            say!(
                text,
                "    fn {}(&mut self, _: &mut Vec<Node>) -> Step<()> {{\n        Ok(())\n    }}",
                self.functions[rule]
            );
            return text;
        }
        say!(text, "    fn {}(&mut self, children: &mut Vec<Node>) -> Step<()> {{", self.functions[rule]);
        say!(
            text,
            "        let mut state = 0;\n        loop {{\n            state = match (state, self.next.kind) {{"
        );
        for id in net.machine(rule) {
            let (state, mut expected) = (&net.states[id], Vec::new());
            for (arc, &(_, set)) in state
                .arcs
                .iter()
                .zip(self.guides.choices[id].iter().filter(|choice| choice.0 != Choice::Exit))
            {
                let guide: Vec<String> =
                    self.guides.sets.iter(set).map(|terminal| self.kind(terminal)).collect();
                let action = match (arc.symbol, net.states[arc.to].number) {
                    (Symbol::Terminal(_), next) => format!("self.scan(children, {next})"),
                    (Symbol::Rule(callee), next) => format!(
                        "self.call({:?}, Self::{}, children, {next})?",
                        (&grammar.rules[callee].name, callee.0),
                        self.functions[callee]
                    ),
                };
                say!(text, "                ({}, {}) => {action},", state.number, guide.join(" | "));
                expected.extend(guide);
            }
            let pattern = if net.machine(rule).last() == Some(id) {
                "_".to_owned()
            } else {
                format!("({}, _)", state.number)
            };
            let otherwise = if state.is_final() {
                "Ok(())".to_owned()
            } else {
                format!("Err(self.unexpected(&[{}]))", expected.join(", "))
            };
            say!(text, "                {pattern} => return {otherwise},");
        }
        text + "            };\n        }\n    }\n"
    }
}
