//! The modules that come with Lark.

const UNICODE: &str = "WS: /[ \\t\\n\\r\\f\\xA0]/+\nWS_INLINE: /[ \\t\\xA0]/+\n";

/// Lark tries the token with the longer pattern first. These patterns are written in another way here, so each
/// has the length that it has in Lark.
const LENGTHS: [(&str, &str, usize); 11] = [
    ("common", "ESCAPED_STRING", 20),
    ("common", "C_COMMENT", 13),
    ("python", "STRING", 72),
    ("python", "LONG_STRING", 68),
    ("python", "DEC_NUMBER", 48),
    ("python", "BIN_NUMBER", 24),
    ("python", "OCT_NUMBER", 24),
    ("python", "HEX_NUMBER", 40),
    ("python", "DECIMAL", 77),
    ("python", "FLOAT_NUMBER", 192),
    ("python", "IMAG_NUMBER", 225),
];

/// The text of a module, in Lark's notation.
pub(super) fn module(name: &str) -> Option<&'static str> {
    match name {
        "common" => Some(include_str!("common.lark")),
        "python" => Some(include_str!("python.lark")),
        "unicode" => Some(UNICODE),
        _ => None,
    }
}

pub(super) fn length_in_lark(module: &str, token: &str) -> Option<usize> {
    LENGTHS.iter().find(|entry| (entry.0, entry.1) == (module, token)).map(|entry| entry.2)
}
