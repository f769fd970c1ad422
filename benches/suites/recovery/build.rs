fn main() {
    for grammar in [
        "grammars/statements.keller",
        "../json/src/json.keller",
        "../../../examples/lua/src/lua.keller",
        "../../../examples/python/src/python.keller",
    ] {
        keller_build::Builder::new().file(grammar).compile().unwrap();
    }
}
