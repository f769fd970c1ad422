//! What recovery costs: for one error in a real file, and for text in another language.

mod garbage;
mod one_error;
mod statements;
#[allow(dead_code)]
#[path = "../../json/src/value.rs"]
mod value;

keller_runtime::include_grammar!(mod json);
keller_runtime::include_grammar!(mod lua);
keller_runtime::include_grammar!(mod python);

fn main() {
    one_error::run();
    garbage::run();
}
