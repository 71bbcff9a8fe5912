//! How often `elr ambiguity` decides a grammar that the conflicts alone leave open.

use std::fs::write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use elr::{Grammar, Net, Pilot};
use fastrand::Rng;
use serde_json::Value;

use crate::Result;
use crate::measure::header;
use crate::rewrites::{Part, Rules};

/// The variables that name checkouts of `cwi-swat/ambidexter` and of `polyglot-compiler/polyglot`.
const AMBIDEXTER: &str = "AMBIDEXTER";
const POLYGLOT: &str = "POLYGLOT";
const SMALL_GRAMMARS: usize = 200;
const LARGE_GRAMMARS: usize = 30;
const MUTANTS_OF_A_GRAMMAR: usize = 10;
const FILE: &str = "grammar.ebnf";

/// The grammars of one row of the table.
#[derive(Default)]
struct Tally {
    open: usize,
    unambiguous: usize,
    ambiguous: usize,
    slowest: f64,
}

/// Whether three terminals of look-ahead leave a conflict, and no cause has an ambiguous sentence.
fn is_open(file: &Path) -> std::result::Result<bool, elr::Error> {
    let pilot = Pilot::new(&Net::new(&Grammar::open(file, &Default::default())?)?)?;
    // Explaining one cause is quicker, and is enough for most grammars.
    for most in [1, usize::MAX] {
        let verdict = pilot.verdict(most)?;
        if verdict.least_lookahead().is_some() || verdict.causes().any(|cause| cause.is_ambiguous()) {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Tally {
    /// Only an open grammar counts. One that derives no sentence cannot be read, and is not open.
    fn try_file(&mut self, file: &Path) -> Result<()> {
        if !is_open(file).unwrap_or(false) {
            return Ok(());
        }
        let start = Instant::now();
        match Command::new("./elr").args(["ambiguity", "--quiet"]).arg(file).status()?.code() {
            Some(0) => self.unambiguous += 1,
            Some(1) => self.ambiguous += 1,
            Some(3) => {}
            _ => return Err(format!("elr failed on {}", file.display()).into()),
        }
        self.slowest = self.slowest.max(start.elapsed().as_secs_f64());
        self.open += 1;
        Ok(())
    }

    /// Tries grammars until `more` of them have counted.
    fn add(&mut self, more: usize, mut next: impl FnMut() -> Rules) -> Result<()> {
        let wanted = self.open + more;
        while self.open < wanted {
            write(FILE, next().text())?;
            self.try_file(Path::new(FILE))?;
        }
        Ok(())
    }

    fn print(&self, grammars: &str) {
        let Self { open, unambiguous, ambiguous, slowest } = self;
        let share = 100.0 * (unambiguous + ambiguous) as f64 / *open as f64;
        println!("| {grammars} | {open} | {unambiguous} | {ambiguous} | {share:.0}% | {slowest:.1} s |");
    }
}

pub fn run() -> Result<()> {
    header(&["Grammars", "Open", "Unambiguous", "Ambiguous", "Decided", "Slowest"]);
    let (mut small, mut large, mut rng) = (Tally::default(), Tally::default(), Rng::with_seed(1));
    small.add(SMALL_GRAMMARS, || random_grammar(2..=4, 2..=5, &mut rng))?;
    small.print("Random, with 2 to 4 rules");
    large.add(LARGE_GRAMMARS, || random_grammar(10..=50, 10..=40, &mut rng))?;
    large.print("Random, with 10 to 50 rules");
    match std::env::var_os(AMBIDEXTER) {
        Some(folder) => collection(Path::new(&folder))?.print("AmbiDexter's collection"),
        None => println!("\nLeft out: AmbiDexter's collection, since `{AMBIDEXTER}` is not set."),
    }
    match std::env::var_os(POLYGLOT) {
        Some(folder) => mutants(Path::new(&folder))?.print("C, Java, Pascal and SQL, with one mutation"),
        None => println!("\nLeft out: mutated grammars, since `{POLYGLOT}` is not set."),
    }
    Ok(())
}

/// One symbol in ten has an operator. The number of rules counts only those that are reached.
fn random_grammar(rules: RangeInclusive<usize>, terminals: RangeInclusive<usize>, rng: &mut Rng) -> Rules {
    loop {
        let (count, terminals) = (rng.usize(rules.clone()), rng.usize(terminals.clone()));
        let part = |rng: &mut Rng| {
            let symbol = match rng.usize(..3) {
                0 => Part::Call(rng.usize(..count)),
                _ => Part::Terminal(format!("t{}", rng.usize(..terminals))),
            };
            match ['?', '*', '+'].get(rng.usize(..30)) {
                Some(&sign) => Part::Repeat(Box::new(symbol), sign),
                None => symbol,
            }
        };
        let alternative = |rng: &mut Rng| {
            Part::Sequence((0..rng.usize(..=2) + rng.usize(..=3)).map(|_| part(rng)).collect())
        };
        let body = |_| Part::Choice((0..rng.usize(1..=3)).map(|_| alternative(rng)).collect());
        let grammar = Rules { bodies: (0..count).map(body).collect(), names: (0..count).collect() };
        // The text has one more line, for the start rule.
        if grammar.text().lines().count() > *rules.start() {
            return grammar;
        }
    }
}

fn collection(checkout: &Path) -> Result<Tally> {
    let mut tally = Tally::default();
    let files: Vec<PathBuf> =
        checkout.join("grammars").read_dir()?.flatten().map(|entry| entry.path()).collect();
    for file in files.iter().filter(|file| file.to_string_lossy().ends_with(".norm.y")) {
        tally.try_file(file)?;
    }
    Ok(tally)
}

/// These are the LALR(1) grammars from Basten's study of ambiguity.
fn mutants(checkout: &Path) -> Result<Tally> {
    let (mut tally, mut rng) = (Tally::default(), Rng::with_seed(2));
    for name in ["C", "Java", "Pascal", "SQL"] {
        let original = productions(&checkout.join(format!("tools/java_cup/tests/basten/{name}.0.cup")))?;
        tally.add(MUTANTS_OF_A_GRAMMAR, || mutated(&original, &mut rng))?;
    }
    Ok(tally)
}

/// The rule and the symbols of each production. The first is the added start rule.
fn productions(file: &Path) -> Result<Vec<(String, Vec<String>)>> {
    let output =
        Command::new("./elr").args(["pilot", "--method", "lr0", "--format", "json"]).arg(file).output()?;
    let mut pilot: Value = serde_json::from_slice(&output.stdout)?;
    let all: Vec<Value> = serde_json::from_value(pilot["productions"].take())?;
    let production = |mut one: Value| {
        Ok((serde_json::from_value(one["rule"].take())?, serde_json::from_value(one["symbols"].take())?))
    };
    all.into_iter().map(production).collect()
}

/// One production gets an empty neighbour, or has a symbol inserted, deleted or replaced.
fn mutated(original: &[(String, Vec<String>)], rng: &mut Rng) -> Rules {
    let mut productions = original.to_vec();
    let new_symbol =
        rng.choice(original.iter().flat_map(|(_, symbols)| symbols).collect::<Vec<&String>>()).cloned();
    let (rule, symbols) = &mut productions[rng.usize(1..original.len())];
    let (rule, at) = (rule.clone(), rng.usize(..=symbols.len()));
    let one = at..symbols.len().min(at + 1);
    match rng.usize(..4) {
        0 => productions.push((rule, Vec::new())),
        1 => _ = symbols.splice(at..at, new_symbol),
        2 => _ = symbols.drain(one),
        _ => _ = symbols.splice(one, new_symbol),
    }

    // A rule has the number of its first production.
    let number = |name: &str| productions.iter().position(|(rule, _)| rule == name);
    let mut alternatives: Vec<Vec<Part>> = vec![Vec::new(); productions.len()];
    for (rule, symbols) in &productions {
        let parts = symbols.iter().map(|name| number(name).map_or(Part::Terminal(name.clone()), Part::Call));
        alternatives[number(rule).unwrap_or(0)].push(Part::Sequence(parts.collect()));
    }
    Rules {
        bodies: alternatives.into_iter().map(Part::Choice).collect(),
        names: (0..productions.len()).collect(),
    }
}
