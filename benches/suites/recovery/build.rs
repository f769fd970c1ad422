fn main() {
    keller_build::Builder::new().file("../../../examples/lua/src/lua.keller").compile().unwrap();
}
