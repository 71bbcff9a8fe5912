//! ABNF. Every grammar in it is at the level of characters.

use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{Dialect, Shape, take};
use super::strings::{inside, spaced_name};
use crate::diagnostic::{Diagnostic, Result, Sources, Span};
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/abnf.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

/// The rules that RFC 5234 lets every grammar use. Each comes before those that it calls.
const CORE_RULES: &str = "\
LWSP = *([CRLF] WSP)
CRLF = CR LF
WSP = SP / HTAB
HEXDIG = DIGIT / %x41-46 / %x61-66
ALPHA = %x41-5A / %x61-7A
BIT = %x30-31
CHAR = %x01-7F
CR = %x0D
CTL = %x00-1F / %x7F
DIGIT = %x30-39
DQUOTE = %x22
HTAB = %x09
LF = %x0A
OCTET = %x00-FF
SP = %x20
VCHAR = %x21-7E
";

struct Reader<'a> {
    input: Input<'a>,
    draft: Draft,
    /// Names ignore case: this gives the spelling of each rule's first definition.
    spellings: FxHashMap<String, String>,
    called: FxHashSet<String>,
    /// The name of the rule that is being read.
    rule: String,
}

pub(super) fn read(input: Input<'_>, sources: &mut Sources) -> Result<Draft> {
    let core = Input { text: CORE_RULES, offset: sources.add("(ABNF core rules)", CORE_RULES) };
    let (own_rules, core_rules) = (rules(input)?, rules(core)?);
    let name_of = |rule: &Pair<'_, Rule>| take(&mut rule.clone().into_inner()).as_str().to_owned();
    let names = own_rules.iter().chain(&core_rules).rev().map(name_of);
    let spellings = names.map(|name| (name.to_lowercase(), name)).collect();
    let draft = Draft { exact_space: true, by_character: true, ..Draft::default() };
    let mut reader = Reader { input, draft, spellings, called: FxHashSet::default(), rule: String::new() };
    let mut defined = FxHashSet::default();
    let mut again: Vec<usize> = Vec::new();
    for rule in own_rules {
        let (name, is_increment) =
            (name_of(&rule).to_lowercase(), rule.clone().into_inner().any(|p| p.as_str() == "=/"));
        if is_increment {
            reader.called.insert(name);
        } else if !defined.insert(name) {
            again.push(reader.draft.definitions.len());
        }
        reader.rule(rule)?;
    }
    for Definition { name, span, .. } in again.into_iter().map(|index| &reader.draft.definitions[index]) {
        let doubt = Diagnostic::assumption(
            "defined-twice",
            format!("`{name}` is defined again, which is read as adding alternatives"),
        );
        reader.draft.warnings.push(doubt.at(*span).help("names ignore case, and `=/` adds alternatives"));
    }
    reader.input = core;
    for rule in core_rules {
        let name = name_of(&rule).to_lowercase();
        if reader.called.contains(&name) && !defined.contains(&name) {
            reader.rule(rule)?;
        }
    }
    Ok(reader.draft)
}

/// Whether a text is well-formed ABNF.
pub(in crate::notation) fn is_abnf(text: &str) -> bool {
    <Syntax as pest::Parser<Rule>>::parse(Rule::file, text).is_ok()
}

fn rules(input: Input<'_>) -> Result<Vec<Pair<'_, Rule>>> {
    Ok(input.parse::<Syntax, _>(Rule::file)?.filter(|pair| pair.as_rule() == Rule::rule).collect())
}

impl Reader<'_> {
    fn rule(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let mut parts = pair.into_inner();
        let head = take(&mut parts);
        let (name, span) = (self.spellings[&head.as_str().to_lowercase()].clone(), self.input.span(&head));
        self.rule.clone_from(&name);
        let body = self.node(take(&mut parts.skip(1)), 0).map_err(|error| error.in_rule(&name, span))?;
        self.draft.definitions.push(Definition::new(name, span, Role::Syntax).with(body));
        Ok(())
    }

    fn call(&mut self, name: &str, span: Span) -> Node {
        let key = name.to_lowercase();
        let spelling = self.spellings.entry(key.clone()).or_insert_with(|| name.to_owned());
        let node = Node::name(spelling.as_str(), span);
        self.called.insert(key);
        node
    }

    /// HTTP's `n#m element`: a list with commas, and optional white space around them.
    fn list(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let span = self.input.span(&pair);
        let mut parts = pair.into_inner();
        let (min, max) = Self::bounds(take(&mut parts).as_str());
        let space = Node::class([(9, 9), (32, 32)], span).repeat(0, None, span);
        let comma = Node::sequence(vec![space.clone(), Node::literal(",", span), space], span);
        let message = "this `#` is read as a list with commas and without empty elements";
        self.draft.warnings.push(Diagnostic::assumption("list-operator", message).at(span));
        self.node(take(&mut parts), depth)?.separated_by(comma, min, max, span)
    }
}

fn value(text: &str, span: Span) -> Result<Node> {
    let radix = match text.as_bytes()[1].to_ascii_lowercase() {
        b'x' => 16,
        b'd' => 10,
        _ => 2,
    };
    let invalid =
        || Diagnostic::error("syntax", format!("`{text}` is no character or range of characters")).at(span);
    let code = |digits: &str| u32::from_str_radix(digits, radix).map_err(|_| invalid());
    let class = |piece: &str| {
        let (from, to) = piece.split_once('-').unwrap_or((piece, piece));
        let (from, to) = (code(from)?, code(to)?);
        if from > to || from > char::MAX as u32 {
            Err(invalid())
        } else {
            Ok(Node::class([(from, to)], span))
        }
    };
    Ok(Node::sequence(text[2..].split('.').map(class).collect::<Result<_>>()?, span))
}

impl Dialect for Reader<'_> {
    type Rule = Rule;

    fn input(&self) -> Input<'_> {
        self.input
    }

    fn shape(kind: Rule) -> Shape {
        match kind {
            Rule::choice => Shape::Choice,
            Rule::sequence => Shape::Sequence,
            Rule::term => Shape::Term,
            Rule::group => Shape::Group,
            Rule::optional => Shape::Optional,
            Rule::count => Shape::Count,
            Rule::slash | Rule::bar | Rule::close_paren | Rule::close_bracket => Shape::Ignored,
            _ => Shape::Special,
        }
    }

    fn special(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let (text, span) = (pair.as_str(), self.input.span(&pair));
        Ok(match pair.as_rule() {
            Rule::name => self.call(text, span),
            Rule::list => self.list(pair, depth)?,
            Rule::value => value(text, span)?,
            // `host = <host>` says that the rule is defined in another document.
            Rule::prose
                if self
                    .spellings
                    .get(&inside(text).to_lowercase())
                    .is_some_and(|name| *name != self.rule) =>
            {
                self.call(inside(text), span)
            }
            Rule::prose => Node::new(Kind::Prose(spaced_name(text)), span),
            _ if text.starts_with("%s") || text.starts_with("%S") => Node::literal(inside(&text[2..]), span),
            _ if text.starts_with('\'') => Node::literal(inside(text), span),
            _ => Node::caseless(inside(if text.starts_with('%') { &text[2..] } else { text }), span),
        })
    }
}
