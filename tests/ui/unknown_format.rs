// Code in a format that the runtime lacks also names what the runtime lacks.
mod parser {
    ::keller_runtime::require_format!(999);
    pub use ::keller_runtime::of_a_later_release::Error;
}

fn main() {}
