fn main() {
    for grammar in ["lua/src/lua.keller", "python/src/python.keller"] {
        keller_build::Builder::new().file(format!("../../../examples/{grammar}")).compile().unwrap();
    }
}
