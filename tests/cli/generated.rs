//! Generated parsers compile without warnings, and agree with `elr parse`.

use std::process::Command;

use crate::{Folder, piped, run, source};

impl Folder {
    pub fn generated(&self, flags: &str, input: &str) -> crate::Run {
        self.tool(&format!("'{}' {flags}", self.path("parser").display()), input)
    }
}

#[track_caller]
fn assert_same_errors(generated: &str, command: &str) {
    let mut rest = command;
    for (place, message) in generated.lines().map(|line| line.split_once(": ").unwrap()) {
        let wanted = if place == "  help" {
            vec![format!("help: {message}\n")]
        } else {
            vec![format!(": {message}\n"), format!("input:{place}\n")]
        };
        for text in wanted {
            rest = rest.split_once(&text).unwrap_or_else(|| panic!("no `{text}` in:\n{command}")).1;
        }
    }
    assert!(!rest.contains("error["), "{generated}\n{command}");
}

/// Compiles a parser of a grammar, and compares it with `elr parse` on each input.
fn compare_one(grammar: &str, method: &str, inputs: &[&str]) -> Folder {
    let folder = Folder::with(&[("g", grammar)]);
    folder.elr(&format!("generate g -o parser.rs {method}")).status(0);
    folder.tool("rustc --edition 2021 --deny warnings parser.rs", "").status(0);
    for input in inputs {
        std::fs::write(folder.path("input"), input).unwrap();
        // With more than one terminal of look-ahead, only generated parsers recover.
        let looks_further = method.contains("--lookahead") || method.contains("glr");
        let (parsing, recoveries) = if looks_further { (method, 1) } else { ("", 3) };
        for recovery in
            ["none", "panic", "repair"].into_iter().take(if input.len() < 1000 { recoveries } else { 1 })
        {
            let flags = format!("--recover {recovery}");
            let (generated, quiet) =
                (folder.generated(&flags, input), folder.generated(&format!("{flags} -q"), input));
            let command = folder.elr(&format!("parse g input --format sexp {flags} {parsing}"));
            assert_eq!((generated.status, &generated.out), (command.status, &command.out), "{input}");
            assert_eq!((quiet.status, quiet.out.as_str(), &quiet.err), (command.status, "", &generated.err));
            assert_same_errors(&generated.err, &command.err);
        }
    }
    folder
}

/// The same for both parsers. It gives the folder of the recursive-descent one.
fn compare(grammar: &str, inputs: &[&str]) -> Folder {
    compare_one(grammar, "--method elr1", inputs);
    compare_one(grammar, "", inputs)
}

#[test]
fn json() {
    let folder = compare(
        &source("nets/json.ebnf"),
        &[
            r#"{"é\n": [1, -2.5e3, {}], "b": null}"#,
            "[1,\n 2 3]",
            "[",
            "tru",
            "1 1",
            "",
            "\u{FEFF}[1]",
            "\u{FEFF}[,",
        ],
    );
    folder.generated("", &"[".repeat(1_000_000)).status(2).stderr_has("nested more than");
}

#[test]
fn a_byte_that_is_not_utf8_is_no_syntax_error() {
    for method in ["--method elr1", "--method ell1"] {
        let folder = compare_one(&source("nets/json.ebnf"), method, &[]);
        for input in [&b"[\"\xC3\xA9\xFF\"]"[..], b"[\"\xC3\xA9\", \xFF]", b"[\"\xC3\xA9\xC3"] {
            piped("parse nets/json.ebnf -", input).status(2);
            for flags in [&[][..], &["--quiet"]] {
                run(Command::new(folder.path("parser")).args(flags), input).status(2).stderr_has("UTF-8");
            }
        }
    }
}

#[test]
fn what_a_generated_parser_cannot_do_is_said() {
    let folder = Folder::with(&[("g.ebnf", "S -> A S b | c ;  A -> ε ;")]);
    folder.elr("generate g.ebnf --method glr").status(2).stderr_has("after an empty part");
    folder.elr("generate g.ebnf --lookahead 3").status(2).stderr_has("not ELR(3)");
    folder.elr("generate g.ebnf --lookahead 3 --method ell1").status(2).stderr_has("not ELL(3)");
    for flag in ["--prefer-shift", "--method glr", "--language pseudocode"] {
        folder.elr(&format!("generate g.ebnf --lookahead 2 {flag}")).status(2).stderr_has("not go with");
    }
    folder.elr("generate g.ebnf -o parser.py").status(2).stderr_has("written in Rust");
    assert!(!folder.path("parser.py").exists());
}

#[test]
fn recovery_uses_error_rules_and_the_end_of_file() {
    let grammar = "%error error\n%eof EOF\nS -> (A ';' | error ';')* EOF ;  A -> a b | '{' (A ';')* '}' ;";
    let folder = compare(grammar, &["a a ; a b ; b b b b b b b b ; ? a b ;", "{ a b ; {", "a", "a b ;"]);
    folder.generated("--recover panic", "a a ;").status(1).stdout_has("(!inserted \"error\")");
    folder.generated("--recover repair", "{ a b ;").status(1).stderr_has("help: insert `}`, insert `;`");
    folder.generated("--recover global", "").status(2).stderr_has("takes `none`, `panic` or `repair`");
}

#[test]
fn more_look_ahead() {
    // Each `x` has a conflict before the last is settled, so there are always two branches.
    let grammar = "S -> (A | B x '=')* ;  A -> x ;  B -> x ;";
    let long = "x ".repeat(5_000);
    let inputs = ["x x = x", "x =", "x x = =", &long, &format!("{long} = =")];
    for method in ["elr1", "ell1"] {
        let folder = compare_one(grammar, &format!("--lookahead 3 --method {method}"), &inputs);
        folder
            .generated("--recover repair", "x x = x = x")
            .status(1)
            .stderr_has("1:9: expected `x` or the end");
    }
}

#[test]
fn operators_are_nested_as_antlr_does_and_glr_takes_conflicts() {
    let grammar = "grammar G; e : '-' e | e '<' '<' e | e '<' e | 'n' ;";
    compare_one(grammar, "", &["n<n<n", "-n<<n<n<<-n<n", "n<n<n<", "n<<<n<n"]);
    let grammar = "S -> A S a | B S b | ε ;  A -> x ;  B -> x ;";
    let folder = compare_one(grammar, "--method glr", &["x x x a b b", "x x a", "x a b", "x c"]);
    // Each `x` doubles the stacks.
    folder.generated("", &"x ".repeat(20)).status(2).stderr_has("the parser gives up");
}

#[test]
fn names_that_rust_reserves_or_cannot_spell() {
    let grammar = r#"%token Self /[0-9]+/
        %token TEXT /«[^»]*»/
        fn -> (match | Match | self | type' | <a "b"> | 数)* End ;
        match -> 'match' crate ;  Match -> '@@RULES@@' ;  self -> Self ;  type' -> '*/' | '"' | '\\' | '\u{202E}' ;
        <a "b"> -> TEXT ;  数 -> '0x' | Unknown | _ ;  crate -> ε ;"#;
    compare(
        grammar,
        &["match @@RULES@@ 12 */ \" \\ «\t\u{1}» 0x Unknown _ End", "match match", "12 End End"],
    );
}

#[test]
fn the_lexer_has_modes_context_layout_and_nesting() {
    let grammar = r#"%lexer contextual %caseless %indent IN OUT NL
        %fragment NOTE /\/\*((?&NOTE)|[\s\S])*?\*\// %skip /(?&NOTE)|#.*(\z|(?=\n))|\\\n/
        %token NAME /[a-z]+/ %token NUMBER /[0-9]+(?![a-z])/ %token REST /\S.*/
        %more '"' %push STRING %token '}' %pop
        %mode STRING %more /[^"{]/ %token TEXT '"' %pop %token HEAD '{' %push DEFAULT_MODE
        file -> line* ;  line -> 'let' NAME ('=' REST NL | value* (NL | ':' NL IN line+ OUT)) ;
        value -> NUMBER | '(' value* ')' | (HEAD value '}')* TEXT ;"#;
    let deep = format!("let a {} 1 {} 2", "/* ".repeat(30), "*/ ".repeat(30));
    let inputs = [
        "LET let = any: text\nlet b (1\n2) \\\n 3: # c\n\n  let c:\n    let d \"x{\"y\"}z\"\nlet e # f",
        &deep,
        "let a /* /* */ 1",
        "let a 1b",
        "let a \"b",
        "let a }",
        "let a:\n    let b\n  let c",
        "let a:\n\tlet b\n        let c",
        "let a (",
        "",
    ];
    compare(grammar, &inputs).tool("rustc --edition 2024 --deny warnings parser.rs", "").status(0);
}

#[test]
fn errors_name_all_that_could_come_in_the_words_of_elr_parse() {
    let grammar = "%token TEXT /\"[^\"]*\"/  S -> A x? ;  A -> a b? | '(' (c | d | e | f | g | h | i | j | TEXT)* ')' ;";
    let long = format!("a \"\t{}\"", "é".repeat(50));
    compare(grammar, &["a a", "( c x", "a \u{200B}", &long, "(\r\r\n\n c"]);
    compare("grammar G; s: 'a'* EOF; WS: ' ' -> skip;", &["a a", "", "a b"]);
}

#[test]
fn left_recursion_precedence_and_the_dangling_else_get_a_bottom_up_parser() {
    let grammar = "%nonassoc then %nonassoc else %nonassoc '<' %left '+'
        S -> if E then S | if E then S else S | x ;  E -> E '+' E | E '<' E | '(' E ')' | n ;";
    let inputs = ["if n + n + n < (n) then if n then x else x", "if n < n < n then x", "if n ) then"];
    compare_one(grammar, "", &inputs).elr("generate g --method ell1").status(2).stderr_has("left recursion");
    crate::elr("generate nets/dangling-else.ebnf").status(2).stderr_has("`--prefer-shift` resolves");
    crate::elr("generate nets/dangling-else.ebnf --prefer-shift").status(0).stdout_has("A bottom-up parser");
}

#[test]
fn long_streams_keep_their_places() {
    let lines = "[1, \"é\"],\r\n {},\r".repeat(70_000);
    let string = format!("\"{}\"", "é".repeat(200_000));
    let inputs = [
        format!("[{lines}{string}]"),
        format!("\u{FEFF}[{lines}{string}, [1 }}"),
        format!("[{lines}{}", &string[..300_001]),
    ];
    let json = source("nets/json.ebnf");
    let folder = compare_one(&json, "--method elr1", &inputs.each_ref().map(String::as_str));
    for input in &inputs {
        std::fs::write(folder.path("input"), input).unwrap();
        let (streamed, whole) = (folder.elr("parse g input -q"), folder.elr("parse g input -q --stack pure"));
        let piped = crate::piped("parse nets/json.ebnf -q", input);
        assert_eq!((streamed.status, &streamed.err), (whole.status, &whole.err));
        assert_eq!((piped.status, piped.err.replace("<stdin>", "input")), (whole.status, whole.err));
    }
}

#[test]
fn a_module_offers_values_ranges_own_tokens_and_any_depth() {
    let program = r#"
        mod parser;
        use parser::{Actions, Kind, Node, Range, Rule, Token, Values};

        struct Depth;
        impl Actions for Depth {
            type Value = usize;
            fn token(&mut self, _: Token, _: &str) -> usize { 0 }
            fn rule(&mut self, _: Rule, _: Range, values: Values<'_, usize>) -> usize { values.max().unwrap_or(0) }
            fn on_group(&mut self, _: Range, values: Values<'_, usize>) -> usize { 1 + values.sum::<usize>() }
        }

        fn main() {
            let deep = "(".repeat(200_000) + &")".repeat(200_000);
            assert_eq!(parser::parse_with(&deep, &mut Depth), Ok(200_000));
            let tree = parser::parse(&deep).unwrap();
            assert!(tree.clone() == tree && tree != parser::parse("()").unwrap());
            assert!(tree.to_sexp(&deep).len() > 1_000_000);
            assert_eq!((tree.rule(), tree.range()), (Some(Rule::List), 0..400_000));
            let Node::Rule { name, children } = tree else { panic!() };
            assert_eq!((name, children.into_iter().count()), ("list", 2));

            let token = |kind, start, end| Token { kind, start, end };
            let tokens = [token(Kind::LeftParen, 0, 5), token(Kind::Skipped, 5, 6), token(Kind::RightParen, 6, 9)];
            let tree = parser::parse_tokens("begin end", tokens).unwrap();
            assert_eq!(tree.to_sexp("begin end"), "(list (list) (group \"begin\" (list) \"end\"))");
            let error = parser::parse_tokens("begin end", [tokens[2]]).unwrap_err();
            println!("{error}");
            assert!(parser::parse_tokens("é", [token(Kind::Unknown, 1, 70)]).is_err());
        }"#;
    let folder =
        Folder::with(&[("g", "list -> list group | ε ;  group -> '(' list ')' ;"), ("main.rs", program)]);
    folder.elr("generate g -o parser.rs").status(0);
    folder.tool("rustc --edition 2024 --deny warnings main.rs -o parser", "").status(0);
    folder
        .generated("", "")
        .status(0)
        .stdout_has("1:7: expected `(` or the end of the input, but found ) `end`");
}

#[test]
#[ignore = "needs clippy and rustfmt"]
fn the_file_is_clean_under_clippy_and_rustfmt() {
    let full = "%lexer contextual %indent IN OUT NL %token NOTE /a(?=b)/  S -> (a NL IN S OUT | NOTE)* ;";
    let long = format!("{0} -> {0}_b* EOF ;  {0}_b -> {0}_token ;", "long_name".repeat(9));
    let labels = "S -> new@(a b)* (len@c | A) %as self | ε ;  A -> from_x@d ;";
    for grammar in [&source("nets/json.ebnf"), full, &long, labels, "S -> ε ;"] {
        let folder = Folder::with(&[("g", grammar), ("main.rs", "mod parser;\nfn main() {}\n")]);
        for method in ["ell1", "elr1"] {
            folder.elr(&format!("generate g -o parser.rs --method {method}")).status(0);
            for edition in [2021, 2024] {
                folder.tool(&format!("rustfmt --check --edition {edition} parser.rs"), "").status(0);
                for root in ["parser.rs", "main.rs"] {
                    let flags = format!("--edition {edition} --deny warnings --emit metadata");
                    folder.tool(&format!("clippy-driver {flags} {root}"), "").status(0);
                }
            }
        }
    }
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = compare("S -> a* ;", &["a a"]);
    let run = folder.tool("bash -c 'set -o pipefail; ./parser | head -c 2'", &"a ".repeat(200_000)).status(0);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("(S", ""));
}

#[test]
fn a_token_that_nests_in_very_many_ways() {
    let pattern = r"/\{((?&B)|(?&C)|\{)*\}/";
    let grammar = format!("%token B {pattern}\n%fragment C {pattern}\nS -> B ;");
    let braces = "{".repeat(40) + "}";
    compare(&grammar, &[&braces, "{{{"]).generated("--quiet", &braces).status(0);
}

#[test]
fn tokens_with_an_order() {
    let grammar = "%token SIGIL /v/ %order 1\n%token NAME /[a-z]+/ %order 2\ns -> SIGIL NAME | NAME '!' ;";
    let folder = compare_one(grammar, "", &["vx", "x!", "vx!", "vv"]);
    folder.generated("", "vx").status(0);
}
