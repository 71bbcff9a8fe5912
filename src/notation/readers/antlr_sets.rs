//! ANTLR's sets of characters, with its names for Unicode's properties and blocks.

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use super::strings::escape;
use crate::diagnostic::{Diagnostic, Span};
use crate::notation::draft::{Kind, Node, characters};

const KEYCAPS: &str = r"\p{Regional_Indicator}*#0-9\xA9\xAE\u{2122}\u{3030}\u{303D}";

/// A range when case is ignored. ANTLR changes the case of its two ends only, and only if that gives a like range.
pub(super) fn in_both_cases(from: u32, to: u32) -> [(u32, u32); 2] {
    fn only(mut case: impl ExactSizeIterator<Item = char>) -> Option<u32> {
        (case.len() == 1).then(|| case.next().map(u32::from))?
    }
    let lower = |code: u32| char::from_u32(code).and_then(|c| only(c.to_lowercase())).unwrap_or(code);
    let upper = |code: u32| char::from_u32(code).and_then(|c| only(c.to_uppercase())).unwrap_or(code);
    let has_one_case = (lower(from) == from) == (lower(to) == to);
    let keeps_length = lower(to).wrapping_sub(lower(from)) == upper(to).wrapping_sub(upper(from));
    if has_one_case && keeps_length {
        [(lower(from), lower(to)), (upper(from), upper(to))]
    } else {
        [(from, to); 2]
    }
}

/// The characters of `[...]`. Ignoring case does not change a Unicode property.
pub(super) fn set(mut rest: &str, ignores_case: bool, span: Span, warnings: &mut Vec<Diagnostic>) -> Node {
    fn member(text: &str) -> Option<(u32, &str)> {
        let plain = text.strip_prefix('\\').unwrap_or(text);
        let itself = plain.chars().next().map(|first| (first as u32, &plain[first.len_utf8()..]));
        text.strip_prefix('\\').and_then(escape).or(itself)
    }
    let mut class = ClassUnicode::empty();
    loop {
        if rest.starts_with("\\p{") || rest.starts_with("\\P{") {
            let (written, after) = rest.split_at(rest.find('}').map_or(rest.len(), |end| end + 1));
            match property(written[3..].trim_end_matches('}')) {
                Some(mut named) => {
                    if written.starts_with("\\P") {
                        named.negate();
                    }
                    class.union(&named);
                }
                None => {
                    let message =
                        format!("the Unicode property `{written}` is unknown, so it matches nothing");
                    warnings.push(Diagnostic::warning("incomplete-token", message).at(span));
                }
            }
            rest = after;
            continue;
        }
        let Some((from, after)) = member(rest) else { return Node::new(Kind::Class(class), span) };
        let (to, after) = after.strip_prefix('-').and_then(member).unwrap_or((from, after));
        class.union(&characters(if ignores_case { in_both_cases(from, to) } else { [(from, to); 2] }));
        rest = after;
    }
}

/// A name without what does not tell it from others.
fn loose(name: &str) -> String {
    name.replace([' ', '_', '-'], "").to_lowercase()
}

fn property(name: &str) -> Option<ClassUnicode> {
    let name = loose(name);
    let members = match name.as_str() {
        "alnum" => r"\p{Alphabetic}\p{Nd}".to_owned(),
        "blank" => r"\p{Zs}\t".to_owned(),
        "graph" => r"^\s\p{Cc}\p{Cn}".to_owned(),
        "print" => r"[^\s\p{Cc}\p{Cn}]\p{Zs}".to_owned(),
        "xdigit" => r"\p{Nd}\p{Hex_Digit}".to_owned(),
        "ep" => r"\p{Extended_Pictographic}".to_owned(),
        "emojirk" => KEYCAPS.to_owned(),
        "emojinrk" => format!(r"\p{{Emoji}}--[{KEYCAPS}]"),
        "emojipresentation=emojidefault" => r"\p{Emoji}&&\p{Emoji_Presentation}".to_owned(),
        "emojipresentation=textdefault" => r"\p{Emoji}--\p{Emoji_Presentation}".to_owned(),
        "emojipresentation=text" => r"\P{Emoji}".to_owned(),
        // No text holds half a UTF-16 pair.
        "cs" | "surrogate" => return Some(ClassUnicode::empty()),
        _ => format!(r"\p{{{name}}}"),
    };
    match regex_syntax::parse(&format!("[{members}]")).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => Some(class),
        Ok(HirKind::Literal(only)) => {
            Some(characters(String::from_utf8_lossy(&only.0).chars().map(|c| (c as u32, c as u32))))
        }
        _ => ["in", "blk=", "block="].iter().find_map(|prefix| block(name.strip_prefix(prefix)?)),
    }
}

fn block(name: &str) -> Option<ClassUnicode> {
    let name = match name {
        "ascii" => "basiclatin",
        "latin1" | "latin1sup" => "latin1supplement",
        "greek" => "greekandcoptic",
        "cjk" => "cjkunifiedideographs",
        _ => name,
    };
    // Blocks begin at multiples of 16.
    let blocks = ('\0'..=char::MAX).step_by(16).filter_map(unicode_blocks::find_unicode_block);
    let mut last = "";
    let mut distinct = blocks.filter(|block| std::mem::replace(&mut last, block.name()) != block.name());
    distinct.find(|block| loose(block.name()) == name).map(|block| characters([(block.start(), block.end())]))
}
