//! Menhir as the judge of what its own files mean.

use fastrand::Rng;
use rayon::prelude::*;

use super::random::{Shape, all_strings, scale, sentence, text};
use super::{canonical, pilot, read_file, run_tool};
use crate::pilot::{Method, PilotKind};

const TOKENS: [&str; 5] = ["A", "B", "C", "D", "E"];

/// A production with the standard library in it. `t` is any token.
const FORMS: [&str; 24] = [
    "s t s",
    "s t s",
    "t s",
    "s t",
    "s x s",
    "t x",
    "t s?",
    "t x?",
    "t s option(preceded(t, s))",
    "t s ioption(preceded(t, s))",
    "s t t? s",
    "t+",
    "t+ s",
    "t s t*",
    "s nonempty_list(pair(t, s))",
    "t list(s) t",
    "t separated_list(t, s) t",
    "t separated_nonempty_list(t, s)",
    "delimited(t, loption(s+), t)",
    "s boption(t) t",
    "t twice(x)",
    "s sign s",
    "t midrule(t) s",
    "t option(t s {} | t {})",
];

fn levels(rng: &mut Rng) -> String {
    let mut names = [&TOKENS[..4], &["P"]].concat();
    rng.shuffle(&mut names);
    names.retain(|&name| name == "P" || rng.usize(..5) > 0);
    let line =
        |name: &&str| format!("{} {name}\n", ["%left", "%left", "%right", "%nonassoc"][rng.usize(..4)]);
    names.iter().map(line).collect()
}

/// Levels and rules that use the standard library, a rule with a parameter, and an inlined rule.
fn with_library(rng: &mut Rng) -> String {
    let has_levels = rng.usize(..5) > 0;
    let mut rules = "s: E {}".to_owned();
    for _ in 0..rng.usize(1..=3) {
        let prec = if has_levels && rng.usize(..6) == 0 { "%prec P" } else { "" };
        rules += &format!(" | {} {prec} {{}}", FORMS[rng.usize(..FORMS.len())]);
    }
    rules += &format!("\nx: {} {{}}\n", ["t", "t {} | t", "t s", "t+", "t {} |"][rng.usize(..5)]);
    rules += "twice(X): X X {}\n%inline sign: t {} | t {}\n";
    let words = rules.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_');
    let with_token = |word: &str| match word.strip_prefix('t').filter(|rest| rest.len() == 1) {
        Some(rest) => TOKENS[rng.usize(..4)].to_owned() + rest,
        None => word.to_owned(),
    };
    let rules: String = words.map(with_token).collect();
    format!("{}%%\n{rules}", if has_levels { levels(rng) } else { String::new() })
}

/// Levels and rules in BNF, with several reductions against one shift.
fn crowded(rng: &mut Rng) -> String {
    let native = text(rng, Shape::Crowded).replace("%precedence", "%nonassoc");
    // Menhir has its tokens in capitals, and its rules in small letters.
    let other_case = |word: &str| match word {
        "P" | "Q" => word.to_owned(),
        _ if word.len() == 1 && word.to_lowercase() == word => word.to_uppercase(),
        _ => word.to_lowercase(),
    };
    let swapped: Vec<String> = native.split_whitespace().map(other_case).collect();
    swapped
        .join(" ")
        .replacen("s ->", "\n%%\ns ->", 1)
        .replace("->", ":")
        .replace('|', "{} |")
        .replace(';', "{}\n")
}

#[test]
#[ignore = "needs Menhir"]
fn verdicts_and_sentences_are_menhirs() {
    let mut rng = Rng::with_seed(42);
    let texts =
        (0..1200 * scale()).map(|n| if n % 4 == 0 { crowded(&mut rng) } else { with_library(&mut rng) });
    let texts: Vec<String> = texts.collect();
    let inputs: Vec<String> = all_strings(&TOKENS, 4).iter().map(|words| words.join(" ") + " EOF").collect();
    let outcomes = texts.par_iter().filter_map(|body| {
        let text = format!("%token A B C D E EOF\n%start <unit> top\n{body}top: s EOF {{}}\n");
        let reading = read_file("g.mly", &text)?;
        // Besides all short inputs, some longer ones that the rules derive.
        let mut rng = Rng::with_seed(body.len() as u64);
        let derived = (0..30).filter_map(|_| Some(sentence(&mut rng, &reading.grammar)?.0.join(" ")));
        let inputs: Vec<String> = inputs.iter().cloned().chain(derived).collect();
        let command = ["menhir", "--canonical", "--interpret", "g.mly"];
        let report = run_tool(&command, &[("g.mly", &text)], &(inputs.join("\n") + "\n"));
        let answers = report.lines().filter(|line| ["ACCEPT", "REJECT", "OVERSHOOT"].contains(line));
        let accepted: Vec<bool> = answers.map(|answer| answer == "ACCEPT").collect();
        // Menhir refuses some conflicts and some cycles outright.
        assert!(accepted.len() == inputs.len() || report.contains("Error"), "{report}\n{text}");
        let has_conflicts = report.contains("reduce conflict") || report.contains("Error");

        let ours = canonical(&reading.grammar);
        let uses_ebnf = !reading.grammar.is_bnf();
        assert!(ours.is_deterministic() || has_conflicts, "{text}");
        if !uses_ebnf {
            let classical = pilot(&reading.grammar, Method::Lr1, PilotKind::Canonical);
            assert_eq!(classical.is_deterministic(), !has_conflicts, "{text}");
        }
        if !ours.is_deterministic() {
            return Some((false, uses_ebnf));
        }
        // A net may avoid a conflict that a list or a repeated production has. Menhir's parser then accepts only some of the sentences.
        let resolved = ours.resolved;
        let parser = elr_parser(&text);
        for (input, &by_menhir) in inputs.iter().zip(&accepted) {
            let by_us = parser.parse(input).is_ok();
            assert!(by_us == by_menhir || by_us && has_conflicts, "{input}\n{text}");
        }
        Some((resolved > 0, uses_ebnf))
    });
    let outcomes: Vec<(bool, bool)> = outcomes.collect();
    let by_precedence = outcomes.iter().filter(|outcome| outcome.0).count();
    let with_ebnf = outcomes.iter().filter(|outcome| outcome.1).count();
    println!(
        "{} grammars, {by_precedence} deterministic by precedence, {with_ebnf} with EBNF",
        outcomes.len()
    );
    assert!(by_precedence > 100 && with_ebnf > 100);
}

fn elr_parser(text: &str) -> crate::Parser {
    let options = crate::ReadOptions { notation: Some(crate::Notation::Menhir), ..Default::default() };
    let net = crate::Net::new(&crate::Grammar::with_options(text, &options).unwrap()).unwrap();
    crate::Parser::new(&crate::Pilot::new(&net).unwrap()).unwrap()
}
