//! Published grammars and real inputs, from the `shared` folder beside the project.

use std::path::Path;

use crate::{Folder, ROOT, elr, piped};

#[test]
#[ignore = "needs ../shared"]
fn every_file_is_read_with_no_flag() {
    let listing = std::fs::read_to_string(Path::new(ROOT).join("../shared/corpus/SOURCES.tsv")).unwrap();
    for file in listing.lines().skip(1).filter_map(|line| line.split('\t').next()) {
        let run = elr(&format!("net ../shared/corpus/{file} --all"));
        match file {
            "w3c/xml10-typos.bnf" => run.status(2).stderr_has("xml10-typos.bnf:104:"),
            "w3c/sql2016.ebnf" => run.status(0).stderr_has("sql2016.ebnf:391:3"),
            _ => run.status(0),
        };
    }
}

#[test]
#[ignore = "needs ../shared"]
fn known_answers() {
    let answers = [
        ("w3c/sparql11.ebnf", true, 3432),
        ("w3c/sparql11.ebnf --start UpdateUnit", true, 3220),
        ("pgen/python27.txt", true, 1633),
        ("pgen/python38.txt", true, 2440),
        ("pgen/black.txt", true, 4234),
        ("iso/pl0-nocommas.ebnf", true, 117),
        ("yacc/c11.y", false, 1534),
        ("yacc/c11.y --method lr1", false, 2813),
        ("yacc/jq.y", true, 2274),
        ("yacc/jq.y --method lr1", true, 4779),
        ("yacc/php.y", true, 9891),
        ("yacc/php.y --method lr1", true, 17898),
        ("yacc/postgres.y --method lalr1", true, 6450),
    ];
    let check = |arguments: &str| elr(&format!("check --format json ../shared/corpus/{arguments}")).json();
    for (arguments, holds, m_states) in answers {
        let verdict = check(arguments);
        assert!(
            verdict["deterministic"] == holds && verdict["pilot"]["m_states"] == m_states,
            "{arguments}: {}",
            verdict["pilot"]
        );
    }
    let postgres = check("yacc/postgres.y");
    assert!(
        postgres["deterministic"] == true
            && postgres["pilot"]["kernels"] == 3273
            && postgres["pilot"]["kind"] == "compact"
    );
    assert_eq!(check("antlr/DOT.g4")["deterministic"], true);
    assert_eq!(
        check("yacc/c11.y")["causes"]
            .as_array()
            .unwrap()
            .iter()
            .map(|cause| &cause["lookahead"][0])
            .collect::<Vec<_>>(),
        ["(", "ELSE"]
    );
    elr("check ../shared/corpus/yacc/awk.y")
        .status(1)
        .stdout_has("error[shift-reduce]")
        .stdout_has("error[reduce-reduce]");
}

#[test]
#[ignore = "needs ../shared"]
fn real_text_parses_straight_from_published_grammars() {
    let parse =
        |arguments: &str, input: &str| piped(&format!("parse --quiet ../shared/corpus/{arguments}"), input);
    let query = "PREFIX f: <http://example.org/>\nSELECT ?n (COUNT(*) AS ?c) WHERE { ?p a f:P ; f:n ?n . FILTER(?n != \"x\"@en) } GROUP BY ?n LIMIT 5";
    parse("w3c/sparql11.ebnf", query).status(0);
    parse("w3c/sparql11.ebnf", &query.replace("GROUP BY", "GROUP")).status(1).stderr_has("<stdin>:2:85");
    for line in ["net nets/json.ebnf", "net nets/pascal.ebnf --method ell1", "pilot nets/convergence.ebnf"] {
        parse("antlr/DOT.g4", &elr(&format!("{line} --format dot")).out).status(0);
    }
    parse("antlr/DOT.g4", "DiGraph {\n a -> ;\n}").status(1).stderr_has("<stdin>:2:7");
    parse(
        "antlr/JavaParser.g4 --method earley",
        "class A { /* x */ int f(int a) { return a * 2 + 1; } /* y */ }",
    )
    .status(0);
    parse("abnf/toml.abnf --method earley", "a = [1, 2.5]\n[t]\nb = \"é\"\n").status(0);
    parse("abnf/uri.abnf --method earley", "http://[::1]:80/a?b#c").status(0);
    parse("abnf/uri.abnf --method earley", "http://a b").status(1);
}

#[test]
#[ignore = "needs ../shared and Python with lib2to3"]
fn python_modules_give_cpythons_trees() {
    let folder = Folder::with(&[]);
    let list = "import glob, os; print(*sorted(glob.glob(os.path.dirname(os.__file__) + \"/[a-h]*.py\")))";
    let modules = folder.tool(&format!("python3 -c '{list}'"), "").out;
    folder.tool(&format!("python3 '{ROOT}/../shared/tools/python_trees.py' . {modules}"), "").status(0);
    let verdict = folder.elr("check python.ebnf --format json").status(1).json();
    assert_eq!(verdict["pilot"]["m_states"], 2525);
    assert_eq!(["conflicts", "causes"].map(|field| verdict[field].as_array().unwrap().len()), [2, 1]);
    let names: Vec<String> = (0..)
        .map(|number| format!("{number:04}"))
        .take_while(|name| folder.path(&format!("{name}.sexp")).exists())
        .collect();
    assert!(names.len() > 40);
    let (inputs, trees): (String, String) =
        names.iter().map(|name| (format!("{name}.tokens "), folder.read(&format!("{name}.sexp")))).unzip();
    for flags in ["--stack vectored", "--stack pure", "--pilot compact"] {
        assert!(
            folder
                .elr(&format!("parse python.ebnf {inputs} --prefer-shift --format sexp {flags}"))
                .status(0)
                .out
                == trees,
            "{flags}"
        );
    }
    folder.elr("generate python.ebnf --prefer-shift -o parser.rs").status(0);
    folder.tool("rustc --edition 2021 --deny warnings parser.rs", "").status(0);
    for name in names {
        let tree = folder.generated("", &folder.read(&format!("{name}.tokens"))).status(0).out;
        assert!(tree == folder.read(&format!("{name}.sexp")), "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_generated_parser_reads_java() {
    let (folder, grammar) = (Folder::with(&[]), format!("'{ROOT}/../shared/corpus/antlr/JavaParser.g4'"));
    let simple = "class A { { return 1 << 2 < 3 + 4 * 5; } }";
    let generic = "class A { void f() { Map<String, List<int[]>> m = (Map) g(x -> x < 1); } }";
    for (flags, input) in [("--prefer-shift", simple), ("--method glr", generic)] {
        folder.elr(&format!("generate {grammar} {flags} -o parser.rs")).status(0);
        folder.tool("rustc --edition 2021 --deny warnings parser.rs", "").status(0);
        folder.generated("", input).status(0);
        let tree =
            folder.elr(&format!("parse {grammar} {flags} --format sexp --text '{simple}'")).status(0).out;
        assert_eq!(folder.generated("", simple).out, tree);
        folder
            .generated("--recover repair", "class A { { return 1 } }")
            .status(1)
            .stderr_has("help: insert `';'`");
    }
}
