//! A file without its comments and strings, which is all that detection looks at.

/// The text with its comments blanked and its quoted strings filled with `'`, byte for byte.
pub(crate) fn skeleton(text: &str) -> String {
    let (mut result, mut rest) = (String::with_capacity(text.len()), text);
    let (mut unclosed, mut line_start, mut nests) = (Vec::<&str>::new(), true, true);
    // A quote after a word, or after its primes, is a prime.
    let mut after_word = false;
    while let Some(first) = rest.chars().next() {
        let mut through = |closer: &'static str| {
            let end = if unclosed.contains(&closer) { None } else { rest[2..].find(closer) };
            unclosed.extend(end.is_none().then_some(closer).filter(|closer| !unclosed.contains(closer)));
            end.map(|end| end + 4)
        };
        let line = || rest.find('\n').unwrap_or(rest.len());
        let spaced = |mark: &str| rest.strip_prefix(mark).is_some_and(|after| after.starts_with([' ', '\t']));
        let is_text = || {
            rest[1..line()].split_whitespace().count() > 1 && !rest[..line()].contains(['=', '>', '→', '|'])
        };
        let (length, filler) = match first {
            '<' if line_start && rest.starts_with("<?") && !rest.starts_with("<?TOKENS?>") => {
                (through("?>"), ' ')
            }
            '/' if rest.starts_with("/*") => (through("*/"), ' '),
            '(' if rest.starts_with("(*") && !rest.starts_with("(*)") => {
                let flat = through("*)");
                (flat.map(|flat| nested_comment(rest, flat, &mut nests).unwrap_or(flat)), ' ')
            }
            '#' if line_start && !rest.starts_with("#x") || spaced("#") && is_text() => (Some(line()), ' '),
            '/' if rest.starts_with("//") && (line_start || spaced("//")) => (Some(line()), ' '),
            ';' if line_start && !rest[1..line()].trim().is_empty() => (Some(line()), ' '),
            '\'' | '"' | '‘' | '“' if first == '"' || !after_word => {
                let closer =
                    [('‘', '’'), ('“', '”')].iter().find(|pair| pair.0 == first).map_or(first, |pair| pair.1);
                let inside = &rest[first.len_utf8()..];
                let end = inside.find([closer, '\n']).filter(|&end| inside[end..].starts_with(closer));
                (end.map(|end| end + first.len_utf8() + closer.len_utf8()), '\'')
            }
            _ => (None, ' '),
        };
        let (taken, after) = rest.split_at(length.unwrap_or(first.len_utf8()));
        match length {
            Some(_) => result.extend(taken.bytes().map(|byte| if byte == b'\n' { '\n' } else { filler })),
            None => result.push(first),
        }
        line_start =
            first == '\n' || line_start && (first.is_whitespace() || length.is_some() && filler == ' ');
        after_word = length.is_none() && (first.is_alphanumeric() || after_word && first == '\'');
        rest = after;
    }
    result
}

/// The length of the comment that begins `text`, if another opens before the first `*)`, at `flat`.
/// Once such a comment fails to close, comments are taken not to nest.
fn nested_comment(text: &str, flat: usize, nests: &mut bool) -> Option<usize> {
    if !*nests || !text[2..flat].contains("(*") {
        return None;
    }
    let (mut depth, mut at) = (1, 2);
    while depth > 0 && at < text.len() {
        let step = match text.as_bytes()[at..] {
            [b'(', b'*', ..] => 1,
            [b'*', b')', ..] => -1,
            _ => 0,
        };
        depth += step;
        at += if step == 0 { 1 } else { 2 };
    }
    *nests = depth == 0;
    nests.then_some(at)
}
