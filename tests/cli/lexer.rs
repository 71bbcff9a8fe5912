//! Context, case, layout, encodings, and what is said about tokens.

use crate::{Folder, lexes, piped, warning_codes};

const SETTINGS: &str =
    "%token KEY /[a-z]+/\n%token VALUE /[^\\n]+/\n%token NL /\\n/\nfile -> (KEY '=' VALUE NL)* ;\n";
const BLOCKS: &str =
    "%indent IN OUT NL\n%token ID /[a-z]+/\n%token TEXT /\"[^\"]*\"/\n%skip /#.*|\\\\\\r?\\n/
    file -> line* ; line -> word+ (NL | ':' NL IN line+ OUT) ; word -> ID | TEXT | '(' word* ')' ;";

fn native(grammar: &str, cases: &[(&str, &str)]) {
    lexes(&Folder::with(&[("g", grammar)]), "g", cases);
}

#[test]
fn every_method_lexes_by_context() {
    let folder = Folder::with(&[("g", SETTINGS), ("in", "name=demo app\nx==\n")]);
    for method in
        ["elr1", "elr1 --pilot compact", "elr1 --stack pure", "slr1", "lalr1", "lr1", "ell1", "ll1", "earley"]
    {
        let run =
            folder.elr(&format!("parse g in --lexer contextual --format sexp --method {method}")).status(0);
        assert_eq!(run.out.split('"').skip(1).step_by(2).collect::<String>(), r"name=demo app\nx==\n");
        folder
            .elr(&format!("parse g in --method {method}"))
            .status(1)
            .stderr_has("`--lexer contextual` tries")
            .stderr_has("accepts this");
    }
}

#[test]
fn a_merged_look_ahead_is_no_context() {
    // LALR(1) would reduce on `Y` after `a c` too, and `Y` is the longer match.
    let grammar = "%lexer contextual\n%token X /x/\n%token Y /xy/\ns -> a t X y | b t Y ; t -> c ;";
    for method in ["lr0", "slr1", "lalr1", "lr1"] {
        piped(&format!("parse - --text 'a c xy' --text 'b c xy' --method {method}"), grammar).status(0);
    }
}

#[test]
fn context_is_advised_only_where_it_gets_further() {
    let folder = Folder::with(&[("g", SETTINGS), ("later", "a=b\nc\n"), ("same", "=\n")]);
    folder.elr("parse g later").status(1).stderr_has("gets as far as line 3, column 1");
    assert!(!folder.elr("parse g same").status(1).err.contains("contextual"));
    assert!(!folder.elr("parse g later --lexer contextual").status(1).err.contains("help"));
}

#[test]
fn recovery_reads_on_by_context() {
    let folder = Folder::with(&[("g", SETTINGS), ("in", "a=1\nb 2\nc=3\n")]);
    let run = folder.elr("parse g in --lexer contextual --recover repair --format sexp").status(1);
    assert_eq!(run.out.trim(), r#"(file "a" "=" "1" "\n" "b" (!inserted "=") " 2" "\n" "c" "=" "3" "\n")"#);
}

#[test]
fn lark_and_rex_lex_by_context_unless_told_not_to() {
    let lark = "start: NAME \"=\" VALUE\nNAME: /[a-z]+/\nVALUE: /(?!=).+/\n";
    let rex = "s ::= Name '=' Value\n<?TOKENS?>\nName ::= [a-z]+\nValue ::= [^=] .*\n";
    let folder = Folder::with(&[("g.lark", lark), ("g.ebnf", rex)]);
    for name in ["g.lark", "g.ebnf"] {
        lexes(&folder, name, &[("a=b c", "a|=|b c"), ("a==", "!1:3"), (" a=b", "!1:1")]);
        folder.elr(&format!("parse {name} --text a=b --lexer longest")).status(1);
    }
}

#[test]
fn rex_says_which_token_wins_and_what_must_follow() {
    let rex = "s ::= (Any 'a' | '*' 'b' | 'if')+\nGap ::= ' ' | Note /* ws: definition */
        Note ::= '(:' (Text | Note)* ':)' /* ws: explicit */\n<?TOKENS?>\nAny ::= '*' | '*:'
        Text ::= (.+ - (.* ('(:' | ':)') .*)) &('(:' | ':)')\nEnd ::= [^a-z] | $\n'*' << Any\nEnd \\\\ 'if'\n";
    let cases =
        [("*a", "*|a"), ("*b", "!1:2"), ("if if", "if|if"), ("ifif", "!1:1"), ("(: (: :) :)if(: :)", "if")];
    let folder = Folder::with(&[("g", rex)]);
    lexes(&folder, "g", &cases);
    assert_eq!(warning_codes(&folder.elr("check g --format json").json()), ["hidden-token"]);
}

#[test]
fn literals_match_in_any_case() {
    let grammar = "%caseless\n%token ID /[a-z]+/\n%token AS 'as'\nq -> 'select' ID (from | 'Été') ID ;";
    native(
        grammar,
        &[("SELECT a From b", "SELECT|a|From|b"), ("select a éTÉ b", "select|a|éTÉ|b"), ("select A", "!1:8")],
    );
    native("%caseless 'base'\ns -> 'BASE' 'a' ;", &[("bAse a", "bAse|a"), ("base A", "!1:6")]);
    native("%caseless\ns -> 'ab' '0'..'9' ;", &[("Ab1", "A|b|1")]);
    // Two spellings are one terminal, so this is ambiguous.
    piped("check -", "%caseless\ns -> p | q ; p -> 'if' ; q -> 'IF' ;").status(1).stdout_has("reduce-reduce");
}

#[test]
fn lines_and_blocks_are_as_in_python() {
    native(
        BLOCKS,
        &[
            ("a:\n  b\n\n   # c\n  d:\n\t\te", "!6:3"),
            ("a:\n  b\n\n   # c\n  d:\n     e", "a|:|\n|IN|b|\n|d|:|\n|IN|e|NL|OUT|OUT"),
            ("\n\na (b\nc\n  ) d\ne\n\n  ", "a|(|b|c|)|d|\n|e|\n"),
            ("a \\\n   b # \\\nc \"\n  \"\n", "a|b|\n|c|\"\n  \"|\n"),
            ("a:\r\n\tb \\\r\nc\r\nd\re", "a|:|\n|IN|b|c|\n|OUT|d|\r|e|NL"),
            (" a", "!1:2"),
            ("a:\nb", "!2:1"),
            ("", ""),
        ],
    );
    let folder = Folder::with(&[
        ("g", BLOCKS),
        ("out", "a:\n    b\n  c\n"),
        ("tab", "a:\n\tb\n        c\n"),
        ("open", "a (\n"),
    ]);
    folder.elr("parse g out").status(1).stderr_has("not indented as any block").stderr_has("out:3:3");
    folder.elr("parse g tab").status(1).stderr_has("how wide a tab is").stderr_has("tab:3:9");
    folder.elr("parse g open").status(1).stderr_has("found the end of the input");
    piped("check -", "%indent A B C\n%token C /;/\ns -> A B C ;")
        .status(2)
        .stderr_has("`C` is made from the layout");
}

#[test]
fn a_block_changes_the_context_of_its_first_token() {
    let grammar = "%lexer contextual\n%indent IN OUT NL\n%token KEY /[a-z]+/\n%token TEXT /\\S.*/\nfile -> (KEY NL (IN (TEXT NL)+ OUT)?)* ;";
    native(grammar, &[("a\n b c\n d\ne\n", "a|\n|IN|b c|\n|d|\n|OUT|e|\n")]);
}

#[test]
fn deep_and_unclosed_tokens_take_steps_in_proportion() {
    // The limit on steps is linear in the input, and each of these would pass it if it took quadratic time.
    let grammar = r"%fragment NOTE /\/\*((?&NOTE)|.)*?\*\// %skip /(?&NOTE)/ %token B /\{(?&B)?\}/ %token S /<[^>]*>/
        s -> (B | S | '{' | '<' | '/' | '*')* ;";
    let count = 12_000;
    for text in [
        "/*".repeat(count) + &"*/".repeat(count),
        "/*<".repeat(count),
        "{".repeat(count),
        "<".repeat(4 * count),
    ] {
        Folder::with(&[("g", grammar), ("in", &text)]).elr("parse g in --quiet").status(0);
    }
    let words = "%lexer contextual %token W /[a-z]/ %token REST /.+/ s -> W* ('=' REST)? ;";
    Folder::with(&[("g", words), ("in", &"a".repeat(60_000))]).elr("parse g in --quiet").status(0);
}

#[test]
#[ignore = "is slow unless it is optimised"]
fn a_token_with_too_many_readings_is_refused_only_if_it_is_reached() {
    let folder = Folder::with(&[("g", r"%token B /\{((?&B)|.)*\}/ s -> a B ;")]);
    let deep = "{".repeat(20_000) + &"}".repeat(20_000);
    for (first, status, text) in [("a", 2, "steps to lex"), ("a a", 1, "expected `B`")] {
        std::fs::write(folder.path("in"), format!("{first}{deep}")).unwrap();
        folder.elr("parse g in --method earley").status(status).stderr_has(text);
    }
}

#[test]
fn left_recursion_through_another_token_is_cut_with_a_warning() {
    let grammar = "%token A /(?&B)x|a/ %fragment B /(?&A)y/ s -> A ;";
    piped("parse - --text ayxyx", grammar).status(0).stderr_has("left-recursive");
}

#[test]
fn faults_in_directives_have_their_places() {
    for (grammar, text) in [
        ("%token A /a/ %push TAGS\n%mode TAG\ns -> A ;", "did you mean `TAG`"),
        ("%token A /(?&DIGITS)/\n%fragment DIGIT /[0-9]/\ns -> A ;", "did you mean `DIGIT`"),
        ("%token A /a(?=(?&A))/\ns -> A ;", "a look-ahead cannot use"),
        ("%token A /(?<=b)a/\ns -> A ;", "but not behind"),
        ("%token A /a$/\ns -> A ;", "<stdin>:1:12"),
        ("%lexer clever\ns -> a ;", "`longest` or `contextual`"),
        ("%indent A B\ns -> a ;", "takes three names"),
    ] {
        piped("parse - --text a", grammar).status(2).stderr_has(text).stderr_has("<stdin>:");
    }
}

#[test]
fn a_token_that_never_matches_is_named_with_what_hides_it() {
    let hidden = |grammar: &str| {
        let verdict = piped("check - --format json", grammar).json();
        let hidden = verdict["warnings"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|warning| warning["code"] == "hidden-token");
        hidden
            .map(|warning| {
                warning["message"]
                    .as_str()
                    .unwrap()
                    .split('`')
                    .skip(1)
                    .step_by(2)
                    .collect::<Vec<_>>()
                    .join(" ")
            })
            .collect::<Vec<_>>()
    };
    let numbers = "%token SIGNED /-?[0-9]+/\n%token COUNT /[0-9]+/\n";
    assert_eq!(hidden(&format!("{numbers}s -> SIGNED ':' COUNT ;")), ["COUNT 0 SIGNED"]);
    assert_eq!(hidden("%token A /a/ %token B /b/ %token C /[ab]/ s -> A B C ;"), ["C a A"]);
    assert_eq!(hidden("%token PLUS '+' s -> PLUS '+' ;"), ["PLUS + +"]);
    assert_eq!(hidden("%skip /\\s+/ %token NL /\\n/ s -> NL ;"), ["NL \\n"]);
    assert_eq!(hidden(&format!("%lexer contextual {numbers}s -> SIGNED | COUNT ;")), ["COUNT 0 SIGNED"]);
    assert!(hidden(&format!("%lexer contextual {numbers}s -> SIGNED ':' COUNT ;")).is_empty());
    assert!(hidden("%token A /a/ %push M %mode M %token B /a/ s -> A B ;").is_empty());
    assert!(hidden("%token A /[a-z]/ %token B /a+/ %external C s -> A B C ;").is_empty());
    piped("check -", format!("{numbers}s -> SIGNED COUNT ;"))
        .status(0)
        .stderr_has("warning[hidden-token]")
        .stderr_has("<stdin>:2:8");
}

#[test]
fn a_rejection_explains_white_space_and_shortens_a_long_list() {
    piped("parse - --text 'a a'", "%skip /#.*/\ns -> a* ;").status(1).stderr_has("with a `%skip`");
    assert!(!piped("parse - --text 'a a'", "%noskip\ns -> a* ;").status(1).err.contains("%skip"));
    let grammar = "s -> '(' (a | b | c | d | e | f | g | h | i | j)* ')' ;";
    piped("parse - --text '(('", grammar)
        .status(1)
        .stderr_has("found `(`, but expected `)`, `a`, `b`")
        .stderr_has("or 4 more");
    assert_eq!(
        piped("parse - --text '((' --format json", grammar).json()["errors"][0]["expected"]
            .as_array()
            .unwrap()
            .len(),
        11
    );
}

#[test]
fn an_encoding_can_be_named() {
    let folder = Folder::with(&[
        ("g", "%skip /\\x00/\ns -> a* ;"),
        ("nul", "a\0a\0"),
        ("g.abnf", "s = %xC2-DF %x80-BF / %xFF %x01\n"),
        ("e", "é"),
    ]);
    std::fs::write(folder.path("bytes"), b"\xFF\x01").unwrap();
    assert_eq!(folder.elr("parse g nul --encoding utf-8 --format sexp").status(0).out, "(s \"a\" \"a\")\n");
    folder.elr("parse g bytes --encoding utf-8").status(2).stderr_has("is not UTF-8: see line 1, at byte 0");
    folder.elr("parse g.abnf e bytes --encoding octets").status(0);
    folder.elr("parse g.abnf e").status(1);
}
