//! The names and texts by which a terminal is matched with a terminal of another grammar.

use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Class, HirKind};

use crate::grammar::{Pattern, Terminal, TerminalId, TerminalKind};
use crate::id::OrderedMap;
use crate::net::Net;

/// Longer names are not compared letter by letter.
const LONGEST_NAME: usize = 40;

/// Words that are often the name of a sign, or of the same token.
const SYNONYMS: [&str; 26] = [
    "+ plus add",
    "- minus sub",
    "* star times mul mult asterisk",
    "/ slash div divide",
    "% percent mod",
    "( lparen lpar lp",
    ") rparen rpar rp",
    "[ lbrack lbracket lsqb",
    "] rbrack rbracket rsqb",
    "{ lbrace lcurly",
    "} rbrace rcurly",
    ", comma",
    "; semi semicolon",
    ": colon",
    ". dot period",
    "= eq equal equals assign",
    "< lt less",
    "> gt greater",
    "<= le leq",
    ">= ge geq",
    "!= <> ne neq notequal",
    ".. dotdot",
    ":= assign becomes",
    "id ident identifier name",
    "n num number int integer",
    "str string",
];

pub(super) struct Spellings {
    pub name: String,
    pub kind: TerminalKind,
    /// Its text, if it has only one.
    pub text: Option<String>,
    /// More names, such as that of a yacc token with an alias.
    aliases: Vec<String>,
    /// The patterns that the author wrote for it, unless they only spell its names.
    patterns: Vec<String>,
    pub is_class: bool,
    /// The code points that it matches, if it is a class or one character.
    pub ranges: Vec<(u32, u32)>,
}

impl Spellings {
    /// Those of the terminals that an input of the net can have.
    pub fn of_used_terminals(net: &Net) -> OrderedMap<TerminalId, Self> {
        let grammar = &net.grammar;
        let mut patterns: Vec<Vec<&Pattern>> = vec![Vec::new(); grammar.terminals.len()];
        for pattern in &grammar.lexicon.patterns {
            pattern.outcome.terminal().into_iter().for_each(|terminal| patterns[terminal].push(pattern));
        }
        let is_typed = |&id: &TerminalId| {
            !matches!(grammar.terminals[id].kind, TerminalKind::Error | TerminalKind::EndMarker)
        };
        let used = net.used_terminals().filter(is_typed);
        used.map(|id| (id, Self::new(&grammar.terminals[id], &patterns[id]))).collect()
    }

    fn new(terminal: &Terminal, patterns: &[&Pattern]) -> Self {
        let (name, kind) = (terminal.name.clone(), terminal.kind);
        let (aliases, ranges) = Default::default();
        let mut this =
            Self { name, kind, text: None, aliases, patterns: Vec::new(), is_class: false, ranges };
        let written = patterns.iter().filter(|pattern| pattern.span.checked().is_some());
        this.patterns = written.map(|pattern| pattern.regex.clone()).collect();
        match (kind, patterns) {
            (TerminalKind::Literal, _) => this.text = Some(this.name.clone()),
            (_, [pattern]) if pattern.span.checked().is_none() => {
                this.ranges =
                    class_ranges(&pattern.regex).filter(|_| pattern.regex == this.name).unwrap_or_default();
                this.is_class = !this.ranges.is_empty();
            }
            (_, [pattern]) => match texts_of(&pattern.regex).unwrap_or_default().as_slice() {
                [text] => this.text = Some(text.clone()),
                // A token of yacc matches its name and its alias.
                texts @ [_, _] if texts.contains(&this.name) => {
                    (this.aliases, this.patterns) = (texts.to_vec(), Vec::new())
                }
                // A keyword in any case.
                [text, others @ ..] if others.iter().all(|other| other.eq_ignore_ascii_case(text)) => {
                    this.aliases = vec![text.to_lowercase(), text.to_uppercase()];
                }
                _ => {}
            },
            _ => {}
        }
        let label = terminal.label.as_deref();
        this.aliases.extend(label.and_then(|label| Some(label.get(1..label.len() - 1)?.to_owned())));
        if let Some(&[only]) = this.text.as_ref().map(|text| text.chars().collect::<Vec<char>>()).as_deref() {
            this.ranges = vec![(only.into(), only.into())];
        }
        this
    }

    /// A printed grammar of characters has a token for each class. Such tokens count as classes again, if every
    /// terminal is one character long and no two overlap.
    pub fn take_tokens_as_classes(terminals: &mut OrderedMap<TerminalId, Self>) {
        let ranges_of = |one: &Self| match &one.patterns[..] {
            _ if !one.ranges.is_empty() => Some(one.ranges.clone()),
            [pattern] => class_ranges(pattern),
            _ => None,
        };
        let Some(ranges) = terminals.values().map(ranges_of).collect::<Option<Vec<_>>>() else { return };
        let mut sorted = ranges.concat();
        sorted.sort_unstable();
        if sorted.windows(2).all(|pair| pair[0].1 < pair[1].0) {
            terminals.values_mut().zip(ranges).for_each(|(one, ranges)| one.ranges = ranges);
        }
    }

    pub fn all(&self) -> Vec<String> {
        [&self.name].into_iter().chain(&self.text).chain(&self.aliases).cloned().collect()
    }

    pub fn has_many_texts(&self) -> bool {
        self.text.is_none() && !self.patterns.is_empty()
    }

    /// Whether both say what their texts are. A bare name such as `NUMBER` says nothing of that.
    pub fn is_comparable_with(&self, other: &Self) -> bool {
        let have_patterns = !self.patterns.is_empty() && !other.patterns.is_empty();
        have_patterns || self.text.is_some() && self.text == other.text
    }

    /// How unlike the two are, if they may be meant as one terminal.
    pub fn distance_to(&self, other: &Self) -> Option<usize> {
        if !self.patterns.is_empty() && self.patterns == other.patterns {
            return Some(0);
        }
        let [mine, theirs] =
            [self, other].map(|one| one.all().iter().map(|name| stem(name)).collect::<Vec<String>>());
        mine.iter().flat_map(|one| theirs.iter().filter_map(move |other| distance(one, other))).min()
    }
}

/// The texts of a pattern that has only a few.
fn texts_of(regex: &str) -> Option<Vec<String>> {
    let hir = regex_syntax::parse(regex).ok().filter(|hir| hir.properties().look_set().is_empty())?;
    let found = Extractor::new().limit_total(1 << 10).extract(&hir);
    let literals = found.literals().filter(|_| found.is_exact())?;
    literals.iter().map(|literal| String::from_utf8(literal.as_bytes().to_vec()).ok()).collect()
}

fn class_ranges(regex: &str) -> Option<Vec<(u32, u32)>> {
    let HirKind::Class(Class::Unicode(class)) = regex_syntax::parse(regex).ok()?.into_kind() else {
        return None;
    };
    Some(class.iter().map(|range| (range.start().into(), range.end().into())).collect())
}

/// A name in lower case, without a mark such as `T_` that only says that it is a token.
fn stem(name: &str) -> String {
    let name = name.to_lowercase();
    let prefix = ["t_", "tk_", "tok_", "kw_", "k_"].into_iter().find_map(|prefix| name.strip_prefix(prefix));
    let bare = prefix.unwrap_or(&name);
    let bare =
        ["_p", "_kw", "_token"].into_iter().find_map(|suffix| bare.strip_suffix(suffix)).unwrap_or(bare);
    if bare.contains(char::is_alphanumeric) { bare.replace('_', "") } else { name.clone() }
}

fn distance(one: &str, other: &str) -> Option<usize> {
    let has = |group: &str, word: &str| group.split(' ').any(|member| member == word);
    if one == other {
        return Some(1);
    }
    if SYNONYMS.iter().any(|group| has(group, one) && has(group, other)) {
        return Some(2);
    }
    let (shorter, longer) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    if shorter.len() < 3 || longer.len() > LONGEST_NAME || !shorter.contains(char::is_alphabetic) {
        return None;
    }
    let edits = strsim::levenshtein(one, other);
    (longer.starts_with(shorter) || edits <= shorter.len() / 4).then_some(2 + edits)
}
