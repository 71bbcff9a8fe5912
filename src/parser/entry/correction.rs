//! Parsing an input after a [global correction](crate::parser::recovery::global).

use std::sync::Arc;

use super::{Parse, Parser};
use crate::diagnostic::{Locator, Result};
use crate::lexer::Token;
use crate::parser::options::{ParseOptions, Recovery};
use crate::parser::recovery::global::{Edit, fewest_edits, leaves, marked};
use crate::parser::result::{Correction, Remedy};
use crate::parser::tree::Label;

impl Parser {
    pub(crate) fn correct(
        &self,
        text: &str,
        given: Option<&[Token]>,
        options: ParseOptions,
    ) -> Result<Parse> {
        let plain = ParseOptions { recovery: Recovery::None, ..options };
        let first = self.parse_tokens(text, given, plain)?;
        let Some(mut rejection) = first.rejections.first().cloned() else { return Ok(first) };
        let tokens = self.all_tokens(text, given)?;
        let Some(edits) = fewest_edits(&self.net, &tokens)? else { return Ok(first) };

        let leaves = leaves(&tokens, &edits);
        let kept = |leaf: &Label| {
            if let Label::Token(token) | Label::Inserted(token) = *leaf { Some(token) } else { None }
        };
        let corrected =
            self.parse_tokens(text, Some(&leaves.iter().filter_map(kept).collect::<Vec<Token>>()), plain)?;
        if edits.is_empty() || !corrected.rejections.is_empty() {
            // Precedence, or a conflict that was settled, bars that sentence.
            let recovery = if self.pilot().is_some() { Recovery::Repair } else { Recovery::None };
            return self.parse_tokens(text, given, ParseOptions { recovery, ..options });
        }
        let mut locator = Locator::new(text);
        let correction = |&(change, at): &Edit| {
            let token = tokens[at as usize];
            Correction { change, token, position: locator.locate(token.start as usize) }
        };
        rejection.remedy = Some(Remedy::Global(edits.iter().map(correction).collect()));
        let tree = corrected.tree.as_ref().map(|tree| Arc::new(marked(tree, leaves)));
        Ok(Parse { tree, rejections: vec![rejection], count: None, ..corrected })
    }
}
