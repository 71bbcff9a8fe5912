//! Random grammars over the terminals `a` to `e`, and random sentences of them.

use std::sync::Arc;

use fastrand::Rng;

use crate::grammar::{Grammar, RuleId, Symbol};
use crate::regular::Expr;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Ebnf,
    Bnf,
    /// BNF with precedence declarations.
    Ranked,
    /// Few terminals at the ends of many similar rules, which merging by kernel confuses.
    Tangled,
    /// One rule called at several depths of its own beginning, so that its threads meet.
    Convergent,
    /// Operators, dangling parts and callers in BNF, with levels and `%prec`.
    Operators,
    /// Several reductions against one shift, with levels and `%prec`, in contexts that merging confuses.
    Crowded,
    /// One of the shapes that have no precedence, with levels and `%prec` added.
    RankedEbnf,
    /// Operators, or rules that want inlining, with only some of the levels that they need.
    HalfRanked,
    /// Operators with optional operands, lists, and rules for their signs. They have levels, often `%nonassoc`.
    Optional,
    /// Rules in which each `d` is closed by an `e`.
    Bracketed,
}

/// The shapes that have precedence.
pub const RANKED: [Shape; 4] = [Shape::Ranked, Shape::Operators, Shape::Crowded, Shape::RankedEbnf];

const RULES: [&str; 5] = ["S", "A", "B", "C", "D"];
const TERMINALS: [&str; 5] = ["a", "b", "c", "d", "e"];

fn sequence(rng: &mut Rng, rules: usize, terminals: usize, depth: usize) -> String {
    let factor = |rng: &mut Rng| {
        let atom = match rng.usize(..10) {
            0 | 1 if depth > 0 => format!(
                "({} | {})",
                sequence(rng, rules, terminals, depth - 1),
                sequence(rng, rules, terminals, depth - 1)
            ),
            2..=4 => RULES[rng.usize(..rules)].to_owned(),
            _ => TERMINALS[rng.usize(..terminals)].to_owned(),
        };
        atom + if depth > 0 { ["*", "+", "?", "", "", "", "", "", ""][rng.usize(..9)] } else { "" }
    };
    (0..[0, 1, 1, 2, 2, 2, 3, 3][rng.usize(..8)]).map(|_| factor(rng)).collect::<Vec<_>>().join(" ")
}

fn tangled(rng: &mut Rng) -> String {
    let mut pick = |words: &[&str]| words[rng.usize(..words.len())].to_owned();
    let mut contexts = Vec::new();
    for opening in [pick(&["a", "a", ""]), pick(&["b", "b", "a e", "e"])] {
        let endings = pick(&["cd", "dc", "cd", "dc", "cc", "c "]);
        contexts.extend(
            [("A", &endings[..1]), (&pick(&["B", "B", "A", "C"]), &endings[1..])]
                .map(|(rule, end)| format!("{opening} {rule} {end}")),
        );
    }
    let bodies =
        ["e", "e", "e", "e e", "e D", "C", "D", "e? e", "a? e", "a? b? e e", "e c?", "e+ a", "e | b S c"];
    format!("S -> {} ;\n", contexts.join(" | "))
        + &RULES[1..].iter().map(|rule| format!("{rule} -> {} ;\n", pick(&bodies))).collect::<String>()
}

fn bracketed(rng: &mut Rng) -> String {
    let rules = rng.usize(1..=3);
    let alternative = |rng: &mut Rng| {
        let [before, inside, after] = [0, 1, 0].map(|depth| sequence(rng, rules, 2, depth));
        match rng.usize(..5) {
            0 | 1 => inside,
            2 => format!("d {inside} e"),
            3 => format!("{before} d {inside} e"),
            _ => format!("d ({inside} e | {before} e {after})"),
        }
    };
    let rule = |name: &&str| format!("{name} -> {} | {} ;\n", alternative(rng), alternative(rng));
    RULES[..rules].iter().map(rule).collect()
}

fn convergent(rng: &mut Rng) -> String {
    let mut pick = |words: &[&'static str]| words[rng.usize(..words.len())];
    let calls =
        ["A c", pick(&["a A d", "a A d", "a A c", "a A"]), pick(&["a a A e", "a a A", "e S", "a a A d"])];
    let (opening, rest) =
        (pick(&["a?", "a? a?", "(a a?)?", "a*"]), pick(&["b", "b e", "b+", "B b", "b (B | c b)* b", "B"]));
    format!(
        "S -> {} ;\nA -> {opening} {rest} ;\nB -> {} ;\n",
        calls.join(" | "),
        pick(&["e", "b", "d S d", "e A e"])
    )
}

fn operators(rng: &mut Rng) -> String {
    let forms = [
        "S t S",
        "S t S",
        "S t S",
        "t S",
        "t S",
        "S t",
        "S S t",
        "S S",
        "t S t",
        "t S t S",
        "S t S t S",
        "A",
        "t A",
        "A t",
        "S A S",
        "t t",
    ];
    let mut text = "S -> e".to_owned();
    for _ in 0..rng.usize(1..=4) {
        text += &format!(" | {}", forms[rng.usize(..forms.len())]);
    }
    text += &format!(" ;\nA -> {} ;\n", ["t", "t | t", "t S", "t S t", "t A | t", "t | "][rng.usize(..6)]);
    with_terminals(rng, &text)
}

fn optional_operands(rng: &mut Rng) -> String {
    let forms = [
        "S t S",
        "S t S",
        "S t S?",
        "S? t S",
        "t S?",
        "t S",
        "S t A S",
        "S A S",
        "S (t | t) S",
        "S (t S)+",
        "t+ S",
        "t S (t S)?",
        "A S",
        "S A",
        "t A",
        "t S t*",
        "A",
        "t (S (t S)* t?)? t",
    ];
    let mut text = "S -> e".to_owned();
    for _ in 0..rng.usize(1..=3) {
        text += &format!(" | {}", forms[rng.usize(..forms.len())]);
    }
    let helpers = ["t", "t?", "t | t", "t | ", "t S", "t S?", "t+", "t* t", "S t S", "t S | t S t S"];
    text += &format!(" ;\nA -> {} ;\n", helpers[rng.usize(..helpers.len())]);
    with_terminals(rng, &text)
}

/// Puts one of the first four terminals in place of each `t`.
fn with_terminals(rng: &mut Rng, text: &str) -> String {
    text.chars()
        .map(|c| if c == 't' { TERMINALS[rng.usize(..4)].to_owned() } else { c.to_string() })
        .collect()
}

fn crowded(rng: &mut Rng) -> String {
    let mut pick = |words: &[&'static str]| words[rng.usize(..words.len())];
    let mut contexts = Vec::new();
    for opening in ["a", "b", pick(&["a a", "e c", "d"])] {
        for rule in ["A", "B", "C"] {
            contexts.push(format!("{opening} {rule} {}", pick(&["c", "c a", "c b", "d", "a", "b", "e", ""])));
        }
        contexts.push(format!("{opening} D"));
    }
    let mut text = format!("S -> {} ;\n", contexts.join(" | "));
    for rule in ["A", "B", "C"] {
        text += &format!("{rule} -> {} ;\n", pick(&["e", "e", "e", "a e | e", "e | d e", "d", "e e"]));
    }
    text + &format!(
        "D -> {} ;\n",
        pick(&["e c", "e c e", "e c S", "e c A | e c B", "e c D | e d", "e c D D | b"])
    )
}

/// Declares levels for most terminals, and gives some alternatives a `%prec`.
fn with_precedence(rng: &mut Rng, rules: &str) -> String {
    let mut names = [&TERMINALS[..], &["P", "Q"]].concat();
    rng.shuffle(&mut names);
    let rarely = [4, 10, 100][rng.usize(..3)];
    names.retain(|_| rng.usize(..rarely) > 0);
    let mut text = String::new();
    for (index, name) in names.iter().enumerate() {
        if index == 0 || rng.usize(..4) > 0 {
            text += ["\n%left", "\n%left", "\n%right", "\n%right", "\n%nonassoc", "\n%precedence"]
                [rng.usize(..6)];
        }
        text += &format!(" {name}");
    }
    text.push('\n');
    let (mut depth, often) = (0, rng.usize(..4));
    for c in rules.chars() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if matches!(c, '|' | ';') && depth == 0 && !names.is_empty() && rng.usize(..4) < often {
            text += &format!("%prec {} ", names[rng.usize(..names.len())]);
        }
        text.push(c);
    }
    text
}

pub fn text(rng: &mut Rng, shape: Shape) -> String {
    match shape {
        Shape::Operators | Shape::Crowded | Shape::RankedEbnf => {
            let rules = match shape {
                Shape::Operators => operators(rng),
                Shape::Crowded => crowded(rng),
                _ => {
                    let shape = [Shape::Ebnf, Shape::Ebnf, Shape::Tangled, Shape::Convergent][rng.usize(..4)];
                    text(rng, shape)
                }
            };
            return with_precedence(rng, &rules);
        }
        Shape::Optional => {
            let rules = optional_operands(rng);
            return with_precedence(rng, &rules).replacen("%precedence", "%nonassoc", 1);
        }
        Shape::HalfRanked => {
            let rules = match rng.usize(..4) {
                0 => [tangled, convergent][rng.usize(..2)](rng),
                1 => text(rng, Shape::Ebnf),
                _ => operators(rng),
            };
            let levels = with_precedence(rng, "");
            let rules = match rng.usize(..3) {
                0 => format!(
                    "P -> S | {} ;\n{rules}",
                    ["d S a", "d S b S", "S c", "d A c", "d S c d"][rng.usize(..5)]
                ),
                _ => rules,
            };
            let kept = levels.lines().filter(|line| !line.contains('P') && rng.usize(..3) == 0);
            return kept.map(|line| format!("{line}\n")).collect::<String>() + &rules;
        }
        Shape::Bracketed => return bracketed(rng),
        Shape::Tangled => return tangled(rng),
        Shape::Convergent => return convergent(rng),
        _ => {}
    }
    let (rules, terminals, mut text) = (rng.usize(1..=4), rng.usize(2..=5), String::new());
    for terminal in TERMINALS[..terminals].iter().filter(|_| shape == Shape::Ranked) {
        let directive = ["%left", "%left", "%right", "%nonassoc", "%precedence"][rng.usize(..5)];
        text.extend((rng.usize(..5) > 0).then(|| format!("{directive} {terminal}\n")));
    }
    for rule in &RULES[..rules] {
        let alternatives: Vec<String> = (0..rng.usize(1..=3))
            .map(|_| sequence(rng, rules, terminals, if shape == Shape::Ebnf { 2 } else { 0 }))
            .collect();
        text += &format!("{rule} -> {} ;\n", alternatives.join(" | "));
    }
    text
}

/// What `ELR_SCALE` multiplies the number of random grammars by.
pub fn scale() -> usize {
    std::env::var("ELR_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// `count` grammars of each shape, each with its text.
pub fn grammars(seed: u64, shapes: &[Shape], count: usize) -> Vec<(String, Arc<Grammar>)> {
    let (mut rng, mut grammars) = (Rng::with_seed(seed), Vec::new());
    for &shape in shapes {
        let texts = std::iter::repeat_with(|| text(&mut rng, shape));
        grammars
            .extend(texts.filter_map(|text| Some((text.clone(), super::read(&text)?))).take(count * scale()));
    }
    grammars
}

/// A random derivation, straight from the expressions: its words and its tree as an S-expression.
pub fn sentence(rng: &mut Rng, grammar: &Grammar) -> Option<(Vec<String>, String)> {
    fn derive(
        rng: &mut Rng,
        grammar: &Grammar,
        expr: &Expr<Symbol>,
        fuel: &mut usize,
        out: &mut (Vec<String>, String),
    ) -> Option<()> {
        *fuel = fuel.checked_sub(1)?;
        let copies = match expr {
            Expr::Leaf(Symbol::Rule(rule), _) => return call(rng, grammar, *rule, fuel, out),
            Expr::Leaf(terminal, _) => {
                out.0.push(grammar.name(*terminal).to_owned());
                out.1 += &format!(" \"{}\"", grammar.name(*terminal));
                return Some(());
            }
            Expr::Choice(parts) => {
                let part = &parts[rng.usize(..parts.len())];
                return derive(rng, grammar, part, fuel, out);
            }
            Expr::Sequence(_) => 1,
            Expr::Optional(_) => rng.usize(0..=1),
            Expr::Star(_) => rng.usize(0..=2),
            Expr::Plus(_) => rng.usize(1..=3),
        };
        (0..copies).flat_map(|_| expr.parts()).try_for_each(|part| derive(rng, grammar, part, fuel, out))
    }
    fn call(
        rng: &mut Rng,
        grammar: &Grammar,
        rule: RuleId,
        fuel: &mut usize,
        out: &mut (Vec<String>, String),
    ) -> Option<()> {
        out.1 += &format!(" ({}", grammar.rules[rule].name);
        derive(rng, grammar, &grammar.rules[rule].expr(), fuel, out)?;
        out.1.push(')');
        Some(())
    }
    let mut out = (Vec::new(), String::new());
    call(rng, grammar, grammar.start, &mut 60, &mut out)?;
    Some((out.0, out.1.trim_start().to_owned()))
}

/// Sentences, and sentences with a word deleted, inserted or replaced.
pub fn inputs(rng: &mut Rng, grammar: &Grammar, count: usize) -> Vec<Vec<String>> {
    let mut inputs = vec![Vec::new()];
    for _ in 0..count {
        let Some((mut words, _)) = sentence(rng, grammar).filter(|found| found.0.len() <= 12) else {
            continue;
        };
        inputs.push(words.clone());
        for _ in 0..2 {
            let at = rng.usize(..=words.len());
            let end = (at + rng.usize(0..=1)).min(words.len());
            words.splice(at..end, (end == at || rng.bool()).then(|| TERMINALS[rng.usize(..5)].to_owned()));
            inputs.push(words.clone());
        }
    }
    inputs
}

/// Every string of up to `longest` of `letters`.
pub fn all_strings<T: Clone>(letters: &[T], longest: usize) -> Vec<Vec<T>> {
    let mut strings = vec![Vec::new()];
    for index in 0.. {
        let Some(string) = strings.get(index).filter(|string| string.len() < longest).cloned() else { break };
        strings.extend(letters.iter().map(|letter| [string.clone(), vec![letter.clone()]].concat()));
    }
    strings
}
