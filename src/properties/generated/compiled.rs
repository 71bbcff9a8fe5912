//! Generated parsers of random grammars with labels are compiled, and run against the library.

use std::collections::BTreeMap;
use std::process::Command;

use fastrand::Rng;

use super::SHAPES;
use super::labels::{Labelled, with_labels};
use super::walkers::walkers;
use crate::api::{Grammar, Guides, Input, Lookahead, Net, Node, Parse, Parser, Pilot, ShowOptions};
use crate::notation::{Notation, ReadOptions};
use crate::parser::{ParseOptions, Recovery};
use crate::properties::random::{grammars, inputs, scale};
use crate::properties::reading;

/// How a parser is generated, and what its grammar is like.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    TopDown,
    TopDownByTwo,
    Convergent,
    Ranked,
    ErrorRules,
    PreferShift,
    ByTwo,
    Glr,
}

struct Case {
    way: Way,
    labelled: Labelled,
    /// The library's parser that the generated one has to agree with.
    judge: Parser,
    code: String,
    inputs: Vec<String>,
}

/// The ways that suit a grammar.
fn ways(net: &Net, text: &str) -> Vec<Way> {
    let (pilot, two) = (Pilot::new(net).unwrap(), Lookahead::new(net, 2).unwrap());
    let (is_ranked, is_elr1) = (text.contains("%left") || text.contains("%right"), pilot.is_deterministic());
    let is_ell1 = Guides::new(net).unwrap().is_deterministic();
    let suits = [
        (Way::ErrorRules, is_elr1 && text.contains("%error")),
        (Way::TopDown, is_ell1 && text.len() > 110),
        (Way::TopDownByTwo, !is_ell1 && !is_ranked && two.predictive_parser().is_ok()),
        (Way::Convergent, is_elr1 && pilot.model().kernels.converge()),
        (Way::Ranked, is_elr1 && pilot.model().resolved > 0),
        (Way::ByTwo, !is_elr1 && two.parser(&pilot).is_ok()),
        (Way::Glr, !is_elr1 && Parser::glr(&pilot).unwrap().generate().is_ok()),
        (Way::PreferShift, !is_elr1),
    ];
    suits.into_iter().filter_map(|(way, suits)| suits.then_some(way)).collect()
}

fn parsers(way: Way, net: &Net) -> (Parser, Parser) {
    let (pilot, two) = (Pilot::new(net).unwrap(), Lookahead::new(net, 2).unwrap());
    let (generator, judge) = match way {
        Way::TopDown => (Parser::predictive(&Guides::new(net).unwrap()), Parser::new(&pilot)),
        Way::TopDownByTwo => (two.predictive_parser(), Parser::glr(&pilot)),
        Way::ByTwo => (two.parser(&pilot), two.parser(&pilot)),
        Way::Glr => (Parser::glr(&pilot), Parser::glr(&pilot)),
        _ => (Parser::prefer_shift(&pilot), Parser::prefer_shift(&pilot)),
    };
    (generator.unwrap(), judge.unwrap())
}

/// As many cases of each way.
fn cases() -> Vec<Case> {
    let mut rng = Rng::with_seed(93);
    let mut all = grammars(94, &SHAPES, 60);
    rng.shuffle(&mut all);
    let (mut cases, mut counts) = (Vec::new(), BTreeMap::new());
    for (text, grammar) in all {
        let directive = ["%lexer contextual\n", "%error e\n", "", ""][rng.usize(..4)];
        let directive = if directive.contains("error") && !text.contains(" e ") { "" } else { directive };
        let labelled = with_labels(&mut rng, &format!("%skip / |#[^#]*#/\n{directive}{text}"));
        let options = ReadOptions { notation: Some(Notation::Native), ..ReadOptions::default() };
        let net = Net::new(&Grammar::with_options(&labelled.text, &options).unwrap()).unwrap();
        let is_wanted = |way: &Way| counts.get(way).copied().unwrap_or(0) < 2 * scale();
        let Some(way) = ways(&net, &labelled.text).into_iter().find(is_wanted) else { continue };
        *counts.entry(way).or_insert(0) += 1;

        let (generator, judge) = parsers(way, &net);
        let words = inputs(&mut rng, &grammar, 12);
        let mut spaced = |word: &String| word.clone() + [" ", "  ", " # #", "# # "][rng.usize(..4)];
        let inputs = words.iter().map(|words| words.iter().map(&mut spaced).collect()).collect();
        cases.push(Case { way, labelled, judge, code: generator.generate().unwrap().to_string(), inputs });
        if cases.len() == 8 * 2 * scale() {
            break;
        }
    }
    assert_eq!(counts.len(), 8, "{counts:?}");
    cases
}

/// Compiles the parsers into one program, and gives what that prints.
fn run(cases: &[Case]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (mut modules, mut calls) = (String::new(), String::new());
    for (index, case) in cases.iter().enumerate() {
        std::fs::write(folder.path().join(format!("p{index}.rs")), &case.code).unwrap();
        let walkers = walkers(&reading(&case.labelled.text).unwrap());
        modules +=
            &format!("mod p{index};\n#[allow(warnings)]\nmod h{index} {{\nuse super::p{index} as parser;\n");
        modules += &format!("{}{walkers}}}\n", include_str!("harness.rs.in"));
        calls += &format!("{:?}.into_iter().for_each(h{index}::run);\n", case.inputs);
    }
    std::fs::write(folder.path().join("main.rs"), format!("{modules}fn main() {{\n{calls}}}")).unwrap();
    let run = |command: &mut Command| {
        let output = command.current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    run(Command::new("rustc").args(["--edition", "2021", "--deny", "warnings", "main.rs"]));
    run(&mut Command::new(folder.path().join("main")))
}

/// A parse as the harness prints it.
fn line(parse: &Parse<'_>, recovery: Recovery) -> String {
    let mut line = String::new();
    let json: serde_json::Value =
        serde_json::from_str(&parse.show(&crate::api::Format::Json.into()).unwrap().to_string()).unwrap();
    for (error, data) in parse.errors().zip(json["errors"].as_array().unwrap()) {
        let shown = error.show(&ShowOptions::default());
        let help =
            shown.lines().find_map(|line| line.split_once("= help: ")).filter(|_| recovery != Recovery::None);
        let (column, expected) = (error.position().unwrap().1, error.expected().collect::<Vec<_>>());
        let help = help.map(|(_, help)| help);
        line += &format!(
            "1:{column}: {} {}..{} {expected:?} {help:?};; ",
            error.message(),
            data["start"],
            data["end"]
        );
    }
    line + &parse.tree().map(ToString::to_string).unwrap_or_default()
}

fn ranges(node: Node<'_>, knows_empty_nodes: bool) -> String {
    let range = Some(node.range()).filter(|range| knows_empty_nodes || !range.is_empty());
    node.children().map(|child| ranges(child, knows_empty_nodes)).collect::<String>() + &format!(" {range:?}")
}

/// Checks the lines of one input. Gives how many errors the parser recovered from.
fn check(case: &Case, text: &str, [plain, panic, repair, owned]: [&str; 4]) -> usize {
    let about = format!("{:?} on `{text}` of\n{}", case.way, case.labelled.text);
    let input = Input::new("input", text);
    let run =
        |recovery: Recovery| case.judge.run(&input, ParseOptions { recovery, ..ParseOptions::default() });
    let parse = run(Recovery::None).unwrap();
    if parse.ambiguity().is_some() {
        // Its labels show that the tree is one of the input's.
        assert!(plain.starts_with('(') && plain == panic && plain == repair, "{about}");
        return 0;
    }
    assert_eq!(plain, line(&parse, Recovery::None), "{about}");
    let knows_empty_nodes = !matches!(case.way, Way::TopDown | Way::TopDownByTwo);
    assert_eq!(
        owned,
        parse.tree().map_or(String::new(), |tree| ranges(tree.root(), knows_empty_nodes)),
        "{about}"
    );
    for (printed, recovery) in [(panic, Recovery::Panic), (repair, Recovery::Repair)] {
        match run(recovery) {
            Ok(recovered) => assert_eq!(printed, line(&recovered, recovery), "{about}"),
            // The library's GLR does not recover. The first error is still the same, and there is a tree.
            Err(_) => {
                assert!(matches!(case.way, Way::TopDownByTwo | Way::ByTwo | Way::Glr), "{about}");
                assert!(
                    printed.starts_with(plain.trim_end_matches("None;; ")) && printed.ends_with(')'),
                    "{printed}\n{about}"
                );
            }
        }
    }
    repair.matches(";; ").count()
}

#[test]
fn generated_parsers_agree_with_the_library_and_their_views_with_the_labels() {
    let cases = cases();
    let printed = run(&cases);
    let mut lines = printed.lines();
    let (mut errors, mut labels, mut past_limit) = (0, 0, 0);
    for case in &cases {
        let judge = case.labelled.judge();
        for input in &case.inputs {
            let results: [&str; 4] = std::array::from_fn(|_| lines.next().unwrap());
            // A very ambiguous grammar may pass the limit on stacks. The parser then has to say so.
            match case.way == Way::Glr && results.iter().any(|line| line.contains("the parser gives up")) {
                true => past_limit += 1,
                false => errors += check(case, input, results),
            }
            for node in lines.next().unwrap().split_terminator(';') {
                assert!(judge.parse(node).is_ok(), "`{node}` in `{input}` of\n{}", case.labelled.text);
                labels += node.matches('@').count();
            }
        }
    }
    assert!(lines.next().is_none() && errors > 200 && labels > 500, "{errors} {labels}");
    assert!(past_limit <= 5 * scale(), "{past_limit}");
}
