//! What a verdict or a rejection says is true, and leaves out nothing that the user came for.

use super::*;

fn causes(name: &str, grammar: &str) -> Vec<Value> {
    let verdict = Folder::with(&[(name, grammar)]).elr(&format!("check {name} --format json")).json();
    verdict["causes"].as_array().unwrap().clone()
}

#[test]
fn an_ambiguous_example_has_two_trees_that_precedence_allows() {
    let grammar = "%left b\n%left e\nS -> A e b* | B e? | S e S ;\nA -> ε | b S ;\nB -> b ;";
    let mut found = causes("g.ebnf", grammar);
    found.retain(|cause| cause["ambiguous"] == true);
    assert!(!found.is_empty());
    for cause in found {
        let text = cause["examples"][0]["text"].as_str().unwrap();
        let parse = piped(&format!("parse - --method glr --format json --text '{text}'"), grammar).json();
        assert_ne!(parse["tree_count"].as_str().unwrap(), "1", "{text}");
    }
}

#[test]
fn the_prefix_of_a_convergence_has_the_convergent_arc() {
    elr("check nets/convergence.ebnf").stdout_has("after `a a a a b c`, both choices can read `e e e`");
    let cause = &causes("g.ebnf", "S -> a A x* y | A x* z ;  A -> a? b c ;")[0];
    assert_eq!(strings(&cause["repeatable"]["prefix"]), ["a", "b", "c"]);
}

#[test]
fn a_sentence_has_a_text_only_if_the_contextual_lexer_reads_it_so() {
    let grammar = "%lexer contextual\n%token NAME /[a-z]+/\n%token TEXT /[^;]+/\n%skip / /\nS -> '#' ('if' NAME | TEXT ';') ;";
    let list = piped("sentences - --format json", grammar).json();
    let texts: Vec<Option<&str>> =
        list["sentences"].as_array().unwrap().iter().map(|sentence| sentence["text"].as_str()).collect();
    assert_eq!(texts, [None, Some("#0;")]);
}

#[test]
fn conflicts_that_need_different_changes_are_different_causes() {
    let lookaheads = |name: &str, grammar: &str| {
        let mut all: Vec<String> =
            causes(name, grammar).iter().map(|cause| strings(&cause["lookahead"]).join(" ")).collect();
        all.sort();
        all
    };
    let types = "%token W\n%%\nline : val ';' | kind W ';' ;\nval : atom | val '<' atom | val '>' atom ;
        atom : W | atom '[' val ']' ;\nkind : W '<' W '>' | W '[' ']' ;";
    assert_eq!(lookaheads("g.y", types), ["<", "["]);
    let literals = "%left '<' '>'\nexpr -> expr ('<' | '>') expr | primary ;
        primary -> path type_args? | struct_lit | 'if' expr block ;  path -> id ;  type_args -> '<' path '>' ;
        struct_lit -> path '{' id? '}' ;  block -> '{' expr? '}' ;";
    assert_eq!(lookaheads("g.ebnf", literals), ["<", "{"]);
    // The same two rules take part, but more look-ahead settles only one terminal.
    assert_eq!(lookaheads("g.ebnf", "S -> A (x y | z y) | B (x y | z z) ;  A -> a ;  B -> a ;"), ["x", "z"]);
    // Operators are one problem, even if each has its own rule.
    let operators = "E -> Sum | Product | n ;  Sum -> E '+' E ;  Product -> E '*' E ;";
    assert_eq!(lookaheads("g.ebnf", operators), ["+ *", "+ *"]);
}

#[test]
fn a_conflict_of_the_users_own_tool_is_named() {
    let merged = "%%\ns: 'a' x 'c' | 'a' y 'd' | 'b' x 'd' | 'b' y 'c' ;\nx: 'e' ;\ny: 'e' ;";
    let folder = Folder::with(&[
        (
            "g.mly",
            "%token ITEM SEP STOP\n%start <unit> row\n%%\nrow: separated_list(SEP, ITEM) SEP? STOP { () }",
        ),
        ("g.y", merged),
        ("ielr.y", &format!("%define lr.type ielr\n{merged}")),
    ]);
    folder
        .elr("check g.mly")
        .status(0)
        .stdout_has("Menhir may report conflicts; `--method lr1` explains them");
    folder.elr("check g.y").status(0).stdout_has("`--method lalr1`");
    assert_eq!(folder.elr("check g.y --format json").json()["tool_conflicts"], "lalr1");
    assert!(!folder.elr("check ielr.y").status(0).out.contains("--method"));
}

#[test]
fn a_fix_for_menhir_has_only_its_directives() {
    let grammar = "%token ATOM STOP\n%left JOIN\n%start <unit> top\n%%
top: chain STOP { () }\nchain: chain chain %prec JOIN { () } | ATOM { () }\n";
    let fixes = causes("g.mly", grammar)[0]["fixes"].as_array().unwrap().clone();
    assert_eq!(fixes.iter().map(|fix| fix["before"].as_u64().unwrap()).collect::<Vec<_>>(), [0, 1]);
    for fix in fixes {
        assert_eq!(strings(&fix["precedence"]), ["%nonassoc ATOM"]);
        let mut edited = grammar.to_owned();
        edited.insert_str(
            fix["edits"][0]["start"].as_u64().unwrap() as usize,
            fix["edits"][0]["text"].as_str().unwrap(),
        );
        Folder::with(&[("g.mly", &edited)]).elr("check g.mly").status(0);
    }
}

#[test]
fn a_fix_for_a_notation_without_precedence_goes_into_a_side_file() {
    let folder = Folder::with(&[("g.abnf", "join = join \"&\" join / \"0\"\n"), ("levels", "%right '&'")]);
    folder
        .elr("check g.abnf")
        .status(1)
        .stdout_has("%left '&'")
        .stdout_has("%right '&'")
        .stdout_has("side file")
        .stdout_has("`--with`");
    folder.elr("check g.abnf --with levels").status(0);
}

#[test]
fn both_groupings_are_offered_only_where_both_work() {
    let lines = |grammar: &str| -> Vec<String> {
        let fixes = causes("g.ebnf", grammar)[0]["fixes"].clone();
        fixes.as_array().unwrap().iter().map(|fix| strings(&fix["precedence"]).join(", ")).collect()
    };
    assert_eq!(lines("E -> E a E | E b E | n ;"), ["%left a, %left b", "%right a, %right b"]);
    assert_eq!(lines("S -> i S (e S)? | x ;"), ["%precedence i, %precedence e"]);
}

#[test]
fn a_rejection_names_the_token_that_can_never_match() {
    let grammar = "%token NAME /[a-z]+/\n%token LABEL /[a-z]+/\ns -> NAME | LABEL ':' ;";
    piped("parse - --text top:", grammar).status(1).stderr_has("`top` would fit here as the token `LABEL`");
    assert_eq!(
        piped("parse - --text top: --format json", grammar).json()["errors"][0]["hidden_token"],
        "LABEL"
    );
    assert!(!piped("parse - --text ':'", grammar).status(1).err.contains("never match"));
    let skipped = "%skip /#.*/\n%token TAG /#[a-z]+/\ns -> TAG ;";
    piped("parse - --text '#a'", skipped).status(1).stderr_has("`TAG` can never match");
}

#[test]
fn a_keyword_that_runs_into_a_name_gets_advice_that_works() {
    let grammar = |definition: &str| {
        format!("%lexer contextual\n{definition}\n%token ID /[a-z]+/\ns -> 'fn' ID | 'a' ('fn' | ID ID) ;")
    };
    let advice = r"%token 'fn' /fn(?!\w)/";
    piped("check -", grammar("")).status(0).stderr_has("warning[keyword-runs-on]").stderr_has(advice);
    piped("parse - --text fnmain", grammar("")).status(0);
    piped("parse - --text fnmain", grammar(advice)).status(1);
    piped("parse - --text 'a fn'", grammar(advice)).status(0);
}

#[test]
fn terminals_that_behave_alike_are_tried_once() {
    let many: String = (0..30).map(|index| format!(" | t{index}")).collect();
    // The last rule tells the terminals apart, but only in another place.
    let grammar = format!(
        "S -> A X X X X X y | B X X X X X z | w Y ;  A -> a ;  B -> a ;  X -> t{many} ;  Y -> t1 y | t2 z ;"
    );
    piped("check - --lookahead 5", &grammar).status(1);
    piped("check - --lookahead 6", &grammar).status(0);
    for method in ["elr1", "ell1"] {
        piped(&format!("check - --lookahead 7 --method {method}"), &grammar).status(0);
        piped(
            &format!("parse - --lookahead 7 --method {method} --format sexp --text 'a t3 t t29 t1 t2 z'"),
            &grammar,
        )
        .stdout_has("(S (B");
    }
}
