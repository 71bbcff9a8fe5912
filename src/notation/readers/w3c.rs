//! The notation of the W3C's recommendations.

use pest::iterators::Pair;
use rustc_hash::FxHashSet;

use super::expression::{Dialect, Shape, only_a_comment, take};
use super::rex::Hint;
use super::strings::{character, class, inside, not_a_character, raw_literal, spaced_name};
use super::{rex, rex_identities};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::grammar::{Lexing, TerminalKind};
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/w3c.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

struct Reader<'a> {
    input: Input<'a>,
    draft: Draft,
    /// What stands inside each class, to catch brackets that were meant as an option.
    classes: Vec<(String, Span)>,
    /// The rules are tokens now.
    in_lexer: bool,
    hints: Vec<Hint>,
    /// The rules that allow no white space in them.
    explicit: Vec<(String, Span)>,
    /// The tokens that take their shortest match.
    shortest: FxHashSet<String>,
}

const QUOTES: [char; 6] = ['\'', '"', '’', '‘', '”', '“'];

pub(super) fn read(input: Input<'_>) -> Result<Draft> {
    let draft = Draft { exact_if_by_character: true, ..Draft::default() };
    let mut reader = Reader {
        input,
        draft,
        classes: Vec::new(),
        in_lexer: false,
        hints: Vec::new(),
        explicit: Vec::new(),
        shortest: FxHashSet::default(),
    };
    let mut role = Role::Syntax;
    let mut pairs = input.parse::<Syntax, _>(Rule::file)?.peekable();
    while let Some(pair) = pairs.next() {
        let span = input.span(&pair);
        match pair.as_rule() {
            Rule::terminals => {
                role = Role::Fragment;
                reader.in_lexer = true;
                // REx lexes by context, and skips only what it is told to.
                if pair.as_str() == "<?TOKENS?>" {
                    reader.draft.lexer.lexing = Some(Lexing::Contextual);
                    reader.draft.exact_space = true;
                }
            }
            Rule::rule => reader.rule(pair, role, pairs.peek().map_or(span, |next| input.span(next)))?,
            Rule::pass => {
                let body = reader.node(take(&mut pair.into_inner()), 0)?;
                reader.draft.definitions.push(Definition::new("", span, Role::Skip).with(body));
                reader.draft.exact_space = true;
            }
            Rule::lexer_hint => reader.hint(pair)?,
            _ => {}
        }
    }
    let Reader { mut draft, classes, mut hints, explicit, shortest, .. } = reader;
    rex::take_shortest_matches(&mut draft, &shortest);
    rex_identities::resolve(&mut draft, &mut hints);
    rex::apply(&mut draft, hints);
    rex::warn_of_explicit_space(&mut draft, &explicit);
    let names = draft.names();
    let is_rule = |word: &str| word.len() > 2 && names.contains(word);
    let suspects = classes.iter().filter(|(text, _)| text.split_whitespace().any(is_rule));
    let message = "these brackets are read as a class of characters, not as an option";
    let warnings: Vec<_> =
        suspects.map(|(_, span)| Diagnostic::assumption("class-or-option", message).at(*span)).collect();
    draft.warnings.extend(warnings);
    Ok(draft)
}

impl Reader<'_> {
    fn hint(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let span = self.input.span(&pair);
        let mut parts = pair.into_inner();
        let (head, sign) = (take(&mut parts), take(&mut parts).as_str());
        if !matches!(sign, "<<" | ">>" | "\\\\") {
            let warning = Diagnostic::warning("lexer-hint", "this rule for the lexer is left out");
            self.draft.warnings.push(warning.at(span));
            return Ok(());
        }
        let has_identity =
            |part: &Pair<'_, Rule>| part.as_rule() == Rule::literal && !part.as_str().ends_with(QUOTES);
        if has_identity(&head) || parts.clone().any(|part| has_identity(&part)) {
            let message = "what follows `^` is left out here, so this holds for every use of the literal";
            self.draft.warnings.push(Diagnostic::warning("lexer-hint", message).at(span));
        }
        let head = self.special(head, 0)?;
        for part in parts {
            let (head, token) = (head.clone(), self.special(part, 0)?);
            self.hints.push(match sign {
                "<<" => Hint::Prefer { loser: head, winner: token },
                ">>" => Hint::Prefer { loser: token, winner: head },
                _ => Hint::FollowedBy { token, next: head },
            });
        }
        Ok(())
    }

    /// In a token, all that follows `&` is the look-ahead.
    fn sequence(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let span = self.input.span(&pair);
        let (mut nodes, mut ahead) = (Vec::new(), Vec::new());
        for part in pair.into_inner().filter(|part| Self::shape(part.as_rule()) != Shape::Ignored) {
            if self.in_lexer && part.as_str().starts_with('&') {
                ahead.extend(self.nodes(part, depth)?);
            } else if ahead.is_empty() {
                nodes.push(self.node(part, depth)?);
            } else {
                ahead.push(self.node(part, depth)?);
            }
        }
        if !ahead.is_empty() {
            let inner = Box::new(Node::sequence(ahead, span));
            let span = inner.span;
            nodes.push(Node::new(Kind::LookAhead { inner, is_negated: false }, span));
        }
        Ok(Node::sequence(nodes, span))
    }

    fn rule(&mut self, pair: Pair<'_, Rule>, role: Role, next: Span) -> Result<()> {
        let mut parts = pair.into_inner();
        let mut head = take(&mut parts).into_inner();
        let name = take(&mut head);
        let is_shortest = self.in_lexer && head.len() > 1;
        let arrow = self.input.span(&take(&mut head.rev()));
        let definition = Definition::new(spaced_name(name.as_str()), self.input.span(&name), role);
        let body =
            self.node(take(&mut parts), 0).map_err(|e| e.in_rule(&definition.name, definition.span))?;
        self.shortest.extend(is_shortest.then(|| definition.name.clone()));
        let whole = self.input.between(arrow, next);
        if let Some(at) =
            whole.lines().next().and_then(|line| line.rsplit_once(';')).filter(|(_, r)| r.contains("::= "))
        {
            let span = Span::new(arrow.end as usize + at.0.len(), arrow.end as usize + at.0.len() + 1);
            if span.start >= body.span.end {
                let message = "this `;` begins a comment, so the rule after it is left out";
                self.draft.warnings.push(Diagnostic::assumption("rule-in-comment", message).at(span));
            }
        }
        let unspaced = whole.replace(char::is_whitespace, "");
        if !self.in_lexer && unspaced.contains("/*ws:explicit*/") {
            self.explicit.push((definition.name.clone(), definition.span));
        }
        if unspaced.contains("/*ws:definition*/") {
            self.draft.exact_space = true;
            self.draft.definitions.push(Definition { role: Role::Skip, ..definition }.with(body));
        } else if matches!(body.kind, Kind::EndOfFile) {
            self.draft
                .definitions
                .push(Definition { role: Role::Special(TerminalKind::EndOfFile), ..definition });
        } else if let Some(comment) = only_a_comment(self.input, arrow, next).filter(|_| body.is_empty()) {
            self.draft.define_by_comment(definition, body, comment);
        } else {
            self.draft.definitions.push(definition.with(body));
        }
        Ok(())
    }
}

impl Dialect for Reader<'_> {
    type Rule = Rule;

    fn input(&self) -> Input<'_> {
        self.input
    }

    fn shape(kind: Rule) -> Shape {
        match kind {
            Rule::term => Shape::Term,
            Rule::group => Shape::Group,
            Rule::star => Shape::Star,
            Rule::plus => Shape::Plus,
            Rule::question => Shape::Question,
            Rule::bar | Rule::ordered_bar | Rule::close_paren | Rule::note | Rule::instruction => {
                Shape::Ignored
            }
            _ => Shape::Special,
        }
    }

    fn special(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let (text, span) = (pair.as_str(), self.input.span(&pair));
        Ok(match pair.as_rule() {
            Rule::choice => {
                if let Some(bar) = pair.clone().into_inner().find(|part| part.as_rule() == Rule::ordered_bar)
                {
                    let warning =
                        Diagnostic::assumption("ordered-choice", "this ordered choice is read as `|`");
                    self.draft.warnings.push(warning.at(self.input.span(&bar)));
                }
                Node::choice(self.nodes(pair, depth)?, span)?
            }
            Rule::difference => {
                let mut parts = self.nodes(pair, depth)?;
                let first = parts.remove(0);
                if parts.is_empty() { first } else { first.without(Node::choice(parts, span)?) }
            }
            Rule::list => {
                let mut parts = pair.into_inner();
                let item = self.node(take(&mut parts), depth)?;
                let Some(sign) = parts.next() else { return Ok(item) };
                let separator = self.node(take(&mut parts), depth)?;
                item.separated_by(separator, u32::from(sign.as_str() == "++"), None, span)?
            }
            Rule::name => Node::name(spaced_name(text), span),
            Rule::literal => {
                let quoted = text.trim_end_matches(|c: char| !QUOTES.contains(&c));
                raw_literal(quoted, span, &mut self.draft.warnings)
            }
            Rule::reference => {
                Node::new(Kind::Prose(text[1..].split(']').next().unwrap_or("").trim().to_owned()), span)
            }
            Rule::sequence => self.sequence(pair, depth)?,
            Rule::character => {
                let code = character(text).map_or(u32::MAX, |(code, _)| code);
                char::from_u32(code).ok_or_else(|| not_a_character(code, span))?;
                Node::class([(code, code)], span)
            }
            Rule::class => {
                self.classes.push((inside(text).to_owned(), span));
                class(inside(text), span, &mut self.draft.warnings)?
            }
            Rule::any => Node::any_character(span),
            Rule::end => Node::new(Kind::EndOfFile, span),
            Rule::lookahead if self.in_lexer => {
                let inner = Box::new(Node::sequence(self.nodes(pair, depth)?, span));
                Node::new(Kind::LookAhead { inner, is_negated: true }, span)
            }
            _ => {
                let warning = Diagnostic::assumption("lookahead-operator", "this look-ahead is left out");
                self.draft.warnings.push(warning.at(span));
                Node::empty(span)
            }
        })
    }
}
