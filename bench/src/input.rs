//! The JSON that the parsers are timed on: an array of records such as a web service gives.

use fastrand::Rng;
use serde_json::{Value, json};

const WORDS: [&str; 12] = [
    "alpha",
    "beta",
    "gamma",
    "città",
    "naïve",
    "東京",
    "line\nbreak",
    "\"quoted\"",
    "https://example.org/a/b",
    "lorem",
    "ipsum",
    "dolor",
];
/// So many records are made, and then repeated.
const RECORDS: usize = 5_000;

fn word(rng: &mut Rng) -> &'static str {
    WORDS[rng.usize(..WORDS.len())]
}

fn record(id: usize, rng: &mut Rng) -> Value {
    let name: Vec<&str> = (0..rng.usize(1..=8)).map(|_| word(rng)).collect();
    let active = [Some(true), Some(false), None][rng.usize(..3)];
    let position: Vec<f64> =
        (0..rng.usize(..=4)).map(|_| f64::from(rng.i32(-180_000_000..=180_000_000)) / 1e6).collect();
    let tags: Vec<Value> =
        (0..rng.usize(..=3)).map(|_| json!({ "key": word(rng), "weight": rng.u32(..1000) })).collect();
    json!({ "id": id, "name": name.join(" "), "active": active, "position": position, "tags": tags })
}

/// About `bytes` of it. Half of the records are indented.
pub fn json(bytes: usize) -> String {
    let mut rng = Rng::with_seed(0);
    let mut records = Vec::new();
    for id in 0..RECORDS {
        let record = record(id, &mut rng);
        records.push(if rng.bool() { format!("{record:#}") } else { record.to_string() });
    }
    let block = records.join(",\n");
    format!("[{}]\n", vec![block.as_str(); (bytes / block.len()).max(1)].join(",\n"))
}
