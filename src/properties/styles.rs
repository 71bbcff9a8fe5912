//! Random grammars, written in each notation and in each way that people type them.

use fastrand::Rng;

/// Part of an alternative. Numbers index a style's names and terminals.
pub(super) enum Item {
    Rule(usize),
    Terminal(usize),
    Star(Vec<Item>),
    Optional(Vec<Item>),
    Group(Vec<Vec<Item>>),
}

/// The alternatives of each rule.
pub(super) type Rules = Vec<Vec<Vec<Item>>>;

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub name: &'static str,
    pub file: &'static str,
    pub names: [&'static str; 4],
    pub terminals: &'static [&'static str],
    /// How a rule's name and a terminal are written, with `@` for it.
    pub call: &'static str,
    pub quote: &'static str,
    /// A rule, with `@` for its name, `#` for its number and `~` for its alternatives.
    pub rule: &'static str,
    pub gap: &'static str,
    pub bar: &'static str,
    pub empty: &'static str,
    /// A repetition, an option and a group around `~`, if the style has them.
    pub operators: Option<[&'static str; 3]>,
    /// The file around the rules at `~`.
    pub frame: &'static str,
    /// Whether it is read with `--letters --notation native`.
    pub letters: bool,
}

const LETTERS: [&str; 4] = ["S", "A", "B", "C"];
const CAPITALISED: [&str; 4] = ["Stmt", "Expr", "Term", "Item"];
const LOWER: [&str; 4] = ["start", "expr", "term", "item"];
const SIGNS: &[&str] = &["a", "b", "id", "+", "*", "(", ")", ",", "=", "[", "]", ";"];
const CHARACTERS: &[&str] = &["a", "b", "c", "0", "+", "*", "(", ")", ",", "="];
const POSTFIX: Option<[&str; 3]> = Some(["(~)*", "(~)?", "(~)"]);
const BRACKETS: Option<[&str; 3]> = Some(["{ ~ }", "[ ~ ]", "( ~ )"]);

pub(super) const NATIVE: Style = Style {
    name: "native",
    file: "g.ebnf",
    names: LETTERS,
    terminals: SIGNS,
    call: "@",
    quote: "'@'",
    rule: "@ -> ~ ;\n",
    gap: " ",
    bar: " | ",
    empty: "ε",
    operators: POSTFIX,
    frame: "~",
    letters: false,
};
const PLAIN: Style =
    Style { name: "plain", file: "g.txt", quote: "@", rule: "@ -> ~\n", operators: None, ..NATIVE };
const BLACKBOARD: Style = Style {
    name: "blackboard",
    rule: "@ → ~\n",
    gap: "",
    terminals: &["a", "b", "c", "0", "id", "+", "*", "(", ")", ","],
    ..PLAIN
};
const W3C: Style = Style { name: "w3c", names: CAPITALISED, rule: "@ ::= ~\n", empty: "", ..NATIVE };
const ABNF: Style = Style {
    name: "abnf",
    file: "g.abnf",
    names: LOWER,
    terminals: CHARACTERS,
    quote: "%s\"@\"",
    rule: "@ = ~\n",
    bar: " / ",
    empty: "\"\"",
    operators: Some(["*(~)", "[~]", "(~)"]),
    ..NATIVE
};
const WIRTH: Style = Style {
    name: "wirth",
    names: CAPITALISED,
    quote: "\"@\"",
    rule: "@ = ~ .\n",
    empty: "",
    operators: BRACKETS,
    ..NATIVE
};
const YACC: Style = Style {
    name: "yacc",
    file: "g.y",
    names: LOWER,
    terminals: CHARACTERS,
    rule: "@ : ~ ;\n",
    empty: "%empty",
    operators: None,
    frame: "%%\n~",
    ..NATIVE
};

pub(super) const STYLES: &[Style] = &[
    NATIVE,
    Style { name: "native without ends", rule: "@ -> ~\n", ..NATIVE },
    Style {
        name: "native without quotes",
        terminals: &["a", "b", "id", "num"],
        quote: "@",
        rule: "@ -> ~\n",
        ..NATIVE
    },
    Style {
        name: "native in letters",
        terminals: &["a", "b", "c"],
        quote: "@",
        rule: "@ → ~\n",
        gap: "",
        letters: true,
        ..NATIVE
    },
    PLAIN,
    Style { name: "plain with words", names: CAPITALISED, ..PLAIN },
    Style { name: "plain with ::=", rule: "@ ::= ~\n", empty: "epsilon", ..PLAIN },
    Style { name: "plain with a dash", rule: "@ –> ~\n", empty: "λ", ..PLAIN },
    Style { name: "plain with bars in front", bar: "\n   | ", ..PLAIN },
    Style {
        name: "numbered",
        rule: "(#) @ → ~\n",
        frame: "Exercise 2: a small grammar\n\n~\nIs it ambiguous?\n",
        ..PLAIN
    },
    Style { name: "bullets", rule: "• @ → ~\n", ..PLAIN },
    Style { name: "set", rule: "  @ → ~,\n", frame: "P = {\n~}\n", ..PLAIN },
    Style { name: "Word", rule: "@ \u{F0AE} ~\n", empty: "\u{F065}", ..PLAIN },
    Style {
        name: "LaTeX",
        rule: "@ &\\to ~ \\\\\n",
        bar: " \\mid ",
        empty: "\\varepsilon",
        frame: "\\begin{align*}\n~\\end{align*}\n",
        ..PLAIN
    },
    BLACKBOARD,
    Style { name: "blackboard without spaces", rule: "@→~\n", bar: "|", ..BLACKBOARD },
    Style { name: "blackboard with ::=", rule: "@ ::= ~\n", empty: "λ", ..BLACKBOARD },
    Style {
        name: "lines",
        names: CAPITALISED,
        quote: "\"@\"",
        rule: "@ :\n    ~\n\n",
        bar: "\n    ",
        ..PLAIN
    },
    W3C,
    WIRTH,
    Style { name: "iso", rule: "@ = ~ ;\n", gap: ", ", ..WIRTH },
    Style {
        name: "bnf",
        call: "<@>",
        quote: "\"@\"",
        rule: "<@> ::= ~\n",
        empty: "\"\"",
        operators: None,
        ..W3C
    },
    Style { name: "pgen", names: LOWER, rule: "@: ~\n", empty: "''", ..NATIVE },
    Style {
        name: "antlr",
        file: "G.g4",
        names: LOWER,
        rule: "@ : ~ ;\n",
        empty: "",
        frame: "grammar G;\n~",
        ..NATIVE
    },
    ABNF,
    Style { name: "abnf without extension", file: "g", ..ABNF },
    YACC,
    Style {
        name: "grmtools",
        rule: "@ -> Result<u8, ()>: ~ { Ok(0) } ;\n",
        bar: " { Ok(1) }\n | ",
        empty: "",
        ..YACC
    },
    Style {
        name: "menhir",
        file: "g.mly",
        terminals: &["A", "B", "PLUS"],
        quote: "@",
        rule: "@:\n | ~ { () }\n",
        bar: " { () }\n | ",
        empty: "",
        frame: "%token A B PLUS\n%start <unit> start\n%%\n~",
        ..YACC
    },
    Style {
        name: "lark",
        file: "g.lark",
        names: LOWER,
        quote: "\"@\"",
        rule: "?@: ~\n",
        empty: "",
        ..NATIVE
    },
    Style {
        name: "lemon",
        terminals: &["A", "B", "PLUS"],
        quote: "@",
        rule: "@ ::= ~.\n",
        bar: ". { f(); }\n@ ::= ",
        empty: "",
        frame: "%name Sums\n~",
        ..YACC
    },
    Style {
        name: "cup",
        file: "g.cup",
        terminals: &["A", "B", "PLUS"],
        quote: "@",
        rule: "@ ::= ~ {: f(); :};\n",
        empty: "",
        frame: "terminal Integer A, B, PLUS;\n~",
        ..YACC
    },
    Style {
        name: "happy",
        rule: "@ : ~ { () }\n",
        bar: " { '}' }\n  | ",
        empty: "{- empty -}",
        frame: "%tokentype { Char }\n%%\n~",
        ..YACC
    },
    Style {
        name: "jison",
        file: "g.jison",
        empty: "",
        frame: "%lex\n%%\n. return yytext;\n/lex\n%%\n~",
        ..YACC
    },
    Style {
        name: "ply",
        file: "g.py",
        rule: "def p_@(p):\n    \"\"\"@ : ~\n    \"\"\"\n",
        bar: "\n       | ",
        empty: "",
        frame: "import ply.yacc\n~",
        ..YACC
    },
    Style {
        name: "lalrpop",
        file: "g.lalrpop",
        names: CAPITALISED,
        quote: "\"@\"",
        rule: "pub @: () = { ~ };\n",
        bar: " => (), ",
        empty: "()",
        operators: None,
        frame: "grammar;\n~",
        ..NATIVE
    },
    Style {
        name: "gbnf",
        file: "g.gbnf",
        names: ["root", "expr", "term", "item"],
        terminals: CHARACTERS,
        quote: "\"@\"",
        ..W3C
    },
    Style {
        name: "markdown",
        file: "g.md",
        rule: "## @\n\n```ebnf\n@ ::= ~\n```\n\n```c\nx = 1;\n```\n",
        ..W3C
    },
    Style {
        name: "html",
        file: "g.html",
        quote: "&quot;@&quot;",
        call: "<a href=x>@</a>",
        rule: "<p>a = b</p><pre class=ebnf>\n@ = ~ .\n</pre>\n",
        ..WIRTH
    },
    Style {
        name: "table",
        file: "g.html",
        rule: "<tr><td>[#]<td>@<td>::=<td><code>~</code>\n",
        frame: "<table>~</table>",
        ..W3C
    },
    Style {
        name: "rfc",
        file: "rfc.txt",
        rule: "   This is a rule.\n\n      @ = ~\n\nWriter      [Page #]\n\u{C}\nRFC 1    Title\n\n",
        ..ABNF
    },
    Style {
        name: "rst",
        file: "g.rst",
        names: LOWER,
        call: "`@`",
        quote: "\"@\"",
        rule: ".. productionlist::\n   @: ~\n\nProse.\n\n",
        bar: "\n     : | ",
        empty: "\"\"",
        ..NATIVE
    },
];

impl Style {
    pub fn random_rules(&self, rng: &mut Rng) -> Rules {
        let count = rng.usize(1..=4);
        let alternatives = |rng: &mut Rng| (0..rng.usize(1..=3)).map(|_| self.items(rng, count, 0)).collect();
        (0..count).map(|_| alternatives(rng)).collect()
    }

    /// If every rule ends in a bare `;`, the text is a native file, in which that only closes the rule.
    /// Another terminal after the last one makes it the textbook's grammar that it was meant to be.
    pub fn leave_open(&self, rules: &mut Rules) {
        let ends_in_semicolon = |alternatives: &Vec<Vec<Item>>| {
            let last = alternatives.last().and_then(|items| items.last());
            matches!(last, Some(Item::Terminal(terminal)) if self.terminals[*terminal] == ";")
        };
        if self.quote == "@" && rules.iter().all(ends_in_semicolon) {
            rules
                .last_mut()
                .and_then(|alternatives| alternatives.last_mut())
                .unwrap()
                .push(Item::Terminal(0));
        }
    }

    fn items(&self, rng: &mut Rng, rules: usize, depth: usize) -> Vec<Item> {
        let length = if depth == 0 && rng.u8(..8) == 0 { 0 } else { rng.usize(1..=3) };
        let kinds = if self.operators.is_some() && depth < 2 { 13 } else { 10 };
        let mut item = || match rng.u8(..kinds) {
            0..4 => Item::Rule(rng.usize(..rules)),
            4..10 => Item::Terminal(rng.usize(..self.terminals.len())),
            10 => Item::Star(self.items(rng, rules, depth + 1)),
            11 => Item::Optional(self.items(rng, rules, depth + 1)),
            _ => Item::Group(vec![self.items(rng, rules, depth + 1), self.items(rng, rules, depth + 1)]),
        };
        (0..length).map(|_| item()).collect()
    }

    pub fn write(&self, rules: &Rules) -> String {
        self.frame.replace('~', &self.write_each(rules).concat())
    }

    /// The text of each rule, without the frame.
    pub fn write_each(&self, rules: &Rules) -> Vec<String> {
        let rule = |(index, alternatives): (usize, &Vec<Vec<Item>>)| {
            let head = self
                .rule
                .replace("(#)", &format!("({})", index + 1))
                .replace("#]", &format!("{}]", index + 1));
            head.replace('~', &self.choice(alternatives)).replace('@', self.names[index])
        };
        rules.iter().enumerate().map(rule).collect()
    }

    fn choice(&self, alternatives: &[Vec<Item>]) -> String {
        alternatives.iter().map(|items| self.sequence(items)).collect::<Vec<_>>().join(self.bar)
    }

    fn sequence(&self, items: &[Item]) -> String {
        let around = |which: usize, inner: String| {
            self.operators.map_or(String::new(), |all| all[which].replace('~', &inner))
        };
        let write = |item: &Item| match item {
            Item::Rule(rule) => self.call.replace('@', self.names[*rule]),
            Item::Terminal(terminal) => self.quote.replace('@', self.terminals[*terminal]),
            Item::Star(inner) => around(0, self.sequence(inner)),
            Item::Optional(inner) => around(1, self.sequence(inner)),
            Item::Group(alternatives) => around(2, self.choice(alternatives)),
        };
        if items.is_empty() {
            self.empty.to_owned()
        } else {
            items.iter().map(write).collect::<Vec<_>>().join(self.gap)
        }
    }
}
