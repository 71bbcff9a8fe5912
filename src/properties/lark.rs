//! Lark's LALR parser as the judge of what its own files mean.

use fastrand::Rng;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::random::{Shape, all_strings, scale, text};
use super::{pilot, read_file, run_tool};
use crate::pilot::{Method, PilotKind};
use crate::{Grammar, Net, Notation, Parser, Pilot, ReadOptions};

/// Bodies of tokens that overlap in many ways.
const BODIES: [&str; 28] = [
    r#""a""#,
    r#""ab""#,
    r#""a1""#,
    r#""A"i"#,
    r#""ab"i"#,
    r#""1""#,
    r#""1.""#,
    r#""\.""#,
    r#""a" "b""#,
    r#""a" | "ab""#,
    r#""1" | "1" "." INT | /b+/"#,
    r#""a".."b""#,
    r#"("a" | "b")~1..2"#,
    r#"LETTER "1"?"#,
    r#"INT"#,
    r#"NUMBER"#,
    r#"CNAME"#,
    r#"WORD"#,
    r#"DECIMAL"#,
    r"/[ab]+/",
    r"/[a-b]+/i",
    r"/a|ab/",
    r"/\d+|\d+\.\d+/",
    r"/\w\w?/",
    r"/a.*?b/",
    r"/[+-.]+/",
    r"/a(?!b)/",
    r"/./",
];

/// For each grammar, nothing if Lark finds a conflict. Otherwise for each input, its tokens or null.
fn lark(grammars: &[String], inputs: &[String]) -> Vec<Option<Vec<Value>>> {
    let ask = |grammars: &[String]| {
        let job = json!({ "grammars": grammars, "inputs": inputs }).to_string();
        let files = [("judge.py", include_str!("lark_judge.py"))];
        let output = run_tool(&["/usr/bin/python3", "-Wignore", "judge.py"], &files, &job);
        serde_json::from_str::<Vec<_>>(&output).unwrap_or_else(|_| panic!("{output}"))
    };
    grammars.par_chunks(100).flat_map(ask).collect()
}

/// A grammar in which what can come next depends on the last token, and on nothing else. LALR(1) then expects just
/// the tokens that can come.
fn with_overlapping_tokens(rng: &mut Rng) -> String {
    let mut bodies = BODIES.to_vec();
    rng.shuffle(&mut bodies);
    let mut text = "%import common (INT, NUMBER, CNAME, WORD, DECIMAL, LETTER)\n".to_owned();
    let mut tokens = Vec::new();
    for (name, body) in ["Z", "K", "Q", "B", "M"].iter().zip(bodies) {
        // A string or a pattern may stand in a rule as it is.
        if rng.usize(..3) == 0 && !body.contains([' ', '.']) {
            tokens.push(body.to_owned());
            continue;
        }
        text += &format!("{name}{}: {body}\n", ["", "", "", "", ".2", ".-1"][rng.usize(..6)]);
        tokens.push((*name).to_owned());
    }
    if rng.usize(..4) == 0 {
        text += &format!("%ignore {}\n", tokens.remove(4));
    }
    if rng.usize(..6) == 0 {
        text += "%extend LETTER: \".\"\n";
    }
    let [a, b, c, d] = [0, 1, 2, 3].map(|index| &tokens[index]);
    let rules = [
        format!("({a} | {b} | {c} | {d})+"),
        format!("({a} | {b} {c}) {d}?"),
        format!("{a} {b} | {b} {c} | {c} | {d} {d}"),
    ];
    text + &format!("start: {}\n", rules[rng.usize(..3)])
}

#[test]
#[ignore = "needs Lark"]
fn overlapping_tokens_are_cut_as_lark_cuts_them() {
    let mut rng = Rng::with_seed(43);
    let grammars: Vec<String> = (0..400 * scale()).map(|_| with_overlapping_tokens(&mut rng)).collect();
    let inputs: Vec<String> =
        all_strings(&["a", "b", "A", "1", "."], 4).iter().map(|text| text.concat()).collect();
    let accepted = grammars.par_iter().zip(lark(&grammars, &inputs)).map(|(text, answers)| {
        let options = ReadOptions { notation: Some(Notation::Lark), ..ReadOptions::default() };
        let grammar = Grammar::with_options(text, &options).unwrap();
        // Here elr says itself that Lark differs.
        if grammar.warnings().any(|warning| warning.code() == "token-tie") {
            return 0;
        }
        // The native notation has to say all that Lark's says.
        let grammars = [Grammar::new(&grammar.to_native().unwrap()).unwrap(), grammar];
        let parsers =
            grammars.map(|grammar| Parser::new(&Pilot::new(&Net::new(&grammar).unwrap()).unwrap()).unwrap());
        let answers = answers.unwrap_or_else(|| panic!("{text}"));
        for (input, answer) in inputs.iter().zip(&answers) {
            for parser in &parsers {
                let tokens = |tree: crate::Tree| {
                    json!(tree.root().children().map(|leaf| leaf.text()).collect::<Vec<_>>())
                };
                assert_eq!(&parser.parse(input).map_or(Value::Null, tokens), answer, "{input}\n{text}");
            }
        }
        answers.iter().filter(|answer| !answer.is_null()).count()
    });
    let accepted: Vec<usize> = accepted.filter(|&count| count > 0).collect();
    println!("{} grammars compared, {} inputs accepted", accepted.len(), accepted.iter().sum::<usize>());
    assert!(accepted.len() > grammars.len() * 3 / 4);
}

/// A random grammar in EBNF, with a template.
fn with_lists(rng: &mut Rng) -> String {
    let mut rules = String::new();
    for c in text(rng, Shape::Ebnf).replace(" ->", ":").replace(';', "").chars() {
        match c {
            'a'..='e' => rules += &format!("\"{c}\""),
            _ => rules.push(c.to_ascii_lowercase()),
        }
    }
    let start = ["s", "s", "list{s, \"e\"}", "list{\"a\", s} \"e\""][rng.usize(..4)];
    format!("start: {start}\n{rules}list{{item, sep}}: item (sep item)*\n")
}

#[test]
#[ignore = "needs Lark"]
fn lalr1_verdicts_and_sentences_are_larks() {
    let mut rng = Rng::with_seed(44);
    // Lark keeps the rules that derive nothing, and their conflicts.
    let is_productive = |text: &String| {
        let reading = read_file("g.lark", text);
        reading.is_some_and(|reading| reading.untrimmed.is_none_or(|all| !all.productive().contains(&false)))
    };
    let texts = std::iter::repeat_with(|| with_lists(&mut rng)).filter(is_productive);
    let grammars: Vec<String> = texts.take(600 * scale()).collect();
    let inputs: Vec<String> =
        all_strings(&["a", "b", "c", "e"], 4).iter().map(|text| text.concat()).collect();
    let verdicts = grammars.par_iter().zip(lark(&grammars, &inputs)).map(|(text, answers)| {
        let ours = pilot(&read_file("g.lark", text).unwrap().grammar, Method::Lalr1, PilotKind::Auto);
        assert_eq!(ours.is_deterministic(), answers.is_some(), "{text}");
        let Some(answers) = answers else { return false };
        let options = ReadOptions { notation: Some(Notation::Lark), ..ReadOptions::default() };
        let net = Net::new(&Grammar::with_options(text, &options).unwrap()).unwrap();
        let parser = Parser::new(&Pilot::new(&net).unwrap()).unwrap();
        for (input, answer) in inputs.iter().zip(answers) {
            assert_eq!(parser.parse(input).is_ok(), !answer.is_null(), "{input}\n{text}");
        }
        true
    });
    let deterministic = verdicts.filter(|&holds| holds).count();
    println!("{} grammars, {deterministic} LALR(1)", grammars.len());
    assert!(deterministic > 100 && grammars.len() > deterministic + 100);
}
