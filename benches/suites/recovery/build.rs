fn main() {
    keller_build::Builder::new().file("../general/grammars/json.keller").compile().unwrap();
    for grammar in ["lua/src/lua.keller", "python/src/python.keller"] {
        keller_build::Builder::new().file(format!("../../../examples/{grammar}")).compile().unwrap();
    }
}
