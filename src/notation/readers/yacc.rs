//! yacc and Bison files.

use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::take;
use super::messages::{settled_outside, several_starts};
use super::strings::escaped_literal;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::grammar::{Associativity, TerminalKind};
use crate::notation::draft::{Branch, Definition, Draft, Kind, Level, Node, Role};
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/yacc.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

struct Reader<'a> {
    input: Input<'a>,
    draft: Draft,
    /// The token that each string stands for.
    aliases: FxHashMap<String, Node>,
    /// The tokens that have an alias, as they are spelled.
    aliased: FxHashSet<&'a str>,
    /// The tokens with the number 0.
    ends: FxHashSet<&'a str>,
    /// The rules that stand for actions in the middle of an alternative.
    actions: Vec<Definition>,
    default_precedence: bool,
    /// In grmtools `N`, `'N'` and `"N"` are one token, and there are no aliases.
    is_grmtools: bool,
}

pub(super) fn read(input: Input<'_>) -> Result<Draft> {
    let (draft, aliases, aliased, ends, actions) = Default::default();
    let pairs: Vec<Pair<'_, Rule>> = input.parse::<Syntax, _>(Rule::file)?.collect();
    let is_grmtools = pairs.iter().any(is_of_grmtools);
    let mut reader =
        Reader { input, draft, aliases, aliased, ends, actions, default_precedence: true, is_grmtools };
    reader.draft.spells_undefined_names = is_grmtools;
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
    let Reader { mut draft, actions, ends, .. } = reader;
    for token in
        draft.definitions.iter_mut().filter(|d| d.role != Role::Syntax && ends.contains(d.name.as_str()))
    {
        token.role = Role::Special(TerminalKind::EndOfFile);
        token.branches.clear();
    }
    draft.definitions.extend(actions);
    for (name, kind) in [("error", TerminalKind::Error), ("YYEOF", TerminalKind::EndOfFile)] {
        draft.definitions.retain(|definition| definition.name != name || definition.role == Role::Syntax);
        if !draft.names().contains(name) {
            draft.definitions.push(Definition::new(name, Span::NOWHERE, Role::Special(kind)));
        }
    }
    let mut known: FxHashSet<&str> = draft.names();
    let undeclared = draft.nodes().filter(|node| node.as_name().is_some_and(|name| known.insert(name)));
    let warnings: Vec<Diagnostic> = undeclared.map(undeclared_token).collect();
    draft.warnings.extend(warnings);
    Ok(draft)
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

fn undeclared_token(node: &Node) -> Diagnostic {
    let message = format!(
        "`{}` has no rule and is not declared; it is read as a token",
        node.as_name().unwrap_or_default()
    );
    Diagnostic::warning("undeclared-token", message).at(node.span)
}

impl<'a> Reader<'a> {
    fn symbol(&mut self, pair: &Pair<'_, Rule>) -> Result<Node> {
        let (text, span) = (pair.as_str(), self.input.span(pair));
        if matches!(pair.as_rule(), Rule::name | Rule::plain_name) {
            return Ok(Node::name(if text == "YYerror" { "error" } else { text }, span));
        }
        let node = escaped_literal(text, span)?;
        let (Kind::Literal(content), true) = (&node.kind, text.starts_with(['"', '“']) && !self.is_grmtools)
        else {
            return Ok(node);
        };
        if content.chars().count() == 1 && !self.aliases.contains_key(content) {
            // `"+"` and `'+'` are two tokens.
            let token = Definition::new(text, span, Role::Token).with(node.clone());
            self.draft.definitions.push(Definition { shown: Some(content.clone()), ..token });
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
                self.draft.definitions.push(Definition::new(
                    part.as_str(),
                    self.input.span(&part),
                    Role::Spelled,
                ));
            }
            last = Some(part);
        }
        Ok(())
    }

    /// Makes `string` stand for the token that was just declared. As in Bison, the first pairing holds.
    fn alias(&mut self, token: &Pair<'a, Rule>, string: &Pair<'a, Rule>) -> Result<()> {
        let alias = escaped_literal(string.as_str(), self.input.span(string))?;
        let Kind::Literal(content) = alias.kind.clone() else { return Ok(()) };
        if self.aliases.contains_key(&content)
            || token.as_str() == "error"
            || !self.aliased.insert(token.as_str())
        {
            return Ok(());
        }
        let symbol = self.symbol(token)?;
        self.aliases.insert(content.clone(), symbol);
        if let Some(definition) = self.draft.definitions.last_mut().filter(|_| token.as_rule() == Rule::name)
        {
            let span = alias.span;
            let spellings = [alias, Node::literal(&definition.name, definition.span)];
            definition.branches = spellings.map(|node| Branch::after(span, node)).into();
            definition.role = Role::Token;
            definition.shown = Some(content.clone());
            self.draft.lexer.literal_tokens.insert(content, definition.name.clone());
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
        let mut symbols = parts.clone().filter(|part| matches!(part.as_rule(), Rule::name | Rule::literal));
        if let Some(associativity) = Associativity::ALL.into_iter().find(|a| a.directive() == directive) {
            self.note_ends(&pair);
            let mut level = Level::new(associativity);
            for part in symbols {
                let member = self.symbol(&part)?;
                self.draft
                    .definitions
                    .extend(member.as_name().map(|name| Definition::new(name, member.span, Role::Spelled)));
                level.members.push(member);
            }
            self.draft.levels.push(level);
            return Ok(());
        }
        let mut warn =
            |code, message: &str| self.draft.warnings.push(Diagnostic::warning(code, message).at(span));
        match directive.as_str() {
            "%start" => {
                let first = symbols.next().filter(|_| self.draft.start.is_none());
                if first.is_none() || symbols.next().is_some() {
                    self.draft.warnings.push(several_starts(span));
                }
                if let Some(name) = first {
                    self.draft.start = Some((name.as_str().to_owned(), self.input.span(&name)));
                }
            }
            "%expect" | "%expect-rr" if parts.next().is_some_and(|number| !is_zero(number.as_str())) => {
                warn("expected-conflicts", "the conflicts that this expects are reported all the same");
            }
            "%glr-parser" => warn("glr", "a GLR parser lives with conflicts; they are reported all the same"),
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
                _ => last = self.input.span(&part),
            }
        }
        self.draft.definitions.push(definition);
        Ok(())
    }

    fn alternative(&mut self, pair: Pair<'_, Rule>, opener: Span, rule: &str) -> Result<Branch> {
        let (mut symbols, mut prec, mut action) = (Vec::new(), None, None);
        for part in pair.into_inner() {
            let span = self.input.span(&part);
            if matches!(part.as_rule(), Rule::name | Rule::plain_name | Rule::literal | Rule::code)
                && let Some(span) = action.take()
            {
                // An action that something follows is an empty rule, and can cause conflicts.
                let name = format!("{rule}@{}", self.actions.len() + 1);
                symbols.push(Node::name(&name, span));
                self.actions.push(Definition::new(name, span, Role::Syntax).with(Node::empty(span)));
            }
            match part.as_rule() {
                Rule::name | Rule::plain_name | Rule::literal => symbols.push(self.symbol(&part)?),
                Rule::code => action = Some(span),
                Rule::empty => symbols.push(Node::empty(span)),
                Rule::prec => prec = Some(self.symbol(&take(&mut part.into_inner()))?),
                Rule::predicate => {
                    let warning =
                        Diagnostic::assumption("predicate", "this predicate is taken to be always true");
                    self.draft.warnings.push(warning.at(span));
                }
                Rule::annotation => {
                    self.draft.warnings.push(settled_outside("glr", span));
                }
                _ => {}
            }
        }
        let prec = prec.or_else(|| (!self.default_precedence).then(|| Node::empty(opener)));
        Ok(Branch { prec, ..Branch::after(opener, Node::sequence(symbols, opener)) })
    }
}
