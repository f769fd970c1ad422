fn main() {
    keller_build::compile().unwrap();
}
