use keller_build::{Builder, Function};

fn main() {
    Builder::new()
        .file("../../../../examples/lua/src/lua.keller")
        .functions([Function::Recognize])
        .compile()
        .unwrap();
}
