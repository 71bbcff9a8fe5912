//! The directives of the native notation.

use std::num::NonZeroU32;

use pest::iterators::{Pair, Pairs};

use super::expression::{Dialect, take};
use super::native::{Reader, Rule};
use super::strings::escaped_literal;
use crate::diagnostic::{Diagnostic, Result, Span, list};
use crate::grammar::{Associativity, DEFAULT_MODE, Layout, Lexing, ModeMove, Resolution, TerminalKind};
use crate::notation::draft::{Definition, Kind, Level, Role};

impl Reader<'_> {
    pub fn directive(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let (kind, span) = (pair.as_rule(), self.input.span(&pair));
        let mut parts = pair.into_inner();
        let keyword = take(&mut parts).as_str();
        let is_declared = match kind {
            Rule::start => self.draft.start.is_some(),
            Rule::lexer => self.draft.lexer.lexing.is_some(),
            Rule::indent => self.draft.lexer.layout.is_some(),
            Rule::resolve => self.draft.resolution.is_some(),
            _ => false,
        };
        if is_declared {
            let what = if kind == Rule::start { "the start rule".to_owned() } else { format!("`{keyword}`") };
            return Err(Diagnostic::error("syntax", format!("{what} is declared twice")).at(span));
        }
        match kind {
            Rule::start => self.draft.start = Some(self.name(&take(&mut parts))?),
            Rule::operators => self.draft.operator_rules.push(self.name(&take(&mut parts))?),
            Rule::no_skip => self.draft.exact_space = true,
            Rule::error => self.declare(parts, Role::Special(TerminalKind::Error))?,
            Rule::eof => self.declare(parts, Role::Special(TerminalKind::EndOfFile))?,
            Rule::external => self.declare(parts, Role::External)?,
            Rule::token => self.token(parts)?,
            Rule::fragment => {
                let (name, span) = self.name(&take(&mut parts))?;
                self.define(Definition::new(name, span, Role::Fragment), parts)?;
            }
            Rule::skip | Rule::more => {
                self.draft.lexer.has_skip |= kind == Rule::skip;
                let role = if kind == Rule::skip { Role::Skip } else { Role::More };
                let span = parts.peek().map_or(span, |body| self.input.span(&body));
                self.define(Definition::new("", span, role), parts)?;
            }
            Rule::mode => {
                self.mode = Some(self.name(&take(&mut parts))?.0).filter(|name| name != DEFAULT_MODE);
                self.draft.lexer.modes.extend(self.mode.clone());
            }
            Rule::lexer => self.draft.lexer.lexing = Some(lexing(self.name(&take(&mut parts))?)?),
            Rule::resolve => self.draft.resolution = Some(resolution(self.name(&take(&mut parts))?)?),
            Rule::caseless => self.caseless(parts)?,
            Rule::indent if parts.len() != 3 => {
                let message = "`%indent` takes three names, as in `%indent INDENT DEDENT NEWLINE`";
                return Err(Diagnostic::error("syntax", message).at(span));
            }
            Rule::indent => {
                self.declare(parts.clone(), Role::External)?;
                let mut name = || self.name(&take(&mut parts));
                self.draft.lexer.layout = Some(Layout { indent: name()?, dedent: name()?, newline: name()? });
            }
            _ => self.level(keyword, parts)?,
        }
        Ok(())
    }

    /// Adds definitions that are only names.
    fn declare(&mut self, names: Pairs<'_, Rule>, role: Role) -> Result<()> {
        for name in names {
            let (name, span) = self.name(&name)?;
            self.draft.definitions.push(Definition::new(name, span, role));
        }
        Ok(())
    }

    fn token(&mut self, mut parts: Pairs<'_, Rule>) -> Result<()> {
        if parts.clone().all(|part| part.as_rule() == Rule::name) {
            return self.declare(parts, Role::Spelled);
        }
        let head = take(&mut parts);
        if head.as_rule() == Rule::name {
            let (name, span) = self.name(&head)?;
            return self.define(Definition::new(name, span, Role::Token), parts);
        }
        // A literal is given a place among the patterns, or a mode, or a pattern of its own.
        let literal = self.special(head, 0)?;
        if literal.is_empty() {
            return Err(Diagnostic::error("syntax", "the empty string is no token").at(literal.span));
        }
        let mut definition = Definition::new("", literal.span, Role::Token);
        if parts.peek().is_none_or(|next| next.as_rule() != Rule::pattern) {
            definition = definition.with(literal.clone());
        }
        definition.commands.gives = Some(literal);
        self.define(definition, parts)
    }

    /// Adds a definition of the present mode, with its body and the changes of mode after that.
    fn define(&mut self, mut definition: Definition, parts: Pairs<'_, Rule>) -> Result<()> {
        definition.commands.mode = self.mode.clone();
        for part in parts {
            if part.as_rule() == Rule::order {
                definition.commands.order = Some(self.order(part)?);
                continue;
            }
            if part.as_rule() != Rule::change {
                definition = definition.with(self.special(part, 0)?);
                continue;
            }
            let mut words = part.into_inner();
            let change = match take(&mut words).as_str() {
                "%push" => ModeMove::Push(self.name(&take(&mut words))?.0),
                "%switch" => ModeMove::Switch(self.name(&take(&mut words))?.0),
                _ => ModeMove::Pop,
            };
            definition.commands.moves.push(change);
        }
        self.draft.definitions.push(definition);
        Ok(())
    }

    fn order(&self, pair: Pair<'_, Rule>) -> Result<NonZeroU32> {
        let number = take(&mut pair.into_inner());
        let message = format!("an order is a number from 1 to {}", u32::MAX);
        number.as_str().parse().map_err(|_| Diagnostic::error("syntax", message).at(self.input.span(&number)))
    }

    fn caseless(&mut self, literals: Pairs<'_, Rule>) -> Result<()> {
        self.draft.lexer.is_all_caseless |= literals.is_empty();
        for literal in literals {
            if let Kind::Literal(text) = escaped_literal(literal.as_str(), self.input.span(&literal))?.kind {
                self.draft.lexer.caseless.push(text);
            }
        }
        Ok(())
    }

    fn level(&mut self, keyword: &str, parts: Pairs<'_, Rule>) -> Result<()> {
        let mut level = Level::new(Associativity::of_directive(keyword).unwrap_or(Associativity::Undeclared));
        for part in parts {
            match part.as_rule() {
                Rule::scope => level.scope = Some(self.name(&take(&mut part.into_inner()))?),
                _ => level.members.push(self.special(part, 0)?),
            }
        }
        self.draft.levels.push(level);
        Ok(())
    }
}

fn lexing((name, span): (String, Span)) -> Result<Lexing> {
    match name.as_str() {
        "longest" => Ok(Lexing::Longest),
        "contextual" => Ok(Lexing::Contextual),
        _ => Err(Diagnostic::error(
            "syntax",
            format!("expected `longest` or `contextual`, but found `{name}`"),
        )
        .at(span)),
    }
}

fn resolution((name, span): (String, Span)) -> Result<Resolution> {
    Resolution::ALL.into_iter().find(|resolution| resolution.name() == name).ok_or_else(|| {
        let names = Resolution::ALL.map(|resolution| format!("`{}`", resolution.name()));
        let message = format!("expected {}, but found `{name}`", list(names.into_iter(), "or", 8));
        Diagnostic::error("syntax", message).at(span)
    })
}
