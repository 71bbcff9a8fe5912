//! Verdicts where precedence acts: on merged m-states, out of reach, in BNF, in yacc and in ANTLR.

use crate::{Folder, piped};

#[test]
fn a_small_budget_never_hides_a_conflict_behind_merged_look_aheads() {
    let grammar = "%left '+'
        S -> p A '+' x | p B y | p C | q A y | q B '+' x | q C ;
        A -> z %prec '+' ;  B -> z ;  C -> z '+' w ;";
    let statuses: Vec<i32> =
        (8..30).map(|most| piped(&format!("check - --max-states {most}"), grammar).status).collect();
    assert!(statuses.contains(&1) && statuses.contains(&2) && !statuses.contains(&0), "{statuses:?}");
}

#[test]
fn many_splits_invent_no_conflict() {
    let terminals: Vec<String> = (0..13).map(|i| format!("t{i}")).collect();
    let chain: String =
        (0..13).map(|i| format!("L{i} -> a L{0} | b L{0} | b L{0} t{i} ;\n", i + 1)).collect();
    let grammar = format!(
        "%left k {}\n%left lo\n%left '+'\n%left hi
        S -> p A '+' x | p B y | p D v | p C | q A y | q B '+' x | q D '+' y | q C | L0 ;
        A -> z %prec hi ;  B -> z %prec lo ;  D -> z %prec lo ;  C -> z '+' w ;
        {chain} L13 -> k | k ({}) w ;",
        terminals.join(" "),
        terminals.join(" | ")
    );
    piped("check -", grammar).status(0).stdout_has("compact");
}

#[test]
fn threads_that_never_end_on_their_shared_terminal_are_no_conflict() {
    let rules = "%%\nS : S S 'a' | S 'a' | 'a' | 'a' S 'c' ;";
    piped("check -", format!("%right 'b'\n%right 'a'\n{rules}")).status(0);
    piped("check -", format!("%left 'a'\n{rules}")).status(1).stdout_has("convergence");
}

#[test]
fn a_conflict_that_precedence_cuts_off_is_none_and_its_m_state_stays() {
    let grammar = "%left '?'\n%right '+'\n%nonassoc Q\n%left '<'\n%%
        e: 'n' | e '?' e | e '+' e %prec Q | e '<' e | e '<' e '+' e %prec Q | '<' e;";
    for flags in ["", "--pilot compact", "--method lalr1", "--method lr1"] {
        piped(&format!("check - {flags}"), grammar).status(0);
    }
    // `z` is always reduced before `c`, so no input gets to the conflict between `C` and `D`.
    let rules = "S -> A c | z c B ;  A -> z ;  B -> C | D ;  C -> e ;  D -> e ;";
    piped("check -", format!("%right z c\n{rules}")).status(1);
    let grammar = &format!("%left z c\n{rules}");
    piped("check -", grammar).status(0);
    let pilot = piped("pilot - --format json", grammar).json();
    let m_states = pilot["m_states"].as_array().unwrap();
    assert_eq!(
        (m_states.len(), m_states.iter().filter(|m_state| m_state["cut_off"] == true).count()),
        (7, 3)
    );
    piped("pilot -", grammar).stdout_has("(cut off by precedence)");
}

#[test]
fn the_order_of_productions_decides_as_in_yacc() {
    // After `a b`, the handle `b` loses to the shift of `t`, and `a b` displaces it.
    let verdict = |alternatives: &str| {
        let rules = format!("s : x 't' 'p' | 'a' x 't' 'q' | 'a' 'b' 't' 'r' ;  x : {alternatives} ;");
        piped("check -", format!("%left LO\n%left 't'\n%left HI\n%%\n{rules}")).status
    };
    assert_eq!(verdict("'b' %prec LO | 'a' 'b' %prec HI"), 0);
    assert_eq!(verdict("'a' 'b' %prec HI | 'b' %prec LO"), 1);
    assert_eq!(verdict("'c' %prec HI | 'b' %prec LO | 'a' 'b' %prec HI"), 0);
    assert_eq!(verdict("'c' %prec LO | 'a' 'b' %prec HI | 'b' %prec LO"), 1);
}

#[test]
fn a_class_does_not_hold_by_hiding_a_stronger_ones_conflict() {
    let hiding = "%left z c\nS -> A d | z c B | q A c ;  A -> z ;  B -> C | D ;  C -> e ;  D -> e ;";
    piped("check - --method slr1", hiding).status(0);
    piped("classify -", hiding).stdout_has("precedence on its wider look-aheads hides a conflict of LALR(1)");
}

#[test]
fn conversion_to_bnf_keeps_each_handles_level() {
    let grammar = "%left '+'\nE -> E '+' nl* E | n ;";
    piped("transform - --to-bnf", grammar).stdout_has("E -> E '+' E | E '+' nl E_list E | n ;");
    piped("check - --method lr1", grammar).status(1);
    let grammar = "%precedence nl\n%left '+'\nE -> E '+' nl* E | n ;";
    let tree = piped("parse - --method lalr1 --format sexp --text 'n + nl n + n'", grammar).status(0).out;
    assert_eq!(tree.replace('"', ""), "(E (E n) + nl (E_list) (E (E n) + (E n)))\n");
}

#[test]
fn yacc_tokens_are_one_where_bison_makes_them_one() {
    for (declarations, first, second, status) in [
        ("%token '+' \"plus\"", "'+'", "\"plus\"", 1),
        ("%token '+' 43 \"+\"", "'+'", "\"+\"", 1),
        ("%token A '+' \"plus\"", "A", "\"plus\"", 0),
        ("%token A \"a\" B \"a\"", "A", "\"a\"", 1),
        ("%token A \"a\" A \"b\"", "A", "\"b\"", 0),
    ] {
        piped("check -", format!("{declarations}\n%%\ns: a | b; a: {first}; b: {second};")).status(status);
    }
    for (declarations, status) in [
        ("%token A 0x00", 1),
        ("%token A 00", 1),
        ("%left A 0", 1),
        ("%token A \"a\"\n%token A 0", 1),
        ("%token A 0x10", 0),
    ] {
        piped("check -", format!("{declarations}\n%%\ns: a | b A; a: 'x'; b: 'x';")).status(status);
    }
}

fn antlr(rules: &str) -> Folder {
    Folder::with(&[("G.g4", &format!("grammar G;\n{rules}\nN : [0-9] ;"))])
}

fn brackets(folder: &Folder, arguments: &str) -> String {
    let tree = folder.elr(&format!("parse G.g4 --format sexp {arguments}")).status(0).out;
    tree.replace("(e ", "(").replace(['"', ' ', '\n'], "")
}

#[test]
fn antlrs_order_leaves_a_terminal_that_may_be_a_callers() {
    let folder = antlr("s : '<' e '>' EOF ;  e : e '>' e | e '&' e | N ;");
    folder
        .elr("check G.g4")
        .status(1)
        .stdout_has("may belong to a caller")
        .stdout_has("reduce: < N & N • >\n");
    folder.elr("parse G.g4 --text <1&2>").status(2);
    piped("check -", folder.elr("transform G.g4").out).status(1);
    // Where `>` is the loosest, ending the handle suits the caller too.
    let folder = antlr("s : '<' e '>' EOF ;  e : e '&' e | e '>' e | N ;");
    folder.elr("check G.g4").status(0);
    assert_eq!(brackets(&folder, "--text <1>2&3>"), "(s<((1)>((2)&(3)))>)");
}

#[test]
fn antlrs_operators_that_begin_alike_nest_by_their_own_levels() {
    let folder = antlr("e : e '<' '<' e | e '+' e | e '<' e | N ;");
    folder.elr("check G.g4").status(1).stdout_has("operators of different levels");
    for (input, tree) in [
        ("1<2<3", "(((1)<(2))<(3))"),
        ("1<2<<3", "((1)<((2)<<(3)))"),
        ("1+2<3", "(((1)+(2))<(3))"),
        ("1+2<<3<<4<5", "(((1)+(((2)<<(3))<<(4)))<(5))"),
    ] {
        for flags in ["", "--stack pure", "--method lalr1"] {
            assert_eq!(brackets(&folder, &format!("--text {input} {flags}")), tree);
        }
    }
}

#[test]
fn antlr_takes_associativity_only_from_the_start_of_an_alternative() {
    assert_eq!(brackets(&antlr("e : <assoc=right> e '^' e | N ;"), "--text 1^2^3"), "((1)^((2)^(3)))");
    let folder = antlr("e : e '^'<assoc=right> e | N ;");
    assert_eq!(brackets(&folder, "--text 1^2^3"), "(((1)^(2))^(3))");
    folder.elr("check G.g4").stderr_has("warning[misplaced-option]");
}

#[test]
fn a_level_can_still_be_declared_for_one_rule() {
    let grammar = |levels: &str| {
        format!("{levels}\nS -> E | '[' F ']' ;\nE -> E '-' E %prec '-' | n ;\nF -> F '-' F %prec '-' | n ;")
    };
    let tree = |grammar: &str, text: &str| {
        let run = piped(&format!("parse - --format sexp --text '{text}'"), grammar).status(0);
        run.out.replace(['"', ' ', '\n', 'S', 'E', 'F'], "")
    };

    // The level resolves the conflict in `E`, and leaves the one in `F`.
    let verdict = piped("check - --format json", grammar("%left '-' %in E")).status(1).json();
    let conflicts = verdict["causes"].as_array().unwrap();
    assert!(!conflicts.is_empty());
    assert!(conflicts.iter().all(|conflict| crate::strings(&conflict["rules"]) == ["F"]), "{verdict}");

    // Each rule groups the same operator in its own way.
    let both = grammar("%left '-' %in E\n%right '-' %in F");
    assert_eq!(tree(&both, "n-n-n"), "((((n)-(n))-(n)))");
    assert_eq!(tree(&both, "[n-n-n]"), "([((n)-((n)-(n)))])");
}

#[test]
fn antlr_has_quoted_options_and_operands_without_a_level() {
    let cases = [
        ("<assoc='right'> e '^' e", "1^2^3", r#"(s (e (e "1") "^" (e (e "2") "^" (e "3"))))"#),
        ("e '*' (e) | e '+' e", "1*2+3", r#"(s (e (e "1") "*" (e (e "2") "+" (e "3"))))"#),
    ];
    for (operators, text, tree) in cases {
        let grammar = format!("grammar G;\ns : e EOF ;\ne : {operators} | N ;\nN : [0-9] ;\n");
        let printed = piped("transform -", &grammar).status(0).out;
        for grammar in [grammar, printed] {
            let run = piped(&format!("parse - --text {text} --format sexp --prefer-shift"), grammar);
            assert_eq!(run.status(0).out.trim(), tree);
        }
    }
}
