//! Grammars as textbooks, slides and exercise sheets print them.

use crate::notations::check;
use crate::{piped, reading, reads_as};

#[test]
fn symbols_need_no_spaces() {
    let cases = [
        ("S→aSb|ab", "S -> a S b | a b ;"),
        ("S → 0S1 | 01", "S -> '0' S '1' | '0' '1' ;"),
        ("E → E+E | E*E | (E) | id", "E -> E '+' E | E '*' E | '(' E ')' | id ;"),
        ("E → TE'\nE' → +TE' | ε\nT → id", "E -> T E' ; E' -> '+' T E' | ε ; T -> id ;"),
        ("S → L=R | R\nL → *R | id\nR → L", "S -> L '=' R | R ; L -> '*' R | id ; R -> L ;"),
        ("S → SS | (S) | ()", "S -> S S | '(' S ')' | '(' ')' ;"),
        ("S → ifCthenS | id:=C\nC → b", "S -> if C then S | id ':=' C ; C -> b ;"),
        ("S₁ → aS₂\nS₂ → bS₁ | ε", "S1 -> a S2 ; S2 -> b S1 | ε ;"),
        (
            "Diff ::= Diff-Atom | Atom\nAtom ::= (Diff) | a-word",
            "Diff -> Diff '-' Atom | Atom ; Atom -> '(' Diff ')' | 'a-word' ;",
        ),
        ("S → IF E THEN S | SKIP\nE → ID", "S -> IF E THEN S | SKIP ; E -> ID ;"),
        ("S -> Begin B | b\nB -> b", "S -> Begin B | b ; B -> b ;"),
        ("S -> yes | no", "S -> yes | no ;"),
        ("S -> a [B] c*\nB -> b", "S -> a B? c* ; B -> b ;"),
    ];
    for (text, rules) in cases {
        reads_as("g.txt", text, rules, &[]);
    }
}

#[test]
fn a_sheet_is_read_without_its_titles_numbers_and_braces() {
    let sheets = [
        "Exercise 4: pairs\n\n(1) S → A A\n(2) A → a\n(3) A → b\n\nIs it LL(1)?",
        "1. S → AA   2. A → a   3. A → b",
        "S → AA  (1)\nA → a  (2)\n  | b  (3)",
        "S → AA; A → a | b",
        "S → AA  // two halves\nA → a | b # one letter",
        "• S → A A\n• A → a | b",
        "G1: S → AA, A → a | b",
        "N = {S, A}\nP = { S → AA,\n      A → a | b }",
        "S → A A\nA → a\n  → b",
        "S → A A\nA → a |\n    b",
        "S' → S $\nS → A A\nA → a | b",
        "𝑆 \u{F0AE} 𝐴𝐴\n𝐴 —> 𝑎 ∣ 𝑏",
        "\\begin{align*}\nS &\\to AA \\\\\nA &\\rightarrow \\texttt{a} \\mid b\n\\end{align*}",
    ];
    for sheet in sheets {
        reads_as("g.txt", sheet, "S -> A A ; A -> a | b ;", &[]);
    }
    for sheet in [
        "G = ({S, A}, {a}, {A → a, S → AA}, S)",
        "Let G = (N, T, P, S), with\nA → a\nS → AA",
        "A → a\nS → AA\nThe start symbol is S.",
    ] {
        assert_eq!(check(sheet)["start"], "S", "{sheet}");
    }
    piped("check -", "Sums\n\n(1) 𝐸 → 𝐸+𝐸\n(2) 𝐸 → n").status(1).stdout_has("<stdin>:3:9");
}

#[test]
fn the_empty_string_and_ranges_have_many_spellings() {
    for empty in ["λ", "Λ", "epsilon", "\u{F065}", "𝜀", "$\\varepsilon$"] {
        reads_as("g.txt", &format!("S ::= aS | {empty}"), "S -> a S | ε ;", &[]);
    }
    reads_as("g.txt", "T → λ v T | λ", "T -> λ v T | λ ;", &["empty-by-name"]);
    reads_as("g.txt", "D → 0 | 1 | … | 3", "D -> '0' | '1' | '2' | '3' ;", &[]);
    reads_as("g.txt", "L -> 'a' | ... | 'c' ;", "L -> a | b | c ;", &[]);
    reads_as(
        "g.txt",
        "\\langle s \\rangle \\to x \\langle s \\rangle \\mid \\epsilon",
        "s -> x s | ε ;",
        &[],
    );
}

#[test]
fn alternatives_may_stand_on_lines_of_their_own() {
    let text = "List :\n  Item List_opt\n  { [List] }\nItem : one of\n  + `x` y\n";
    reads_as("g.txt", text, "List -> Item List? | '{' List? '}' ; Item -> '+' | x | y ;", &[]);
}

#[test]
fn the_flags_that_a_doubt_names_give_the_other_reading() {
    for text in [
        "S → SS+ | SS* | a",
        "S → x*A\nA → x*y",
        "S → ab | ba",
        "S → [S] | SS | ε",
        "S -> a E ;\nE -> v",
        "type:\n  int\n  long",
    ] {
        let verdict = check(text);
        assert_eq!(verdict["warnings"][0]["code"], "two-readings", "{text}");
        let quoted: Vec<&str> = verdict["warnings"][0]["message"].as_str().unwrap().split('`').collect();
        let (taken, other, flags) = (quoted[1], quoted[3], quoted[5]);
        assert!(reading("g.txt", text, "").0.contains(&format!("{taken} ;")), "{text}");
        assert!(reading("g.txt", text, flags).0.contains(&format!("{other} ;")), "{text}");
    }
}

#[test]
fn flags_choose_the_spacing() {
    let cases = [
        ("--letters --notation native", "S → (ab)*c+", "S -> (a b)* c+ ;"),
        ("--letters", "S → aSb | ε ;", "S -> a S b | ε ;"),
        ("--letters", "S → id | epsilon", "S -> i d | ε ;"),
        ("--notation plain", "F -> (F)* | id", "F -> '(' F ')' '*' | id ;"),
        ("--words", "S -> (S) | ab", "S -> '(S)' | ab ;"),
    ];
    for (flags, text, rules) in cases {
        assert_eq!(reading("g.txt", text, flags).0, rules, "{flags}");
    }
}

#[test]
fn what_may_be_a_slip_is_an_assumption_or_an_error() {
    reads_as("g.txt", "S → aSb | ε ;", "S -> aSb | ε ;", &["run-together"]);
    reads_as("g.txt", "S -> a\nBegin end", "S -> a Begin end ;", &["two-readings", "prose-or-rule"]);
    reads_as("g.txt", "S -> ( , | ) a", "S -> '(' ',' | ')' a ;", &["plain-bnf"]);
    reads_as("g.txt", "S - aSb\nA → b", "A -> b ;", &["skipped-rule"]);
    reads_as("g.txt", "S -> a A A -> b", "S -> a A ; A -> b ;", &["two-readings", "rule-in-mid-line"]);
    reads_as("g.txt", "T -> T -> T | a", "T -> T '->' T | a ;", &["arrow-or-terminal"]);
    reads_as("g.txt", "q -> 'go'i ;", "q -> go i ;", &["suffix-or-terminal"]);
    reads_as("g.txt", "𝐸 -> E | 'a' ;", "𝐸 -> E | a ;", &["look-alike"]);
    piped("check -", "E → T (+ T)*\nT → a").status(2).stderr_has("quote the signs that are terminals");
    piped("check -", "s -> 'a' t -> b ;").status(2).stderr_has("a second rule begins");
    piped("check -", "%token A /a/\ns -> A BEE ;").stderr_has("warning[undefined-token]");
}
