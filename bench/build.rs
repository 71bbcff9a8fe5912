//! Generates two peers: LALRPOP's, and lrpar's, which builds grmtools' generic tree.

use cfgrammar::yacc::{YaccKind, YaccOriginalActionKind};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    lalrpop::process_src()?;
    lrlex::CTLexerBuilder::new()
        .lrpar_config(|parser| {
            let parser = parser.yacckind(YaccKind::Original(YaccOriginalActionKind::GenericParseTree));
            parser
                .recoverer(lrpar::RecoveryKind::None)
                .grammar_in_src_dir("lrpar_json.y")
                .expect("the grammar is in src")
        })
        .lexer_in_src_dir("lrpar_json.l")?
        .build()?;
    Ok(())
}
