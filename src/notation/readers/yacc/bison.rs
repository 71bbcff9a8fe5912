//! yacc and Bison files.

use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use super::model::Model;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::grammar::{Associativity, TerminalKind};
use crate::notation::draft::{Branch, Definition, Draft, Kind, Node, Role};
use crate::notation::readers::expression::take;
use crate::notation::readers::messages::settled_outside;
use crate::notation::readers::strings::{inside, unescape_c};
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/yacc/bison.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

struct Reader<'a> {
    input: Input<'a>,
    model: Model,
    /// The token that each string stands for.
    aliases: FxHashMap<String, Node>,
    /// The tokens that have an alias, as they are spelled.
    aliased: FxHashSet<&'a str>,
    /// The tokens with the number 0.
    ends: FxHashSet<&'a str>,
    default_precedence: bool,
    /// In grmtools `N`, `'N'` and `"N"` are one token, and there are no aliases.
    is_grmtools: bool,
}

pub(in crate::notation::readers) fn read(input: Input<'_>) -> Result<Draft> {
    let (model, aliases, aliased, ends) = Default::default();
    let pairs: Vec<Pair<'_, Rule>> = input.parse::<Syntax, _>(Rule::file)?.collect();
    let is_grmtools = pairs.iter().any(is_of_grmtools);
    let mut reader = Reader { input, model, aliases, aliased, ends, default_precedence: true, is_grmtools };
    reader.model.draft.spells_undefined_names = is_grmtools;
    let declarations = || pairs.iter().filter(|pair| pair.as_rule() == Rule::declaration).cloned();
    // A string may be used before the declaration that makes it an alias.
    for pair in declarations()
        .filter(|pair| matches!(take(&mut pair.clone().into_inner()).as_str(), "%token" | "%term"))
    {
        reader.tokens(pair)?;
    }
    for pair in declarations() {
        reader.declaration(pair)?;
    }
    for pair in pairs.into_iter().filter(|pair| pair.as_rule() == Rule::rule) {
        reader.rule(pair)?;
    }
    let Reader { mut model, ends, .. } = reader;
    let is_end = |token: &&mut Definition| token.role != Role::Syntax && ends.contains(token.name.as_str());
    for token in model.draft.definitions.iter_mut().filter(is_end) {
        token.role = Role::Special(TerminalKind::EndOfFile);
        token.branches.clear();
    }
    model.special_token("YYEOF", TerminalKind::EndOfFile);
    if !is_grmtools {
        part_namesakes(&mut model.draft);
    }
    Ok(model.finish_checked())
}

/// `"AND"` is another token than `AND`, unless it is its alias. That holds even if no rule uses the string.
fn part_namesakes(draft: &mut Draft) {
    let rules = draft.definitions.iter().filter(|definition| definition.role == Role::Syntax);
    let mut only_named: FxHashSet<String> = draft.names().into_iter().map(str::to_owned).collect();
    for node in rules.flat_map(Definition::nodes) {
        if let Kind::Literal(text) = &node.kind {
            only_named.remove(text);
        }
    }
    let branches = draft.definitions.iter_mut().flat_map(|definition| &mut definition.branches);
    let marks = branches.flat_map(|branch| &mut branch.prec);
    for node in marks.chain(draft.levels.iter_mut().flat_map(|level| &mut level.members)) {
        let Kind::Literal(text) = &node.kind else { continue };
        if only_named.contains(text) {
            let message = format!("this is not the token `{text}`, because it is not its alias");
            draft.warnings.push(Diagnostic::warning("not-an-alias", message).at(node.span));
            *node = Node::name(format!("\"{text}\""), node.span);
        }
    }
}

fn name(text: &str, span: Span) -> Node {
    Node::name(if text == "YYerror" { "error" } else { text }, span)
}

/// The literal for a quoted string with the escapes of C.
fn literal(quoted: &str, span: Span) -> Result<Node> {
    Ok(Node::literal(unescape_c(inside(quoted), span)?, span))
}

fn is_of_grmtools(pair: &Pair<'_, Rule>) -> bool {
    let is_own = |part: Pair<'_, Rule>| {
        part.as_rule() == Rule::result || matches!(part.as_str(), "%grmtools" | "%epp" | "%avoid_insert")
    };
    pair.as_rule() == Rule::rust_declaration || pair.clone().into_inner().take(2).any(is_own)
}

/// Whether a number in any base is 0.
fn is_zero(number: &str) -> bool {
    number.chars().all(|c| matches!(c, '0' | 'x' | 'X'))
}

impl<'a> Reader<'a> {
    fn symbol(&mut self, pair: &Pair<'_, Rule>) -> Result<Node> {
        let (text, span) = (pair.as_str(), self.input.span(pair));
        if matches!(pair.as_rule(), Rule::name | Rule::plain_name) {
            return Ok(name(text, span));
        }
        let node = literal(text, span)?;
        let (Kind::Literal(content), true) = (&node.kind, text.starts_with(['"', '“']) && !self.is_grmtools)
        else {
            return Ok(node);
        };
        if content.chars().count() == 1 && !self.aliases.contains_key(content) {
            // `"+"` and `'+'` are two tokens.
            let token = Definition::new(text, span, Role::Token).with(node.clone());
            self.model.draft.definitions.push(Definition { shown: Some(content.clone()), ..token });
            self.aliases.insert(content.clone(), Node::name(text, span));
        }
        Ok(self.aliases.get(content).map_or(node.clone(), |token| Node { span, ..token.clone() }))
    }

    /// `%token NAME [number] ["alias"] ...`, where a character such as `'+'` can stand for the name.
    fn tokens(&mut self, pair: Pair<'a, Rule>) -> Result<()> {
        self.note_ends(&pair);
        let mut last: Option<Pair<'a, Rule>> = None;
        for part in pair.into_inner().filter(|part| matches!(part.as_rule(), Rule::name | Rule::literal)) {
            if part.as_str().starts_with(['"', '“']) {
                last.take()
                    .filter(|_| !self.is_grmtools)
                    .map_or(Ok(()), |token| self.alias(&token, &part))?;
                continue;
            }
            if part.as_rule() == Rule::name {
                self.model.token(&Node::name(part.as_str(), self.input.span(&part)));
            }
            last = Some(part);
        }
        Ok(())
    }

    /// Makes `string` stand for the token that was just declared. As in Bison, the first pairing holds.
    fn alias(&mut self, token: &Pair<'a, Rule>, string: &Pair<'a, Rule>) -> Result<()> {
        let alias = literal(string.as_str(), self.input.span(string))?;
        let Kind::Literal(content) = alias.kind.clone() else { return Ok(()) };
        if self.aliases.contains_key(&content)
            || token.as_str() == "error"
            || !self.aliased.insert(token.as_str())
        {
            return Ok(());
        }
        let symbol = self.symbol(token)?;
        self.aliases.insert(content.clone(), symbol);
        if let Some(definition) =
            self.model.draft.definitions.last_mut().filter(|_| token.as_rule() == Rule::name)
        {
            let span = alias.span;
            let spellings = [alias, Node::literal(&definition.name, definition.span)];
            definition.branches = spellings.map(|node| Branch::after(span, node)).into();
            definition.role = Role::Token;
            definition.shown = Some(content.clone());
            self.model.draft.lexer.literal_tokens.insert(content, definition.name.clone());
        }
        Ok(())
    }

    /// Notes the names that a declaration gives the number 0, which is that of the end of the file.
    fn note_ends(&mut self, declaration: &Pair<'a, Rule>) {
        let parts = declaration.clone().into_inner();
        for (name, number) in parts.clone().zip(parts.skip(1)) {
            if name.as_rule() == Rule::name && number.as_rule() == Rule::number && is_zero(number.as_str()) {
                self.ends.insert(name.as_str());
            }
        }
    }

    fn declaration(&mut self, pair: Pair<'a, Rule>) -> Result<()> {
        let span = self.input.span(&pair);
        let mut parts = pair.clone().into_inner();
        let directive = take(&mut parts).as_str().replace('_', "-").replace("%binary", "%nonassoc");
        let symbols = parts.clone().filter(|part| matches!(part.as_rule(), Rule::name | Rule::literal));
        if ["%type", "%nterm", "%destructor", "%printer"].contains(&directive.as_str()) {
            let names = symbols.clone().map(|name| (name.as_str().to_owned(), self.input.span(&name)));
            self.model.draft.written.mentions.extend(names);
        }
        if let Some(associativity) = Associativity::of_directive(&directive) {
            self.note_ends(&pair);
            let members = symbols.map(|part| self.symbol(&part)).collect::<Result<_>>()?;
            self.model.level(associativity, members);
            return Ok(());
        }
        match directive.as_str() {
            "%start" => symbols.for_each(|name| self.model.start(name.as_str(), self.input.span(&name))),
            "%expect" | "%expect-rr" => {
                if let Some(number) = parts.next() {
                    let number = (number.as_str(), self.input.span(&number));
                    self.model.expects_conflicts(span, number, directive == "%expect-rr");
                }
            }
            "%glr-parser" => {
                let message = "a GLR parser lives with conflicts; they are reported all the same";
                self.model.draft.warnings.push(Diagnostic::warning("glr", message).at(span));
            }
            "%default-prec" | "%no-default-prec" => self.default_precedence = directive == "%default-prec",
            _ => {}
        }
        Ok(())
    }

    fn rule(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let mut parts = pair.into_inner();
        let name = take(&mut parts);
        let mut definition = Definition::new(name.as_str(), self.input.span(&name), Role::Syntax);
        let mut last = definition.span;
        for part in parts {
            match part.as_rule() {
                Rule::alternative => definition.branches.push(self.alternative(part, last, name.as_str())?),
                Rule::plain_line => definition.branches.push(self.plain_line(&part)),
                _ => last = self.input.span(&part),
            }
        }
        self.model.draft.definitions.push(definition);
        Ok(())
    }

    fn alternative(&mut self, pair: Pair<'_, Rule>, opener: Span, rule: &str) -> Result<Branch> {
        let (mut symbols, mut prec, mut action) = (Vec::new(), None, None);
        for part in pair.into_inner() {
            let span = self.input.span(&part);
            let is_symbol = matches!(part.as_rule(), Rule::name | Rule::plain_name | Rule::literal);
            if is_symbol || matches!(part.as_rule(), Rule::code | Rule::predicate) {
                symbols.extend(action.take().map(|span| self.model.action_in_mid_rule(rule, span)));
            }
            match part.as_rule() {
                Rule::name | Rule::plain_name | Rule::literal => symbols.push(self.symbol(&part)?),
                Rule::code => action = Some(span),
                Rule::reference if action.is_none() => {
                    if let Some(symbol) = symbols.last() {
                        self.model.draft.written.label_part(inside(part.as_str()).trim(), symbol);
                    }
                }
                Rule::empty => symbols.push(Node::empty(span)),
                Rule::prec => prec = Some(self.symbol(&take(&mut part.into_inner()))?),
                Rule::predicate => {
                    let warning =
                        Diagnostic::assumption("predicate", "this predicate is taken to be always true");
                    self.model.draft.warnings.push(warning.at(span));
                    action = Some(span);
                }
                Rule::annotation => {
                    self.model.draft.warnings.push(settled_outside("glr", span));
                }
                _ => {}
            }
        }
        Ok(self.branch(symbols, prec, opener))
    }

    /// The alternative of a bar and some names, with one space between them.
    fn plain_line(&self, pair: &Pair<'_, Rule>) -> Branch {
        let mut start = self.input.span(pair).start as usize;
        let mut words = pair.as_str().split(' ').map(|word| {
            let span = Span::new(start, start + word.len());
            start += word.len() + 1;
            (word, span)
        });
        let (_, bar) = words.next().expect("the line begins with a bar");
        self.branch(words.map(|(word, span)| name(word, span)).collect(), None, bar)
    }

    fn branch(&self, symbols: Vec<Node>, prec: Option<Node>, opener: Span) -> Branch {
        let prec = prec.or_else(|| (!self.default_precedence).then(|| Node::empty(opener)));
        Branch { prec, ..Branch::after(opener, Node::sequence(symbols, opener)) }
    }
}
