//! Lemon, CUP, Happy and PLY as the judges of what their own files mean.

use rayon::prelude::*;

use super::random::{Shape, grammars, scale};
use super::{pilot, read_file, run_tool};
use crate::grammar::{Associativity, Grammar, LevelId, Precedence, Symbol};
use crate::notation::Notation;
use crate::pilot::{Method, PilotKind};

const TOKENS: [&str; 5] = ["TA", "TB", "TC", "TD", "TE"];

/// A grammar in BNF, with names that every tool takes. Its start rule is `top`, which no rule calls.
struct Bnf {
    /// Each level's associativity and members.
    levels: Vec<(&'static str, Vec<String>)>,
    /// Each production's rule, symbols and `%prec`.
    productions: Vec<(String, String, Option<String>)>,
}

impl Bnf {
    fn new(grammar: &Grammar) -> Self {
        let mark = |level: LevelId| format!("L{}", level.0);
        let name = |symbol: Symbol| match symbol {
            Symbol::Rule(_) => grammar.name(symbol).to_lowercase(),
            Symbol::Terminal(_) => format!("T{}", grammar.name(symbol).to_uppercase()),
        };
        let mut levels = Vec::new();
        for (id, level) in LevelId::all(grammar.levels.len()).zip(&grammar.levels) {
            let members = grammar.terminals.iter().filter(|terminal| terminal.level == Some(id));
            let members = members.map(|terminal| format!("T{}", terminal.name.to_uppercase()));
            let word = match level.associativity {
                Associativity::Left => "left",
                Associativity::Right => "right",
                _ => "nonassoc",
            };
            levels.push((word, members.chain([mark(id)]).collect()));
        }
        let mut productions = vec![("top".to_owned(), name(Symbol::Rule(grammar.start)), None)];
        for rule in grammar.rule_ids() {
            for alternative in &grammar.rules[rule].alternatives {
                let symbols: Vec<String> =
                    alternative.expr.leaves().map(|(symbol, _)| name(symbol)).collect();
                let (head, body) = (name(Symbol::Rule(rule)), symbols.join(" "));
                let prec = if let Precedence::Given(level) = alternative.precedence {
                    level.map(mark)
                } else {
                    None
                };
                // PLY refuses a production that is written twice.
                if !productions.iter().any(|old| (&old.0, &old.1) == (&head, &body)) {
                    productions.push((head, body, prec));
                }
            }
        }
        Self { levels, productions }
    }

    fn each_level(&self, write: impl Fn(&str, &[String]) -> String) -> String {
        self.levels.iter().map(|(word, members)| write(word, members) + "\n").collect()
    }

    /// `write` gets the rule, the symbols, and the `%prec` between `around`.
    fn each_production(&self, around: [&str; 2], write: impl Fn(&str, &str, &str) -> String) -> String {
        let prec = |mark: &Option<String>| mark.as_ref().map_or(String::new(), |mark| around.join(mark));
        self.productions
            .iter()
            .map(|(rule, symbols, mark)| write(rule, symbols, &prec(mark)) + "\n")
            .collect()
    }

    fn rules(&self) -> Vec<&str> {
        let mut rules: Vec<&str> = self.productions.iter().map(|(rule, ..)| rule.as_str()).collect();
        rules.dedup();
        rules
    }

    fn lemon(&self) -> String {
        self.each_level(|word, members| format!("%{word} {}.", members.join(" ")))
            + &self.each_production(["[", "]"], |rule, symbols, prec| format!("{rule} ::= {symbols}. {prec}"))
    }

    fn cup(&self) -> String {
        let marks: String = (0..self.levels.len()).map(|level| format!(", L{level}")).collect();
        format!("terminal {}{marks};\nnon terminal {};\n", TOKENS.join(", "), self.rules().join(", "))
            + &self.each_level(|word, members| format!("precedence {word} {};", members.join(", ")))
            + &self.each_production(["%prec ", ""], |rule, symbols, prec| {
                format!("{rule} ::= {symbols} {prec};")
            })
    }

    /// The loosest level is given by `%shift` instead.
    fn happy(&self) -> String {
        let tokens: String = TOKENS.iter().map(|token| format!(" {token} {{ {token} }}")).collect();
        let productions = self.each_production(["%prec ", ""], |rule, symbols, prec| {
            format!("{rule} : {symbols} {} {{ () }}", if prec == "%prec L0" { "%shift" } else { prec })
        });
        let mut last = "";
        let joined = productions.lines().map(|line| {
            let (rule, body) = line.split_once(':').unwrap();
            if std::mem::replace(&mut last, rule) == rule {
                format!("  |{body}\n")
            } else {
                format!("{line}\n")
            }
        });
        format!("%name parse\n%tokentype {{ T }}\n%token{tokens}\n")
            + &self.each_level(|word, members| format!("%{word} {}", members.join(" ")))
            + "%%\n"
            + &joined.collect::<String>()
    }

    fn ply(&self) -> String {
        let marks = (0..self.levels.len()).map(|level| format!("L{level}"));
        let tokens: Vec<String> = TOKENS.map(str::to_owned).into_iter().chain(marks).collect();
        let levels = self.each_level(|word, members| format!("  ('{word}', '{}'),", members.join("', '")));
        let rules = self
            .each_production(["%prec ", ""], |rule, symbols, prec| format!("  {rule} : {symbols} {prec}"));
        format!(
            "import ply.yacc\ntokens = {tokens:?}\nprecedence = (\n{levels})\ndef p_all(p):\n  \"\"\"\n{rules}\"\"\"\n"
        ) + "ply.yacc.yacc(write_tables=False)\n"
    }
}

/// Compares LALR(1) verdicts on `count` grammars of each shape. `conflicts` says whether the tool finds one,
/// if it comes to a verdict.
fn compare(notation: Notation, count: usize, write: fn(&Bnf) -> String, conflicts: fn(&str) -> Option<bool>) {
    let shapes = [Shape::Ranked, Shape::Operators, Shape::Crowded];
    let verdicts = grammars(41, &shapes, count).into_par_iter().filter_map(|(_, grammar)| {
        let text = write(&Bnf::new(&grammar));
        let reading = read_file(if notation == Notation::Lemon { "g.y" } else { "g" }, &text).unwrap();
        assert_eq!(reading.notation, notation, "{text}");
        let ours = pilot(&reading.grammar, Method::Lalr1, PilotKind::Auto);
        // Here the verdict says itself that the tool may differ.
        if ours.has_crowded_cell && reading.grammar.resolution.has_its_own_order() {
            return None;
        }
        assert_eq!(!ours.is_deterministic(), conflicts(&text)?, "{text}");
        Some(ours.is_deterministic() && ours.resolved > 0)
    });
    let verdicts: Vec<bool> = verdicts.collect();
    let by_precedence = verdicts.iter().filter(|&&holds| holds).count();
    println!("{} grammars compared, {by_precedence} of them deterministic by precedence", verdicts.len());
    assert!(by_precedence > count * scale() / 4 && verdicts.len() > by_precedence + count * scale() / 4);
}

#[test]
#[ignore = "needs Lemon"]
fn verdicts_are_lemons() {
    compare(Notation::Lemon, 300, Bnf::lemon, |text| {
        // Lemon crashes on some grammars with a cycle, before it prints its statistics.
        let report = run_tool(&["lemon", "-q", "-s", "g.y"], &[("g.y", text)], "");
        report.contains("Parser statistics").then(|| report.contains("parsing conflicts"))
    });
}

#[test]
#[ignore = "needs CUP"]
fn verdicts_are_cups() {
    compare(Notation::Cup, 50, Bnf::cup, |text| {
        Some(run_tool(&["cup"], &[], text).contains("conflict found"))
    });
}

#[test]
#[ignore = "needs Happy"]
fn verdicts_are_happys() {
    compare(Notation::Happy, 200, Bnf::happy, |text| {
        Some(run_tool(&["happy", "g.y"], &[("g.y", text)], "").contains("conflicts:"))
    });
}

#[test]
#[ignore = "needs PLY"]
fn verdicts_are_plys() {
    compare(Notation::Ply, 100, Bnf::ply, |text| {
        let report = run_tool(&["/usr/bin/python3", "g.py"], &[("g.py", text)], "");
        assert!(!report.contains("Traceback"), "{report}\n{text}");
        Some(report.contains("/reduce conflict"))
    });
}
