use keller_build::{Builder, Function};

fn main() {
    Builder::new().functions([Function::Recognize, Function::ParseForest]).compile().unwrap();
}
