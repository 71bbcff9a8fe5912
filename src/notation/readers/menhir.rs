//! Menhir and ocamlyacc files: their declarations, and their rules as they are written.

use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use super::expression::take;
use super::menhir_expansion::{Actual, Production, Template, expand};
use super::messages::several_starts;
use super::strings::{escaped_literal, inside};
use crate::diagnostic::{Diagnostic, Result, Span, limits};
use crate::grammar::{Associativity, TerminalKind};
use crate::notation::draft::{Branch, Definition, Draft, Kind, Level, Node, Role};
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/menhir.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

struct Reader<'a> {
    input: Input<'a>,
    draft: Draft,
    /// The token that each string stands for.
    aliases: FxHashMap<&'a str, &'a str>,
}

pub(super) fn read(input: Input<'_>) -> Result<Draft> {
    let pairs: Vec<Pair<'_, Rule>> = input.parse::<Syntax, _>(Rule::file)?.collect();
    let of_kind = |kind: Rule| pairs.iter().filter(move |pair| pair.as_rule() == kind).cloned();
    if let Some(keyword) =
        of_kind(Rule::new_rule).flat_map(Pair::into_inner).find(|part| part.as_rule() == Rule::let_keyword)
    {
        let error =
            Diagnostic::error("other-tool", "this is Menhir's `let` syntax, which `elr` does not read");
        return Err(error
            .at(input.span(&keyword))
            .help("`menhir --only-preprocess` prints the rules in the older syntax"));
    }
    let mut reader = Reader { input, draft: Draft::default(), aliases: FxHashMap::default() };
    // A string may be used before the declaration that makes it an alias.
    let declares_tokens = |pair: &Pair<'_, Rule>| pair.as_str().starts_with("%token");
    of_kind(Rule::declaration).filter(declares_tokens).try_for_each(|pair| reader.tokens(pair))?;
    of_kind(Rule::declaration).for_each(|pair| reader.declaration(pair));
    let templates =
        of_kind(Rule::rule).map(|pair| reader.template(pair)).collect::<Result<Vec<Template>>>()?;

    let mut draft = reader.draft;
    draft.definitions.push(Definition::new("error", Span::NOWHERE, Role::Special(TerminalKind::Error)));
    expand(&templates, &mut draft)?;
    Ok(draft)
}

/// The names and strings that a declaration lists.
fn symbols(declaration: Pair<'_, Rule>) -> impl Iterator<Item = Pair<'_, Rule>> {
    let actuals = declaration.into_inner().filter(|part| part.as_rule() == Rule::actual);
    actuals.map(|actual| take(&mut actual.into_inner()))
}

impl<'a> Reader<'a> {
    fn symbol(&self, pair: &Pair<'_, Rule>) -> Node {
        let name = self.aliases.get(pair.as_str()).copied().unwrap_or(pair.as_str());
        Node::name(name, self.input.span(pair))
    }

    /// `%token NAME "alias" ...`. A token matches its name or its alias.
    fn tokens(&mut self, pair: Pair<'a, Rule>) -> Result<()> {
        let mut last = "";
        for part in symbols(pair) {
            let span = self.input.span(&part);
            if part.as_rule() == Rule::name {
                last = part.as_str();
                self.draft.definitions.push(Definition::new(last, span, Role::Spelled));
            } else if let Some(token) =
                self.draft.definitions.last_mut().filter(|_| !inside(part.as_str()).is_empty())
            {
                self.aliases.insert(part.as_str(), last);
                let spellings = [escaped_literal(part.as_str(), span)?, Node::literal(last, token.span)];
                if let Kind::Literal(text) = &spellings[0].kind {
                    self.draft.lexer.literal_tokens.insert(text.clone(), last.to_owned());
                }
                token.branches = spellings.map(|node| Branch::after(span, node)).into();
                token.role = Role::Token;
            }
        }
        Ok(())
    }

    fn declaration(&mut self, pair: Pair<'_, Rule>) {
        let directive = take(&mut pair.clone().into_inner()).as_str();
        let members: Vec<Node> = symbols(pair).map(|part| self.symbol(&part)).collect();
        if let Some(associativity) =
            Associativity::ALL.into_iter().find(|associativity| associativity.directive() == directive)
        {
            let names = members.iter().filter_map(|member| Some((member.as_name()?, member.span)));
            self.draft
                .definitions
                .extend(names.map(|(name, span)| Definition::new(name, span, Role::Spelled)));
            self.draft.levels.push(Level { members, ..Level::new(associativity) });
        } else if directive == "%start" {
            for start in members {
                if self.draft.start.is_some() {
                    self.draft.warnings.push(several_starts(start.span));
                }
                self.draft.start.get_or_insert((start.as_name().unwrap_or("").to_owned(), start.span));
            }
        }
    }

    fn template(&self, pair: Pair<'_, Rule>) -> Result<Template> {
        let mut template = Template::anonymous(self.input.span(&pair), Vec::new());
        template.is_inline = false;
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::flag => template.is_inline |= part.as_str() == "%inline",
                Rule::name => {
                    (template.name, template.span) = (part.as_str().to_owned(), self.input.span(&part))
                }
                Rule::parameters => {
                    template.parameters = part.into_inner().map(|name| name.as_str().to_owned()).collect()
                }
                Rule::branches => template.productions = self.productions(part, 0)?,
                _ => {}
            }
        }
        Ok(template)
    }

    fn productions(&self, branches: Pair<'_, Rule>, depth: usize) -> Result<Vec<Production>> {
        let mut productions: Vec<Production> = Vec::new();
        for group in
            branches.into_inner().filter(|part| matches!(part.as_rule(), Rule::group | Rule::open_group))
        {
            let first = productions.len();
            let action = group.clone().into_inner().find(|part| part.as_rule() == Rule::action);
            let place = self.input.span(action.as_ref().unwrap_or(&group));
            for part in group.into_inner() {
                match part.as_rule() {
                    Rule::production => productions.push(self.production(part, place, depth)?),
                    Rule::prec => {
                        let mark = self.symbol(&take(&mut part.into_inner()));
                        productions[first..]
                            .iter_mut()
                            .for_each(|production| production.prec = Some(mark.clone()));
                    }
                    _ => {}
                }
            }
        }
        Ok(productions)
    }

    /// A production. An empty one has the place of its `action`.
    fn production(&self, pair: Pair<'_, Rule>, action: Span, depth: usize) -> Result<Production> {
        let mut production = Production { actuals: Vec::new(), prec: None, span: action };
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::actual => production.actuals.push(self.actual(part, depth)?),
                Rule::prec => production.prec = Some(self.symbol(&take(&mut part.into_inner()))),
                _ => {}
            }
        }
        if let Some((first, last)) = production.actuals.first().zip(production.actuals.last()) {
            production.span = first.span.to(last.span);
        }
        Ok(production)
    }

    fn actual(&self, pair: Pair<'_, Rule>, depth: usize) -> Result<Actual> {
        let whole = self.input.span(&pair);
        limits::NESTING.check(depth).map_err(|error| error.at(whole))?;
        if pair.as_rule() == Rule::argument {
            let has_action = pair
                .clone()
                .into_inner()
                .flat_map(Pair::into_inner)
                .any(|part| part.as_rule() == Rule::action);
            let mut productions = self.productions(pair, depth)?;
            return Ok(match &mut productions[..] {
                [only] if only.actuals.len() == 1 && !has_action => only.actuals.remove(0),
                _ => Actual::anonymous(Template::anonymous(whole, productions)),
            });
        }
        let mut parts = pair.into_inner();
        let head = self.symbol(&take(&mut parts));
        let mut actual = Actual::call(head.as_name().unwrap_or(""), Vec::new(), head.span);
        for (count, part) in parts.enumerate() {
            limits::NESTING.check(depth + count).map_err(|error| error.at(whole))?;
            let span = head.span.to(self.input.span(&part));
            actual = match part.as_rule() {
                Rule::star => Actual::call("list", vec![actual], span),
                Rule::plus => Actual::call("nonempty_list", vec![actual], span),
                Rule::question => Actual::call("option", vec![actual], span),
                _ => {
                    let given = part.into_inner().filter(|argument| argument.as_rule() != Rule::close_paren);
                    let arguments =
                        given.map(|argument| self.actual(argument, depth + 1)).collect::<Result<_>>()?;
                    Actual { arguments, span, ..actual }
                }
            };
        }
        Ok(actual)
    }
}
