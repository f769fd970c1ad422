use keller_build::{Builder, Limit, Shape};

fn main() {
    let builder = Builder::new().source_dir("src").shape(Shape::Direct).limit(Limit::DfaStates, 50_000);
    builder.deny_warnings(true).compile().unwrap();
}
