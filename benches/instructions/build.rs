fn main() {
    keller_build::Builder::new().file("../suites/json/src/json.keller").compile().unwrap();
}
