//! Grammars inside Markdown, HTML, RFCs and reStructuredText.

use crate::{Folder, piped, reads_as};

const RULES: &str = "list -> item (',' item)* ; item -> '0' ;";

#[test]
fn a_document_gives_its_grammar_and_no_other_code() {
    let documents = [
        (
            "a.md",
            "```ebnf\nlist ::= item (',' item)*\n```\n```js\nitem = 1\n```\n> ```\n> item ::= '0'\n> ```\n```ebnf\nlist ::= item (',' item)*\n```",
        ),
        ("a.md", "Text\n\n    list ::= item (',' item)*\n\n```\nx = 1\n```\n<pre>item ::= '0'</pre>\n"),
        (
            "a.html",
            "<pre class=ebnf><dfn>list</dfn> = item { &quot;,&quot; <a href='#'>item</a> } .</pre><pre class=grammar>| or</pre><pre>\nitem = \"0\" .</pre>",
        ),
        (
            "a.html",
            "<table><tr><th>Rule<tr><td>[1]<td>list<td>::=<td>item\n<tr><td><td><td><td>(',' item)*<tr><td>[2]<td>item<td>::=<td>'0'</table>",
        ),
        (
            "a.bs",
            "<pre class=metadata>\nTitle: x\n</pre>\n<pre class=prod>\n<list> ::= <item> (\",\" <item>)*\n&lt;item> ::= \"0\"\n</pre>",
        ),
        (
            "a.rst",
            "Title\n\n.. productionlist:: group\n   list: `item`\n       : (\",\" `~group:item`)*\n   item: \"0\"\n\n.. code:: c\n\n   a = b;\n",
        ),
        (
            "a.txt",
            "Request for Comments: 1\n\n   As in\n\n      realm=\"x\"\n\n      list = item\n\nAuthor      [Page 1]\n\u{C}\nRFC 1   Title\n\n             *(\",\" item)\n   Prose.\n      item = %x30 ; zero\n",
        ),
    ];
    for (name, text) in documents {
        reads_as(name, text, RULES, &[]);
    }
    piped("check -", documents[0].1).status(0).stdout_has("2 rules");
}

#[test]
fn places_are_those_of_the_document() {
    let folder = Folder::with(&[
        ("a.html", "<p>Sums</p>\n<pre class=ebnf>s = &quot;é&quot; | <b>s</b> s ) .</pre>"),
        ("a.md", "# Sums\n\n- A list:\n\n  ```abnf\n  s = s s / \"n\"\n  ```\n"),
    ]);
    folder.elr("check a.html").status(2).stderr_has("a.html:2:48");
    folder.elr("check a.md").status(1).stdout_has("a.md:6:");
}

#[test]
fn what_a_document_leaves_open_is_named() {
    reads_as("a.md", "```ebnf\ns ::= 'a'\n```\n```ebnf\ns ::= 'b'\n```", "s -> a | b ;", &["defined-twice"]);
    reads_as("a.md", "```\ns ::= 'a' t\n```\n```\nt ::= 'b' (\n```", "s -> a t ;", &["skipped-block"]);
    reads_as("a.md", "S -> a S | b", "S -> a S | b ;", &[]);
    let folder =
        Folder::with(&[("a.md", "```json\n[1]\n```"), ("a", "<table><tr><td>a</td><td>b</td></tr></table>")]);
    for name in ["a.md", "a"] {
        folder.elr(&format!("check {name}")).status(2).stderr_has("no block of grammar rules");
    }
}
