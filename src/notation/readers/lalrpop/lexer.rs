//! LALRPOP's terminals: those of its built-in lexer, or those of an `extern` block.
//!
//! The longest match wins. In a tie, an earlier block of `match` wins. Within one block, a literal beats a pattern.

use pest::iterators::Pair;
use rustc_hash::FxHashSet;

use super::attributes::Attributes;
use super::{Reader, Rule};
use crate::diagnostic::Result;
use crate::id::OrderedMap;
use crate::notation::draft::{Definition, Kind, Node, Role};
use crate::notation::readers::expression::{Dialect, take};

/// The name of the token that a pattern stands for.
fn name_of_pattern(regex: &str) -> String {
    format!("r\"{regex}\"")
}

/// What a rule has to write for a terminal, if that is a literal or a pattern.
fn spelling(node: &Node) -> Option<String> {
    match &node.kind {
        Kind::Literal(text) => Some(format!("\"{text}\"")),
        Kind::Regex(regex) => Some(name_of_pattern(regex)),
        _ => None,
    }
}

/// The token that matches `text`, and gives the terminal `given`.
fn token(text: Node, given: &Node) -> Definition {
    let name = match &given.kind {
        Kind::Name(name) => name.clone(),
        Kind::Regex(regex) => name_of_pattern(regex),
        _ => String::new(),
    };
    let mut token = Definition::new(name, text.span, Role::Token).with(text);
    token.commands.gives = token.name.is_empty().then(|| given.clone());
    token
}

impl Reader<'_> {
    /// Replaces each pattern in the rules by the name of its token. Gives the literals and patterns by spelling.
    fn name_patterns(&mut self) -> OrderedMap<String, Node> {
        let mut terminals: OrderedMap<String, Node> = OrderedMap::default();
        for rule in &mut self.draft.definitions {
            rule.edit_nodes(&mut |node| {
                let Some(spelling) = spelling(node) else { return };
                terminals.entry(spelling.clone()).or_insert_with(|| node.clone());
                if matches!(node.kind, Kind::Regex(_)) {
                    *node = Node::name(spelling, node.span);
                }
            });
        }
        terminals
    }

    /// The tokens of an `extern` block match their own names.
    pub(super) fn external_tokens(&mut self, conversions: Vec<Pair<'_, Rule>>) -> Result<()> {
        self.name_patterns();
        for conversion in conversions {
            if !Attributes::of(self.input, &conversion, &mut Vec::new())?.is_enabled {
                continue;
            }
            let mut parts = conversion.into_inner().filter(|part| part.as_rule() != Rule::attribute);
            let terminal = self.special(take(&mut parts), 0)?;
            let name = token(terminal.clone(), &terminal).name;
            if !name.is_empty() {
                self.draft.definitions.push(Definition::new(name, terminal.span, Role::Spelled));
            }
        }
        Ok(())
    }

    pub(super) fn built_in_lexer(&mut self, lexer: Option<Pair<'_, Rule>>) -> Result<()> {
        let mut others = self.name_patterns();
        let tiers = lexer.into_iter().flat_map(Pair::into_inner);
        // Each token with the number of its block. The terminals that no block names go where `_` is.
        let (mut tokens, mut others_tier) = (Vec::new(), usize::MAX);
        let mut named: FxHashSet<String> = FxHashSet::default();
        for (number, tier) in tiers.enumerate() {
            for entry in tier.into_inner() {
                match entry.as_rule() {
                    Rule::others => others_tier = number,
                    Rule::entry => tokens.push((number, self.entry(entry, &mut named)?)),
                    _ => {}
                }
            }
        }
        // Without a `match`, literals need no definitions: they beat patterns anyway.
        let has_match = !tokens.is_empty();
        others.retain(|spelling, node| {
            !named.contains(spelling) && (has_match || matches!(node.kind, Kind::Regex(_)))
        });
        tokens.extend(others.values().map(|node| (others_tier, token(node.clone(), node))));
        let is_pattern = |token: &Definition| token.nodes().any(|node| matches!(node.kind, Kind::Regex(_)));
        tokens.sort_by_key(|(tier, token)| (*tier, is_pattern(token)));
        self.draft.definitions.extend(tokens.into_iter().map(|(_, token)| token));
        Ok(())
    }

    /// An entry of `match`. The spelling of the terminal that it gives is added to `named`.
    fn entry(&mut self, pair: Pair<'_, Rule>, named: &mut FxHashSet<String>) -> Result<Definition> {
        let mut parts = pair.into_inner();
        let text = self.special(take(&mut parts), 0)?;
        let given = match parts.next() {
            Some(skip) if skip.as_rule() == Rule::skip => {
                self.draft.lexer.has_skip = true;
                return Ok(Definition::new("", text.span, Role::Skip).with(text));
            }
            Some(given) => self.special(given, 0)?,
            None => text.clone(),
        };
        named.extend(spelling(&given));
        Ok(token(text, &given))
    }
}
