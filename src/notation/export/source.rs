//! A grammar that is ready to be written: its names are allowed, and its rules are terms.

use rustc_hash::FxHashMap;

use super::Exported;
use super::names::{Case, Names, Spelling};
use super::term::{Copies, Term, joined_text};
use super::tokens::{Mention, Token, TokenRole, Tokens};
use crate::diagnostic::{Diagnostic, Result, Span, list, visible};
use crate::grammar::{Alternative, Grammar, Lexing, Outcome, RuleId, Symbol, TerminalId};
use crate::notation::comments::{comment_above, opening_comment};
use crate::notation::kind::Notation;
use crate::notation::labels::Labels;
use crate::notation::reading::Reading;
use crate::regular::Expr;

pub(super) struct Source<'a> {
    pub reading: &'a Reading,
    pub grammar: &'a Grammar,
    pub target: Notation,
    pub names: Names,
    pub rule_names: Vec<String>,
    pub tokens: Tokens,
    /// Whether the characters of a literal, and the parts of a class, are joined again.
    pub joins_characters: bool,
    /// Whether the labels of parts are kept.
    pub keeps_labels: bool,
    pub warnings: Vec<Diagnostic>,
    labels: Labels<'a>,
}

impl<'a> Source<'a> {
    pub fn new(
        reading: &'a Reading,
        grammar: &'a Grammar,
        target: Notation,
        spelling: Spelling,
    ) -> Result<Self> {
        let mut tokens = Tokens::new(reading, grammar)?;
        let mut names = Names::new(spelling);
        let rules = grammar.rules.iter().map(|rule| (rule.name.as_str(), true));
        let wanted: Vec<(&str, bool)> =
            rules.chain(tokens.list.iter().map(|token| (token.name.as_str(), false))).collect();
        let mut rule_names = names.assign(&wanted);
        let token_names = rule_names.split_off(grammar.rules.len());

        let fragments =
            tokens.list.iter().zip(&token_names).filter(|(token, _)| token.role == TokenRole::Fragment);
        let renamed: FxHashMap<String, String> =
            fragments.map(|(token, name)| (token.name.clone(), name.clone())).collect();
        let mut rename = |term: Term| match term {
            Term::Name(name) => Term::Name(renamed.get(&name).cloned().unwrap_or(name)),
            other => other,
        };
        for (token, name) in tokens.list.iter_mut().zip(token_names) {
            token.name = name;
            token.body = token.body.take().map(|body| body.map(&mut rename));
            token.flat = token.flat.take().map(|flat| flat.map(&mut rename));
        }

        let labels = Labels::new(&reading.outline, grammar);
        let (joins_characters, keeps_labels, warnings) = (false, false, Vec::new());
        Ok(Self {
            reading,
            grammar,
            target,
            names,
            rule_names,
            tokens,
            joins_characters,
            keeps_labels,
            warnings,
            labels,
        })
    }

    /// Whether the rules consist of characters, with no tokens of the author's beside them.
    pub fn is_of_characters(&self) -> bool {
        let is_named = |token: &Token| matches!(token.role, TokenRole::Terminal(id) | TokenRole::Bare(id) if self.tokens.is_used[id]);
        self.reading.by_character && !self.tokens.list.iter().any(is_named)
    }

    pub fn opening_comment(&self) -> Vec<String> {
        opening_comment(&self.grammar.sources, self.reading.notation)
    }

    /// A rule that a transformation has made has the place of the rule before it, but not its comment.
    pub fn comment(&self, rule: RuleId) -> Vec<String> {
        let span = self.grammar.rules[rule].span;
        let is_first = rule.index() == 0 || self.grammar.rules[rule.index() - 1].span != span;
        if is_first { comment_above(&self.grammar.sources, self.reading.notation, span) } else { Vec::new() }
    }

    /// The rules in their order, but the start rule first.
    pub fn start_first(&self) -> Vec<RuleId> {
        let start = self.grammar.start;
        std::iter::once(start).chain(self.grammar.rule_ids().filter(|&rule| rule != start)).collect()
    }

    pub fn start_is_called(&self) -> bool {
        self.grammar.rules.iter().flat_map(|rule| rule.calls()).any(|callee| callee == self.grammar.start)
    }

    pub fn symbol(&self, symbol: Symbol) -> Term {
        let terminal = match symbol {
            Symbol::Rule(rule) => return Term::Name(self.rule_names[rule].clone()),
            Symbol::Terminal(terminal) => terminal,
        };
        match &self.tokens.mentions[terminal] {
            Mention::Literal(text) => text.clone(),
            Mention::Token(index) => match &self.tokens.list[*index] {
                Token { role: TokenRole::Characters(_), flat: Some(class), .. } if self.joins_characters => {
                    class.clone()
                }
                token => Term::Name(token.name.clone()),
            },
            Mention::Error => Term::Name("error".to_owned()),
            Mention::EndOfFile => Term::EndOfInput,
        }
    }

    pub fn alternative(&self, alternative: &Alternative) -> Term {
        self.term(&alternative.expr, None, &|symbol| self.symbol(symbol))
    }

    /// The label of an alternative, unless a transformation has made several alternatives of it.
    pub fn label(&self, rule: RuleId, alternative: &Alternative) -> Option<&'a str> {
        self.labels.of_alternative(rule, alternative)
    }

    /// The term of an expression that stands in the label at `within`, if any.
    pub fn term(&self, expr: &Expr<Symbol>, within: Option<Span>, symbol: &dyn Fn(Symbol) -> Term) -> Term {
        if let Some((span, label)) = self.label_around(expr, within) {
            return Term::Labelled(label.to_owned(), Box::new(self.term(expr, Some(span), symbol)));
        }
        let part = |part: &Expr<Symbol>| self.term(part, within, symbol);
        match expr {
            Expr::Leaf(leaf, _) => symbol(*leaf),
            Expr::Optional(inner) => part(inner).repeat(Copies::OPTIONAL),
            Expr::Star(inner) => part(inner).repeat(Copies::STAR),
            Expr::Plus(inner) => part(inner).repeat(Copies::PLUS),
            Expr::Choice(parts) => Term::choice(parts.chunk_by(|a, b| self.were_one(a, b)).map(|run| {
                match run {
                    [only] => part(only),
                    _ => Term::choice(run.iter().map(part))
                        .as_class()
                        .map_or_else(|| Term::choice(run.iter().map(part)), Term::class),
                }
            })),
            Expr::Sequence(parts) => {
                let place = |part: &Expr<Symbol>| self.label_around(part, within).map(|(span, _)| span);
                let belong_together = |a: &Expr<Symbol>, b: &Expr<Symbol>| {
                    self.were_one(a, b) || place(a).is_some() && place(a) == place(b)
                };
                Term::sequence(parts.chunk_by(belong_together).map(|run| match run {
                    [only] => part(only),
                    _ if place(&run[0]).is_some() => part(&Expr::Sequence(run.to_vec())),
                    _ => joined_text(run.iter().map(part).collect()),
                }))
            }
        }
    }

    /// Whether two neighbours are characters of one literal or one class.
    fn were_one(&self, first: &Expr<Symbol>, second: &Expr<Symbol>) -> bool {
        let place = |expr: &Expr<Symbol>| {
            let (_, span) = expr.leaves().next().filter(|_| self.joins_characters)?;
            let is_character = |part: &Expr<Symbol>| matches!(part, &Expr::Leaf(Symbol::Terminal(_), other) if other == span);
            span.checked().filter(|_| expr.branches().iter().all(is_character))
        };
        place(first).is_some() && place(first) == place(second)
    }

    /// The outermost label inside `within` that names all of an expression.
    fn label_around(&self, expr: &Expr<Symbol>, within: Option<Span>) -> Option<(Span, &'a str)> {
        self.keeps_labels.then(|| self.labels.around(expr, within)).flatten()
    }

    /// Makes a token of each literal that a rule of the target cannot have.
    pub fn name_literals(&mut self, needs_a_name: impl Fn(&Term) -> bool) {
        let mut named = Vec::new();
        for (id, mention) in TerminalId::all(self.tokens.mentions.len()).zip(&self.tokens.mentions) {
            if let Mention::Literal(literal @ (Term::Text(text) | Term::Caseless(text))) = mention
                && self.tokens.is_used[id]
                && needs_a_name(literal)
            {
                named.push(Token::new(
                    self.names.fresh(text, Case::Upper),
                    Some(literal.clone()),
                    TokenRole::Terminal(id),
                ));
            }
        }
        // As literals, they beat the other tokens.
        self.tokens.list.splice(0..0, named);
        for (index, token) in self.tokens.list.iter().enumerate() {
            token
                .terminal()
                .into_iter()
                .for_each(|terminal| self.tokens.mentions[terminal] = Mention::Token(index));
        }
    }

    pub fn warn(&mut self, message: String) {
        self.warnings.push(Diagnostic::warning("not-converted", message));
    }

    /// The error for something that the target has no way to say.
    pub fn refusal(&self, what: &str, span: Span) -> Diagnostic {
        let error =
            Diagnostic::error("cannot-convert", format!("{} cannot express {what}", self.target.title()));
        span.checked().into_iter().fold(error, Diagnostic::at)
    }

    /// Fails if the lexer has modes.
    pub fn refuse_modes(&self) -> Result<()> {
        let patterns = &self.grammar.lexicon.patterns;
        match patterns.iter().find(|pattern| {
            !pattern.moves.is_empty() || pattern.mode.index() > 0 || pattern.outcome == Outcome::More
        }) {
            Some(pattern) if pattern.outcome == Outcome::More => {
                Err(self.refusal("a token that is matched in several pieces", pattern.span))
            }
            Some(pattern) if self.target == Notation::Antlr => {
                let error = Diagnostic::error(
                    "cannot-convert",
                    "ANTLR cannot express lexer modes in a file that has rules too",
                );
                Err(error.at(pattern.span))
            }
            Some(pattern) => Err(self.refusal("lexer modes", pattern.span)),
            None => Ok(()),
        }
    }

    /// Fails if a rule has the end of the file in it.
    pub fn refuse_end_of_file(&self) -> Result<()> {
        let is_end = |symbol: Symbol| {
            symbol.terminal().is_some_and(|id| matches!(self.tokens.mentions[id], Mention::EndOfFile))
        };
        match self.grammar.rules.iter().flat_map(|rule| rule.symbols()).find(|&(symbol, _)| is_end(symbol)) {
            Some((_, span)) => Err(self.refusal("the end of the file inside a rule", span)),
            None => Ok(()),
        }
    }

    /// Fails if some token has a part that `is_refused`, which is `what`.
    pub fn refuse_in_tokens(&self, what: &str, is_refused: impl Fn(&Term) -> bool) -> Result<()> {
        match self
            .tokens
            .list
            .iter()
            .find(|token| token.flat.as_ref().is_some_and(|flat| flat.has(&is_refused)))
        {
            Some(token) => {
                Err(self.refusal(&format!("{what}, as in the token `{}`", token.name), token.span))
            }
            None => Ok(()),
        }
    }

    /// Rewrites the tokens for a notation that has neither look-aheads nor lazy repetitions.
    pub fn make_tokens_plain(&mut self) -> Result<()> {
        self.refuse_in_tokens("a look-ahead", |part| matches!(part, Term::LookAhead { .. }))?;
        self.refuse_in_tokens("the end of the input", |part| *part == Term::EndOfInput)?;
        for index in 0..self.tokens.list.len() {
            let token = &self.tokens.list[index];
            let Some(flat) = token.flat.clone().filter(Term::has_lazy_part) else { continue };
            let (name, span) = (token.name.clone(), token.span);
            let exact = flat.clone().without_lazy_parts();
            let is_exact = exact.is_some();
            let Some(plain) = exact.or_else(|| flat.roughly_without_lazy_parts()) else {
                return Err(self.refusal(&format!("the lazy repetition in the token `{name}`"), span));
            };
            if !is_exact {
                self.warn(format!(
                    "{} has no lazy repetition, so `{name}` may match fewer texts",
                    self.target.title()
                ));
            }
            let token = &mut self.tokens.list[index];
            (token.body, token.flat) = (Some(plain.clone()), Some(plain));
        }
        Ok(())
    }

    /// The names of the tokens that rules use and that pass a test, as a list for a message.
    pub fn used_tokens(&self, test: impl Fn(&Token) -> bool) -> Option<String> {
        let is_used = |token: &&Token| token.terminal().is_some_and(|terminal| self.tokens.is_used[terminal]);
        let found: Vec<&Token> =
            self.tokens.list.iter().filter(is_used).filter(|token| test(token)).collect();
        (!found.is_empty())
            .then(|| list(found.iter().map(|token| format!("`{}`", visible(&token.name))), "and", 4))
    }

    /// Warns of the tokens whose real texts are not known.
    pub fn warn_of_missing_patterns(&mut self) {
        if let Some(names) = self.used_tokens(|token| matches!(token.role, TokenRole::Bare(_))) {
            self.warn(format!("a token with no pattern matches its own name; give a pattern to {names}"));
        }
        if let Some(names) = self.used_tokens(|token| token.body.is_none()) {
            self.warn(format!("no pattern gives {names}, so your own lexer has to"));
        }
    }

    pub fn warn_of_contextual_lexer(&mut self) {
        if self.grammar.lexicon.lexing == Lexing::Contextual {
            let target = self.target.title();
            self.warn(format!("the grammar has a contextual lexer, and {target} has none; a text may be split into other tokens"));
        }
    }

    /// Warns of labels, for a notation that has none for parts. `has_alternatives` says if it has some for those.
    pub fn warn_of_labels(&mut self, has_alternatives: bool) {
        let is_lost = if has_alternatives {
            self.reading.outline.part_labels().next().is_some()
        } else {
            self.reading.outline.has_labels()
        };
        if is_lost {
            let which = if has_alternatives { "labels for parts" } else { "labels" };
            self.warn(format!("{} has no {which}, so they are left out", self.target.title()));
        }
    }

    /// The tokens to define: those that the lexer tries, and the fragments that they need. `body` gives what is written.
    pub fn definitions(&self, body: impl Fn(&Token) -> Option<&Term>) -> Vec<&Token> {
        let is_needed = |token: &Token| match token.role {
            TokenRole::Fragment => false,
            TokenRole::Characters(_) => !self.joins_characters,
            _ => true,
        };
        let list = &self.tokens.list;
        let fragments: FxHashMap<&str, usize> =
            list.iter().map(|token| token.name.as_str()).zip(0..).collect();
        let mut is_kept: Vec<bool> = list.iter().map(is_needed).collect();
        let mut pending: Vec<&Term> =
            list.iter().filter(|token| is_needed(token)).filter_map(&body).collect();
        while let Some(term) = pending.pop() {
            pending.extend(term.parts());
            if let Term::Name(name) = term
                && let Some(&index) = fragments.get(name.as_str())
                && !std::mem::replace(&mut is_kept[index], true)
            {
                pending.extend(body(&list[index]));
            }
        }
        list.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(token, _)| token).collect()
    }

    /// The result, for a text in which each token is a terminal.
    pub fn finish(self, text: String, start: String) -> Exported {
        let is_terminal =
            |token: &&Token| !self.joins_characters || !matches!(token.role, TokenRole::Characters(_));
        let named = self
            .tokens
            .list
            .iter()
            .filter(is_terminal)
            .filter_map(|token| Some((token.terminal()?, token.name.clone())));
        let tokens: Vec<(TerminalId, String)> = named.collect();
        Exported { text, start, tokens, stand_in: None, warnings: self.warnings }
    }
}
